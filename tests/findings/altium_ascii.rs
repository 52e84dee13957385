//! Damage to Altium's ASCII form.

use crate::sweep::Sweep;
use crate::with_bytes;

const START: &str = "|RECORD=Board|A=1\r\n|RECORD=Net|ID=0|NAME=µ𝄞\r\n";
const VIA: &str = "|RECORD=Via|X=1mil|Y=2mm|NET=0|SIZE=3mil|LOCKED=TRUE|INDEX=12";

fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_cut_at_every_byte() {
    let mut sweep = Sweep::default();
    for last_key in ["|SIZE=3mil", "|LOCKED=TRUE", "|INDEX=12", "|NAME=a b"] {
        let via = format!("|RECORD=Via|X=1mil|Y=2mm{last_key}");
        for (name, example) in [("with an example", format!("{via} \r\n")), ("without", String::new())] {
            let file = format!("{START}{example}{via}\r\n");
            (START.len() - 3..=file.len()).for_each(|at| sweep.case(name, at, &file.as_bytes()[..at]));
        }
    }
    sweep.finish("altium_ascii_cuts");
}

#[test]
fn records_and_references() {
    let mut sweep = Sweep::default();
    let kinds = |count| String::from_iter((0..count).map(|number| format!("|RECORD=K{number}|A=1\n")));
    for (name, rest) in [
        ("blanks after the last line", format!("{VIA}\n \t")),
        ("CR alone, and Ctrl-Z", format!("{VIA}\r\x1A")),
        ("blanks on an open last line", format!("{VIA}\n{VIA} \t")),
        ("the last of 48 kinds is cut", format!("{}{VIA}\n|RECORD=Via|X=1|Y=2", kinds(45))),
        ("the last of 49 kinds is cut", format!("{}{VIA}\n|RECORD=Via|X=1|Y=2", kinds(46))),
        ("15 zeros", format!("{VIA}|B={}x\n", "\0".repeat(15))),
        ("20 zeros, and a stray net", format!("{VIA}|B={}x\n{VIA}|NET=7\n", "\0".repeat(20))),
        ("zeros at the end", format!("{VIA}{}", "\0".repeat(16))),
        ("a merge conflict", format!("{VIA}\n<<<<<<< HEAD\n")),
        ("no references", format!("{VIA}|NET=65535|POLYGON=65534|COMPONENT=-1\n|RECORD=Class|NET=9\n")),
        ("stray references", format!("{VIA}|NET=1|COMPONENT=0\n{VIA}|NET=12\n{VIA}|NET=12|POLYGON=0\n{VIA}|NET=3\n")),
        ("a polygon's net", "|RECORD=Polygon|NET=1\n".to_owned()),
        ("a list after its use, with a gap", format!("{VIA}|NET=5\n{VIA}|NET=6\n|RECORD=Net|ID=5\n")),
        (
            "no places",
            ["Track", "Fill|X1=0|Y1=0|X2=0", "Arc", "Pad|X=a", "Text|x=1", "Component", "Region"]
                .map(|record| format!("|RECORD={record}\n"))
                .concat(),
        ),
    ] {
        let text = format!("{START}{rest}");
        sweep.single(name, text.as_bytes());
        sweep.case("as UTF-16", name, &utf16(&text));
        sweep.case("with the mark of UTF-8", name, format!("\u{feff}{text}").as_bytes());
    }
    let long = format!("{START}{VIA}|B={}\n{VIA}|NET=1\n", "x".repeat(70_000));
    sweep.single("a long line", long.as_bytes());
    sweep.single("garbage in it", &with_bytes(long.as_bytes(), 1000, &[0xFF; 600]));
    sweep.finish("altium_ascii");
}

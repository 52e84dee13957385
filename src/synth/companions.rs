//! Writes the files that go with a board: its netlists, its Altium project, and zip archives.

use std::fmt::Write as _;
use std::io::{Cursor, Write as _};

use zip::write::SimpleFileOptions;

use super::{Revision, sample};
use crate::board::{Board, Component, Pin, Side};

/// Writes a board's netlist.
pub type NetlistWriter = fn(&Board) -> String;

/// Each dialect of netlist, by a name that its files have.
pub const NETLISTS: [(&str, NetlistWriter); 4] =
    [("pstxnet.dat", cadence), ("board.NET", protel), ("version-2.NET", protel_2), ("board.ipc", ipc356)];

/// Three parts of the sample and nothing else, for companions of a few hundred bytes.
pub(super) fn few_parts() -> Board {
    let Board { source, unit, step, layers, mut components, mut nets, mut padstacks, .. } = sample(Revision::A);
    components.retain(|part| ["C1", "R1", "R2"].contains(&&*part.refdes));
    components.iter_mut().for_each(|part| part.artwork = Default::default());
    let pins = || components.iter().flat_map(|part| &part.pins);
    nets.retain(|net| pins().any(|pin| pin.net.as_ref() == Some(&net.name)));
    padstacks.retain(|stack| pins().flat_map(|pin| &pin.pad).any(|pad| pad.padstack == stack.name));
    Board { source, unit, step, layers, components, nets, padstacks, ..Board::default() }
}

/// The pins that a netlist can name.
fn pins(board: &Board) -> impl Iterator<Item = (&Component, &Pin)> {
    let pins = board.components.iter().flat_map(|part| part.pins.iter().map(move |pin| (part, pin)));
    pins.filter(|(part, pin)| !part.refdes.is_empty() && !pin.number.is_empty())
}

/// Each net with its pins, and last the pins that are on none.
fn nets(board: &Board) -> impl Iterator<Item = (Option<&str>, Vec<(&Component, &Pin)>)> {
    let names = board.nets.iter().map(|net| Some(&*net.name)).chain([None]);
    names.map(|name| (name, pins(board).filter(|(_, pin)| pin.net.as_deref() == name).collect()))
}

/// As OrCAD Capture writes `pstxnet.dat`.
pub fn cadence(board: &Board) -> String {
    let mut text = "FILE_TYPE = EXPANDEDNETLIST;\n{ Written by brdcheck's tests }\n".to_owned();
    for (net, pins) in nets(board) {
        let net = net.unwrap_or("NC").to_uppercase();
        let _ = writeln!(text, "NET_NAME\n'{net}'\n '@TOP(SCH_1):{net}':\n C_SIGNAL='@top(sch_1):~\n{net}';");
        for (Component { refdes, .. }, Pin { number, .. }) in pins {
            let _ = writeln!(text, "NODE_NAME\t{refdes} {number}\n '@TOP(SCH_1):{refdes}(CHIPS)':\n '{number}':;");
        }
    }
    text + "END.\n"
}

/// As Altium writes a Protel netlist.
pub fn protel(board: &Board) -> String {
    let part = |part: &Component| format!("{}\n{}\n{}\n\n\n", part.refdes, part.footprint, part.value);
    protel_blocks(board, part, "")
}

/// Version 2 of the same.
pub fn protel_2(board: &Board) -> String {
    let part = |Component { refdes, footprint, value, .. }: &Component| {
        format!("DESIGNATOR\n{refdes}\nFOOTPRINT\n{footprint}\nPARTTYPE\n{value}\nDESCRIPTION\n10 µF ±5%\n\n*")
    };
    format!("PROTEL NETLIST 2.0\n{}", protel_blocks(board, part, " PART-1-NAME Passive"))
}

fn protel_blocks(board: &Board, fields: impl Fn(&Component) -> String, after_pin: &str) -> String {
    let mut text = String::new();
    for part in board.components.iter().filter(|part| !part.refdes.is_empty()) {
        let _ = writeln!(text, "[\n{}\n]", fields(part));
    }
    for (net, pins) in nets(board) {
        let Some(net) = net else { continue };
        let pins: String =
            pins.iter().map(|(part, pin)| format!("{}-{}{after_pin}\n", part.refdes, pin.number)).collect();
        let _ = writeln!(text, "(\n{net}\n{pins})");
    }
    text
}

/// IPC-D-356A in micrometres, from an origin of its own. Long names are cut off. It reaches to a metre.
pub fn ipc356(board: &Board) -> String {
    let mut text = "C  Written by brdcheck's tests\nP  JOB   sample\nP  UNITS CUST 1\nP  VER IPC-D-356A\n".to_owned();
    for (part, pin) in pins(board) {
        let Some((placement, pad)) = part.placement.zip(pin.pad.as_ref()) else { continue };
        let position = placement.to_board(pad.position);
        let [x, y] = [position.x, position.y].map(|length| length.nm() / 1000 - 5000);
        let (net, layer) = (pin.net.as_deref().unwrap_or("N/C"), if placement.side == Side::Top { 1 } else { 2 });
        let (refdes, number) = (&*part.refdes, &*pin.number);
        let _ = writeln!(
            text,
            "327{net:14.14}   {refdes:6.6}-{number:4.4}       A0{layer}X{x:+07}Y{y:+07}X0500Y0500R000 S1"
        );
    }
    text + "317GND              VIA   -    MD0300PA00X+001000Y+001000X0600Y         S0\n999\n"
}

/// An Altium project of one board. Each variant is a name and the parts that it leaves off.
pub fn project(board: &str, parameters: &[(&str, &str)], variants: &[(&str, &[&str])]) -> String {
    let mut text = format!("[Design]\nVersion=1.0\n\n[Document1]\nDocumentPath={board}\nAnnotationEnabled=1\n\n");
    for (number, (name, parts)) in (1..).zip(variants) {
        let _ = writeln!(text, "[ProjectVariant{number}]\nUniqueID=V{number}\nDescription={name}");
        let _ = writeln!(text, "VariationCount={}", parts.len());
        for (number, refdes) in (1..).zip(*parts) {
            let _ = writeln!(text, "Variation{number}=Designator={refdes}|UniqueId=\\X{number}|Kind=1|AlternatePart= ");
        }
        text += "ParamVariationCount=0\n\n";
    }
    for (number, (name, value)) in (1..).zip(parameters) {
        let _ = writeln!(text, "[Parameter{number}]\nName={name}\nValue={value}\n");
    }
    text
}

/// An archive of these files.
pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        // A small archive is kept in `corpus/`, and must not change with the compressor.
        let method = if bytes.len() < 1024 { zip::CompressionMethod::Stored } else { zip::CompressionMethod::Deflated };
        let options = SimpleFileOptions::DEFAULT.compression_method(method).system(zip::System::Unix);
        archive.start_file(*path, options).expect("the paths differ");
        archive.write_all(bytes).expect("memory does not fail to write");
    }
    archive.finish().expect("memory does not fail to write").into_inner()
}

/// A text as editors and other systems save it, each with what was done to it.
pub fn saved_otherwise(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let text = text.replace("\r\n", "\n");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("CR LF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("spaces at the ends of lines", text.replace('\n', " \t \n").into()),
        ("no spaces there", text.lines().map(|line| line.trim_end().to_owned() + "\n").collect::<String>().into()),
        ("no last line end", text.trim_end().into()),
        ("empty lines around it", format!("\n\n{text}\n \n").into()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&text).0.into()),
        ("UTF-16 LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("a byte-order mark", marked.into()),
    ]
}

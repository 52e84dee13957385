use super::*;
use crate::board::{Node, Side};
use crate::geometry::Point;

fn parsed(text: &str) -> Result<Netlist, LineError> {
    read(text.as_bytes(), dialect(text.as_bytes()).unwrap(), &ReadOptions::default())
}

fn pins(text: &str) -> Vec<String> {
    let pin = |node: &Node| format!("{}.{} {}", node.refdes, node.pin, node.net.as_deref().unwrap_or("open"));
    parsed(text).unwrap().nodes.iter().map(pin).collect()
}

fn error(text: &str) -> String {
    parsed(text).unwrap_err().to_string()
}

fn pad(net: &str, refdes: &str, pin: &str, side: &str) -> String {
    format!("327{net:17}{refdes:6}-{pin:4}       {side}X+000010Y-    20X0315\n")
}

#[test]
fn a_dialect_is_told_by_how_it_starts() {
    let pad = pad("GND", "U1", "1", "A01");
    for (expected, starts) in [
        (Some(Dialect::Cadence), &["{ a }\nFILE_TYPE=EXPANDEDNETLIST;"][..]),
        (Some(Dialect::Protel), &["[\nR1", "\n(\n\nGND", "Protel Netlist 2.0"]),
        (Some(Dialect::Ipc356), &["C a\n\nP  JOB a", "C  IPC-D-356", &pad]),
        (None, &["", "FILE_TYPE=LIBRARY_PARTS;", "[\n{", "[", "P  S", "C a", "CIPC-D-356", "327 a"]),
    ] {
        starts.iter().for_each(|start| assert_eq!(dialect(start.as_bytes()), expected, "{start}"));
    }
}

#[test]
fn made_up_names_of_any_tool_are_known() {
    for name in ["N00083", "NET12", "Net7", "NETC1_1", "NetJ_A"] {
        assert!(is_auto_named(name), "{name}");
    }
    for name in ["GND", "NET", "NET1A", "NETC1", "NETWORK_1", "12"] {
        assert!(!is_auto_named(name), "{name}");
    }
}

#[test]
fn cadence_has_long_lines_comments_and_a_net_for_open_pins() {
    let text = "FILE_TYPE = EXPANDEDNETLIST;\n{ a\nb }\nNET_NAME\n'CL~\nK'\n '@A':\n C_SIGNAL='a';\n\
        NODE_NAME U1 '2'\n '@B':\n 'A':;\n '@C':\n ;\nNET_NAME\n'NC'\n '@D':;\nNODE_NAME\tU1\t3\n '@E':;\nEND.\n";
    assert_eq!(pins(text), ["U1.2 CLK", "U1.3 open"]);
    assert_eq!(error(&text.replace("'@B'", "@B")), "line 10: expected a schematic path in quotes");
    assert_eq!(error(&text.replace("'A':;", "A;")), "line 11: expected a pin's name or a property, ending in `;`");
    assert_eq!(
        error(&text.replace("END.", "")),
        "line 18: the file is cut short; expected NET_NAME, NODE_NAME or END."
    );
    assert_eq!(
        error(&text.replace("END.", "EN")),
        "line 19: expected NET_NAME, NODE_NAME or END.; the file may be cut short"
    );
    assert_eq!(error(&text.replace("@C", "\x01")), "line 12: there are bytes here that are not text");
}

#[test]
fn protel_splits_a_pin_by_its_list_of_parts() {
    let parts = |text: &str| {
        let parts = parsed(text).unwrap().parts;
        Vec::from_iter(parts.iter().map(|part| format!("{} {} {}", part.refdes, part.footprint, part.value)))
    };
    let text = "[\nJ-IN\nHDR\n2 pins\n]\n[\n]\n(\nV\nJ-IN-V-\nR1,2 b\n-1\nR2-\n)\n{\nrule\n}\n";
    assert_eq!(pins(text), ["J-IN.V- V", "R1.2 b V"]);
    assert_eq!(parts(text), ["J-IN HDR 2 pins"]);
    assert_eq!(error(&text.replacen("]\n", "", 1)), "line 5: expected `]`, the end of a part");
    assert_eq!(error(&text.replace("HDR", "<<<<<<< HEAD")), "line 3: expected `]`, the end of a part");

    let labelled =
        "PROTEL NETLIST 2.0\n[\nPARTTYPE\n1k\nDESIGNATOR\nR1\nFOOTPRINT\n0402\n]\n(\nV\nR1-1 1k-1 PASSIVE\n)\n";
    assert_eq!(pins(labelled), ["R1.1 V"]);
    assert_eq!(parts(labelled), ["R1 0402 1k"]);
}

#[test]
fn ipc_gives_the_pads_of_parts_on_the_board_itself() {
    let pads = [("GND", "U1", "1"), ("N/C", "U1", "2"), ("", "U1", "3"), ("GND", "VIA", "1"), ("GND", "U1", "")];
    let pads = pads.map(|(net, refdes, pin)| pad(net, refdes, pin, "A01")).concat();
    let text = format!("P  IMAGE PRIMARY\n{pads}378GND\nP  IMAGE 2\n{pads}999\nC end\n");
    assert_eq!(pins(&format!("P  JOB a\n{text}")), ["U1.1 GND", "U1.2 open", "U1.3 open"]);
    let narrow = pad("电源", "U1", "1", "A01").replacen("  ", "", 1);
    assert_eq!(pins(&format!("{narrow}999")), ["U1.1 电源"]);
}

#[test]
fn ipc_looks_a_short_name_up_as_the_pads_spell_it() {
    let nets = |nets: [&str; 2]| {
        let pads = nets.map(|net| pad(net, "U1", "1", "A01")).concat();
        pins(&format!("P  JOB a\nP  NNAME1 LONG\n{pads}999"))
    };
    assert_eq!(nets(["1", "2"]), ["U1.1 LONG", "U1.1 2"]);
    assert_eq!(nets(["1", "NNAME1"]), ["U1.1 1", "U1.1 LONG"]);
}

#[test]
fn ipc_gives_each_pad_its_place_and_side() {
    let first = |unit: &str, side: &str| {
        parsed(&format!("P  UNITS {unit}\n{}999", pad("A", "U1", "1", side))).unwrap().nodes.remove(0)
    };
    for (unit, step) in [("CUST 0", 2540), ("CUST 1", 1000), ("SI", 1000)] {
        assert_eq!(first(unit, "A01").position, Some(Point::from_nm(10 * step, -20 * step)));
    }
    let sides = ["A00", "   ", "A01", "A04"].map(|side| first("SI", side).side);
    assert_eq!(sides, [None, None, Some(Side::Top), Some(Side::Bottom)]);
}

#[test]
fn a_file_that_is_too_long_is_refused_at_its_last_line() {
    let mut bytes = vec![0; MAX_TEXT_FILE_BYTES];
    bytes[..2].fill(b'\n');
    let error = read(&bytes, Dialect::Protel, &ReadOptions::default()).unwrap_err();
    assert_eq!(error.to_string(), "line 3: the file goes on past 67108864 bytes");
}

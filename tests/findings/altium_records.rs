//! Altium records that are built to lie just on either side of each check.

use brdcheck::synth::altium::compound_file;

use crate::sweep::Sweep;

const ALWAYS: [&str; 12] = [
    "Nets6",
    "Components6",
    "Polygons6",
    "Board6",
    "Classes6",
    "Rules6",
    "Arcs6",
    "Pads6",
    "Vias6",
    "Tracks6",
    "Texts6",
    "Fills6",
];

fn block(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

/// The streams of a board with one net, one component and one polygon, and these records.
fn streams(storages: &[(&str, Vec<Vec<u8>>)]) -> Vec<(String, Vec<u8>)> {
    let usual = ALWAYS.iter().enumerate().map(|(index, &name)| (name, vec![block(b"|A=1"); usize::from(index < 4)]));
    let usual = usual.filter(|(name, _)| storages.iter().all(|(given, _)| given != name));
    let both = |(name, records): (&str, Vec<Vec<u8>>)| {
        let count = (records.len() as u32).to_le_bytes().to_vec();
        [(format!("{name}/Header"), count), (format!("{name}/Data"), records.concat())]
    };
    usual.chain(storages.iter().cloned()).flat_map(both).collect()
}

fn packed(streams: &[(String, Vec<u8>)]) -> Vec<u8> {
    compound_file(&Vec::from_iter(streams.iter().map(|(path, bytes)| (&**path, &**bytes))))
}

fn board(storages: &[(&str, Vec<Vec<u8>>)]) -> Vec<u8> {
    packed(&streams(storages))
}

/// A main block on the top layer, with its net, polygon and component.
fn main_block(length: usize, indices: [u16; 3]) -> Vec<u8> {
    let mut main = [&[1, 0, 0][..], &indices.map(u16::to_le_bytes).concat()].concat();
    main.resize(length, 0);
    main
}

fn primitive(kind: u8, main: &[u8]) -> Vec<u8> {
    let (before, after) = match kind {
        2 => (4, 1),
        5 => (0, 1),
        _ => (0, 0),
    };
    [vec![kind], block(&[]).repeat(before), block(main), block(&[]).repeat(after)].concat()
}

#[test]
fn lengths_and_indices() {
    let mut sweep = Sweep::default();
    let kinds = [("Arcs6", 1, 45), ("Pads6", 2, 61), ("Vias6", 3, 31), ("Tracks6", 4, 33), ("Texts6", 5, 40)];
    let kinds = kinds.into_iter().chain([("Fills6", 6, 37), ("Regions6", 11, 22), ("ComponentBodies6", 12, 22)]);
    let shortest_then_shorter = |(name, kind, least)| {
        (name, vec![primitive(kind, &main_block(least, [0; 3])), primitive(kind, &vec![0; least - 1])])
    };
    sweep.single("too short", &board(&Vec::from_iter(kinds.map(shortest_then_shorter))));

    let tracks = [[0, 0, 0], [0xFFFF, 0xFFFE, 0xFFFF], [1, 0, 0], [0xFFFE, 1, 0], [2, 1, 0xFFFE]];
    let tracks = tracks.map(|indices| primitive(4, &main_block(33, indices)));
    let polygons = [b"|A=1|NET=65535|B=2", &b"|A=1|NET=0"[..], b"|A=1|NET=01|B=2"].map(block);
    sweep.single("indices of tracks", &board(&[("Tracks6", tracks.into())]));
    sweep.single("nets of polygons", &board(&[("Polygons6", polygons.into()), ("Classes6", vec![block(b"|NET=9")])]));

    let pad = |(hole, plating): (u8, u8)| {
        let mut main = main_block(61, [0; 3]);
        (main[45], main[60]) = (hole, plating);
        primitive(2, &main)
    };
    sweep.single("plating", &board(&[("Pads6", [(0, 2), (1, 1), (1, 2), (1, 3)].map(pad).into())]));
    sweep.finish("altium_primitives");
}

#[test]
fn framing_and_text() {
    let mut sweep = Sweep::default();
    let wide = |index: u32, length: u32, text: &[u8]| [&index.to_le_bytes(), &length.to_le_bytes(), text].concat();
    let binary = [&[2, 0, 0, 1][..], &[1, 2]].concat();
    let padded = |filler: &[u8]| block(&[b"|A=", filler, &[b'x'; 256]].concat());
    let controls = |count: u8| Vec::from_iter((14..14 + count).chain(*b"\0\t\r\n"));
    sweep.single(
        "the last of each is wrong",
        &board(&[
            ("Nets6", vec![padded(&[0; 15]), padded(&[0; 16])]),
            ("Components6", vec![padded(&controls(9)), padded(&controls(10))]),
            ("Polygons6", vec![padded(&[0xFF; 508]), padded(&[0xFF; 509])]),
            ("Classes6", vec![binary, block(b"|A B=\x01"), block(b"|A\x01=1")]),
            ("DifferentialPairs6", vec![block(b"|A")]),
            ("SignalClasses", vec![block(&[&b"|A="[..], &[0; 16]].concat())]),
            ("Connections6", vec![block(&[1]), block(&[])]),
            ("WideStrings6", vec![wide(0, 0, b""), wide(1, 2, b""), wide(0, 3, b"abc"), wide(3, 0, b""), vec![0; 8]]),
        ]),
    );
    sweep.finish("altium_framing");
}

#[test]
fn outlines() {
    let mut sweep = Sweep::default();
    let contour = |count: usize, vertices: Vec<u8>| [(count as u32).to_le_bytes().to_vec(), vertices].concat();
    let plain = |count, value: f64| contour(count, [1.0, value].map(f64::to_le_bytes).concat().repeat(count));
    let arcs = |count, flag: u8| contour(count - 1, [&[flag][..], &[1; 36]].concat().repeat(count));
    let shape = |kind, properties: &[u8], contours: &[Vec<u8>]| {
        let mut main = main_block(18, [0; 3]);
        main[14] = contours.len() as u8 - 1;
        primitive(kind, &[main, block(properties), contours.concat()].concat())
    };
    let region = |contours: &[Vec<u8>]| shape(11, b"|A=1", contours);
    let (most, zeros) = (f64::from(u32::MAX), |count| contour(count, vec![0; 16 * count]));
    let fine = [plain(16, -most), plain(16, 1.0 / most), plain(16, 0.0), plain(15, 1e99), zeros(15)];
    let late = contour(32, [&plain(16, 1.0)[4..], &plain(16, most + 1.0)[4..]].concat());
    sweep.single(
        "the last of each is wrong",
        &board(&[
            ("Regions6", vec![region(&fine), region(&[plain(3, 1.0), late])]),
            ("BoardRegions", vec![region(&[plain(16, 0.9 / most)])]),
            ("ComponentBodies6", vec![shape(12, b"", &[zeros(16)])]),
            ("ShapeBasedRegions6", vec![region(&[arcs(16, 1), plain(40, 1.0)]), region(&[arcs(16, 2)])]),
            ("ShapeBasedComponentBodies6", vec![shape(12, &[&[b'x'; 5][..], &[0; 16]].concat(), &[arcs(3, 0)])]),
        ]),
    );
    sweep.single("a hole is cut", &board(&[("Regions6", vec![region(&[plain(3, 1.0), contour(1, vec![1; 15])])])]));
    sweep.finish("altium_outlines");
}

#[test]
fn streams_and_counts() {
    let mut sweep = Sweep::default();
    let mut streams = streams(&[
        ("Board6", vec![]),
        ("Regions7", vec![]),
        ("Dimensionz7", vec![]),
        ("SignalClasses", vec![]),
        ("Connections6", vec![block(&[1])]),
        ("Tracks6", vec![primitive(4, &main_block(33, [5, 0, 0]))]),
    ]);
    let gone =
        ["Arcs6/Data", "Pads6/Header", "Vias6/Data", "Vias6/Header", "SignalClasses/Data", "Connections6/Header"];
    streams.retain(|(path, _)| !gone.contains(&&**path));
    streams.push(("EmbeddedBoards6/Other".to_owned(), vec![1]));
    for (path, bytes) in &mut streams {
        match &**path {
            "Nets6/Header" => bytes[0] = 2,
            "Texts6/Header" => bytes.clear(),
            "Fills6/Header" => bytes.truncate(3),
            "Classes6/Header" => bytes.push(9),
            "Rules6/Header" | "Rules6/Data" => *path = path.replace("Rules6", "Rulez6"),
            _ => {}
        }
    }
    sweep.single("board", &packed(&streams));

    let (list, name) = (block(b"|A=1"), block(b"\x01R"));
    let library = compound_file(&[
        ("Library/Models/Data", b""),
        ("R/Parameterz", &list),
        ("R/WideStrings", &list),
        ("R/Header", &[1, 0, 0, 0]),
        ("R/Data", &name),
        ("C/Parameters", &block(b"\x01")),
    ]);
    sweep.single("library", &library);
    sweep.finish("altium_streams");
}

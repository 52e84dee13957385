//! Writes Altium boards and libraries, whole or damaged.

mod audit;
mod container;
pub mod damage;
mod design;
mod edit;
mod markers;
mod mutate;
mod object;
mod pack;
mod primitives;
mod round_trip;
mod setup;

use std::collections::BTreeSet;

pub use self::audit::audit;
use self::container::Streams;
pub(crate) use self::damage::{framing_of, is_shape_based};
use self::design::Design;
pub use self::edit::{edit_records, edit_stream};
pub use self::mutate::mutate;
pub(crate) use self::mutate::{excerpt, mutate_container};
use self::object::Record;
pub(crate) use self::pack::Packing;
pub use self::round_trip::losses;
use crate::board::Board;
use crate::formats::altium::record::{Framing, Kind};
use crate::formats::altium::storage::{
    self, DATA, FOOTPRINT_PARAMETERS, FOOTPRINT_TEXTS, HEADER, LIBRARY, Presence, Product, Storage,
};

/// The ways in which Altium stores a board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A binary .PcbDoc.
    Designer,
    /// A .CSPcbDoc.
    CircuitStudio,
    /// A .CMPcbDoc.
    CircuitMaker,
    /// A binary .PcbDoc of format 5.
    Format5,
    /// An ASCII .PcbDoc.
    Ascii,
    /// A binary .PcbDoc with a 3D model so large that the file needs two DIFAT sectors: 16 MB.
    Large,
}

impl Form {
    /// Every form but the large one.
    pub const SMALL: [Self; 5] = [Self::Designer, Self::CircuitStudio, Self::CircuitMaker, Self::Format5, Self::Ascii];
}

/// A binary .PcbDoc, or a .PcbLib if `board` has footprints of its own. [`losses`] tells what is kept.
pub fn write(board: &Board) -> Vec<u8> {
    write_as(board, Form::Designer)
}

/// Like [`write`], in another form. Libraries have only one.
pub fn write_as(board: &Board, form: Form) -> Vec<u8> {
    write_with(board, form, true, Streams::build)
}

/// The same without the empty storages that a board need not have, and with our own packer.
pub(crate) fn write_small(board: &Board, form: Form, packing: Packing) -> Vec<u8> {
    write_with(board, form, false, |streams| streams.pack(packing))
}

fn write_with(board: &Board, form: Form, has_every_storage: bool, pack: impl Fn(&Streams) -> Vec<u8>) -> Vec<u8> {
    if !board.footprints.is_empty() {
        return pack(&library(board));
    }
    let design = Design::new(board);
    let binary = |product| binary(&design, product, has_every_storage);
    match form {
        Form::Designer => pack(&binary(Product::Designer)),
        Form::CircuitStudio => pack(&binary(Product::CircuitStudio)),
        Form::CircuitMaker => pack(&binary(Product::CircuitMaker)),
        Form::Format5 => pack(&binary(Product::Format5)),
        Form::Ascii => ascii(&design),
        Form::Large => {
            let mut streams = Streams::default();
            // First, so that the design lies in sectors that only the DIFAT leads to.
            streams.add(&["Models", "0"], b"model\n".repeat(2_700_000));
            streams.0.append(&mut binary(Product::Designer).0);
            pack(&streams)
        }
    }
}

/// A compound file with these streams, each under a path like `Board/Data`.
pub fn compound_file(streams: &[(&str, &[u8])]) -> Vec<u8> {
    Streams(
        streams.iter().map(|(path, bytes)| (path.split('/').map(str::to_owned).collect(), bytes.to_vec())).collect(),
    )
    .build()
}

fn block(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

fn short_string(text: &str) -> Vec<u8> {
    let text = object::narrow(text);
    [&[text.len() as u8], text.as_bytes()].concat()
}

fn wide(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn binary(design: &Design, product: Product, has_every_storage: bool) -> Streams {
    let mut streams = Streams::default();
    let is_format_5 = product == Product::Format5;
    if is_format_5 {
        streams.add(&["FileHeader"], block(&short_string("PCB 5.0 Binary File")));
    } else {
        streams.add(&["FileHeader"], [&19u32.to_le_bytes()[..], &wide("PCB 5.0 Bi")].concat());
        streams.add(&["FileHeaderSix"], b"\x13\0\0\0\x13PCB 6.0 Binary File\n".to_vec());
    }
    for storage in storage::ALL.iter().filter(|storage| !(is_format_5 && storage.is_shape_based())) {
        let records = binary_records(design, storage);
        if records.is_empty() && storage.presence != Presence::Always && !has_every_storage {
            continue;
        }
        streams.add(&[storage.name(product), HEADER], (records.len() as u32).to_le_bytes().to_vec());
        streams.add(&[storage.name(product), DATA], records.concat());
    }
    for name in BTreeSet::from_iter(design.markers.iter().map(|(name, _)| *name)) {
        let records: Vec<_> = design.markers.iter().filter(|(of, _)| *of == name).map(|(_, it)| it.binary()).collect();
        streams.add(&[name, HEADER], (records.len() as u32).to_le_bytes().to_vec());
        streams.add(&[name, DATA], records.concat());
    }
    streams
}

fn binary_records(design: &Design, storage: &Storage) -> Vec<Vec<u8>> {
    let shape_based = storage.is_shape_based();
    match storage.framing {
        _ if *storage == storage::BOARD_REGIONS => Vec::new(),
        Framing::Primitives(kind) => design.objects_of(kind).map(|object| object.binary(shape_based)).collect(),
        Framing::Properties => design.records_of(storage).map(Record::binary).collect(),
        Framing::Tagged => design.records_of(storage).map(|record| [vec![0, 0], record.binary()].concat()).collect(),
        Framing::Blocks => design.connections.iter().map(|connection| block(connection)).collect(),
        Framing::WideStrings | Framing::Footprint => {
            let string = |(object, index): (&object::Object, u32)| {
                let text = if object.label.is_empty() {
                    vec![2, 0, 0, 0]
                } else {
                    block(&wide(&format!("{}\0", object.label)))
                };
                [&index.to_le_bytes()[..], &text].concat()
            };
            design.objects_of(Kind::Text).zip(0..).map(string).collect()
        }
    }
}

fn ascii(design: &Design) -> Vec<u8> {
    let lists = [
        (storage::BOARD, "Board"),
        (storage::NETS, "Net"),
        (storage::CLASSES, "Class"),
        (storage::RULES, "DXPRule"),
        (storage::PAIRS, "DifferentialPair"),
        (storage::COMPONENTS, "Component"),
        (storage::POLYGONS, "Polygon"),
    ];
    let records = lists.iter().flat_map(|(storage, name)| design.records_of(storage).map(|record| record.line(name)));
    records.chain(design.objects.iter().map(|object| object.line())).collect::<String>().into_bytes()
}

fn library(board: &Board) -> Streams {
    let mut streams = Streams::default();
    streams.add(&["FileHeader"], b"\x1B\0\0\0\x1BPCB 6.0 Binary Library File\n".to_vec());
    streams.add(&[LIBRARY, HEADER], 1u32.to_le_bytes().to_vec());
    let names = board.footprints.iter().flat_map(|footprint| block(&short_string(&footprint.name)));
    let count = (board.footprints.len() as u32).to_le_bytes();
    let setup = setup::record(board, &design::Place::LIBRARY).binary();
    streams.add(&[LIBRARY, DATA], setup.into_iter().chain(count).chain(names).collect());
    for (index, footprint) in board.footprints.iter().enumerate() {
        let (name, design) = (format!("FOOTPRINT_{index}"), Design::of_footprint(board, footprint));
        let objects = design.objects.iter().flat_map(|object| object.binary(false));
        let (mut parameters, mut texts) = (Record::default(), Record::default());
        parameters.text("PATTERN", &footprint.name);
        for (index, text) in design.objects_of(Kind::Text).enumerate() {
            texts.put(&format!("ENCODEDTEXT{index}"), object::codes(&text.label));
        }
        streams.add(&[&name, HEADER], (design.objects.len() as u32).to_le_bytes().to_vec());
        streams.add(&[&name, DATA], block(&short_string(&footprint.name)).into_iter().chain(objects).collect());
        streams.add(&[&name, FOOTPRINT_PARAMETERS], parameters.binary());
        streams.add(&[&name, FOOTPRINT_TEXTS], texts.binary());
    }
    streams
}

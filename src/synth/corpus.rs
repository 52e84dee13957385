//! The files in `corpus/` that the writers make.

use super::allegro::{self, Options, Version};
use super::altium::{self, Form, Packing};
use super::choices::modest_recipe;
use super::design::arbitrary_symbol;
use super::fuzz::Family;
use super::{Choices, Fault, Names, Revision, companions, faulty, recipe, sample, with_markers};
use crate::board::{Board, Value};
use crate::formats::allegro::layout::{Tag, Word};
use crate::formats::allegro::parser::{Event, events};
use crate::formats::altium::container::header;

/// A file's name and its bytes.
type Seeds = Vec<(String, Vec<u8>)>;

/// Each file's path in `corpus/`, and its bytes.
pub fn corpus() -> Vec<(String, Vec<u8>)> {
    let allegro = |revision| allegro::write(&sample(revision), &Options::default());
    let samples = [
        ("rev-a.brd", allegro(Revision::A)),
        ("rev-b.brd", allegro(Revision::B)),
        ("rev-a.PcbDoc", altium::write(&sample(Revision::A))),
        ("rev-b.PcbDoc", altium::write(&sample(Revision::B))),
        ("cut-track.brd", allegro::write(&faulty(Some(Fault::Cut), false), &Options::default())),
        ("damaged.brd", with_flipped_bit(allegro(Revision::B))),
    ];
    let samples = samples.into_iter().map(|(name, bytes)| (format!("samples/{name}"), bytes));
    let folders = [
        ("files", [allegro_files(), altium_files(), refused_files()].concat()),
        ("recipes", recipes()),
        ("layouts", layouts()),
        ("companions", companions()),
        ("blocks", blocks()),
        ("records", records()),
    ];
    let seeds = folders.into_iter().flat_map(|(folder, seeds)| {
        seeds.into_iter().map(move |(name, bytes)| (format!("seeds/{folder}/{name}"), bytes))
    });
    samples.chain(seeds).collect()
}

fn named<const N: usize>(seeds: [(&str, Vec<u8>); N]) -> Seeds {
    seeds.map(|(name, bytes)| (name.to_owned(), bytes)).into()
}

fn recipes() -> Seeds {
    let recipe = |seed| if seed < 4 { recipe(seed)[..400].to_vec() } else { modest_recipe(seed) };
    (0..8).map(|seed| (seed.to_string(), recipe(seed))).collect()
}

/// Two recipes for each property of `drc`, which the first byte chooses.
fn layouts() -> Seeds {
    let layout = |first: u8| [&[first], &recipe(first.into())[..300]].concat();
    (0..18).map(|first| (first.to_string(), layout(first))).collect()
}

/// The first small board from `seed` on that has a part, a track and a via, with markers for its violations.
fn small_board(family: Family, seed: u64) -> Board {
    let boards = (100 * seed..).map(|seed| family.board(Names::Plain, &mut Choices::new(&modest_recipe(seed))));
    let is_telling = |board: &Board| {
        let counts = [board.components.len(), board.tracks.len(), board.vias.len(), board.nets.len()];
        board.layers.len() == 2 && counts.iter().all(|count| (1..=2).contains(count))
    };
    let mut marked =
        boards.filter(is_telling).map(|it| with_markers(&it, &it, seed.is_multiple_of(2).then_some("Known")));
    let mut board = marked.find(|board| !board.markers.is_empty()).expect("there are ever more boards");
    board.markers.truncate(2);
    board
}

fn small_symbol() -> Board {
    arbitrary_symbol(&mut Choices::new(&modest_recipe(1)), Version::V17_4, Names::Plain)
}

/// A board in each version that changed many blocks, a symbol, and a board with a tail that comes in pieces.
fn allegro_files() -> Seeds {
    use Version::*;
    let board = |version| small_board(Family::Allegro(version), version as u64);
    let write = |mut board: Board, version, editor_state| {
        board.properties.extend([allegro::outline_film()]);
        allegro::write(&board, &Options { version, zero_gaps: true, editor_state, ..Options::default() })
    };
    let versions = [V15_0, V15_5, V16_1, V16_6, V17_0, V17_2, V18_0, V19_0].into_iter().zip([false, true].repeat(4));
    let boards = versions.map(|(version, state)| (format!("allegro-{version}"), write(board(version), version, state)));
    let mut wordy = board(V17_4);
    wordy.properties.insert("NOTE".into(), Value::Text("word ".repeat(3300).into()));
    let others = [("allegro-symbol", small_symbol()), ("allegro-long-tail", wordy)];
    boards.chain(named(others.map(|(name, board)| (name, write(board, V17_4, false))))).collect()
}

/// A board in each form, a library, and the rare kinds of container.
fn altium_files() -> Seeds {
    let board = |form, seed| altium::write_small(&small_board(Family::Altium(form), seed), form, Packing::default());
    let library = |is_wide| altium::write_small(&small_symbol(), Form::Designer, Packing { is_wide, rotation: 1 });
    let mut with_difat = library(false);
    with_difat[header::FAT_COUNT] = 110;
    with_difat[header::DIFAT_START..][..8].copy_from_slice(&[2, 0, 0, 0, 1, 0, 0, 0]);
    let ascii = board(Form::Ascii, 4);
    let start = String::from_utf8_lossy(&ascii[..2000]);
    named([
        ("altium-binary", board(Form::Designer, 1)),
        ("altium-circuit-studio", board(Form::CircuitStudio, 2)),
        ("altium-format-5", board(Form::Format5, 3)),
        ("altium-utf-16", format!("\u{feff}{start}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("altium-ascii", ascii.clone()),
        ("altium-library", altium::write(&small_symbol())),
        ("altium-large-sectors", library(true)),
        ("altium-difat", with_difat),
    ])
}

/// Files that only look like boards.
fn refused_files() -> Seeds {
    let allegro = &allegro::write(&small_symbol(), &Options::default())[..0x180];
    let mut stamped = allegro.to_vec();
    stamped[2] = 0x11;
    stamped[0xF8..][..8].copy_from_slice(b"allv14-2");
    let as_text = |file: &[u8]| format!("\u{feff}{}", String::from_utf8_lossy(&file[..64])).into_bytes();
    let headed = |text: &[u8]| altium::compound_file(&[("FileHeader", text)]);
    named([
        ("big-endian", allegro.chunks(4).flat_map(|word| word.iter().rev()).copied().collect()),
        ("release-14", stamped),
        ("allegro-as-text", as_text(allegro)),
        ("altium-as-text", as_text(&headed(b""))),
        ("schematic-library", headed(b"Schematic Library")),
        ("old-library", headed(b"PCB 5.0 Library")),
        ("old-board", altium::compound_file(&[("Board/Data", b""), ("Tracks/Data", b"")])),
        ("workbook", altium::compound_file(&[("Workbook", b"")])),
        ("unfinished", altium::compound_file(&[])),
    ])
}

/// A few blocks in each version that frames them otherwise.
fn blocks() -> Seeds {
    use Version::*;
    let excerpt = |version| {
        let options = Options { version, ..Options::default() };
        allegro::excerpt(&allegro::write(&small_board(Family::Allegro(version), 1), &options))
    };
    [V15_5, V16_6, V17_2, V18_0].map(|version| (version.to_string(), excerpt(version))).into()
}

/// A record or two of each framing, and a stream that is too long for the mini stream.
fn records() -> Seeds {
    let (board, library) = (altium::write(&faulty(None, true)), altium::write(&small_symbol()));
    let storages = ["Nets6", "Rules6", "WideStrings6", "Pads6", "Tracks6", "Regions6", "ShapeBasedRegions6"];
    let excerpts = storages.map(|storage| (storage, altium::excerpt(&board, storage, 1)));
    let others = [
        ("footprint", altium::excerpt(&library, "FOOTPRINT_0", 2)),
        ("long-stream", altium::compound_file(&[("Model", &[1; 4096])])),
        ("ascii", b"|RECORD=Board|X=1mil\r\n|RECORD=Net|ID=0|NAME=A\r\n".into()),
    ];
    [named(excerpts), named(others)].concat()
}

/// The netlists of a few parts, a project for them, and an archive.
fn companions() -> Seeds {
    let board = companions::few_parts();
    let project = companions::project("rev-a.PcbDoc", &[("Title", "Sample")], &[("Lite", &["R1", "C1"])]).replace(
        "ParamVariationCount=0",
        "Variation3=Designator=R2|Kind=2|AlternatePart==Value|AltLibLink_DesignItemID=R_22K\n\
         ParamVariationCount=1\nParamVariation1=ParameterName=Comment|VariantValue=22k\nParamDesignator1=R2",
    );
    let mut varied = "[Design]\n[ProjectVariant1]\nDescription=Full\nParamVariationCount=5\n".to_owned();
    let parameters = ["Value", "Tolerance", "Manufacturer Part Number", "Note", "Comment"];
    for (number, (name, part)) in (1..).zip(parameters.into_iter().zip(["R1", "R1", "R1", "C1", "C1"])) {
        varied += &format!("ParamVariation{number}=ParameterName={name}|VariantValue==Note\n");
        varied += &format!("ParamDesignator{number}={part}\n");
    }
    let archive = companions::zip(&[("a/board.NET", b"(\nA\n)\n"), ("empty", b"")]);
    let netlists = companions::NETLISTS.map(|(name, write)| (name, write(&board).into_bytes()));
    let aliased = companions::ipc356(&board)
        .replace("P  VER IPC-D-356A", "P  NNAME1     A_NAME_OF_OVER_14_LETTERS\nP  IMAGE PRIMARY")
        .replace("327GND   ", "327NNAME1");
    let unnamed = "(\nNetR1_1\nR1-1\nR2-1\n)\n(\nN00012\nC1-1\nR2-2\n)\n";
    let others = [
        ("aliased.ipc", aliased.into()),
        ("unnamed.NET", unnamed.into()),
        ("varied.PrjPcb", varied.into()),
        ("sample.PrjPcb", project.into()),
        ("sample.zip", archive),
    ];
    [named(netlists), named(others)].concat()
}

/// Breaks the link from the sample's first VBUS track to its segments.
fn with_flipped_bit(mut file: Vec<u8>) -> Vec<u8> {
    let index = sample(Revision::B).tracks.iter().take_while(|track| track.net.as_deref() != Some("VBUS")).count();
    let mut links = events(&file).filter_map(|event| match event {
        Event::Block(block) if block.tag() == Tag::TRACK => {
            Some(block.offset as usize + block.layout.offset(Word::FirstSegment)?)
        }
        _ => None,
    });
    let link = links.nth(index).expect("the sample has the track");
    drop(links);
    file[link + 2] ^= 0x40;
    file
}

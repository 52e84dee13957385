//! Properties of the files that the writers make.

use std::fmt::Debug;

use serde_json::Value;

use super::files::{assert_sound, verdict_on};
use super::kept::{Kept, keep};
use super::specimen::{Family, Specimen, read};
use super::{CHECKS_PER_INPUT, in_turn};
use crate::board::{Board, Marker, MarkerKind};
use crate::finding::Status;
use crate::finding::catalogue::allegro::ZERO_GAP;
use crate::formats::read::{ReadOptions, read_with_verdict};
use crate::synth::design::{assert_same, normal_form};
use crate::synth::{Choices, Damaged, Names, allegro, altium};

/// A generated board's file has no finding but for its zero gaps, and reads back as that board, as far as the format holds it.
pub fn roundtrip(recipe: &[u8]) {
    let choices = &mut Choices::new(recipe);
    let (family, names) = (Family::arbitrary(choices), choices.pick(&[Names::Plain, Names::Hostile]));
    let Specimen { board, file } = Specimen::of_any_content(family, names, choices);
    keep("file", || &file);
    match family {
        Family::Allegro(_) => {
            keep("board.json", || dump(board.clone()));
            let found = read_faultless(&file, family);
            assert_same_markers(&board, &found);
            assert_same(&comparable(board), &comparable(found), family);
        }
        Family::Altium(_) => {
            let lossless = allegro::Options { version: family.oldest(), ..allegro::Options::default() };
            keep("board.brd", || allegro::write(&board, &lossless));
            assert_eq!(altium::losses(&board, &read_faultless(&file, family)), [""; 0], "{family:?}");
        }
    }
}

/// The board is kept as its dump if the file is Allegro's, and else as an Allegro file, which holds all of it.
pub(super) fn replay_roundtrip(kept: Kept) {
    let found = read_faultless(&kept.file("file"), kept.0);
    match kept.get("board.json") {
        Some(expected) => {
            let parse = |json: &[u8]| serde_json::from_slice(json).expect("a dump is JSON");
            assert_holds(&parse(&expected), &parse(&dump(found)));
        }
        None => {
            let mut board = read(&kept.file("board.brd"));
            // A symbol goes by its file's name, but a library names its footprints.
            board.footprints.iter_mut().zip(&found.footprints).for_each(|(own, named)| own.name = named.name.clone());
            assert_eq!(altium::losses(&board, &found), [""; 0]);
        }
    }
}

fn read_faultless(file: &[u8], context: impl Debug) -> Board {
    let (board, verdict) =
        read_with_verdict(file, &ReadOptions::default()).unwrap_or_else(|error| panic!("{context:?}: {error:?}"));
    assert_sound(&verdict, file);
    assert_eq!(verdict.findings.iter().find(|finding| finding.code != ZERO_GAP), None, "{context:?}");
    board
}

fn comparable(board: Board) -> Board {
    normal_form(Board { markers: Vec::new(), ..board })
}

/// Allegro stores no open. Of the others it keeps the layer, the waiver, and to one step the place and the length.
fn assert_same_markers(written: &Board, found: &Board) {
    let stored: Vec<_> = written.markers.iter().filter(|marker| marker.kind != MarkerKind::Open).collect();
    assert_eq!(stored.len(), found.markers.len(), "{stored:?} became {:?}", found.markers);
    let lengths = |marker: &Marker| {
        let place = marker.gap.map(|[from, _]| from).or(marker.position).unwrap_or_default();
        [place.x, place.y, marker.actual.unwrap_or_default()]
    };
    for marker in stored {
        let is_near = |other| lengths(marker).into_iter().zip(lengths(other)).all(|(a, b)| (a - b).abs() <= found.step);
        let is_same = |other: &Marker| (&other.layer, &other.waiver) == (&marker.layer, &marker.waiver);
        assert!(found.markers.iter().any(|it| is_same(it) && is_near(it)), "{marker:?} is not in {:?}", found.markers);
    }
}

fn dump(board: Board) -> Vec<u8> {
    let (board, mut json) = (comparable(board), Vec::new());
    crate::report::dump::json(&mut json, &board, board.unit).expect("memory does not fail to write");
    json
}

/// A later release may add fields.
fn assert_holds(expected: &Value, found: &Value) {
    match (expected, found) {
        (Value::Object(fields), _) => fields.iter().for_each(|(name, value)| assert_holds(value, &found[name])),
        (Value::Array(expected), Value::Array(found)) if expected.len() == found.len() => {
            expected.iter().zip(found).for_each(|(expected, found)| assert_holds(expected, found));
        }
        _ => assert_eq!(expected, found),
    }
}

/// One structural damage to a generated file is reported as damage.
pub fn damage(recipe: &[u8]) {
    let choices = &mut Choices::new(recipe);
    let (family, mut rng) = (Family::arbitrary(choices), choices.rng());
    let kinds = in_turn(choices.int(0..=family.kinds_of_damage() - 1), family.kinds_of_damage());
    let file = Specimen::of_any_content(family, Names::Plain, choices).file;
    let copies = kinds.filter_map(|kind| family.damage(&file, kind, &mut rng));
    for (kind, Damaged { bytes, span }) in copies.take(CHECKS_PER_INPUT) {
        keep("damaged", || &bytes);
        assert_damaged(&bytes, format_args!("{kind} at {span:?} in {family:?}"));
    }
}

pub(super) fn replay_damage(kept: Kept) {
    assert_damaged(&kept.file("damaged"), kept.0);
}

fn assert_damaged(file: &[u8], context: impl Debug) {
    let verdict = verdict_on(file);
    assert_sound(&verdict, file);
    assert_eq!(verdict.status(), Status::Damaged, "{context:?}: {:?}", verdict.findings);
}

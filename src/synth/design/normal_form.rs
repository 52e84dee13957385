//! Brings boards that differ only in the order of their lists to one form.

use std::cmp::Ordering;
use std::fmt::Debug;

use crate::board::{Artwork, Board, Name};
use crate::geometry::Point;

/// `board` with every list that has no order of its own sorted, and without what only a file tells:
/// its version, the islands of its nets and the state of its pours.
pub(crate) fn normal_form(mut board: Board) -> Board {
    board.source.version = Name::default();
    for (pins, artwork) in (board.components.iter_mut().map(|part| (&mut part.pins, &mut part.artwork)))
        .chain(board.footprints.iter_mut().map(|symbol| (&mut symbol.pins, &mut symbol.artwork)))
        .chain([(&mut board.free_pins, &mut board.artwork)])
    {
        pins.iter_mut().for_each(|pin| pin.island = None);
        artwork.areas.iter_mut().for_each(|area| area.pour = None);
        sort(pins, |pin| pin.pad.as_ref().map(|pad| pad.position).unwrap_or_default());
        sort_artwork(artwork);
    }
    for stack in &mut board.padstacks {
        stack.pads.sort_by_key(|pad| (pad.usage, pad.layer));
    }
    for set in &mut board.rule_sets {
        set.rules.sort_by(|a, b| (&a.layer, &a.name).cmp(&(&b.layer, &b.name)));
    }
    board.components.sort_by_key(|part| (part.refdes.clone(), part.placement.map(|placement| placement.position)));
    board.padstacks.sort_by_key(|stack| stack.name.clone());
    board.rule_sets.sort_by_key(|set| (set.kind.clone(), set.name.clone()));
    board.groups.sort_by_key(|group| (group.kind, group.name.clone()));
    sort(&mut board.tracks, |track| track.path.start);
    sort(&mut board.vias, |via| via.position);
    board
}

fn sort_artwork(artwork: &mut Artwork) {
    artwork.areas.iter_mut().for_each(|area| sort(&mut area.voids, |void| void.start));
    sort(&mut artwork.areas, |area| area.outline.start);
    sort(&mut artwork.graphics, |graphic| graphic.path.start);
    sort(&mut artwork.texts, |text| text.position);
}

/// Any order will do, as long as it takes every field into account. The `place` is quick, and decides nearly all.
fn sort<T: Debug + PartialEq>(items: &mut [T], place: fn(&T) -> Point) {
    let by_fields = |a: &T, b: &T| if a == b { Ordering::Equal } else { format!("{a:?}").cmp(&format!("{b:?}")) };
    items.sort_by(|a, b| place(a).cmp(&place(b)).then_with(|| by_fields(a, b)));
}

/// Panics with the first lines in which two values differ, where `assert_eq!` would print both whole.
#[track_caller]
pub(crate) fn assert_same<T: Debug + PartialEq>(expected: &T, found: &T, context: impl Debug) {
    if expected != found {
        let (expected, found) = (format!("{expected:#?}"), format!("{found:#?}"));
        let difference = similar::TextDiff::from_lines(&expected, &found).unified_diff().context_radius(12).to_string();
        panic!("{context:?}\n{}", difference.lines().take(80).collect::<Vec<_>>().join("\n"));
    }
}

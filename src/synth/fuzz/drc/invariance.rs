//! What must not change the answer.

use super::{check, layout, markers, rules};
use crate::board::{Board, Copper, Culprit, Islands, MarkerKind, Member, Name, Value};
use crate::drc::{Drc, DrcOptions, Violation, drc_within};
use crate::finding::catalogue::drc::{OPEN, STALE_POUR};
use crate::geometry::{Angle, Budget, Point};
use crate::synth::Choices;

pub(super) fn shifted(choices: &mut Choices) {
    let by = Point::from_nm(choices.int(-1 << 30..=1 << 30), choices.int(-1 << 30..=1 << 30));
    assert_moves_along(&board(choices), Angle::default(), |point| point + by);
}

pub(super) fn turned(choices: &mut Choices) {
    let angle = Angle::from_degrees(choices.pick(&[90.0, 180.0, 270.0]));
    assert_moves_along(&board(choices), angle, |point| point.rotated(angle));
}

/// The first part and the last swap their designators, and so their places in the list.
pub(super) fn renumbered(choices: &mut Choices) {
    let rename = |name: &mut Name| *name = name.replace("U1", "\0").replace("U3", "U1").replace('\0', "U3").into();
    let rename_all = |objects: &mut [Culprit]| objects.iter_mut().for_each(|object| rename(&mut object.part));
    let old = board_with_exact_markers(choices);
    let mut new = old.clone();
    new.components.iter_mut().for_each(|part| rename(&mut part.refdes));
    new.components.sort_by(|a, b| a.refdes.cmp(&b.refdes));
    new.markers.iter_mut().for_each(|marker| rename_all(&mut marker.objects));
    for member in new.groups.iter_mut().flat_map(|group| &mut group.members) {
        if let Member::Component(refdes) | Member::Pin { refdes, .. } = member {
            rename(refdes);
        }
    }
    for rule in new.rule_sets.iter_mut().flat_map(|set| &mut set.rules) {
        if let Value::Text(scope) = &mut rule.value {
            rename(scope);
        }
    }
    let mut expected = check(&old);
    expected.violations.iter_mut().for_each(|violation| rename_all(&mut violation.objects));
    assert_same(&old, in_any_order(expected), in_any_order(check(&new)));
    assert_eq!(islands(&old, rename), islands(&new, |_| ()), "{old:?}");
}

/// The readers put nets and markers in order, so these stay as they are.
pub(super) fn reversed(choices: &mut Choices) {
    let old = board_with_exact_markers(choices);
    let mut new = old.clone();
    new.components.reverse();
    new.components.iter_mut().for_each(|part| part.pins.reverse());
    new.free_pins.reverse();
    new.padstacks.reverse();
    new.tracks.reverse();
    new.thermal_spokes.reverse();
    new.vias.reverse();
    new.artwork.areas.reverse();
    new.groups.reverse();
    new.rule_sets.reverse();
    assert_same(&old, in_any_order(check(&old)), in_any_order(check(&new)));
    assert_eq!(islands(&old, |_| ()), islands(&new, |_| ()), "{old:?}");
}

pub(super) fn with_every_pair_compared(choices: &mut Choices) {
    let mut board = unmarked_board(choices);
    let expected = check(&board);
    rules::add_idle_clearance(&mut board);
    assert_same(&board, expected.clone(), Drc { violations: check(&board).violations, ..expected });
}

/// A check that runs out of steps says so, and raises no false alarm.
pub(super) fn cut_short(choices: &mut Choices) {
    let steps = choices.int(1..=4000);
    let board = unmarked_board(choices);
    let [whole, part] = [check(&board), drc_within(&board, &DrcOptions::default(), |_| Budget::new(steps))];
    // An open may lack its gap, and a stale pour some of its conflicts.
    let is_like = |a: &Violation, b: &Violation| match a.code {
        code if code == OPEN => b.code == code && a.nets == b.nets,
        code if code == STALE_POUR => b.code == code && a.layer == b.layer,
        _ => a == b,
    };
    let invented = part.violations.iter().find(|found| !whole.violations.iter().any(|it| is_like(found, it)));
    assert_eq!(invented, None, "with {steps} steps on {board:?}");
    let says_so = part.not_checked.iter().any(|sentence| sentence.ends_with("too much copper overlaps."));
    assert!(says_so || part.violations.len() == whole.violations.len(), "with {steps} steps on {board:?}");
}

fn unmarked_board(choices: &mut Choices) -> Board {
    let is_allegro = choices.one_in(2);
    layout::board(choices, is_allegro)
}

fn board(choices: &mut Choices) -> Board {
    let is_marked = choices.one_in(3);
    let mut board = unmarked_board(choices);
    if is_marked {
        markers::add_markers(&mut board, choices);
    }
    board
}

/// Without the markers that [`in_any_order`] leaves no place to be paired by.
fn board_with_exact_markers(choices: &mut Choices) -> Board {
    let mut board = board(choices);
    board.markers.retain(|marker| !matches!(marker.kind, MarkerKind::Open | MarkerKind::StalePour));
    board
}

/// Every word and every nanometre stays, but for the motion.
fn assert_moves_along(board: &Board, angle: Angle, map: impl Fn(Point) -> Point) {
    let (mut moved, mut expected) = (board.clone(), check(board));
    moved.displace(angle, &map);
    for violation in &mut expected.violations {
        violation.position.iter_mut().chain(violation.gap.iter_mut().flatten()).for_each(|at| *at = map(*at));
    }
    assert_same(board, expected, check(&moved));
}

/// Leaves out what follows the order of the objects: which of two is named first, which of a net's equal pieces counts
/// as the net, and which of a stale pour's equal conflicts is the example.
fn in_any_order(mut drc: Drc) -> Drc {
    let opens: Vec<_> = drc.violations.iter().filter(|it| it.code == OPEN).map(|it| it.nets.clone()).collect();
    for it in &mut drc.violations {
        it.message.clear();
        it.objects.sort();
        it.gap.iter_mut().for_each(|ends| ends.sort());
        if it.code == OPEN {
            let is_only = opens.iter().filter(|&nets| *nets == it.nets).count() == 1;
            (it.objects, it.layer, it.position, it.gap) = Default::default();
            it.actual = it.actual.filter(|_| is_only);
        } else if it.code == STALE_POUR {
            (it.objects, it.nets, it.position) = Default::default();
        }
    }
    drc
}

/// A designator and a number.
type PinName = (Name, Name);

/// For each piece of a split net, its pins and how many objects it has.
fn islands(board: &Board, rename: impl Fn(&mut Name)) -> Vec<(u32, Vec<PinName>, usize)> {
    let mut all = Vec::new();
    for (net, islands) in Islands::of(&Copper::of(board), |_| true).expect("the board is small") {
        for island in islands {
            let mut pins: Vec<_> = island.pins.into_iter().map(|(part, pin)| (part, pin.number.clone())).collect();
            pins.iter_mut().for_each(|(part, _)| rename(part));
            pins.sort();
            all.push((net.0, pins, island.items.len()));
        }
    }
    all.sort();
    all
}

fn assert_same(board: &Board, mut expected: Drc, mut found: Drc) {
    if !board.markers.is_empty() {
        // Two gaps can have one middle, and a marker there takes in either.
        expected.violations.iter_mut().chain(&mut found.violations).for_each(|violation| violation.gap = None);
    }
    expected.violations.retain(|violation| {
        let same = found.violations.iter().position(|other| other == violation);
        same.map(|index| found.violations.swap_remove(index)).is_none()
    });
    let (lost, gained) = (expected.violations, found.violations);
    assert!(lost.is_empty() && gained.is_empty(), "lost {lost:?}\ngained {gained:?}\non {board:?}");
    assert_eq!(expected.not_checked, found.not_checked, "{board:?}");
}

//! Stored markers for a crowded board: some of what is computed for it, some nearly that, and some unrelated.

use super::check;
use super::layout::{LAYERS, copper_layer, length, point};
use crate::board::{Board, Culprit, CulpritKind, Marker, MarkerKind};
use crate::drc::Violation;
use crate::finding::catalogue::drc::{CLEARANCE, OPEN, SHORT, WIDTH};
use crate::support::limits::MAX_MATCH_CANDIDATES;
use crate::synth::Choices;

pub(super) fn add_markers(board: &mut Board, choices: &mut Choices) {
    let computed = check(board).violations;
    for _ in 0..choices.int(1..=4) {
        let mut marker = choices.any(&computed).map(marker_of).unwrap_or_default();
        for _ in 0..choices.int(0..=3) {
            alter(&mut marker, choices);
        }
        if has_one_nearest(&marker, &computed) {
            board.markers.push(marker);
        }
    }
}

/// A marker that is as near to one violation as to another can stand for either, and so can one among very many.
fn has_one_nearest(marker: &Marker, computed: &[Violation]) -> bool {
    let has_nets = |it: &&Violation| marker.objects.iter().flat_map(|it| &it.net).all(|net| it.nets.contains(net));
    let distance = |it: &Violation| it.position.zip(marker.position).map_or(0, |(a, b)| a.distance(b) as u64);
    let mut places: Vec<_> = computed.iter().filter(has_nets).map(|it| (distance(it), it.position)).collect();
    places.sort_unstable();
    places.len() <= MAX_MATCH_CANDIDATES / 2 && places.windows(2).all(|two| two[0].0 != two[1].0 || two[0] == two[1])
}

fn marker_of(violation: &Violation) -> Marker {
    let layer = LAYERS.iter().position(|&name| violation.layer.as_deref() == Some(name));
    Marker {
        kind: match violation.code {
            code if code == OPEN => MarkerKind::Open,
            code if code == SHORT => MarkerKind::Short,
            code if code == CLEARANCE => MarkerKind::Clearance,
            code if code == WIDTH => MarkerKind::Width,
            _ => MarkerKind::StalePour,
        },
        rule: violation.rule.clone().unwrap_or_default(),
        layer: layer.map(|index| copper_layer(index as u8)),
        position: violation.position,
        gap: violation.gap,
        objects: violation.objects.clone(),
        actual: violation.actual,
        required: violation.required,
        ..Marker::default()
    }
}

fn alter(marker: &mut Marker, choices: &mut Choices) {
    use MarkerKind::*;
    match choices.int(0..=10) {
        0 | 1 => marker.waiver = Some(choices.pick(&["", "Known"]).into()),
        2 => marker.position = Some(point(choices, 20)),
        3 => marker.kind = choices.pick(&[Short, Clearance, Open, Width, StalePour]),
        4 => {
            marker.kind =
                choices.pick(&[Keepout, Hole, Placement, Electrical, SolderMask, Silkscreen, TestPoint, Other])
        }
        5 => marker.layer = choices.one_in(2).then(|| copper_layer(1)),
        6 => marker.actual = Some(length(choices, 0..=4)),
        7 => (marker.required, marker.rule, marker.detail) = (None, "".into(), "in the tool's words".into()),
        8 => (marker.position, marker.actual) = (None, None),
        9 => drop(marker.objects.pop()),
        _ => marker.objects.push(Culprit::new(choices.pick(&[CulpritKind::Keepout, CulpritKind::Net]), None)),
    }
}

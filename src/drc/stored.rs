//! The CAD tool's markers as violations.

use super::pairing::{Pairing, SAME_SPOT};
use super::{Drc, Violation};
use crate::board::{Board, CulpritKind, Marker, MarkerKind};
use crate::finding::Code;
use crate::finding::catalogue::drc as codes;
use crate::geometry::{Length, Unit};
use crate::support::arrange::Arrange;

/// Adds the board's markers to what was computed. Each marker gives one entry, which takes in what was computed for it.
pub(super) fn merge(board: &Board, unit: Unit, drc: &mut Drc) {
    let stored: Vec<_> = board.markers.iter().map(|marker| violation(marker, unit)).collect();
    let mut computed = std::mem::take(&mut drc.violations);
    // Of two that fit a marker equally well, the first is taken. That must not be whichever the search came on first.
    computed.arrange_by(|a, b| {
        let [a, b] = [a, b].map(|it| (it.position, &it.layer, it.actual, it.required, &it.rule, &it.message));
        a.cmp(&b)
    });
    let mut pairing = Pairing::new([&stored, &computed]);
    let on_one_layer = |a: &Violation, b: &Violation| a.layer == b.layer || a.is_drilled();
    // A waiver must not cover another violation among like objects.
    let fit =
        |marker: &Violation, other: &Violation| on_one_layer(marker, other) && (!marker.waived || marker.is_at(other));
    pairing.one_to_one(|it| Some((it.code.name(), it.sorted_objects())), fit);
    pairing.one_to_one(|it| (it.code == codes::OPEN).then_some(&it.nets), |_, _| true);
    let has_net = |marker: &Violation, other: &Violation| marker.nets.iter().all(|net| other.nets.contains(net));
    pairing.one_to_one(|it| (it.code == codes::STALE_POUR).then_some(&it.layer), has_net);
    // The tool may mark a contact on each layer, or once for several segments, or measure a hair's breadth as none.
    let at_one_spot = |a: &Violation, b: &Violation| on_one_layer(a, b) && a.distance(b) <= SAME_SPOT;
    pairing.many_to_one(0, |it| Some((it.code.name(), it.sorted_objects())), at_one_spot);
    let is_spacing = |it: &Violation| [codes::SHORT, codes::CLEARANCE].contains(&it.code);
    let covers = |own: &Violation, marker: &Violation| {
        let is_no_worse =
            own.code == marker.code || marker.code == codes::SHORT || marker.waived && own.has_value_of(marker);
        is_no_worse && on_one_layer(own, marker) && marker.is_at(own)
    };
    pairing.many_to_one(1, |it| is_spacing(it).then(|| it.sorted_objects()), covers);

    let [of_stored, of_computed] = pairing.partners;
    let both = |(marker, partner): (Violation, Option<usize>)| match partner.map(|at| &computed[at]) {
        Some(found) => Violation {
            stored: true,
            severity: marker.severity,
            waived: marker.waived,
            comment: marker.comment,
            // Of an open, the tool names any two objects, where we name the pins and the narrowest gap.
            ..if found.code == codes::OPEN || found.code == codes::STALE_POUR {
                found.clone()
            } else {
                Violation {
                    layer: marker.layer.or(found.layer.clone()),
                    position: marker.position.or(found.position),
                    actual: marker.actual.or(found.actual),
                    required: marker.required.or(found.required),
                    rule: marker.rule.or(found.rule.clone()),
                    message: if marker.required.is_some() { marker.message } else { found.message.clone() },
                    ..found.clone()
                }
            }
        },
        None => marker,
    };
    drc.violations.extend(stored.into_iter().zip(of_stored).map(both));
    drc.violations
        .extend(computed.into_iter().zip(of_computed).filter_map(|(it, partner)| partner.is_none().then_some(it)));
}

fn violation(marker: &Marker, unit: Unit) -> Violation {
    Violation {
        stored: true,
        computed: false,
        waived: marker.waiver.is_some(),
        layer: marker.layer.as_ref().map(|layer| layer.name.clone()),
        position: marker.position,
        actual: marker.actual,
        required: marker.required,
        gap: marker.gap,
        rule: Some(marker.rule.clone()).filter(|rule| !rule.is_empty()),
        comment: marker.waiver.clone().filter(|comment| !comment.is_empty()),
        ..Violation::computed(code(marker.kind), message(marker, unit), marker.objects.clone())
    }
}

const fn code(kind: MarkerKind) -> Code {
    match kind {
        MarkerKind::Open => codes::OPEN,
        MarkerKind::Short => codes::SHORT,
        MarkerKind::Clearance => codes::CLEARANCE,
        MarkerKind::Width => codes::WIDTH,
        MarkerKind::StalePour => codes::STALE_POUR,
        MarkerKind::Keepout => codes::KEEPOUT,
        MarkerKind::Hole => codes::HOLE,
        MarkerKind::Placement => codes::PLACEMENT,
        MarkerKind::Electrical => codes::ELECTRICAL,
        MarkerKind::SolderMask => codes::SOLDER_MASK,
        MarkerKind::Silkscreen => codes::SILKSCREEN,
        MarkerKind::TestPoint => codes::TEST_POINT,
        MarkerKind::Other => codes::OTHER_RULE,
    }
}

/// `pin U1.3 (GND) to via (VBUS) is 0.1 mm, and the minimum is 0.2 mm`.
fn message(marker: &Marker, unit: Unit) -> String {
    // Allegro's value for two packages is no gap: it is often the height of one.
    let actual = marker.actual.filter(|_| marker.kind != MarkerKind::Placement || marker.required.is_some());
    let mut culprits: Vec<_> = marker.objects.iter().collect();
    // It is the copper that offends, whichever the tool lists first.
    culprits.arrange_by_key(|it| matches!(it.kind, CulpritKind::Keepout | CulpritKind::Keepin));
    let names: Vec<_> = culprits.iter().map(ToString::to_string).collect();
    let objects = match (marker.kind, names.as_slice()) {
        (_, []) => "an object that the marker no longer names".to_owned(),
        (MarkerKind::Short, [a, b]) => format!("{a} touches {b}"),
        (MarkerKind::Open, [a, b]) => format!("{a} is not joined to {b}"),
        (_, [a, b]) if marker.required.is_none() && actual == Some(Length::ZERO) => format!("{a} meets {b}"),
        (_, [a, b]) if actual.is_none() => format!("{a} and {b}"),
        _ => names.join(" to "),
    };
    let values = match (actual, marker.required) {
        _ if matches!(marker.kind, MarkerKind::Short | MarkerKind::Open) => String::new(),
        (Some(actual), Some(required)) => {
            let limit = if actual > required { "maximum" } else { "minimum" };
            format!(" is {}, and the {limit} is {}", actual.show(unit), required.show(unit))
        }
        (Some(actual), None) if actual > Length::ZERO => format!(" is {}", actual.show(unit)),
        _ => String::new(),
    };
    let colon = if marker.detail.is_empty() { "" } else { ": " };
    format!("{}{colon}{objects}{values}", marker.detail)
}

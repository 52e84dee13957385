//! Words what happened to the tracks and vias of a net, or of a differential pair.

use super::acts::grouped;
use super::rows::{Wording, arrow, clauses, describe};
use crate::board::Value;
use crate::diff::words::{self, rough, rough_number};
use crate::diff::{Aspect, Change, Exact, Mark, Subject};
use crate::geometry::{Length, Unit};
use crate::support::arrange::Arrange;

/// `skew 2 → 5 mil; USB_N 120 → 132.5 mil (+12.5); USB_P 122 → 137.5 mil (+15.5); on TOP, L3`.
pub(super) fn of_pair(wording: Wording, changes: &[&Change]) -> String {
    let unit = wording.diff.unit;
    let mut of_nets: Vec<_> = changes.iter().copied().filter(|change| change.about == Subject::Net).collect();
    of_nets.arrange_by_key(|change| &change.subject);
    let nets = grouped(of_nets.clone(), |change| Some(&change.subject)).into_iter().map(|changes| {
        let phrases: Vec<_> =
            net_total(&changes, unit).into_iter().chain(particulars(wording, &changes, wording.all)).collect();
        format!("{} {}", changes[0].subject, phrases.join(", "))
    });
    let layers = layers(&of_nets).filter(|_| !wording.all);
    clauses(skew(changes, unit).into_iter().chain(nets).chain(layers))
}

/// `skew 2 → 5 mil`, `skew still 2 mil`.
pub(super) fn skew(changes: &[&Change], unit: Unit) -> Option<String> {
    if let Some(skew) = changes.iter().find(|change| change.facet == Some(Aspect::Skew)) {
        return Some(format!("skew {}", lengths(skew, unit)));
    }
    // Without a change of its own, it is known where the pair is just two nets and both changed.
    let nets = grouped(changes.iter().filter(|it| it.net_length.is_some()).collect(), |it| Some(&it.subject));
    let [[one_old, one_new], [other_old, other_new]] = match &nets[..] {
        [one, other] => [one[0].net_length?, other[0].net_length?],
        _ => return None,
    };
    let [old, new] = [one_old - other_old, one_new - other_new].map(|skew| rough(skew.abs(), unit));
    (old == new).then(|| format!("skew still {new}"))
}

/// `120 → 132.5 mil (+12.5) on TOP, L3; vias: 2 moved`.
pub(super) fn of_net(wording: Wording, changes: &[&Change]) -> String {
    let total = net_total(changes, wording.diff.unit).map(|total| match layers(changes) {
        Some(layers) if !wording.all => format!("{total} {layers}"),
        _ => total,
    });
    clauses(total.into_iter().chain(particulars(wording, changes, true)))
}

fn is_path(change: &Change) -> bool {
    matches!(change.facet, Some(Aspect::Length | Aspect::Path))
}

/// The total of a net whose tracks run elsewhere.
pub(super) fn net_total(changes: &[&Change], unit: Unit) -> Option<String> {
    changes.iter().find(|change| is_path(change))?.net_length.map(|lengths| total(lengths, unit))
}

/// `on TOP, L3`: where tracks run elsewhere.
fn layers(changes: &[&Change]) -> Option<String> {
    let names = changes.iter().filter(|change| is_path(change)).filter_map(|change| change.layer.as_deref());
    let names = grouped(names.collect(), |&name| Some(name));
    (!names.is_empty()).then(|| format!("on {}", words::list(names.iter().map(|same| same[0]), 3)))
}

/// What there is to say beside the total. Unless `is_full`, only what bears on impedance.
fn particulars(wording: Wording, changes: &[&Change], is_full: bool) -> Vec<String> {
    let has_path = changes.iter().any(|change| is_path(change));
    let words = |change: &&Change| match (&change.facet, &change.detail) {
        (Some(Aspect::Width), _) => Some(width(change)),
        (Some(Aspect::Vias), Some(detail)) if change.old.is_some() => {
            Some(format!("vias {} ({detail})", arrow(change)))
        }
        (Some(Aspect::Vias), _) => (is_full || !has_path).then(|| describe(change)),
        _ if wording.all => Some(describe(change)),
        _ => (is_full && change.mark == Some(Mark::Takeover)).then(|| takeover(change)),
    };
    let mut changes = changes.to_vec();
    changes.arrange_by_key(|change| (!is_path(change), change.facet == Some(Aspect::Vias)));
    changes.iter().filter_map(words).collect()
}

/// `120 → 132.5 mil (+12.5)`.
fn total([old, new]: [Length; 2], unit: Unit) -> String {
    let [old_words, new_words, step] = [old, new, (new - old).abs()].map(|length| rough_number(length, unit));
    match (old == Length::ZERO, new == Length::ZERO) {
        _ if old_words == new_words || step == "0" => format!("same length, {new_words} {unit}, by another path"),
        (true, _) => format!("{new_words} {unit} of track added"),
        (_, true) => format!("all {old_words} {unit} of track removed"),
        _ => format!("{old_words} → {new_words} {unit} ({}{step})", if new > old { '+' } else { '-' }),
    }
}

/// `2 → 5 mil`, or `5 mil` for a length that the old board did not have.
pub(super) fn lengths(change: &Change, unit: Unit) -> String {
    let length = |exact: &Option<Exact>| match exact {
        Some(Exact::Value(Value::Length(length))) => Some(*length),
        _ => None,
    };
    match (length(&change.old_exact), length(&change.new_exact)) {
        (Some(old), Some(new)) => format!("{} → {}", rough_number(old, unit), rough(new, unit)),
        (None, Some(new)) => format!("now {}", rough(new, unit)),
        (_, None) => "unknown, as a net has no track".to_owned(),
    }
}

/// `runs for 18.5 mm where CLK5 ran, on SIGNAL2`.
pub(super) fn takeover(change: &Change) -> String {
    format!("{}, on {}", change.detail.as_deref().unwrap_or_default(), change.layer.as_deref().unwrap_or_default())
}

/// `132 of 2,005 mil now 7 mil wide instead of 10 mil, on TOP`.
pub(super) fn width(change: &Change) -> String {
    match (&change.detail, &change.layer) {
        (Some(share), Some(layer)) if change.size > Length::ZERO => format!("{share}, on {layer}"),
        _ => describe(change),
    }
}

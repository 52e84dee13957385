//! Counts, lists and quantities as a designer writes them.

use std::fmt::Display;

use crate::board::{Bounds, Constraints, Point, Side, Unit};

/// How many names a list shows before it counts the rest.
pub(crate) const SHORT_LIST: usize = 8;

/// `1 part`, `2 net classes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// `A, B, C and 5 more`.
pub(crate) fn list<T: Display>(items: impl IntoIterator<Item = T>, limit: usize) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(limit).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match (items.next(), items.count()) {
        (None, _) => shown,
        (Some(last), 0) => format!("{shown}, {last}"),
        (Some(_), more) => format!("{shown} and {} more", more + 1),
    }
}

/// The parts that are not empty, with commas between them.
pub(crate) fn phrase<T: AsRef<str>>(parts: impl IntoIterator<Item = T>) -> String {
    let parts: Vec<_> = parts.into_iter().collect();
    parts.iter().map(AsRef::as_ref).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

/// `2 added, 1 moved`, without what happened to none.
pub(crate) fn tally<'a>(counts: impl IntoIterator<Item = (usize, &'a str)>) -> String {
    phrase(counts.into_iter().filter(|&(number, _)| number > 0).map(|(number, what)| format!("{number} {what}")))
}

/// `(1.5, -2) mm`.
pub(super) fn point(point: Point, unit: Unit) -> String {
    format!("({}, {}) {unit}", point.x.number_in(unit), point.y.number_in(unit))
}

/// `1.5 × 2 mm`.
pub(super) fn size(size: Point, unit: Unit) -> String {
    format!("{} × {}", size.x.number_in(unit), size.y.show(unit))
}

/// `1.5 × 2 mm at (0, 10) mm`, which is its lower left corner.
pub(super) fn extent(bounds: Bounds, unit: Unit) -> String {
    format!("{} at {}", size(bounds.max - bounds.min, unit), point(bounds.min, unit))
}

/// `physical set WIDE, MIN_LINE_WIDTH 8 mil`.
pub(super) fn constraints(given: &Constraints, unit: Unit) -> String {
    let sets = given.sets.iter().map(|(kind, set)| format!("{kind} set {set}"));
    let overrides = given.overrides.iter().map(|(rule, value)| format!("{rule} {}", value.show(unit)));
    list(sets.chain(overrides), given.sets.len() + 2)
}

pub(super) const fn side(side: Side) -> &'static str {
    match side {
        Side::Top => "top",
        Side::Bottom => "bottom",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_never_counts_a_single_name() {
        assert_eq!(list(1..=3, 2), "1, 2, 3");
        assert_eq!(list(1..=4, 2), "1, 2 and 2 more");
    }
}

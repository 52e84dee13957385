//! Counts, lists and quantities as a designer writes them.

use std::fmt::Display;

use similar::algorithms::{Capture, Compact, Replace, myers};
use similar::{DiffOp, DiffTag};

use super::both::Both;
use crate::board::Constraints;
use crate::geometry::{Bounds, Length, Point, Unit};
use crate::support::limits::MAX_COMPARED_WORDS;

/// Bytes from which a text's changed words are picked out.
const LONG_TEXT: usize = 60;

/// How many names a list shows before it counts the rest.
pub(crate) const SHORT_LIST: usize = 8;

/// `1 part`, `2 net classes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    crate::support::wording::count(number as u64, noun)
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
    phrase(
        counts
            .into_iter()
            .filter(|&(number, _)| number > 0)
            .map(|(number, what)| format!("{} {what}", in_thousands(number.to_string()))),
    )
}

/// The runs in which two lists agree and differ.
pub(crate) fn runs(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    // `similar::capture_diff` would compile all six of its algorithms.
    let mut hook = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut hook, old, 0..old.len(), new, 0..new.len());
    hook.into_inner().into_inner().into_ops()
}

/// `A → B, C added`: the words that differ in two texts that are too long to compare by eye.
pub(super) fn edits(texts: Both<&str>) -> Option<String> {
    let is_separator = |character: char| character.is_whitespace() || ",;:|()".contains(character);
    let words = texts.map(|text| text.split(is_separator).filter(|word| !word.is_empty()).collect::<Vec<_>>());
    if texts.old.len().min(texts.new.len()) < LONG_TEXT || words.old.len() + words.new.len() > MAX_COMPARED_WORDS {
        return None;
    }
    let edits = runs(&words.old, &words.new).into_iter().filter_map(|edit| {
        let (old, new) = (words.old[edit.old_range()].join(" "), words.new[edit.new_range()].join(" "));
        match edit.tag() {
            DiffTag::Equal => None,
            DiffTag::Delete => Some(format!("{old} removed")),
            DiffTag::Insert => Some(format!("{new} added")),
            DiffTag::Replace => Some(format!("{old} → {new}")),
        }
    });
    Some(list(edits, SHORT_LIST)).filter(|edits| !edits.is_empty())
}

/// To two decimals of a millimetre or one of a mil, which is as much as a reviewer reads of a track's length.
pub(super) fn rounded(length: Length, unit: Unit) -> Length {
    let step = if unit.nm() % 254.0 == 0.0 { 2_540.0 } else { 10_000.0 };
    Length::round((length.nm() as f64 / step).round() * step)
}

/// `2,005.1 mil`.
pub(crate) fn rough(length: Length, unit: Unit) -> String {
    format!("{} {unit}", rough_number(length, unit))
}

/// `2,005.1`.
pub(crate) fn rough_number(length: Length, unit: Unit) -> String {
    in_thousands(rounded(length, unit).number_in(unit))
}

fn in_thousands(mut text: String) -> String {
    let (first_digit, point) = (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
    (first_digit + 1..point).rev().filter(|at| (point - at) % 3 == 0).for_each(|at| text.insert(at, ','));
    text
}

/// `(1.5, -2) mm`.
pub(crate) fn point(point: Point, unit: Unit) -> String {
    format!("({}, {}) {unit}", point.x.number_in(unit), point.y.number_in(unit))
}

/// `1.5 × 2 mm`.
pub(crate) fn size(size: Point, unit: Unit) -> String {
    format!("{} × {}", size.x.number_in(unit), size.y.show(unit))
}

/// `1.5 × 2 mm at (0, 10) mm`, which is its lower left corner.
pub(super) fn extent(bounds: Bounds, unit: Unit) -> String {
    format!("{} at {}", size(bounds.max - bounds.min, unit), point(bounds.min, unit))
}

/// `physical set WIDE, MIN_LINE_WIDTH 8 mil`.
pub(super) fn constraints(given: &Constraints, unit: Unit) -> String {
    let sets = given.sets.iter().map(|(kind, set)| format!("{kind} set {set}"));
    let overrides =
        given.overrides.iter().map(|(rule, value)| format!("{rule} {}", super::notation::spelled(rule, value, unit)));
    list(sets.chain(overrides), given.sets.len() + 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_changed_words_of_a_long_text_are_picked_out() {
        let scope = |net| format!("InNetClass('POWER') or InNet('{net}') or (OnLayer('Top Layer') and IsVia)");
        assert_eq!(edits(Both { old: &scope("A"), new: &scope("B") }).as_deref(), Some("'A' → 'B'"));
        assert_eq!(edits(Both { old: "All", new: "IsVia" }), None);
    }

    #[test]
    fn long_tracks_read_in_thousands() {
        let mils = |mils: f64| rough(Length::round(mils * 25_400.0), Unit::Mil);
        assert_eq!(
            [132.0, 2005.14, -100.0, -1234567.0].map(mils),
            ["132 mil", "2,005.1 mil", "-100 mil", "-1,234,567 mil"]
        );
    }

    #[test]
    fn a_list_never_counts_a_single_name() {
        assert_eq!(list(1..=3, 2), "1, 2, 3");
        assert_eq!(list(1..=4, 2), "1, 2 and 2 more");
    }
}

//! Whether a design is sound: the violations that the CAD tool stored, and those that we compute from the copper.

mod clearance;
mod computed;
mod opens;
pub(crate) mod pairing;
mod pours;
mod shorts;
mod spacing;
mod stored;
#[cfg(test)]
mod tests;
mod ties;
mod violation;
mod width;

pub use self::violation::Violation;
use crate::board::{Board, Copper};
use crate::geometry::{Budget, Unit};
use crate::support::arrange::Arrange;

/// How a board is checked and its violations worded.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DrcOptions {
    /// The unit that messages are worded in; by default the board's.
    pub unit: Option<Unit>,
}

/// What the check of a board found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drc {
    /// The live ones first, the most dangerous code first.
    pub violations: Vec<Violation>,
    /// What was not checked, and why, in whole sentences.
    pub not_checked: Vec<String>,
}

/// The opens, shorts and rule violations of a board.
pub fn drc(board: &Board, options: &DrcOptions) -> Drc {
    drc_within(board, options, |copper| copper.budget())
}

/// `budget` gives the work that each part of the check may do.
pub(crate) fn drc_within(board: &Board, options: &DrcOptions, budget: impl Fn(&Copper) -> Budget) -> Drc {
    if !board.has_layout() {
        let why = format!("A {} has no routed copper to check.", board.source.kind.label());
        return Drc { not_checked: vec![why], ..Drc::default() };
    }
    let unit = options.unit.unwrap_or(board.unit);
    let mut drc = computed::computed(board, unit, &budget);
    stored::merge(board, unit, &mut drc);
    drc.violations.arrange_by(Violation::order);
    drc
}

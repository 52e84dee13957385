//! Two boards in, the designer's changes out.

mod category;
mod change;
mod filter;

pub use self::category::{Category, ParseCategoryError};
pub use self::change::{Change, ChangeKind, Diff};
pub(crate) use self::change::{Event, Exact, Focus, Fold};
pub(crate) use self::filter::Filter;
use crate::board::{Board, Length, Unit};

/// How boards are compared and their changes worded.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// Lengths this close are equal. Never less than the coarser board's coordinate step.
    pub tolerance: Length,
    /// The unit that changes are worded in; by default the new board's.
    pub unit: Option<Unit>,
}

/// What changed from `old` to `new`.
pub fn diff(old: &Board, new: &Board, options: &DiffOptions) -> Diff {
    let _ = (old, new, options);
    Diff::default()
}

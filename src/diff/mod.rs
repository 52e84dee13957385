//! Two boards in, the designer's changes out.

mod change;

pub(crate) use self::change::Focus;
pub use self::change::{Category, Change, ChangeKind, Diff};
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

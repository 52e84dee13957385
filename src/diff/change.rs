//! What a comparison returns.

use serde::Serialize;

use super::Category;
use crate::board::{Bounds, Length, Name, Placement, Point, Value};

/// The changes between two boards.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// The most dangerous category first, and in natural order within each.
    pub changes: Vec<Change>,
    /// What was not compared, or only coarsely, and why.
    pub notes: Vec<String>,
    /// How far the whole design moved. Add it to an old position to lay it over the new board.
    #[serde(skip)]
    pub(crate) shift: Point,
    /// The parts that are on both boards, as indices into the old and the new `components`.
    #[serde(skip)]
    pub(crate) matched_parts: Vec<(usize, usize)>,
}

/// One thing that the designer did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The part of the design that it touches.
    pub category: Category,
    /// What happened.
    pub kind: ChangeKind,
    /// The name that a designer would use, from the new board where it is there: `R12`, `U5.11`, `VBUS`.
    pub subject: String,
    /// What about the subject changed, where it has several things that can: `value`, `MIN_LINE_WIDTH`.
    pub aspect: Option<String>,
    /// The layer, where the change is on one.
    pub layer: Option<String>,
    /// What it was, in words; `None` if it was not there.
    pub old: Option<String>,
    /// What it is, in words; `None` if it is gone.
    pub new: Option<String>,
    /// What else a reviewer should know: `reversed`, `swapped with U5.12`, `2 vias added`.
    pub detail: Option<String>,
    /// `old` without rounding or wording, where it is a quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) old_exact: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) new_exact: Option<Exact>,
    #[serde(skip)]
    pub(crate) focus: Focus,
    #[serde(skip)]
    pub(crate) fold: Fold,
}

/// A quantity for programs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Exact {
    Value(Value),
    Point(Point),
    Placement(Placement),
    Routing {
        #[serde(rename = "length_nm")]
        length: Length,
        vias: usize,
    },
}

/// How a change may share a line with others, in the reports that people read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Fold {
    /// With those that differ only in layer, aspect or subject.
    #[default]
    Alike,
    /// With the other changes of the same event.
    Into(Event),
}

/// Several changes that are one act of the designer, or of the tool.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    /// Parts got other designators.
    Renumbering,
    /// Nets whose names the tool makes up got other such names.
    ToolNames,
    /// The two pins of this part traded nets.
    Reversal(String),
    /// These two pins traded nets.
    Swap(String, String),
}

/// What a change touches, for filters and for showing it on the board.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Focus {
    /// Indices into the old board's `components`.
    pub old_parts: Vec<usize>,
    /// Indices into the new board's `components`.
    pub new_parts: Vec<usize>,
    pub old_nets: Vec<Name>,
    pub new_nets: Vec<Name>,
    /// Where to look, in the new board's coordinates; `None` to look at the parts and nets as a whole.
    pub bounds: Option<Bounds>,
}

/// What happened to a change's subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// It is only on the new board.
    Added,
    /// It is only on the old board.
    Removed,
    /// It has another name.
    Renamed,
    /// Something else about it differs.
    Changed,
    /// The whole design moved.
    Shifted,
}

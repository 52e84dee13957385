//! What a comparison returns.

use serde::Serialize;

use crate::board::{Bounds, Name, Point};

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
    #[serde(skip)]
    pub(crate) focus: Focus,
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

/// A part of the design. The order is that of reports: the most dangerous first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Category {
    /// The net that a pin is on.
    Connection,
    /// Nets: added, removed, renamed, and their properties.
    Net,
    /// Rules, their assignment, pairs, groups and classes.
    Constraint,
    /// The physical layers.
    Stackup,
    /// The design as a whole: its outline, origin and properties.
    Board,
    /// Parts, their values and their footprints.
    Component,
    /// Pads and drills.
    Padstack,
    /// Where parts sit.
    Placement,
    /// Tracks and vias.
    Routing,
    /// Zones, copper shapes, keepouts and regions.
    Area,
    /// Drawings and text.
    Graphic,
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

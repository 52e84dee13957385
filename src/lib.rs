//! Verifies and compares Cadence Allegro and Altium circuit boards.

#![allow(dead_code, unused_imports)]

mod allegro;
mod altium;
mod board;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diff;
mod finding;
mod foreign;
mod limits;
mod read;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "synth")]
#[doc(hidden)]
pub mod synth;
mod text;
mod verify;
mod wording;

pub use crate::board::{
    Angle, Board, Component, CopperLayer, Length, Name, Net, NetPin, ParseUnitError, Pin, Placement, Point, Side, Unit,
};
pub use crate::diff::{Category, Change, ChangeKind, Diff, DiffOptions, ParseCategoryError, diff};
pub use crate::finding::{Code, Finding, Severity, Status, Verdict};
pub use crate::read::{ReadError, ReadOptions, read};
pub use crate::verify::{verify, verify_seekable};

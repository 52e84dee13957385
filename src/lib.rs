//! Verifies and compares Cadence Allegro and Altium circuit boards.
//!
//! The format is told from the content. Bad input gives a [`Verdict`] or a [`ReadError`], never a panic. Text from a
//! board is passed on as it is, so escape it before it goes to a terminal or a page. With `default-features = false`
//! the crate builds without the command's dependencies.
//!
//! | To | Use |
//! |---|---|
//! | check that a file is intact | [`verify`], or [`Verifier`] to push chunks as they arrive |
//! | read a board | [`read`], then [`Board`] and [`design`] |
//! | compare two boards | [`diff()`] |
//! | find opens, shorts and rule violations | [`drc()`] |
//! | parse an Allegro file block by block | [`allegro`] |
//!
//! # Verify a stream
//!
//! ```
//! let verdict = brdcheck::verify(std::fs::File::open("corpus/samples/damaged.brd")?)?;
//! assert_eq!(verdict.status(), brdcheck::Status::Damaged);
//! for finding in &verdict.findings {
//!     println!("{} at byte {}: {}", finding.code, finding.offset, finding.message);
//! }
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! # Read boards and compare them
//!
//! ```
//! use brdcheck::{Category, DiffOptions, ReadOptions};
//!
//! let old = brdcheck::read(&std::fs::read("corpus/samples/rev-a.brd")?, &ReadOptions::default())?;
//! let new = brdcheck::read(&std::fs::read("corpus/samples/rev-b.brd")?, &ReadOptions::default())?;
//! assert_eq!(new.components.len(), old.components.len() + 1);
//!
//! let diff = brdcheck::diff(&old, &new, &DiffOptions::default());
//! let pin = diff.changes.iter().find(|change| change.subject == "J2.2").unwrap();
//! assert_eq!(pin.category, Category::Connection);
//! assert_eq!((pin.old.as_deref(), pin.new.as_deref()), (Some("UART_TX"), Some("UART_RX")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// No fuzz target runs the command, and they build sooner without it.
#![cfg_attr(fuzzing, allow(dead_code, unused_imports))]

mod board;
#[cfg(all(feature = "cli", not(fuzzing)))]
#[doc(hidden)]
pub mod cli;
mod diff;
mod drc;
mod finding;
mod formats;
mod geometry;
mod report;
mod support;
#[cfg(feature = "synth")]
#[doc(hidden)]
pub mod synth;

pub use bytes::Bytes;

pub use crate::board::{Board, Component, CopperLayer, Name, Net, NetPin, Pin, Placement, Side, design};
pub use crate::diff::{
    Category, Change, ChangeKind, Diff, DiffOptions, ParseCategoryError, Unexplained, Violations, diff,
};
pub use crate::drc::{Drc, DrcOptions, Violation, drc};
pub use crate::finding::{Code, Finding, Severity, Status, Verdict};
pub use crate::formats::allegro::api as allegro;
pub use crate::formats::read::{ReadError, ReadOptions, read};
pub use crate::formats::verify::{Verifier, verify, verify_seekable};
pub use crate::geometry::{Angle, Length, ParseUnitError, Point, Unit};

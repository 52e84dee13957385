//! Designs to write: the sample, arbitrary ones, large ones, and edits of them.

mod draft;
mod library;
mod sample;
mod scale;

pub use self::sample::{Revision, sample};
pub use self::scale::{capacitors, large};

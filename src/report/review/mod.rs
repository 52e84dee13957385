//! Reports of `diff` that draw the board.

use std::io;

use super::Comparison;

/// Writes the review page: one HTML file that needs no network.
pub(crate) fn html(out: &mut dyn io::Write, comparison: &Comparison) -> io::Result<()> {
    let _ = (out, comparison);
    Err(io::ErrorKind::Unsupported.into())
}

/// Writes a still picture of the old board laid over the new.
pub(crate) fn svg(out: &mut dyn io::Write, comparison: &Comparison) -> io::Result<()> {
    let _ = (out, comparison);
    Err(io::ErrorKind::Unsupported.into())
}

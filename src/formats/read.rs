//! Reads a file of any format into a [`Board`].

pub use super::options::{ReadError, ReadOptions};
use super::verify::verify_bytes;
use super::{Format, HEAD, allegro, altium};
use crate::board::Board;
use crate::finding::Verdict;
use crate::support::pages;

/// Verifies a file's bytes, and reads the design in them.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Board, ReadError> {
    read_with_verdict(bytes, options).map(|(board, _)| board)
}

/// The verdict has the damage that `options` allowed.
pub(crate) fn read_with_verdict(bytes: &[u8], options: &ReadOptions) -> Result<(Board, Verdict), ReadError> {
    let format = Format::of(&bytes[..bytes.len().min(HEAD)]);
    let (verdict, inventory) = verify_bytes(&format, bytes)?;
    let passes = verdict.errors().all(|error| error.code.loses_nothing() && options.allow.contains(&error.code));
    pages::widen_heap(bytes.len().saturating_mul(2));
    let board = match (format, inventory) {
        (Format::Allegro, Some(inventory)) if passes => allegro::read(bytes, inventory, options),
        (Format::Altium, _) if passes => altium::read(bytes, options)?,
        _ => return Err(ReadError::Refused(verdict)),
    };
    Ok((board, verdict))
}

//! Altium Designer, CircuitStudio and CircuitMaker boards and libraries.

use std::io::{self, Read, Seek};

use crate::board::Board;
use crate::finding::Verdict;
use crate::read::{ReadError, ReadOptions};

/// Whether a file that starts with `head` (its first 4 KiB or more, or all of it) is this module's to judge.
pub(crate) fn recognizes(head: &[u8]) -> bool {
    head.starts_with(b"\xD0\xCF\x11\xE0")
}

pub(crate) fn verify(input: &mut (impl Read + Seek)) -> io::Result<Verdict> {
    let _ = input;
    Ok(Verdict::default())
}

/// Reads a file that verified.
pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Board, ReadError> {
    let _ = (bytes, options);
    Ok(Board::default())
}

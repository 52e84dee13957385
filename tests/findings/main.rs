//! Pins all that `verify` says of thousands of damaged files: each finding's code, place, words and marked bytes.
//!
//! The other tests tell whether damage is caught. These tell when an answer changes, so they guard a rewrite of the
//! checks. `sweep.rs` says how to see what changed.

mod allegro;
mod allegro_limits;
mod altium;
mod altium_ascii;
mod altium_records;
mod other_files;
mod sweep;

use std::ops::Range;
use std::path::Path;

/// A file of `corpus/released`, which never changes.
fn released(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/released").join(name)).unwrap()
}

fn word(file: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(file[at..at + 4].try_into().unwrap())
}

/// `file` with `new` in place of as much of `span` as it has.
fn spliced(file: &[u8], span: Range<usize>, new: &[u8]) -> Vec<u8> {
    [&file[..span.start], new, &file[span.end.min(file.len())..]].concat()
}

/// `file` with as much of `new` written at `at` as fits.
fn with_bytes(file: &[u8], at: usize, new: &[u8]) -> Vec<u8> {
    spliced(file, at..at + new.len(), &new[..new.len().min(file.len() - at)])
}

fn with_word(file: &[u8], at: usize, word: u32) -> Vec<u8> {
    with_bytes(file, at, &word.to_le_bytes())
}

/// Bytes without a pattern, the same each time.
fn noise(length: usize) -> Vec<u8> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    std::iter::successors(Some(0x9E37_79B1), next).take(length).map(|state| (state >> 24) as u8).collect()
}

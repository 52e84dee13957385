//! What the damage of both formats has in common.

use std::ops::Range;

/// A file after damage.
#[derive(Clone, Debug)]
pub struct Damaged {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// Where it was damaged; empty where bytes are gone.
    pub span: Range<usize>,
}

/// As git converts text: to CRLF it leaves alone what already is, and to LF it drops only a CR before an LF.
pub(super) fn convert_line_endings(file: &[u8], to_crlf: bool) -> Vec<u8> {
    let mut converted = Vec::with_capacity(file.len());
    for line in file.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")) {
            Some(text) => converted.extend([text, if to_crlf { b"\r\n" } else { b"\n" }].concat()),
            None => converted.extend(line),
        }
    }
    converted
}

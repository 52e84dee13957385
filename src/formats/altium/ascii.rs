//! The ASCII form of a board: a line of `|RECORD=Track|KEY=VALUE...` for each object.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use super::properties;
use super::record::Kind;

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(super) fn is_board(head: &[u8]) -> bool {
    let head = narrowed(&head[..head.len().min(crate::formats::HEAD)]);
    let head = head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&head).trim_ascii_start();
    record_name(head).is_some_and(|name| name.eq_ignore_ascii_case(b"Board"))
}

/// The encoding of a file that an editor saved as UTF-16, which Altium never does.
pub(super) fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(head).map(|(encoding, _)| encoding).filter(|&encoding| encoding != UTF_8)
}

/// UTF-16 as UTF-8, and any other text as it is.
pub(super) fn narrowed(bytes: &[u8]) -> Cow<'_, [u8]> {
    wide_encoding(bytes).map_or(bytes.into(), |encoding| encoding.decode(bytes).0.into_owned().into_bytes().into())
}

/// The text without what editors change as they save: the kind of line end, and spaces before one.
pub(super) fn tidied(bytes: &[u8]) -> Vec<u8> {
    let bytes = narrowed(bytes);
    let bytes = without_end_mark(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes).trim_ascii());
    let mut text = Vec::with_capacity(bytes.len());
    for line in bytes.split(|&byte| byte == b'\n').flat_map(|line| line.trim_ascii_end().split(|&byte| byte == b'\r')) {
        text.extend_from_slice(line.trim_ascii_end());
        text.extend_from_slice(b"\r\n");
    }
    text
}

/// What a line says that it is; `None` if it does not start a record.
pub(super) fn record_name(line: &[u8]) -> Option<&[u8]> {
    let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
    let line = line.strip_prefix(b"|").unwrap_or(line);
    line.get(..7).filter(|start| start.eq_ignore_ascii_case(b"RECORD="))?;
    properties::pairs(line).next().map(|(_, name)| name.trim_ascii_end())
}

pub(crate) fn primitive_kind(name: &[u8]) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| name.eq_ignore_ascii_case(kind.name().as_bytes()))
}

/// Some DOS and Windows tools end a text file with Ctrl-Z.
pub(super) fn without_end_mark(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"\x1A").unwrap_or(text)
}

/// Each record's offset, name and text. A value can hold line breaks, so a record lasts until the next one starts.
pub(crate) fn records(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8], &[u8])> {
    let bytes = without_end_mark(bytes);
    let line_starts = std::iter::once(0).chain(memchr::memchr2_iter(b'\n', b'\r', bytes).map(|end| end + 1));
    // A name is looked for only near its line's start, or a file without bars would be searched once for each line.
    let named = |start: usize| Some((start, record_name(&bytes[start..bytes.len().min(start + 64)])?));
    let mut starts = line_starts.filter_map(named).peekable();
    std::iter::from_fn(move || {
        let (start, name) = starts.next()?;
        Some((start, name, &bytes[start..starts.peek().map_or(bytes.len(), |&(next, _)| next)]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_lasts_until_the_next_one_starts() {
        let found = Vec::from_iter(records(b"|RECORD=A|T=1\n2\rrecord=B \r\n|RECORD=C\x1A"));
        let expected: [(usize, &[u8], &[u8]); 3] =
            [(0, b"A", b"|RECORD=A|T=1\n2\r"), (16, b"B", b"record=B \r\n"), (27, b"C", b"|RECORD=C")];
        assert_eq!(found, expected);
    }

    #[test]
    fn what_an_editor_changes_is_tidied_away() {
        assert_eq!(tidied(b"\xEF\xBB\xBF\na \r\r\n b\t\rc\nd\x1A"), b"a\r\n b\r\nc\r\nd\r\n");
    }
}

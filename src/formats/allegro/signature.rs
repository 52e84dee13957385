//! Tells from a file's first bytes whether it is an Allegro file, and whether it is one that can be parsed.

use super::header::{LINE_END_PROBE, PROBE, ROLE, kind_of};
use super::release::Release;
use super::version::Version;
use super::word_at;
use crate::board::DesignKind;
use crate::finding::Finding;
use crate::finding::catalogue::file;
use crate::support::wording::count;

/// The second word of every Allegro file.
const SECOND_WORD: u32 = 3;

/// Files with a board's header, and other contents.
const LIBRARY_ROLES: [(u32, &str); 2] = [(3, "a compiled Allegro symbol (.psm)"), (4, "an Allegro padstack (.pad)")];

/// `None` for a file that is not Allegro's, and a finding for one that there is no use in parsing.
pub(crate) fn recognize(head: &[u8]) -> Option<Result<(), Finding>> {
    let magic = word_at(head, 0);
    let has_probe = head.get(PROBE..PROBE + 4) == Some(&LINE_END_PROBE);
    // The probe is bytes, so it reads the same in either order. Big-endian magics follow no one pattern.
    let has_big_endian_role = has_probe && (1..=0xFF).contains(&word_at(head, ROLE).swap_bytes());
    let is_swapped = word_at(head, 4).swap_bytes() == SECOND_WORD && (0x10..0x20).contains(&(magic.swap_bytes() >> 16));
    if is_swapped || (has_big_endian_role && word_at(head, 4) != SECOND_WORD) {
        let family = if is_swapped { magic.swap_bytes() >> 16 } else { magic >> 24 };
        let of = Release::of(head, family).map(|release| format!(" of {release}")).unwrap_or_default();
        return Some(Err(unsupported(format!(
            "this is a big-endian Allegro file{of}, from an old UNIX host, which is not supported"
        ))));
    }
    let marked = word_at(head, 4) == SECOND_WORD || has_probe;
    match magic >> 16 {
        _ if Version::nearest(magic).is_some() && (marked || (4..8).contains(&head.len())) => {}
        family @ 0x10..=0x11 if marked => {
            let release = Release::of(head, family)?;
            let oldest = Version::ALL[0];
            return Some(Err(unsupported(format!(
                "this is an Allegro file of {release}, which is not supported: the oldest is {oldest}"
            ))));
        }
        0x13..=0xFF if has_probe => {
            let (format, newest) = (Release::with_format(head), Version::ALL[Version::ALL.len() - 1]);
            return Some(Err(unsupported(format!(
                "{format} is newer than any that is supported, which end at {newest}"
            ))));
        }
        _ => return altered_magic(head).map(Err),
    }
    if let Some((_, what)) = LIBRARY_ROLES.iter().find(|(role, _)| has_probe && *role == word_at(head, ROLE)) {
        return Some(Err(unsupported(format!("this is {what}, which is not supported"))));
    }
    Some(if has_probe { Ok(()) } else { altered_probe(head, word_at(head, ROLE)).map_or(Ok(()), Err) })
}

pub(super) fn unsupported(message: String) -> Finding {
    Finding::new(file::UNSUPPORTED_VERSION, 0, 4, message).with_label("the magic number")
}

/// A magic can hold a line feed, as that of 15.5 does. A conversion to CRLF then moves the rest of it.
fn altered_magic(head: &[u8]) -> Option<Finding> {
    let added = memchr::memmem::find(head.get(..3)?, b"\r\n")?;
    let restored = [&head[..added], head.get(added + 1..PROBE)?].concat();
    Version::nearest(word_at(&restored, 0)).filter(|_| word_at(&restored, 4) == SECOND_WORD)?;
    altered_probe(head, word_at(&restored, ROLE))
}

/// What the header's probe bytes have become tells what was done to the whole file.
fn altered_probe(head: &[u8], role: u32) -> Option<Finding> {
    // A pattern comes before any that it ends in.
    const CONVERSIONS: [(&[u8], &str); 6] = [
        (b"\r\n\r\n\r\n\0", "CR and LF to CRLF"),
        (b"\r\n\r\n\0", "LF to CRLF"),
        (b"\r\n\r\r\n\0", "LF to CRLF"),
        (b"\n\n\n\0", "CR to LF"),
        (b"\r\r\r\0", "LF to CR"),
        (b"\n\n\0", "CRLF to LF"),
    ];
    // Conversions of the words before the probe move it by a few bytes.
    let near = |pattern: &[u8], from: usize, to: usize| {
        Some(from + memchr::memmem::find(head.get(from..to.min(head.len()))?, pattern)?)
    };
    for (pattern, direction) in CONVERSIONS {
        if let Some(offset) = near(pattern, PROBE - 2, PROBE + 4 + pattern.len()) {
            let extension = match kind_of(role) {
                DesignKind::Symbol => "dra",
                DesignKind::Module => "mdd",
                _ => "brd",
            };
            let message = format!(
                "line endings were converted from {direction}; the line `*.{extension} binary` in .gitattributes prevents that"
            );
            return Some(
                Finding::new(file::LINE_ENDINGS, offset as u64, pattern.len() as u64, message)
                    .with_label("should be 0a 0d 0a 00"),
            );
        }
    }
    let offset = near(&LINE_END_PROBE, 4, head.len())?;
    let (code, what) = if offset < PROBE { (file::BYTES_LOST, "lost") } else { (file::BYTES_INSERTED, "inserted") };
    let message = format!("{} {what} at the start of the header", count(offset.abs_diff(PROBE) as u64, "byte"));
    Some(Finding::new(code, 0, offset as u64, message).with_label("the data slips in here"))
}

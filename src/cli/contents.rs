//! Reads a whole file or stream into memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use bytes::Bytes;

use crate::finding::Verdict;
use crate::formats::read::ReadError;
use crate::formats::{Format, HEAD};
use crate::support::limits::MAX_FILE_BYTES;
use crate::support::pages::Pages;

/// Up to this size, a file is read before anyone asks what it is.
const READ_ON_TRUST: u64 = 64 << 20;

pub(super) fn of_file(path: &Path) -> Result<Bytes, ReadError> {
    let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
    let (length, mut file) = match opened {
        Ok((metadata, file)) if !metadata.is_dir() => (metadata.len(), file),
        Err(error) if !path.is_dir() => return Err(error.into()),
        _ => return Err(io::Error::other("this is a folder, not a board").into()),
    };
    let mut head = Vec::new();
    file.by_ref().take(HEAD as u64).read_to_end(&mut head)?;
    let input = head.chain(file);
    let is_trusted = length <= MAX_FILE_BYTES && !Format::of(&head).is_foreign();
    // One byte more shows where the file ends.
    match usize::try_from(length.saturating_add(1)).ok().filter(|_| is_trusted).and_then(Pages::huge) {
        Some(pages) => fill(pages, input),
        None => of_stream(input, length),
    }
}

fn fill(mut pages: Pages<u8>, mut input: impl Read) -> Result<Bytes, ReadError> {
    let mut filled = 0;
    while filled < pages.len() {
        match input.read(&mut pages[filled..]) {
            Ok(0) => return Ok(Bytes::from_owner(pages).slice(..filled)),
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    // The file has grown since it was measured.
    of_stream(pages.chain(input), 0)
}

/// Reads to the end, unless the input is endless or a huge file of another kind. `length` is 0 where not known.
pub(super) fn of_stream(mut input: impl Read, length: u64) -> Result<Bytes, ReadError> {
    let mut bytes = Vec::with_capacity(length.min(READ_ON_TRUST) as usize);
    let count = input.by_ref().take(READ_ON_TRUST).read_to_end(&mut bytes)? as u64;
    // If it starts like no board, its start is enough to say what it is.
    if count < READ_ON_TRUST || Format::of(&bytes).is_foreign() {
        return Ok(bytes.into());
    }
    if length <= MAX_FILE_BYTES {
        bytes.try_reserve_exact(length.saturating_sub(count) as usize).map_err(io::Error::from)?;
        if count + input.take(MAX_FILE_BYTES - count + 1).read_to_end(&mut bytes)? as u64 <= MAX_FILE_BYTES {
            return Ok(bytes.into());
        }
    }
    Err(ReadError::Refused(Verdict::of(crate::formats::verify::too_long())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::pages::HUGE_PAGE;

    #[test]
    fn a_file_that_grew_or_shrank_since_it_was_measured_is_read_as_it_is() {
        let file: Vec<u8> = (0..HUGE_PAGE + 5).map(|index| (index % 251) as u8).collect();
        for room in [100, HUGE_PAGE, file.len(), file.len() + 1, 3 * HUGE_PAGE] {
            assert!(fill(Pages::zeroed(room), &*file).unwrap() == file, "{room}");
        }
    }
}

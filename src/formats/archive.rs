//! Zip archives. A member is only ever unpacked into memory, so its name can do no harm.

use std::io::{Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::support::limits::{MAX_PACKING_RATIO, MAX_UNPACKED_BYTES, UNPACKED_ON_TRUST};

pub(crate) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ArchiveError {
    #[error("the zip archive is damaged: {0}")]
    Damaged(String),
    #[error("the zip archive cannot be unpacked: {0}")]
    Unsupported(String),
    #[error("{packed} bytes of the zip archive would unpack to {unpacked}, which is too large for a board")]
    Bomb { packed: u64, unpacked: u64 },
}

impl From<ZipError> for ArchiveError {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::UnsupportedArchive(why) => Self::Unsupported(why.to_lowercase()),
            ZipError::CompressionMethodNotSupported(_) => Self::Unsupported(error.to_string()),
            _ => Self::Damaged(error.to_string()),
        }
    }
}

pub(crate) struct Archive<R> {
    zip: ZipArchive<R>,
    length: u64,
}

impl<R: Read + Seek> Archive<R> {
    pub fn open(mut input: R) -> Result<Self, ArchiveError> {
        let length = input.seek(std::io::SeekFrom::End(0)).map_err(ZipError::from)?;
        Ok(Self { zip: ZipArchive::new(input)?, length })
    }

    /// The index and path of each file, with forward slashes. Folders and macOS's shadow files are left out.
    pub fn members(&self) -> Vec<(usize, String)> {
        let paths =
            (0..self.zip.len()).filter_map(|index| Some((index, self.zip.name_for_index(index)?.replace('\\', "/"))));
        let is_file =
            |path: &str| path.rsplit('/').next().is_some_and(|name| !name.is_empty() && !name.starts_with("._"));
        paths.filter(|(_, path)| is_file(path)).collect()
    }

    /// Up to `length` bytes from a member's start.
    pub fn start(&mut self, index: usize, length: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        self.zip.by_index(index).ok()?.take(length as u64).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }

    /// A member, if it has its stated size and checksum.
    pub fn unpack(&mut self, index: usize) -> Result<Vec<u8>, ArchiveError> {
        let member = self.zip.by_index(index)?;
        let (packed, unpacked) = (member.compressed_size().min(self.length), member.size());
        if unpacked > packed.saturating_mul(MAX_PACKING_RATIO).clamp(UNPACKED_ON_TRUST, MAX_UNPACKED_BYTES) {
            return Err(ArchiveError::Bomb { packed, unpacked });
        }
        let mut bytes = Vec::with_capacity(unpacked.min(UNPACKED_ON_TRUST) as usize);
        member.take(unpacked + 1).read_to_end(&mut bytes).map_err(|error| ArchiveError::Damaged(error.to_string()))?;
        if bytes.len() as u64 != unpacked {
            return Err(ArchiveError::Damaged(format!(
                "a file in it does not have its stated size of {unpacked} bytes"
            )));
        }
        Ok(bytes)
    }
}

#[cfg(all(test, feature = "synth"))]
mod tests {
    use std::io::Cursor;

    use super::*;
    use crate::synth::companions::zip;

    #[test]
    fn members_are_files_with_forward_slashes() {
        let bytes = zip(&[("a/", b""), ("a\\b.brd", b"board"), ("a/._b.brd", b"")]);
        let mut archive = Archive::open(Cursor::new(&bytes)).unwrap();
        assert_eq!(archive.members(), [(1, "a/b.brd".to_owned())]);
        assert_eq!([archive.start(1, 2).unwrap(), archive.unpack(1).unwrap()], [&b"bo"[..], b"board"]);
        assert_eq!([&bytes[..], &zip(&[]), b"PK"].map(is_zip), [true, true, false]);
    }

    #[test]
    fn a_member_that_cannot_be_unpacked_says_why() {
        let error = |field: usize, value: &[u8]| {
            let mut bytes = zip(&[("a", b"board")]);
            let entry = memchr::memmem::find(&bytes, b"PK\x01\x02").unwrap();
            bytes[entry + field..][..value.len()].copy_from_slice(value);
            Archive::open(Cursor::new(bytes)).unwrap().unpack(0).unwrap_err()
        };
        let (flags, method, size) = (8, 10, 24);
        assert!(matches!(error(flags, &[1]), ArchiveError::Unsupported(_)));
        assert!(matches!(error(method, &[12]), ArchiveError::Unsupported(_)));
        assert!(matches!(error(size, &(UNPACKED_ON_TRUST as u32).to_le_bytes()), ArchiveError::Damaged(_)));
        assert!(matches!(
            error(size, &(UNPACKED_ON_TRUST as u32 + 1).to_le_bytes()),
            ArchiveError::Bomb { packed: 5, .. }
        ));
    }
}

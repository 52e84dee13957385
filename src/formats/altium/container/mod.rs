//! The Microsoft Compound File ([MS-CFB]) that holds an Altium design: a small FAT file system.
//!
//! Opening one checks all of its structure, and goes on after a fault with whatever can still be found.

pub(crate) mod directory;
pub(crate) mod header;
mod open;
mod stream;
pub(crate) mod table;

pub(crate) use self::directory::Entry;
pub(crate) use self::stream::{Stream, read_at};
use crate::finding::Finding;

pub(crate) const SIGNATURE: [u8; 8] = *b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

#[derive(Default)]
pub(crate) struct Container {
    /// The root first; empty if not even that was found.
    pub entries: Vec<Entry>,
    /// The whole directory was read, so what is not among `entries` is not in the file.
    pub complete: bool,
    /// What is wrong, except for what follows from the file's length.
    pub faults: Vec<Finding>,
    /// The first of the FAT's and the DIFAT's own sectors that is not marked as such. Most other damage causes this too.
    pub unmarked: Option<Finding>,
    /// The directory is complete and every chain is good, so the extent can be trusted to the byte.
    pub sound: bool,
    pub extent: Extent,
    pub sector_size: u64,
    /// Where the sectors of the FAT should be in the file, as far as is known.
    pub fat_offsets: Vec<u64>,
    pub mini_fat_sectors: usize,
}

/// How long the file is, and how long it should be.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub actual: u64,
    /// The end of the last sector in use.
    pub expected: u64,
    /// Windows does not pad the last sector, so a file may also end here, with the last byte of a stream.
    pub unpadded: [u64; 2],
    /// A part of the FAT is lost, so the file may have been longer still.
    pub at_least: bool,
    /// The end of the last sector that the FAT could describe.
    pub addressable: u64,
}

impl Extent {
    pub fn is_short(&self) -> bool {
        let unpadded = self.unpadded.contains(&self.actual) && self.unpadded[0] <= self.actual && !self.at_least;
        self.actual < self.expected && !unpadded
    }
}

impl Container {
    pub fn children<'a>(&'a self, storage: &'a Entry) -> impl Iterator<Item = &'a Entry> {
        storage.children.iter().map(|&index| &self.entries[index])
    }

    /// Names are not case-sensitive.
    pub fn child<'a>(&'a self, storage: &'a Entry, name: &str) -> Option<&'a Entry> {
        self.children(storage).find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    /// The entries directly under the root.
    pub fn top(&self) -> impl Iterator<Item = &Entry> {
        self.entries.first().into_iter().flat_map(|root| self.children(root))
    }

    pub fn find(&self, path: &[&str]) -> Option<&Entry> {
        path.iter().try_fold(self.entries.first()?, |storage, name| self.child(storage, name))
    }

    /// `Tracks6/Data`. Of a path deeper than any in Altium's files, only the end.
    pub fn path(&self, entry: &Entry) -> String {
        let up = |entry: &&Entry| (entry.parent != 0).then(|| &self.entries[entry.parent]);
        let mut names: Vec<_> = std::iter::successors(Some(entry), up).take(4).map(|entry| &*entry.name).collect();
        names.reverse();
        names.join("/")
    }
}

#[cfg(all(test, feature = "synth"))]
mod tests {
    use std::io::{Cursor, Write};

    use super::*;
    use crate::formats::altium::u32_at;

    /// Three small streams, for which the mini FAT of version 3 takes two sectors.
    fn file(version: cfb::Version) -> Vec<u8> {
        let mut file = cfb::CompoundFile::create_with_version(version, Cursor::new(Vec::new())).unwrap();
        ["a", "b", "c"].iter().for_each(|name| file.create_stream(name).unwrap().write_all(&[7; 4000]).unwrap());
        file.flush().unwrap();
        file.into_inner().into_inner()
    }

    fn opened_with(words: &[(usize, u32)]) -> Container {
        let mut file = file(cfb::Version::V3);
        words.iter().for_each(|&(at, word)| file[at..at + 4].copy_from_slice(&word.to_le_bytes()));
        Container::open(&mut Cursor::new(file)).unwrap()
    }

    #[test]
    fn both_versions_are_read() {
        for (version, sector_size) in [(cfb::Version::V3, 512), (cfb::Version::V4, 4096)] {
            let mut input = Cursor::new(file(version));
            let container = Container::open(&mut input).unwrap();
            assert_eq!((container.sound, container.sector_size), (true, sector_size));
            assert_eq!(container.find(&["C"]).unwrap().stream.to_vec(&mut input).unwrap(), [7; 4000]);
        }
    }

    #[test]
    fn a_fault_in_a_later_sector_of_the_mini_fat_has_its_own_place() {
        let file = file(cfb::Version::V3);
        let word = |at| u32_at(&file, at).unwrap() as usize;
        let second = word(512 * (word(header::FAT_LIST) + 1) + 4 * word(header::MINI_FAT_START));
        let link = 512 * (second + 1) + 8;
        assert_eq!(opened_with(&[(link, 1000)]).faults[0].offset, link as u64);
    }

    #[test]
    fn the_length_is_only_a_bound_if_a_sector_of_the_fat_is_lost() {
        let sectors = file(cfb::Version::V3).len() as u32 / 512 - 1;
        let extent = |second| opened_with(&[(header::FAT_COUNT, 2), (header::FAT_LIST + 4, second)]).extent;
        assert_eq!([sectors - 1, sectors, 256].map(|second| extent(second).at_least), [false, true, true]);
        assert_eq!((extent(200).expected, extent(200).unpadded[0]), (202 * 512, 202 * 512));
    }

    #[test]
    fn a_stream_has_no_empty_runs() {
        let mut stream = Stream::default();
        [(100, 8), (108, 2), (500, 0)].into_iter().for_each(|(offset, length)| stream.push(offset, length));
        assert_eq!((stream.runs.len(), stream.span(6, 9), stream.offset(99)), (1, (106, 4), 110));
    }
}

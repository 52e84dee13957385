//! Packs streams into a small compound file in one pass, for the fuzzers, to which the `cfb` crate is too slow.

use super::container::Streams;
use crate::formats::altium::container::directory::{self, NO_ENTRY};
use crate::formats::altium::container::table::{END_OF_CHAIN, FAT_SECTOR, FREE};
use crate::formats::altium::container::{SIGNATURE, header};

const ENTRY: usize = 128;
const MINI_SECTOR: usize = 64;
const MINI_CUTOFF: usize = 4096;

/// How the sectors are laid out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Packing {
    /// Version 4 of the container, with sectors of 4 KiB.
    pub is_wide: bool,
    /// Moves every sector this far round the file, which puts the tables anywhere and cuts a chain in two.
    pub rotation: usize,
}

/// The root, a storage or a stream.
#[derive(Default)]
struct Node<'a> {
    name: &'a str,
    content: Option<&'a [u8]>,
    children: Vec<usize>,
}

pub(super) fn put(bytes: &mut [u8], at: usize, word: u32) {
    bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
}

impl Streams {
    /// Panics on more than 6 MB, which would need a DIFAT.
    pub fn pack(&self, packing: Packing) -> Vec<u8> {
        let size = if packing.is_wide { 4096 } else { 512 };
        let nodes = self.tree();
        let mut entries = directory(&nodes, size);
        let (mut mini_stream, mut mini_fat, mut large) = (Vec::new(), Vec::new(), Vec::new());
        for (id, content) in nodes.iter().enumerate().filter_map(|(id, node)| Some((id, node.content?))) {
            put(&mut entries, id * ENTRY + directory::SIZE, content.len() as u32);
            if content.len() >= MINI_CUTOFF {
                large.push((id, content));
            } else if !content.is_empty() {
                let first = mini_stream.len() / MINI_SECTOR;
                put(&mut entries, id * ENTRY + directory::START, first as u32);
                mini_stream.extend_from_slice(content);
                mini_stream.resize(mini_stream.len().next_multiple_of(MINI_SECTOR), 0);
                for next in (first as u32 + 1..(mini_stream.len() / MINI_SECTOR) as u32).chain([END_OF_CHAIN]) {
                    mini_fat.extend_from_slice(&next.to_le_bytes());
                }
            }
        }
        mini_fat.resize(mini_fat.len().next_multiple_of(size), 0xFF);

        let contents = [&entries[..], &mini_fat, &mini_stream].into_iter().chain(large.iter().map(|stream| stream.1));
        let mut file = Sectors::new(packing, size, contents.map(|bytes| bytes.len().div_ceil(size)).sum());
        let mini_fat_start = file.chain(&mini_fat);
        put(&mut entries, directory::SIZE, mini_stream.len() as u32);
        for (id, content) in [(0, &mini_stream[..])].into_iter().chain(large) {
            put(&mut entries, id * ENTRY + directory::START, file.chain(content));
        }
        let directory_start = file.chain(&entries);
        file.finish(&[
            (24, if packing.is_wide { 0x4_003E } else { 0x3_003E }),
            (28, size.ilog2() << 16 | 0xFFFE),
            (32, MINI_SECTOR.ilog2()),
            (40, if packing.is_wide { (entries.len() / size) as u32 } else { 0 }),
            (header::DIRECTORY_START, directory_start),
            (56, MINI_CUTOFF as u32),
            (header::MINI_FAT_START, mini_fat_start),
            (header::MINI_FAT_COUNT, (mini_fat.len() / size) as u32),
            (header::DIFAT_START, END_OF_CHAIN),
        ])
    }

    /// The root first. Children are in the container's order: by length, and then by upper-case letters.
    fn tree(&self) -> Vec<Node<'_>> {
        let mut nodes = vec![Node { name: "Root Entry", ..Node::default() }];
        for (path, content) in &self.0 {
            let mut parent = 0;
            for name in path {
                let known = nodes[parent].children.iter().rev().copied().find(|&child| nodes[child].name == name);
                parent = known.unwrap_or_else(|| {
                    let id = nodes.len();
                    nodes.push(Node { name, ..Node::default() });
                    nodes[parent].children.push(id);
                    id
                });
            }
            nodes[parent].content = Some(content);
        }
        let ranks: Vec<_> = nodes.iter().map(|it| (it.name.chars().count(), it.name.to_ascii_uppercase())).collect();
        nodes.iter_mut().for_each(|node| node.children.sort_by_key(|&child| &ranks[child]));
        nodes
    }
}

/// Every entry but for where its content is.
fn directory(nodes: &[Node], sector_size: usize) -> Vec<u8> {
    let mut entries = vec![0; (nodes.len() * ENTRY).next_multiple_of(sector_size)];
    for entry in entries.chunks_mut(ENTRY) {
        entry[directory::LEFT..directory::CHILD + 4].fill(0xFF);
    }
    for (id, node) in nodes.iter().enumerate() {
        let child = link_siblings(&mut entries, &node.children);
        let (entry, mut length) = (&mut entries[id * ENTRY..][..ENTRY], 0);
        for unit in node.name.encode_utf16().take(31) {
            entry[length..length + 2].copy_from_slice(&unit.to_le_bytes());
            length += 2;
        }
        let (kind, start) = match node.content {
            _ if id == 0 => (5, END_OF_CHAIN),
            Some(_) => (2, END_OF_CHAIN),
            None => (1, 0),
        };
        // The name's length, the kind of entry, and the colour black.
        entry[64..directory::LEFT].copy_from_slice(&[length as u8 + 2, 0, kind, 1]);
        put(entry, directory::CHILD, child);
        put(entry, directory::START, start);
    }
    entries
}

/// Makes a balanced tree of sorted entries, and returns its top.
fn link_siblings(entries: &mut [u8], sorted: &[usize]) -> u32 {
    let (before, [middle, after @ ..]) = sorted.split_at(sorted.len() / 2) else { return NO_ENTRY };
    for (field, side) in [(directory::LEFT, before), (directory::RIGHT, after)] {
        let top = link_siblings(entries, side);
        put(entries, middle * ENTRY + field, top);
    }
    *middle as u32
}

/// A file whose sectors are given out in turn, the FAT's first.
struct Sectors {
    file: Vec<u8>,
    fat: Vec<u8>,
    size: usize,
    count: usize,
    rotation: usize,
    taken: usize,
}

impl Sectors {
    fn new(packing: Packing, size: usize, for_content: usize) -> Self {
        let for_fat = for_content.div_ceil(size / 4 - 1);
        let count = for_fat + for_content;
        let (file, fat) = (vec![0; (1 + count) * size], vec![0xFF; for_fat * size]);
        Self { file, fat, size, count, rotation: packing.rotation, taken: for_fat }
    }

    fn number(&self, turn: usize) -> usize {
        (turn + self.rotation) % self.count
    }

    /// Returns the first sector.
    fn chain(&mut self, content: &[u8]) -> u32 {
        let (first, mut next) = (self.taken, END_OF_CHAIN);
        for (index, piece) in content.chunks(self.size).enumerate().rev() {
            let sector = self.number(first + index);
            self.file[(1 + sector) * self.size..][..piece.len()].copy_from_slice(piece);
            put(&mut self.fat, 4 * sector, next);
            (next, self.taken) = (sector as u32, self.taken + 1);
        }
        next
    }

    fn finish(mut self, header_words: &[(usize, u32)]) -> Vec<u8> {
        let homes: Vec<_> = (0..self.fat.len() / self.size).map(|turn| self.number(turn)).collect();
        homes.iter().for_each(|home| put(&mut self.fat, 4 * home, FAT_SECTOR));
        for (home, piece) in homes.iter().zip(self.fat.chunks(self.size)) {
            self.file[(1 + home) * self.size..][..self.size].copy_from_slice(piece);
        }
        let head = &mut self.file[..header::SIZE];
        head[..SIGNATURE.len()].copy_from_slice(&SIGNATURE);
        head[header::FAT_LIST..].fill(FREE as u8);
        put(head, header::FAT_COUNT, homes.len() as u32);
        homes.iter().enumerate().for_each(|(index, &home)| put(head, header::FAT_LIST + 4 * index, home as u32));
        header_words.iter().for_each(|&(at, word)| put(head, at, word));
        self.file
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Read};

    use super::*;
    use crate::synth::{Revision, altium, sample};

    #[test]
    fn the_cfb_crate_finds_every_stream_in_every_packing() {
        let streams = Streams::of(&altium::write(&sample(Revision::A))).unwrap();
        for (is_wide, rotation) in [(false, 0), (false, 77), (true, 0), (true, 5)] {
            let file = streams.pack(Packing { is_wide, rotation });
            assert_eq!(crate::verify(&file[..]).unwrap().findings, []);
            let mut opened = cfb::CompoundFile::open_strict(Cursor::new(file)).unwrap();
            for (path, content) in &streams.0 {
                let mut found = Vec::new();
                opened.open_stream(path.join("/")).unwrap().read_to_end(&mut found).unwrap();
                assert_eq!(&found, content, "{path:?}");
            }
        }
    }
}

//! Finds where the block with a key starts.
//!
//! Blocks that are read together have neighbouring keys. A plain hash map scatters those and spends most of the
//! reading time on cache misses, so keys are kept side by side in pages, and only the pages are hashed.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::allegro::version::Version;

const PAGE: usize = 64;

pub(super) struct Offsets {
    /// Low bits that keys leave zero: they are heap addresses before 17.2, and serial numbers from then on.
    alignment: u32,
    /// Indices into `pages`, by page number.
    directory: HashMap<u32, u32>,
    /// 0, where no block can start, for a key that is not in use.
    pages: Vec<[u32; PAGE]>,
    /// Keys without a pattern would take a page each. Once the pages are half as large as the file, they go here.
    scattered: HashMap<u32, u32>,
    max_pages: usize,
}

impl Offsets {
    pub fn new(version: Version, file_size: usize) -> Self {
        Self {
            alignment: if version < Version::V17_2 { 3 } else { 0 },
            directory: HashMap::default(),
            pages: Vec::new(),
            scattered: HashMap::default(),
            max_pages: file_size / 2 / size_of::<[u32; PAGE]>(),
        }
    }

    /// A key's page number, and its place on the page.
    #[inline]
    fn split(&self, key: u32) -> (u32, usize) {
        let key = key.rotate_right(self.alignment);
        (key / PAGE as u32, key as usize % PAGE)
    }

    #[inline]
    pub fn insert(&mut self, key: u32, offset: u32) {
        let (number, place) = self.split(key);
        let page = match self.directory.entry(number) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) if self.pages.len() < self.max_pages => {
                self.pages.push([0; PAGE]);
                *entry.insert(self.pages.len() as u32 - 1)
            }
            Entry::Vacant(_) => {
                self.scattered.insert(key, offset);
                return;
            }
        };
        self.pages[page as usize][place] = offset;
    }

    #[inline]
    pub fn get(&self, key: u32) -> Option<u32> {
        let (number, place) = self.split(key);
        match self.directory.get(&number) {
            Some(&page) => Some(self.pages[page as usize][place]).filter(|&offset| offset != 0),
            None => self.scattered.get(&key).copied(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_without_a_pattern_are_found_in_bounded_memory() {
        let key = |number: u32| number.wrapping_mul(0x9E37_79B9);
        let mut offsets = Offsets::new(Version::V16_6, 4096);
        (1..1000).for_each(|number| offsets.insert(key(number), number));
        assert!((1..1000).all(|number| offsets.get(key(number)) == Some(number)));
        assert_eq!((offsets.get(key(1) + 8), offsets.get(key(1000))), (None, None));
        assert_eq!(offsets.pages.len(), 8);
    }
}

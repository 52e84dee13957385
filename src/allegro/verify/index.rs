//! Finds the object that has a key.
//!
//! Keys come in dense runs: serial numbers from 17.2, heap addresses before. So the index is a hash table of 64-key
//! chunks, each a bitmap of the keys in use; a key's rank in the bitmaps finds its handle. That takes about five
//! bytes an object, keeps neighbouring keys in the same cache line, and still works for keys with no pattern.

use std::hash::BuildHasher;

use super::store::{Handle, KEY, Store};
use crate::allegro::layout::Tag;

#[derive(Clone, Copy, Debug, Default)]
struct Chunk {
    /// Empty for a free slot.
    present: u64,
    number: u32,
    /// Where the handles of this chunk start.
    first: u32,
}

#[derive(Debug)]
pub(super) struct Index {
    /// A power of two in length, and at most half full.
    chunks: Vec<Chunk>,
    handles: Vec<Handle>,
    /// Low bits that nearly all keys leave zero, as addresses do. They are rotated out of the way.
    alignment: u32,
    /// Secret, so that no file can be made to collide. It affects only where chunks lie, never a result.
    multiplier: u64,
    /// Objects whose key an object in the index already has.
    pub repeats: Vec<Handle>,
}

impl Index {
    pub fn new(store: &Store) -> Self {
        let count: usize = store.tables.iter().map(|table| table.len()).sum();
        let mut index = Self {
            chunks: vec![Chunk::default(); (count / 8).next_power_of_two().max(16)],
            handles: Vec::new(),
            alignment: alignment(store),
            multiplier: foldhash::quality::RandomState::default().hash_one(count) | 1,
            repeats: Vec::new(),
        };
        index.mark_keys(store);
        let mut first = 0;
        for chunk in index.chunks.iter_mut().filter(|chunk| chunk.present != 0) {
            chunk.first = first;
            first += chunk.present.count_ones();
        }
        index.handles = vec![Handle::BROKEN; first as usize];
        index.place_handles(store);
        index
    }

    fn mark_keys(&mut self, store: &Store) {
        let mut used = 0;
        for row in store.tables.iter().flat_map(|table| table.rows()) {
            let (number, bit) = self.split(row[KEY]);
            let slot = self.slot(number);
            let chunk = &mut self.chunks[slot];
            used += usize::from(chunk.present == 0);
            (chunk.number, chunk.present) = (number, chunk.present | bit);
            if 2 * used > self.chunks.len() {
                self.grow();
            }
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Chunk::default(); 2 * self.chunks.len()];
        for chunk in std::mem::replace(&mut self.chunks, larger).into_iter().filter(|chunk| chunk.present != 0) {
            let slot = self.slot(chunk.number);
            self.chunks[slot] = chunk;
        }
    }

    fn place_handles(&mut self, store: &Store) {
        for tag in Tag::all() {
            for (row, cells) in store.table(tag).rows().enumerate() {
                let Some(rank) = self.rank(cells[KEY]) else { continue };
                if self.handles[rank] == Handle::BROKEN {
                    self.handles[rank] = Handle::new(tag, row);
                } else {
                    self.repeats.push(Handle::new(tag, row));
                }
            }
        }
    }

    /// [`Handle::BROKEN`] if nothing has the key.
    #[inline]
    pub fn get(&self, key: u32) -> Handle {
        self.rank(key).map_or(Handle::BROKEN, |rank| self.handles[rank])
    }

    #[inline]
    pub fn contains(&self, key: u32) -> bool {
        let (number, bit) = self.split(key);
        self.chunks[self.slot(number)].present & bit != 0
    }

    /// Gives a key that is in the index to another object.
    pub fn reassign(&mut self, key: u32, handle: Handle) {
        if let Some(rank) = self.rank(key) {
            self.handles[rank] = handle;
        }
    }

    #[inline]
    fn rank(&self, key: u32) -> Option<usize> {
        let (number, bit) = self.split(key);
        let chunk = &self.chunks[self.slot(number)];
        (chunk.present & bit != 0).then(|| (chunk.first + (chunk.present & (bit - 1)).count_ones()) as usize)
    }

    /// The number of a key's chunk, and its bit there.
    #[inline]
    fn split(&self, key: u32) -> (u32, u64) {
        let key = key.rotate_right(self.alignment);
        (key / 64, 1 << (key % 64))
    }

    /// The slot that holds a chunk, or the free one where it belongs. Runs of 256 chunks lie side by side.
    #[inline]
    fn slot(&self, number: u32) -> usize {
        let hash = u64::from(number >> 8).wrapping_mul(self.multiplier);
        let mut slot = (hash >> 36) as usize + number as usize;
        loop {
            slot &= self.chunks.len() - 1;
            let chunk = &self.chunks[slot];
            if chunk.number == number || chunk.present == 0 {
                return slot;
            }
            slot += (hash >> 24) as usize | 1;
        }
    }
}

/// Judged by the most numerous kind of block.
fn alignment(store: &Store) -> u32 {
    let largest = store.tables.iter().max_by_key(|table| table.len());
    largest.into_iter().flat_map(|table| table.rows().take(64)).fold(8, |bits, row| bits | row[KEY]).trailing_zeros()
}

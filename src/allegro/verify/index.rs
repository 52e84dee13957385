//! Finds the object that has a key.
//!
//! Keys come in dense runs: serial numbers from 17.2, heap addresses before. So the index is a radix tree whose leaves
//! hold a byte for each of 64 keys, which says where the key's handle is. Nothing is hashed, so no keys collide, and
//! node 0 of each level stands for all that are absent, so a look-up has no branch to mispredict.

use super::store::{Handle, KEY, Store};
use crate::allegro::layout::Tag;

/// Each of the two lower levels takes this many bits of the key; the root takes the rest.
const BITS: u32 = 6;
const FAN: usize = 1 << BITS;

#[derive(Clone, Debug)]
struct Leaf {
    /// For each key, its place among the leaf's handles. Place 0 is for the keys that nothing has.
    places: [u8; FAN],
    /// Where the leaf's handles start. While keys are being marked, how many it has.
    first: u32,
}

const EMPTY_LEAF: Leaf = Leaf { places: [0; FAN], first: 0 };

#[derive(Debug)]
pub(super) struct Index {
    /// 4 MB of address space, of which real files touch a page or two.
    root: Vec<u32>,
    branches: Vec<[u32; FAN]>,
    leaves: Vec<Leaf>,
    handles: Vec<Handle>,
    /// Low bits that nearly all keys leave zero, as addresses do. They are rotated out of the way.
    alignment: u32,
    /// Objects whose key an object in the index already has.
    pub repeats: Vec<Handle>,
}

impl Index {
    pub fn new(store: &Store) -> Self {
        let mut index = Self {
            root: vec![0; 1 << (32 - 2 * BITS)],
            branches: vec![[0; FAN]],
            leaves: vec![EMPTY_LEAF],
            handles: Vec::new(),
            alignment: alignment(store),
            repeats: Vec::new(),
        };
        for table in store.tables.iter() {
            table.rows().for_each(|row| index.mark(row[KEY]));
        }
        let mut total = 0;
        for leaf in &mut index.leaves {
            total += 1 + std::mem::replace(&mut leaf.first, total);
        }
        index.handles = vec![Handle::BROKEN; total as usize];
        for tag in Tag::all() {
            for (row, cells) in store.table(tag).rows().enumerate() {
                index.place(cells[KEY], Handle::new(tag, row));
            }
        }
        index
    }

    #[inline]
    fn mark(&mut self, key: u32) {
        let (top, middle, bottom) = self.split(key);
        let branch = &mut self.root[top];
        if *branch == 0 {
            *branch = self.branches.len() as u32;
            self.branches.push([0; FAN]);
        }
        let leaf = &mut self.branches[*branch as usize][middle];
        if *leaf == 0 {
            *leaf = self.leaves.len() as u32;
            self.leaves.push(EMPTY_LEAF);
        }
        let leaf = &mut self.leaves[*leaf as usize];
        if leaf.places[bottom] == 0 {
            leaf.first += 1;
            leaf.places[bottom] = leaf.first as u8;
        }
    }

    #[inline]
    fn place(&mut self, key: u32, handle: Handle) {
        let slot = self.slot(key);
        match &mut self.handles[slot] {
            free @ &mut Handle::BROKEN => *free = handle,
            _ => self.repeats.push(handle),
        }
    }

    /// [`Handle::BROKEN`] if nothing has the key.
    #[inline]
    pub fn get(&self, key: u32) -> Handle {
        self.handles[self.slot(key)]
    }

    #[inline]
    pub fn contains(&self, key: u32) -> bool {
        let (leaf, bottom) = self.leaf(key);
        leaf.places[bottom] != 0
    }

    /// Gives a key that is in the index to another object.
    pub fn reassign(&mut self, key: u32, handle: Handle) {
        let slot = self.slot(key);
        self.handles[slot] = handle;
    }

    #[inline]
    fn slot(&self, key: u32) -> usize {
        let (leaf, bottom) = self.leaf(key);
        leaf.first as usize + usize::from(leaf.places[bottom])
    }

    #[inline]
    fn leaf(&self, key: u32) -> (&Leaf, usize) {
        let (top, middle, bottom) = self.split(key);
        (&self.leaves[self.branches[self.root[top] as usize][middle] as usize], bottom)
    }

    #[inline]
    fn split(&self, key: u32) -> (usize, usize, usize) {
        let key = key.rotate_right(self.alignment) as usize;
        (key >> (2 * BITS), (key >> BITS) % FAN, key % FAN)
    }
}

/// Judged by the most numerous kind of block.
fn alignment(store: &Store) -> u32 {
    let largest = store.tables.iter().max_by_key(|table| table.len());
    let keys = largest.into_iter().flat_map(|table| table.rows().take(256));
    keys.fold(0, |bits, row| bits | row[KEY]).trailing_zeros() % 32
}

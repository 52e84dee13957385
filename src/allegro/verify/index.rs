//! Finds the object that has a key.
//!
//! Keys come in dense runs: serial numbers from 17.2, heap addresses before. So the index is a radix tree whose leaves
//! hold a byte for each of 64 keys, which says where the key's handle is. Node 0 of each level stands for all
//! that are absent, so a look-up has no branch to mispredict. Keys with no pattern would take two nodes each, so past
//! a budget of nodes they go to a hash map.

use foldhash::HashMap;

use super::store::{Handle, KEY, Store};
use crate::allegro::layout::Tag;

/// Each of the two lower levels takes this many bits of the key; the root takes the rest.
const BITS: u32 = 6;
const FAN: usize = 1 << BITS;

#[derive(Clone, Debug)]
struct Leaf {
    /// For each key, its place among the leaf's handles, from 1; 0 for a key that nothing has.
    places: [u8; FAN],
    /// How many handles come before the leaf's. While keys are being marked, how many it has.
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
    scattered: HashMap<u32, Handle>,
    /// Low bits that nearly all keys leave zero, as addresses do. They are rotated out of the way.
    alignment: u32,
    /// Objects whose key an object in the index already has.
    pub repeats: Vec<Handle>,
}

impl Index {
    pub fn new(store: &Store) -> Self {
        let keys: usize = store.tables.iter().map(|table| table.len()).sum();
        let (max_branches, max_leaves) = (256 + keys / 64, 1024 + keys / 3);
        let mut index = Self {
            root: vec![0; 1 << (32 - 2 * BITS)],
            branches: Vec::with_capacity(max_branches),
            leaves: Vec::with_capacity(max_leaves),
            handles: Vec::new(),
            scattered: HashMap::default(),
            alignment: alignment(store),
            repeats: Vec::new(),
        };
        index.branches.push([0; FAN]);
        index.leaves.push(EMPTY_LEAF);
        for table in store.tables.iter() {
            table.rows().for_each(|row| index.mark(row[KEY], max_branches, max_leaves));
        }
        let mut total = 0;
        for leaf in &mut index.leaves {
            total += std::mem::replace(&mut leaf.first, total);
        }
        index.handles = vec![Handle::BROKEN; total as usize + 1];
        for tag in Tag::all() {
            for (row, cells) in store.table(tag).rows().enumerate() {
                index.place(cells[KEY], Handle::new(tag, row));
            }
        }
        index
    }

    #[inline]
    fn mark(&mut self, key: u32, max_branches: usize, max_leaves: usize) {
        let (top, middle, bottom) = self.split(key);
        let branch = &mut self.root[top];
        if *branch == 0 {
            if self.branches.len() == max_branches {
                return;
            }
            *branch = self.branches.len() as u32;
            self.branches.push([0; FAN]);
        }
        let leaf = &mut self.branches[*branch as usize][middle];
        if *leaf == 0 {
            if self.leaves.len() == max_leaves {
                return;
            }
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
        match self.entry(key) {
            free @ &mut Handle::BROKEN => *free = handle,
            _ => self.repeats.push(handle),
        }
    }

    /// [`Handle::BROKEN`] if nothing has the key.
    #[inline(always)]
    pub fn get(&self, key: u32) -> Handle {
        let (leaf, place) = self.leaf(key);
        if place == 0 { self.get_scattered(key) } else { self.handles[leaf.first as usize + place] }
    }

    #[cold]
    #[inline(never)]
    fn get_scattered(&self, key: u32) -> Handle {
        self.scattered.get(&key).copied().unwrap_or(Handle::BROKEN)
    }

    #[inline]
    pub fn contains(&self, key: u32) -> bool {
        self.leaf(key).1 != 0 || self.get_scattered(key) != Handle::BROKEN
    }

    /// Gives a key that is in the index to another object.
    pub fn reassign(&mut self, key: u32, handle: Handle) {
        *self.entry(key) = handle;
    }

    #[inline(always)]
    fn entry(&mut self, key: u32) -> &mut Handle {
        let (leaf, place) = self.leaf(key);
        let slot = leaf.first as usize + place;
        if place == 0 { self.scattered_entry(key) } else { &mut self.handles[slot] }
    }

    #[cold]
    fn scattered_entry(&mut self, key: u32) -> &mut Handle {
        self.scattered.entry(key).or_insert(Handle::BROKEN)
    }

    /// A key's leaf, and its place there.
    #[inline]
    fn leaf(&self, key: u32) -> (&Leaf, usize) {
        let (top, middle, bottom) = self.split(key);
        let leaf = &self.leaves[self.branches[self.root[top] as usize][middle] as usize];
        (leaf, leaf.places[bottom].into())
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

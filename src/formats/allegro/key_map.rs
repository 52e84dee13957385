//! A map from keys, made for the way that Allegro numbers its objects.
//!
//! Keys come in dense rising runs: serial numbers from 17.2, or heap addresses. Objects that are used together have
//! neighbouring keys, which a hash map would scatter. So this is a radix tree with a slot for every key of a run. Keys
//! with no pattern would take two nodes each, so past a budget they go to a hash map.

use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::version::Version;
use crate::support::pages::Words;

/// A key has this many bits for its leaf, as many for its branch, and the rest for the root.
const NODE_BITS: u32 = 8;
const NODE: usize = 1 << NODE_BITS;
const ROOT: usize = 1 << (32 - 2 * NODE_BITS);

/// Nodes that any map may take, besides those that its keys allow.
const FREE_NODES: usize = 64;
/// Serial numbers take one slot each, and the addresses of real files from 6 to about 30. A large map gets fewer.
const SLOTS_PER_KEY: RangeInclusive<usize> = 8..=32;
const LARGE_MAP_SLOTS: usize = 2 << 20;

/// The one value that a key cannot have.
pub(super) const ABSENT: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct KeyMap {
    /// 256 KiB of address space, of which real files touch a few pages.
    root: Box<[u32; ROOT]>,
    /// Branches hold the numbers of leaves, and leaves hold values with their bits flipped. So node 0, which stays all
    /// zeros, stands for any node that is absent, and a look-up has no branch to mispredict.
    nodes: Words,
    used: usize,
    scattered: HashMap<u32, u32>,
    /// Low bits that addresses leave zero. They are rotated out of the way.
    alignment: u32,
}

impl KeyMap {
    /// For about `count` keys, none of which is above `largest`.
    pub fn new(version: Version, count: usize, largest: u32) -> Self {
        let alignment = match version {
            _ if version < Version::V16_0 => 2,
            _ if version < Version::V17_2 => 3,
            _ => 0,
        };
        let slots = LARGE_MAP_SLOTS.clamp(count * SLOTS_PER_KEY.start(), count * SLOTS_PER_KEY.end());
        // Serial numbers need no more than a slot each and their branches, which seldom fills a huge page.
        let slots = slots.min((largest as usize).saturating_add(largest as usize / NODE));
        Self {
            root: vec![0; ROOT].try_into().expect("it has that length"),
            nodes: Words::zeroed((FREE_NODES + slots / NODE) * NODE),
            used: 1,
            scattered: HashMap::default(),
            alignment,
        }
    }

    /// Adds `(key, value)` pairs. A key that comes again keeps its value, and `repeated` gets the other.
    #[inline]
    pub fn extend(&mut self, entries: impl IntoIterator<Item = (u32, u32)>, mut repeated: impl FnMut(u32)) {
        let nodes = self.nodes.as_chunks_mut::<NODE>().0;
        for (key, value) in entries {
            let (top, middle, bottom) = split(key, self.alignment);
            let mut leaf = nodes[self.root[top] as usize][middle] as usize;
            if leaf == 0 && self.used + 2 <= nodes.len() {
                if self.root[top] == 0 {
                    self.root[top] = self.used as u32;
                    self.used += 1;
                }
                leaf = self.used;
                self.used += 1;
                nodes[self.root[top] as usize][middle] = leaf as u32;
                // Fresh memory that is read before it is written takes two page faults.
                nodes[leaf][bottom] = !value;
                continue;
            }
            match if leaf == 0 { self.scattered.entry(key).or_default() } else { &mut nodes[leaf][bottom] } {
                slot @ 0 => *slot = !value,
                _ => repeated(value),
            }
        }
    }

    #[inline]
    pub fn get(&self, key: u32) -> Option<u32> {
        let mut found = [key];
        self.get_all(&mut found);
        Some(found[0]).filter(|&value| value != ABSENT)
    }

    /// Replaces each key with its value, or with [`ABSENT`].
    #[inline(always)]
    pub fn get_all(&self, keys: &mut [u32]) {
        let nodes = self.nodes.as_chunks::<NODE>().0;
        let in_tree = |key| {
            let (top, middle, bottom) = split(key, self.alignment);
            nodes[nodes[self.root[top] as usize][middle] as usize][bottom]
        };
        if self.scattered.is_empty() {
            keys.iter_mut().for_each(|key| *key = !in_tree(*key));
        } else {
            keys.iter_mut().for_each(|key| *key = !self.scattered.get(key).copied().unwrap_or_else(|| in_tree(*key)));
        }
    }

    /// Changes the value of a key that is there.
    #[inline]
    pub fn replace(&mut self, key: u32, value: u32) {
        let (nodes, (top, middle, bottom)) = (self.nodes.as_chunks_mut::<NODE>().0, split(key, self.alignment));
        match nodes[self.root[top] as usize][middle] {
            0 => _ = self.scattered.insert(key, !value),
            leaf => nodes[leaf as usize][bottom] = !value,
        }
    }
}

/// The key's place in the root, in its branch and in its leaf.
#[inline(always)]
fn split(key: u32, alignment: u32) -> (usize, usize, usize) {
    let key = key.rotate_right(alignment) as usize;
    (key >> (2 * NODE_BITS), (key >> NODE_BITS) % NODE, key % NODE)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rising, falling, in two interleaved runs, one for each leaf, and with no pattern.
    const ORDERS: [fn(u32) -> u32; 6] = [
        |number| 8 * number,
        |number| u32::MAX - number,
        |number| number / 2 + (number % 2) * 0x4000_0000,
        |number| number % 500 * 256 + number / 500,
        |number| number << 12,
        |number| number.wrapping_mul(0x9E37_79B9),
    ];
    const KEYS: u32 = 20_000;

    #[test]
    fn keys_in_any_order_are_found_and_keep_their_first_value() {
        for (version, key) in [Version::V16_6, Version::V17_4].into_iter().flat_map(|it| ORDERS.map(|key| (it, key))) {
            let twice = (0..2 * KEYS).map(|number| (key(number % KEYS), number));
            let mut repeats = Vec::new();
            let mut map = KeyMap::new(version, KEYS as usize, (0..KEYS).map(key).max().unwrap());
            map.extend(twice, |value| repeats.push(value));
            assert!(repeats.into_iter().eq(KEYS..2 * KEYS));
            assert!((0..KEYS).all(|number| map.get(key(number)) == Some(number)));
            assert!((KEYS..KEYS + 100).all(|number| map.get(key(number)).is_none()));
            (0..KEYS).for_each(|number| map.replace(key(number), number + 1));
            assert!((0..KEYS).all(|number| map.get(key(number)) == Some(number + 1)));
        }
    }

    #[test]
    fn serial_numbers_fit_the_room_that_the_largest_leaves() {
        for largest in [1, 70_000, 5_000_000] {
            let mut map = KeyMap::new(Version::V17_2, largest as usize, largest);
            map.extend((0..=largest).step_by(NODE).map(|key| (key, key)), drop);
            assert!(map.scattered.is_empty() && map.nodes.len() < 2 * largest as usize + (FREE_NODES + 1) * NODE);
        }
    }

    #[test]
    fn the_keys_of_each_version_need_no_hash_map() {
        for (version, step) in [(Version::V15_0, 44), (Version::V16_0, 56), (Version::V17_2, 1), (Version::V17_2, 18)] {
            let entries = (0..KEYS).map(|number| (0x0800_0000 + step * number, number));
            let mut map = KeyMap::new(version, entries.len(), 0x0800_0000 + step * KEYS);
            map.extend(entries, drop);
            assert!(map.scattered.is_empty(), "{version}");
        }
    }
}

//! Finds the object that has a key.

use super::store::{Handle, Store};
use super::table::KEY;
use crate::formats::allegro::codes::rule::NAME_TABLE_BASE;
use crate::formats::allegro::key_map::{ABSENT, KeyMap};
use crate::formats::allegro::layout::{Tag, Targets};

/// Once a key is above this, the largest one saves no room, and the search for it ends.
const MAX_SERIAL: usize = 1 << 18;

#[derive(Debug)]
pub(super) struct Index {
    handles: KeyMap,
    /// Objects whose key an object in the index already has.
    pub repeats: Vec<Handle>,
    /// How many slots the table of names has. A link may stand for one of those instead of an object.
    pub name_slots: u32,
}

impl Index {
    /// Of all that is in the store now.
    pub fn of(store: &Store) -> Self {
        let count = Tag::all().map(|tag| store.table(tag).len()).sum();
        let mut largest = 0;
        for tag in Tag::all() {
            store.for_each_batch(tag, KEY, |_, keys| largest = keys.iter().copied().fold(largest, u32::max));
            if largest as usize > MAX_SERIAL {
                largest = u32::MAX;
                break;
            }
        }
        let (mut handles, mut repeats) = (KeyMap::new(store.layout.version, count, largest), Vec::new());
        for tag in Tag::all() {
            store.for_each_batch(tag, KEY, |first, keys| {
                handles.extend(keys.iter().copied().zip(first.0..), |object| repeats.push(Handle(object)));
            });
        }
        Self { handles, repeats, name_slots: 0 }
    }

    /// [`Handle::BROKEN`] if nothing has the key.
    #[inline]
    pub fn get(&self, key: u32) -> Handle {
        self.handles.get(key).map_or(Handle::BROKEN, Handle)
    }

    /// Replaces each key with what [`Self::get`] gives.
    #[inline(never)]
    pub fn get_all(&self, keys: &mut [u32]) {
        const { assert!(Handle::BROKEN.0 == ABSENT) };
        self.handles.get_all(keys);
    }

    /// What a link leads to: [`Handle::BROKEN`] unless that is of an `expected` kind.
    pub fn target(&self, key: u32, expected: Targets) -> Handle {
        match self.get(key) {
            found if expected.contains(found.tag()) => found,
            _ if expected.contains(Tag::TABLE_NAME) && key.wrapping_sub(NAME_TABLE_BASE) < self.name_slots => {
                Handle::NONE
            }
            _ => Handle::BROKEN,
        }
    }

    pub fn into_map(self) -> KeyMap {
        self.handles
    }

    /// Gives a key that is in the index to another object.
    pub fn reassign(&mut self, key: u32, handle: Handle) {
        self.handles.replace(key, handle.0);
    }
}

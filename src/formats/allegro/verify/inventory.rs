//! Where the objects of a file are. The checks have found that out, which spares a reader from parsing it again.

use super::index::Index;
use super::store::Store;
use super::table::{KEY, OFFSET, ROWS};
use crate::formats::allegro::header::Header;
use crate::formats::allegro::key_map::{ABSENT, KeyMap};
use crate::formats::allegro::layout::{BLOCK, Tag};

pub(crate) struct Inventory {
    pub(super) header: Header,
    pub(super) store: Store,
    pub(super) index: Index,
}

impl Inventory {
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Of the strings, or of the blocks of a kind that has keys, in the file's order.
    pub fn offsets(&self, tag: Tag) -> Vec<u32> {
        let mut offsets = Vec::with_capacity(self.store.table(tag).len());
        self.store.for_each_batch(tag, OFFSET, |_, batch| offsets.extend_from_slice(batch));
        offsets
    }

    /// The header, and the offset of each block by its key.
    pub(in crate::formats::allegro) fn into_map(self) -> (Header, KeyMap) {
        let (mut map, shelf) = (self.index.into_map(), &self.store.shelf);
        let (mut keys, mut offsets) = ([0; ROWS], [0; ROWS]);
        for tag in Tag::all() {
            let table = self.store.table(tag);
            for batch in 0..table.batches() {
                let offsets =
                    if BLOCK.contains(tag) { table.cells(shelf, batch, OFFSET, &mut offsets) } else { &[ABSENT; ROWS] };
                let keys = table.cells(shelf, batch, KEY, &mut keys);
                keys.iter().zip(offsets).for_each(|(&key, &offset)| map.replace(key, offset));
            }
        }
        (self.header, map)
    }
}

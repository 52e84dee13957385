//! The cross-reference table: words that are zero or keys. Up to 8 % of those keys are stale in healthy files.

use super::index::Index;
use super::store::{Handle, Store};
use crate::finding::Finding;
use crate::finding::catalogue::allegro as codes;

/// The table follows all keyed blocks, so it is checked as it comes and is not kept.
#[derive(Debug)]
pub(super) struct Xref {
    start: u64,
    /// Of the objects that came before it.
    pub index: Index,
    pub objects: u64,
    keys: usize,
    stale: usize,
}

impl Xref {
    pub fn new(start: u64, store: &Store) -> Self {
        Self { start, index: Index::of(store), objects: store.objects(), keys: 0, stale: 0 }
    }

    /// Takes the table's next bytes.
    pub fn add(&mut self, bytes: &[u8]) {
        const RUN: usize = 8;
        const PIECE: usize = 1024;
        let mut keys = [0; PIECE];
        for piece in bytes.as_chunks().0.chunks(PIECE) {
            let mut count = 0;
            // Most of the table is long runs of zeros. In the others, where the keys are is unpredictable.
            let has_keys = |run: &&[[u8; 4]]| run.iter().fold(0, |bits, word| bits | u32::from_le_bytes(*word)) != 0;
            for key in piece.chunks(RUN).filter(has_keys).flatten().map(|word| u32::from_le_bytes(*word)) {
                keys[count % PIECE] = key;
                count += usize::from(key != 0);
            }
            self.index.get_all(&mut keys[..count]);
            self.keys += count;
            self.stale += keys[..count].iter().filter(|&&found| Handle(found) == Handle::BROKEN).count();
        }
    }

    pub fn finding(&self) -> Option<Finding> {
        let Self { start, keys, stale, .. } = *self;
        let message = || format!("{stale} of the {keys} keys in the cross-reference table belong to no block");
        (stale > 16 + keys / 4)
            .then(|| Finding::new(codes::STALE_XREF, start, 4, message()).with_label("the table starts here"))
    }
}

//! The objects of a file with their links resolved, so that they can be followed.

use super::index::Index;
use super::store::{Handle, Store};
use super::table::{Column, Row};
use crate::formats::allegro::layout::Word;

/// [`links::Resolver`](super::links::Resolver) has put handles in the place of the keys in the store's plain batches.
#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub store: &'a Store,
    pub index: &'a Index,
}

impl Graph<'_> {
    /// What a link of a row leads to.
    #[inline(always)]
    pub fn target(self, row: Row<'_>, column: &Column) -> Handle {
        match row {
            Row::Plain(..) => Handle(row.cell(column.index)),
            // Keys pack better than handles would.
            Row::Packed(packed, row) => self.index.target(packed.cell(row, column.index), column.link.targets),
        }
    }

    /// What a link points at, unless that is nothing or is not known.
    pub fn follow(self, object: Handle, word: Word) -> Option<Handle> {
        let target = self.target(self.store.row(object), self.store.table(object.tag()).column(word)?);
        (target != Handle::NONE && target != Handle::BROKEN).then_some(target)
    }
}

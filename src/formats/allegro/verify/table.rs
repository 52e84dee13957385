//! The rows of one kind of block, in batches that are stored a column at a time.
//!
//! A row holds the block's offset, its key, its links and at most one more word. Batches lie plain in the [`Shelf`]
//! until that is full, which takes a board of some 15 MB. From then on they are packed.

use super::packed::Packed;
use crate::formats::allegro::layout::{EDGE, Layout, Link, Tag, Word};
use crate::support::pages::Words;

/// Rows in a batch. A fuzzer's files are too small to fill large batches, and so to have any packed.
pub(super) const ROWS: usize = if cfg!(fuzzing) { 16 } else { 128 };

/// One column of one batch.
pub(super) type Cells = [u32; ROWS];

pub(super) const OFFSET: usize = 0;
pub(super) const KEY: usize = 1;
pub(super) const FIRST_LINK: usize = 2;

/// Damage takes the last few rows out again, so each table keeps this many of its latest batches plain.
const OPEN_BATCHES: usize = 2;

/// More than the rows of real files have on average.
const CELLS_PER_OBJECT: usize = 8;
const MAX_PLAIN_CELLS: usize = 2 << 20;

/// A link of a kind of block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// In the row.
    pub index: usize,
    /// In the block, in bytes.
    pub offset: usize,
    pub word: Word,
    pub link: Link,
}

#[derive(Debug)]
pub(super) struct Table {
    pub columns: Vec<Column>,
    /// Cells in a row.
    pub width: usize,
    batches: Vec<Batch>,
    len: usize,
}

#[derive(Debug)]
enum Batch {
    /// Where its first column is in the shelf.
    Plain(usize),
    Packed(Packed),
}

/// The room for the plain batches of all tables.
#[derive(Debug)]
pub(super) struct Shelf {
    words: Words,
    /// In columns. What lies past the budget is kept for the open batches.
    used: usize,
    budget: usize,
}

impl Shelf {
    /// A wrong number of `objects` only makes batches get packed sooner or later.
    pub fn new(tables: &[Table], objects: usize) -> Self {
        let budget = objects.saturating_mul(CELLS_PER_OBJECT).min(MAX_PLAIN_CELLS) / ROWS;
        let open = OPEN_BATCHES * tables.iter().map(|table| table.width).sum::<usize>();
        Self { words: Words::zeroed((budget + open) * ROWS), used: 0, budget }
    }

    #[inline]
    pub fn columns(&self) -> &[Cells] {
        self.words.as_chunks().0
    }

    fn columns_mut(&mut self) -> &mut [Cells] {
        self.words.as_chunks_mut().0
    }
}

/// One row of a table.
#[derive(Clone, Copy)]
pub(super) enum Row<'a> {
    Plain(&'a [Cells], usize),
    Packed(&'a Packed, usize),
}

impl Row<'_> {
    #[inline(always)]
    pub fn cell(self, index: usize) -> u32 {
        match self {
            Self::Plain(columns, row) => columns[index][row % ROWS],
            Self::Packed(packed, row) => packed.cell(row, index),
        }
    }
}

impl Table {
    pub fn new(layout: &Layout, tag: Tag) -> Self {
        let links = layout.block(tag).into_iter().flat_map(|block| block.links());
        let columns: Vec<_> =
            links.zip(FIRST_LINK..).map(|((offset, word, link), index)| Column { index, offset, word, link }).collect();
        let width = FIRST_LINK + columns.len() + usize::from(keeps_detail(tag));
        Self { columns, width, batches: Vec::new(), len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn batches(&self) -> usize {
        self.len.div_ceil(ROWS)
    }

    pub fn column(&self, word: Word) -> Option<&Column> {
        self.columns.iter().find(|column| column.word == word)
    }

    /// Adds a row for each item. `write` gets those that go into one batch, the batch, and the first new row in it.
    #[inline]
    pub fn extend<T>(
        &mut self,
        shelf: &mut Shelf,
        mut items: &[T],
        mut write: impl FnMut(&[Column], &[T], &mut [Cells], usize),
    ) {
        while !items.is_empty() {
            let (start, first) = (self.open_batch(shelf), self.len % ROWS);
            let (added, rest) = items.split_at(items.len().min(ROWS - first));
            write(&self.columns, added, &mut shelf.columns_mut()[start..][..self.width], first);
            (self.len, items) = (self.len + added.len(), rest);
        }
    }

    /// Where in the shelf the batch is that takes the next row.
    #[inline]
    fn open_batch(&mut self, shelf: &mut Shelf) -> usize {
        match self.batches.get(self.len / ROWS) {
            Some(&Batch::Plain(start)) => start,
            _ => self.add_batch(shelf),
        }
    }

    #[inline(never)]
    fn add_batch(&mut self, shelf: &mut Shelf) -> usize {
        let older = self.batches.len().checked_sub(OPEN_BATCHES).map(|number| &mut self.batches[number]);
        let start = match older {
            Some(batch @ &mut Batch::Plain(start)) if shelf.used + self.width > shelf.budget => {
                let links = FIRST_LINK..FIRST_LINK + self.columns.len();
                *batch = Batch::Packed(Packed::new(&shelf.columns()[start..][..self.width], links));
                start
            }
            _ => {
                shelf.used += self.width;
                shelf.used - self.width
            }
        };
        self.batches.push(Batch::Plain(start));
        start
    }

    /// Only for one of the last few rows that were added.
    pub fn remove_last(&mut self) {
        self.len = self.len.saturating_sub(1);
    }

    /// `shelf` is [`Shelf::columns`].
    #[inline(always)]
    pub fn row<'a>(&'a self, shelf: &'a [Cells], row: usize) -> Row<'a> {
        match &self.batches[row / ROWS] {
            &Batch::Plain(start) => Row::Plain(&shelf[start..], row % ROWS),
            Batch::Packed(packed) => Row::Packed(packed, row % ROWS),
        }
    }

    /// One column of a batch, which is `unpacked` first if need be.
    #[inline]
    pub fn cells<'a>(&self, shelf: &'a Shelf, batch: usize, index: usize, unpacked: &'a mut Cells) -> &'a [u32] {
        let cells = match &self.batches[batch] {
            &Batch::Plain(start) => &shelf.columns()[start + index],
            Batch::Packed(packed) => {
                *unpacked = packed.column(index);
                unpacked
            }
        };
        &cells[..(self.len - batch * ROWS).min(ROWS)]
    }

    /// The same, to be changed. `None` if the batch is packed.
    pub fn plain_cells<'a>(&self, shelf: &'a mut Shelf, batch: usize, index: usize) -> Option<&'a mut Cells> {
        let Batch::Plain(start) = self.batches[batch] else { return None };
        Some(&mut shelf.columns_mut()[start + index])
    }
}

/// Looks at every cell, which takes fewer instructions than to stop early.
#[inline]
pub(super) fn are_zeros(cells: &[u32]) -> bool {
    cells.iter().fold(0, |bits, cell| bits | cell) == 0
}

/// Whether rows end in a detail: an edge's end points, where a string's text is, a drawn object's lead word, or a
/// constraint set's number of layers.
pub(super) fn keeps_detail(tag: Tag) -> bool {
    EDGE.contains(tag) || matches!(tag, Tag::STRING | Tag::TRACK | Tag::SHAPE | Tag::PHYSICAL_SET | Tag::SPACING_SET)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::version::Version;

    #[test]
    fn batches_are_packed_once_the_shelf_is_full_but_for_the_last_two() {
        let packed = |budget: usize| {
            let mut table = Table::new(Layout::of(Version::V16_6), Tag::STRING);
            let mut shelf = Shelf::new(std::slice::from_ref(&table), budget * ROWS / CELLS_PER_OBJECT);
            table.extend(&mut shelf, &[(); 6 * ROWS], |_, _, _, _| {});
            Vec::from_iter((0..6).filter(|&batch| table.plain_cells(&mut shelf, batch, KEY).is_none()))
        };
        assert_eq!([11, 12, 18].map(packed), [&[1, 2, 3][..], &[2, 3], &[]]);
    }

    #[test]
    fn a_row_has_a_detail_only_if_it_needs_one() {
        assert_eq!([Tag::LIST_END, Tag::STRING].map(|tag| Table::new(Layout::of(Version::V16_6), tag).width), [2, 3]);
        assert_eq!([[0, 0], [0, 1], [1, 1]].map(|cells| are_zeros(&cells)), [true, false, false]);
    }
}

//! What is kept of a file once its bytes have gone by: a table for each kind of block, with a row for each block.
//!
//! Checks then run down one column of one table at a time, which is much faster than block by block.

use foldhash::HashMap;

use super::table::{Column, KEY, OFFSET, ROWS, Row, Shelf, Table, keeps_detail};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::layout::{BlockLayout, Layout, Tag, Word};
use crate::formats::allegro::{until_nul, word_at};
use crate::support::limits::MAX_OBJECTS;

/// A row of a table. Resolving the links puts these in the place of keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Handle(pub u32);

const ROW_BITS: u32 = 26;
const _: () = assert!(MAX_OBJECTS < 1 << ROW_BITS && Tag::COUNT == 1 << (32 - ROW_BITS));

impl Handle {
    /// What the key 0 resolves to.
    pub const NONE: Self = Self(0);
    /// A link that has been reported, and is not followed.
    pub const BROKEN: Self = Self(u32::MAX);

    #[inline]
    pub fn new(tag: Tag, row: usize) -> Self {
        Self(u32::from(tag.0) << ROW_BITS | row as u32)
    }

    #[inline]
    pub fn tag(self) -> Tag {
        Tag((self.0 >> ROW_BITS) as u8)
    }

    #[inline]
    pub fn row(self) -> usize {
        (self.0 & ((1 << ROW_BITS) - 1)) as usize
    }
}

/// Bytes of the file, and where they start.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub offset: u64,
    pub bytes: &'a [u8],
}

/// A block that waits for its row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waiting {
    /// In its stretch.
    pub start: u32,
    pub key: u32,
}

#[derive(Debug)]
pub(super) struct Store {
    pub layout: &'static Layout,
    pub tables: Box<[Table; Tag::COUNT]>,
    pub shelf: Shelf,
    /// Every string, each ended by a NUL.
    texts: Vec<u8>,
    /// Where in `texts` the designator of the component at an offset is, in the versions that have no string for it.
    designators: HashMap<u64, usize>,
}

impl Store {
    /// For about so many `objects`.
    pub fn new(layout: &'static Layout, objects: usize) -> Self {
        let tables = Box::new(std::array::from_fn(|tag| Table::new(layout, Tag(tag as u8))));
        let shelf = Shelf::new(&*tables, objects);
        let mut store = Self { layout, tables, shelf, texts: Vec::new(), designators: HashMap::default() };
        store.add_marker(Tag::NONE, 0, 0);
        store
    }

    #[inline]
    pub fn table(&self, tag: Tag) -> &Table {
        &self.tables[usize::from(tag.0) % Tag::COUNT]
    }

    /// Adds a key that belongs to no block or string.
    pub fn add_marker(&mut self, tag: Tag, offset: usize, key: u32) {
        self.add_row(tag, [offset as u32, key]);
    }

    pub fn add_string(&mut self, offset: u64, key: u32, text: &[u8]) {
        self.add_row(Tag::STRING, [offset as u32, key, self.texts.len() as u32]);
        self.texts.extend_from_slice(text);
        self.texts.push(0);
    }

    fn add_row<const WIDTH: usize>(&mut self, tag: Tag, cells: [u32; WIDTH]) {
        self.tables[usize::from(tag.0)].extend(&mut self.shelf, &[cells], |_, _, batch, row| {
            batch.iter_mut().zip(cells).for_each(|(column, cell)| column[row] = cell);
        });
    }

    /// Adds blocks of one kind. `detail` gets the fixed part of each, if their rows keep one.
    #[inline]
    pub fn add_blocks(
        &mut self,
        layout: &'static BlockLayout,
        stretch: Stretch<'_>,
        blocks: &[Waiting],
        mut detail: impl FnMut(Block<'_>) -> u32,
    ) {
        let fixed_part = |block: &Waiting| Block {
            layout,
            offset: stretch.offset + u64::from(block.start),
            size: layout.size as u64,
            bytes: &stretch.bytes[block.start as usize..][..layout.size],
        };
        let keeps_detail = keeps_detail(layout.tag);
        self.tables[usize::from(layout.tag.0)].extend(&mut self.shelf, blocks, |columns, blocks, batch, first| {
            let (bytes, start) = (stretch.bytes, stretch.offset as u32);
            fill(&mut batch[OFFSET][first..], blocks, |block| start.wrapping_add(block.start));
            fill(&mut batch[KEY][first..], blocks, |block| block.key);
            for &Column { index, offset, .. } in columns {
                let bytes = &bytes[offset..];
                fill(&mut batch[index][first..], blocks, |block| word_at(bytes, block.start as usize));
            }
            if let Some(details) = batch.last_mut().filter(|_| keeps_detail) {
                fill(&mut details[first..], blocks, |block| detail(fixed_part(block)));
            }
        });
        if layout.tag == Tag::COMPONENT && layout.is_inline(Word::Refdes) {
            for component in blocks.iter().map(fixed_part) {
                self.designators.insert(component.offset, self.texts.len());
                self.texts.extend(component.text(Word::Refdes).iter().chain(&[0]));
            }
        }
    }

    /// A component's designator, if it holds that itself.
    pub fn designator(&self, object: Handle) -> Option<&[u8]> {
        self.designators.get(&self.offset(object)).map(|&start| until_nul(&self.texts[start..]))
    }

    /// Forgets the latest object of a kind, which has turned out to be part of the damage.
    pub fn remove_last(&mut self, tag: Tag) {
        self.tables[usize::from(tag.0)].remove_last();
    }

    /// Strings and blocks with a key: what the header's object count counts.
    pub fn objects(&self) -> u64 {
        Tag::all().filter(|&tag| is_object(tag)).map(|tag| self.table(tag).len() as u64).sum()
    }

    pub fn handles(&self, tag: Tag) -> impl Iterator<Item = Handle> + use<> {
        (0..self.table(tag).len()).map(move |row| Handle::new(tag, row))
    }

    /// Hands out one column of a table, a batch at a time, with the first object of that batch.
    #[inline]
    pub fn for_each_batch(&self, tag: Tag, index: usize, mut take: impl FnMut(Handle, &[u32])) {
        let (table, mut unpacked) = (self.table(tag), [0; ROWS]);
        for batch in 0..table.batches() {
            take(Handle::new(tag, batch * ROWS), table.cells(&self.shelf, batch, index, &mut unpacked));
        }
    }

    #[inline]
    pub fn row(&self, handle: Handle) -> Row<'_> {
        self.table(handle.tag()).row(self.shelf.columns(), handle.row())
    }

    pub fn offset(&self, handle: Handle) -> u64 {
        self.row(handle).cell(OFFSET).into()
    }

    pub fn key(&self, handle: Handle) -> u32 {
        self.row(handle).cell(KEY)
    }

    /// Only of a kind that keeps one.
    pub fn detail(&self, handle: Handle) -> u32 {
        self.row(handle).cell(self.table(handle.tag()).width - 1)
    }

    /// Where a word of an object is in the file; the object's start if it has no such word.
    pub fn word_offset(&self, handle: Handle, word: Word) -> u64 {
        self.offset(handle) + self.layout.block(handle.tag()).and_then(|block| block.offset(word)).unwrap_or(0) as u64
    }

    pub fn text(&self, handle: Handle) -> Option<&[u8]> {
        (handle.tag() == Tag::STRING).then(|| until_nul(&self.texts[self.detail(handle) as usize..]))
    }

    /// The objects that come just before and just after `offset` in the file.
    pub fn neighbours(&self, offset: u64) -> (Option<Handle>, Option<Handle>) {
        let (mut before, mut after) = (None, None);
        for tag in Tag::all().filter(|&tag| is_object(tag)) {
            let at = |row: usize| (self.offset(Handle::new(tag, row)), Handle::new(tag, row));
            let (mut low, mut high) = (0, self.table(tag).len());
            while low < high {
                let middle = low.midpoint(high);
                (low, high) = if at(middle).0 < offset { (middle + 1, high) } else { (low, middle) };
            }
            before = before.max(low.checked_sub(1).map(at));
            let later = (low..self.table(tag).len()).map(at).find(|&(start, _)| start > offset);
            after = after.into_iter().chain(later).min();
        }
        (before.map(|(_, handle)| handle), after.map(|(_, handle)| handle))
    }
}

#[inline(always)]
fn fill(cells: &mut [u32], blocks: &[Waiting], mut value: impl FnMut(&Waiting) -> u32) {
    cells.iter_mut().zip(blocks).for_each(|(cell, block)| *cell = value(block));
}

pub(super) fn is_object(tag: Tag) -> bool {
    !matches!(tag, Tag::NONE | Tag::LIST_END)
}

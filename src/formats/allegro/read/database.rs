//! A file's blocks and strings by key.

use std::cell::{Cell, OnceCell, RefCell};

use foldhash::HashMap;

use super::unnamed::Sieve;
use crate::board::Name;
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::shape_parameters::{BY_LAYER, GLOBAL};
use crate::formats::allegro::codes::{property, rule, stackup};
use crate::formats::allegro::header::{Header, List};
use crate::formats::allegro::key_map::KeyMap;
use crate::formats::allegro::layout::{BLOCK, EDGE, Layout, Tag, Word, tail};
use crate::formats::allegro::ledger::Role;
use crate::formats::allegro::version::Version;
use crate::formats::allegro::{Inventory, until_nul, word_at};
use crate::formats::options::ReadOptions;
use crate::formats::text::{Decoder, shortened};

/// Trusts no link: one that leads nowhere, or to the wrong kind of block, reads as no link.
pub(super) struct Database<'a> {
    pub header: Header,
    /// These four kinds are found by their tag, since not every one of them is on a list.
    pub groups: Vec<Block<'a>>,
    pub stackup_blobs: Vec<Block<'a>>,
    pub shape_blobs: Vec<Block<'a>>,
    tables: HashMap<u16, Block<'a>>,
    pub sieve: Sieve,
    /// The offsets of the blocks that the sieve caught: segments and voids, and the others.
    caught_pieces: Vec<u32>,
    caught: Vec<u32>,
    file: &'a [u8],
    layout: &'static Layout,
    offsets: KeyMap,
    strings: HashMap<u32, (&'a [u8], OnceCell<Name>)>,
    decoder: Decoder,
    names: RefCell<HashMap<&'a [u8], Name>>,
    /// A bit for each word of the file: see [`Self::first_visit`].
    visited: Vec<Cell<u64>>,
}

impl<'a> Database<'a> {
    pub fn new(file: &'a [u8], inventory: Inventory, options: &ReadOptions) -> Self {
        let layout = Layout::of(inventory.header().version);
        let blocks = |tag| inventory.offsets(tag).into_iter().filter_map(|offset| block_at(file, layout, offset));
        let strings = inventory.offsets(Tag::STRING).into_iter().map(|offset| &file[offset as usize..]);
        let strings: HashMap<_, _> =
            strings.map(|string| (word_at(string, 0), (until_nul(&string[4..]), OnceCell::new()))).collect();
        let typed = blocks(Tag::TEXT_STRING).chain(blocks(Tag::FIELD)).map(|block| designer_text(&block));
        let texts = strings.values().map(|&(text, _)| text).chain(typed);
        let decoder = Decoder::new(options.encoding, texts.filter(|text| !text.is_ascii()).map(until_nul));

        let sieve = Sieve::new(layout);
        let (mut caught_pieces, mut caught) = (Vec::new(), Vec::new());
        for kind in BLOCK.tags().filter_map(|tag| layout.block(tag)) {
            let caught = if sieve.role(kind.tag) == Role::Piece { &mut caught_pieces } else { &mut caught };
            caught.append(&mut sieve.catch(file, kind, inventory.offsets(kind.tag)));
        }
        // These are a few long sorted runs, which the standard stable sort merges faster than `arrange` does.
        caught_pieces.sort();
        caught.sort();

        let stackup_code = stackup::blob::kind(layout.version);
        let (stackup_blobs, mut shape_blobs): (_, Vec<_>) = blocks(Tag::BLOB).partition(|it| it.code() == stackup_code);
        shape_blobs.retain(|blob| matches!(blob.code(), GLOBAL | BY_LAYER));
        let groups = blocks(Tag::GROUP).collect();
        // Of two tables of one kind, the first counts.
        let tables = blocks(Tag::TABLE).rev().map(|table| (table.code(), table)).collect();
        let (header, offsets) = inventory.into_map();
        Self {
            header,
            groups,
            stackup_blobs,
            shape_blobs,
            tables,
            sieve,
            caught_pieces,
            caught,
            file,
            layout,
            offsets,
            strings,
            decoder,
            names: RefCell::default(),
            visited: vec![Cell::new(0); file.len() / 256 + 1],
        }
    }

    pub fn version(&self) -> Version {
        self.header.version
    }

    #[inline(always)]
    pub fn block(&self, key: u32) -> Option<Block<'a>> {
        if key == 0 {
            return None;
        }
        block_at(self.file, self.layout, self.offsets.get(key)?)
    }

    pub fn caught_pieces(&self) -> impl Iterator<Item = Block<'a>> {
        self.caught_pieces.iter().filter_map(|&offset| block_at(self.file, self.layout, offset))
    }

    pub fn caught(&self) -> impl Iterator<Item = Block<'a>> {
        self.caught.iter().filter_map(|&offset| block_at(self.file, self.layout, offset))
    }

    /// The block of kind `tag` that a word of `from` names.
    #[inline]
    pub fn follow(&self, from: &Block<'_>, link: Word, tag: Tag) -> Option<Block<'a>> {
        self.block(from.word(link)).filter(|block| block.tag() == tag)
    }

    /// The members of a header list.
    pub fn list(&self, list: List, tags: &'static [Tag]) -> impl Iterator<Item = Block<'a>> {
        let head = self.header.list(list);
        self.chain(head.first, head.end, Word::Next, tags)
    }

    /// The members of a ring that runs through `Next`.
    pub fn ring(
        &self,
        owner: &Block<'_>,
        first: Word,
        tags: &'static [Tag],
    ) -> impl Iterator<Item = Block<'a>> + use<'a, '_> {
        self.chain(owner.word(first), owner.word(Word::Key), Word::Next, tags)
    }

    /// Blocks of these kinds, from the key `first` through the word `next` up to the key `end`.
    /// A chain can be walked once.
    pub fn chain(&self, first: u32, end: u32, next: Word, tags: &'static [Tag]) -> impl Iterator<Item = Block<'a>> {
        let mut key = first;
        std::iter::from_fn(move || {
            let block = (key != end).then(|| self.block(key)).flatten().filter(|block| tags.contains(&block.tag()))?;
            // A symbol's pin keeps `Next` for the list of all pins.
            let next = if block.tag() == Tag::SYMBOL_PIN { Word::NextInBranch } else { next };
            key = block.word(next);
            self.first_visit(&block, next).then_some(block)
        })
    }

    /// The ring of an owner's segments and arcs. It is what [`Self::ring`] gives, for four blocks in ten.
    pub fn edges(&self, owner: &Block<'_>) -> impl Iterator<Item = Block<'a>> + use<'a, '_> {
        let (mut key, end) = (owner.word(Word::FirstSegment), owner.word(Word::Key));
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let offset = self.offsets.get(key).filter(|_| key != end)?;
                let rest = &self.file[offset as usize..];
                let tag = Some(self.layout.lead.tag_in(word_at(rest, 0))).filter(|&tag| EDGE.contains(tag))?;
                let layout = self.layout.block(tag)?;
                let bytes = rest.get(..layout.size)?;
                let edge = Block { layout, offset: offset.into(), size: layout.size as u64, bytes };
                key = edge.word(Word::Next);
                self.first_visit(&edge, Word::Next).then_some(edge)
            },
        )
    }

    /// Whether this word of the block is asked about for the first time. No link is followed twice, so neither a
    /// loop nor a chain with many owners can make reading take more than linear time.
    #[inline]
    fn first_visit(&self, block: &Block<'_>, word: Word) -> bool {
        let index = (block.offset as usize + block.layout.offset(word).unwrap_or(0)) / 4;
        let (bits, bit) = (&self.visited[index / 64], 1 << (index % 64));
        bits.replace(bits.get() | bit) & bit == 0
    }

    /// Lets every chain be walked once more.
    pub fn forget_visits(&self) {
        self.visited.iter().for_each(|bits| bits.set(0));
    }

    pub fn is_string(&self, key: u32) -> bool {
        self.strings.contains_key(&key)
    }

    /// The slots of a table, up to the last one in use.
    pub fn slots(&self, kind: u16) -> std::slice::ChunksExact<'a, u8> {
        let size = tail::table_record(kind, self.version()).unwrap_or(1);
        let used = self.tables.get(&kind).map_or(&[][..], |table| {
            let count = table.word(Word::LastUsed).wrapping_add(1) as usize;
            table.tail().get(..count.saturating_mul(size)).unwrap_or(table.tail())
        });
        used.chunks_exact(size)
    }

    /// The text that a string key, or before 17.0 a slot of the name table, stands for; empty if there is none.
    pub fn string(&self, key: u32) -> Name {
        if let Some((bytes, name)) = self.strings.get(&key) {
            return name.get_or_init(|| self.decode(bytes)).clone();
        }
        let slot = key.checked_sub(rule::NAME_TABLE_BASE).filter(|_| self.version() < Version::V17_0);
        self.text(slot.and_then(|slot| self.slots(rule::NAME_TABLE).nth(slot as usize)).unwrap_or_default())
    }

    pub fn name(&self, block: &Block<'_>, word: Word) -> Name {
        if !block.layout.is_inline(word) {
            return self.string(block.word(word));
        }
        // The block may be borrowed for less long than the file, which names must outlive.
        self.text(Block { bytes: &self.file[block.offset as usize..], ..*block }.text(word))
    }

    /// Bytes of the file, up to a NUL if they have one, as a shared name.
    pub fn text(&self, bytes: &'a [u8]) -> Name {
        let bytes = until_nul(bytes);
        if bytes.is_empty() {
            return Name::default();
        }
        self.names.borrow_mut().entry(bytes).or_insert_with(|| self.decode(bytes)).clone()
    }

    fn decode(&self, bytes: &[u8]) -> Name {
        shortened(Name::from(&*self.decoder.decode(bytes)))
    }
}

#[inline(always)]
fn block_at<'a>(file: &'a [u8], layouts: &'static Layout, offset: u32) -> Option<Block<'a>> {
    let rest = &file[offset as usize..];
    let layout = layouts.block(layouts.lead.tag_in(word_at(rest, 0)))?;
    let unsized_block = || Block { layout, offset: offset.into(), size: 0, bytes: rest };
    let size = layout.size as u64 + if layout.has_tail { tail::size(&unsized_block()).ok()? } else { 0 };
    Some(Block { size, bytes: rest.get(..size as usize)?, ..unsized_block() })
}

/// The tail of a block that holds text that the designer typed, which tells the code page.
fn designer_text<'a>(block: &Block<'a>) -> &'a [u8] {
    let is_text = match block.tag() {
        Tag::TEXT_STRING => true,
        Tag::FIELD => {
            block.word(Word::KindSize) as u8 == property::kind::TEXT && !property::is_bookkeeping(block.code())
        }
        _ => false,
    };
    if is_text { block.tail() } else { &[] }
}

//! A file's blocks and strings by key.

use std::cell::{Cell, OnceCell, RefCell};

use foldhash::HashMap;

use super::unnamed::Sieve;
use crate::board::Name;
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::shape_parameters::{BY_LAYER, GLOBAL};
use crate::formats::allegro::codes::{property, rule, stackup};
use crate::formats::allegro::header::{self, Header, List};
use crate::formats::allegro::key_map::KeyMap;
use crate::formats::allegro::layout::{Layout, Tag, Word, tail};
use crate::formats::allegro::ledger::Role;
use crate::formats::allegro::parser::{Event, events};
use crate::formats::allegro::version::Version;
use crate::formats::allegro::{until_nul, word_at};
use crate::formats::options::ReadOptions;
use crate::formats::text::{Decoder, shortened};

/// Trusts no link: one that leads nowhere, or to the wrong kind of block, reads as no link.
pub(super) struct Database<'a> {
    pub header: Box<Header>,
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
    /// `None` without a header.
    pub fn new(file: &'a [u8], options: &ReadOptions) -> Option<Self> {
        let mut events = events(file);
        let Event::Header(header) = events.next()? else { return None };
        let mut database = Self::empty(file, header);
        let mut foreign_texts = Vec::new();
        for event in events {
            let text = match event {
                Event::String { key, text, .. } => database.strings.entry(key).or_insert((text, OnceCell::new())).0,
                Event::Block(block) => {
                    database.insert(block);
                    designer_text(&block)
                }
                _ => continue,
            };
            if !text.is_ascii() {
                foreign_texts.push(until_nul(text));
            }
        }
        database.decoder = Decoder::new(options.encoding, foreign_texts);
        Some(database)
    }

    fn empty(file: &'a [u8], header: Box<Header>) -> Self {
        Self {
            layout: Layout::of(header.version),
            offsets: KeyMap::new(header.version, (header.word(header::OBJECT_COUNT) as usize).min(file.len() / 32)),
            sieve: Sieve::new(Layout::of(header.version)),
            caught_pieces: Vec::new(),
            caught: Vec::new(),
            header,
            groups: Vec::new(),
            stackup_blobs: Vec::new(),
            shape_blobs: Vec::new(),
            tables: HashMap::default(),
            file,
            strings: HashMap::default(),
            decoder: Decoder::default(),
            names: RefCell::default(),
            visited: vec![Cell::new(0); file.len() / 256 + 1],
        }
    }

    fn insert(&mut self, block: Block<'a>) {
        match block.tag() {
            Tag::GROUP => self.groups.push(block),
            Tag::BLOB if block.code() == stackup::blob::kind(block.version()) => self.stackup_blobs.push(block),
            Tag::BLOB if matches!(block.code(), GLOBAL | BY_LAYER) => self.shape_blobs.push(block),
            Tag::TABLE => _ = self.tables.entry(block.code()).or_insert(block),
            _ => {}
        }
        let Ok(offset) = u32::try_from(block.offset) else { return };
        self.offsets.extend(block.key().filter(|&key| key != 0).map(|key| (key, offset)), drop);
        if self.sieve.catches(&block) {
            let is_piece = self.sieve.role(block.tag()) == Role::Piece;
            if is_piece { &mut self.caught_pieces } else { &mut self.caught }.push(offset);
        }
    }

    pub fn version(&self) -> Version {
        self.header.version
    }

    #[inline]
    pub fn block(&self, key: u32) -> Option<Block<'a>> {
        if key == 0 {
            return None;
        }
        self.block_at(self.offsets.get(key)?)
    }

    pub fn caught_pieces(&self) -> impl Iterator<Item = Block<'a>> {
        self.caught_pieces.iter().filter_map(|&offset| self.block_at(offset))
    }

    pub fn caught(&self) -> impl Iterator<Item = Block<'a>> {
        self.caught.iter().filter_map(|&offset| self.block_at(offset))
    }

    #[inline]
    fn block_at(&self, offset: u32) -> Option<Block<'a>> {
        let rest = &self.file[offset as usize..];
        let layout = self.layout.block(self.layout.lead.tag_in(word_at(rest, 0)))?;
        let unsized_block = Block { layout, offset: offset.into(), size: 0, bytes: rest };
        let size = layout.size as u64 + if layout.has_tail { tail::size(&unsized_block).ok()? } else { 0 };
        Some(Block { size, bytes: rest.get(..size as usize)?, ..unsized_block })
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

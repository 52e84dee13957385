//! Blocks and strings while a file is being built. Every size, offset and ring follows from the layout table.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;

use super::{Options, Version};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::rule::NAME_TABLE_BASE;
use crate::formats::allegro::header::{self, List, Offsets};
use crate::formats::allegro::layout::{BlockLayout, Layout, Tag, Word, tail};

/// A block that was added.
#[derive(Clone, Copy, Debug)]
pub(super) struct Id {
    pub key: u32,
    pub tag: Tag,
    index: u32,
}

pub(super) struct Database {
    pub options: Options,
    pub header: Vec<u8>,
    /// The string table, as it is stored.
    pub strings: Vec<u8>,
    pub string_keys: HashMap<Box<str>, u32>,
    pub blocks: Vec<Id>,
    layout: &'static Layout,
    /// The blocks in the order in which they were added.
    bytes: Vec<u8>,
    starts: Vec<usize>,
    serial: u32,
    /// The last member so far of each header list.
    list_ends: BTreeMap<usize, Id>,
}

pub(super) fn put(bytes: &mut [u8], offset: usize, word: u32) {
    bytes[offset..offset + 4].copy_from_slice(&word.to_le_bytes());
}

pub(super) fn put_double(bytes: &mut [u8], offset: usize, value: f64) {
    put(bytes, offset, (value.to_bits() >> 32) as u32);
    put(bytes, offset + 4, value.to_bits() as u32);
}

/// Puts a text in a field of `size` bytes, cut so that its NUL fits.
pub(super) fn put_text(bytes: &mut [u8], offset: usize, size: usize, text: &str) {
    let text = &text.as_bytes()[..text.len().min(size - 1)];
    bytes[offset..offset + text.len()].copy_from_slice(text);
}

impl Database {
    pub fn new(options: Options) -> Self {
        let mut database = Self {
            options,
            header: vec![0; header::SIZE],
            strings: Vec::new(),
            string_keys: HashMap::default(),
            blocks: Vec::new(),
            layout: Layout::of(options.version),
            bytes: Vec::new(),
            starts: Vec::new(),
            serial: 0,
            list_ends: BTreeMap::new(),
        };
        let offsets = Offsets::of(options.version);
        for index in 0..offsets.list_count {
            let end_marker = database.fresh_key();
            put(&mut database.header, offsets.lists + 8 * index, end_marker);
        }
        database
    }

    fn fresh_key(&mut self) -> u32 {
        loop {
            let key = self.options.keys.of(self.serial, self.options.version);
            self.serial += 1;
            if key != 0 && key >> 24 != NAME_TABLE_BASE >> 24 {
                return key;
            }
        }
    }

    pub fn string(&mut self, text: &str) -> u32 {
        if let Some(&key) = self.string_keys.get(text) {
            return key;
        }
        let key = self.fresh_key();
        self.strings.extend(key.to_le_bytes());
        self.strings.extend(text.as_bytes());
        self.strings.resize((self.strings.len() + 1).next_multiple_of(4), 0);
        self.string_keys.insert(text.into(), key);
        key
    }

    /// Whether the version has this kind of block.
    pub fn has(&self, tag: Tag) -> bool {
        self.layout.block(tag).is_some()
    }

    pub fn layout(&self, tag: Tag) -> &'static BlockLayout {
        self.layout.block(tag).expect("the writer uses known tags")
    }

    /// Adds a block whose lead word ends in `code`. A tail is all zeros, and as long as `words` say.
    pub fn add(&mut self, tag: Tag, code: u16, words: &[(Word, u32)]) -> Id {
        self.add_with_tail(tag, code, words, &[])
    }

    /// The same, with the first bytes of the tail.
    pub fn add_with_tail(&mut self, tag: Tag, code: u16, words: &[(Word, u32)], tail: &[u8]) -> Id {
        let (layout, start) = (self.layout(tag), self.bytes.len());
        let id = Id { key: self.fresh_key(), tag, index: self.starts.len() as u32 };
        self.starts.push(start);
        self.blocks.push(id);
        self.bytes.resize(start + layout.size, 0);
        put(&mut self.bytes, start, u32::from(code) << 16 | self.layout.lead.word_of(tag));
        for &(word, value) in words {
            self.set(id, word, value);
        }
        self.bytes.extend(tail);
        if layout.has_tail && tag != Tag::XREF_TABLE {
            let size = tail::size(&self.block(id)).expect("the writer states possible sizes");
            self.bytes.resize(start + layout.size + size as usize, 0);
        }
        if let Some(offset) = self.block(id).key_offset() {
            put(&mut self.bytes, start + offset, id.key);
        }
        id
    }

    fn range(&self, id: Id) -> Range<usize> {
        let index = id.index as usize;
        self.starts[index]..self.starts.get(index + 1).copied().unwrap_or(self.bytes.len())
    }

    pub fn block(&self, id: Id) -> Block<'_> {
        let bytes = &self.bytes[self.range(id)];
        Block { layout: self.layout(id.tag), offset: 0, size: bytes.len() as u64, bytes }
    }

    pub fn bytes_mut(&mut self, id: Id) -> &mut [u8] {
        let range = self.range(id);
        &mut self.bytes[range]
    }

    pub fn tail_mut(&mut self, id: Id) -> &mut [u8] {
        let fixed = self.layout(id.tag).size;
        &mut self.bytes_mut(id)[fixed..]
    }

    /// Does nothing if the block has no such word in this version.
    pub fn set(&mut self, id: Id, word: Word, value: u32) {
        self.set_run(id, word, &[value]);
    }

    pub fn set_run(&mut self, id: Id, word: Word, values: &[u32]) {
        let Some(offset) = self.layout(id.tag).offset(word) else { return };
        let start = self.starts[id.index as usize] + offset;
        for (index, &value) in values.iter().enumerate() {
            put(&mut self.bytes, start + 4 * index, value);
        }
    }

    /// Inline or as a string, as the version has it.
    pub fn set_name(&mut self, id: Id, word: Word, name: &str) {
        if self.layout(id.tag).is_inline(word) {
            return self.set_text(id, word, name);
        }
        let key = self.string(name);
        self.set(id, word, key);
    }

    pub fn set_double(&mut self, id: Id, word: Word, value: f64) {
        if self.options.version < Version::V16_0 {
            return self.set(id, word, value.round() as i32 as u32);
        }
        self.set_run(id, word, &[(value.to_bits() >> 32) as u32, value.to_bits() as u32]);
    }

    pub fn set_text(&mut self, id: Id, word: Word, text: &str) {
        if let Some((offset, spec)) = self.layout(id.tag).spec(word) {
            put_text(self.bytes_mut(id), offset, 4 * usize::from(spec.words), text);
        }
    }

    /// Links `members` into the ring that the owner's word `first` starts, and makes each name its owner.
    pub fn ring(&mut self, owner: Id, first: Word, members: &[Id]) {
        let Some(head) = members.first() else { return };
        let Some((.., link)) = self.layout(owner.tag).links().find(|&(_, word, _)| word == first) else { return };
        self.set(owner, first, head.key);
        for (index, &member) in members.iter().enumerate() {
            let through =
                link.ring_through.filter(|&word| self.layout(member.tag).offset(word).is_some()).unwrap_or(Word::Next);
            self.set(member, through, members.get(index + 1).unwrap_or(&owner).key);
            if let Some(word) = link.ring_owner {
                self.set(member, word, owner.key);
            }
        }
    }

    /// Appends a block to a header list, whose end marker then stands for its owner.
    pub fn enlist(&mut self, list: List, member: Id) {
        let offset = Offsets::of(self.options.version).lists + 8 * list as usize;
        let end_marker = crate::formats::allegro::word_at(&self.header, offset);
        match self.list_ends.insert(list as usize, member) {
            Some(last) => self.set(last, Word::Next, member.key),
            None => put(&mut self.header, offset + 4, member.key),
        }
        for word in [Word::Next, Word::Owner, Word::Net] {
            self.set(member, word, end_marker);
        }
    }
}

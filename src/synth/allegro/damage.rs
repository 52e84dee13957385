//! Does one kind of structural damage to a healthy file, at a seeded place.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;

use super::Version;
use super::database::put;
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::property::kind;
use crate::formats::allegro::header::{self, Header};
use crate::formats::allegro::layout::{BLOCK, Lead, Tag, Targets, Word, tail};
use crate::formats::allegro::parser::{Event, events};
use crate::formats::allegro::word_at;
use crate::synth::damaged::{Damaged, convert_line_endings};

const PAGE: usize = 4096;

/// Damage that `verify` must always catch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// The end is missing, from any byte after the magic.
    Cut,
    /// One block is zeros.
    ZeroedBlock,
    /// An aligned page in which a block starts is zeros.
    ZeroedPage,
    /// A word of a string or block is gone.
    LostWord,
    /// A word is inserted into a string or block.
    InsertedWord,
    /// As by git on Windows.
    LfToCrlf,
    /// As by git when it stores text.
    CrlfToLf,
    /// A block's tag is one that no block has.
    UnknownTag,
    /// A link points at a key that nothing has.
    DanglingKey,
    /// A link points at a block that cannot stand there.
    WrongKind,
    /// A block has another's key.
    RepeatedKey,
    /// A list comes back to one of its members.
    Loop,
    /// A name points at no string.
    MissingString,
    /// A count in the header or in a block is enormous.
    HugeCount,
    /// Bytes follow the end.
    TrailingData,
}

impl Damage {
    /// Every kind.
    pub const ALL: [Self; 15] = [
        Self::Cut,
        Self::ZeroedBlock,
        Self::ZeroedPage,
        Self::LostWord,
        Self::InsertedWord,
        Self::LfToCrlf,
        Self::CrlfToLf,
        Self::UnknownTag,
        Self::DanglingKey,
        Self::WrongKind,
        Self::RepeatedKey,
        Self::Loop,
        Self::MissingString,
        Self::HugeCount,
        Self::TrailingData,
    ];
}

/// `None` if the file has no place for this kind of damage.
pub fn apply(file: &[u8], damage: Damage, rng: &mut Rng) -> Option<Damaged> {
    Victim::new(file)?.damage(damage, rng)
}

/// A healthy file, parsed once to be damaged many times.
pub struct Victim<'a> {
    file: &'a [u8],
    header: Header,
    /// Those that have a key.
    pub(super) blocks: Vec<Block<'a>>,
    keys: HashSet<u32>,
    has_gaps: bool,
}

impl<'a> Victim<'a> {
    /// `None` if the file has no header.
    pub fn new(file: &'a [u8]) -> Option<Self> {
        let Event::Header(header) = events(file).next()? else { return None };
        let (mut blocks, mut keys) = (Vec::new(), HashSet::from([0]));
        keys.extend((0..header.offsets.list_count).filter_map(|list| Some(header.list_at(list)?.end)));
        let mut has_gaps = false;
        for event in events(file) {
            match event {
                Event::String { key, .. } => keys.extend([key]),
                Event::Block(block) if block.key().is_some() => {
                    keys.extend(block.key());
                    blocks.push(block);
                }
                Event::ZeroGap { .. } => has_gaps = true,
                _ => {}
            }
        }
        Some(Self { file, header: *header, blocks, keys, has_gaps })
    }

    /// `None` if the file has no place for this kind of damage.
    pub fn damage(&self, damage: Damage, rng: &mut Rng) -> Option<Damaged> {
        let length = self.header.file_length() as usize;
        match damage {
            Damage::Cut => Some(self.splice(rng.usize(4..length)..self.file.len(), &[])),
            Damage::ZeroedBlock => Some(self.zero(span(rng.choice(&self.blocks)?))),
            Damage::ZeroedPage => {
                let start = rng.choice(&self.blocks)?.offset as usize / PAGE * PAGE;
                Some(self.zero(start.max(header::SIZE)..length.min(start + PAGE)))
            }
            Damage::LostWord => {
                let at = self.any_word(rng).map(|at| if self.is_padded() { self.clear_of_sizes(at) } else { at })?;
                Some(self.splice(at..at + 4, &[]))
            }
            // With a round length it would pass for a padded file, in which the slip can look like an unknown block.
            Damage::InsertedWord if (self.file.len() + 4).is_multiple_of(512) => None,
            Damage::InsertedWord => {
                let at = self.any_word(rng).map(|at| self.clear_of_sizes(at))?;
                Some(self.splice(at..at, &rng.u32(1..).to_le_bytes()))
            }
            Damage::LfToCrlf | Damage::CrlfToLf => {
                let bytes = convert_line_endings(self.file, damage == Damage::LfToCrlf);
                Some(Damaged { bytes, span: header::PROBE..header::PROBE + 4 })
            }
            Damage::UnknownTag => {
                let lead = Lead::of(self.header.version);
                // With a tag that exists in any version, a file is unsupported rather than damaged.
                let exists = |tag| tag == Tag::UNSIZED || BLOCK.tags().any(|known| known == tag);
                let unknown =
                    (1..=u8::MAX).map(Tag).filter(|&tag| lead.tag_in(lead.word_of(tag)) == tag && !exists(tag));
                let at = rng.choice(&self.blocks)?.offset as usize + lead.byte();
                let word = lead.word_of(rng.choice(unknown.collect::<Vec<_>>())?);
                Some(self.splice(at..at + 1, &[word.to_le_bytes()[lead.byte()]]))
            }
            Damage::DanglingKey | Damage::MissingString => {
                let (at, _) =
                    self.link(rng, |targets| targets.contains(Tag::STRING) == (damage == Damage::MissingString))?;
                // Keys that start with 03 can be slots in the table of names.
                let unused = std::iter::repeat_with(|| rng.u32(1 << 26..)).find(|key| !self.keys.contains(key))?;
                Some(self.set(at, unused))
            }
            Damage::WrongKind => {
                let (at, targets) = self.link(rng, |_| true)?;
                // A link to a block 2F may be meant.
                let is_wrong = |tag| !targets.contains(tag) && tag != Tag::UNKNOWN_2F;
                Some(self.set(at, self.block(rng, |block| is_wrong(block.tag()))?.key()?))
            }
            Damage::RepeatedKey => {
                let block = rng.choice(&self.blocks)?;
                let key = self.block(rng, |other| other.offset != block.offset)?.key()?;
                Some(self.set(block.offset as usize + block.key_offset()?, key))
            }
            Damage::Loop => self.make_loop(rng),
            Damage::HugeCount => self.huge_count(rng),
            Damage::TrailingData => {
                let junk: Vec<_> = (0..rng.usize(1..100)).map(|_| rng.u8(1..)).collect();
                Some(self.splice(self.file.len()..self.file.len(), &junk))
            }
        }
    }

    /// The start of a word among the strings and keyed blocks, but not in the last: that could push out a zero word,
    /// which would pass for padding. For the same reason, from 18.0 a file that is padded or has gaps has no such word.
    fn any_word(&self, rng: &mut Rng) -> Option<usize> {
        let padded = self.is_padded() || self.file.len() % 512 >= 508;
        let words = header::SIZE / 4..self.blocks.last()?.offset as usize / 4;
        let may_hide = self.has_gaps || (padded && self.header.version >= Version::V18_0);
        (!words.is_empty() && !may_hide).then(|| 4 * rng.usize(words))
    }

    fn is_padded(&self) -> bool {
        self.file.len() as u64 > self.header.file_length()
    }

    /// A word lost or inserted before a block's size can change that size by just one word. If the file ends in zeros,
    /// the result is a healthy file with other padding, so the damage goes to the block's start instead.
    fn clear_of_sizes(&self, at: usize) -> usize {
        let may_resize = |block: &&Block<'_>| {
            block.layout.has_tail && span(block).contains(&at) && at <= span(block).start + block.layout.size
        };
        let block = self.blocks.iter().find(may_resize).filter(|_| self.file.ends_with(&[0; 4]));
        block.map_or(at, |block| span(block).start)
    }

    /// The first block that fits, from a random one on.
    fn block(&self, rng: &mut Rng, fits: impl Fn(&Block<'_>) -> bool) -> Option<&Block<'a>> {
        let (before, after) = self.blocks.split_at(rng.usize(..=self.blocks.len()));
        after.iter().chain(before).find(|block| fits(block))
    }

    /// A link that is in use and must be right.
    fn link(&self, rng: &mut Rng, fits: impl Fn(Targets) -> bool) -> Option<(usize, Targets)> {
        let links = |block: &Block<'_>| -> Vec<_> {
            let strict = block
                .layout
                .links()
                .filter(|(offset, _, link)| !link.lenient && fits(link.targets) && word_at(block.bytes, *offset) != 0);
            strict.map(|(offset, _, link)| (block.offset as usize + offset, link.targets)).collect()
        };
        let block = self.block(rng, |block| !links(block).is_empty())?;
        rng.choice(links(block))
    }

    /// Points a member at itself, or at the member before it.
    fn make_loop(&self, rng: &mut Rng) -> Option<Damaged> {
        // These can lie outside every list, where a loop harms nothing.
        let loose = [Tag::FIELD, Tag::PAD, Tag::MEMBERS, Tag::GROUP];
        let first = self.block(rng, |block| block.word(Word::Next) != 0 && !loose.contains(&block.tag()))?;
        let next = self.blocks.iter().find(|block| block.key() == Some(first.word(Word::Next)));
        let last = next.filter(|next| next.tag() == first.tag() && rng.bool()).unwrap_or(first);
        Some(self.set(last.offset as usize + last.layout.offset(Word::Next)?, first.key()?))
    }

    fn huge_count(&self, rng: &mut Rng) -> Option<Damaged> {
        let huge = rng.choice([u32::MAX, i32::MAX as u32, 0x4000_4000])?;
        if rng.u8(..8) == 0 {
            let offsets = self.header.offsets;
            return Some(
                self.set(rng.choice([header::OBJECT_COUNT, offsets.string_count, offsets.string_bytes])?, huge),
            );
        }
        // Kind by kind, or nearly all would be texts.
        let sized = |block: &Block<'_>| block.tag() != Tag::FIELD || block.word(Word::KindSize) as u8 == kind::TEXT;
        let mut tags: Vec<_> = self.blocks.iter().filter(|block| sized(block)).map(Block::tag).collect();
        tags.retain(|&tag| tail::sizing_word(tag).is_some());
        tags.sort();
        tags.dedup();
        let tag = rng.choice(tags)?;
        let block = self.block(rng, |block| block.tag() == tag && sized(block))?;
        let word = tail::sizing_word(tag)?;
        let kept = if tag == Tag::FIELD { 0xFFFF } else { 0 };
        Some(self.set(block.offset as usize + block.layout.offset(word)?, block.word(word) & kept | huge & !kept))
    }

    fn splice(&self, span: Range<usize>, replacement: &[u8]) -> Damaged {
        let bytes = [&self.file[..span.start], replacement, &self.file[span.end..]].concat();
        Damaged { bytes, span: span.start..span.start + replacement.len() }
    }

    fn zero(&self, span: Range<usize>) -> Damaged {
        self.splice(span.clone(), &vec![0; span.len()])
    }

    fn set(&self, at: usize, word: u32) -> Damaged {
        let mut bytes = self.file.to_vec();
        put(&mut bytes, at, word);
        Damaged { bytes, span: at..at + 4 }
    }
}

fn span(block: &Block<'_>) -> Range<usize> {
    block.offset as usize..(block.offset + block.size) as usize
}

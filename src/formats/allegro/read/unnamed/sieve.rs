//! Takes what the ledger lists out of a block, and keeps the rest.

use crate::board::unnamed::{Datum, Leftovers, Spot};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::layout::{BlockLayout, Layout, Tag, Word};
use crate::formats::allegro::ledger::{self, Open, Role};
use crate::formats::allegro::read::Reader;
use crate::formats::allegro::version::Version;
use crate::formats::allegro::word_at;

/// Words of a tail that are told apart. The rest count as one.
const SINGLE_WORDS: usize = 2048;

/// Before 17.4, keys are addresses, and no smaller number is taken for one.
const LEAST_ADDRESS: u32 = 1 << 16;

/// The ledger for one version, by tag.
pub(in crate::formats::allegro::read) struct Sieve([(Role, Vec<Open>); Tag::COUNT]);

impl Sieve {
    pub fn new(layout: &Layout) -> Self {
        Self(std::array::from_fn(|tag| {
            let tag = Tag(tag as u8);
            (ledger::role(tag), layout.block(tag).map(ledger::open_words).unwrap_or_default())
        }))
    }

    /// Of the blocks of one kind at these `offsets`, those that need a second look. Most are segments and fields with
    /// nothing unexplained, which do not.
    pub fn catch(&self, file: &[u8], kind: &BlockLayout, mut offsets: Vec<u32>) -> Vec<u32> {
        match &self.0[usize::from(kind.tag.0)] {
            (Role::Derived, _) => offsets.clear(),
            (Role::Piece | Role::Detail, open) => {
                let fields = kind.offset(Word::Fields).filter(|_| kind.tag == Tag::VOID);
                offsets.retain(|&start| {
                    let word = |offset| word_at(file, start as usize + offset);
                    open.iter().any(|open| word(open.offset) & open.bits != 0) || fields.is_some_and(|at| word(at) != 0)
                });
            }
            _ => {}
        }
        offsets
    }

    pub fn role(&self, tag: Tag) -> Role {
        self.0[usize::from(tag.0)].0
    }
}

impl Reader<'_> {
    /// The fixed part of a block. `unit` says whose words they are.
    pub(super) fn sift(&self, unit: &'static str, block: &Block<'_>, out: &mut Leftovers) {
        for open in &self.database.sieve.0[usize::from(block.tag().0)].1 {
            let datum = match word_at(block.bytes, open.offset) & open.bits {
                0 => continue,
                key if open.is_text => self.text_datum(key),
                word if open.bits == u32::MAX => self.datum(word),
                bits => Datum::Exact(bits.into()),
            };
            out.put(Spot::At(unit, open.offset as u32 / 4), datum);
        }
    }

    /// The words of `bytes` that pass `is_open`, numbered from `first`.
    pub(super) fn sift_words(
        &self,
        (unit, first): (&'static str, usize),
        bytes: &[u8],
        is_open: impl Fn(usize) -> bool,
        out: &mut Leftovers,
    ) {
        let (single, rest) = bytes.split_at(bytes.len().min(4 * SINGLE_WORDS));
        for (index, &word) in single.as_chunks().0.iter().enumerate() {
            if word != [0; 4] && is_open(index) {
                out.put(Spot::At(unit, (first + index) as u32), self.datum(u32::from_le_bytes(word)));
            }
        }
        if !rest.is_empty() {
            out.put(Spot::At(unit, (first + SINGLE_WORDS) as u32), Datum::of(rest));
        }
    }

    pub(super) fn text_datum(&self, key: u32) -> Datum {
        match self.database.string(key) {
            text if !text.is_empty() => Datum::of(text),
            _ if self.database.is_string(key) => Datum::Exact(0),
            _ => Datum::Word(key as i32),
        }
    }

    /// A word that turns out to be a key counts as what it leads to, since the next save gives it another number.
    pub(super) fn datum(&self, word: u32) -> Datum {
        if self.database.version() < Version::V17_4 && word >= LEAST_ADDRESS {
            if let Some(block) = self.database.block(word) {
                return Datum::of(block.tag());
            }
            if self.database.is_string(word) {
                return self.text_datum(word);
            }
        }
        Datum::Word(word as i32)
    }
}

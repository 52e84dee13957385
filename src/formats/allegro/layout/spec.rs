//! The vocabulary in which `blocks.rs` describes the words of a block.

use super::{Tag, Word};
use crate::formats::allegro::version::Version;

/// A set of things that a link may point at: kinds of block, and the four that are not blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Targets(u64);

impl Targets {
    pub const fn of(tag: Tag) -> Self {
        Self(1 << tag.0)
    }

    pub const fn any_of(sets: &[Self]) -> Self {
        match sets {
            [] => Self(0),
            [first, rest @ ..] => Self(first.0 | Self::any_of(rest).0),
        }
    }

    pub const fn contains(self, tag: Tag) -> bool {
        self.0 >> (tag.0 % Tag::COUNT as u8) & 1 != 0
    }

    pub const fn with(self, tag: Tag) -> Self {
        Self(self.0 | 1 << (tag.0 % Tag::COUNT as u8))
    }

    pub const fn includes(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// In rising order.
    pub fn tags(mut self) -> impl Iterator<Item = Tag> {
        std::iter::from_fn(move || {
            let lowest = Tag(self.0.trailing_zeros() as u8);
            self.0 &= self.0.checked_sub(1)?;
            Some(lowest)
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Key,
    Link(Link),
    /// A count, an enumeration or flags.
    Number,
    /// Signed, in coordinate steps.
    Coordinate,
    /// Two words, the high one first.
    Double,
    /// Up to a NUL. What follows it is leftover memory.
    Text,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub targets: Targets,
    /// Set if the link starts a ring: each member's word of this name leads on, and the last one's back to the owner.
    /// A member without such a word leads on through `Next`.
    pub ring_through: Option<Word>,
    /// The word in which each member of that ring names its owner, where the member has one.
    pub ring_owner: Option<Word>,
    /// Boards that Allegro works with have stale values here, so a breach is only a warning.
    pub lenient: bool,
}

/// One word, or a run of them with one meaning.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordSpec {
    pub name: Word,
    pub content: Content,
    pub words: u8,
    since: Version,
    before: Option<Version>,
}

pub(super) const KEY: WordSpec = word(Word::Key, Content::Key, 1);

const fn word(name: Word, content: Content, words: u8) -> WordSpec {
    WordSpec { name, content, words, since: Version::V15_0, before: None }
}

pub(super) const fn link(name: Word, targets: &[Targets]) -> WordSpec {
    let link = Link { targets: Targets::any_of(targets), ring_through: None, ring_owner: None, lenient: false };
    word(name, Content::Link(link), 1)
}

/// The first member of a ring that runs through `Next`.
pub(super) const fn ring(name: Word, members: &[Targets]) -> WordSpec {
    link(name, members).through(Word::Next)
}

pub(super) const fn number(name: Word) -> WordSpec {
    word(name, Content::Number, 1)
}

pub(super) const fn coordinates(name: Word, words: u8) -> WordSpec {
    word(name, Content::Coordinate, words)
}

pub(super) const fn coordinate(name: Word) -> WordSpec {
    coordinates(name, 1)
}

pub(super) const fn double(name: Word) -> WordSpec {
    word(name, Content::Double, 2)
}

pub(super) const fn text(name: Word, words: u8) -> WordSpec {
    word(name, Content::Text, words)
}

pub(super) const fn unknown(words: u8) -> WordSpec {
    word(Word::Unknown, Content::Unknown, words)
}

impl WordSpec {
    pub(super) const fn since(self, since: Version) -> Self {
        Self { since, ..self }
    }

    pub(super) const fn before(self, before: Version) -> Self {
        Self { before: Some(before), ..self }
    }

    pub(super) const fn through(mut self, next: Word) -> Self {
        self.link_mut().ring_through = Some(next);
        self
    }

    pub(super) const fn owned_by(mut self, owner: Word) -> Self {
        self.link_mut().ring_owner = Some(owner);
        self
    }

    pub(super) const fn lenient(mut self) -> Self {
        self.link_mut().lenient = true;
        self
    }

    /// Only ever evaluated while compiling the table, so a mistake there fails the build.
    const fn link_mut(&mut self) -> &mut Link {
        match &mut self.content {
            Content::Link(link) => link,
            _ => panic!("not a link"),
        }
    }

    pub(super) fn exists_in(&self, version: Version) -> bool {
        self.since <= version && self.before.is_none_or(|before| version < before)
    }
}

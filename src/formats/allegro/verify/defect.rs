//! A breach of one check, in the few bytes that it takes until it is known whether it will be listed.

use super::store::Handle;
use crate::finding::catalogue::allegro as codes;
use crate::finding::{Code, Severity};
use crate::formats::allegro::layout::{EDGE, Tag, Targets, Word};
use crate::support::limits::MAX_REPEATS;

#[derive(Clone, Copy, Debug)]
pub(super) struct Defect {
    /// Of the offending word.
    pub offset: u64,
    /// What the word holds, where that is still known.
    pub value: Option<u32>,
    /// `Unknown` for a word in the header or in a tail.
    pub word: Word,
    pub problem: Problem,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Problem {
    /// `links` point at a key that nothing has, or one link is empty that must not be.
    Dangling {
        expected: Targets,
        links: u64,
    },
    /// An object's key is out of sequence, and `links` point at the key that would fit.
    KeyChanged {
        tag: Tag,
        was: u32,
        links: u64,
    },
    WrongKind {
        expected: Targets,
        found: Tag,
    },
    /// Either of those, in a word where boards that work have stale values.
    StaleLink,
    /// A link leads to a kind of block that is not understood, and may well be meant to.
    UnknownTarget,
    RepeatedKey {
        other: Handle,
    },
    Loop {
        ring: Ring,
    },
    /// The chain goes on into another's, or stops at something that is not its end.
    Strays {
        ring: Ring,
    },
    WrongOwner {
        ring: Ring,
    },
    BackLink,
    Unreached {
        tag: Tag,
    },
    RepeatedName {
        other: Handle,
    },
    Discontinuous,
    NotClosed,
    Slanted,
    NotFinite,
    OverCapacity {
        capacity: u32,
    },
    NoSuchLayer {
        layers: usize,
    },
    LayerCount {
        records: u32,
        layers: usize,
    },
}

/// A chain of blocks: a ring that starts at a word of its owner, or a list that starts in the header.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    /// For a list, its end marker.
    pub owner: Handle,
    /// Where the link to the first member is.
    pub head: u64,
}

impl Problem {
    pub fn code(self) -> Code {
        match self {
            Self::Dangling { expected, .. } if expected.contains(Tag::STRING) => codes::MISSING_STRING,
            Self::KeyChanged { tag: Tag::STRING, .. } => codes::MISSING_STRING,
            Self::Dangling { .. } | Self::KeyChanged { .. } => codes::DANGLING_KEY,
            Self::WrongKind { .. } => codes::WRONG_KIND,
            Self::UnknownTarget => codes::UNKNOWN_TARGET,
            Self::StaleLink => codes::STALE_LINK,
            Self::RepeatedKey { .. } => codes::REPEATED_KEY,
            Self::Loop { .. } => codes::LIST_LOOP,
            Self::Strays { .. } => codes::BROKEN_LIST,
            Self::WrongOwner { .. } => codes::WRONG_OWNER,
            Self::BackLink => codes::BACK_LINK,
            Self::Unreached { tag } if is_essential(tag) => codes::ORPHANED_OBJECT,
            Self::Unreached { .. } => codes::UNREACHED_BLOCK,
            Self::RepeatedName { .. } => codes::REPEATED_NAME,
            Self::Discontinuous | Self::Slanted => codes::BROKEN_PATH,
            Self::NotClosed => codes::OPEN_SHAPE,
            Self::NotFinite => codes::BAD_NUMBER,
            Self::OverCapacity { .. } => codes::OVER_CAPACITY,
            Self::NoSuchLayer { .. } | Self::LayerCount { .. } => codes::BAD_LAYER,
        }
    }
}

/// What gets manufactured. No healthy file was seen to have one of these outside its list.
fn is_essential(tag: Tag) -> bool {
    let is_copper =
        matches!(tag, Tag::TRACK | Tag::VIA | Tag::PIN | Tag::SYMBOL_PIN | Tag::SHAPE | Tag::FILLED_RECT | Tag::VOID);
    EDGE.contains(tag) || is_copper || matches!(tag, Tag::NET | Tag::BRANCH | Tag::COMPONENT | Tag::PLACEMENT)
}

/// The first defects of each code, and a count of the rest.
#[derive(Debug, Default)]
pub(super) struct Defects {
    pub listed: Vec<Defect>,
    pub counts: Vec<(Code, u64)>,
}

impl Defects {
    pub fn push(&mut self, defect: Defect) {
        let count = self.count(defect.problem.code());
        *count += 1;
        if *count <= MAX_REPEATS {
            self.listed.push(defect);
        }
    }

    pub fn count(&mut self, code: Code) -> &mut u64 {
        let index = self.counts.iter().position(|&(counted, _)| counted == code).unwrap_or_else(|| {
            self.counts.push((code, 0));
            self.counts.len() - 1
        });
        &mut self.counts[index].1
    }

    pub fn errors(&self) -> impl Iterator<Item = &Defect> {
        self.listed.iter().filter(|defect| defect.problem.code().severity() == Severity::Error)
    }

    /// Drops the defects that are effects of other damage. Where all of a code's listed ones are, so are the rest.
    pub fn discard(&mut self, is_effect: impl Fn(&Defect) -> bool) {
        let effects: Vec<_> = self.listed.extract_if(.., |defect| is_effect(defect)).collect();
        for code in effects.iter().map(|defect| defect.problem.code()) {
            let any_left = self.listed.iter().any(|defect| defect.problem.code() == code);
            let count = self.count(code);
            *count = if any_left { *count - 1 } else { 0 };
        }
    }

    /// Only while defects still come in file order.
    pub fn forget_from(&mut self, offset: u64) {
        while let Some(defect) = self.listed.pop_if(|defect| defect.offset >= offset) {
            *self.count(defect.problem.code()) -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_follow_what_is_taken_back() {
        let mut defects = Defects::default();
        for (offsets, problem) in [(0..25, Problem::BackLink), (30..55, Problem::NotClosed), (60..64, Problem::Slanted)]
        {
            offsets.for_each(|offset| defects.push(Defect { offset, value: None, word: Word::Unknown, problem }));
        }
        defects.forget_from(62);
        // If all that are listed are effects, so are those that were only counted.
        defects.discard(|defect| defect.offset < 32);
        assert_eq!(defects.counts, [(codes::BACK_LINK, 0), (codes::OPEN_SHAPE, 23), (codes::BROKEN_PATH, 2)]);
        assert_eq!(defects.listed.len(), 20);
    }
}

//! Where each word of each block is in a given version.

mod blocks;
mod lead;
mod order_15;
mod spec;
pub(crate) mod tail;
mod word;

use std::fmt;
use std::sync::OnceLock;

use self::blocks::BLOCKS;
pub(crate) use self::blocks::{BLOCK, EDGE, MEMBER};
pub(crate) use self::lead::Lead;
pub(crate) use self::spec::{Content, Link, Targets, WordSpec};
pub(crate) use self::word::Word;
use super::version::Version;

/// What kind of block it is. [`Lead`] says where that is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tag(pub u8);

impl Tag {
    /// Every known tag is below this.
    pub const COUNT: usize = 64;

    // Values that no block uses stand for the other things that a link can point at.
    pub const NONE: Self = Self(0x00);
    pub const STRING: Self = Self(0x02);
    pub const LIST_END: Self = Self(0x0B);
    /// A slot in the table of names, before 17.2.
    pub const TABLE_NAME: Self = Self(0x13);

    /// Known to exist, but not how long it is.
    pub const UNSIZED: Self = Self(0x1A);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::NONE => "nothing",
            Self::STRING => "string",
            Self::LIST_END => "list end marker",
            Self::TABLE_NAME => "table name",
            _ => BLOCKS.iter().find(|block| block.tag == self).map_or("unknown block", |block| block.name),
        }
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The blocks of one version.
#[derive(Debug)]
pub(crate) struct Layout {
    pub version: Version,
    pub lead: Lead,
    blocks: [Option<BlockLayout>; Tag::COUNT],
}

impl Layout {
    /// Stands in until a header has named the version.
    pub const EMPTY: Self =
        Self { version: Version::V16_0, lead: Lead::of(Version::V16_0), blocks: [const { None }; Tag::COUNT] };

    pub fn of(version: Version) -> &'static Self {
        static LAYOUTS: [OnceLock<Box<Layout>>; Version::ALL.len()] = [const { OnceLock::new() }; Version::ALL.len()];
        let index = Version::ALL.partition_point(|&earlier| earlier < version);
        LAYOUTS[index].get_or_init(|| {
            let mut layout = Box::new(Self { version, lead: Lead::of(version), ..Self::EMPTY });
            for spec in BLOCKS {
                let words = spec.words.iter().copied().filter(|word| word.exists_in(version)).collect();
                let words = if version < Version::V16_0 { order_15::rearrange(spec.tag, words) } else { Some(words) };
                layout.blocks[usize::from(spec.tag.0)] =
                    words.map(|words| BlockLayout::new(spec.tag, words.leak(), version));
            }
            layout
        })
    }

    #[inline]
    pub fn block(&self, tag: Tag) -> Option<&BlockLayout> {
        self.blocks.get(usize::from(tag.0))?.as_ref()
    }
}

/// One kind of block in one version.
#[derive(Debug)]
pub(crate) struct BlockLayout {
    pub tag: Tag,
    pub version: Version,
    /// Bytes of the fixed part, with the lead word.
    pub size: usize,
    pub has_tail: bool,
    specs: &'static [WordSpec],
    /// In words from the block's start; 0 for a word that the block does not have.
    positions: [u8; Word::COUNT],
}

impl BlockLayout {
    fn new(tag: Tag, specs: &'static [WordSpec], version: Version) -> Self {
        let mut layout =
            Self { tag, version, size: 4, has_tail: tail::has_tail(tag), specs, positions: [0; Word::COUNT] };
        for (offset, spec) in layout.words() {
            layout.positions[spec.name as usize] = (offset / 4) as u8;
            layout.size = offset + 4 * usize::from(spec.words);
        }
        layout
    }

    /// The byte offset of a word, if the block has it in this version.
    #[inline]
    pub fn offset(&self, word: Word) -> Option<usize> {
        let position = self.positions[word as usize];
        (position != 0).then_some(4 * usize::from(position))
    }

    /// The words after the lead, with their byte offsets.
    pub fn words(&self) -> impl Iterator<Item = (usize, &'static WordSpec)> + use<> {
        self.specs
            .iter()
            .scan(4, |offset, spec| Some((std::mem::replace(offset, *offset + 4 * usize::from(spec.words)), spec)))
    }

    /// What the table says of a word, and its byte offset.
    pub fn spec(&self, word: Word) -> Option<(usize, &'static WordSpec)> {
        self.words().find(|(_, spec)| spec.name == word)
    }

    /// Whether the word holds its text, as names do before 16.0, and not the key of a string.
    pub fn is_inline(&self, word: Word) -> bool {
        self.version < Version::V16_0 && self.spec(word).is_some_and(|(_, spec)| spec.content == Content::Text)
    }

    /// The words that are links, with their byte offsets.
    pub fn links(&self) -> impl Iterator<Item = (usize, Word, Link)> + use<> {
        self.words().filter_map(|(offset, spec)| match spec.content {
            Content::Link(link) => Some((offset, spec.name, link)),
            _ => None,
        })
    }
}

/// There is one layout for each tag and version.
impl PartialEq for BlockLayout {
    fn eq(&self, other: &Self) -> bool {
        (self.tag, self.version) == (other.tag, other.version)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_block_has_a_name_twice() {
        for layout in Version::ALL.map(Layout::of) {
            for block in Tag::all().filter_map(|tag| layout.block(tag)) {
                for (offset, spec) in block.words().filter(|(_, spec)| spec.name != Word::Unknown) {
                    assert_eq!(
                        block.offset(spec.name),
                        Some(offset),
                        "{} of {} in {}",
                        spec.name,
                        block.tag,
                        layout.version
                    );
                }
            }
        }
    }

    /// A name that `order_15.rs` has and the table lacks would take its block away.
    #[test]
    fn only_four_kinds_of_block_are_missing_before_16_0() {
        for layout in Version::ALL.map(Layout::of) {
            let missing = BLOCK.tags().filter(|&tag| layout.block(tag).is_none()).count();
            assert_eq!(missing, if layout.version < Version::V16_0 { 4 } else { 0 }, "{}", layout.version);
        }
    }

    #[test]
    fn stand_in_tags_are_not_blocks() {
        for tag in [Tag::NONE, Tag::STRING, Tag::LIST_END, Tag::TABLE_NAME] {
            assert!(!BLOCK.contains(tag));
        }
    }

    #[test]
    fn what_is_no_block_has_a_name_too() {
        let names = [Tag::NONE, Tag::LIST_END, Tag::TABLE_NAME, Tag::UNSIZED].map(Tag::name);
        assert_eq!(names, ["nothing", "list end marker", "table name", "unknown block"]);
    }

    #[test]
    fn layouts_differ_by_kind_and_version() {
        let of = |version, tag| Layout::of(version).block(tag).unwrap();
        let others = [of(Version::V16_0, Tag::NET), of(Version::V16_1, Tag::NET), of(Version::V16_0, Tag::BLOB)];
        assert_eq!(others.map(|other| other == others[0]), [true, false, false]);
        assert_eq!(others.map(|layout| layout.has_tail), [false, false, true]);
    }

    #[test]
    fn tails_have_the_sizes_of_real_files() {
        assert_eq!([Version::V15_5, Version::V16_0].map(|version| tail::table_record(4, version)), [Some(20), None]);
        let size = |tag, word, value: u32| {
            let (layout, mut bytes) = (Layout::of(Version::V17_2).block(tag).unwrap(), [0; 256]);
            bytes[layout.offset(word).unwrap()..][..4].copy_from_slice(&value.to_le_bytes());
            tail::size(&crate::formats::allegro::block::Block { layout, offset: 0, size: 0, bytes: &bytes }).unwrap()
        };
        assert_eq!(size(Tag::PHYSICAL_SET, Word::Counts, 0x2_0003), 4 + 2 * 56 + 3 * 256);
        assert_eq!(size(Tag::ELECTRICAL_SET, Word::Length, 9), 4 + 12);
    }
}

//! Checks on what is inside one block, made as it goes by, and the few things from its tail that are needed later.

use super::defect::{Defect, Defects, Problem};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::padstack::{BEFORE_17_0, FROM_17_0, PadRecords, shape};
use crate::formats::allegro::codes::property::kind;
use crate::formats::allegro::codes::rule::NAME_TABLE;
use crate::formats::allegro::layout::{EDGE, MEMBER, Tag, Targets, Word, tail};
use crate::formats::allegro::version::Version;
use crate::formats::allegro::{double_at, until_nul, word_at};

/// A link that is not among a block's fixed words.
#[derive(Clone, Copy, Debug)]
pub(super) struct TailLink {
    pub offset: u32,
    pub key: u32,
    pub tag: Tag,
}

impl TailLink {
    pub fn targets(self) -> Targets {
        let targets = match self.tag {
            Tag::KEY_LIST => Targets::any_of(&[MEMBER, EDGE]),
            Tag::PADSTACK => Targets::any_of(&[Tag::SHAPE, Tag::FILLED_RECT, Tag::FOOTPRINT].map(Targets::of)),
            _ => Targets::of(Tag::STRING),
        };
        Targets::any_of(&[targets, Targets::of(Tag::NONE)])
    }
}

/// How a layer list names a layer.
#[derive(Clone, Debug)]
pub(super) enum LayerName {
    Text(Box<[u8]>),
    StringKey(u32),
}

#[derive(Debug, Default)]
pub(super) struct Contents {
    pub defects: Defects,
    /// Found since the last [`Self::settle`], in no order.
    fresh: Vec<Defect>,
    pub tail_links: Vec<TailLink>,
    /// The key of the list of copper layers.
    copper_list: u32,
    /// `None` until that list has been seen.
    pub copper_layers: Option<Vec<LayerName>>,
    /// How many slots the table of names has.
    pub name_slots: u32,
}

impl Contents {
    pub fn new(copper_list: u32) -> Self {
        Self { copper_list, ..Self::default() }
    }

    /// Checks the fixed part of a block whose row keeps a detail, and returns that.
    #[inline(always)]
    pub fn detail(&mut self, block: Block<'_>) -> u32 {
        match block.tag() {
            tag if EDGE.contains(tag) => self.edge(&block),
            Tag::PHYSICAL_SET | Tag::SPACING_SET => block.layer_count() as u32,
            _ => block.lead(),
        }
    }

    /// The detail is a digest of both end points, from which a ring's continuity can be told.
    #[inline(always)]
    fn edge(&mut self, block: &Block<'_>) -> u32 {
        let start = block.layout.offset(Word::X1).unwrap_or_default();
        let ends: &[u8; 16] = block.bytes[start..].first_chunk().unwrap_or(&[0; 16]);
        let (x1, y1, x2, y2) = (word_at(ends, 0), word_at(ends, 4), word_at(ends, 8), word_at(ends, 12));
        let tag = block.tag();
        if (tag == Tag::SEGMENT_H && y1 != y2) || (tag == Tag::SEGMENT_V && x1 != x2) {
            self.report(*block, if tag == Tag::SEGMENT_H { Word::Y2 } else { Word::X2 }, Problem::Slanted);
        }
        if tag == Tag::ARC {
            for word in [Word::CenterX, Word::CenterY, Word::Radius] {
                if !block.double(word).is_finite() {
                    self.report(*block, word, Problem::NotFinite);
                }
            }
        }
        digest(x1, y1) | digest(x2, y2) << 16
    }

    /// Checks a block that has a tail. Those come in the order of the file.
    #[inline(never)]
    pub fn tail(&mut self, block: Block<'_>) {
        let block = &block;
        match block.tag() {
            Tag::FIELD => self.field(block),
            Tag::KEY_LIST => self.key_list(block.offset + block.layout.size as u64, block.tail()),
            Tag::PADSTACK => self.padstack(block),
            Tag::LAYER_LIST => self.layer_list(block),
            Tag::TABLE | Tag::MEMBERS => self.capacity(block),
            _ => {}
        }
    }

    fn field(&mut self, block: &Block<'_>) {
        match block.word(Word::KindSize) as u8 {
            kind::STRING => self.link(block, 0),
            kind::NUMBER if !double_at(block.tail(), 0).is_finite() => {
                self.report(*block, Word::KindSize, Problem::NotFinite);
            }
            _ => {}
        }
    }

    /// Takes a key list's tail, or a piece of it.
    pub fn key_list(&mut self, offset: u64, keys: &[u8]) {
        let links = (0..keys.len() / 4).map(|index| (offset as u32).wrapping_add(4 * index as u32)).zip(keys.chunks(4));
        self.tail_links.extend(links.map(|(offset, key)| TailLink {
            offset,
            key: word_at(key, 0),
            tag: Tag::KEY_LIST,
        }));
    }

    fn padstack(&mut self, block: &Block<'_>) {
        let version = block.version();
        let PadRecords { size, shape_key, .. } = if version >= Version::V17_0 { FROM_17_0 } else { BEFORE_17_0 };
        let records = tail::fixed_pads(version) + tail::pads_per_layer(version) * block.layer_count();
        for (index, record) in block.tail().chunks(size).take(records).enumerate() {
            if matches!(record[0], shape::SYMBOL | shape::FLASH) {
                self.link(block, index * size + shape_key);
            }
        }
    }

    fn layer_list(&mut self, block: &Block<'_>) {
        let size = tail::layer_record(block.version());
        let by_key = block.version() >= Version::V16_5;
        if by_key {
            (0..block.layer_count()).for_each(|index| self.link(block, index * size));
        }
        if block.key() == Some(self.copper_list) {
            let name = |record: &[u8]| {
                if by_key {
                    LayerName::StringKey(word_at(record, 0))
                } else {
                    LayerName::Text(until_nul(&record[..32]).into())
                }
            };
            self.copper_layers = Some(block.tail().chunks_exact(size).map(name).collect());
        }
    }

    fn capacity(&mut self, block: &Block<'_>) {
        let capacity = block.word(Word::Capacity);
        if block.word(Word::Count) > capacity {
            self.report(*block, Word::Count, Problem::OverCapacity { capacity });
        }
        if block.tag() == Tag::TABLE && block.code() == NAME_TABLE {
            self.name_slots = self.name_slots.max(capacity);
        }
    }

    fn link(&mut self, block: &Block<'_>, in_tail: usize) {
        let offset = (block.offset + (block.layout.size + in_tail) as u64) as u32;
        self.tail_links.push(TailLink { offset, key: word_at(block.tail(), in_tail), tag: block.tag() });
    }

    #[cold]
    fn report(&mut self, block: Block<'_>, word: Word, problem: Problem) {
        let offset = block.offset + block.layout.offset(word).unwrap_or(0) as u64;
        self.fresh.push(Defect { offset, value: Some(block.word(word)), word, problem });
    }

    /// Puts what was found in a run of blocks into the order of the file.
    pub fn settle(&mut self) {
        self.fresh.sort_unstable_by_key(|defect| defect.offset);
        self.fresh.drain(..).for_each(|defect| self.defects.push(defect));
    }

    /// Forgets what was learnt from `offset` on, which has turned out to be damage.
    pub fn forget_from(&mut self, offset: u64) {
        self.defects.forget_from(offset);
        while self.tail_links.pop_if(|link| u64::from(link.offset) >= offset).is_some() {}
    }
}

/// Sixteen bits of a point. Changing any one byte changes it; other changes do but for one in 65,536.
#[inline]
fn digest(x: u32, y: u32) -> u32 {
    (x.wrapping_add(y.wrapping_mul(0x85EB_CA6B))).wrapping_mul(0x9E37_79B1) >> 16
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::layout::Layout;

    /// The digest is the top half of a product, so it changes if the product does by a whole unit of that half.
    #[test]
    fn every_change_of_one_byte_changes_the_digest() {
        for change in (0..4).flat_map(|byte| (1..=255u32).map(move |difference| difference << (8 * byte))) {
            for moved in [digest(change, 0), digest(0, change)] {
                assert!((1..0xFFFF).contains(&moved), "{change:#x}");
            }
        }
    }

    /// What is learnt from a block at offset 1000 with these words and this tail, and where the tail starts.
    fn checked(version: Version, tag: Tag, words: &[(Word, u32)], tail: &[u8]) -> (Contents, u32) {
        let layout = Layout::of(version).block(tag).unwrap();
        let mut bytes = [&vec![0; layout.size], tail].concat();
        for &(word, value) in words {
            bytes[layout.offset(word).unwrap()..][..4].copy_from_slice(&value.to_le_bytes());
        }
        let mut contents = Contents::default();
        contents.tail(Block { layout, offset: 1000, size: bytes.len() as u64, bytes: &bytes });
        contents.settle();
        (contents, 1000 + layout.size as u32)
    }

    #[test]
    fn a_property_may_link_to_a_string_and_its_number_is_finite() {
        let field = |kind: u8, byte| checked(Version::V16_6, Tag::FIELD, &[(Word::KindSize, kind.into())], &[byte; 8]);
        let (mut contents, tail) = field(kind::STRING, 1);
        contents.forget_from(u64::from(tail) + 1);
        assert_eq!((contents.tail_links[0].offset, contents.tail_links[0].key), (tail, 0x0101_0101));
        contents.forget_from(tail.into());
        assert!(contents.tail_links.is_empty());
        assert_eq!([1, 0xFF].map(|byte| field(kind::NUMBER, byte).0.defects.listed.len()), [0, 1]);
    }

    #[test]
    fn each_pad_with_a_symbol_links_to_it() {
        for (version, pads, size, key) in [(Version::V16_6, 17, 28, 20), (Version::V17_0, 29, 36, 32)] {
            let (contents, tail) =
                checked(version, Tag::PADSTACK, &[(Word::LayerCount, 0x2_0002)], &[shape::FLASH; 2000]);
            let offsets = Vec::from_iter(contents.tail_links.iter().map(|link| link.offset - tail));
            assert_eq!(offsets, Vec::from_iter((0..pads).map(|pad| pad * size + key)));
        }
    }

    #[test]
    fn a_table_may_be_full() {
        let table = |count| checked(Version::V16_6, Tag::TABLE, &[(Word::Capacity, 5), (Word::Count, count)], &[]).0;
        assert_eq!([5, 6].map(|count| table(count).defects.listed.len()), [0, 1]);
    }
}

//! A view of one block's bytes, by the names of its words.

use super::codes::layer::{OWN_IN_15_0, RENUMBERED_AFTER_15_0};
use super::layout::{BlockLayout, Tag, Word};
use super::version::Version;
use super::{double_at, until_nul, word_at};

/// A word that the block does not have, in this version or at all, reads as zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Block<'a> {
    pub layout: &'static BlockLayout,
    /// From the start of the file.
    pub offset: u64,
    /// With the whole tail.
    pub size: u64,
    /// From the lead word on. A streamed block with a long tail has only the first part here.
    pub bytes: &'a [u8],
}

impl<'a> Block<'a> {
    #[inline]
    pub fn tag(&self) -> Tag {
        self.layout.tag
    }

    pub fn version(&self) -> Version {
        self.layout.version
    }

    /// The first word, which holds the tag.
    #[inline]
    pub fn lead(&self) -> u32 {
        word_at(self.bytes, 0)
    }

    /// Lead byte 2: a drawn object's layer class.
    pub fn class(&self) -> u8 {
        (self.lead() >> 16) as u8
    }

    /// Lead byte 3: a drawn object's layer subclass, numbered as in 15.2 and later.
    pub fn subclass(&self) -> u8 {
        match (self.lead() >> 24) as u8 {
            own @ OWN_IN_15_0..0x80 if self.version() == Version::V15_0 => own + RENUMBERED_AFTER_15_0,
            subclass => subclass,
        }
    }

    /// Lead bytes 2 and 3 as one number: a property's code, a table's or group's kind.
    pub fn code(&self) -> u16 {
        (self.lead() >> 16) as u16
    }

    /// `None` for the two kinds that have no key, and that the header's object count leaves out.
    #[inline]
    pub fn key(&self) -> Option<u32> {
        match self.layout.offset(Word::Key) {
            Some(offset) => Some(word_at(self.bytes, offset)),
            None => self.key_in_tail(),
        }
    }

    #[cold]
    fn key_in_tail(self) -> Option<u32> {
        self.key_offset().map(|offset| word_at(self.bytes, offset))
    }

    #[inline]
    pub fn key_offset(&self) -> Option<usize> {
        self.layout.offset(Word::Key).or_else(|| (self.tag() == Tag::LAYER_LIST).then(|| self.size as usize - 4))
    }

    #[inline]
    pub fn word(&self, word: Word) -> u32 {
        self.word_in(word, 0)
    }

    /// One word of a run, such as `Bounds`.
    #[inline]
    pub fn word_in(&self, run: Word, index: usize) -> u32 {
        self.layout.offset(run).map_or(0, |offset| word_at(self.bytes, offset + 4 * index))
    }

    #[inline]
    pub fn signed(&self, word: Word) -> i32 {
        self.word(word) as i32
    }

    /// Before 16.0 such a number is a signed word.
    #[inline]
    pub fn double(&self, word: Word) -> f64 {
        if self.version() < Version::V16_0 {
            return self.signed(word).into();
        }
        self.layout.offset(word).map_or(0.0, |offset| double_at(self.bytes, offset))
    }

    /// A fixed-size text, up to its NUL.
    pub fn text(&self, word: Word) -> &'a [u8] {
        self.layout
            .spec(word)
            .map_or(&[], |(offset, spec)| until_nul(&self.bytes[offset..offset + 4 * usize::from(spec.words)]))
    }

    #[inline]
    pub fn tail(&self) -> &'a [u8] {
        &self.bytes[self.layout.size..]
    }

    /// How many layers a padstack, a constraint set or a layer list has records for.
    pub fn layer_count(&self) -> usize {
        match self.tag() {
            Tag::LAYER_LIST => self.code().into(),
            Tag::PADSTACK if self.version() >= Version::V17_0 => self.word(Word::LayerCount) as usize & 0xFFFF,
            Tag::PADSTACK => self.word(Word::LayerCount) as usize >> 16,
            _ => self.word(Word::Counts) as usize >> 16,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::layout::Layout;

    fn block(version: Version, tag: Tag, bytes: &[u8]) -> Block<'_> {
        Block { layout: Layout::of(version).block(tag).unwrap(), offset: 0, size: bytes.len() as u64, bytes }
    }

    #[test]
    fn only_15_0_numbers_its_own_subclasses_otherwise() {
        let subclass = |(version, number)| block(version, Tag::TRACK, &[0, 0, 0, number]).subclass();
        let cases = [(Version::V15_0, OWN_IN_15_0 - 1), (Version::V15_0, OWN_IN_15_0), (Version::V15_2, OWN_IN_15_0)];
        assert_eq!(cases.map(subclass), [OWN_IN_15_0 - 1, OWN_IN_15_0 + RENUMBERED_AFTER_15_0, OWN_IN_15_0]);
    }

    #[test]
    fn runs_numbers_and_texts_have_their_widths() {
        let bytes = Vec::from_iter((1..=255).cycle().take(400));
        let shape = block(Version::V16_0, Tag::SHAPE, &bytes);
        assert_eq!(shape.word_in(Word::Bounds, 3), word_at(&bytes, shape.layout.offset(Word::Bounds).unwrap() + 12));
        let [old, new] = [Version::V15_5, Version::V16_0].map(|version| block(version, Tag::ARC, &bytes));
        assert_eq!(old.double(Word::Radius), f64::from(old.signed(Word::Radius)));
        assert_eq!(new.double(Word::Radius), double_at(&bytes, new.layout.offset(Word::Radius).unwrap()));
        assert_eq!(block(Version::V16_0, Tag::ATTACHMENT, &bytes).text(Word::NameText), &bytes[8..136]);
    }
}

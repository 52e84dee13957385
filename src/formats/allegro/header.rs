//! The fixed header: where its words are in each version, and what they say.

use super::layout::{Tag, Targets};
use super::version::Version;
use super::word_at;
use crate::board::DesignKind;
use crate::geometry::Unit;

/// The string table follows at once.
pub(crate) const SIZE: usize = 0x1200;
pub(crate) const ROLE: usize = 0x08;
pub(crate) const OBJECT_COUNT: usize = 0x14;
/// Where [`LINE_END_PROBE`] stands.
pub(crate) const PROBE: usize = 0x18;
/// Any conversion of line endings alters these bytes.
pub(crate) const LINE_END_PROBE: [u8; 4] = *b"\n\r\n\0";
pub(crate) const FILE_LENGTH: usize = 0x20;
pub(crate) const LAYER_CLASSES: usize = 25;

/// The offsets that move between versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Offsets {
    /// The end of the cross-reference table, plus one; 0 if it runs to the end of the file.
    pub xref_end: usize,
    pub string_count: usize,
    pub string_bytes: usize,
    /// Pairs of end marker and first key.
    pub lists: usize,
    pub list_count: usize,
    /// 60 bytes of text: the programs that saved the file.
    pub programs: usize,
    pub unit: usize,
    pub divisor: usize,
    /// Pairs of words, by layer class. The second of each is the key of a layer list.
    layer_map: usize,
}

impl Offsets {
    pub fn of(version: Version) -> Self {
        if version < Version::V18_0 {
            return Self {
                xref_end: 0x18C,
                string_count: 0x194,
                string_bytes: 0x198,
                lists: 0x3C,
                list_count: 23,
                programs: 0xF8,
                unit: 0x180,
                divisor: 0x26C,
                layer_map: if version < Version::V16_0 { 0x470 } else { 0x428 },
            };
        }
        let shift = if version >= Version::V18_1 { 0x20 } else { 0 };
        Self {
            xref_end: 0x28,
            string_count: 0x34,
            string_bytes: 0x38,
            lists: 0x60,
            list_count: 24 + shift / 8,
            programs: 0x124 + shift,
            unit: 0x18C + shift,
            divisor: 0x26C + shift,
            layer_map: 0x428,
        }
    }

    /// Where the key of a class's layer list is.
    pub fn layer_list(&self, class: u8) -> usize {
        self.layer_map + 8 * usize::from(class) + 4
    }
}

/// The values of the unit byte, from 1.
pub(crate) const UNITS: [Unit; 5] = [Unit::Mil, Unit::Inch, Unit::Millimetre, Unit::Centimetre, Unit::Micrometre];

/// The lists that start in the header, by their position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum List {
    NetlessBranches = 0,
    Devices = 1,
    Figures = 2,
    Shapes = 3,
    Graphics = 4,
    Nets = 5,
    Padstacks = 6,
    Rectangles = 7,
    SymbolPins = 8,
    Footprints = 9,
    /// The board's own texts, and before 18.0 its properties.
    Texts = 10,
    DrcMarkers = 11,
    ConstraintSets = 12,
    Films = 14,
    Groups = 15,
    DrillFigures = 16,
    FileNames = 18,
    Tables = 19,
    WaivedDrcMarkers = 22,
    /// From 18.0.
    Properties = 23,
}

impl List {
    /// What the list at this position holds; `None` for those that were only ever seen empty.
    pub fn members(position: usize) -> Option<Targets> {
        const AREAS: &[Tag] = &[Tag::SHAPE, Tag::FILLED_RECT, Tag::RECT];
        const MEMBERS: [(List, &[Tag]); 20] = [
            (List::NetlessBranches, &[Tag::BRANCH]),
            (List::Devices, &[Tag::DEVICE]),
            (List::Figures, &[Tag::FIGURE]),
            (List::Shapes, AREAS),
            (List::Graphics, &[Tag::GRAPHIC]),
            (List::Nets, &[Tag::NET]),
            (List::Padstacks, &[Tag::PADSTACK]),
            (List::Rectangles, AREAS),
            (List::SymbolPins, &[Tag::SYMBOL_PIN]),
            (List::Footprints, &[Tag::FOOTPRINT]),
            (List::Texts, &[Tag::FIELD, Tag::TEXT]),
            (List::DrcMarkers, &[Tag::DRC_MARKER]),
            (List::ConstraintSets, &[Tag::PHYSICAL_SET, Tag::ELECTRICAL_SET, Tag::SPACING_SET]),
            (List::Films, &[Tag::FILM]),
            (List::Groups, &[Tag::GROUP]),
            (List::DrillFigures, &[Tag::FIGURE]),
            (List::FileNames, &[Tag::FILE_NAMES]),
            (List::Tables, &[Tag::TABLE]),
            (List::WaivedDrcMarkers, &[Tag::DRC_MARKER]),
            (List::Properties, &[Tag::FIELD, Tag::TEXT]),
        ];
        let (_, tags) = MEMBERS.iter().find(|(list, _)| *list as usize == position)?;
        Some(tags.iter().fold(Targets::default(), |set, &tag| Targets::any_of(&[set, Targets::of(tag)])))
    }
}

/// The one pair among the lists that is something else.
pub(crate) const NOT_A_LIST: usize = 20;

/// A list runs from `first` (0 if it is empty) through each block's `next` to `end`, a key that no block has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ListHead {
    pub end: u32,
    pub first: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub version: Version,
    pub offsets: Offsets,
    bytes: Box<[u8]>,
}

impl Header {
    /// `bytes` are all [`SIZE`] of them.
    pub fn new(version: Version, bytes: &[u8]) -> Self {
        Self { version, offsets: Offsets::of(version), bytes: bytes.into() }
    }

    pub fn word(&self, offset: usize) -> u32 {
        word_at(&self.bytes, offset)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn magic(&self) -> u32 {
        self.word(0)
    }

    pub fn kind(&self) -> DesignKind {
        kind_of(self.word(ROLE))
    }

    pub fn file_length(&self) -> u64 {
        self.word(FILE_LENGTH).into()
    }

    /// Where the cross-reference table ends.
    pub fn xref_end(&self) -> u64 {
        self.word(self.offsets.xref_end).checked_sub(1).map_or(self.file_length(), u64::from)
    }

    pub fn unit(&self) -> Option<Unit> {
        UNITS.get(usize::from(self.bytes[self.offsets.unit]).checked_sub(1)?).copied()
    }

    /// One coordinate step is the unit divided by this.
    pub fn divisor(&self) -> u32 {
        self.word(self.offsets.divisor)
    }

    /// Empty for a list that this version does not have.
    pub fn list(&self, list: List) -> ListHead {
        self.list_at(list as usize).unwrap_or_default()
    }

    pub fn list_at(&self, index: usize) -> Option<ListHead> {
        let offset = self.offsets.lists + 8 * index;
        (index < self.offsets.list_count && index != NOT_A_LIST)
            .then(|| ListHead { end: self.word(offset), first: self.word(offset + 4) })
    }

    /// The key of the list that names a class's own layers; 0 if there is none.
    pub fn layer_list(&self, class: u8) -> u32 {
        if usize::from(class) < LAYER_CLASSES { self.word(self.offsets.layer_list(class)) } else { 0 }
    }
}

/// What the header's word at [`ROLE`] stands for.
pub(crate) const fn kind_of(role: u32) -> DesignKind {
    match role {
        2 => DesignKind::Symbol,
        7 => DesignKind::Module,
        _ => DesignKind::Board,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_layer_classes_end_where_their_version_says() {
        // Each word is its own offset.
        let bytes = Vec::from_iter((0..SIZE as u32).step_by(4).flat_map(u32::to_le_bytes));
        for (version, lists, last_class) in [
            (Version::V15_5, 22, 0x534),
            (Version::V16_0, 22, 0x4EC),
            (Version::V18_0, 23, 0x4EC),
            (Version::V18_1, 27, 0x4EC),
        ] {
            let header = Header::new(version, &bytes);
            assert_eq!((0..40).filter_map(|index| header.list_at(index)).count(), lists);
            assert_eq!([24, 25].map(|class| header.layer_list(class)), [last_class, 0]);
        }
    }
}

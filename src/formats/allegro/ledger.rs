//! Accounts for every word of every block.
//!
//! Keys, links, counts and the coordinates that the layout table names are taken as read. Flags and words of unknown
//! meaning are unexplained, but for the bits that are listed here.

use super::codes::layer::{GENERATED_SHAPE, STALE_FILL};
use super::codes::{film, padstack, text};
use super::layout::Word::{self, *};
use super::layout::{BlockLayout, Content, Layout, Tag};
use super::version::Version::{self, *};

/// What becomes of the unexplained data of a kind of block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Each is matched with its counterpart on the other board, and is called this.
    Object(&'static str),
    /// It counts as that of the block's owner.
    Piece,
    /// Such blocks have none as a rule, so one that has some is told of.
    Detail,
    /// The kind itself is not understood.
    Unknown,
    /// It holds a store of settings, which are accounted for by their kind or name.
    Store,
    /// There is none: Allegro works the whole block out from the design, or keeps it for itself.
    Derived,
}

pub(crate) fn role(tag: Tag) -> Role {
    Role::Object(match tag {
        Tag::TRACK => "track",
        Tag::VIA => "via",
        Tag::PIN | Tag::SYMBOL_PIN => "pin",
        Tag::GRAPHIC => "drawing",
        Tag::SHAPE | Tag::RECT | Tag::FILLED_RECT => "shape",
        Tag::FIGURE => "figure",
        Tag::TEXT => "text",
        Tag::NET => "net",
        Tag::COMPONENT => "part",
        Tag::FUNCTION => "gate",
        Tag::PLACEMENT => "placed symbol",
        Tag::DEVICE => "device",
        Tag::FOOTPRINT => "footprint",
        Tag::PADSTACK => "padstack",
        Tag::PHYSICAL_SET | Tag::SPACING_SET | Tag::ELECTRICAL_SET => "constraint set",
        Tag::GROUP => "group",
        Tag::FILM => "film",
        Tag::UNKNOWN_3E => "text style",
        Tag::ARC | Tag::SEGMENT | Tag::SEGMENT_H | Tag::SEGMENT_V | Tag::VOID => return Role::Piece,
        Tag::UNKNOWN_2F => return Role::Unknown,
        Tag::BLOB | Tag::TABLE | Tag::ATTACHMENT => return Role::Store,
        Tag::BRANCH | Tag::JUNCTION | Tag::FILL_LINK | Tag::SHAPE_EDGES => return Role::Derived,
        Tag::RATLINE | Tag::RAT_POINT | Tag::DRC_MARKER | Tag::XREF_TABLE | Tag::FILE_NAMES => return Role::Derived,
        _ => return Role::Detail,
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    Compared,
    /// Highlights, colours, marks that Allegro sets as it works, and leftover memory.
    EditorState,
    /// It follows from what is compared.
    Derived,
    /// Unexplained, and the key of a string, so only its text counts.
    Text,
}

/// A word of a block, in every version that has the named one.
#[derive(Clone, Copy)]
enum Place {
    /// Counted from the lead word, which is 0.
    Nth(isize),
    /// This many words from a named one.
    From(Word, isize),
}

use Place::*;

#[derive(Clone, Copy)]
struct Entry {
    tags: &'static [Tag],
    place: Place,
    bits: u32,
    usage: Use,
    since: Version,
    before: Option<Version>,
}

const fn entry(usage: Use, tags: &'static [Tag], place: Place, bits: u32) -> Entry {
    Entry { tags, place, bits, usage, since: V15_0, before: None }
}

impl Entry {
    const fn since(self, since: Version) -> Self {
        Self { since, ..self }
    }

    const fn before(self, before: Version) -> Self {
        Self { before: Some(before), ..self }
    }
}

const LEAD: Place = Nth(0);
const ALL: u32 = u32::MAX;
const LOWER_HALF: u32 = 0xFFFF;
const UPPER_HALF: u32 = 0xFFFF_0000;
const THIRD_BYTE: u32 = 0x00FF_0000;
const FOURTH_BYTE: u32 = 0xFF00_0000;

/// The upper half of their lead word is a layer, a kind or a count.
#[rustfmt::skip]
const WITH_A_CODE: &[Tag] = &[
    Tag::TRACK, Tag::GRAPHIC, Tag::SHAPE, Tag::RECT, Tag::FILLED_RECT, Tag::TEXT, Tag::FIELD, Tag::GROUP,
    Tag::FILM_LAYER, Tag::LAYER_LIST, Tag::BLOB, Tag::TABLE,
];

/// What can be highlighted and given a colour.
#[rustfmt::skip]
const SELECTABLE: &[Tag] = &[
    Tag::ARC, Tag::SEGMENT, Tag::SEGMENT_H, Tag::SEGMENT_V, Tag::TRACK, Tag::GRAPHIC, Tag::PIN, Tag::SYMBOL_PIN, Tag::VIA,
    Tag::VOID, Tag::SHAPE, Tag::RECT, Tag::FILLED_RECT, Tag::FIGURE, Tag::TEXT, Tag::NET, Tag::GROUP, Tag::PLACEMENT,
];

/// Before a rotation, these have its octant, and three bytes of leftover memory.
const TURNED: &[Tag] = &[Tag::TEXT, Tag::RECT, Tag::FILLED_RECT, Tag::SYMBOL_PIN, Tag::PAD, Tag::PLACEMENT];

/// The flags of a net that change as it is edited, and between saves.
const NET_STATE: u32 = 0x0009_9B80;

const OLD_SLOTS: u32 = padstack::OLD_OVAL_SLOT | padstack::OLD_RECTANGULAR_SLOT;

#[rustfmt::skip]
const ENTRIES: &[Entry] = &[
    entry(Use::Compared, WITH_A_CODE, LEAD, UPPER_HALF),
    // A padstack's first layer, and the count of its pads on the designer's own mask layers.
    entry(Use::Compared, &[Tag::PADSTACK], LEAD, FOURTH_BYTE),
    entry(Use::Compared, &[Tag::PADSTACK], LEAD, THIRD_BYTE).since(V15_2),
    // The direction of an arc, the side of a part, the kind of a spacing set, and a pin's use.
    entry(Use::Compared, &[Tag::ARC], LEAD, 0x4000_0000),
    entry(Use::Compared, &[Tag::PLACEMENT], LEAD, 0x0001_0000),
    entry(Use::Compared, &[Tag::SPACING_SET], LEAD, THIRD_BYTE),
    entry(Use::Compared, &[Tag::PIN_NAME], LEAD, UPPER_HALF),
    entry(Use::Compared, &[Tag::FILM, Tag::FILM_LAYERS], LEAD, film::FLAG << 16),
    entry(Use::Compared, &[Tag::FILM], From(Name, film::LINE_WIDTH_AFTER_NAME), ALL).since(V16_6),
    entry(Use::Compared, &[Tag::FILM], From(NameText, film::LINE_WIDTH_AFTER_NAME_TEXT), ALL),
    entry(Use::Compared, &[Tag::TRACK], From(Flags, 0), super::read::nets::THERMAL_SPOKE_FLAG),
    entry(Use::Compared, &[Tag::SHAPE], From(DynamicFlags, 0), GENERATED_SHAPE),
    entry(Use::Compared, &[Tag::TEXT], From(Font, 0), LOWER_HALF | THIRD_BYTE),
    entry(Use::Compared, &[Tag::TEXT], From(Font, 0), text::MIRRORED).before(V18_0),
    entry(Use::Compared, &[Tag::TEXT], From(Font, 0), text::MIRRORED_FROM_18_0).since(V18_0),
    entry(Use::Compared, &[Tag::PADSTACK], From(Plating, 0), padstack::OLD_PLATED),
    entry(Use::Compared, &[Tag::PADSTACK], From(Flags, 0), UPPER_HALF | OLD_SLOTS).before(V17_0),
    entry(Use::Compared, &[Tag::PADSTACK], From(Flags, 0), padstack::PLATED | padstack::HOLE_MASK).since(V17_0),

    entry(Use::EditorState, SELECTABLE, Nth(4), UPPER_HALF | 0x20).since(V16_0),
    entry(Use::EditorState, &[Tag::GROUP], Nth(4), 0x80).since(V16_0),
    entry(Use::EditorState, &[Tag::NET], From(Flags, 0), NET_STATE).before(V16_0),
    entry(Use::EditorState, &[Tag::NET], Nth(5), NET_STATE).since(V16_0),
    entry(Use::EditorState, &[Tag::SHAPE], From(DynamicFlags, 0), STALE_FILL),
    // These come with the drill chart, on every hole at once.
    entry(Use::EditorState, &[Tag::PIN], LEAD, 0x8000_0000),
    entry(Use::EditorState, &[Tag::VIA], LEAD, 0x1000_0000),
    // The name that Allegro makes up for a gate.
    entry(Use::EditorState, &[Tag::FUNCTION], From(Name, 0), ALL),
    // The time at which it was written, and more of that kind.
    entry(Use::EditorState, &[Tag::ATTACHMENT], From(TypeText, 8), ALL),
    entry(Use::EditorState, &[Tag::ATTACHMENT], From(TypeText, 9), ALL),
    entry(Use::EditorState, &[Tag::ATTACHMENT], From(TypeText, 10), ALL).since(V17_2),
    entry(Use::EditorState, &[Tag::ATTACHMENT], LEAD, UPPER_HALF),
    // A film's place in the list of films, and the revision of a parameter block's layout.
    entry(Use::EditorState, &[Tag::FILM, Tag::BLOB], LEAD, FOURTH_BYTE),
    // After the kind of a field's value: the kind of thing that defined it, and a size that not every kind uses.
    entry(Use::EditorState, &[Tag::FIELD], From(KindSize, 0), !0xFF),

    entry(Use::Derived, TURNED, From(Rotation, -1), ALL),
    entry(Use::Derived, &[Tag::VIA], From(Bounds, -2), ALL),
    entry(Use::Derived, &[Tag::FIGURE], From(Group, 1), ALL),
    // These repeat their owner's layer or their group's kind, and a text repeats the place of its string.
    entry(Use::Derived, &[Tag::VOID, Tag::TEXT_STRING, Tag::GROUP_LINK], LEAD, UPPER_HALF),
    entry(Use::Derived, &[Tag::TEXT], From(X, 0), ALL),
    entry(Use::Derived, &[Tag::TEXT], From(Y, 0), ALL),
    // It repeats the number of the device's pin, where there is one.
    entry(Use::Derived, &[Tag::PAD], From(Number, 0), ALL),
    // Links to its symbol and to the copper that it touches, as a shape has them.
    entry(Use::Derived, &[Tag::FILLED_RECT], From(Corners, -1), ALL),
    entry(Use::Derived, &[Tag::FILLED_RECT], From(Corners, -2), ALL),
    entry(Use::Derived, &[Tag::FILLED_RECT], From(Corners, -3), ALL).since(V17_0),
    // From 18.0 a bit says that a part or a text is on the bottom.
    entry(Use::Derived, &[Tag::TEXT], From(Font, 0), text::MIRRORED).since(V18_0),
    entry(Use::Derived, &[Tag::PLACEMENT], LEAD, 0x0002_0000),
    // The last slot in use, and the first free one.
    entry(Use::Derived, &[Tag::TABLE], From(LastUsed, 0), ALL),
    entry(Use::Derived, &[Tag::TABLE], From(LastUsed, 1), ALL),
    entry(Use::Derived, &[Tag::MEMBERS], From(Count, 1), ALL),
    entry(Use::Derived, &[Tag::MEMBERS], From(Count, 2), ALL).since(V17_4),

    entry(Use::Text, &[Tag::PADSTACK], Nth(4), ALL).since(V17_0),
    entry(Use::Text, &[Tag::PADSTACK], Nth(5), ALL),
    entry(Use::Text, &[Tag::FILM], From(Name, 1), ALL).since(V16_6),
    entry(Use::Text, &[Tag::UNKNOWN_3E], Nth(3), ALL),
    entry(Use::Text, &[Tag::UNKNOWN_3E], Nth(4), ALL),
];

/// The listed bits of a block, each with the byte offset of its word.
pub(crate) fn listed(layout: &BlockLayout) -> impl Iterator<Item = (usize, u32, Use)> {
    let (lead, version) = (Layout::of(layout.version).lead, layout.version);
    let applies = move |entry: &&Entry| {
        entry.tags.contains(&layout.tag) && entry.since <= version && entry.before.is_none_or(|end| version < end)
    };
    let entries = ENTRIES.iter().filter(applies).filter_map(|entry| {
        let (start, words) = match entry.place {
            Nth(words) => (0, words),
            From(word, words) => (layout.offset(word)?, words),
        };
        Some((start.checked_add_signed(4 * words)?, entry.bits, entry.usage))
    });
    let computed = layout.words().filter(|(_, spec)| matches!(spec.name, Bounds | Radius));
    let computed = computed.flat_map(|(start, spec)| words_of(start, spec.words)).map(|at| (at, ALL, Use::Derived));
    // The tag, and the flags that come and go on healthy blocks.
    let usual = (0..16).map(|bit| 1 << bit).filter(|&bit| !lead.is_odd(bit)).sum();
    let key = layout.offset(Key).map(|offset| (offset, ALL, Use::EditorState));
    entries.chain(computed).chain(key).chain([(0, usual, Use::EditorState)])
}

fn words_of(start: usize, count: u8) -> impl Iterator<Item = usize> {
    (start..).step_by(4).take(count.into())
}

/// Unexplained bits of a word.
#[derive(Clone, Copy)]
pub(crate) struct Open {
    pub offset: usize,
    pub bits: u32,
    pub is_text: bool,
}

pub(crate) fn open_words(layout: &BlockLayout) -> Vec<Open> {
    let unread = layout.words().filter_map(|(start, spec)| {
        let bits = match (spec.content, spec.name) {
            (Content::Unknown, _) | (_, Flags | DynamicFlags | Font | Plating | Shape) => ALL,
            (_, Width | Height) if layout.tag == Tag::FIGURE => ALL,
            (_, LengthHigh) => LOWER_HALF,
            (_, Counts) if layout.tag == Tag::SPACING_SET => LOWER_HALF,
            (_, LayerCount) if layout.version >= V17_0 => UPPER_HALF,
            _ => return None,
        };
        Some(words_of(start, spec.words).map(move |offset| (offset, bits)))
    });
    let all = std::iter::once((0, ALL)).chain(unread.flatten());
    let mut open: Vec<_> = all.map(|(offset, bits)| Open { offset, bits, is_text: false }).collect();
    for (offset, bits, usage) in listed(layout) {
        match open.iter_mut().find(|word| word.offset == offset) {
            Some(word) if usage == Use::Text => word.is_text = true,
            Some(word) => word.bits &= !bits,
            None => {}
        }
    }
    open.retain(|word| word.bits != 0);
    open
}

/// What a parameter block, a table or an attachment is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Store {
    EditorState,
    /// Settings that may bear on the design. Allegro adds them, with their defaults, when their dialog is first opened.
    Settings,
    Unknown,
}

/// The lower byte of a parameter block's code is its kind, and the upper one counts revisions of its layout.
pub(crate) fn parameter_block(code: u16) -> Store {
    match code as u8 {
        // These change with nearly every session: the view, colours, and the options of commands.
        0x07 | 0x0C | 0x0D | 0x15 | 0x3C => Store::EditorState,
        // These hold keys.
        0x31 | 0x33 => Store::EditorState,
        0x01..=0x3B => Store::Settings,
        _ => Store::Unknown,
    }
}

pub(crate) fn table(kind: u16) -> Store {
    match kind {
        // Names of user properties and of sets count where they are used. The last two hold colours and visibility.
        0x02 | 0x03 | 0x06 | 0x0B => Store::EditorState,
        _ => Store::Unknown,
    }
}

pub(crate) fn attachment(name: &[u8], kind: &[u8]) -> Store {
    // Previews, locks, notes on the save, the state of tools, snapshots of the rules, and copies of library models.
    #[rustfmt::skip]
    const PREFIXES: &[&str] = &[
        "_QuickView", "DB_WRITE_LOCK", "ALLEGRO_DESIGN_WAS_LAST_SAVED", "NEW_DB_FEATURES", "DBDOCTOR", "3D", "STEP3D",
        "StepOut", "CVLayerSettings", "DESIGN_WORKFLOW", "IDAFlow", "MARKUP", "afcFontCache", "RFSetupInfo",
        "ViaArrayParams", "vseAutoRoute", "spParamData", "idx_information", "bpc_info_file", "CMDBbase", "DBAttachFile",
    ];
    match name {
        _ if kind == b"SISMODEL" || PREFIXES.iter().any(|prefix| name.starts_with(prefix.as_bytes())) => {
            Store::EditorState
        }
        // Rules for manufacture and assembly.
        _ if name.ends_with(b"_DBAttachFile") || name == b"CMFDBAttachment" => Store::Settings,
        _ => Store::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;

    /// A diff is silent about bits that leave this list, so none may leave it by accident.
    #[test]
    fn what_is_unexplained_in_each_version() {
        let mut listing = String::new();
        for tag in Tag::all() {
            let word = |it: Open| format!(" {}:{:x}{}", it.offset, it.bits, if it.is_text { "(text)" } else { "" });
            let words = |layout| String::from_iter(open_words(layout).into_iter().map(word)).replace(":ffffffff", "");
            let layouts = Version::ALL.into_iter().filter_map(|version| Layout::of(version).block(tag));
            let mut versions = Vec::from_iter(layouts.map(|layout| (layout.version, words(layout))));
            versions.dedup_by(|later, earlier| later.1 == earlier.1);
            if !versions.is_empty() {
                writeln!(listing, "{tag}: {:?}", role(tag)).unwrap();
            }
            versions.iter().for_each(|(version, words)| writeln!(listing, "    {version}:{words}").unwrap());
        }
        insta::assert_snapshot!(listing);
    }

    #[test]
    fn a_store_is_known_by_its_kind_or_its_name() {
        use Store::*;
        assert_eq!([0x07, 0x23C, 0x31].map(parameter_block), [EditorState; 3]);
        assert_eq!([0, 1, 0x13B, 0x3D].map(parameter_block), [Unknown, Settings, Settings, Unknown]);
        assert_eq!([0x0B, 0x0C].map(table), [EditorState, Unknown]);
        let names = ["3D_COLOURS", "DFA_DBAttachFile", "CMFDBAttachment", "notes"];
        assert_eq!(names.map(|name| attachment(name.as_bytes(), b"")), [EditorState, Settings, Settings, Unknown]);
        assert_eq!(attachment(b"notes", b"SISMODEL"), EditorState);
    }
}

//! The grammar of a stream: how it is cut into records, and a record into blocks.
//!
//! The input is [`Partial`], since a damaged file can have lost the rest of any stream. Running out of it is a
//! [`Break::Overrun`], and the caller, who knows whether the stream is whole, decides whose fault that is.

use std::ops::Range;

use winnow::binary::{le_u8, le_u16, le_u32};
use winnow::combinator::{preceded, terminated};
use winnow::error::{Needed, ParserError};
use winnow::stream::{Location, Stream};
use winnow::token::take;
use winnow::{LocatingSlice, Parser, Partial};

type Input<'a> = Partial<LocatingSlice<&'a [u8]>>;

/// Bytes of the length that each block starts with.
pub(crate) const LENGTH_SIZE: usize = 4;
/// The bits of a property record's length that are not flags.
const LENGTH_BITS: u32 = 0xFF_FFFF;
/// What an empty wide string gives as its length: that of a NUL, which it does not store.
const EMPTY_WIDE_STRING: u32 = 2;
/// A pad has the most.
const MAX_BLOCKS: usize = 6;

/// Which block of a record holds what, besides the main one.
pub(crate) mod block {
    pub(crate) const PAD_NAME: usize = 0;
    pub(crate) const PAD_BY_LAYER: usize = 5;
    pub(crate) const TEXT_STRING: usize = 1;
}

/// The blocks of one kind of primitive.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub blocks: usize,
    /// The one that holds its fields.
    pub main: usize,
    /// The bytes that the oldest files put there.
    pub least: usize,
}

/// The type byte of a primitive: an object that has a binary record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Arc = 1,
    Pad = 2,
    Via = 3,
    Track = 4,
    Text = 5,
    Fill = 6,
    Region = 11,
    Body = 12,
}

impl Kind {
    pub const ALL: [Self; 8] =
        [Self::Arc, Self::Pad, Self::Via, Self::Track, Self::Text, Self::Fill, Self::Region, Self::Body];

    pub const fn layout(self) -> Layout {
        const fn single(least: usize) -> Layout {
            Layout { blocks: 1, main: 0, least }
        }
        match self {
            Self::Arc => single(45),
            Self::Pad => Layout { blocks: MAX_BLOCKS, main: 4, least: 61 },
            Self::Via => single(31),
            Self::Track => single(33),
            Self::Text => Layout { blocks: 2, main: 0, least: 40 },
            Self::Fill => single(37),
            Self::Region | Self::Body => single(Shape::PROPERTIES + LENGTH_SIZE),
        }
    }

    /// As the ASCII form names it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Arc => "Arc",
            Self::Pad => "Pad",
            Self::Via => "Via",
            Self::Track => "Track",
            Self::Text => "Text",
            Self::Fill => "Fill",
            Self::Region => "Region",
            Self::Body => "ComponentBody",
        }
    }
}

/// How a stream's records are delimited. A block is a 32-bit length and that many bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Framing {
    /// A block each.
    Blocks,
    /// A block of `|KEY=VALUE` text each. The top byte of the length holds flags.
    Properties,
    /// Like `Properties`, after a 16-bit tag.
    Tagged,
    /// A 32-bit index and a block of UTF-16 each. An empty text states two bytes and has none.
    WideStrings,
    /// A type byte and that type's blocks each.
    Primitives(Kind),
    /// A block with the footprint's name, then primitives of any type.
    Footprint,
}

/// Where a record's parts are in its stream.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub start: usize,
    #[cfg_attr(not(feature = "synth"), allow(dead_code, reason = "only the writers of damage need it"))]
    pub end: usize,
    pub kind: Option<Kind>,
    pub blocks: [Range<usize>; MAX_BLOCKS],
}

impl Record {
    fn of_one_block(block: Range<usize>) -> Self {
        let mut record = Self::default();
        record.blocks[0] = block;
        record
    }

    /// The block that holds the record's fields or properties.
    pub fn main(&self) -> Range<usize> {
        self.blocks[self.kind.map_or(0, |kind| kind.layout().main)].clone()
    }
}

/// Why the records cannot be followed further, and the position of the bytes that are to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Break {
    Type {
        at: usize,
        found: u8,
    },
    TooShort {
        at: usize,
        length: usize,
        least: usize,
    },
    /// The stream ends inside the length at `at`, or inside what it measures.
    Overrun {
        at: usize,
    },
}

impl<'a> ParserError<Input<'a>> for Break {
    type Inner = Self;

    fn from_input(input: &Input<'a>) -> Self {
        Self::Overrun { at: input.current_token_start() }
    }

    fn incomplete(input: &Input<'a>, _: Needed) -> Self {
        Self::from_input(input)
    }

    fn into_inner(self) -> Result<Self, Self> {
        Ok(self)
    }
}

/// A 32-bit number, and as many bytes as `size` makes of it.
fn sized<'a>(size: impl Fn(u32) -> u32) -> impl Parser<Input<'a>, Range<usize>, Break> {
    move |input: &mut Input<'a>| {
        let at = input.current_token_start();
        let stated = le_u32.parse_next(input)?;
        take(size(stated)).span().parse_next(input).map_err(|_: Break| Break::Overrun { at })
    }
}

fn block(input: &mut Input) -> Result<Range<usize>, Break> {
    sized(|length| length).parse_next(input)
}

fn property_list(input: &mut Input) -> Result<Range<usize>, Break> {
    sized(|length| length & LENGTH_BITS).parse_next(input)
}

fn wide_string(input: &mut Input) -> Result<Range<usize>, Break> {
    sized(|length| if length > EMPTY_WIDE_STRING { length } else { 0 }).parse_next(input)
}

/// The type byte of one of the `allowed` kinds, and that kind's blocks.
fn primitive(input: &mut Input, allowed: &[Kind]) -> Result<Record, Break> {
    let at = input.current_token_start();
    let found = le_u8.parse_next(input)?;
    let kind = *allowed.iter().find(|&&kind| kind as u8 == found).ok_or(Break::Type { at, found })?;
    let (Layout { blocks, main, least }, mut record) = (kind.layout(), Record::default());
    for (index, range) in record.blocks.iter_mut().enumerate().take(blocks) {
        *range = block(input)?;
        if index == main && range.len() < least {
            return Err(Break::TooShort { at: range.start - LENGTH_SIZE, length: range.len(), least });
        }
    }
    Ok(Record { kind: Some(kind), ..record })
}

fn record(input: &mut Input, framing: Framing) -> Result<Record, Break> {
    let start = input.current_token_start();
    let record = match framing {
        Framing::Blocks => block.map(Record::of_one_block).parse_next(input),
        Framing::Properties => property_list.map(Record::of_one_block).parse_next(input),
        Framing::Tagged => preceded(le_u16, property_list).map(Record::of_one_block).parse_next(input),
        Framing::WideStrings => preceded(le_u32, wide_string).map(Record::of_one_block).parse_next(input),
        Framing::Primitives(kind) => primitive(input, &[kind]),
        Framing::Footprint => primitive(input, &Kind::ALL),
    }?;
    Ok(Record { start, end: input.current_token_start(), ..record })
}

/// The records of a stream. Nothing follows a [`Break`].
pub(crate) struct Records<'a> {
    input: Input<'a>,
    framing: Framing,
}

impl<'a> Records<'a> {
    pub fn new(bytes: &'a [u8], framing: Framing) -> Self {
        Self { input: Partial::new(LocatingSlice::new(bytes)), framing }
    }

    fn parse(&mut self) -> Result<Option<Record>, Break> {
        let input = &mut self.input;
        if self.framing == Framing::Footprint && input.current_token_start() == 0 && !input.is_empty() {
            let _footprint_name = block(input)?;
        }
        if input.is_empty() { Ok(None) } else { record(input, self.framing).map(Some) }
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, Break>;

    fn next(&mut self) -> Option<Self::Item> {
        self.parse().inspect_err(|_| _ = self.input.finish()).transpose()
    }
}

/// A text that starts with its length in one byte.
pub(crate) fn short_string(block: &[u8]) -> &[u8] {
    block.split_first().map_or(&[], |(&length, text)| &text[..text.len().min(length.into())])
}

/// The variable part of a region or component body: properties, an outline, and holes.
pub(crate) struct Shape<'a> {
    input: Input<'a>,
    contours_left: u32,
    /// Whether the next contour has the long kind of vertex.
    has_arcs: bool,
    pub properties: Range<usize>,
}

impl<'a> Shape<'a> {
    /// Where a 16-bit count of the holes is.
    pub const HOLE_COUNT: usize = 14;
    /// Where the block of properties starts.
    pub const PROPERTIES: usize = 18;
    /// Bytes of a vertex: two doubles.
    pub const VERTEX: usize = 16;
    /// In the shape-based storages an outline's vertex can be an arc, and the first is repeated at the end.
    pub const ARC_VERTEX: usize = 37;

    pub fn new(main: &'a [u8], shape_based: bool) -> Result<Self, Break> {
        let mut input = Partial::new(LocatingSlice::new(main));
        let hole_count = preceded(take(Self::HOLE_COUNT), terminated(le_u16, le_u16));
        let (holes, properties) = (hole_count, block).parse_next(&mut input)?;
        // The oldest bodies end with their properties.
        let contours_left = if input.is_empty() { 0 } else { u32::from(holes) + 1 };
        Ok(Self { input, contours_left, has_arcs: shape_based, properties })
    }

    /// What follows the last contour.
    pub fn rest(mut self) -> &'a [u8] {
        self.by_ref().for_each(drop);
        self.input.finish()
    }
}

/// A count, and that many vertices.
fn contour<'a>(has_arcs: bool) -> impl Parser<Input<'a>, Range<usize>, Break> {
    let (repeated, size) = if has_arcs { (1, Shape::ARC_VERTEX) } else { (0, Shape::VERTEX) };
    sized(move |count| count.saturating_add(repeated).saturating_mul(size as u32))
}

impl Iterator for Shape<'_> {
    /// The vertices of the outline, then of each hole.
    type Item = Result<Range<usize>, Break>;

    fn next(&mut self) -> Option<Self::Item> {
        self.contours_left = self.contours_left.checked_sub(1)?;
        let vertices = contour(std::mem::take(&mut self.has_arcs)).parse_next(&mut self.input);
        Some(vertices.inspect_err(|_| self.contours_left = 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_string_ends_at_its_length_or_with_its_block() {
        assert_eq!([&b"\x02abc"[..], b"\x09abc", b""].map(short_string), [&b"ab"[..], b"abc", b""]);
    }

    #[test]
    fn the_rest_of_a_shape_follows_its_contours() {
        let main = [&[0; Shape::PROPERTIES + LENGTH_SIZE][..], &[1, 0, 0, 0], &[7; Shape::VERTEX], b"rest"].concat();
        assert_eq!(Shape::new(&main, false).unwrap().rest(), b"rest");
    }
}

//! The streaming parser for Allegro files.
//!
//! It does no I/O: feed it bytes as they arrive, and take events until it needs more. The events do not depend on how
//! the input was cut into chunks. It checks no link and no count; [`Verifier`](crate::Verifier) does.
//!
//! ```
//! use brdcheck::allegro::{Event, Parser, Step, Value};
//!
//! let mut parser = Parser::new();
//! parser.feed(std::fs::read("corpus/samples/rev-a.brd")?.into());
//! parser.finish();
//!
//! let mut vias = Vec::new();
//! while let Step::Event(event) = parser.step() {
//!     if let Event::Block(block) = event
//!         && block.kind() == "via"
//!         && let (Some(Value::Signed(x)), Some(Value::Signed(y))) = (block.word("x"), block.word("y"))
//!     {
//!         vias.push((x, y));
//!     }
//! }
//! assert!(!vias.is_empty());
//! # Ok::<(), std::io::Error>(())
//! ```

use std::collections::VecDeque;
use std::fmt;

use bytes::Bytes;

use super::layout::BlockLayout;
use super::parser::{self, FaultKind, Stream};
pub use super::value::Value;
use super::value::values;
use super::{block, header};
use crate::geometry::Unit;

/// Bytes that are parsed at once, which bounds the events that wait to be taken.
const BATCH: usize = 16 * 1024;

/// Turns the bytes of a `.brd`, `.dra` or `.mdd` file into [`Event`]s.
///
/// An event shares the memory of the chunk that it came from. Only an item that straddles two chunks is copied.
#[derive(Debug, Default)]
pub struct Parser {
    stream: Stream,
    chunks: VecDeque<Bytes>,
    events: VecDeque<Event>,
    input: InputState,
}

#[derive(Debug, Default, PartialEq, Eq)]
enum InputState {
    #[default]
    Open,
    Finished,
    Drained,
}

/// What [`Parser::step`] came to.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// The next thing in the file.
    Event(Event),
    /// Call [`Parser::feed`] with the next chunk, or [`Parser::finish`] if there is none.
    NeedMore,
    /// The file has ended, and all its events were taken.
    Done,
}

impl Parser {
    /// A parser at the start of a file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the file's next bytes. After [`finish`](Self::finish) they are ignored.
    pub fn feed(&mut self, chunk: Bytes) {
        if self.input == InputState::Open && !chunk.is_empty() {
            self.chunks.push_back(chunk);
        }
    }

    /// Says that the file has no more bytes. From then on the parser never asks for more.
    pub fn finish(&mut self) {
        if self.input == InputState::Open {
            self.input = InputState::Finished;
        }
    }

    /// Takes the next event, if its bytes are there.
    pub fn step(&mut self) -> Step {
        loop {
            if let Some(event) = self.events.pop_front() {
                return Step::Event(event);
            }
            let batch = match (self.chunks.front_mut(), &self.input) {
                (Some(chunk), _) => chunk.split_to(chunk.len().min(BATCH)),
                (None, InputState::Open) => return Step::NeedMore,
                (None, InputState::Drained) => return Step::Done,
                (None, InputState::Finished) => {
                    self.input = InputState::Drained;
                    Bytes::new()
                }
            };
            if self.chunks.front().is_some_and(Bytes::is_empty) {
                self.chunks.pop_front();
            }
            let (events, at_end) = (&mut self.events, self.input == InputState::Drained);
            self.stream.feed(&batch, at_end, |event| events.push_back(Event::of(event, &batch)));
        }
    }
}

/// One thing in the file. Offsets are bytes from the file's start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The first event of a file that is Allegro's.
    Header(Header),
    /// An entry of the string table, which follows the header.
    #[non_exhaustive]
    String {
        /// Where the entry starts.
        offset: u64,
        /// What blocks refer to it by.
        key: u32,
        /// Without its NUL, in the code page of the board's author.
        text: Bytes,
    },
    /// An object of the design.
    Block(Block),
    /// The next piece of a tail that was too long to come with its block.
    #[non_exhaustive]
    Tail {
        /// Where the piece starts.
        offset: u64,
        /// At most 16 KiB.
        bytes: Bytes,
    },
    /// Zeros between blocks, which are allowed from version 18.0.
    #[non_exhaustive]
    ZeroGap {
        /// Where they start.
        offset: u64,
        /// In bytes.
        length: u64,
    },
    /// Something that is not the format. Unless the file ends there, the parser looks for the next valid items.
    Fault(Fault),
    /// After a fault, valid items start again, or the file ends.
    #[non_exhaustive]
    Resumed {
        /// Where parsing goes on.
        offset: u64,
    },
    /// The last event.
    #[non_exhaustive]
    End {
        /// Of the whole file.
        length: u64,
    },
}

impl Event {
    /// `event` borrows from `chunk`, or from the stream's copy of an item that straddles chunks.
    fn of(event: parser::Event<'_>, chunk: &Bytes) -> Self {
        let share = |bytes: &[u8]| {
            let is_in_chunk = chunk.as_ptr_range().contains(&bytes.as_ptr());
            if is_in_chunk { chunk.slice_ref(bytes) } else { Bytes::copy_from_slice(bytes) }
        };
        match event {
            parser::Event::Header(header) => Self::Header(Header(header)),
            parser::Event::String { offset, key, text } => Self::String { offset, key, text: share(text) },
            parser::Event::Block(block::Block { layout, offset, size, bytes }) => {
                Self::Block(Block { layout, offset, size, bytes: share(bytes) })
            }
            parser::Event::Tail { offset, bytes, .. } => Self::Tail { offset, bytes: share(bytes) },
            parser::Event::ZeroGap { offset, length } => Self::ZeroGap { offset, length },
            parser::Event::Fault(fault) => Self::Fault(Fault(fault)),
            parser::Event::Resumed { offset, .. } => Self::Resumed { offset },
            parser::Event::End { length, .. } => Self::End { length },
        }
    }
}

/// What the start of the file says of the rest.
#[derive(Clone, Debug, PartialEq)]
pub struct Header(Box<header::Header>);

impl Header {
    /// The format's version, such as `(17, 4)`. For a magic that is not listed, the nearest version that is.
    pub fn version(&self) -> (u8, u8) {
        self.0.version.numbers()
    }

    /// The unit that the design is drawn in. `None` if the header is damaged there.
    pub fn unit(&self) -> Option<Unit> {
        self.0.unit()
    }

    /// How many coordinate steps make one [`unit`](Self::unit).
    pub fn steps_per_unit(&self) -> u32 {
        self.0.divisor()
    }
}

/// A fixed run of words, which its kind and the file's version decide, and for some kinds a tail.
#[derive(Clone, PartialEq)]
pub struct Block {
    layout: &'static BlockLayout,
    offset: u64,
    size: u64,
    bytes: Bytes,
}

impl Block {
    fn view(&self) -> block::Block<'_> {
        block::Block { layout: self.layout, offset: self.offset, size: self.size, bytes: &self.bytes }
    }

    /// Where it starts in the file.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// In bytes, with the whole tail.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The number of its kind, such as `0x33`.
    pub fn tag(&self) -> u8 {
        self.layout.tag.0
    }

    /// The name of its kind, such as `via`, as `brdcheck dump --blocks` shows it.
    pub fn kind(&self) -> &'static str {
        self.layout.tag.name()
    }

    /// The upper half of its first word: a property's code, or a drawn object's layer class and, above it, subclass.
    pub fn code(&self) -> u16 {
        self.view().code()
    }

    /// What other blocks refer to it by. Attachments and the cross-reference table have no key.
    pub fn key(&self) -> Option<u32> {
        self.view().key()
    }

    /// The word of this name, or the first of a run such as `bounds`. `None` if the block has none in this version.
    pub fn word(&self, name: &str) -> Option<Value> {
        self.words().find(|(found, _)| *found == name).map(|(_, value)| value)
    }

    /// The fixed words in file order, but for the first and the key. One of unknown meaning is called `?`.
    pub fn words(&self) -> impl Iterator<Item = (&'static str, Value)> {
        values(self.view()).map(|(_, word, value)| (word.name(), value))
    }

    /// What follows the fixed words, up to 16 KiB from the block's start. The rest comes as [`Event::Tail`]s.
    pub fn tail(&self) -> Bytes {
        self.bytes.slice(self.layout.size..)
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Block");
        fields.field("kind", &self.kind()).field("offset", &self.offset).field("key", &self.key());
        self.words().fold(&mut fields, |fields, (name, value)| fields.field(name, &value)).finish()
    }
}

/// Why the bytes at some place are not the format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(parser::Fault);

impl Fault {
    /// Where the offending item starts.
    pub fn offset(&self) -> u64 {
        self.0.offset
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.kind {
            FaultKind::UnknownMagic => write!(f, "this is not an Allegro file of a known version"),
            FaultKind::Cut => write!(f, "the file ends inside an item"),
            FaultKind::BadString => write!(f, "a string has no key or no end"),
            FaultKind::UnknownTag(tag) => write!(f, "unknown block tag {:#04x}", tag.0),
            FaultKind::UnknownKind { tag, kind } => write!(f, "a {tag} is of unknown kind {kind:#x}"),
            FaultKind::BadSize { tag } => write!(f, "a {tag} states an impossible size"),
            FaultKind::TrailingData => write!(f, "data follows the end of the board"),
        }
    }
}

impl std::error::Error for Fault {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_chunks_and_those_after_the_end_are_not_kept() {
        let mut parser = Parser::new();
        parser.feed(Bytes::new());
        parser.finish();
        parser.feed(Bytes::from_static(b"late"));
        assert!(parser.chunks.is_empty());
    }
}

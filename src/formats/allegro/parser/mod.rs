//! The parser: bytes in, events out. It does no I/O, keeps no input, and can stop at any byte and go on.
//!
//! `grammar` parses each item. This file keeps the place in the grammar between calls, and goes on after a fault.

mod event;
mod grammar;
mod resync;
mod stream;
#[cfg(test)]
mod tests;

use winnow::Parser as Grammar;
use winnow::stream::StreamIsPartial;
use winnow::token::{any, rest};

pub(crate) use self::event::{Event, Fault, FaultKind, Step, string_size};
use self::grammar::{Bounds, Input, PIECE, Stop, WORD};
use self::resync::Search;
pub(crate) use self::resync::{MIN_ZEROED, RUN_STEP, follows};
pub(crate) use self::stream::{Run, Sink, Stream, events};
use super::block::Block;
use super::header;
use super::layout::{Layout, Tag};
use super::version::Version;

#[derive(Debug)]
pub(crate) struct Parser {
    state: State,
    /// Of the next byte of input.
    offset: u64,
    bounds: Bounds,
    /// Where the header says that the string table ends.
    strings_end: u64,
    strings_left: u32,
    data_end: u64,
}

#[derive(Clone, Debug)]
enum State {
    Header,
    Strings,
    Blocks,
    Tail {
        tag: Tag,
        end: u64,
    },
    Gap {
        start: u64,
    },
    /// Looking for valid items after a fault.
    Lost(Search),
    /// Past the last block.
    Padding {
        clean: bool,
    },
    Done,
}

impl Default for Parser {
    fn default() -> Self {
        let bounds = Bounds { layout: &Layout::EMPTY, file_length: 0, xref_end: 0, shifted: false };
        Self { state: State::Header, offset: 0, bounds, strings_end: 0, strings_left: 0, data_end: 0 }
    }
}

impl Parser {
    /// Parses the front of `input`, which continues after the bytes consumed so far. `at_end` says that no more will
    /// come; then there is always an event, up to and including [`Event::End`].
    pub fn parse<'a>(&mut self, bytes: &'a [u8], at_end: bool) -> Step<'a> {
        let mut input = Input::new(bytes);
        if at_end {
            let _ = input.complete();
        }
        let event = loop {
            match self.advance(&mut input) {
                Ok(None) => {}
                Ok(event) => break event,
                Err(Stop::NeedMore) => break None,
                // A fault shows its word, so it waits for all of it.
                Err(Stop::Fault(_)) if input.len() < WORD && !at_end => break None,
                Err(Stop::Fault(kind)) => break Some(self.fault(kind, &mut input)),
            }
        };
        Step { consumed: bytes.len() - input.len(), event }
    }

    /// A short cut for nearly every event: the next block, if it is all there, in which case its bytes are consumed.
    #[inline(always)]
    fn whole_block<'a>(&mut self, bytes: &mut &'a [u8]) -> Option<Block<'a>> {
        if !matches!(self.state, State::Blocks) || self.offset == self.bounds.file_length {
            return None;
        }
        let mut input = Input::new(bytes);
        let block =
            grammar::block(&mut input, self.offset, &self.bounds).ok().filter(|block| block.size <= PIECE as u64)?;
        (self.offset, *bytes) = (self.offset + block.size, input.into_inner());
        Some(block)
    }

    /// Takes one step. `Ok(None)` means that only the state changed.
    fn advance<'a>(&mut self, input: &mut Input<'a>) -> Result<Option<Event<'a>>, Stop> {
        match self.state.clone() {
            State::Header => self.header(input).map(Some),
            State::Strings => self.string(input),
            State::Blocks => self.block(input),
            State::Tail { tag, end } => self.tail(input, tag, end).map(Some),
            State::Gap { start } => self.gap(input, start).map(Some),
            State::Lost(search) => self.search(input, search).map(Some),
            State::Padding { clean } => self.padding(input, clean).map(Some),
            State::Done => Err(Stop::NeedMore),
        }
    }

    /// Consumes all that `item` parses, or nothing.
    #[inline]
    fn consume<'a, T>(&mut self, input: &mut Input<'a>, mut item: impl Grammar<Input<'a>, T, Stop>) -> Result<T, Stop> {
        let (after, found) = item.parse_peek(*input)?;
        self.offset += (input.len() - after.len()) as u64;
        *input = after;
        Ok(found)
    }

    fn header<'a>(&mut self, input: &mut Input<'a>) -> Result<Event<'a>, Stop> {
        let header = self.consume(input, grammar::header)?;
        let layout = Layout::of(header.version);
        self.bounds = Bounds { layout, file_length: header.file_length(), xref_end: header.xref_end(), shifted: false };
        self.strings_end = header::SIZE as u64 + u64::from(header.word(header.offsets.string_bytes));
        self.strings_left = header.word(header.offsets.string_count);
        self.state = State::Strings;
        Ok(Event::Header(Box::new(header)))
    }

    /// The table ends where its count or its size says so, whichever comes first.
    fn string<'a>(&mut self, input: &mut Input<'a>) -> Result<Option<Event<'a>>, Stop> {
        let offset = self.offset;
        if self.strings_left == 0 || offset >= self.strings_end {
            self.state = State::Blocks;
            return Ok(None);
        }
        let (key, text) = self.consume(input, grammar::string(self.strings_end - offset))?;
        self.strings_left -= 1;
        Ok(Some(Event::String { offset, key, text }))
    }

    fn block<'a>(&mut self, input: &mut Input<'a>) -> Result<Option<Event<'a>>, Stop> {
        let (offset, bounds) = (self.offset, self.bounds);
        if offset == bounds.file_length && !bounds.shifted || input.is_empty() && !input.is_partial() {
            self.data_end = offset;
            self.state = State::Padding { clean: true };
            return Ok(None);
        }
        if bounds.layout.version >= Version::V18_0 && grammar::is_at_gap(input)? {
            self.state = State::Gap { start: offset };
            return Ok(None);
        }
        let block = self.consume(input, |input: &mut Input<'a>| grammar::block(input, offset, &bounds))?;
        if block.size > PIECE as u64 {
            self.state = State::Tail { tag: block.tag(), end: offset + block.size };
        }
        Ok(Some(Event::Block(block)))
    }

    fn tail<'a>(&mut self, input: &mut Input<'a>, tag: Tag, end: u64) -> Result<Event<'a>, Stop> {
        let offset = self.offset;
        let bytes = self.consume(input, grammar::piece(end - offset))?;
        if self.offset == end {
            self.state = State::Blocks;
        }
        Ok(Event::Tail { tag, offset, bytes })
    }

    /// A gap ends at the first word that is not zero, or at the stated length, where padding begins.
    fn gap<'a>(&mut self, input: &mut Input<'a>, start: u64) -> Result<Event<'a>, Stop> {
        let end = Some(self.bounds.file_length).filter(|_| !self.bounds.shifted);
        let room = end.and_then(|end| end.checked_sub(self.offset)).filter(|room| room.is_multiple_of(WORD as u64));
        self.consume(input, grammar::zero_words(room.map_or(usize::MAX, |room| room as usize / WORD)))?;
        if input.len() < WORD && input.is_partial() && end != Some(self.offset) {
            return Err(Stop::NeedMore);
        }
        self.state = State::Blocks;
        Ok(Event::ZeroGap { offset: start, length: self.offset - start })
    }

    fn padding<'a>(&mut self, input: &mut Input<'a>, clean: bool) -> Result<Event<'a>, Stop> {
        if clean {
            self.consume(input, grammar::zero_bytes)?;
            if !input.is_empty() {
                return Err(Stop::Fault(FaultKind::TrailingData));
            }
        }
        let offset = self.offset;
        if let Some(last) = self.consume(input, rest)?.iter().rposition(|&byte| byte != 0) {
            self.data_end = offset + last as u64 + 1;
        }
        if input.is_partial() {
            return Err(Stop::NeedMore);
        }
        self.state = State::Done;
        Ok(Event::End { data_end: self.data_end, length: self.offset })
    }

    fn fault<'a>(&mut self, kind: FaultKind, input: &mut Input<'a>) -> Event<'a> {
        let word = u32::from_le_bytes(std::array::from_fn(|index| input.get(index).copied().unwrap_or(0)));
        let fault = Fault { offset: self.offset, word, kind };
        self.bounds.shifted = true;
        if matches!(kind, FaultKind::Cut | FaultKind::UnknownMagic | FaultKind::TrailingData) {
            self.data_end = self.offset;
            self.state = State::Padding { clean: false };
        } else {
            // The search starts one byte on, so that it cannot return to this fault.
            let mut search = Search::new(self.offset);
            self.pass_over(input, &mut search);
            self.state = State::Lost(search);
        }
        Event::Fault(fault)
    }

    #[inline]
    fn pass_over(&mut self, input: &mut Input<'_>, search: &mut Search) {
        let offset = self.offset;
        if let Ok(byte) = self.consume(input, any) {
            search.pass(offset, byte);
        }
    }

    /// Goes byte by byte, since the number of bytes lost or inserted need not be a multiple of four.
    fn search<'a>(&mut self, input: &mut Input<'a>, mut search: Search) -> Result<Event<'a>, Stop> {
        let at_end = !input.is_partial();
        let found = loop {
            if input.is_empty() {
                break at_end.then_some(State::Blocks);
            }
            match self.restart(input, at_end) {
                Some(None) => self.pass_over(input, &mut search),
                undecided_or_found => break undecided_or_found.flatten(),
            }
        };
        let Some(state) = found else {
            self.state = State::Lost(search);
            return Err(Stop::NeedMore);
        };
        self.state = state;
        Ok(Event::Resumed { offset: self.offset, zeros: search.zeros })
    }

    /// The state in which parsing can go on here, if any; `None` if that takes more input to tell.
    fn restart(&self, input: &[u8], at_end: bool) -> Option<Option<State>> {
        let in_strings = self.offset < self.strings_end && self.strings_left > 0;
        if in_strings && resync::strings_start(input, self.strings_end - self.offset, at_end)? {
            return Some(Some(State::Strings));
        }
        Some(resync::blocks_start(input, self.offset, &self.bounds, at_end)?.then_some(State::Blocks))
    }
}

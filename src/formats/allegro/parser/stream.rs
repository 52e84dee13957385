//! Two ways to drive the parser: over chunks as they arrive, and over a whole file in memory.

use bytes::{Buf, BytesMut};

use super::grammar::PIECE;
use super::{Event, Parser};
use crate::formats::allegro::block::Block;

/// A run is cut off after so many bytes, so that it can be gone through twice within the cache.
const RUN_BYTES: usize = 64 * 1024;

/// What takes the events of a [`Stream`].
pub(crate) trait Sink {
    fn event(&mut self, event: Event<'_>);

    /// Nearly all blocks come this way.
    fn run(&mut self, run: &mut Run<'_, '_>) {
        run.for_each(|block| self.event(Event::Block(block)));
    }
}

impl<F: FnMut(Event<'_>)> Sink for F {
    fn event(&mut self, event: Event<'_>) {
        self(event);
    }
}

/// Whole blocks that follow one another, and whose bytes are all at hand until the run is over.
pub(crate) struct Run<'p, 'a> {
    parser: &'p mut Parser,
    rest: &'a [u8],
}

impl<'a> Run<'_, 'a> {
    /// Of the next block.
    pub fn offset(&self) -> u64 {
        self.parser.offset
    }

    /// From the next block on.
    pub fn bytes(&self) -> &'a [u8] {
        self.rest
    }
}

impl<'a> Iterator for Run<'_, 'a> {
    type Item = Block<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Block<'a>> {
        self.parser.whole_block(&mut self.rest)
    }
}

/// A parser with a window that holds the one item that is not all there yet.
#[derive(Debug, Default)]
pub(crate) struct Stream {
    parser: Parser,
    window: BytesMut,
}

impl Stream {
    /// Hands out the events that `chunk` completes.
    pub fn feed(&mut self, chunk: &[u8], at_end: bool, mut handle: impl FnMut(Event<'_>)) {
        self.feed_to(chunk, at_end, &mut handle);
    }

    pub fn feed_to(&mut self, mut chunk: &[u8], at_end: bool, sink: &mut impl Sink) {
        // Only an item that straddles two chunks is copied; all others are parsed where they lie.
        while !self.window.is_empty() {
            let topped_up = chunk.len().min(self.window.len().clamp(256, PIECE));
            self.window.extend_from_slice(&chunk[..topped_up]);
            let consumed = drain(&mut self.parser, &self.window, at_end && topped_up == chunk.len(), sink);
            self.window.advance(consumed);
            if let Some(used) = topped_up.checked_sub(self.window.len()) {
                chunk = &chunk[used..];
                self.window.clear();
            } else if topped_up == chunk.len() {
                return;
            } else {
                chunk = &chunk[topped_up..];
            }
        }
        let consumed = drain(&mut self.parser, chunk, at_end, sink);
        self.window.extend_from_slice(&chunk[consumed..]);
    }
}

/// Parses as far as `input` goes, and returns how much of it that consumed.
fn drain(parser: &mut Parser, input: &[u8], at_end: bool, sink: &mut impl Sink) -> usize {
    let mut rest = input;
    loop {
        let length = rest.len().min(RUN_BYTES);
        let mut run = Run { parser, rest: &rest[..length] };
        sink.run(&mut run);
        rest = &rest[length - run.rest.len()..];
        let step = parser.parse(rest, at_end);
        rest = &rest[step.consumed..];
        match step.event {
            Some(event) => sink.event(event),
            None => return input.len() - rest.len(),
        }
    }
}

/// The events of a whole file. Here each block comes with all of its tail, and there are no [`Event::Tail`]s.
pub(crate) fn events(file: &[u8]) -> impl Iterator<Item = Event<'_>> {
    let (mut parser, mut rest) = (Parser::default(), file);
    std::iter::from_fn(move || {
        if let Some(block) = parser.whole_block(&mut rest) {
            return Some(Event::Block(block));
        }
        loop {
            let step = parser.parse(rest, true);
            rest = &rest[step.consumed..];
            match step.event? {
                Event::Tail { .. } => {}
                Event::Block(mut block) if block.size > PIECE as u64 => {
                    block.bytes =
                        &file[block.offset as usize..(block.offset + block.size).min(file.len() as u64) as usize];
                    return Some(Event::Block(block));
                }
                event => return Some(event),
            }
        }
    })
}

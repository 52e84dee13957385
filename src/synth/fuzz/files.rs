//! Properties of `verify` on any bytes at all.

use std::io::{self, Cursor, Read};

use fastrand::Rng;

use super::{chosen, dice};
use crate::finding::{Code, Finding, Status, Verdict};
use crate::formats::Format;
use crate::formats::allegro::parser::{Event, Parser, Stream};
use crate::support::limits::MAX_REPEATS;
use crate::synth::design::assert_same;
use crate::{Bytes, allegro};

pub(super) fn verdict_on(file: &[u8]) -> Verdict {
    crate::verify_seekable(Cursor::new(file)).expect("memory does not fail to read")
}

/// Any bytes get a verdict of bounded size whose findings lie inside them, and whose excerpts are true.
pub fn verify(file: &[u8]) {
    assert_sound(&verdict_on(file), file);
}

pub(super) fn assert_sound(verdict: &Verdict, file: &[u8]) {
    assert!(verdict.findings.len() <= Code::all().count() * MAX_REPEATS as usize);
    assert!(verdict.status() != Status::Ok || verdict.format.is_some(), "a file of no format passed");
    for finding in &verdict.findings {
        let end = finding.offset.checked_add(finding.length);
        assert!(end.is_some_and(|end| end <= file.len() as u64), "outside {} bytes: {finding:?}", file.len());
        assert!(!finding.message.is_empty() && !finding.help.is_empty(), "{finding:?}");
        if let Some(excerpt) = &finding.excerpt {
            assert!(file[excerpt.offset as usize..].starts_with(&excerpt.bytes), "a false excerpt: {finding:?}");
        }
    }
}

/// However a file is cut into chunks, the parser gives the same events and `verify` the same findings.
pub fn chunking(file: &[u8]) {
    let mut rng = dice(file);
    let (longest, choice) = (rng.choice([1, 3, 8, 61, 700, 20_000]).unwrap_or(1), rng.usize(..));
    let chunks = Chunks { rest: file, longest, rng };
    let checks = [assert_same_findings, assert_same_events, assert_same_public_events];
    let count = if matches!(Format::of(file), Format::Altium) { 1 } else { checks.len() };
    chosen(choice, count).for_each(|check| checks[check](file, chunks.clone()));
}

fn assert_same_findings(file: &[u8], chunks: Chunks) {
    let longest = chunks.longest;
    // Only a file that can be read twice has an excerpt for every finding.
    let comparable = |verdict: Verdict| {
        let findings = verdict.findings.into_iter().map(|finding| Finding { excerpt: None, ..finding });
        Verdict { findings: findings.collect(), ..verdict }
    };
    let (whole, chunked) = (crate::verify(file), crate::verify(chunks));
    let [whole, chunked] = [whole, chunked].map(|verdict| verdict.expect("a pipe from memory does not fail"));
    assert_sound(&chunked, file);
    assert_eq!(chunked.status(), verdict_on(file).status(), "a pipe and a file disagree");
    assert_same(&comparable(whole), &comparable(chunked), format_args!("chunks of up to {longest} bytes"));
}

fn assert_same_events(file: &[u8], mut chunks: Chunks) {
    let (mut whole, mut rest) = (Parser::default(), file);
    let mut next_of_whole = || {
        let step = whole.parse(rest, true);
        rest = &rest[step.consumed..];
        step.event
    };
    let mut stream = Stream::default();
    let mut compare = |event: Event<'_>| assert_eq!(Some(event), next_of_whole());
    while !chunks.rest.is_empty() {
        stream.feed(chunks.take_up_to(usize::MAX), false, &mut compare);
    }
    stream.feed(&[], true, &mut compare);
    assert_eq!(next_of_whole(), None);
}

fn assert_same_public_events(file: &[u8], mut chunks: Chunks) {
    let (mut whole, mut chunked) = (allegro::Parser::new(), allegro::Parser::new());
    whole.feed(Bytes::copy_from_slice(file));
    whole.finish();
    loop {
        match chunked.step() {
            allegro::Step::NeedMore if chunks.rest.is_empty() => chunked.finish(),
            allegro::Step::NeedMore => chunked.feed(Bytes::copy_from_slice(chunks.take_up_to(usize::MAX))),
            allegro::Step::Done => return assert_eq!(whole.step(), allegro::Step::Done),
            step => {
                assert_eq!(step, whole.step());
                assert_told_truly(&step, file);
            }
        }
    }
}

/// What the public types tell of an event agrees with the file.
fn assert_told_truly(step: &allegro::Step, file: &[u8]) {
    match step {
        allegro::Step::Event(allegro::Event::Header(header)) => {
            let steps = header.steps_per_unit().to_le_bytes();
            assert!((15..20).contains(&header.version().0) && memchr::memmem::find(file, &steps).is_some());
        }
        // One block in sixteen, since this takes far longer than parsing it.
        allegro::Step::Event(allegro::Event::Block(block)) if (block.offset() / 4).is_multiple_of(16) => {
            let bytes = &file[block.offset() as usize..file.len().min((block.offset() + block.size()) as usize)];
            assert!(bytes[2..4] == block.code().to_le_bytes() && block.tail().len() < bytes.len(), "{block:?}");
            assert!(block.words().all(|(name, _)| block.word(name).is_some()), "{block:?}");
            assert!(block.tag() != 0 && format!("{block:?}").contains(block.kind()));
        }
        allegro::Step::Event(allegro::Event::Fault(fault)) => {
            assert!(fault.offset() <= file.len() as u64 && !fault.to_string().is_empty(), "{fault:?}");
        }
        _ => {}
    }
}

/// A pipe that gives its bytes in pieces of any size up to `longest`.
#[derive(Clone)]
struct Chunks<'a> {
    rest: &'a [u8],
    longest: usize,
    rng: Rng,
}

impl<'a> Chunks<'a> {
    fn take_up_to(&mut self, room: usize) -> &'a [u8] {
        let size = self.rng.usize(1..=self.longest).min(room).min(self.rest.len());
        self.rest.split_off(..size).unwrap_or_default()
    }
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.take_up_to(buffer.len()).read(buffer)
    }
}

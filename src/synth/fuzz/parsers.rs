//! Properties of the parsers alone, which are quick enough to try on many times more inputs than the checks.

use std::io::Cursor;
use std::ops::Range;

use crate::formats::allegro::parser::{Event, FaultKind, Stream, string_size};
use crate::formats::allegro::word_at;
use crate::formats::altium::container::{Container, SIGNATURE};
use crate::formats::altium::properties::{self, Keys};
use crate::formats::altium::record::{Break, Framing, Kind, Records, Shape};
use crate::formats::altium::{ascii, storage};
use crate::synth::altium::{framing_of, is_shape_based};

/// The events tile the file: each starts where the last ended and has the file's bytes, but for what a fault skips.
pub fn allegro_parser(file: &[u8]) {
    let (mut next, mut has_fault, mut has_ended) = (0, false, false);
    let is_zeros = |span: Range<u64>| file[span.start as usize..span.end as usize].iter().all(|&byte| byte == 0);
    let is_at = |offset: u64, bytes: &[u8]| file[offset as usize..].starts_with(bytes);
    let mut check = |event: Event<'_>| {
        let (is_true, end) = match &event {
            Event::Header(header) => (next == 0 && is_at(0, header.bytes()), header.bytes().len() as u64),
            &Event::String { offset, key, text } => {
                let is_true = key == word_at(file, offset as usize) && is_at(offset + 4, text) && !text.contains(&0);
                (offset == next && is_true, offset + string_size(text))
            }
            Event::Block(block) => {
                let is_sized = (block.layout.size as u64..=block.size).contains(&(block.bytes.len() as u64));
                (block.offset == next && is_sized && is_at(next, block.bytes), next + block.bytes.len() as u64)
            }
            &Event::Tail { offset, bytes, .. } => (offset == next && is_at(next, bytes), next + bytes.len() as u64),
            &Event::ZeroGap { offset, length } => (offset == next && is_zeros(next..next + length), next + length),
            Event::Fault(fault) => {
                has_fault = true;
                let follows_padding = fault.kind == FaultKind::TrailingData && is_zeros(next..fault.offset);
                (fault.offset == next || follows_padding, fault.offset)
            }
            Event::Resumed { offset, zeros } => {
                (has_fault && next <= zeros.start && zeros.end <= *offset && is_zeros(zeros.clone()), *offset)
            }
            &Event::End { data_end, length } => {
                let is_all_read = has_fault || data_end == next;
                (length == file.len() as u64 && is_all_read && is_zeros(data_end..length), length)
            }
        };
        assert!(is_true && !has_ended && end <= file.len() as u64, "at {next}: {event:?}");
        (next, has_ended) = (end, matches!(event, Event::End { .. }));
    };
    // In two chunks, cut among the last few blocks.
    let (first, second) = file.split_at(file.len() - file.len() % 251);
    let mut stream = Stream::default();
    stream.feed(first, false, &mut check);
    stream.feed(second, true, &mut check);
    assert!(has_ended, "there is no last event");
}

/// No two streams share a byte of the file, records tile their stream, and their parts lie inside them.
pub fn altium_parser(file: &[u8]) {
    if !file.starts_with(&SIGNATURE[..4]) {
        return check_lines(file);
    }
    let input = &mut Cursor::new(file);
    let container = Container::open(input).expect("memory does not fail to read");
    let (mut buffer, mut runs) = (Vec::new(), Vec::new());
    for entry in container.entries.iter().filter(|entry| entry.is_stream) {
        let (stream, owner) = (&entry.stream, &container.entries[entry.parent].name);
        assert!(stream.length() <= entry.size && stream.whole == (stream.length() == entry.size), "{stream:?}");
        runs.extend(stream.runs.iter().map(|run| (run.offset, run.offset + run.length)));
        let bytes = stream.read(input, &mut buffer).expect("a stream lies inside the file");
        if entry.name == storage::DATA {
            check_records(bytes, owner);
        }
    }
    runs.sort_unstable();
    assert!(runs.is_sorted_by(|a, b| a.1 <= b.0), "two streams overlap: {runs:?}");
}

fn check_records(bytes: &[u8], owner: &str) {
    let (framing, mut next) = (framing_of(owner), 0);
    for record in Records::new(bytes, framing) {
        let record = match record {
            Ok(record) => record,
            Err(Break::Type { at, .. } | Break::TooShort { at, .. } | Break::Overrun { at }) => {
                return assert!((next..=bytes.len()).contains(&at), "a break at {at}, after {next}");
            }
        };
        let follows_name = framing == Framing::Footprint && next == 0;
        assert!(record.start == next || follows_name, "at {next}: {record:?}");
        assert!(
            record.start < record.main().start && record.blocks.iter().all(|it| it.end <= record.end),
            "{record:?}"
        );
        let main = &bytes[record.main()];
        match (record.kind, framing) {
            (Some(Kind::Region | Kind::Body), _) => check_shape(main, is_shape_based(owner)),
            (Some(kind), _) => assert!(main.len() >= kind.layout().least, "{record:?}"),
            (None, Framing::Properties | Framing::Tagged) => check_properties(main),
            (None, _) => {}
        }
        next = record.end;
    }
    assert!(next == bytes.len() || (framing == Framing::Footprint && next == 0), "the records stop at {next}");
}

fn check_shape(main: &[u8], has_arcs: bool) {
    let Ok(shape) = Shape::new(main, has_arcs) else { return };
    let mut end = shape.properties.end;
    for (index, vertices) in shape.map_while(Result::ok).enumerate() {
        let size = if has_arcs && index == 0 { Shape::ARC_VERTEX } else { Shape::VERTEX };
        assert!(vertices.start == end + 4 && main[vertices.clone()].len().is_multiple_of(size), "{vertices:?}");
        end = vertices.end;
    }
}

/// Of a repeated key the last value counts, and a number is finite.
fn check_properties(text: &[u8]) {
    let keys = Keys::parse(text);
    let last = text.rsplit(|&byte| byte == b'|').find_map(|entry| properties::pairs(entry).next());
    let Some((Ok(key), value)) = last.map(|(key, value)| (str::from_utf8(key), value)) else { return };
    assert_eq!(keys.get(&key.to_ascii_uppercase()), Some(value), "{key}");
    assert!(properties::number(value).is_none_or(f64::is_finite));
}

/// From the first record on, the records are the whole text.
fn check_lines(file: &[u8]) {
    let mut next = None;
    for (start, _, text) in ascii::records(file) {
        assert!(next.is_none_or(|next| next == start) && file[start..].starts_with(text), "a record at {start}");
        check_properties(text);
        next = Some(start + text.len());
    }
    assert!(next.is_none_or(|next| matches!(file[next..], [] | [0x1A])), "the records stop at {next:?}");
}

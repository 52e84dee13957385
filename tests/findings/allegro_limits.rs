//! Each limit and threshold of the Allegro parser and checks, from both sides.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};

use brdcheck::allegro::Event;
use brdcheck::synth::allegro::Version;

use crate::allegro::{FILE_LENGTH, HEADER, OBJECT_COUNT, blocks, events, small};
use crate::sweep::{Sweep, verify};
use crate::{released, spliced, with_bytes, with_word, word};

// In 16.x and 17.x.
const XREF_END: usize = 0x18C;
const STRING_BYTES: usize = 0x198;

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// `file` with more bytes before its cross-reference table, of which the header knows.
fn grown(file: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    let add = |file: Vec<u8>, total| with_word(&file, total, word(&file, total) + bytes.len() as u32);
    [FILE_LENGTH, XREF_END].into_iter().fold(spliced(file, at..at, bytes), add)
}

/// The size of a block of 16.6 that starts with these words, or why it has none.
fn size_of(block: &[u32], tail: &[u8]) -> Result<u64, String> {
    let file = released("random-16.6.brd");
    let start = &file[..HEADER + word(&file, STRING_BYTES) as usize];
    let file = with_word(&[start, &words(block), tail].concat(), FILE_LENGTH, 1 << 20);
    let found = events(&file).into_iter().find_map(|event| match event {
        Event::Block(block) => Some(Ok(block.size())),
        Event::Fault(fault) => Some(Err(fault.to_string())),
        _ => None,
    });
    found.unwrap()
}

#[test]
fn a_property_has_the_size_of_its_kind() {
    let size = |kind: u32, first: u32| size_of(&[3, 1, 0, 9 << 16 | kind, first], &[b'x'; 100]).map(|size| size - 16);
    let known = BTreeMap::from_iter((0x60..=0xFF).filter_map(|kind| Some((kind, size(kind, 7 << 16 | 3).ok()?))));
    let stated = [0x68, 0x6B, 0x6D, 0x6E, 0x6F, 0x71, 0x73, 0x78].map(|kind| (kind, 12));
    let fixed = [(0x64, 4), (0x65, 0), (0x66, 4), (0x67, 4), (0x69, 8), (0x6A, 4), (0xF6, 80)];
    let by_layer = [(0x70, 24), (0x74, 24)];
    assert_eq!(known, stated.into_iter().chain(fixed).chain(by_layer).collect());
    assert_eq!(size(0x6C, 3), Ok(16));
}

#[test]
fn a_table_has_the_size_of_its_kind() {
    let size = |kind: u32| size_of(&[kind << 16 | 0x36, 1, 0, 3, 0, 0, 0], &[0; 4000]).map(|size| size - 28);
    let known = Vec::from_iter((0..0x20).filter_map(|kind| Some((kind, size(kind).ok()?))));
    let slots = [(2, 100), (3, 32), (5, 28), (6, 208), (8, 32), (11, 1016), (12, 232), (13, 200), (15, 20), (16, 100)];
    assert_eq!(known, Vec::from_iter(slots.into_iter().chain([(18, 1052)]).map(|(kind, slot)| (kind, 3 * slot))));
}

#[test]
fn a_size_that_cannot_be_is_a_fault() {
    let impossible = |kind: &str| Err(format!("a {kind} states an impossible size"));
    let layer_list = |layers: u32| size_of(&[layers << 16 | 0x2A], &[0; 4000]);
    assert_eq!([layer_list(256), layer_list(257)], [Ok(3080), impossible("layer list")]);
    let parameters = |length| size_of(&[0x21, length, 1], &[]);
    assert_eq!([parameters(12), parameters(11)], [Ok(12), impossible("parameter block")]);

    // A long text must fill some of its room. Other long blocks need not.
    let tail = |letters| [vec![b'x'; letters], vec![0; 9000]].concat();
    let text = |room: u32, letters| size_of(&[0x31, 1, 0, 0, 0, room << 16], &tail(letters));
    assert_eq!([text(8168, 1), text(8172, 2048), text(8172, 2047)], [Ok(8192), Ok(8196), impossible("text string")]);
    let property = |kind: u32| size_of(&[3, 1, 0, 8200 << 16 | kind], &tail(1));
    assert_eq!([property(0x6B), property(0x68)], [Ok(8216), impossible("property")]);
}

#[test]
fn a_string_may_take_64_kib() {
    let file = small(Version::V16_6);
    let first = |length: usize| {
        let string = [&[1; 4][..], &vec![b'x'; length], &[0; 4]].concat();
        match &events(&with_word(&spliced(&file, HEADER..HEADER, &string), STRING_BYTES, 1 << 17))[1] {
            Event::String { text, .. } => Ok(text.len()),
            Event::Fault(fault) => Err(fault.to_string()),
            other => panic!("{other:?}"),
        }
    };
    assert_eq!([first(65_531), first(65_532)], [Ok(65_531), Err("a string has no key or no end".to_owned())]);
}

#[test]
fn a_long_tail_comes_in_pieces_and_is_checked_whole() {
    let (mut sweep, file) = (Sweep::default(), small(Version::V16_6));
    let block = blocks(&file).into_iter().find(|block| block.kind() == "net").unwrap();
    let (at, net) = (block.offset() as usize, block.key().unwrap());
    for (count, pieces) in [(4093, vec![]), (4094, vec![4]), (8190, vec![16_384, 4])] {
        let list = words(&[&[0x3C, 0x1234, count as u32][..], &vec![net; count - 1], &[0x4321]].concat());
        let file = with_word(&grown(&file, at, &list), OBJECT_COUNT, word(&file, OBJECT_COUNT) + 1);
        let length = |event| if let Event::Tail { bytes, .. } = event { Some(bytes.len()) } else { None };
        assert_eq!(Vec::from_iter(events(&file).into_iter().filter_map(length)), pieces);
        sweep.single(format_args!("the last of {count} keys dangles"), &file);
    }
    sweep.finish("allegro_long_tails");
}

#[test]
fn floods_are_capped_and_counted() {
    let (mut sweep, file) = (Sweep::default(), released("rev-a.brd"));
    let starts = Vec::from_iter(blocks(&file).iter().map(|block| block.offset() as usize));
    for count in [20, 21, starts.len() / 4] {
        let mut damaged = [file.clone(), file.clone(), file.clone()];
        for (number, &at) in starts.iter().step_by(starts.len() / count).take(count).enumerate() {
            damaged[0][at] = 0xEE;
            damaged[1][at + 4..at + 8].copy_from_slice(&file[starts[1] + 4..][..4]);
            damaged[2][at + 10] = 1 + number as u8 % 200;
        }
        ["tags", "keys", "links"].iter().zip(damaged).for_each(|(what, file)| sweep.case(what, count, &file));
    }
    // Runs of seven blocks are enough to go on after a fault.
    let run = |number: u32| (0..7).flat_map(move |index| [0x2F, 0x100_0000 + 8 * number + index, 1, 1, 1, 1, 1, 1]);
    for count in [256, 257, 258] {
        let file = small(Version::V16_6);
        let faults = Vec::from_iter((0..count).flat_map(|number| run(number).chain([0xEE])));
        sweep.case("regions", count, &grown(&file, blocks(&file)[0].offset() as usize, &words(&faults)));

        let file = small(Version::V18_0);
        let (at, gaps) = (file.len(), Vec::from_iter((0..count).flat_map(|number| run(number).take(8).chain([0]))));
        let file = with_word(&spliced(&file, at..at, &words(&gaps)), FILE_LENGTH, (at + 4 * gaps.len()) as u32);
        sweep.case("gaps", count, &with_word(&file, OBJECT_COUNT, word(&file, OBJECT_COUNT) + count));
    }
    sweep.finish("allegro_floods");
}

#[test]
fn what_is_not_known_is_told_from_damage() {
    let (mut sweep, file) = (Sweep::default(), small(Version::V16_6));
    let blocks = blocks(&file);
    let start = |kind: &str| blocks.iter().find(|block| block.kind() == kind).unwrap().offset() as usize;
    for kind in [0x63, 0x7F, 0x80] {
        sweep.single(format_args!("property {kind:#x}"), &with_bytes(&file, start("property") + 12, &[kind]));
    }
    for kind in [0, 1, 0x1F, 0x20] {
        sweep.single(format_args!("table {kind:#x}"), &with_bytes(&file, start("table") + 2, &[kind]));
    }
    for lead in [0x1A, 0x401A, 0x27, 0x1_0027] {
        sweep.single(format_args!("lead {lead:#x}"), &with_word(&file, start("net"), lead));
    }
    sweep.finish("allegro_unknown");
}

#[test]
fn a_quarter_of_the_cross_references_and_16_more_may_be_stale() {
    let file = small(Version::V16_6);
    let blocks = blocks(&file);
    let table = blocks.iter().find(|block| block.kind() == "cross-reference table").unwrap();
    let tail = table.offset() as usize + 4;
    let file = with_bytes(&file, tail, &vec![0; table.tail().len()]);
    let messages = |stale| {
        let keys = [vec![0x4321; stale], vec![blocks[0].key().unwrap(); 100 - stale]].concat();
        Vec::from_iter(verify(&grown(&file, tail, &words(&keys))).findings.into_iter().map(|finding| finding.message))
    };
    assert_eq!(messages(41), [""; 0]);
    assert_eq!(messages(42), ["42 of the 100 keys in the cross-reference table belong to no block"]);
}

#[test]
fn a_header_may_count_60_million_objects() {
    let file = small(Version::V16_6);
    let code = |objects: u32, length| {
        verify(&with_word(&with_word(&file, OBJECT_COUNT, objects), FILE_LENGTH, length)).findings[0].code.name()
    };
    assert_eq!(code(60_000_001, 480_000_008), "limit-exceeded");
    assert_ne!(code(60_000_001, 480_000_007), "limit-exceeded");
    assert_ne!(code(60_000_000, 480_000_008), "limit-exceeded");
}

/// A file that claims a length, and ends after its bytes.
struct Sparse(io::Cursor<Vec<u8>>, u64);

impl Read for Sparse {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Sparse {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if to == SeekFrom::End(0) { Ok(self.1) } else { self.0.seek(to) }
    }
}

#[test]
fn a_board_must_be_shorter_than_4_gib() {
    let codes = |file: Vec<u8>, length| {
        let verdict = brdcheck::verify_seekable(Sparse(io::Cursor::new(file), length)).unwrap();
        Vec::from_iter(verdict.findings.iter().map(|finding| finding.code.name()))
    };
    assert_eq!(codes(released("symbol.dra"), (4 << 30) - 1), [""; 0]);
    assert_eq!(codes(released("symbol.dra"), 4 << 30), ["limit-exceeded"]);
    assert_eq!(codes(b"hello".to_vec(), 4 << 30), ["unknown-format"]);
}

//! Mutates a file record by record and then repairs its counts and container, so that a fuzzer gets past them.

use std::io::Cursor;

use fastrand::Rng;

use super::container::Streams;
use super::damage::framing_of;
use super::pack::{Packing, put};
use crate::formats::altium::container::table::{DIFAT_SECTOR, END_OF_CHAIN, FAT_SECTOR, FREE};
use crate::formats::altium::container::{Container, Entry, SIGNATURE, directory, header};
use crate::formats::altium::record::{Framing, Record, Records};
use crate::formats::altium::storage::{DATA, HEADER};
use crate::formats::altium::{ascii, properties, u32_at};

/// Keys that the reader knows and the writer does not use, and values at the edges.
const PAIRS: &[&str] = &[
    "|OBJECTCLEARANCES=ClearanceObj_Arc-ClearanceObj_Via:1;x:1e300",
    "|KIND0=1|R0=1e9mil|SA0=1e9",
    "|SHELVED=TRUE",
    "|RESTORELAYER=MID30|RESTORENET=A",
    "|%UTF8%NAME=\u{3a9}|NAME=?",
    "|UNICODE=EXISTS|UNICODE__NAME=55296,0",
    "|LAYER=MECHANICAL65535",
    "|LAYER1NEXT=39|LAYER39NEXT=1",
    "|PLANE1NETNAME=A|PLANE1PULLBACK=1mm",
    "|ID=Component#0",
    "|X=1e308mil|Y=-1e308mm|ROTATION=1e308",
    "|ISBOARDCUTOUT=TRUE",
    "|AUTONAME=TRUE|POURINDEX=1|AREATHRESHOLD=1",
    "|VX0=0mil|VY0=0mil|VX1=1mil|VY1=1mil",
    "|TEXT='.Designator''.Comment'|WIDESTRING=",
    "|VARIANTGUID=1",
    "|ID=70000",
    "|LAYERPAIR0LOW=TOP|LAYERPAIR0HIGH=MID1|LAYERPAIR1LOW=TOP|LAYERPAIR1HIGH=BOTTOM",
    "|KEEPOUTRESTRICTIONS=6",
    "|NET=7|COMPONENT=65535|POLYGON=3",
    "|PRIM1ID=Pad|PRIM1INDEX=0|PRIM2ID=Track|PRIM2INDEX=70000|RULEINDEX=1",
    "|PRIM1KIND=Via|PRIM1INDEX=0|DESCRIPTION=(1mm < 2mil)",
    "|RULEKIND=Clearance|GAP=1mm|ENABLED=TRUE|SCOPE1EXPRESSION=All|SCOPE2EXPRESSION=Not IsVia",
    "|RULEKIND=Width|MINLIMIT=1mm|ENABLED=TRUE|SCOPE1EXPRESSION=All",
];
const WORDS: [u32; 8] = [0, 1, 2, 0xFFFE, 0xFFFF, 0x7FF0_0000, 0x8000_0000, u32::MAX];

/// `file` with one record changed, or `None` if it is not an Altium file. `scramble` is the fuzzer's own mutator.
pub fn mutate(file: &[u8], rng: &mut Rng, scramble: &mut dyn FnMut(&mut Vec<u8>)) -> Option<Vec<u8>> {
    if !file.starts_with(&SIGNATURE) {
        let (start, _, text) = rng.choice(ascii::records(file).collect::<Vec<_>>())?;
        let mut line = text.trim_ascii_end().to_vec();
        change_text(&mut line, rng, scramble);
        return Some([&file[..start], &line, b"\r\n", &file[start + text.len()..]].concat());
    }
    let input = &mut Cursor::new(file);
    let container = Container::open(input).ok()?;
    let has_records = |entry: &&Entry| entry.parent != 0 && entry.stream.length() > 0 && entry.name == DATA;
    let entry = rng.choice(container.entries.iter().filter(has_records).collect::<Vec<_>>())?;
    let storage = &container.entries[entry.parent].name;
    let (mut bytes, framing) = (entry.stream.to_vec(input).ok()?, framing_of(storage));
    match rng.choice(Records::new(&bytes, framing).map_while(Result::ok).collect::<Vec<_>>()) {
        Some(record) => change_record(&mut bytes, &record, framing, rng, scramble),
        None => scramble(&mut bytes),
    }
    if bytes.len() as u64 == entry.stream.length() {
        let mut file = file.to_vec();
        for run in &entry.stream.runs {
            let [offset, position, length] = [run.offset, run.position, run.length].map(|number| number as usize);
            file[offset..][..length].copy_from_slice(&bytes[position..][..length]);
        }
        return Some(file);
    }
    let (mut streams, count) = (Streams::in_container(&container, file)?, Records::new(&bytes, framing).count() as u32);
    for (path, content) in &mut streams.0 {
        match &path[..] {
            [owner, name] if owner == storage && name == DATA => *content = std::mem::take(&mut bytes),
            [owner, name] if owner == storage && name == HEADER => *content = count.to_le_bytes().into(),
            _ => {}
        }
    }
    Some(streams.pack(Packing::default()))
}

/// `file` with a word of its header, its tables or its directory changed, or with a stream lost or changed as a whole.
pub(crate) fn mutate_container(file: &[u8], rng: &mut Rng, scramble: &mut dyn FnMut(&mut Vec<u8>)) -> Option<Vec<u8>> {
    if !file.starts_with(&SIGNATURE) {
        return None;
    }
    let sectors = file.len() / header::SIZE;
    let sector_of = |field| Some((u32_at(file, field)? as usize + 1) * header::SIZE);
    let at = match rng.u8(..8) {
        0 => 4 * rng.usize(6..21),
        1 | 2 => sector_of(header::FAT_LIST)? + 4 * rng.usize(..=sectors),
        3 => sector_of(header::MINI_FAT_START)? + 4 * rng.usize(..=4 * sectors),
        4..7 => {
            use directory::{CHILD, LEFT, RIGHT, SIZE, START};
            let field = rng.choice([0, 4, LEFT - 4, LEFT, RIGHT, CHILD, START, SIZE])?;
            sector_of(header::DIRECTORY_START)? + 128 * rng.usize(..(2 * sectors).max(4)) + field
        }
        _ => {
            let mut streams = Streams::of(file)?;
            let index = rng.choice(0..streams.0.len())?;
            if rng.bool() {
                drop(streams.0.remove(index))
            } else {
                scramble(&mut streams.0[index].1)
            }
            return Some(streams.pack(Packing { rotation: rng.usize(..=sectors), ..Packing::default() }));
        }
    };
    let word = match (rng.u8(..4), u32_at(file, at)?) {
        (0, _) => rng.choice([END_OF_CHAIN, FREE, FAT_SECTOR, DIFAT_SECTOR, 110, 4096, 0x7000_0000])?,
        (1, old) => old ^ 1 << rng.u32(..32),
        _ => rng.u32(..=sectors as u32 + 2),
    };
    let mut file = file.to_vec();
    put(&mut file, at, word);
    Some(file)
}

/// A container of just one storage of a healthy file, with its first `count` records.
pub(crate) fn excerpt(file: &[u8], storage: &str, count: usize) -> Vec<u8> {
    let mut streams = Streams::of(file).expect("the file is healthy");
    streams.0.retain(|(path, _)| *path == [storage, DATA]);
    for (_, bytes) in &mut streams.0 {
        let last = Records::new(bytes, framing_of(storage)).map_while(Result::ok).take(count).last();
        bytes.truncate(last.map_or(0, |record| record.end));
    }
    streams.pack(Packing::default())
}

fn change_record(
    bytes: &mut Vec<u8>,
    record: &Record,
    framing: Framing,
    rng: &mut Rng,
    scramble: &mut dyn FnMut(&mut Vec<u8>),
) {
    let whole = record.start..record.end;
    let range = match rng.u8(..10) {
        0 => return drop(bytes.drain(whole)),
        1 => return bytes.extend_from_within(whole),
        2 | 3 => record.blocks[rng.usize(..record.kind.map_or(1, |kind| kind.layout().blocks))].clone(),
        _ => record.main(),
    };
    let mut block = bytes[range.clone()].to_vec();
    match rng.u8(..4) {
        _ if matches!(framing, Framing::Properties | Framing::Tagged) => change_text(&mut block, rng, scramble),
        0 => scramble(&mut block),
        // Long enough for every field of the newest release.
        1 => block.extend(std::iter::repeat_with(|| rng.u8(..3)).take(600usize.saturating_sub(range.len()))),
        _ if block.is_empty() => {}
        _ => {
            let (at, word) = (rng.usize(..block.len()), WORDS[rng.usize(..WORDS.len())].to_le_bytes());
            let length = rng.usize(1..=4);
            block.iter_mut().skip(at).zip(word).take(length).for_each(|(byte, new)| *byte = new);
        }
    }
    bytes.splice(range.start - 4..range.end, super::block(&block));
}

fn change_text(text: &mut Vec<u8>, rng: &mut Rng, scramble: &mut dyn FnMut(&mut Vec<u8>)) {
    let pair = match rng.choice(properties::pairs(text).collect::<Vec<_>>()) {
        Some((key, value)) if rng.bool() => {
            let mut value = value.to_vec();
            scramble(&mut value);
            [b"|", key, b"=", &value].concat()
        }
        _ => PAIRS[rng.usize(..PAIRS.len())].into(),
    };
    // Of a repeated key the last value counts.
    text.extend(pair);
}

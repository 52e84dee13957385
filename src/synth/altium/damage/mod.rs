//! Every kind of structural damage, done to any healthy Altium file.

mod survey;

use std::ops::Range;

use fastrand::Rng;

use self::survey::Survey;
pub(crate) use self::survey::{framing_of, is_shape_based};
use crate::finding::Code;
use crate::finding::catalogue::{altium as codes, file};
use crate::formats::altium::container::table::{END_OF_CHAIN, FREE};
use crate::formats::altium::container::{SIGNATURE, directory, header};
use crate::formats::altium::record::{Framing, Kind, Shape};
use crate::formats::altium::storage::{DATA, HEADER};
use crate::formats::altium::{ascii, fields, u32_at};
use crate::synth::damaged::{Damaged, convert_line_endings};

macro_rules! damages {
    ($($name:ident: $what:literal => $($code:path),+;)*) => {
        /// A kind of damage.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Damage {
            $(#[doc = $what] $name,)*
        }

        impl Damage {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The codes that describe it, the best first. The others are for places where that cannot be told.
            pub const fn codes(self) -> &'static [Code] {
                match self {
                    $(Self::$name => &[$($code),+],)*
                }
            }
        }
    };
}

damages! {
    Cut: "The file ends early, anywhere." => file::TRUNCATED;
    ZeroedPage: "Up to 4 KiB of a storage's records are zeros." => file::ZEROED_REGION;
    ZeroedTable: "A sector of the FAT is zeros." => file::ZEROED_REGION;
    LostBytes: "A word is missing, anywhere." => file::BYTES_LOST, file::TRUNCATED;
    InsertedBytes: "There is a word too many, anywhere." => file::BYTES_INSERTED, file::TRAILING_DATA;
    TrailingData: "Bytes follow the last sector." => file::TRAILING_DATA;
    LfToCrlf: "Every lone LF became CRLF." => file::LINE_ENDINGS;
    CrlfToLf: "Every CRLF became LF." => file::LINE_ENDINGS, file::BYTES_LOST, file::TRUNCATED;
    HeaderField: "A fixed value or a count of the header is wrong." => codes::CONTAINER_HEADER;
    FatListed: "The header lists a sector of the FAT that cannot exist." => codes::SECTOR_CHAIN;
    ChainLoop: "A stream's sector links to an earlier one of the same stream." => codes::SECTOR_LOOP;
    ChainEndsEarly: "A stream's chain ends before the stream does." => codes::SECTOR_CHAIN;
    ChainDangles: "A stream's sector links to one that does not exist." => codes::SECTOR_CHAIN;
    SharedSector: "A stream's sector links into another stream." => codes::SECTOR_SHARED;
    MiniChainDangles: "A small stream starts at a mini sector that does not exist." => codes::SECTOR_CHAIN;
    HugeStream: "A stream's size is far beyond the file's." => codes::SECTOR_CHAIN;
    DirectoryLoop: "A directory entry is its own sibling." => codes::CONTAINER_DIRECTORY;
    DirectoryDangles: "A directory entry links to one that does not exist." => codes::CONTAINER_DIRECTORY;
    DirectoryOrphans: "A storage has lost the link to its streams." => codes::CONTAINER_DIRECTORY;
    StreamRenamed: "The name of a storage's data is garbled." => codes::STREAM_MISSING;
    StorageRenamed: "One bit of a storage's name is flipped." => codes::STREAM_MISSING, codes::CONTAINER_DIRECTORY;
    NameRepeated: "A storage has two streams of one name." => codes::CONTAINER_DIRECTORY;
    FatUnmarked: "The FAT gives one of its own sectors as free." => codes::SECTOR_CHAIN;
    RecordCount: "A storage's count is wrong." => codes::RECORD_COUNT;
    RecordType: "A primitive has an unknown type." => codes::RECORD_FRAMING;
    RecordLength: "A record is longer than its stream." => codes::RECORD_FRAMING;
    VertexCount: "A region or body has more vertices than room." => codes::RECORD_FRAMING;
    PropertyText: "A property record starts with garbage." => codes::RECORD_PROPERTIES;
    GarbageInText: "Noise stands inside a long property record." => codes::RECORD_PROPERTIES;
    GarbageInOutline: "A long outline is all 0xFF." => codes::RECORD_FRAMING;
    NetIndex: "A primitive is on a net that does not exist." => codes::RECORD_INDEX;
    ComponentIndex: "A primitive is part of a component that does not exist." => codes::RECORD_INDEX;
    PolygonIndex: "A primitive is part of a polygon that does not exist." => codes::RECORD_INDEX;
}

/// Damages a healthy file. `None` if it has no place for this kind: no large stream, say, or no container.
pub fn apply(bytes: &[u8], kind: Damage, rng: &mut Rng) -> Option<Damaged> {
    if !bytes.starts_with(&SIGNATURE) {
        return in_ascii(bytes, kind, rng);
    }
    // A file may end with the last byte of a stream, so one that is shortened to just there can be healthy.
    let may_end =
        |length: usize| Survey::of(bytes).is_some_and(|it| it.container.extent.unpadded.contains(&(length as u64)));
    in_binary(bytes, kind, rng).filter(|damaged| damaged.bytes.len() >= bytes.len() || !may_end(damaged.bytes.len()))
}

fn in_binary(bytes: &[u8], kind: Damage, rng: &mut Rng) -> Option<Damaged> {
    let anywhere = rng.usize(header::SIZE..bytes.len().checked_sub(4).filter(|&end| end > header::SIZE)?);
    match kind {
        Damage::Cut => Some(splice(bytes, rng.usize(SIGNATURE.len()..bytes.len())..bytes.len(), &[])),
        Damage::LostBytes => Some(splice(bytes, anywhere..anywhere + 4, &[])),
        Damage::InsertedBytes => Some(splice(bytes, anywhere..anywhere, b"junk")),
        Damage::TrailingData => {
            Some(splice(bytes, bytes.len()..bytes.len(), &b"junk!".repeat(rng.usize(11..100) * 2 + 1)))
        }
        Damage::LfToCrlf | Damage::CrlfToLf => converted(bytes, kind == Damage::LfToCrlf),
        Damage::HeaderField => {
            let at = rng.choice([26, 28, 30, 32, 56, header::FAT_COUNT + 2])?;
            Some(splice(bytes, at..at + 2, &[0x55, 0x55]))
        }
        Damage::FatListed => Some(put(bytes, header::FAT_LIST, 0x7000_0000)),
        _ => {
            let survey = Survey::of(bytes)?;
            in_container(&survey, kind, rng).or_else(|| in_records(&survey, kind, rng))
        }
    }
}

fn splice(bytes: &[u8], range: Range<usize>, new: &[u8]) -> Damaged {
    Damaged {
        bytes: [&bytes[..range.start], new, &bytes[range.end..]].concat(),
        span: range.start..range.start + new.len(),
    }
}

fn put(bytes: &[u8], at: usize, word: u32) -> Damaged {
    splice(bytes, at..at + 4, &word.to_le_bytes())
}

fn converted(bytes: &[u8], to_crlf: bool) -> Option<Damaged> {
    let first = memchr::memchr_iter(b'\n', bytes).find(|&at| (bytes[at - 1] == b'\r') != to_crlf)?;
    let bytes = convert_line_endings(bytes, to_crlf);
    Some(Damaged { span: first - 1..bytes.len(), bytes })
}

fn in_container(survey: &Survey, kind: Damage, rng: &mut Rng) -> Option<Damaged> {
    let (bytes, container) = (survey.bytes, &survey.container);
    let entries = || container.entries.iter().skip(1);
    let mut entry = |fits: &dyn Fn(&directory::Entry) -> bool| {
        rng.choice(entries().filter(|entry| fits(entry)).collect::<Vec<_>>())
    };
    let field = |entry: &directory::Entry, field: usize| entry.offset as usize + field;
    match kind {
        Damage::MiniChainDangles => {
            let entry = entry(&|entry| entry.is_stream && (1..4096).contains(&entry.size))?;
            Some(put(bytes, field(entry, directory::START), 0x7000_0000))
        }
        Damage::HugeStream => {
            Some(put(bytes, field(entry(&|entry| entry.size >= 4096)?, directory::SIZE), 0x7FFF_0000))
        }
        Damage::DirectoryLoop => {
            let entry = entry(&|entry| !entry.is_stream && !entry.children.is_empty())?;
            let first_child = container.children(entry).next()?;
            Some(put(bytes, field(first_child, directory::RIGHT), u32_at(bytes, field(entry, directory::CHILD))?))
        }
        Damage::DirectoryDangles => Some(put(bytes, field(entry(&|_| true)?, directory::LEFT), 0x7000_0000)),
        Damage::DirectoryOrphans => {
            let entry = entry(&|entry| !entry.children.is_empty())?;
            let damaged = put(bytes, field(entry, directory::CHILD), directory::NO_ENTRY);
            // What shows is the entries that were lost, wherever they are.
            Some(Damaged { span: 0..bytes.len(), ..damaged })
        }
        Damage::StorageRenamed => {
            let entry = entry(&|entry| entry.parent == 0 && survey::is_read(container, entry))?;
            // Not the bit that tells upper case from lower, which means nothing here.
            let (at, bit) = (field(entry, 2 * rng.usize(..entry.name.len())), rng.choice([1, 2, 4, 8, 16, 64, 128])?);
            // Of two names that are out of order, either may be blamed.
            Some(Damaged { span: 0..bytes.len(), ..splice(bytes, at..at + 1, &[bytes[at] ^ bit]) })
        }
        Damage::NameRepeated => {
            let mut streams = container.children(entry(&|entry| entry.children.len() == 2)?).map(|it| field(it, 0));
            let (from, to) = (streams.next()?, streams.next()?);
            Some(splice(bytes, to..to + directory::TYPE, &bytes[from..from + directory::TYPE]))
        }
        Damage::FatUnmarked => {
            let sector = rng.choice(&container.fat_offsets)? / 512 - 1;
            Some(put(bytes, survey.link_offset(sector as u32), FREE))
        }
        Damage::ZeroedTable => {
            let at = *container.fat_offsets.first()? as usize;
            Some(splice(bytes, at..at + 512, &[0; 512]))
        }
        Damage::ChainLoop | Damage::ChainEndsEarly | Damage::ChainDangles | Damage::SharedSector => {
            let mut runs = survey.long_runs();
            let sectors = runs.swap_remove(rng.choice(0..runs.len())?).1;
            let sector = rng.u32(sectors.start + 1..sectors.end - 1);
            let to = match kind {
                Damage::ChainLoop => sectors.start,
                Damage::ChainEndsEarly => END_OF_CHAIN,
                Damage::ChainDangles => 0x7000_0000,
                _ => survey.sector_of_another_stream(sector, rng)?,
            };
            Some(put(bytes, survey.link_offset(sector), to))
        }
        _ => None,
    }
}

fn in_records(survey: &Survey, kind: Damage, rng: &mut Rng) -> Option<Damaged> {
    let is_shape = |found| matches!(found, Some(Kind::Region | Kind::Body));
    let (storage, record, data) = survey.record(rng, |framing, found| match kind {
        Damage::ZeroedPage | Damage::StreamRenamed | Damage::RecordCount | Damage::RecordLength => true,
        Damage::RecordType => found.kind.is_some(),
        Damage::VertexCount => is_shape(found.kind),
        Damage::GarbageInOutline => is_shape(found.kind) && found.main().len() >= 2048,
        Damage::PropertyText => found.kind.is_none(),
        Damage::GarbageInText => found.kind.is_none() && found.main().len() >= 512,
        Damage::NetIndex | Damage::ComponentIndex | Damage::PolygonIndex => matches!(framing, Framing::Primitives(_)),
        _ => false,
    })?;
    let (stream, main) = (survey.container.child(storage, DATA)?, record.main());
    let write = |position: usize, new: &[u8]| {
        let (mut bytes, offset) = (survey.bytes.to_vec(), |index| stream.stream.offset(position + index) as usize);
        new.iter().enumerate().for_each(|(index, &byte)| bytes[offset(index)] = byte);
        Some(Damaged { bytes, span: offset(0)..offset(0) + 1 })
    };
    match kind {
        Damage::ZeroedPage => {
            let (offset, length) = stream.stream.span(rng.usize(record.start..record.end) / 512 * 512, 4096);
            // Less than that can fall between the fields that are checked.
            (length >= 1024)
                .then(|| splice(survey.bytes, offset as usize..(offset + length) as usize, &vec![0; length as usize]))
        }
        Damage::StreamRenamed => {
            let damaged = splice(survey.bytes, stream.offset as usize + 2..stream.offset as usize + 3, b"b");
            Some(Damaged { span: storage.offset as usize..storage.offset as usize + 128, ..damaged })
        }
        Damage::RecordCount => {
            let at = survey.container.child(storage, HEADER)?.stream.offset(0) as usize;
            Some(put(survey.bytes, at, u32_at(survey.bytes, at)?.wrapping_add(rng.choice([1, u32::MAX, 0x7000_0000])?)))
        }
        Damage::RecordType => write(record.start, &[rng.u8(13..)]),
        Damage::RecordLength => write(main.start - 4, &[0xFF, 0xFF, 0xFF]),
        Damage::VertexCount => {
            let at = Shape::new(&data[main.clone()], false).ok()?.properties.end;
            (at + 4 <= main.len()).then(|| write(main.start + at, &0x7000_0000u32.to_le_bytes()))?
        }
        Damage::PropertyText => write(main.start, &[0x01, 0xFF]),
        Damage::GarbageInText => write(main.start + 256, &Vec::from_iter(0..=u8::MAX)),
        Damage::GarbageInOutline => {
            let outline = Shape::new(&data[main.clone()], is_shape_based(&storage.name)).ok()?.next()?.ok()?;
            (outline.len() >= 1024).then(|| write(main.start + outline.start, &vec![0xFF; outline.len()]))?
        }
        Damage::NetIndex => write(main.start + fields::NET.0, &0xFFF0u16.to_le_bytes()),
        Damage::ComponentIndex => write(main.start + fields::COMPONENT.0, &0xFFF0u16.to_le_bytes()),
        _ => write(main.start + fields::POLYGON.0, &0xFFF0u16.to_le_bytes()),
    }
}

fn in_ascii(bytes: &[u8], kind: Damage, rng: &mut Rng) -> Option<Damaged> {
    let primitives = ascii::records(bytes).filter(|(_, name, _)| ascii::primitive_kind(name).is_some());
    let (start, _, text) = rng.choice(primitives.collect::<Vec<_>>())?;
    let end = start + text.trim_ascii_end().len();
    let append = |pair: &[u8]| Some(splice(bytes, end..end, pair));
    match kind {
        // Inside a key: a cut inside a line's last value, or between lines, leaves a file that is valid.
        Damage::Cut => Some(splice(
            bytes,
            start + rng.choice(memchr::memchr_iter(b'|', text).collect::<Vec<_>>())? + 1..bytes.len(),
            &[],
        )),
        Damage::ZeroedPage => {
            let range = start + 1..bytes.len().min(start + 4096);
            Some(splice(bytes, range.clone(), &vec![0; range.len()]))
        }
        Damage::GarbageInText => {
            let damaged = append(&Vec::from_iter(0..=u8::MAX).repeat(2))?;
            Some(Damaged { span: start..damaged.span.end, ..damaged })
        }
        Damage::NetIndex => append(b"|NET=65000"),
        Damage::ComponentIndex => append(b"|COMPONENT=65000"),
        Damage::PolygonIndex => append(b"|POLYGON=65000"),
        _ => None,
    }
}

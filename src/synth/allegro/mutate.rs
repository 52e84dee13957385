//! Mutates a file block by block and then repairs its header, so that a fuzzer gets past the counts and sizes.

use std::borrow::Cow;

use fastrand::Rng;

use super::Version;
use super::database::put;
use super::file::Totals;
use crate::formats::allegro::block::Block;
use crate::formats::allegro::header::{self, Header};
use crate::formats::allegro::layout::{BLOCK, BlockLayout, Content, Layout, Lead, Link, Tag, tail};
use crate::formats::allegro::parser::{Event, events};
use crate::formats::allegro::word_at;

/// A mutation makes no tail longer than this. A count that asks for more is left to overrun.
const MAX_TAIL: u64 = 24 * 1024;

/// A file taken apart.
struct Parts<'a> {
    header: Header,
    header_bytes: Vec<u8>,
    strings: Vec<(u32, Cow<'a, [u8]>)>,
    blocks: Vec<(&'static BlockLayout, Cow<'a, [u8]>)>,
}

/// `file` with a few changes, or `None` if it does not start as an Allegro file. `scramble` is the fuzzer's own mutator.
pub(crate) fn mutate(file: &[u8], rng: &mut Rng, scramble: &mut dyn FnMut(&mut Vec<u8>)) -> Option<Vec<u8>> {
    let mut parts = Parts::of(file)?;
    for _ in 0..rng.usize(1..=2) {
        match rng.u8(..16) {
            0 => parts.change_header(rng),
            1 => parts.change_string(rng, scramble),
            2 => parts.insert_block(rng),
            _ => parts.change_block(rng, scramble),
        };
    }
    Some(parts.join())
}

/// Changes the words after the header without parsing them, and keeps only the file's length right.
pub(crate) fn mutate_unparsed(file: &[u8], rng: &mut Rng, scramble: &mut dyn FnMut(&mut Vec<u8>)) -> Option<Vec<u8>> {
    let (head, mut body) = file.split_at_checked(header::SIZE).map(|(head, body)| (head, body.to_vec()))?;
    let version = Version::nearest(word_at(head, 0))?;
    let (offsets, at) = (header::Offsets::of(version), 4 * rng.usize(..=body.len() / 4));
    let mut stated = None;
    match rng.u8(..32) {
        0 => stated = Some((0, rng.choice(Version::ALL)?.magic())),
        1 | 2 => {
            let offset =
                rng.choice([header::FILE_LENGTH, offsets.xref_end, offsets.string_count, offsets.string_bytes])?;
            let inside = (header::SIZE + at + rng.usize(..2)) as u32;
            stated = Some((offset, if rng.bool() { inside } else { number(word_at(head, offset), rng) }));
        }
        3..10 => {
            let (_, block) = any_block(version, rng, |_, rng| rng.u32(..))?;
            let first = body.len().min(word_at(head, offsets.string_bytes) as usize);
            let at = rng.choice([first, at, body.len()])?;
            body.splice(at..at, block);
        }
        10..13 => drop(body.drain(at..body.len().min(at + 4 * rng.usize(1..64)))),
        13..22 if at + 4 <= body.len() => {
            let value = number(word_at(&body, at), rng);
            put(&mut body, at, value);
        }
        _ => scramble(&mut body),
    }
    let mut mutant = [head, &body].concat();
    let length = word_at(head, header::FILE_LENGTH).wrapping_add(mutant.len() as u32).wrapping_sub(file.len() as u32);
    let (offset, value) = stated.unwrap_or((header::FILE_LENGTH, length));
    put(&mut mutant, offset, value);
    Some(mutant)
}

/// A healthy file cut down to a few strings and small blocks. It parses, though its links lead nowhere.
pub(crate) fn excerpt(file: &[u8]) -> Vec<u8> {
    let mut parts = Parts::of(file).expect("the file is healthy");
    parts.strings.truncate(7);
    parts.blocks.retain(|(_, bytes)| bytes.len() <= 64);
    parts.blocks.truncate(8);
    parts.join()
}

/// A block of any kind, whose links `target` fills.
fn any_block(
    version: Version,
    rng: &mut Rng,
    target: impl Fn(Link, &mut Rng) -> u32,
) -> Option<(&'static BlockLayout, Vec<u8>)> {
    let layout = Layout::of(version).block(rng.choice(BLOCK.tags().collect::<Vec<_>>())?)?;
    let mut bytes = vec![0; layout.size];
    put(&mut bytes, 0, Lead::of(version).word_of(layout.tag) | rng.u32(..20) << 16);
    for (offset, spec) in layout.words() {
        match spec.content {
            Content::Key => put(&mut bytes, offset, rng.u32(1..)),
            Content::Link(link) => put(&mut bytes, offset, target(link, rng)),
            Content::Number => put(&mut bytes, offset, rng.u32(..128)),
            _ => {}
        }
    }
    fit_tail(layout, &mut bytes);
    Some((layout, bytes))
}

fn view<'a>(layout: &'static BlockLayout, bytes: &'a [u8]) -> Block<'a> {
    Block { layout, offset: 0, size: bytes.len() as u64, bytes }
}

/// A value near `old` or near a limit, or any.
fn number(old: u32, rng: &mut Rng) -> u32 {
    const EDGES: [u32; 9] = [0, 1, 0xFF, 0xFFFF, 0x1_0000, 0x7FF0_0000, 0x7FFF_FFFF, 0x8000_0000, u32::MAX];
    match rng.u8(..5) {
        0 => EDGES[rng.usize(..EDGES.len())],
        1 => old.wrapping_add_signed(rng.i32(-2..=2) << (8 * rng.u32(..4))),
        2 => old ^ 1 << rng.u32(..32),
        3 => rng.u32(..300),
        _ => rng.u32(..),
    }
}

impl<'a> Parts<'a> {
    fn of(file: &'a [u8]) -> Option<Self> {
        let mut events = events(file);
        let Event::Header(header) = events.next()? else { return None };
        let mut parts = Self {
            header: *header,
            header_bytes: file[..header::SIZE].into(),
            strings: Vec::new(),
            blocks: Vec::new(),
        };
        for event in events {
            match event {
                Event::String { key, text, .. } => parts.strings.push((key, text.into())),
                Event::Block(block) => parts.blocks.push((block.layout, block.bytes.into())),
                _ => {}
            }
        }
        Some(parts)
    }

    fn join(self) -> Vec<u8> {
        let mut file = self.header_bytes;
        for (key, text) in &self.strings {
            file.extend_from_slice(&key.to_le_bytes());
            file.extend_from_slice(text);
            file.resize((file.len() + 1).next_multiple_of(4), 0);
        }
        let mut totals =
            Totals { strings: self.strings.len(), string_bytes: file.len() - header::SIZE, ..Totals::default() };
        for (layout, bytes) in &self.blocks {
            file.extend_from_slice(bytes);
            totals.count(layout.tag, file.len());
        }
        totals.state(&mut file, self.header.version);
        file
    }

    /// The key of something of this kind.
    fn key_of(&self, tag: Tag, rng: &mut Rng) -> Option<u32> {
        match tag {
            Tag::NONE => Some(0),
            Tag::STRING => rng.choice(&self.strings).map(|(key, _)| *key),
            Tag::LIST_END => self.header.list_at(rng.usize(..self.header.offsets.list_count)).map(|list| list.end),
            _ => {
                let alike: Vec<_> = self.blocks.iter().filter(|(layout, _)| layout.tag == tag).collect();
                rng.choice(alike).and_then(|(layout, bytes)| view(layout, bytes).key())
            }
        }
    }

    fn any_key(&self, rng: &mut Rng) -> Option<u32> {
        rng.choice(&self.blocks).and_then(|(layout, bytes)| view(layout, bytes).key())
    }

    /// Mostly something that the link may point at.
    fn target(&self, link: Link, rng: &mut Rng) -> u32 {
        let mut allowed: Vec<_> = link.targets.tags().collect();
        rng.shuffle(&mut allowed);
        match rng.u8(..8) {
            0 => None,
            1 => self.any_key(rng),
            _ => allowed.into_iter().find_map(|tag| self.key_of(tag, rng)),
        }
        .unwrap_or_else(|| number(0, rng))
    }

    fn change_header(&mut self, rng: &mut Rng) -> Option<()> {
        let offsets = self.header.offsets;
        let list_word = offsets.lists + 4 * rng.usize(..2 * offsets.list_count);
        let layer_list = offsets.layer_list(rng.u8(..header::LAYER_CLASSES as u8));
        let offset = rng.choice([0, header::ROLE, offsets.unit, offsets.divisor, list_word, list_word, layer_list])?;
        let value = if rng.bool() { self.any_key(rng)? } else { number(word_at(&self.header_bytes, offset), rng) };
        put(&mut self.header_bytes, offset, value);
        Some(())
    }

    fn change_string(&mut self, rng: &mut Rng, scramble: &mut dyn FnMut(&mut Vec<u8>)) -> Option<()> {
        let (index, other) = (rng.choice(0..self.strings.len())?, rng.choice(&self.strings)?.clone());
        match rng.u8(..6) {
            0 => drop(self.strings.remove(index)),
            1 => self.strings[index].0 = other.0,
            2 => self.strings[index].1 = other.1,
            _ => {
                scramble(self.strings[index].1.to_mut());
                self.strings[index].1.to_mut().retain(|&byte| byte != 0);
            }
        }
        Some(())
    }

    /// Adds a block of any kind, whose links point where they may.
    fn insert_block(&mut self, rng: &mut Rng) -> Option<()> {
        let (layout, bytes) = any_block(self.header.version, rng, |link, rng| self.target(link, rng))?;
        self.blocks.insert(rng.usize(..=self.blocks.len()), (layout, bytes.into()));
        Some(())
    }

    fn change_block(&mut self, rng: &mut Rng, scramble: &mut dyn FnMut(&mut Vec<u8>)) -> Option<()> {
        let (index, other) = (rng.choice(0..self.blocks.len())?, rng.usize(..self.blocks.len()));
        let (layout, mut bytes) = (self.blocks[index].0, self.blocks[index].1.to_vec());
        match rng.u8(..12) {
            0 => {
                self.blocks.remove(index);
                return Some(());
            }
            1 => self.blocks.push(self.blocks[other].clone()),
            2 => bytes[rng.usize(1..4)] = rng.u8(..),
            3 | 4 if bytes.len() > layout.size => {
                let (mut tail, size) = (bytes.split_off(layout.size), self.blocks[index].1.len());
                scramble(&mut tail);
                bytes.extend(tail);
                bytes.resize(size, 0);
            }
            3..=7 => {
                let (offset, _, link) = rng.choice(layout.links().collect::<Vec<_>>())?;
                put(&mut bytes, offset, self.target(link, rng));
            }
            _ => {
                let offset = 4 * rng.choice(1..bytes.len() / 4)?;
                let value = if rng.u8(..8) == 0 { self.any_key(rng)? } else { number(word_at(&bytes, offset), rng) };
                put(&mut bytes, offset, value);
            }
        }
        fit_tail(layout, &mut bytes);
        self.blocks[index].1 = bytes.into();
        Some(())
    }
}

/// Makes the tail as long as the block now says.
fn fit_tail(layout: &'static BlockLayout, bytes: &mut Vec<u8>) {
    if layout.has_tail
        && layout.tag != Tag::XREF_TABLE
        && let Ok(size @ ..=MAX_TAIL) = tail::size(&view(layout, bytes))
    {
        bytes.resize(layout.size + size as usize, 0);
    }
}

//! Damage to each word, block and stretch of small Allegro files.

use std::collections::BTreeSet;
use std::fmt::Write;

use brdcheck::allegro::{Block, Event, Parser, Step, Value};
use brdcheck::synth::allegro::damage::{Damage, Victim};
use brdcheck::synth::allegro::{Keys, Options, Order, Version, write};
use brdcheck::synth::{Revision, capacitors};
use sha2::{Digest, Sha256};

use crate::sweep::Sweep;
use crate::{noise, released, spliced, with_bytes, with_word, word};

pub const HEADER: usize = 0x1200;
pub const OBJECT_COUNT: usize = 0x14;
pub const FILE_LENGTH: usize = 0x20;
pub const NO_SUCH_KEY: u32 = 0x7654_3210;

/// Two capacitors, and one block of each kind that holds the editor's state.
pub fn small(version: Version) -> Vec<u8> {
    small_with(Options { version, ..Options::default() })
}

fn small_with(options: Options) -> Vec<u8> {
    write(&capacitors(2, Revision::A), &Options { editor_state: true, ..options })
}

pub fn events(file: &[u8]) -> Vec<Event> {
    let mut parser = Parser::new();
    parser.feed(file.to_vec().into());
    parser.finish();
    std::iter::from_fn(|| if let Step::Event(event) = parser.step() { Some(event) } else { None }).collect()
}

pub fn blocks(file: &[u8]) -> Vec<Block> {
    events(file).into_iter().filter_map(|event| if let Event::Block(it) = event { Some(it) } else { None }).collect()
}

fn first_of_each_kind(blocks: &[Block]) -> impl Iterator<Item = &Block> {
    let mut seen = BTreeSet::new();
    blocks.iter().filter(move |block| seen.insert(block.tag()))
}

/// The lead, each fixed word, and the start of the tail.
fn words(block: &Block) -> impl Iterator<Item = usize> {
    let tail = block.tail().len();
    let length = block.size() as usize - tail + tail.min(8);
    (block.offset() as usize..).step_by(4).take((length / 4).min(24))
}

fn every_word(name: &str, file: &[u8]) {
    let (mut sweep, blocks) = (Sweep::default(), blocks(file));
    for (block, at) in first_of_each_kind(&blocks).flat_map(|block| words(block).map(move |at| (block, at))) {
        let old = word(file, at);
        for new in [0, old ^ 0x7FF0_0000].into_iter().filter(|_| old != 0) {
            sweep.case(block.kind(), format_args!("{new:#x} at {at:#x}"), &with_word(file, at, new));
        }
    }
    sweep.finish(name);
}

#[test]
fn every_word_of_16_6() {
    every_word("allegro_words_16_6", &released("random-16.6.brd"));
}

#[test]
fn every_word_of_15_5() {
    every_word("allegro_words_15_5", &small(Version::V15_5));
}

/// Each link leads to its own block, to nothing, and to where the same link of other blocks of its kind leads.
fn every_link(name: &str, file: &[u8]) {
    let (mut sweep, blocks) = (Sweep::default(), blocks(file));
    for block in first_of_each_kind(&blocks) {
        let kin = Vec::from_iter(blocks.iter().filter(|other| other.tag() == block.tag()));
        let links = Vec::from_iter(block.words().filter_map(|(_, value)| match value {
            Value::Link(key) if key != 0 => Some(key),
            _ => None,
        }));
        let is_link = |at: &usize| links.contains(&word(file, *at)) || block.key() == Some(word(file, *at));
        for at in words(block).filter(is_link) {
            let same_word = |other: &&Block| word(file, at - block.offset() as usize + other.offset() as usize);
            let others = [kin.get(1), kin.last()].into_iter().flatten().map(same_word);
            let keys = BTreeSet::from_iter(others.chain(block.key()).chain([NO_SUCH_KEY]));
            for key in keys.into_iter().filter(|&key| key != word(file, at)) {
                sweep.case(block.kind(), format_args!("{key:#x} at {at:#x}"), &with_word(file, at, key));
            }
        }
    }
    sweep.finish(name);
}

#[test]
fn every_link_of_19_0() {
    every_link("allegro_links_19_0", &released("random-19.0.brd"));
}

#[test]
fn every_word_of_the_header() {
    let mut sweep = Sweep::default();
    for version in [Version::V15_2, Version::V17_4, Version::V18_1] {
        let file = small(version);
        for at in (0..0x4A8).step_by(4).filter(|&at| word(&file, at) != 0) {
            let old = word(&file, at);
            let counts = [1, -4, 68, 3 * i64::from(old), 3 * i64::from(old) + 4].map(|by| (i64::from(old) + by) as u32);
            let news = if at < 0x3C || (0x18C..0x19C).contains(&at) { &counts[..] } else { &counts[..1] };
            for &new in news.iter().chain(&[0, u32::MAX]) {
                sweep.case(&version.to_string(), format_args!("{new:#x} at {at:#x}"), &with_word(&file, at, new));
            }
        }
    }
    sweep.finish("allegro_header");
}

#[test]
fn every_kind_of_damage_in_every_version() {
    let mut sweep = Sweep::default();
    for (version, number) in Version::ALL.into_iter().zip(0..) {
        let keys = [Keys::Native, Keys::Scattered(1), Keys::Native, Keys::Colliding][number % 4];
        let order = [Order::Native, Order::Reversed, Order::Shuffled(1)][number % 3];
        let file = small_with(Options { version, keys, order, ..Options::default() });
        let (victim, rng) = (Victim::new(&file).unwrap(), &mut fastrand::Rng::with_seed(number as u64));
        for damage in Damage::ALL {
            if let Some(damaged) = victim.damage(damage, rng) {
                sweep.case(&format!("{damage:?}"), version, &damaged.bytes);
                sweep.add(&format!("{damage:?}"), "from a pipe", &brdcheck::verify(&damaged.bytes[..]).unwrap());
            }
        }
    }
    sweep.finish("allegro_kinds");
}

/// Stretches of several lengths, in the header, the strings, and at, in and between blocks.
fn stretches(name: &str, file: &[u8]) {
    let (mut sweep, blocks) = (Sweep::default(), blocks(file));
    let strings_end = blocks[0].offset() as usize;
    let early = [8, 0x1C, 0x400, HEADER, HEADER + 36, HEADER + 302, strings_end - 260, strings_end - 8];
    let starts = first_of_each_kind(&blocks).map(|block| block.offset() as usize);
    let places = early.into_iter().chain(starts.zip([0, 4, 0, 13, 8].into_iter().cycle()).map(|(at, by)| at + by));
    for (at, lengths) in places.zip([[4, 600], [1, 64], [4, 68], [12, 2048]].into_iter().cycle()) {
        let part = if at < strings_end { "header and strings" } else { "blocks" };
        lengths.into_iter().for_each(|length| sweep.stretches(part, file, at, length));
        sweep.case("cut", at, &file[..at]);
    }
    sweep.finish(name);
}

#[test]
fn stretches_of_16_6() {
    stretches("allegro_stretches_16_6", &small(Version::V16_6));
}

#[test]
fn stretches_of_18_0() {
    stretches("allegro_stretches_18_0", &small(Version::V18_0));
}

#[test]
fn stretches_of_a_padded_file() {
    let options = Options { version: Version::V17_2, padding: true, ..Options::default() };
    stretches("allegro_stretches_padded", &small_with(options));
}

#[test]
fn two_injuries_at_once() {
    let mut sweep = Sweep::default();
    let gapped = Options { version: Version::V18_1, zero_gaps: true, padding: true, ..Options::default() };
    for file in [small(Version::V17_4), small_with(gapped)] {
        let blocks = blocks(&file);
        for (number, block) in blocks.iter().enumerate().skip(3).step_by(blocks.len() / 7) {
            let (at, earlier) = (block.offset() as usize, blocks[number / 2].offset() as usize);
            let firsts = [
                ("a wrong tag", with_bytes(&file, earlier, &[0xEE])),
                ("odd flags", with_bytes(&file, earlier + 1, &[0x40])),
                ("a wrong link", with_word(&file, earlier + 8, NO_SUCH_KEY)),
                ("zeros", with_bytes(&file, earlier, &vec![0; blocks[number / 2].size() as usize])),
            ];
            for (first, file) in firsts {
                for (second, damaged) in [
                    ("a lost word", spliced(&file, at..at + 4, &[])),
                    ("more zeros", spliced(&file, at..at, &[0; 8])),
                    ("a wrong tag", with_bytes(&file, at, &[0x1A])),
                    ("a cut", file[..at].to_vec()),
                    ("a short end", file[..word(&file, FILE_LENGTH) as usize - 8].to_vec()),
                    ("junk after the end", [file.clone(), noise(10)].concat()),
                ] {
                    sweep.case(&format!("{first} and {second}"), at, &damaged);
                }
            }
        }
    }
    sweep.finish("allegro_two_injuries");
}

#[test]
fn the_end_of_the_file() {
    let mut sweep = Sweep::default();
    for version in [Version::V16_6, Version::V18_0] {
        let (file, name) = (small(version), version.to_string());
        for length in [1, 3, 4, 60, 64, 65, 68, 512 - file.len() % 512, 1024] {
            sweep.case(&name, format_args!("{length} short"), &file[..file.len() - length]);
            sweep.case(&name, format_args!("{length} zeros"), &[file.clone(), vec![0; length]].concat());
            sweep.case(&name, format_args!("{length} of junk"), &[&file[..], &noise(length), &[0; 3]].concat());
        }
        for length in [3, 4, 7, 8, 0x1B, 0x1C, HEADER - 1, HEADER, HEADER + 3] {
            sweep.case(&name, format_args!("only {length}"), &file[..length]);
            sweep.add(&name, "from a pipe", &brdcheck::verify(&file[..length]).unwrap());
        }
    }
    sweep.finish("allegro_end");
}

/// The writer shares the parser's sizes, so a round trip cannot see them change.
#[test]
fn the_parser_gives_the_same_events() {
    let mut listing = String::new();
    for version in Version::ALL {
        let (file, mut text) = (small(version), String::new());
        let at = blocks(&file)[9].offset() as usize;
        let damaged = [with_bytes(&file, at, &[0xEE; 2]), noise(5)].concat();
        let events = events(&damaged);
        for event in &events {
            match event {
                Event::Header(it) => writeln!(text, "{:?} {:?} {}", it.version(), it.unit(), it.steps_per_unit()),
                Event::Block(it) => writeln!(text, "{it:?} {} {} {} {:?}", it.tag(), it.code(), it.size(), it.tail()),
                Event::Fault(it) => writeln!(text, "{} {it}", it.offset()),
                other => writeln!(text, "{other:?}"),
            }
            .unwrap();
        }
        let digest = format!("{:x}", Sha256::digest(text));
        writeln!(listing, "{} {version}: {} bytes, {} events", &digest[..8], file.len(), events.len()).unwrap();
    }
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("allegro_events", listing);
    });
}

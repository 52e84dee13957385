//! The files in `corpus/` that the writers make.

use super::allegro::{self, Options};
use super::{Revision, sample};
use crate::allegro::layout::{Tag, Word};
use crate::allegro::parser::{Event, events};

/// Each file's path in `corpus/`, and its bytes.
pub fn corpus() -> Vec<(String, Vec<u8>)> {
    let allegro = |revision| allegro::write(&sample(revision), &Options::default());
    let samples = [
        ("rev-a.brd", allegro(Revision::A)),
        ("rev-b.brd", allegro(Revision::B)),
        ("damaged.brd", with_flipped_bit(allegro(Revision::B))),
    ];
    samples.into_iter().map(|(name, bytes)| (format!("samples/{name}"), bytes)).collect()
}

/// Breaks the link from the sample's first VBUS track to its segments.
fn with_flipped_bit(mut file: Vec<u8>) -> Vec<u8> {
    let index = sample(Revision::B).tracks.iter().take_while(|track| track.net.as_deref() != Some("VBUS")).count();
    let mut links = events(&file).filter_map(|event| match event {
        Event::Block(block) if block.tag() == Tag::TRACK => {
            Some(block.offset as usize + block.layout.offset(Word::FirstSegment)?)
        }
        _ => None,
    });
    let link = links.nth(index).expect("the sample has the track");
    drop(links);
    file[link + 2] ^= 0x40;
    file
}

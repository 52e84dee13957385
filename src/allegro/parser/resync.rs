//! Finds where valid items start again after damage.
//!
//! Blocks carry no length and no signature, so one alone proves nothing. A run of them that each look as real blocks
//! do is taken as proof. The test is stricter than the parser's: missing a start only makes a lost region longer.

use super::item::{self, Bounds, PIECE, Stop};
use crate::allegro::block::Block;
use crate::allegro::layout::{Tag, Word};

/// Items in a row that count as a run.
const RUN: usize = 6;

/// Whether a run of blocks starts the input; `None` if that takes more input to tell.
pub(super) fn blocks_start(input: &[u8], offset: u64, bounds: &Bounds, at_end: bool) -> Option<bool> {
    let mut position = 0;
    let mut previous_key = None;
    for count in 0..RUN {
        let block = match item::block(&input[position..], offset + position as u64, bounds) {
            Ok(block) => block,
            Err(Stop::NeedMore) => return at_end.then_some(count > 0 && position == input.len()),
            Err(Stop::Fault(_)) => return Some(count > 1 && block_ends_file(offset + position as u64, bounds)),
        };
        if !looks_real(&block) || (count > 0 && block.key() == previous_key && previous_key.is_some()) {
            return Some(false);
        }
        position += block.bytes.len();
        // What follows a long tail is too far off to look at.
        if block.tag() == Tag::ATTACHMENT || block.size > PIECE as u64 || position > PIECE {
            return Some(count > 1 || block.tag() == Tag::ATTACHMENT);
        }
        previous_key = block.key();
    }
    Some(true)
}

fn block_ends_file(end: u64, bounds: &Bounds) -> bool {
    end == bounds.file_length
}

/// Whether a block has the habits of real ones, which the format does not demand.
fn looks_real(block: &Block<'_>) -> bool {
    let flags = (block.lead() >> 8) as u8;
    let linked = block.layout.offset(Word::Next).is_none()
        || block.word(Word::Next) != 0
        || matches!(block.tag(), Tag::PIN | Tag::PAD | Tag::MEMBERS | Tag::SYMBOL_PIN);
    match block.tag() {
        _ if flags & !2 != 0 => false,
        Tag::ATTACHMENT => is_name(block.text(Word::NameText)) && block.text(Word::TypeText).is_ascii(),
        Tag::LAYER_LIST => block.code() > 0 && block.key() != Some(0),
        _ => linked && block.key() != Some(0),
    }
}

/// Whether a run of strings starts the input, in a table that has `room` bytes left.
pub(super) fn strings_start(input: &[u8], room: u64, at_end: bool) -> Option<bool> {
    let mut position = 0;
    let mut previous_key: Option<u32> = None;
    for _ in 0..RUN {
        // Real names are short, and looking no further keeps the search linear.
        match item::string(&input[position..], (room - position as u64).min(256)) {
            Ok(item)
                if is_name(item.text)
                    && previous_key.is_none_or(|key| item.key.wrapping_sub(key).wrapping_sub(1) < 256) =>
            {
                position += item.size;
                previous_key = Some(item.key);
            }
            Err(Stop::NeedMore) if !at_end => return None,
            _ => return Some(false),
        }
    }
    Some(true)
}

fn is_name(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|byte| (b' '..=b'~').contains(byte))
}

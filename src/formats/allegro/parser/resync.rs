//! Finds where valid items start again after damage.
//!
//! Blocks carry no length and no signature, so one alone proves nothing. A run of them that each look as real blocks
//! do is taken as proof. The test is stricter than the parser's: missing a start only makes a lost region longer.

use std::ops::Range;

use winnow::Parser;

use super::grammar::{self, Bounds, Input, PIECE, Stop};
use super::string_size;
use crate::formats::allegro::block::Block;
use crate::formats::allegro::layout::{EDGE, Lead, Tag, Word};
use crate::formats::allegro::word_at;

/// Items in a row that count as a run.
const RUN: usize = 6;

/// Fewer zeros than this are not a wiped block.
pub(crate) const MIN_ZEROED: u64 = 12;

/// What has been passed over since a fault.
#[derive(Clone, Debug)]
pub(super) struct Search {
    start: u64,
    /// Where the current run of zeros began.
    run_start: u64,
    /// The run of zeros at the very start if there is one, and otherwise the longest.
    pub zeros: Range<u64>,
}

impl Search {
    pub fn new(start: u64) -> Self {
        Self { start, run_start: start, zeros: start..start }
    }

    pub fn pass(&mut self, offset: u64, byte: u8) {
        let best = self.zeros.end - self.zeros.start;
        let settled = self.zeros.start == self.start && best >= MIN_ZEROED && self.run_start != self.start;
        if byte != 0 {
            self.run_start = offset + 1;
        } else if offset + 1 - self.run_start > best && !settled {
            self.zeros = self.run_start..offset + 1;
        }
    }
}

/// Keys further apart than this are not of one run.
pub(crate) const RUN_STEP: u32 = 1 << 18;

/// Whether `key` can come right after `previous`: Allegro writes objects in long runs of rising keys.
pub(crate) fn follows(previous: u32, key: u32) -> bool {
    previous < key && key - previous < RUN_STEP
}

/// Whether a run of blocks starts the input; `None` if that takes more input to tell.
#[inline]
pub(super) fn blocks_start(input: &[u8], offset: u64, bounds: &Bounds, at_end: bool) -> Option<bool> {
    // Turns away nearly every offset, at once.
    if input.first_chunk().is_some_and(|&half| bounds.layout.lead.is_odd(u16::from_le_bytes(half).into())) {
        return Some(false);
    }
    let (mut position, mut previous_key, mut steps) = (0, 0, 0);
    for count in 0..RUN {
        let block = match grammar::block(&mut Input::new(&input[position..]), offset + position as u64, bounds) {
            Ok(block) => block,
            Err(Stop::NeedMore) => return at_end.then_some(steps > 0 && position == input.len()),
            Err(Stop::Fault(_)) => return Some(steps > 0 && offset + position as u64 == bounds.file_length),
        };
        let Some(key) = block.key().filter(|_| looks_real(&block)) else {
            return Some(looks_real(&block) && (steps > 0 || block.tag() == Tag::ATTACHMENT));
        };
        steps += usize::from(count > 0 && follows(previous_key, key));
        // One run of keys may end and the next begin, but not right after the first block, which might be false.
        if steps + usize::from(count > 2) < count {
            return Some(false);
        }
        position += block.bytes.len();
        // What follows a long tail is too far off to look at.
        if position >= PIECE {
            return Some(steps > 1);
        }
        previous_key = key;
    }
    Some(true)
}

/// Whether a block has the habits of real ones, which the format does not demand.
fn looks_real(block: &Block<'_>) -> bool {
    let linked = || {
        block
            .layout
            .links()
            .all(|(offset, _, link)| link.targets.contains(Tag::NONE) || word_at(block.bytes, offset) != 0)
    };
    match block.tag() {
        _ if Lead::of(block.version()).is_odd(block.lead()) => false,
        Tag::ATTACHMENT => is_name(block.text(Word::NameText)) && block.text(Word::TypeText).is_ascii(),
        Tag::LAYER_LIST => block.code() > 0 && block.key() != Some(0),
        _ if EDGE.contains(block.tag()) && block.class() != 0 => false,
        _ => block.key() != Some(0) && linked(),
    }
}

/// Whether a run of strings starts the input, in a table that has `room` bytes left.
pub(super) fn strings_start(input: &[u8], room: u64, at_end: bool) -> Option<bool> {
    let mut position = 0;
    let mut previous_key: Option<u32> = None;
    for _ in 0..RUN {
        // Real names are short, and looking no further keeps the search linear.
        match grammar::string((room - position as u64).min(256)).parse_next(&mut Input::new(&input[position..])) {
            Ok((key, text)) if is_name(text) && previous_key.is_none_or(|previous| follows(previous, key)) => {
                position += string_size(text) as usize;
                previous_key = Some(key);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::layout::Layout;
    use crate::formats::allegro::version::Version;

    const AT: u64 = 1000;
    const FAR: u64 = 1 << 30;

    fn words(words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    fn block(lead: u32, key: u32, others: u32) -> Vec<u8> {
        let size = Layout::of(Version::V16_6).block(Tag(lead as u8)).unwrap().size;
        words(&[vec![lead, key], vec![others; size / 4 - 2]].concat())
    }

    fn blocks(keys: &[u32]) -> Vec<u8> {
        keys.iter().flat_map(|&key| block(0x2F, key, 0)).collect()
    }

    fn starts(parts: &[Vec<u8>], file_length: u64, at_end: bool) -> Option<bool> {
        let (input, layout) = (parts.concat(), Layout::of(Version::V16_6));
        let bounds = Bounds { layout, file_length, xref_end: AT + input.len() as u64, shifted: true };
        blocks_start(&input, AT, &bounds, at_end)
    }

    fn is_run(parts: &[Vec<u8>]) -> bool {
        starts(parts, FAR, false).unwrap()
    }

    #[test]
    fn the_zeros_at_the_start_count_if_they_could_be_a_block_and_else_the_longest() {
        let zeros = |runs: &[usize]| {
            let (mut search, runs) = (Search::new(100), Vec::from_iter(runs.iter().map(|&run| vec![0; run])));
            runs.join(&1).into_iter().zip(100..).for_each(|(byte, offset)| search.pass(offset, byte));
            search.zeros
        };
        assert_eq!([zeros(&[3, 3]), zeros(&[0, 2, 3]), zeros(&[20])], [100..103, 104..107, 100..120]);
        assert_eq!([zeros(&[12, 20]), zeros(&[11, 20]), zeros(&[0, 12, 13])], [100..112, 112..132, 114..127]);
    }

    #[test]
    fn six_rising_keys_are_a_run_with_at_most_one_late_break() {
        assert_eq!([5, 6, RUN_STEP + 4, RUN_STEP + 5].map(|key| follows(5, key)), [false, true, true, false]);
        assert_eq!(starts(&[blocks(&[1, 2, 3, 4, 5])], FAR, false), None);
        let runs = [[1, 2, 3, 4, 5, 6], [7, 8, 9, 1, 2, 3]];
        assert_eq!(runs.map(|keys| is_run(&[blocks(&keys)])), [true; 2]);
        let others = [[0, 1, 2, 3, 4, 5], [9, 1, 2, 3, 4, 5], [8, 9, 1, 2, 3, 4], [7, 8, 9, 4, 1, 2]];
        assert_eq!(others.map(|keys| is_run(&[blocks(&keys)])), [false; 4]);
    }

    #[test]
    fn fewer_blocks_do_where_no_more_can_be_seen() {
        let at_the_end = |keys: &[u32], rest: &[u8]| starts(&[blocks(keys), rest.to_vec()], FAR, true).unwrap();
        assert_eq!([at_the_end(&[1, 2], b""), at_the_end(&[1], b""), at_the_end(&[1, 2], b"/")], [true, false, false]);
        let padded = |keys: &[u32], length| starts(&[blocks(keys), vec![0; 4]], AT + length, false).unwrap();
        assert_eq!([padded(&[1, 2], 64), padded(&[1, 2], 68), padded(&[1], 32)], [true, false, false]);
        assert_eq!([&[1, 2][..], &[1]].map(|keys| is_run(&[blocks(keys), words(&[0x27])])), [true, false]);
        let long = [words(&[0x3C, 3, 5000]), vec![1; 20_000]].concat();
        assert_eq!([&[1, 2][..], &[1]].map(|keys| is_run(&[blocks(keys), long.clone()])), [true, false]);
    }

    #[test]
    fn each_block_of_a_run_has_the_habits_of_its_kind() {
        let second = |block| is_run(&[blocks(&[1]), block, blocks(&[3, 4, 5, 6])]);
        let leads = [0x2F, 0x1_002F, 0x12F, 0x16, 0x1_0016];
        assert_eq!(leads.map(|lead| second(block(lead, 2, 9))), [true, true, false, true, false]);
        assert!(!second(block(0x16, 2, 0)));

        let list =
            |layers: u32, key| words(&[vec![layers << 16 | 0x2A], vec![0; 3 * layers as usize], vec![key]].concat());
        let lists = [list(1, 1), list(0, 1), list(1, 0)];
        assert_eq!(lists.map(|list| is_run(&[list, blocks(&[2, 3, 4, 5, 6])])), [true, false, false]);

        let attachment = |(name, kind)| {
            let mut bytes = block(0x3B, 0, 0);
            (bytes[8], bytes[136]) = (name, kind);
            is_run(&[bytes])
        };
        assert_eq!([(b'a', b'b'), (0, b'b'), (1, b'b'), (b'a', 0x80)].map(attachment), [true, false, false, false]);
    }

    #[test]
    fn six_names_with_rising_keys_are_a_run_if_the_table_has_room() {
        let names = |keys: &[u32]| Vec::from_iter(keys.iter().flat_map(|key| [key.to_le_bytes(), *b"abc\0"]).flatten());
        let six = names(&[1, 2, 3, 4, 5, 6]);
        assert_eq!([48, 47].map(|room| strings_start(&six, room, false)), [Some(true), Some(false)]);
        assert_eq!([false, true].map(|at_end| strings_start(&six[..40], 48, at_end)), [None, Some(false)]);
        assert_eq!(strings_start(&names(&[1, 2, 3, 4, 5, 5]), 48, false), Some(false));
    }
}

//! The lists that newer releases append to pads and vias. What follows a list has no fixed offset.

use winnow::Parser;
use winnow::binary::{le_u32, length_take};
use winnow::combinator::{opt, peek, preceded};
use winnow::error::EmptyError;
use winnow::token::{rest, take};

type Result<T> = std::result::Result<T, EmptyError>;

/// Entries of one size.
#[derive(Clone, Copy, Default)]
pub(crate) struct List<'a> {
    bytes: &'a [u8],
    size: usize,
}

impl<'a> List<'a> {
    pub fn entries(self) -> impl Iterator<Item = &'a [u8]> {
        self.bytes.chunks_exact(self.size.max(1))
    }
}

/// The size of an entry, and `count` entries.
fn entries<'a>(count: u32) -> impl Parser<&'a [u8], List<'a>, EmptyError> {
    le_u32.flat_map(move |size| take(count.saturating_mul(size)).map(move |bytes| List { bytes, size: size as usize }))
}

fn list<'a>(input: &mut &'a [u8]) -> Result<List<'a>> {
    le_u32.flat_map(entries).parse_next(input)
}

fn block<'a>(input: &mut &'a [u8]) -> Result<&'a [u8]> {
    length_take(le_u32).parse_next(input)
}

/// Cuts a block after its fixed fields, and parses what follows. If that does not fit, all of it counts as fixed.
fn split<'a, T: Default>(
    bytes: &'a [u8],
    fixed: usize,
    tail: impl Parser<&'a [u8], T, EmptyError>,
) -> (&'a [u8], T, &'a [u8]) {
    (take(fixed), tail, rest).parse_next(&mut &*bytes).unwrap_or((bytes, T::default(), &[]))
}

/// A pad's main block.
pub(crate) struct PadBlock<'a> {
    pub fixed: &'a [u8],
    /// Without the count of reliefs that it starts with.
    pub settings: &'a [u8],
    pub reliefs: List<'a>,
    pub rest: &'a [u8],
}

impl<'a> PadBlock<'a> {
    pub const FIXED: usize = 172;

    pub fn new(main: &'a [u8]) -> Self {
        let tail = |input: &mut &'a [u8]| {
            let (count, settings) = block.and_then((le_u32, rest)).parse_next(input)?;
            let reliefs = if count == 0 { List::default() } else { entries(count).parse_next(input)? };
            Ok((settings, reliefs))
        };
        let (fixed, (settings, reliefs), rest) = split(main, Self::FIXED, tail);
        Self { fixed, settings, reliefs, rest }
    }
}

/// A pad's last block.
pub(crate) struct PadLayers<'a> {
    pub fixed: &'a [u8],
    /// A shape for each of some layers, the paste and the solder mask among them.
    pub shapes: List<'a>,
    pub rest: &'a [u8],
}

impl<'a> PadLayers<'a> {
    pub const FIXED: usize = 628;

    pub fn new(last: &'a [u8]) -> Self {
        let (fixed, shapes, rest) = split(last, Self::FIXED, list);
        Self { fixed, shapes, rest }
    }
}

/// A via's only block.
pub(crate) struct ViaBlock<'a> {
    pub fixed: &'a [u8],
    /// What a via shares with its template.
    pub template: &'a [u8],
    pub reliefs: List<'a>,
    pub settings: &'a [u8],
    pub rest: &'a [u8],
}

impl<'a> ViaBlock<'a> {
    pub const FIXED: usize = 246;

    pub fn new(main: &'a [u8]) -> Self {
        // The first list repeats the diameters.
        let template = preceded(list, block);
        let reliefs = preceded(peek((le_u32, le_u32.verify(|&size| size > 0))), list);
        let tail = (template, opt((reliefs, block)).map(Option::unwrap_or_default));
        let (fixed, (template, (reliefs, settings)), rest) = split(main, Self::FIXED, tail);
        Self { fixed, template, reliefs, settings, rest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    #[test]
    fn a_vias_template_moves_with_the_list_before_it() {
        for diameters in [&[0, 4][..], &[2, 4, 7, 7]] {
            let via = [vec![0; ViaBlock::FIXED], words(diameters), words(&[4, 1, 1, 4, 2, 4, 3, 5])].concat();
            let ViaBlock { template, reliefs, settings, rest, .. } = ViaBlock::new(&via);
            let relief = reliefs.entries().next().unwrap();
            assert_eq!([template, relief, settings, rest].concat(), words(&[1, 2, 3, 5]));
        }
    }

    #[test]
    fn a_tail_that_does_not_fit_is_left_whole() {
        let pad = [vec![0; PadBlock::FIXED], words(&[4, u32::MAX, u32::MAX])].concat();
        assert_eq!(PadBlock::new(&pad).fixed, pad);
    }

    #[test]
    fn a_pad_has_reliefs_only_if_it_counts_some() {
        for (tail, expected) in [(&[8, 0, 7, 5][..], &[7, 5][..]), (&[8, 2, 7, 4, 1, 2, 5], &[7, 2, 5])] {
            let pad = [vec![0; PadBlock::FIXED], words(tail)].concat();
            let PadBlock { settings, reliefs, rest, .. } = PadBlock::new(&pad);
            assert_eq!([settings, reliefs.entries().last().unwrap_or_default(), rest].concat(), words(expected));
        }
    }

    #[test]
    fn entries_of_no_size_are_not_a_vias_reliefs() {
        let via = [vec![0; ViaBlock::FIXED], words(&[0, 4, 4, 1, 9, 0, 0])].concat();
        assert_eq!(ViaBlock::new(&via).rest, words(&[9, 0, 0]));
    }
}

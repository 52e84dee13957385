//! Works out what happened to a file from its lost regions, its length and its counts. One cause is one finding.
//!
//! Whether a file is damaged never rests on the guesses made here: only which cause is named, and where. Each cause
//! has a file: the end is missing (`truncation`), bytes were lost or inserted (`shift`), a stretch was overwritten
//! (`overwritten`), or only a number in the header is wrong (`miscount`). `effects` then finds what follows from them.

mod effects;
mod miscount;
mod overwritten;
mod shift;
#[cfg(test)]
mod tests;
mod truncation;

use std::ops::Range;

use super::defect::Defects;
use super::keys;
use super::links::DanglingLinks;
use super::regions::{Region, Regions, Seen};
use super::store::Store;
use crate::formats::allegro::header::{self, Header};
use crate::formats::allegro::parser::FaultKind;

/// No block or string is smaller, on average.
const SMALL_OBJECT: u64 = 16;

/// A file with other damage that is short by no more than this lost the bytes there, rather than at its end.
const SMALL_LOSS: u64 = 64;

/// A defect this close to a lost region is part of it.
const MARGIN: u64 = 256;

/// What was read of the file as a whole.
#[derive(Clone, Debug, Default)]
pub(super) struct Extent {
    pub length: u64,
    /// The end of the last item, or of the last byte that is not zero padding.
    pub data_end: u64,
    pub xref_start: Option<u64>,
    pub strings_end: u64,
    /// A text that lost a word can pass for an empty one, and leave no other trace.
    pub first_empty_text: Option<u64>,
}

#[derive(Debug)]
pub(super) enum Cause {
    Truncated,
    TrailingData(Range<u64>),
    /// Negative for bytes lost.
    Shift {
        bytes: i64,
        within: Range<u64>,
    },
    Zeroed(Range<u64>),
    /// A block claimed the ones after it as its tail.
    Overrun {
        block: Seen,
        end: u64,
    },
    /// `alone` if it is the file's only damage.
    Unreadable {
        region: Region,
        alone: bool,
    },
    /// A header word disagrees with a file that is otherwise whole.
    Miscount {
        offset: usize,
        what: &'static str,
        found: u64,
    },
}

#[derive(Debug, Default)]
pub(super) struct Diagnosis {
    /// Each with the number of links that lead into what it destroyed.
    pub causes: Vec<(Cause, u64)>,
    pub more_regions: u64,
    /// Runs of zeros that did no harm.
    pub gaps: Vec<Range<u64>>,
    pub more_gaps: u64,
    /// Defects in these stretches are effects.
    pub ruined: Vec<Range<u64>>,
}

pub(super) struct Evidence<'a> {
    pub header: &'a Header,
    pub store: &'a Store,
    pub extent: &'a Extent,
    pub defects: &'a Defects,
    pub dangling: &'a mut DanglingLinks,
}

impl Evidence<'_> {
    /// Takes the dangling links that the causes explain.
    pub fn diagnose(&mut self, regions: Regions) -> Diagnosis {
        let Regions { mut lost, mut doubtful, more_lost, more_gaps, .. } = regions;
        let ending = lost.pop_if(|region| matches!(region.kind(), Some(FaultKind::Cut | FaultKind::TrailingData)));

        // A wrong length has one of two causes.
        let truncated = self.is_truncated(&lost, &doubtful);
        let shift = if truncated { 0 } else { self.shift(&lost, &doubtful) };

        // Where the damage is.
        self.promote_doubts(&mut lost, &mut doubtful);
        self.drop_echoes(&mut lost, shift);
        if self.damage_is_elsewhere(&lost, truncated, shift) {
            lost = self.silent_region(&mut doubtful, shift).map_or(lost, |region| vec![region]);
        }
        if let Some(first) = lost.first_mut().filter(|_| shift != 0) {
            shift::include_stagger(first, &mut doubtful);
        }

        // What it is: a cause for each region, and at most one for the file's end or its header.
        let mut causes = self.region_causes(&lost, shift);
        let trailing = ending.as_ref().filter(|region| region.kind() == Some(FaultKind::TrailingData));
        if truncated {
            causes.push(self.short_file(ending.is_none()));
        } else if let Some(region) = trailing.filter(|_| shift == 0 || causes.is_empty()) {
            causes.push(Cause::TrailingData(region.start..self.extent.data_end.max(region.start)));
        } else if causes.is_empty() {
            causes.extend(self.miscount(shift));
        }

        // What follows from it.
        let ruined = effects::ruined(&lost, &causes);
        let links = self.absorb_links(&lost, truncated, &ruined);
        let harmless = doubtful.into_iter().map(|region| region.zeros).filter(|zeros| !zeros.is_empty() && shift == 0);
        Diagnosis {
            causes: causes.into_iter().zip(links.into_iter().chain(std::iter::repeat(0))).collect(),
            more_regions: more_lost,
            gaps: harmless.collect(),
            more_gaps,
            ruined,
        }
    }

    /// A cause for each region. A shift is put down to the first that is not all zeros.
    fn region_causes(&self, lost: &[Region], shift: i64) -> Vec<Cause> {
        let shifted = lost.iter().position(|region| !region.is_zeroed()).unwrap_or(0);
        let cause = |(number, region): (usize, &Region)| match shift != 0 && number == shifted {
            true => Cause::Shift { bytes: shift, within: self.shift_span(region, shift) },
            false => self.overwritten(region, lost.len() == 1),
        };
        lost.iter().enumerate().map(cause).collect()
    }

    /// How many more objects the header counts than were found.
    fn missing_objects(&self) -> i64 {
        i64::from(self.header.word(header::OBJECT_COUNT)) - self.store.objects() as i64
    }

    /// Where the blocks with keys end.
    fn xref_start(&self) -> u64 {
        self.extent.xref_start.unwrap_or(self.header.xref_end()).min(self.header.file_length())
    }

    fn first_defect(&self) -> Option<u64> {
        let dangling = self.dangling.kept.iter().filter(|link| !link.lenient).map(|link| link.offset.into());
        self.defects.errors().map(|defect| defect.offset).chain(dangling).min()
    }

    /// The keys that links want and no object has, in order.
    fn missing_keys(&self) -> Vec<u32> {
        let mut keys: Vec<_> = self.dangling.kept.iter().filter(|link| !link.lenient).map(|link| link.key).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    /// The start of the object within `span` that one of the first missing keys would follow.
    fn place_of_missing_keys(&self, span: Range<u64>) -> Option<u64> {
        let places =
            self.missing_keys().into_iter().take(keys::MAX_PLACED).filter_map(|key| keys::place_of(self.store, key));
        places.map(|object| self.store.offset(object)).find(|offset| span.contains(offset))
    }

    /// The keys between the objects on either side of a region.
    fn keys_around(&self, region: &Region) -> Range<u32> {
        let before = self.store.neighbours(region.start).0;
        let after = self.store.neighbours(region.end.saturating_sub(1)).1;
        before.zip(after).map_or(0..0, |(before, after)| self.store.key(before)..self.store.key(after))
    }
}

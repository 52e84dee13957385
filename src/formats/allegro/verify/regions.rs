//! Tracks the stretches of a file that could not be read, and the places that look wrong but parse.

use std::ops::Range;

use super::store::Store;
use crate::formats::allegro::layout::Tag;
use crate::formats::allegro::parser::{Fault, FaultKind, MIN_ZEROED, follows};
use crate::support::limits::MAX_REGIONS;

/// A string or block that was just read.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seen {
    pub offset: u64,
    pub tag: Tag,
    /// It has flags that real blocks do not.
    pub is_odd: bool,
    /// 0 if it has none.
    pub key: u32,
}

/// A stretch that could not be read.
#[derive(Clone, Debug)]
pub(super) struct Region {
    /// The last item before it that looked right. Damage may start inside it, so it counts as lost.
    pub last_good: Seen,
    /// The earliest place where bytes may have slipped: nothing shows a slip inside a long block until after it.
    pub earliest: u64,
    /// Where the data first looked wrong.
    pub start: u64,
    pub end: u64,
    /// `None` for a gap of zeros, or for odd blocks after which the parser fell back into step by itself.
    pub fault: Option<Fault>,
    /// The longest run of zeros in it.
    pub zeros: Range<u64>,
}

impl Region {
    pub fn kind(&self) -> Option<FaultKind> {
        self.fault.map(|fault| fault.kind)
    }

    /// Healthy blocks hold runs of zeros too, so the run must start where the region does, or be most of it.
    pub fn is_zeroed(&self) -> bool {
        let zeros = self.zeros.end - self.zeros.start;
        let other_cause = self.fault.is_some_and(|fault| match fault.kind {
            FaultKind::UnknownTag(tag) => tag != Tag::NONE && fault.offset == self.start,
            kind => matches!(kind, FaultKind::BadSize { .. }),
        });
        let fills_it = zeros >= 512 && (2 * zeros >= self.end - self.start || self.zeros.start < self.start + 128);
        (self.zeros.start <= self.start && zeros >= MIN_ZEROED) || (fills_it && !other_cause)
    }
}

/// Bytes from which a block is long.
const LONG: u64 = 256;

/// How many items back a fault can take.
const MEMORY: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Regions {
    recent: [Seen; MEMORY],
    /// Items seen since the last fault.
    seen: usize,
    /// Certainly damage.
    pub lost: Vec<Region>,
    /// How many more there were than are kept.
    pub more_lost: u64,
    /// Gaps of zeros and odd blocks: damage only if something is missing.
    pub doubtful: Vec<Region>,
    pub more_gaps: u64,
}

impl Regions {
    #[inline]
    pub fn see(&mut self, item: Seen) {
        if item.is_odd {
            self.doubt(item.offset..item.offset + 4, 0..0);
        }
        self.recent[self.seen % MEMORY] = item;
        self.seen += 1;
    }

    pub fn gap(&mut self, zeros: Range<u64>) {
        self.doubt(zeros.clone(), zeros);
    }

    pub fn last(&self) -> Option<Seen> {
        self.seen.checked_sub(1).map(|latest| self.recent[latest % MEMORY])
    }

    #[cold]
    fn doubt(&mut self, span: Range<u64>, zeros: Range<u64>) {
        if self.doubtful.len() < MAX_REGIONS {
            let last_good = self.last().unwrap_or_default();
            self.doubtful.push(Region {
                last_good,
                earliest: last_good.offset,
                start: span.start,
                end: span.end,
                fault: None,
                zeros,
            });
        } else {
            self.more_gaps += u64::from(!zeros.is_empty());
        }
    }

    /// Opens a region. The blocks that led up to the fault are taken out of `store`; returns where they start.
    pub fn open(&mut self, fault: Fault, store: &mut Store) -> u64 {
        let back = |steps: usize| self.recent[(self.seen - steps) % MEMORY];
        let known = self.seen.min(MEMORY);
        let odd = (1..=known).rfind(|&steps| back(steps).is_odd).unwrap_or(0);
        // Misaligned data can pass for a block or two, but hardly with the next keys in the run.
        let out_of_step = (1..known)
            .take_while(|&steps| back(steps).key != 0 && !follows(back(steps + 1).key, back(steps).key))
            .count();
        let doubted = match fault.kind {
            FaultKind::TrailingData => 0,
            FaultKind::Cut => known.min(odd + 1),
            _ => known.min(odd.max(out_of_step) + 1),
        };
        (1..=doubted).for_each(|steps| store.remove_last(back(steps).tag));

        let start = if odd > 0 { back(odd).offset } else { fault.offset };
        let last_good = if doubted > 0 { back(doubted) } else { Seen { offset: start, ..Seen::default() } };
        let end_of = |steps| if steps == 1 { fault.offset } else { back(steps - 1).offset };
        let long = (1..=known).rfind(|&steps| end_of(steps) - back(steps).offset > LONG);
        let earliest = long.map_or(last_good.offset, |steps| back(steps).offset.min(last_good.offset));
        let mut region = Region { last_good, earliest, start, end: fault.offset, fault: Some(fault), zeros: 0..0 };
        while let Some(doubt) = self.doubtful.pop_if(|doubt| doubt.start >= last_good.offset) {
            region.start = region.start.min(doubt.start);
            region.zeros = longer(region.zeros, doubt.zeros);
        }
        self.seen = 0;
        if self.lost.len() == MAX_REGIONS {
            // The last is kept, since how the file ends tells a cut from a loss.
            self.lost.pop();
            self.more_lost += 1;
        }
        self.lost.push(region);
        last_good.offset
    }

    /// Closes the latest region.
    pub fn close(&mut self, end: u64, zeros: Range<u64>) {
        if let Some(region) = self.lost.last_mut() {
            region.end = end;
            region.zeros = longer(region.zeros.clone(), zeros);
        }
    }
}

fn longer(a: Range<u64>, b: Range<u64>) -> Range<u64> {
    if b.end - b.start > a.end - a.start { b } else { a }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::layout::Layout;
    use crate::formats::allegro::version::Version;

    /// After a fault at 1400: the earliest slip, the last good item, the region's start, and the objects that are left.
    fn opened(items: [(u64, u32); 3], odd: Option<u64>, kind: FaultKind) -> [u64; 4] {
        let (mut regions, mut store) = (Regions::default(), Store::new(Layout::of(Version::V16_6), 3));
        for (offset, key) in items {
            regions.see(Seen { offset, tag: Tag::STRING, is_odd: odd == Some(offset), key });
            store.add_string(offset, key, b"");
        }
        let last_good = regions.open(Fault { offset: 1400, word: 0, kind }, &mut store);
        [regions.lost[0].earliest, last_good, regions.lost[0].start, store.objects()]
    }

    #[test]
    fn a_fault_takes_the_items_that_led_up_to_it() {
        let (rising, falling) = ([(1000, 1), (1100, 2), (1200, 3)], [(1000, 1), (1100, 9), (1200, 5)]);
        assert_eq!(opened(rising, None, FaultKind::BadString), [1200, 1200, 1400, 2]);
        assert_eq!(opened(rising, Some(1100), FaultKind::BadString), [1000, 1000, 1100, 0]);
        assert_eq!(opened(rising, Some(1200), FaultKind::Cut), [1100, 1100, 1200, 1]);
        assert_eq!(opened(falling, None, FaultKind::BadString), [1100, 1100, 1400, 1]);
        assert_eq!(opened(falling, None, FaultKind::Cut), [1200, 1200, 1400, 2]);
        assert_eq!(opened(falling, None, FaultKind::TrailingData), [1400, 1400, 1400, 3]);
        let earliest = |second| opened([(1000, 1), (second, 2), (1300, 3)], None, FaultKind::Cut)[0];
        assert_eq!([1256, 1257].map(earliest), [1300, 1000]);
    }

    #[test]
    fn doubts_know_the_item_before_them_and_are_capped() {
        let mut regions = Regions::default();
        regions.see(Seen { offset: 900, ..Seen::default() });
        regions.see(Seen { offset: 1000, is_odd: true, ..Seen::default() });
        (0..MAX_REGIONS).for_each(|_| regions.gap(1100..1108));
        regions.see(Seen { offset: 1200, is_odd: true, ..Seen::default() });
        let places = [0, 1].map(|index| &regions.doubtful[index]).map(|it| (it.earliest, it.start..it.end));
        assert_eq!(places, [(900, 1000..1004), (1000, 1100..1108)]);
        assert_eq!((regions.doubtful.len(), regions.more_gaps), (MAX_REGIONS, 1));
    }

    #[test]
    fn of_two_runs_of_zeros_the_longer_or_else_the_first_is_kept() {
        assert_eq!([3, 4, 5].map(|length| longer(50..54, 90..90 + length)), [50..54, 50..54, 90..95]);
    }
}

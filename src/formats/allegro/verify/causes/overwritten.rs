//! A stretch was overwritten, and the file kept its length.

use std::ops::Range;

use super::{Cause, Evidence, MARGIN, Region, SMALL_OBJECT, Seen};
use crate::formats::allegro::layout::Tag;
use crate::support::arrange::Arrange;

impl Evidence<'_> {
    /// What happened to a region that was not shifted. It is `alone` if the file has no other.
    pub(super) fn overwritten(&self, region: &Region, alone: bool) -> Cause {
        let objects_that_fit = 2 + (region.end - region.start) / SMALL_OBJECT;
        let follows_long_block = region.start - region.last_good.offset > MARGIN;
        if alone && follows_long_block && self.missing_objects() > objects_that_fit as i64 {
            Cause::Overrun { block: region.last_good, end: region.end }
        } else if region.is_zeroed() {
            Cause::Zeroed(region.zeros.clone())
        } else {
            Cause::Unreadable { region: region.clone(), alone }
        }
    }

    /// A gap or an odd block is damage if a key that is wanted belongs there.
    pub(super) fn promote_doubts(&self, lost: &mut Vec<Region>, doubtful: &mut Vec<Region>) {
        if self.missing_objects() == 0 {
            return;
        }
        let wanted = self.missing_keys();
        lost.extend(doubtful.extract_if(.., |region| {
            let keys = self.keys_around(region);
            wanted.get(wanted.partition_point(|&key| key < keys.start)).is_some_and(|key| keys.contains(key))
        }));
        lost.arrange_by_key(|region| region.start);
    }

    /// Whether there is damage that the parser did not stumble over where it is.
    pub(super) fn damage_is_elsewhere(&self, lost: &[Region], truncated: bool, shift: i64) -> bool {
        let only_stumbled_later = shift != 0 && lost.iter().all(|region| region.start >= self.xref_start());
        only_stumbled_later || (!truncated && lost.is_empty() && self.missing_objects() > 0)
    }

    /// The likeliest place for such damage: a doubtful region, else where a missing key belongs, else a defect.
    pub(super) fn silent_region(&self, doubtful: &mut Vec<Region>, shift: i64) -> Option<Region> {
        let could_hold_missing = |zeros: &Range<u64>| {
            (1..=(zeros.end - zeros.start) / SMALL_OBJECT).contains(&(self.missing_objects() as u64))
        };
        if let Some(index) = doubtful.iter().position(|region| shift != 0 || could_hold_missing(&region.zeros)) {
            return Some(doubtful.remove(index));
        }
        let by_keys = self.place_of_missing_keys(0..u64::MAX).filter(|_| self.missing_objects() > 0);
        let by_defect = || self.first_defect().filter(|_| shift != 0);
        by_keys.or_else(by_defect).map(|offset| self.object_at(offset))
    }

    /// The object that holds `offset`, as a region.
    fn object_at(&self, offset: u64) -> Region {
        let (before, after) = self.store.neighbours(offset + 1);
        let start = before.map_or(0, |object| self.store.offset(object));
        let end = after.map_or(self.extent.data_end, |object| self.store.offset(object));
        let last_good = Seen { offset: start, tag: before.map_or(Tag::NONE, |object| object.tag()), ..Seen::default() };
        Region { last_good, earliest: start, start, end: end.max(start), fault: None, zeros: 0..0 }
    }
}

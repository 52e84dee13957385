//! Finds where bytes were lost or inserted, and how many.

use std::cmp::Reverse;
use std::io::{self, Read, Seek};
use std::ops::Range;

use memchr::memmem;

use crate::finding::Finding;
use crate::finding::catalogue::file::{BYTES_INSERTED, BYTES_LOST};
use crate::formats::altium::container::table::FAT_SECTOR;
use crate::formats::altium::container::{Container, Extent, read_at};
use crate::support::limits::{MAX_ALTIUM_FAR_SEARCHES, MAX_ALTIUM_SHIFT};

/// From some place `within` a stretch of the file, everything is `by` bytes later than it should be.
pub(super) struct Shift {
    by: i64,
    pub within: Range<u64>,
}

impl Shift {
    /// Uses the sectors of the FAT as landmarks: they are spread over the file, and the header says where each belongs.
    pub fn find(container: &Container, input: &mut (impl Read + Seek), faults: &[Finding]) -> io::Result<Option<Self>> {
        let actual = container.extent.actual;
        let mut landmarks: Vec<_> = container.fat_offsets.iter().copied().zip(0..).collect();
        landmarks.sort_unstable();
        let (mut in_step, mut unfound, mut far_searches) = (0, 0, MAX_ALTIUM_FAR_SEARCHES);
        for (home, index) in landmarks {
            let landmark = Landmark { home, index, links: container.sector_size as u32 / 4 };
            // The mini FAT looks the same as the first sectors of the FAT, so those are only looked for close by.
            let reach = if (index as usize) < container.mini_fat_sectors { NEAR } else { MAX_ALTIUM_SHIFT };
            // A stretch in which two streams take turns looks displaced by a link, which the file's length then belies.
            let size = container.sector_size;
            let fits_length = |by: &i64| !actual.is_multiple_of(size) || by % size as i64 == 0;
            let displacement =
                if container.sound { Some(0) } else { landmark.displacement(input, reach, &mut far_searches)? };
            match displacement.filter(fits_length) {
                Some(0) => in_step = home,
                Some(by) => {
                    let end = (home.saturating_add_signed(by.max(0)) + container.sector_size).min(actual);
                    return Ok(Some(Self { by, within: in_step.min(end)..end }));
                }
                None if home >= actual || unfound == 3 => return Ok(None),
                None => unfound += 1,
            }
        }
        // After the last landmark only the length tells, together with something broken that is not just cut off.
        if faults.iter().all(|fault| fault.offset < in_step) || container.fat_offsets.is_empty() {
            return Ok(None);
        }
        Ok(excess_length(container, input, faults)?.map(|by| Self { by, within: in_step..actual }))
    }

    /// Whether single bytes went missing, or bytes in more than one place.
    pub fn looks_like_dropped_returns(&self, container: &Container) -> bool {
        let repaired = container.extent.actual.saturating_add_signed(-self.by);
        self.by == -1 || (self.by < 0 && !repaired.is_multiple_of(container.sector_size))
    }

    /// Everything after the shift is garbled by it, so only faults in the records before it are kept.
    pub fn explain(self, faults: Vec<Finding>) -> Vec<Finding> {
        let count =
            format!("{} {}", self.by.unsigned_abs(), if self.by.abs() == 1 { "byte was" } else { "bytes were" });
        let (code, what) = if self.by < 0 { (BYTES_LOST, "lost") } else { (BYTES_INSERTED, "inserted") };
        let (start, end) = (self.within.start, self.within.end);
        // A stream that starts well and then breaks pins the place down. One that is bad from its start does not.
        let first = faults.iter().find(|fault| self.within.contains(&fault.offset));
        let cause = match first.filter(|fault| fault.record.is_some_and(|record| record > 0)) {
            Some(fault) => {
                let place = fault.stream.as_deref().unwrap_or_default();
                let message = format!("{count} {what} in {place}, at or before offset {}", fault.offset);
                // The fault gives only the place. It may be a mere warning, while errors after it are dropped.
                let cause = Finding::new(code, fault.offset, fault.length, message).with_label("out of step here");
                Finding { object: fault.object.clone(), stream: fault.stream.clone(), record: fault.record, ..cause }
            }
            None => {
                let message = format!("{count} {what} somewhere between offsets {start} and {end}");
                Finding::new(code, start, end - start, message).with_label("still in step here")
            }
        };
        let earlier = faults.into_iter().filter(|fault| fault.record.is_some() && fault.offset < start);
        std::iter::once(cause).chain(earlier).collect()
    }
}

/// By how much the file is too long, unless that is nothing or whole sectors.
fn excess_length(container: &Container, input: &mut (impl Read + Seek), faults: &[Finding]) -> io::Result<Option<i64>> {
    let (Extent { actual, expected, unpadded, .. }, size) = (container.extent, container.sector_size);
    let is_padded = matches!(read_at(input, actual - 4, 4)?[..], [0, 0, 0, 0] | [0xFF, 0xFF, 0xFF, 0xFF]);
    let intended = match container.sound {
        true if actual == unpadded[0] => actual,
        true if is_padded || actual > expected => expected,
        true => unpadded[0],
        // The tables are garbled themselves. Only a file that was padded has a length that can be guessed.
        false if is_padded || faults.len() > 2 => (actual + size / 2) / size * size,
        false => actual,
    };
    Ok(Some(actual as i64 - intended as i64).filter(|by| by % size as i64 != 0))
}

/// Closer than any two sectors can be.
const NEAR: u64 = 256;

/// A sector of the FAT. Most of its links lead to the very next sector, so its content can be foretold.
struct Landmark {
    home: u64,
    index: u32,
    links: u32,
}

impl Landmark {
    /// How far from home it is, by the mark that it has in place of its own link, if it describes itself.
    fn mark_displacement(&self, input: &mut (impl Read + Seek)) -> io::Result<Option<i64>> {
        let links = u64::from(self.links);
        let sector = self.home / (4 * links) - 1;
        if sector / links != u64::from(self.index) {
            return Ok(None);
        }
        let window = read_at(input, self.home + 4 * (sector % links) - NEAR, 2 * NEAR)?;
        let mark = FAT_SECTOR.to_le_bytes();
        Ok(memmem::find_iter(&window, &mark).map(|at| at as i64 - NEAR as i64).min_by_key(|by| by.abs()))
    }

    /// How far from home it is: by its mark, or else by the vote of short stretches of its links.
    /// A search beyond [`NEAR`] uses up one of `far_searches`.
    fn displacement(
        &self,
        input: &mut (impl Read + Seek),
        reach: u64,
        far_searches: &mut usize,
    ) -> io::Result<Option<i64>> {
        if let Some(by) = self.mark_displacement(input)? {
            return Ok(Some(by));
        }
        let base = self.index.wrapping_mul(self.links);
        let foretold: Vec<u8> = (1..=self.links).flat_map(|link| base.wrapping_add(link).to_le_bytes()).collect();
        let at_home = read_at(input, self.home, foretold.len() as u64)?;
        if at_home.chunks(8).zip(foretold.chunks(8)).filter(|(found, foretold)| found == foretold).count() > 32 {
            return Ok(Some(0));
        }
        for (reach, stride, length) in [(NEAR, 8, 8), (reach, 100, 24)] {
            if reach > NEAR {
                let Some(left) = far_searches.checked_sub(1) else { break };
                *far_searches = left;
            }
            let start = self.home.saturating_sub(reach);
            let window = read_at(input, start, 2 * reach + foretold.len() as u64)?;
            let vote = |at: usize| {
                let found = start + memmem::find(&window, &foretold[at..at + length])? as u64;
                Some(found as i64 - (self.home + at as u64) as i64)
            };
            let mut votes: Vec<_> = (0..512 - length).step_by(stride).filter_map(vote).collect();
            votes.sort_unstable();
            let most = votes.chunk_by(PartialEq::eq).max_by_key(|same| (same.len(), Reverse(same[0].abs())));
            // Two links in a row also turn up by chance.
            if let Some(same) = most.filter(|same| same.len() * length >= 24) {
                return Ok(Some(same[0]));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Severity;

    #[test]
    fn far_searches_run_out() {
        let links = (129..=256).flat_map(u32::to_le_bytes);
        let mut file = io::Cursor::new(std::iter::repeat_n(0, 5512).chain(links).collect::<Vec<_>>());
        let (landmark, mut left) = (Landmark { home: 512, index: 1, links: 128 }, 1);
        let found = [(); 2].map(|()| landmark.displacement(&mut file, MAX_ALTIUM_SHIFT, &mut left).unwrap());
        assert_eq!(found, [Some(5000), None]);
    }

    fn container(actual: u64, fat_offsets: &[u64], sound: bool) -> Container {
        let extent = Extent { actual, expected: 4096, ..Extent::default() };
        Container { extent, sector_size: 512, fat_offsets: fat_offsets.to_vec(), sound, ..Container::default() }
    }

    fn fault(offset: u64, record: Option<u64>) -> Finding {
        Finding { record, ..Finding::new(BYTES_LOST, offset, 4, "a fault".to_owned()) }
    }

    #[test]
    fn the_length_tells_a_shift_if_a_fault_follows_the_last_landmark_and_few_are_unfound() {
        let found = |landmarks: &[u64], sound, offset| {
            let (container, mut file) = (container(4100, landmarks, sound), io::Cursor::new([0; 4100]));
            Shift::find(&container, &mut file, &[fault(offset, None)]).unwrap().map(|it| (it.by, it.within))
        };
        assert_eq!([511, 512].map(|offset| found(&[512], true, offset)), [None, Some((4, 512..4100))]);
        let landmarks = [&[512, 1024, 1536][..], &[512, 1024, 1536, 2048], &[512, 4608], &[]];
        assert_eq!(landmarks.map(|landmarks| found(landmarks, false, 0)), [Some((4, 0..4100)), None, None, None]);
    }

    #[test]
    fn a_landmark_is_found_by_its_mark_or_by_most_of_its_links() {
        let mut file = io::Cursor::new([&[0; 3072 + 20 + 3][..], &FAT_SECTOR.to_le_bytes()].concat());
        assert_eq!(Landmark { home: 3072, index: 0, links: 128 }.mark_displacement(&mut file).unwrap(), Some(3));

        // Its first half is 256 bytes early, and so many of its last pairs of links are at home.
        let links = Vec::from_iter((129..=256).flat_map(u32::to_le_bytes));
        let displacement = |pairs: usize| {
            let file = [&[0; 256], &links[..256], &vec![0; 512 - 8 * pairs], &links[512 - 8 * pairs..]].concat();
            Landmark { home: 512, index: 1, links: 128 }.displacement(&mut io::Cursor::new(file), NEAR, &mut 0).unwrap()
        };
        assert_eq!([32, 33].map(displacement), [Some(-256), Some(0)]);
    }

    #[test]
    fn returns_were_dropped_if_one_loss_does_not_explain_the_length() {
        let dropped =
            |(by, actual)| Shift { by, within: 0..0 }.looks_like_dropped_returns(&container(actual, &[], true));
        assert_eq!([(-1, 1023), (-2, 1020), (-2, 1022), (2, 1020)].map(dropped), [true, true, false, false]);
    }

    #[test]
    fn a_later_record_pins_the_shift_down_and_only_earlier_records_are_kept() {
        let explained = |record| {
            let faults = vec![fault(50, None), fault(60, Some(0)), fault(150, Some(record)), fault(100, Some(1))];
            Shift { by: 4, within: 100..200 }.explain(faults)
        };
        let offsets = |record| Vec::from_iter(explained(record).iter().map(|finding| finding.offset));
        assert_eq!([0, 1].map(offsets), [[100, 60], [150, 60]]);
        assert_eq!(explained(1)[0].help, BYTES_INSERTED.help());
    }

    #[test]
    fn a_shift_that_shows_first_in_a_warning_is_still_an_error() {
        for by in [-4, 4] {
            let warning = Finding { severity: Severity::Warning, ..fault(150, Some(1)) };
            let explained = Shift { by, within: 100..200 }.explain(vec![warning, fault(160, Some(2))]);
            assert_eq!(Vec::from_iter(explained.iter().map(|it| (it.offset, it.severity))), [(150, Severity::Error)]);
        }
    }
}

//! Each rule of the diagnosis, from both sides, on evidence that is made up for it.

use super::*;
use crate::formats::allegro::layout::{Layout, Tag, Targets, Word};
use crate::formats::allegro::parser::Fault;
use crate::formats::allegro::verify::defect::{Defect, Problem};
use crate::formats::allegro::verify::links::LinkWord;
use crate::formats::allegro::version::Version;

/// A file that states 30,000 bytes. Its strings end at 6,000 and its blocks at 20,000. It has key 50 at 5,000, and
/// the keys 100 to 1,000 at 10,000 to 19,000.
struct File {
    missing_objects: u32,
    stated_strings: u32,
    extent: Extent,
    defects: Defects,
    dangling: DanglingLinks,
}

fn file() -> File {
    let extent =
        Extent { length: 30_000, data_end: 30_000, xref_start: Some(20_000), strings_end: 6000, ..Extent::default() };
    File { missing_objects: 0, stated_strings: 11, extent, defects: Defects::default(), dangling: Default::default() }
}

impl File {
    fn missing(self, missing_objects: u32) -> Self {
        Self { missing_objects, ..self }
    }

    fn long(self, length: u64) -> Self {
        Self { extent: Extent { length, data_end: length, ..self.extent }, ..self }
    }

    fn defect(mut self, offset: u64) -> Self {
        self.defects.push(Defect { offset, value: None, word: Word::Unknown, problem: Problem::BackLink });
        self
    }

    /// By a link at 11,004.
    fn wanting(mut self, key: u32) -> Self {
        let (word, expected) = (Word::Unknown, Targets::default());
        self.dangling.kept.push(LinkWord { key, offset: 11_004, word, expected, lenient: false });
        self
    }

    fn ask<T>(mut self, question: impl FnOnce(&mut Evidence<'_>) -> T) -> T {
        let (mut bytes, offsets) = (vec![0; header::SIZE], header::Offsets::of(Version::V16_6));
        for (at, word) in [
            (header::FILE_LENGTH, 30_000),
            (header::OBJECT_COUNT, 11 + self.missing_objects),
            (offsets.string_count, self.stated_strings),
            (offsets.string_bytes, 6000 - header::SIZE as u32),
        ] {
            bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
        }
        let mut store = Store::new(Layout::of(Version::V16_6), 11);
        store.add_string(5000, 50, b"");
        (1..=10).for_each(|number| store.add_string(9000 + 1000 * u64::from(number), 100 * number, b""));
        let (header, extent, defects) = (&Header::new(Version::V16_6, &bytes), &self.extent, &self.defects);
        question(&mut Evidence { header, store: &store, extent, defects, dangling: &mut self.dangling })
    }
}

/// Of 100 bytes, after a block of 50.
fn region(start: u64) -> Region {
    let last_good = Seen { offset: start - 50, ..Seen::default() };
    Region { last_good, earliest: start - 50, start, end: start + 100, fault: None, zeros: 0..0 }
}

fn gap(zeros: Range<u64>) -> Region {
    Region { end: zeros.end, zeros: zeros.clone(), ..region(zeros.start) }
}

fn after(tag: Tag, offset: u64, region: Region) -> Region {
    Region { last_good: Seen { offset, tag, ..Seen::default() }, ..region }
}

fn failing(kind: FaultKind, offset: u64, region: Region) -> Region {
    Region { fault: Some(Fault { offset, word: 0, kind }), ..region }
}

fn starts(regions: &[Region]) -> Vec<u64> {
    regions.iter().map(|region| region.start).collect()
}

#[test]
fn a_region_is_zeroed_if_zeros_start_it_or_fill_it() {
    let with = |zeros| Region { end: 3000, zeros, ..region(1000) };
    assert_eq!([1000..1012, 1127..1639, 2000..3000].map(|zeros| with(zeros).is_zeroed()), [true; 3]);
    let others = [1000..1011, 1001..1013, 1127..1638, 1128..1640, 2001..3000];
    assert_eq!(others.map(|zeros| with(zeros).is_zeroed()), [false; 5]);
    let (zero, other) = (FaultKind::UnknownTag(Tag::NONE), FaultKind::UnknownTag(Tag(0xEE)));
    let faults = [(zero, 1000), (other, 1004), (other, 1000), (FaultKind::BadSize { tag: Tag::BLOB }, 1000)];
    assert_eq!(faults.map(|(kind, at)| failing(kind, at, with(1100..2000)).is_zeroed()), [true, true, false, false]);
}

#[test]
fn a_short_file_is_truncated_unless_damage_in_the_middle_explains_it() {
    let is_truncated = |file: File, lost: &[Region], doubts: &[Region]| file.ask(|it| it.is_truncated(lost, doubts));
    let (zeros, garbage) = ([gap(12_500..12_600)], [region(12_500)]);
    for (length, is_small_loss) in [(29_936, true), (29_935, false)] {
        let short = || file().long(length);
        assert!(is_truncated(short().missing(1), &[], &zeros));
        assert!(!is_truncated(short().missing(2), &[], &[]) && !is_truncated(short().defect(15_004), &[], &[]));
        assert!(!is_truncated(short(), &garbage, &[]));
        assert_eq!([is_truncated(short(), &zeros, &[]), is_truncated(short(), &[], &garbage)], [!is_small_loss; 2]);
        let mut early = short();
        early.extent.xref_start = None;
        assert_eq!(is_truncated(early, &garbage, &[]), !is_small_loss);
    }
    let is_miscount = |file: File, between| matches!(file.ask(|it| it.short_file(between)), Cause::Miscount { .. });
    assert_eq!([7499, 7500].map(|length| is_miscount(file().long(length), true)), [true, false]);
    assert!(!is_miscount(file().long(7499), false) && !is_miscount(file().long(7499).missing(1), true));
}

#[test]
fn padding_and_appended_data_are_no_shift() {
    let shift = |file: File, lost: &[Region], doubts: &[Region]| file.ask(|it| it.shift(lost, doubts));
    let lengths = [29_696, 30_000, 30_004, 30_208];
    assert_eq!(lengths.map(|length| shift(file().long(length), &[region(12_500)], &[])), [-304, 0, 4, 0]);
    assert_eq!(lengths.map(|length| shift(file().long(length), &[], &[])), [-304, 0, 0, 0]);
    let longer = || file().long(30_004);
    let damaged = [longer().missing(1), longer().defect(15_004), longer().wanting(350)];
    assert_eq!(damaged.map(|file| shift(file, &[], &[])), [4; 3]);
    assert_eq!([4, 8].map(|length| shift(longer(), &[], &[gap(12_500..12_500 + length)])), [4, 0]);

    let padding = gap(30_064..30_100);
    assert_eq!(shift(file().long(30_100), std::slice::from_ref(&padding), &[]), 100);
    let lasts = [padding.clone(), gap(30_065..30_100), gap(30_064..30_096), after(Tag::XREF_TABLE, 20_000, padding)];
    assert_eq!(lasts.map(|last| shift(file().long(30_100), &[region(12_500), last], &[])), [64, 100, 100, 100]);
}

#[test]
fn a_slip_starts_at_the_earliest_place_that_could_hide_it() {
    let start = |file: File, region: Region, shift| file.ask(|it| it.shift_span(&region, shift).start);
    assert_eq!([4690, 4691].map(|at| start(file(), region(at), 4)), [0, 4641]);

    let other_strings = || File { stated_strings: 12, ..file() };
    assert_eq!([5643, 5644].map(|at| start(other_strings(), region(at), 4)), [5593, 4608]);
    assert_eq!([-4, 0, 4].map(|shift| start(other_strings().wanting(60), region(12_100), shift)), [5000, 4608, 4608]);

    assert_eq!([12_306, 12_307].map(|at| start(file(), region(at), 4)), [12_256, 12_000]);
    assert_eq!([50, 51].map(|key| start(file().wanting((1 << 28) + key), region(12_100), 4)), [12_050, 11_004]);

    let emptied = || File { extent: Extent { first_empty_text: Some(13_000), ..file().extent }, ..file() };
    assert_eq!([-4, 0, 4].map(|shift| start(emptied(), region(21_000), shift)), [13_000, 20_950, 20_950]);
    assert_eq!(start(emptied(), after(Tag::ATTACHMENT, 20_500, region(21_000)), -4), 20_500);
    assert_eq!([file(), file().defect(15_004)].map(|file| start(file, region(20_000), 4)), [20_000, 15_004]);
}

#[test]
fn doubts_shortly_before_a_slip_belong_to_it() {
    let (mut first, mut doubts) = (region(100_000), [34_464, 34_465, 99_000, 100_000].map(region).to_vec());
    shift::include_stagger(&mut first, &mut doubts);
    assert_eq!((first.earliest, starts(&doubts)), (34_415, vec![34_464, 100_000]));
}

#[test]
fn a_long_block_overran_if_more_objects_are_missing_than_fit_after_it() {
    let overran = |(missing, length, alone): (u32, u64, bool)| {
        let region = after(Tag::BLOB, 12_000 - length, Region { end: 12_160, ..region(12_000) });
        matches!(file().missing(missing).ask(|it| it.overwritten(&region, alone)), Cause::Overrun { .. })
    };
    let cases = [(13, 257, true), (12, 257, true), (13, 256, true), (13, 257, false)];
    assert_eq!(cases.map(overran), [true, false, false, false]);
}

#[test]
fn a_doubt_is_damage_if_a_missing_key_belongs_there() {
    let promoted = |file: File| {
        let (mut lost, mut doubts) = (vec![region(16_500)], vec![region(12_500), region(14_500)]);
        file.ask(|it| it.promote_doubts(&mut lost, &mut doubts));
        starts(&lost)
    };
    assert_eq!([300, 399].map(|key| promoted(file().missing(1).wanting(key))), [[12_500, 16_500]; 2]);
    assert_eq!([file().missing(1).wanting(400), file().wanting(350)].map(promoted), [[16_500]; 2]);
}

#[test]
fn damage_that_parses_is_placed_by_a_doubt_a_key_or_a_defect() {
    let is_elsewhere = |(missing, lost, truncated, shift): (u32, Option<u64>, bool, i64)| {
        file().missing(missing).ask(|it| it.damage_is_elsewhere(lost.map(region).as_slice(), truncated, shift))
    };
    assert_eq!([(1, None, false, 0), (0, Some(20_000), false, 4)].map(is_elsewhere), [true; 2]);
    let others = [(0, None, false, 0), (1, None, true, 0), (1, Some(20_000), false, 0), (0, Some(19_999), false, 4)];
    assert_eq!(others.map(is_elsewhere), [false; 4]);

    let place = |file: File, doubt: Option<Region>, shift| {
        let found = file.ask(|it| it.silent_region(&mut Vec::from_iter(doubt), shift));
        found.map(|region| (region.start..region.end, region.last_good.offset, region.last_good.tag))
    };
    let (zeros, in_zeros) = (|| Some(gap(14_500..14_532)), Some((14_500..14_532, 14_450, Tag::NONE)));
    assert_eq!([2, 3].map(|missing| place(file().missing(missing), zeros(), 0)), [in_zeros.clone(), None]);
    assert_eq!(place(file(), zeros(), 4), in_zeros);
    let by_key = [1, 0].map(|missing| place(file().missing(missing).wanting(350), None, 0));
    assert_eq!(by_key, [Some((12_000..13_000, 12_000, Tag::STRING)), None]);
    let by_defect = [4, 0].map(|shift| place(file().defect(15_004), None, shift));
    assert_eq!(by_defect, [Some((15_000..16_000, 15_000, Tag::STRING)), None]);
}

#[test]
fn what_lies_near_a_cause_or_echoes_it_is_an_effect() {
    let shifts = [5..9, 0..9].map(|within| Cause::Shift { bytes: 4, within });
    assert_eq!(effects::ruined(&[region(12_000)], &shifts), [11_694..12_356, 5..9, 0..u64::MAX]);
    let kept = |starts: &[u64], shift| {
        let mut lost = starts.iter().copied().map(region).collect();
        file().ask(|it| it.drop_echoes(&mut lost, shift));
        lost.len()
    };
    assert_eq!([0, 4].map(|shift| kept(&[12_000, 19_999, 20_000, 30_000], shift)), [3, 2]);
    assert_eq!(kept(&[20_000, 21_000], 4), 1);
}

#[test]
fn other_links_are_effects_too_unless_all_missing_objects_are_accounted_for() {
    let counts = |missing, truncated, ruined: Range<u64>| {
        let mut file = file().missing(missing).wanting(350).wanting(350).wanting(777);
        file.dangling.not_kept = 5;
        file.ask(|it| it.absorb_links(&[region(12_500)], truncated, &[ruined]))
    };
    assert_eq!([counts(1, false, 5..9), counts(2, false, 5..9), counts(1, false, 0..9)], [[2], [8], [8]]);
    assert_eq!(counts(1, true, 5..9), [2, 6]);
}

#[test]
fn trailing_data_is_a_cause_of_its_own_unless_a_shift_pushed_it_there() {
    let causes = |length| {
        let mut regions = Regions::default();
        regions.lost = vec![gap(15_100..15_200), failing(FaultKind::TrailingData, 30_000, region(30_000))];
        regions.doubtful = vec![gap(14_500..14_508)];
        format!("{:?}", file().long(length).ask(|it| it.diagnose(regions)).causes)
    };
    assert_eq!(causes(30_004), "[(Shift { bytes: 4, within: 14000..15200 }, 0)]");
    assert_eq!(causes(30_208), "[(Zeroed(15100..15200), 0), (TrailingData(30000..30208), 0)]");
}

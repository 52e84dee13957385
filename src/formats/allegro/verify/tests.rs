//! One small injury for each check, on a file from our own writer.

use std::io::Cursor;

use super::{Scan, Verifier};
use crate::finding::{Finding, Severity, Status, Verdict};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::header::{self, Offsets};
use crate::formats::allegro::layout::{Tag, Word};
use crate::formats::allegro::parser::{Event, events};
use crate::formats::allegro::word_at;
use crate::synth::allegro::damage::{Damage, Victim};
use crate::synth::allegro::{Keys, Options, Version, write};
use crate::synth::{Revision, large, sample};

fn file_with(options: Options) -> Vec<u8> {
    write(&sample(Revision::A), &Options { editor_state: true, ..options })
}

fn healthy() -> Vec<u8> {
    file_with(Options::default())
}

fn blocks(file: &[u8], tag: Tag) -> Vec<Block<'_>> {
    events(file)
        .filter_map(|event| if let Event::Block(block) = event { Some(block) } else { None })
        .filter(|block| block.tag() == tag)
        .collect()
}

fn at(block: &Block<'_>, word: Word) -> usize {
    block.offset as usize + block.layout.offset(word).unwrap()
}

fn with(file: &[u8], offset: usize, word: u32) -> Vec<u8> {
    [&file[..offset], &word.to_le_bytes(), &file[offset + 4..]].concat()
}

fn verify(file: &[u8]) -> Verdict {
    crate::verify_seekable(Cursor::new(file)).unwrap()
}

fn summary(verdict: &Verdict) -> Vec<(&'static str, usize)> {
    verdict.findings.iter().map(|finding| (finding.code.name(), finding.offset as usize)).collect()
}

/// Sets one word, and expects one error, of this code and at that word.
#[track_caller]
fn expect(file: &[u8], offset: usize, word: u32, code: &str) -> Finding {
    let verdict = verify(&with(file, offset, word));
    let errors: Vec<_> = verdict.errors().map(|finding| (finding.code.name(), finding.offset as usize)).collect();
    assert_eq!(errors, [(code, offset)], "{:#?}", verdict.findings);
    verdict.findings[0].clone()
}

#[test]
fn links_must_resolve_to_the_right_kind() {
    let file = healthy();
    let (via, net) = (blocks(&file, Tag::VIA)[0], blocks(&file, Tag::NET)[0]);
    expect(&file, at(&via, Word::Padstack), 0x7654_3210, "dangling-key");
    expect(&file, at(&via, Word::Padstack), 0, "dangling-key");
    expect(&file, at(&via, Word::Padstack), net.key().unwrap(), "wrong-kind");
    expect(&file, at(&net, Word::Name), 0x7654_3210, "missing-string");
}

#[test]
fn a_branch_may_be_empty_if_it_leaves_nothing_behind() {
    let file = healthy();
    let junction = blocks(&file, Tag::JUNCTION)[0];
    let branches = blocks(&file, Tag::BRANCH);
    let emptied = |branch: &Block<'_>| verify(&with(&file, at(branch, Word::FirstItem), 0));
    let (alone, others): (Vec<_>, Vec<_>) =
        branches.iter().partition(|branch| branch.key() == Some(junction.word(Word::Branch)));
    assert_eq!(emptied(alone[0]).status(), Status::Ok);
    for branch in others {
        assert_eq!(summary(&emptied(branch))[0].0, "orphaned-object");
    }
}

#[test]
fn a_finding_names_its_object_as_a_designer_would() {
    let file = healthy();
    let track = blocks(&file, Tag::TRACK)[0];
    let object = expect(&file, at(&track, Word::FirstSegment), 0x7654_3210, "dangling-key").object.unwrap();
    assert!(object.starts_with("track of net ") && object.contains(" on "), "{object}");
    let nameless = expect(&file, at(&blocks(&file, Tag::COMPONENT)[0], Word::Refdes), 0x7654_3210, "missing-string");
    assert_eq!(nameless.object.as_deref(), Some("component"));
}

#[test]
fn an_overwritten_key_is_one_finding_however_many_links_want_it() {
    let file = healthy();
    let tracks = blocks(&file, Tag::TRACK);
    expect(&file, at(&tracks[5], Word::Key), 0x7654_3210, "dangling-key");
    expect(&file, at(&tracks[5], Word::Key), tracks[20].key().unwrap(), "repeated-key");
}

#[test]
fn lists_and_rings_must_end_where_they_should() {
    let file = healthy();
    let (nets, tracks) = (blocks(&file, Tag::NET), blocks(&file, Tag::TRACK));
    expect(&file, at(&nets[3], Word::Next), nets[1].key().unwrap(), "list-loop");
    let segment = blocks(&file, Tag::SEGMENT_H)
        .into_iter()
        .find(|segment| segment.word(Word::Next) == segment.word(Word::Owner))
        .unwrap();
    let other = tracks.iter().find(|track| track.key() != Some(segment.word(Word::Owner))).unwrap();
    expect(&file, at(&segment, Word::Next), other.key().unwrap(), "broken-list");
    expect(&file, at(&segment, Word::Owner), other.key().unwrap(), "wrong-owner");
}

#[test]
fn a_link_into_another_ring_is_blamed_whichever_is_walked_first() {
    let file = healthy();
    let tracks = blocks(&file, Tag::TRACK);
    let edges: Vec<_> =
        [Tag::SEGMENT_H, Tag::SEGMENT, Tag::SEGMENT_V].into_iter().flat_map(|tag| blocks(&file, tag)).collect();
    for (thief, victim) in [(tracks[2], tracks[9]), (tracks[9], tracks[2])] {
        let last = edges.iter().find(|edge| Some(edge.word(Word::Next)) == thief.key()).unwrap();
        expect(&file, at(last, Word::Next), victim.word(Word::FirstSegment), "broken-list");
    }
}

#[test]
fn a_block_that_drops_out_of_its_list_is_an_error_if_it_gets_manufactured() {
    let file = healthy();
    for (tag, code, status) in
        [(Tag::NET, "orphaned-object", Status::Damaged), (Tag::PADSTACK, "unreached-block", Status::Ok)]
    {
        let list = blocks(&file, tag);
        let verdict = verify(&with(&file, at(&list[0], Word::Next), list[1].word(Word::Next)));
        assert_eq!((verdict.status(), summary(&verdict)), (status, vec![(code, list[1].offset as usize)]));
    }
}

#[test]
fn a_pin_must_be_in_each_of_its_chains() {
    let file = healthy();
    let pins = blocks(&file, Tag::PIN);
    for next in [Word::Next, Word::NextInComponent, Word::NextInPlacement] {
        let pin_after = |pin: &Block<'_>| pins.iter().find(|other| other.key() == Some(pin.word(next)));
        let (pin, skipped) = pins.iter().find_map(|pin| Some((pin, pin_after(pin)?))).unwrap();
        let verdict = verify(&with(&file, at(pin, next), skipped.word(next)));
        assert_eq!(summary(&verdict), [("orphaned-object", skipped.offset as usize)], "{next}");
    }
}

#[test]
fn a_property_chain_that_ends_nowhere_is_a_warning() {
    let file = healthy();
    let offset = at(&blocks(&file, Tag::FIELD)[0], Word::Next);
    let verdict = verify(&with(&file, offset, 0x7654_3210));
    assert_eq!((verdict.status(), summary(&verdict)[0]), (Status::Ok, ("stale-link", offset)));
}

#[test]
fn names_are_unique_and_placements_point_back() {
    let file = healthy();
    let parts = blocks(&file, Tag::COMPONENT);
    expect(&file, at(&parts[1], Word::Refdes), parts[0].word(Word::Refdes), "repeated-name");
    let verdict = verify(&with(&file, at(&parts[1], Word::Placement), 0));
    assert_eq!(summary(&verdict).iter().map(|(code, _)| *code).collect::<Vec<_>>(), ["back-link"]);
}

#[test]
fn geometry_must_join_up() {
    let file = healthy();
    let diagonals = blocks(&file, Tag::SEGMENT);
    let owners: Vec<_> = blocks(&file, Tag::TRACK).iter().map(|track| track.word(Word::FirstSegment)).collect();
    let inner = diagonals
        .iter()
        .find(|edge| edge.word(Word::Next) != edge.word(Word::Owner) && !owners.contains(&edge.key().unwrap()))
        .unwrap();
    let moved = verify(&with(&file, at(inner, Word::X1), inner.word(Word::X1) ^ 0x100));
    assert!(matches!(summary(&moved)[..], [("broken-path" | "open-shape", _)]), "{:?}", summary(&moved));

    let voids: Vec<_> = blocks(&file, Tag::VOID).iter().filter_map(Block::key).collect();
    let arcs = blocks(&file, Tag::ARC);
    let last = arcs.iter().find(|arc| voids.contains(&arc.word(Word::Next))).unwrap();
    expect(&file, at(last, Word::X2), last.word(Word::X2) + 1, "open-shape");
    expect(&file, at(last, Word::Radius), 0x7FF8_0000, "bad-number");

    let level = blocks(&file, Tag::SEGMENT_H)[0];
    let slanted = verify(&with(&file, at(&level, Word::Y2), level.word(Word::Y2) + 1));
    assert_eq!(summary(&slanted)[0], ("broken-path", at(&level, Word::Y2)));
}

#[test]
fn layers_must_exist_and_counts_fit() {
    let file = healthy();
    let track = blocks(&file, Tag::TRACK)[0];
    expect(&file, track.offset as usize, track.lead() | 0x40 << 24, "bad-layer");
    let table = blocks(&file, Tag::TABLE)[0];
    expect(&file, at(&table, Word::Count), table.word(Word::Capacity) + 1, "over-capacity");
    expect(&file, at(&table, Word::Capacity), u32::MAX, "bad-size");
}

#[test]
fn the_header_must_agree_with_the_file() {
    let file = healthy();
    let offsets = Offsets::of(Options::default().version);
    for (offset, word) in [
        (offsets.divisor, 0),
        (offsets.unit, 9),
        (header::PROBE, 7),
        (header::OBJECT_COUNT, 3),
        (header::FILE_LENGTH, u32::MAX),
    ] {
        expect(&file, offset, word, "bad-header");
    }
}

#[test]
fn a_table_of_stale_keys_is_a_warning() {
    let mut file = healthy();
    let table = blocks(&file, Tag::XREF_TABLE)[0];
    let (start, end) = (table.offset as usize, (table.offset + table.size) as usize);
    file[start + 4..end].fill(0x77);
    assert_eq!(summary(&verify(&file)), [("stale-xref", start)]);
}

#[test]
fn every_damaged_region_is_reported_in_one_run() {
    let mut file = healthy();
    let texts: Vec<_> = blocks(&file, Tag::PIN).iter().map(|pin| pin.offset as usize).collect();
    let (first, second) = (texts[5], texts[texts.len() - 5]);
    file[first] = 0xEE;
    file[second..second + 600].fill(0);
    assert_eq!(summary(&verify(&file)), [("unreadable-block", first), ("zeroed-region", second)]);
}

#[test]
fn a_fault_in_the_last_bytes_shows_them_as_they_are() {
    let file = healthy();
    let pin = blocks(&file, Tag::PIN)[5].offset as usize;
    for rest in [&[0xEE][..], &[0xEE, 1], &[0xEE, 1, 2]] {
        let verdict = crate::verify(&[&file[..pin], rest].concat()[..]).unwrap();
        let fault = verdict.findings.iter().find(|finding| finding.code.name() == "unreadable-block").unwrap();
        assert!(fault.message.contains("tag 0xee"), "{fault:?}");
        assert_eq!(fault.excerpt.as_ref().unwrap().bytes, rest);
    }
}

#[test]
fn repeats_are_capped_and_counted() {
    let healthy = healthy();
    let pads = blocks(&healthy, Tag::PAD);
    let file = (0..)
        .zip(&pads)
        .fold(healthy.clone(), |file, (number, pad)| with(&file, at(pad, Word::Padstack), 0x7000_0000 + number));
    let verdict = verify(&file);
    assert_eq!((verdict.findings.len(), verdict.omitted[0].count), (20, pads.len() as u64 - 20));
}

#[test]
fn zeros_are_padding_after_the_end_and_gaps_only_from_18() {
    assert_eq!(summary(&verify(&[healthy(), vec![0; 777]].concat())), []);
    let gapped = verify(&file_with(Options { version: Version::V18_0, zero_gaps: true, ..Options::default() }));
    assert!(!gapped.findings.is_empty());
    assert!(gapped.findings.iter().all(|note| (note.code.name(), note.severity) == ("zero-gap", Severity::Note)));
}

#[test]
fn what_is_not_known_is_unsupported_rather_than_damaged() {
    let file = healthy();
    let near = verify(&with(&file, 0, 0x14_0A00));
    assert_eq!((near.status(), summary(&near)), (Status::Ok, vec![("unlisted-version", 0)]));
    let via = blocks(&file, Tag::VIA)[0];
    let old_layout = 0x14_0300;
    for (offset, word) in [(0, old_layout), (0, 0x17_0000), (0, 0x11_0000), (via.offset as usize, 0x1A)] {
        assert_eq!(verify(&with(&file, offset, word)).status(), Status::Unsupported, "{word:#x}");
    }
    let big_endian: Vec<_> = file.chunks(4).flat_map(|word| word_at(word, 0).to_be_bytes()).collect();
    // As real files are: the magic in another order, no second word, and the probe as it was.
    let from_unix =
        [&[2, 0, 0, 0x13, 0, 0, 0, 0], &big_endian[8..0x18], &file[0x18..0x1C], &big_endian[0x1C..]].concat();
    for file in [big_endian, from_unix] {
        assert!(verify(&file).findings[0].message.contains("big-endian"));
    }
}

#[test]
fn a_file_past_the_limits_is_refused_from_its_header() {
    let header = with(&with(&healthy(), header::OBJECT_COUNT, 100_000_000), header::FILE_LENGTH, 4_000_000_000);
    let endless = std::io::Read::chain(&header[..header::SIZE], std::io::repeat(0x15));
    assert_eq!(summary(&crate::verify(endless).unwrap()), [("limit-exceeded", 0)]);
}

#[test]
fn bytes_inserted_into_an_attachment_are_placed_there() {
    // Real files end in attachments, after the cross-reference table.
    let start = healthy();
    let attachment = blocks(&start, Tag::ATTACHMENT)[0].bytes;
    let file = [&start[..], attachment, attachment, attachment].concat();
    let file = with(&file, header::FILE_LENGTH, file.len() as u32);
    let second = start.len() + attachment.len();
    let inside = second + attachment.len() - 8;
    assert_eq!(summary(&verify(&[&file[..inside], b"abcd", &file[inside..]].concat())), [("bytes-inserted", second)]);
}

#[test]
fn keys_with_no_pattern_overflow_the_tree_and_are_still_found() {
    let file = file_with(Options { keys: Keys::Scattered(7), ..Options::default() });
    assert_eq!(summary(&verify(&file)), []);
    let tracks = blocks(&file, Tag::TRACK);
    let twice = verify(&with(&file, at(&tracks[5], Word::Key), tracks[20].key().unwrap()));
    assert_eq!(summary(&twice)[0].0, "repeated-key");
}

#[test]
fn packed_rows_give_the_same_findings_as_plain_ones() {
    let findings = |file: &[u8], room| {
        let (mut verifier, (head, rest)) = (Verifier::default(), file.split_at(header::SIZE.min(file.len())));
        verifier.feed(head);
        verifier.scan = verifier.scan.map(|scan| Scan::with_room_for(room, scan.header));
        verifier.feed(rest);
        verifier.finish().0.findings
    };
    let (board, mut rng) = (large(500_000, Revision::A), fastrand::Rng::with_seed(1));
    for version in [Version::V16_0, Version::V17_4] {
        let file = write(&board, &Options { version, ..Options::default() });
        assert!(blocks(&file, Tag::PIN).len() > 2 * super::table::ROWS);
        assert_eq!(findings(&file, 0), []);
        let victim = Victim::new(&file).unwrap();
        for damaged in Damage::ALL.into_iter().filter_map(|damage| victim.damage(damage, &mut rng)) {
            assert_eq!(findings(&damaged.bytes, 0), findings(&damaged.bytes, file.len()));
        }
    }
}

#[test]
fn a_refused_file_still_has_its_format_and_its_length_is_counted() {
    let header = with(&with(&healthy(), header::OBJECT_COUNT, 100_000_000), header::FILE_LENGTH, 4_000_000_000);
    assert_eq!(verify(&header).format, verify(&healthy()).format);
    let mut verifier = Verifier::default();
    header[..12].chunks(7).for_each(|chunk| verifier.feed(chunk));
    assert_eq!(verifier.length(), 12);
}

#[test]
fn the_pads_of_a_footprint_may_end_in_zero() {
    let file = healthy();
    let footprints: Vec<_> = blocks(&file, Tag::FOOTPRINT).iter().filter_map(Block::key).collect();
    let last = blocks(&file, Tag::PAD).into_iter().find(|pad| footprints.contains(&pad.word(Word::Next))).unwrap();
    assert_eq!(summary(&verify(&with(&file, at(&last, Word::Next), 0))), []);
}

#[test]
fn a_list_of_the_header_is_blamed_at_its_own_words() {
    let (file, list) = (healthy(), Offsets::of(Options::default().version).lists + 8 * header::List::Nets as usize);
    expect(&file, list + 4, 0x7654_3210, "dangling-key");
    let verdict = verify(&with(&file, list, word_at(&file, list + 8)));
    assert!(summary(&verdict).contains(&("repeated-key", list + 8)), "{:?}", summary(&verdict));
}

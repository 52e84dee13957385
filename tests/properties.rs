//! The fuzz targets' properties on generated boards of both formats. Seeded, so that every run tries the same cases.

use brdcheck::synth::allegro::{self, Version};
use brdcheck::synth::altium::Form;
use brdcheck::synth::fuzz::{self, Family};
use brdcheck::synth::{self, Choices, Revision};
use brdcheck::{Board, Category, ChangeKind, DiffOptions, ReadOptions};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

/// Runs `property` on `cases` recipes, or as many as `PROPTEST_CASES` says. A failing recipe is shrunk.
fn check(cases: u32, property: impl Fn(&[u8])) {
    let config = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { config.cases } else { cases };
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..config
    };
    let outcome = TestRunner::new(config).run(&(any::<u64>(), 0..3000usize), |(seed, length)| {
        property(&synth::recipe(seed)[..length]);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

fn check_any_family(cases: u32, property: fn(Family, &mut Choices)) {
    check(cases, |recipe| {
        let choices = &mut Choices::new(recipe);
        property(Family::arbitrary(choices), choices);
    });
}

#[test]
fn generated_boards_verify_and_read_back_equal() {
    check(100, fuzz::roundtrip);
}

#[test]
fn one_structural_damage_is_reported() {
    check(30, fuzz::damage);
}

#[test]
fn keys_block_order_and_version_are_no_change() {
    check_any_family(50, fuzz::storage_is_no_change);
}

#[test]
fn swapping_the_boards_mirrors_the_changes() {
    check_any_family(50, fuzz::swapping_mirrors);
}

#[test]
fn each_edit_gives_exactly_its_change() {
    for family in [Family::Allegro(Version::V17_4), Family::Altium(Form::Designer)] {
        for edit in family.edits() {
            let made = (0..200)
                .filter(|&seed| fuzz::edit_gives_its_change(family, edit, &mut Choices::new(&synth::recipe(seed))));
            assert_eq!(made.take(2).count(), 2, "no {family:?} board lets us {}", edit.0);
        }
    }
    check_any_family(50, |family, choices| {
        let edit = family.any_edit(choices);
        fuzz::edit_gives_its_change(family, edit, choices);
    });
}

#[test]
fn reports_keep_hostile_names_as_text() {
    check(20, fuzz::reports);
}

/// In place of libFuzzer's mutator: changes one byte.
fn change_a_byte(data: &mut [u8], size: usize, _max_size: usize) -> usize {
    let sum = data[..size].iter().fold(0usize, |sum, &byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
    if size > 0 {
        data[sum % size] ^= (sum >> 8) as u8 | 1;
    }
    size
}

type Mutator = fn(&mut [u8], usize, usize, u32, fuzz::ByteMutator) -> usize;

/// Runs `targets` on the seeds of a folder, each mutated twice.
fn check_mutants(cases: u32, folder: &str, mutate: Mutator, targets: &[fuzz::Target]) {
    let seeds: Vec<_> = synth::corpus().into_iter().filter(|(name, _)| name.starts_with(folder)).collect();
    check(cases, |recipe| {
        let Some((&seed, mutations)) = recipe.split_first() else { return };
        let mut file = seeds[usize::from(seed) % seeds.len()].1.clone();
        for &mutation in mutations.as_chunks().0.iter().take(2) {
            let (size, room) = (file.len(), 1 << 17);
            file.resize(room, 0);
            let size = mutate(&mut file, size, room, u32::from_le_bytes(mutation), change_a_byte);
            file.truncate(size);
        }
        targets.iter().for_each(|target| target(&file));
    });
}

#[test]
fn mutated_files_get_a_sound_verdict_in_any_chunks() {
    check_mutants(120, "seeds/files/", fuzz::mutate, &[fuzz::verify, fuzz::chunking, fuzz::diff]);
}

#[test]
fn the_parsers_account_for_every_byte_of_a_mutated_file() {
    check_mutants(500, "seeds/blocks/", fuzz::mutate_blocks, &[fuzz::allegro_parser]);
    check_mutants(500, "seeds/records/", fuzz::mutate_records, &[fuzz::altium_parser]);
}

fn stored(board: &Board) -> (usize, Board) {
    let file = allegro::write(board, &allegro::Options::default());
    (file.len(), brdcheck::read(&file, &ReadOptions::default()).unwrap())
}

#[test]
fn a_large_board_has_about_the_size_asked_for_and_a_revised_twin() {
    let [(size, old), (_, new)] = [Revision::A, Revision::B].map(|revision| stored(&synth::large(2_000_000, revision)));
    assert!((1_900_000..2_100_000).contains(&size), "{size}");
    let changes = brdcheck::diff(&old, &new, &DiffOptions::default()).changes;
    let parts = changes.iter().filter(|change| change.category == Category::Component);
    assert_eq!(parts.map(|change| &*change.subject).collect::<Vec<_>>(), ["C109", "R103"]);
}

#[test]
fn renumbering_identical_capacitors_changes_nothing_else() {
    let [(_, old), (_, new)] = [Revision::A, Revision::B].map(|revision| stored(&synth::capacitors(500, revision)));
    let changes = brdcheck::diff(&old, &new, &DiffOptions::default()).changes;
    assert!(changes.len() > 490, "{}", changes.len());
    assert!(changes.iter().all(|change| (change.category, change.kind) == (Category::Component, ChangeKind::Renamed)));
}

#[test]
fn a_board_equals_its_netlists_until_it_is_rewired() {
    check(60, fuzz::netlists_agree_with_their_board);
}

#[test]
fn edited_netlists_projects_and_archives_are_read_or_refused() {
    check_mutants(300, "seeds/companions/", fuzz::mutate_lines, &[fuzz::companions]);
}

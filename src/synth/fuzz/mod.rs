//! The bodies of the fuzz targets. Each panics if its input breaks a property, and `cargo test` runs them too.
//!
//! An input is either a file or a recipe: the [`Choices`](super::Choices) that generate a board and its file.

mod companions;
mod diffs;
mod drc;
mod files;
mod kept;
mod mutate;
mod parsers;
mod reports;
mod specimen;
mod written;

use std::path::Path;

pub use self::companions::{companions, netlists_agree_with_their_board};
pub use self::diffs::{diff, edit_gives_its_change, storage_is_no_change, swapping_mirrors};
pub use self::drc::drc;
pub use self::files::{chunking, verify};
use self::kept::Kept;
pub use self::mutate::{ByteMutator, mutate, mutate_blocks, mutate_lines, mutate_records};
pub use self::parsers::{allegro_parser, altium_parser};
pub use self::reports::reports;
pub use self::specimen::Family;
pub use self::written::{damage, roundtrip};

/// A target's body.
pub type Target = fn(&[u8]);

/// Every target, by the name of its program in `fuzz/`.
pub const TARGETS: [(&str, Target); 10] = [
    ("allegro_parser", allegro_parser),
    ("altium_parser", altium_parser),
    ("verify", verify),
    ("chunking", chunking),
    ("roundtrip", roundtrip),
    ("damage", damage),
    ("diff", diff),
    ("drc", drc),
    ("reports", reports),
    ("companions", companions),
];

/// Holds a regression against the property of its target: an input, or a folder of the files that a recipe gave.
pub fn replay(target: &str, regression: &Path) {
    let (kept, body) = (Kept(regression), TARGETS.iter().find(|(name, _)| *name == target).expect("no such target").1);
    match target {
        _ if regression.is_file() => body(&std::fs::read(regression).expect("the input can be read")),
        "roundtrip" => written::replay_roundtrip(kept),
        "damage" => written::replay_damage(kept),
        "diff" => diffs::replay(kept),
        "reports" => reports::replay(kept),
        _ => panic!("{target} keeps no files"),
    }
}

/// Where a target has several checks, the fuzzer runs the one that the input chooses, and `cargo test` runs them all.
const CHECKS_PER_INPUT: usize = if cfg!(fuzzing) { 1 } else { usize::MAX };

/// The numbers of `count` checks, from the one that `choice` stands for.
fn in_turn(choice: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |step| (choice % count + step) % count)
}

/// The numbers of those checks that an input gets.
fn chosen(choice: usize, count: usize) -> impl Iterator<Item = usize> {
    in_turn(choice, count).take(CHECKS_PER_INPUT)
}

/// Choices that follow from a file's content, so that the input stays a plain file and a failure can be replayed.
fn dice(file: &[u8]) -> fastrand::Rng {
    use std::hash::BuildHasher;
    fastrand::Rng::with_seed(foldhash::quality::FixedState::default().hash_one(file))
}

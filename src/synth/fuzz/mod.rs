//! The bodies of the fuzz targets. Each panics if its input breaks a property, and `cargo test` runs them too.
//!
//! An input is either a file or a recipe: the [`Choices`](super::Choices) that generate a board and its file.

mod companions;
mod diffs;
mod drc;
mod files;
mod reports;
mod specimen;
mod written;

pub use self::companions::{companions, netlists_agree_with_their_board};
pub use self::diffs::{diff, edit_gives_its_change, storage_is_no_change, swapping_mirrors};
pub use self::drc::drc;
pub use self::files::{chunking, verify};
pub use self::reports::reports;
pub use self::specimen::Family;
use self::specimen::Specimen;
pub use self::written::{damage, roundtrip};
use super::{Choices, Names, allegro, altium, recipe};

/// A target's body.
pub type Target = fn(&[u8]);

/// Every target, by the name of its program in `fuzz/`.
pub const TARGETS: [(&str, Target); 7] = [
    ("verify", verify),
    ("chunking", chunking),
    ("roundtrip", roundtrip),
    ("damage", damage),
    ("diff", diff),
    ("reports", reports),
    ("companions", companions),
];

/// libFuzzer's own mutator: changes the first `size` bytes of the buffer, and returns a new size up to the maximum.
pub type ByteMutator = fn(&mut [u8], usize, usize) -> usize;

/// A mutator for libFuzzer that knows the formats. One time in four it leaves the input to `mutate_bytes`, which also
/// breaks the counts and sizes that the others repair.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32, mutate_bytes: ByteMutator) -> usize {
    let rng = &mut fastrand::Rng::with_seed(seed.into());
    let scramble = &mut |bytes: &mut Vec<u8>| {
        let (size, room) = (bytes.len(), bytes.len() + 32);
        bytes.resize(room, 0);
        let size = mutate_bytes(bytes, size, room);
        bytes.truncate(size);
    };
    let file = &data[..size];
    let mutant = match rng.u8(..100) {
        0 | 1 => Some(fresh_file(rng)),
        // A start for files that are not boards, which the dictionary builds on.
        2 => Some(vec![rng.u8(..)]),
        3..25 => None,
        _ if crate::formats::altium::recognizes(file) => altium::mutate(file, rng, scramble),
        _ => allegro::mutate(file, rng, scramble),
    };
    match mutant.filter(|mutant| mutant.len() <= max_size) {
        Some(mutant) => {
            data[..mutant.len()].copy_from_slice(&mutant);
            mutant.len()
        }
        None => mutate_bytes(data, size, max_size),
    }
}

/// A generated file of any format, healthy or with one damage.
fn fresh_file(rng: &mut fastrand::Rng) -> Vec<u8> {
    let recipe = recipe(rng.u64(..));
    let choices = &mut Choices::new(&recipe);
    let family = Family::arbitrary(choices);
    let file = Specimen::of_any_kind(family, Names::Plain, choices).file;
    let damaged = rng.bool().then(|| family.damage(&file, rng.usize(..family.kinds_of_damage()), rng)).flatten();
    damaged.map_or(file, |(_, damaged)| damaged.bytes)
}

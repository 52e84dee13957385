//! Mutators for libFuzzer that know the formats.

use fastrand::Rng;

use super::specimen::{Family, Specimen};
use crate::formats::Format;
use crate::formats::archive::is_zip;
use crate::synth::choices::modest_recipe;
use crate::synth::{Choices, Names, allegro, altium};

/// Bytes of an input of no known format. Only its start is looked at, or it is a recipe.
const LONGEST_FOREIGN: usize = 640;

/// libFuzzer's own mutator: changes the first `size` bytes of the buffer, and returns a new size up to the maximum.
pub type ByteMutator = fn(&mut [u8], usize, usize) -> usize;

/// The same, for one piece of a file.
type Scramble<'a> = &'a mut dyn FnMut(&mut Vec<u8>);

/// For whole files. One time in five it leaves the input to `mutate_bytes`, which also breaks the counts and sizes that
/// the others repair.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32, mutate_bytes: ByteMutator) -> usize {
    mutate_with(data, size, max_size, seed, mutate_bytes, |file, rng, scramble| {
        match (rng.u8(..200), Format::of(file)) {
            (0, _) => Some(fresh_file(rng)),
            // A start for files that are not boards, which the dictionary builds on.
            (1, _) => Some(vec![rng.u8(..)]),
            (_, Format::Foreign) => Some(scrambled(file, LONGEST_FOREIGN, scramble)),
            (2..6, _) => Some(overwritten(file, rng)),
            (6..46, _) => None,
            (46..76, Format::Altium) => altium::mutate_container(file, rng, scramble),
            (_, Format::Altium) => altium::mutate(file, rng, scramble),
            _ => allegro::mutate(file, rng, scramble),
        }
    })
}

/// For the target that only parses Allegro files.
pub fn mutate_blocks(data: &mut [u8], size: usize, max_size: usize, seed: u32, mutate_bytes: ByteMutator) -> usize {
    mutate_with(data, size, max_size, seed, mutate_bytes, allegro::mutate_unparsed)
}

/// For the target that only parses Altium files.
pub fn mutate_records(data: &mut [u8], size: usize, max_size: usize, seed: u32, mutate_bytes: ByteMutator) -> usize {
    mutate_with(data, size, max_size, seed, mutate_bytes, |file, rng, scramble| match rng.u8(..8) {
        0 | 1 => None,
        2..5 => altium::mutate_container(file, rng, scramble),
        _ => altium::mutate(file, rng, scramble),
    })
}

/// For netlists and projects, in which one stray byte refuses the whole file. An archive is left to `mutate_bytes`.
pub fn mutate_lines(data: &mut [u8], size: usize, max_size: usize, seed: u32, mutate_bytes: ByteMutator) -> usize {
    mutate_with(data, size, max_size, seed, mutate_bytes, |file, rng, scramble| {
        if is_zip(file) || rng.u8(..24) == 0 {
            return None;
        }
        let mut lines: Vec<_> = file.split(|&byte| byte == b'\n').collect();
        let (index, other) = (rng.usize(..lines.len()), lines[rng.usize(..lines.len())]);
        let mut changed = lines[index].to_vec();
        match rng.u8(..8) {
            0 => drop(lines.remove(index)),
            1 => lines.insert(index, other),
            _ => {
                scramble(&mut changed);
                lines[index] = &changed;
            }
        }
        let mut text = lines.join(&b'\n');
        text.retain(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
        Some(text)
    })
}

/// Where `mutant` gives nothing that fits, `mutate_bytes` has the input.
fn mutate_with(
    data: &mut [u8],
    size: usize,
    max_size: usize,
    seed: u32,
    mutate_bytes: ByteMutator,
    mutant: impl FnOnce(&[u8], &mut Rng, Scramble) -> Option<Vec<u8>>,
) -> usize {
    let scramble = &mut |bytes: &mut Vec<u8>| {
        let (size, room) = (bytes.len(), bytes.len() + 32);
        bytes.resize(room, 0);
        let size = mutate_bytes(bytes, size, room);
        bytes.truncate(size);
    };
    match mutant(&data[..size], &mut Rng::with_seed(seed.into()), scramble).filter(|mutant| mutant.len() <= max_size) {
        Some(mutant) => {
            data[..mutant.len()].copy_from_slice(&mutant);
            mutant.len()
        }
        None => mutate_bytes(data, size, max_size),
    }
}

fn scrambled(file: &[u8], longest: usize, scramble: Scramble) -> Vec<u8> {
    let mut start = file[..file.len().min(longest)].to_vec();
    scramble(&mut start);
    start
}

/// With a stretch that is longer than any that libFuzzer fills.
fn overwritten(file: &[u8], rng: &mut Rng) -> Vec<u8> {
    let (mut file, start) = (file.to_vec(), rng.usize(..file.len()));
    let end = file.len().min(start + rng.usize(16..1500));
    match rng.u8(..4) {
        0 => rng.fill(&mut file[start..end]),
        1 => file[start..end].fill(0xFF),
        _ => file[start..end].fill(0),
    }
    file
}

/// A small generated file of any format, healthy or with one damage.
fn fresh_file(rng: &mut Rng) -> Vec<u8> {
    let (header, recipe) = (rng.u64(..).to_le_bytes(), modest_recipe(rng.u64(..)));
    let recipe = [&header[..], &recipe].concat();
    let choices = &mut Choices::new(&recipe);
    let family = Family::arbitrary(choices);
    let file = Specimen::of_any_content(family, Names::Plain, choices).file;
    let damaged = rng.bool().then(|| family.damage(&file, rng.usize(..family.kinds_of_damage()), rng)).flatten();
    damaged.map_or(file, |(_, damaged)| damaged.bytes)
}

//! Uses the order of keys to tell where damage is. Allegro writes objects in long runs of rising keys, so a key that
//! is missing or repeated has a place in the file. That order never decides *whether* a file is damaged.

use super::defect::{Defect, Defects, Problem};
use super::index::Index;
use super::links::{DanglingLinks, LinkWord};
use super::store::{Handle, Store, is_object};
use super::table::KEY;
use crate::formats::allegro::layout::{Tag, Word};
use crate::formats::allegro::parser::RUN_STEP;
use crate::support::limits::MAX_REPEATS;

/// Finding a key's place takes a pass over all objects, which is only worth it for a few.
pub(super) const MAX_PLACED: usize = 4;

/// Reports repeated keys, and leaves each with the object that it fits.
pub(super) fn settle_repeats(store: &Store, index: &mut Index, defects: &mut Defects) {
    let misfit = |object: Handle| {
        let (before, after) = store.neighbours(store.offset(object));
        let key = store.key(object);
        let [a, b] = [before, after].map(|other| other.map_or(u32::MAX, |other| store.key(other).abs_diff(key)));
        (a.min(b), a.max(b))
    };
    for (number, repeat) in std::mem::take(&mut index.repeats).into_iter().enumerate() {
        let key = store.key(repeat);
        let (mut holder, mut impostor) = (index.get(key), repeat);
        let doubt = (number as u64) < MAX_REPEATS && is_object(holder.tag());
        if doubt && (!is_object(impostor.tag()) || misfit(holder) > misfit(impostor)) {
            std::mem::swap(&mut holder, &mut impostor);
            index.reassign(key, holder);
        }
        let offset = store.word_offset(impostor, Word::Key);
        defects.push(Defect {
            offset,
            value: Some(key),
            word: Word::Key,
            problem: Problem::RepeatedKey { other: holder },
        });
    }
}

/// The object with the highest key below `key`, and so the one that an object with `key` would follow.
pub(super) fn place_of(store: &Store, key: u32) -> Option<Handle> {
    let mut best = None;
    for tag in Tag::all().filter(|&tag| is_object(tag)) {
        store.for_each_batch(tag, KEY, |first, keys| {
            let objects = keys.iter().copied().zip((first.0..).map(Handle));
            best = best.max(objects.filter(|&(found, _)| found < key).max());
        });
    }
    best.filter(|&(found, _)| key - found < RUN_STEP).map(|(_, handle)| handle)
}

/// The object that stands where `key` belongs, with a key that does not belong there.
fn usurper(store: &Store, key: u32) -> Option<Handle> {
    let before = place_of(store, key)?;
    let suspect = store.neighbours(store.offset(before)).1?;
    let after = store.key(store.neighbours(store.offset(suspect)).1?);
    let fits = store.key(before)..after;
    (fits.contains(&key) && after - key < RUN_STEP && !fits.contains(&store.key(suspect))).then_some(suspect)
}

/// Reports dangling links: one finding for each missing key, however many links want it.
pub(super) fn report_missing(store: &Store, mut dangling: DanglingLinks, repeats: usize, defects: &mut Defects) {
    dangling.kept.sort_unstable_by_key(|link| (link.key, link.lenient, link.offset));
    let mut missing: Vec<&[LinkWord]> = dangling.kept.chunk_by(|a, b| a.key == b.key).collect();
    // An object that took another's key has lost its own.
    if missing.iter().filter(|links| !links[0].lenient).count() <= repeats {
        missing.retain(|links| links[0].lenient);
    }
    missing.sort_by_key(|links| (links[0].lenient, links[0].offset));
    let few = missing.get(MAX_PLACED).is_none_or(|links| links[0].lenient);
    for group in missing {
        let (link, links) = (group[0], group.len() as u64);
        let usurper = (few && !link.lenient).then(|| usurper(store, link.key)).flatten();
        defects.push(match usurper.filter(|object| link.expected.contains(object.tag())) {
            Some(object) => Defect {
                offset: store.word_offset(object, Word::Key),
                value: Some(store.key(object)),
                word: Word::Key,
                problem: Problem::KeyChanged { tag: object.tag(), was: link.key, links },
            },
            None => Defect {
                offset: link.offset.into(),
                value: Some(link.key),
                word: link.word,
                problem: if link.lenient {
                    Problem::StaleLink
                } else {
                    Problem::Dangling { expected: link.expected, links }
                },
            },
        });
    }
    *defects.count(crate::finding::catalogue::allegro::DANGLING_KEY) += dangling.not_kept;
}

//! Uses the order of keys to tell where damage is. Allegro writes objects in long runs of rising keys, so a key that
//! is missing or repeated has a place in the file. That order never decides *whether* a file is damaged.

use super::defect::{Defect, Defects, Problem};
use super::index::Index;
use super::links::{DanglingLinks, LinkWord};
use super::store::{Handle, Store, is_object};
use super::table::KEY;
use crate::formats::allegro::layout::{Tag, Word};
use crate::formats::allegro::parser::RUN_STEP;
use crate::support::arrange::Arrange;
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
    missing.arrange_by_key(|links| (links[0].lenient, links[0].offset));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::layout::{Layout, Targets};
    use crate::formats::allegro::version::Version;

    /// Strings with these keys, at 1000, 2000 and so on.
    fn store(keys: &[u32]) -> Store {
        let mut store = Store::new(Layout::of(Version::V16_6), keys.len());
        keys.iter().zip(1..).for_each(|(&key, number)| store.add_string(1000 * number, key, b""));
        store
    }

    #[test]
    fn a_key_belongs_after_the_next_lower_one_of_its_run() {
        let store = store(&[100, 200]);
        let keys = [100, 200, 201, 199 + RUN_STEP, 200 + RUN_STEP];
        let places = keys.map(|key| place_of(&store, key).map(|object| store.key(object)));
        assert_eq!(places, [None, Some(100), Some(200), Some(200), None]);
    }

    #[test]
    fn a_usurper_is_out_of_place_between_two_keys_of_one_run() {
        let others = [[7, 299 + RUN_STEP], [7, 300 + RUN_STEP], [250, 400], [7, 8]];
        let found = others.map(|[suspect, after]| usurper(&store(&[200, suspect, after]), 300).map(Handle::row));
        assert_eq!(found, [Some(1), None, None, None]);
    }

    #[test]
    fn a_repeated_key_stays_with_the_object_that_it_fits_or_else_with_the_first() {
        let blamed = |keys: &[u32]| {
            let (store, mut defects) = (store(keys), Defects::default());
            settle_repeats(&store, &mut Index::of(&store), &mut defects);
            defects.listed[0].offset
        };
        assert_eq!([&[9, 9][..], &[9, 500, 8, 9], &[9, 8, 500, 9]].map(blamed), [2000, 1000, 4000]);
    }

    #[test]
    fn a_changed_key_is_looked_for_only_if_few_are_missing() {
        let reported = |missing: u32| {
            let (word, expected) = (Word::Unknown, Targets::of(Tag::STRING));
            let kept = (300..300 + missing).map(|key| LinkWord { key, offset: key, word, expected, lenient: false });
            let mut defects = Defects::default();
            report_missing(
                &store(&[200, 7, 400]),
                DanglingLinks { kept: kept.collect(), not_kept: 9 },
                0,
                &mut defects,
            );
            (defects.listed[0].offset, defects.counts.iter().map(|(_, count)| count).sum::<u64>())
        };
        assert_eq!([4, 5].map(reported), [(2000, 13), (300, 14)]);
    }
}

//! Pairs the items of two lists in passes, from the strongest evidence to the weakest, in near-linear time.

use std::hash::{BuildHasher, Hash};
use std::sync::LazyLock;

use foldhash::quality::RandomState;
use foldhash::{HashMap, HashMapExt};

use crate::diff::both::{Age, Both};
use crate::diff::precision::Reach;
use crate::geometry::Point;
use crate::support::limits::MAX_MATCH_CANDIDATES;

/// Stands for `value` in comparisons. The seed is random, so that no file can be made to collide; never order by it.
pub(in crate::diff) fn fingerprint(value: impl Hash) -> u64 {
    static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);
    STATE.hash_one(value)
}

/// The items whose fingerprint the other list lacks, in their order. The cheap way past all that did not change.
pub(in crate::diff) fn without_twins<'a, T>(
    items: Both<&'a [T]>,
    print: impl Fn(Age, &'a T) -> u64,
) -> Both<Vec<&'a T>> {
    let prints = Both::from_fn(|age| items[age].iter().map(|item| print(age, item)).collect::<Vec<_>>());
    let alike = prints.old.iter().zip(&prints.new).take_while(|(old, new)| old == new).count();
    let rest = |age: Age| items[age][alike..].iter().zip(&prints[age][alike..]);
    if Age::BOTH.into_iter().any(|age| rest(age).len() == 0) {
        return items.map(|items| items[alike..].iter().collect());
    }
    // How many new items of each print still want a twin. Where a print repeats, the first ones get them.
    let mut wanted = HashMap::<u64, usize>::with_capacity(rest(Age::New).len());
    rest(Age::New).for_each(|(_, &print)| *wanted.entry(print).or_default() += 1);
    let mut take = |print| wanted.get_mut(print).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
    let old = rest(Age::Old).filter(|(_, print)| !take(print)).map(|(item, _)| item).collect();
    let mut new: Vec<_> = rest(Age::New).rev().filter(|(_, print)| take(print)).map(|(item, _)| item).collect();
    new.reverse();
    Both { old, new }
}

/// Each pass sees only what earlier passes left. An item whose key is `None` sits that pass out.
pub(in crate::diff) struct Pairing<'a, T> {
    items: Both<&'a [T]>,
    partners: Both<Vec<Option<usize>>>,
}

impl<'a, T> Pairing<'a, T> {
    pub fn new(items: Both<&'a [T]>) -> Self {
        Self { items, partners: items.map(|items| vec![None; items.len()]) }
    }

    /// A copy to try a pass on.
    pub fn trial(&self) -> Self {
        Self { items: self.items, partners: self.partners.clone() }
    }

    pub fn partner(&self, age: Age, index: usize) -> Option<usize> {
        self.partners[age][index]
    }

    pub fn into_partners(self) -> Both<Vec<Option<usize>>> {
        self.partners
    }

    /// Does nothing if either is taken.
    pub fn join(&mut self, old: usize, new: usize) {
        if self.partners.old[old].is_none() && self.partners.new[new].is_none() {
            self.partners.old[old] = Some(new);
            self.partners.new[new] = Some(old);
        }
    }

    /// What has no partner yet, with its index.
    pub fn single(&self, age: Age) -> impl Iterator<Item = (usize, &'a T)> {
        self.items[age].iter().enumerate().filter(move |&(index, _)| self.partners[age][index].is_none())
    }

    pub fn singles(&self) -> Both<Vec<&'a T>> {
        Both::from_fn(|age| self.single(age).map(|(_, item)| item).collect())
    }

    fn is_exhausted(&self) -> bool {
        Age::BOTH.iter().any(|&age| self.single(age).next().is_none())
    }

    /// The indices of the pairs, in the new list's order.
    pub fn pair_indices(&self) -> impl Iterator<Item = Both<usize>> {
        self.partners.new.iter().enumerate().filter_map(|(new, &old)| Some(Both { old: old?, new }))
    }

    pub fn pairs(&self) -> impl Iterator<Item = Both<&'a T>> {
        self.pair_indices().map(|pair| Both::from_fn(|age| &self.items[age][pair[age]]))
    }

    /// The index of every item once: those only in the old list, then the new list with its partners.
    pub fn all_indices(&self) -> impl Iterator<Item = Both<Option<usize>>> {
        let removed = self.single(Age::Old).map(|(index, _)| Both::only(Age::Old, index));
        removed.chain(self.partners.new.iter().enumerate().map(|(new, &old)| Both { old, new: Some(new) }))
    }

    pub fn all(&self) -> impl Iterator<Item = Both<Option<&'a T>>> {
        self.all_indices().map(|pair| Both::from_fn(|age| pair[age].map(|index| &self.items[age][index])))
    }

    /// Pairs items of equal key, in their order where a key repeats.
    pub fn by_key<K: Hash + Eq>(&mut self, key: impl Fn(Age, &'a T) -> Option<K>) {
        if self.is_exhausted() {
            return;
        }
        // The items of one key form a chain, which spares a list for each key.
        let (mut first, mut next) = (HashMap::<K, Option<usize>>::default(), vec![None; self.items.new.len()]);
        for (index, item) in self.singles_with_index(Age::New).into_iter().rev() {
            next[index] = key(Age::New, item).and_then(|key| first.insert(key, Some(index))).flatten();
        }
        for (old, item) in self.singles_with_index(Age::Old) {
            if let Some(head) = key(Age::Old, item).and_then(|key| first.get_mut(&key))
                && let Some(new) = *head
            {
                *head = next[new];
                self.join(old, new);
            }
        }
    }

    /// Pairs items whose key is that of exactly one single item in each list.
    pub fn by_unique_key<K: Hash + Eq>(&mut self, key: impl Fn(Age, &'a T) -> Option<K>) {
        if self.is_exhausted() {
            return;
        }
        let mut holders = HashMap::<K, Both<(usize, usize)>>::default();
        for age in Age::BOTH {
            for (index, key) in self.single(age).filter_map(|(index, item)| Some((index, key(age, item)?))) {
                let (count, holder) = &mut holders.entry(key).or_default()[age];
                (*count, *holder) = (*count + 1, index);
            }
        }
        for holders in holders.values().filter(|holders| holders.old.0 == 1 && holders.new.0 == 1) {
            self.join(holders.old.1, holders.new.1);
        }
    }

    /// Pairs items of equal key whose points are within `reach`.
    pub fn by_place<K: Hash + Eq + Copy>(&mut self, reach: Reach, place: impl Fn(Age, &'a T) -> Option<(K, Point)>) {
        self.by_place_if(reach, place, |_| true);
    }

    /// Like `by_place`, for those that also pass `agree`. A crowd in one spot is searched only so far.
    pub fn by_place_if<K: Hash + Eq + Copy>(
        &mut self,
        reach: Reach,
        place: impl Fn(Age, &'a T) -> Option<(K, Point)>,
        agree: impl Fn(Both<&'a T>) -> bool,
    ) {
        if self.is_exhausted() {
            return;
        }
        let placed = |(index, item)| place(Age::New, item).map(|(key, at)| (index, key, at));
        let placed: Vec<_> = self.single(Age::New).filter_map(placed).collect();
        if placed.is_empty() {
            return;
        }
        // Cells are much wider than the reach, so that most searches look into just one.
        let cell = |nm: i64, margin: i64| nm.saturating_add(margin).div_euclid(16 * reach.nm() + 1);
        // The items of one cell form a chain.
        let (mut first, mut next) = (HashMap::with_capacity(placed.len()), vec![None; placed.len()]);
        for (link, &(_, key, at)) in placed.iter().enumerate().rev() {
            next[link] = first.insert((key, cell(at.x.nm(), 0), cell(at.y.nm(), 0)), Some(link)).flatten();
        }
        for (old, item) in self.items.old.iter().enumerate() {
            let Some((key, at)) = self.partners.old[old].is_none().then(|| place(Age::Old, item)).flatten() else {
                continue;
            };
            let [columns, rows] = [at.x.nm(), at.y.nm()].map(|nm| cell(nm, -reach.nm())..cell(nm, reach.nm()) + 1);
            let mut take_from = |cell| {
                let (head, mut before) = (first.get_mut(&cell)?, None);
                let mut link = (*head)?;
                for _ in 0..MAX_MATCH_CANDIDATES {
                    let (new, _, there) = placed[link];
                    if reach.joins(at, there) && agree(Both { old: item, new: &self.items.new[new] }) {
                        *before.map_or(head, |before: usize| &mut next[before]) = next[link];
                        return Some(new);
                    }
                    (before, link) = (Some(link), next[link]?);
                }
                None
            };
            if let Some(new) = columns.into_iter().find_map(|x| rows.clone().find_map(|y| take_from((key, x, y)))) {
                self.join(old, new);
            }
        }
    }

    fn singles_with_index(&self, age: Age) -> Vec<(usize, &'a T)> {
        self.single(age).collect()
    }
}

//! Tells which violation of one list is which of another.

use std::hash::Hash;

use foldhash::HashMap;

use super::Violation;
use crate::board::{Culprit, CulpritKind};
use crate::geometry::Point;
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_MATCH_CANDIDATES;

/// Nanometres within which two violations among like objects are at one spot.
pub(crate) const SAME_SPOT: f64 = 1_000_000.0;

/// Nanometres by which two measurements of one gap can differ.
const SAME_VALUE: i64 = 3_000;

/// Two lists, and which of their violations have a partner so far.
pub(crate) struct Pairing<'a> {
    lists: [&'a [Violation]; 2],
    /// For each violation, an index into the other list.
    pub partners: [Vec<Option<usize>>; 2],
}

impl<'a> Pairing<'a> {
    pub fn new(lists: [&'a [Violation]; 2]) -> Self {
        Self { lists, partners: lists.map(|list| vec![None; list.len()]) }
    }

    /// Pairs off single violations that have the same key and that `fit`, the nearest first.
    pub fn one_to_one<K: Hash + Eq>(
        &mut self,
        key: impl Fn(&'a Violation) -> Option<K>,
        fit: impl Fn(&Violation, &Violation) -> bool,
    ) {
        // Where many are at one spot, each round sees only some of them.
        for _ in 0..MAX_MATCH_CANDIDATES {
            let mut is_done = true;
            for [first, second] in self.candidates(0, true, &key, &fit) {
                if self.partners[0][first].is_none() && self.partners[1][second].is_none() {
                    (self.partners[0][first], self.partners[1][second]) = (Some(second), Some(first));
                    is_done = false;
                }
            }
            if is_done {
                break;
            }
        }
    }

    /// Gives the single violations of the list `side` a partner that may have another one already.
    pub fn many_to_one<K: Hash + Eq>(
        &mut self,
        side: usize,
        key: impl Fn(&'a Violation) -> Option<K>,
        fit: impl Fn(&Violation, &Violation) -> bool,
    ) {
        for [own, other] in self.candidates(side, false, &key, &fit) {
            self.partners[side][own].get_or_insert(other);
        }
    }

    /// A single violation of the list `side` and one of the other list, the nearest first.
    fn candidates<K: Hash + Eq>(
        &self,
        side: usize,
        both_single: bool,
        key: &impl Fn(&'a Violation) -> Option<K>,
        fit: &impl Fn(&Violation, &Violation) -> bool,
    ) -> Vec<[usize; 2]> {
        let (own, others) = (self.lists[side], self.lists[1 - side]);
        let mut groups = HashMap::<K, [Vec<(Option<Point>, usize)>; 2]>::default();
        for (list, must_be_single) in [(side, true), (1 - side, both_single)] {
            let wanted = self.lists[list]
                .iter()
                .zip(0..)
                .filter(|&(_, at)| !must_be_single || self.partners[list][at].is_none());
            for (key, entry) in wanted.filter_map(|(it, at)| Some((key(it)?, (it.position, at)))) {
                groups.entry(key).or_default()[usize::from(list != side)].push(entry);
            }
        }
        let mut found = Vec::new();
        for [mut firsts, mut seconds] in groups.into_values() {
            firsts.sort_unstable();
            seconds.sort_unstable();
            for same_place in firsts.chunk_by(|a, b| a.0 == b.0) {
                let there = seconds.partition_point(|other| other.0 < same_place[0].0);
                for (&(_, first), middle) in same_place.iter().zip(there..) {
                    let start = middle.min(seconds.len()).saturating_sub(MAX_MATCH_CANDIDATES / 2);
                    let near = seconds[start..].iter().take(MAX_MATCH_CANDIDATES).map(|&(_, second)| second);
                    found.extend(near.filter(|&second| fit(&own[first], &others[second])).map(|second| {
                        let (a, b) = (&own[first], &others[second]);
                        (a.layer != b.layer, a.distance(b) as u64, a.waived != b.waived, [first, second])
                    }));
                }
            }
        }
        found.sort_unstable();
        found.into_iter().map(|(.., pair)| pair).collect()
    }
}

impl Violation {
    /// In nanometres; zero if either has no place.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        self.position.zip(other.position).map_or(0.0, |(a, b)| a.distance(b))
    }

    /// In an order that does not depend on who named them.
    pub(crate) fn sorted_objects(&self) -> Vec<&Culprit> {
        let mut objects: Vec<_> = self.objects.iter().collect();
        objects.arrange();
        objects
    }

    /// Whether two violations among like objects are one. Tracks and shapes have no names to tell, and where two of
    /// them run side by side, any point along them can stand for the gap.
    pub(crate) fn is_at(&self, other: &Self) -> bool {
        let is_named = |object: &Culprit| !object.part.is_empty() || object.kind >= CulpritKind::Net;
        self.distance(other) <= SAME_SPOT
            || self.objects.iter().any(is_named)
            || (self.actual.is_some_and(|actual| actual.nm() > SAME_VALUE) && self.has_value_of(other))
    }

    pub(crate) fn has_value_of(&self, other: &Self) -> bool {
        self.actual.zip(other.actual).is_none_or(|(a, b)| (a - b).abs().nm() <= SAME_VALUE)
    }

    /// Whether it is among pins and vias alone, and so can be on several layers.
    pub(crate) fn is_drilled(&self) -> bool {
        self.objects.iter().all(|object| matches!(object.kind, CulpritKind::Pin | CulpritKind::Via))
    }
}

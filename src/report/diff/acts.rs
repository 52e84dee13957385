//! Gathers the changes that are one act of the designer, whichever categories they are in.

use std::cmp::Reverse;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use crate::diff::{Aspect, Category, Change, ChangeKind, Diff, Event, Mark, Subject, Trifle, Weight};
use crate::support::arrange::Arrange;

/// So many properties of one part change together only when it is taken anew from a library.
const MANY_PROPERTIES: usize = 4;

/// What a report counts as one change.
pub(super) struct Act<'a> {
    /// `None` for a change that stands alone.
    pub bond: Option<Bond<'a>>,
    /// Indices into `Diff::changes`. The first is the one that the act is told by.
    pub indices: Vec<usize>,
    diff: &'a Diff,
}

/// A part, by its index on the old board and on the new.
type PartKey = (Option<usize>, Option<usize>);

/// What the changes of an act have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Bond<'a> {
    /// A part's two pins traded nets, with the rotation or the other symbol that did it.
    Reversal(PartKey),
    /// A part came or went with its pins, or some of its pins did.
    Presence(PartKey, ChangeKind),
    /// A part is another article, with the device and the properties that go with that.
    Article(PartKey),
    /// A part changed sides, and its labels were set straight.
    Flip(PartKey),
    Swap(&'a Event),
    /// The tracks and vias of a net.
    Route(&'a str),
    /// The same of both nets of a differential pair.
    Pair(&'a str),
    /// The pads of this footprint went through the motion that the words describe.
    Pads(&'a str, &'a str),
    /// One edit of a rule or a padstack, on several layers.
    Layers(&'a Subject, &'a str, [&'a Option<String>; 4]),
    /// One edit of vias, on whichever nets.
    Vias(Category, Weight, [&'a Option<String>; 3]),
    Trifle(Trifle),
}

impl<'a> Act<'a> {
    pub fn lead(&self) -> &'a Change {
        &self.diff.changes[self.indices[0]]
    }

    pub fn changes(&self) -> impl Iterator<Item = &'a Change> + Clone {
        self.indices.iter().map(|&index| &self.diff.changes[index])
    }

    pub fn weight(&self) -> Weight {
        self.changes().map(Change::weight).max().unwrap_or(Weight::Noise)
    }
}

/// Every change is in exactly one.
pub(super) fn acts(diff: &Diff) -> Vec<Act<'_>> {
    let leaders = Leaders::of(diff);
    let bonded = diff.changes.iter().map(|change| leaders.bond(change)).zip(0..).collect();
    let act = |group: Vec<(Option<Bond<'_>>, usize)>| {
        let mut indices: Vec<_> = group.iter().map(|&(_, index)| index).collect();
        if !matches!(group[0].0, Some(Bond::Reversal(_))) {
            indices.arrange_by_key(|&index| {
                let change = &diff.changes[index];
                (Reverse(change.weight()), change.mark.is_none())
            });
        }
        indices
    };
    let groups = grouped(bonded, |(bond, _)| bond.clone()).into_iter();
    groups.map(|group| Act { bond: group[0].0.clone(), indices: act(group), diff }).collect()
}

/// The parts and nets to which something happened that other changes follow from.
#[derive(Default)]
struct Leaders<'a> {
    reversed: HashSet<PartKey>,
    replaced: HashSet<PartKey>,
    flipped: HashSet<PartKey>,
    /// The differential pair of a net.
    pairs: HashMap<&'a str, &'a str>,
}

impl<'a> Leaders<'a> {
    fn of(diff: &'a Diff) -> Self {
        let (mut leaders, mut properties) = (Self::default(), HashMap::<_, usize>::default());
        for change in &diff.changes {
            match (&change.event, change.mark) {
                (Some(Event::Reversal(_)), _) => leaders.reversed.extend(part(change)),
                (Some(Event::Pair(pair)), _) if change.about == Subject::Net => {
                    leaders.pairs.insert(&change.subject, pair);
                }
                (_, Some(Mark::Flipped)) => leaders.flipped.extend(part(change)),
                (_, None) if is_field(change) => leaders.replaced.extend(part(change)),
                (_, None) if change.about == Subject::Part && matches!(change.facet, Some(Aspect::Property(_))) => {
                    *properties.entry(part(change)).or_default() += 1;
                }
                _ => {}
            }
        }
        leaders
            .replaced
            .extend(properties.into_iter().filter_map(|(part, number)| part.filter(|_| number >= MANY_PROPERTIES)));
        leaders
    }

    fn bond(&self, change: &'a Change) -> Option<Bond<'a>> {
        let is_route = change.about == Subject::Net
            && matches!(change.facet, Some(Aspect::Length | Aspect::Path | Aspect::Width | Aspect::Vias));
        match (change.mark, &change.event) {
            (Some(Mark::Trifle(trifle)), _) => Some(Bond::Trifle(trifle)),
            (_, Some(swap @ Event::Swap(..))) => Some(Bond::Swap(swap)),
            (_, Some(Event::Reversal(_))) => part(change).map(Bond::Reversal),
            (_, Some(Event::PinsOf(_))) => Some(Bond::Presence(part(change)?, change.kind)),
            (_, Some(Event::Pads(motion))) => Some(Bond::Pads(&change.subject, motion)),
            (_, Some(Event::Pair(pair))) => Some(Bond::Pair(pair)),
            _ if is_route => {
                Some(self.pairs.get(&*change.subject).map_or(Bond::Route(&change.subject), |pair| Bond::Pair(pair)))
            }
            _ if matches!(change.facet, Some(Aspect::ViaPadstack | Aspect::ViaProperty(_))) => {
                Some(Bond::Vias(change.category, change.weight(), [&change.aspect, &change.old, &change.new]))
            }
            _ if change.about == Subject::Part => self.bond_of_part(change, part(change)?),
            _ if change.layer.is_some()
                && (change.category == Category::Constraint || change.about == Subject::Padstack) =>
            {
                let Change { about, subject, aspect, old, new, detail, .. } = change;
                Some(Bond::Layers(about, subject, [aspect, old, new, detail]))
            }
            _ => None,
        }
    }

    fn bond_of_part(&self, change: &Change, part: PartKey) -> Option<Bond<'a>> {
        let goes_with_symbol = matches!(change.facet, Some(Aspect::Device | Aspect::Property(_)));
        let is_label =
            matches!(&change.facet, Some(Aspect::Inside(_, Some(inner))) if matches!(**inner, Aspect::Lettering(_)));
        match change.category {
            Category::Component
                if matches!(change.kind, ChangeKind::Added | ChangeKind::Removed) && change.facet.is_none() =>
            {
                Some(Bond::Presence(part, change.kind))
            }
            Category::Component if self.replaced.contains(&part) && (goes_with_symbol || is_field(change)) => {
                Some(Bond::Article(part))
            }
            Category::Placement if self.flipped.contains(&part) => Some(Bond::Flip(part)),
            Category::Graphic if self.flipped.contains(&part) && is_label => Some(Bond::Flip(part)),
            Category::Placement if self.reversed.contains(&part) => Some(Bond::Reversal(part)),
            Category::Component if self.reversed.contains(&part) && goes_with_symbol => Some(Bond::Reversal(part)),
            _ => None,
        }
    }
}

/// Whether it is one of the fields that a part is bought by.
pub(super) fn is_field(change: &Change) -> bool {
    change.about == Subject::Part
        && matches!(change.facet, Some(Aspect::Value | Aspect::Tolerance | Aspect::PartNumber | Aspect::Footprint))
}

fn part(change: &Change) -> Option<PartKey> {
    let (old, new) = (&change.focus.old_parts, &change.focus.new_parts);
    (old.len().max(new.len()) == 1).then(|| (old.first().copied(), new.first().copied()))
}

/// In order of first appearance. An item without a key stays alone.
pub(super) fn grouped<T, K: Hash + Eq>(items: Vec<T>, key: impl Fn(&T) -> Option<K>) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), HashMap::default());
    for item in items {
        let place = key(&item).map_or(groups.len(), |key| *places.entry(key).or_insert(groups.len()));
        match groups.get_mut(place) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

//! Altium's rules. Of those that are enabled and whose scopes match, the one with the lowest priority number applies.

use foldhash::HashMap;

use super::query::Query;
use super::region::Region;
use super::scope::{Scopes, Test, kinds, kinds_of, zone_of};
use super::truth::Truth;
use super::{Bound, Limit};
use crate::board::{Board, Copper, GroupKind, Item, Member, Name, NetId, Object, RuleSet, RuleValues, Value};
use crate::geometry::Length;
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_SCOPE_WORK;
use crate::support::wording::count;

/// A bit for each rule of one kind, in order of priority.
type RuleMask = u128;

pub(crate) struct ScopedRules<'a> {
    copper: &'a Copper<'a>,
    /// For each item, the slot of its top layer. Its other layers follow.
    slots: Vec<usize>,
    /// For each net, the differential pair that it is in.
    pairs: Vec<Option<usize>>,
    clearances: Table<'a, Clearance>,
    widths: Table<'a, Widths>,
    pair_rules: Table<'a, Widths>,
    /// Whether each rule allows a short.
    shorts: Table<'a, bool>,
    /// For each net, whether it must be routed.
    routed: Vec<Truth>,
    pub(super) unknown: Vec<String>,
}

/// The rules of one kind, and which of their scopes each slot is in.
struct Table<'a, T> {
    rules: Vec<(&'a Name, T)>,
    /// For each slot, an index into `matches`.
    of_slot: Vec<u32>,
    matches: Vec<Matches>,
}

/// For the first scope and the second.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Matches {
    certain: [RuleMask; 2],
    possible: [RuleMask; 2],
}

struct Clearance {
    /// Whether it applies between two nets that are not, and that are, one differential pair.
    applies: [Truth; 2],
    /// By the bits of [`kinds`].
    matrix: [[Option<Length>; kinds::WORDS.len()]; kinds::WORDS.len()],
    spares_pads_of_a_part: bool,
}

/// By layer: the least width, the greatest width, and the least gap of a pair.
type Widths = Vec<[Option<Length>; 3]>;
const PAIR_GAP: usize = 2;

impl<'a> ScopedRules<'a> {
    pub(super) fn new(copper: &'a Copper<'a>) -> Self {
        let board = copper.board;
        let mut builder = Builder { copper, rooms: Region::all(board), work: MAX_SCOPE_WORK, unknown: Vec::new() };
        let clearances = builder.table("Clearance", "clearance", 2, Clearance::new);
        let width_rules =
            builder.table("Width", "width", 1, |values| widths(board, values, ["minimum", "maximum", ""]));
        let pair_rules =
            builder.table("DiffPairsRouting", "pair", 1, |values| widths(board, values, ["", "", "minimum"]));
        let shorts = builder.table("ShortCircuit", "short-circuit", 2, |values| values.is_set("ALLOWED"));
        let unrouted = builder.table("UnRoutedNet", "unrouted-net", 1, |_| ());
        let mut unknown = builder.unknown;
        for (is_missing, what) in [(clearances.rules.is_empty(), "clearance"), (width_rules.rules.is_empty(), "width")]
        {
            if is_missing && !copper.items.is_empty() {
                unknown.push(format!("The board has no enabled {what} rule, so no {what} was checked."));
            }
        }
        for (name, _) in clearances.rules.iter().filter(|(_, rule)| rule.applies.contains(&Truth::Maybe)) {
            unknown.push(format!("The clearance rule {name} was not applied: the nets that it is for are not known."));
        }

        // An open is an open even on a board that has no rule against it.
        let mut routed = vec![Truth::from(unrouted.rules.is_empty()); board.nets.len()];
        let mut slots = Vec::with_capacity(copper.items.len());
        let mut slot = 0;
        for item in &copper.items {
            slots.push(slot);
            if let Some((net, truth)) = item.net.zip(unrouted.candidates([slot, slot]).map(|(.., truth)| truth).max()) {
                routed[net.0 as usize] = routed[net.0 as usize].max(truth);
            }
            slot += item.layers.iter().len();
        }
        Self {
            copper,
            slots,
            pairs: pairs(copper),
            clearances,
            widths: width_rules,
            pair_rules,
            shorts,
            routed,
            unknown,
        }
    }

    fn slot(&self, item: usize, layer: u8) -> usize {
        let layers = self.copper.items[item].layers;
        self.slots[item] + usize::from(layer.clamp(layers.top, layers.bottom) - layers.top)
    }

    fn pair_of(&self, item: &Item) -> Option<usize> {
        self.pairs[item.net?.0 as usize]
    }

    pub(super) fn clearance(&self, items: [usize; 2], layer: u8) -> Limit<'a> {
        let (slots, [a, b]) = (items.map(|item| self.slot(item, layer)), items.map(|item| &self.copper.items[item]));
        let is_pair = self.pair_of(a).is_some() && self.pair_of(a) == self.pair_of(b);
        let is_pad = |item: &Item| matches!(item.object, Object::Pad { part: Some(_), .. });
        let are_pads_of_a_part = is_pad(a) && is_pad(b) && a.part() == b.part();
        let kinds = [a, b].map(|item| match item.padstack() {
            Some(_) if self.copper.land(item, layer).is_none() => kinds::HOLE,
            None if zone_of(item).is_some() => kinds::POUR,
            _ => kinds_of(item),
        });
        let candidates = self.clearances.candidates(slots).map(|(name, rule, truth)| {
            let gap = if are_pads_of_a_part && rule.spares_pads_of_a_part { None } else { rule.gap(kinds) };
            (name, gap, truth.min(rule.applies[usize::from(is_pair)]))
        });
        // The two nets of a pair may come as near as the routing rule of either item says.
        let pair_gaps =
            slots.iter().filter(|_| is_pair).map(|&slot| self.pair_rules.limit(slot, layer, PAIR_GAP, Bound::Minimum));
        pair_gaps.fold(first_certain(candidates, Bound::Minimum), |limit, gap| match (limit, gap) {
            (Limit::Is { value, .. }, Limit::Is { value: less, .. }) if less < value => gap,
            (_, Limit::Unknown) => Limit::Unknown,
            _ => limit,
        })
    }

    pub(super) fn widest_clearance(&self) -> Length {
        let cells = self.clearances.rules.iter().flat_map(|(_, rule)| rule.matrix.as_flattened());
        cells.flatten().copied().max().unwrap_or_default()
    }

    /// Altium often does not check a pair's routing rule, so a width that either that or the width rule allows passes.
    pub(super) fn width(&self, track: usize, layer: u8, bound: Bound) -> Limit<'a> {
        let limit = |table: &Table<'a, Widths>| table.limit(self.slot(track, layer), layer, bound as usize, bound);
        let of_pair = self.pair_of(&self.copper.items[track]).map(|_| limit(&self.pair_rules));
        match (of_pair, limit(&self.widths)) {
            (Some(own @ Limit::Is { value, .. }), Limit::Is { value: other, .. })
                if bound.is_as_loose(value, other) =>
            {
                own
            }
            (Some(Limit::Unknown), _) => Limit::Unknown,
            (_, general) => general,
        }
    }

    pub(super) fn short_allowed(&self, items: [usize; 2], layer: u8) -> Option<bool> {
        let mut answers = [false; 2];
        for (_, &allowed, truth) in self.shorts.candidates(items.map(|item| self.slot(item, layer))) {
            answers[usize::from(allowed)] = true;
            if truth == Truth::Yes {
                return (answers != [true; 2]).then_some(allowed);
            }
        }
        (!answers[1]).then_some(false)
    }

    pub(super) fn must_be_routed(&self, net: NetId) -> Option<bool> {
        self.routed[net.0 as usize].known()
    }
}

/// The limit of the first rule that certainly applies, unless one that may come before it is looser.
fn first_certain<'a>(candidates: impl Iterator<Item = (&'a Name, Option<Length>, Truth)>, bound: Bound) -> Limit<'a> {
    let mut loosest = None::<Option<Length>>;
    let is_as_loose =
        |a: Option<Length>, b: Option<Length>| a.is_none_or(|a| b.is_some_and(|b| bound.is_as_loose(a, b)));
    for (rule, value, truth) in candidates {
        let is_loosest = loosest.is_none_or(|loosest| is_as_loose(value, loosest));
        match truth {
            Truth::Yes if is_loosest => return value.map_or(Limit::None, |value| Limit::Is { value, rule }),
            Truth::Yes => return Limit::Unknown,
            Truth::Maybe if is_loosest => loosest = Some(value),
            Truth::Maybe | Truth::No => {}
        }
    }
    if loosest.is_some() { Limit::Unknown } else { Limit::None }
}

/// `general` names the values that hold where a layer has none. A rigid-flex board can have others for each of its
/// layer stacks, of which the loosest counts.
fn widths(board: &Board, values: &RuleValues, general: [&str; 3]) -> Widths {
    let kinds = [("minimum width", Bound::Minimum), ("maximum width", Bound::Maximum), ("minimum gap", Bound::Minimum)];
    let limit = |layer: &str, at: usize| {
        let (name, bound) = kinds[at];
        let plain = values.length(name, Some(layer)).or(values.length(general[at], None));
        let all = values.lengths_that_start(name, layer).chain(plain);
        all.reduce(|a, b| if bound.is_as_loose(a, b) { a } else { b })
    };
    board.layers.iter().map(|layer| [0, 1, PAIR_GAP].map(|at| limit(&layer.name, at))).collect()
}

fn pairs(copper: &Copper) -> Vec<Option<usize>> {
    let pairs = copper.board.groups.iter().enumerate().filter(|(_, group)| group.kind == GroupKind::DifferentialPair);
    let members: HashMap<_, _> = pairs.flat_map(|(at, pair)| pair.members.iter().map(move |net| (net, at))).collect();
    copper.board.nets.iter().map(|net| members.get(&Member::Net(net.name.clone())).copied()).collect()
}

impl Clearance {
    fn new(values: &RuleValues) -> Self {
        let applies = match values.text("nets") {
            None | Some("DifferentNets" | "AnyNet") => [Truth::Yes; 2],
            Some("SameNetOnly") => [Truth::No; 2],
            Some("SameDiffPairOnly") => [Truth::No, Truth::Yes],
            Some("DifferentPairs") => [Truth::Maybe, Truth::No],
            Some(_) => [Truth::Maybe; 2],
        };
        let matrix = kinds::WORDS.map(|a| kinds::WORDS.map(|b| values.clearance([a, b])));
        Self { applies, matrix, spares_pads_of_a_part: values.is_set("ignore pad to pad within a footprint") }
    }

    /// The least of the cells that the two items can be in.
    fn gap(&self, [a, b]: [u16; 2]) -> Option<Length> {
        let bits = |kinds: u16| (0..kinds::WORDS.len()).filter(move |bit| kinds >> bit & 1 == 1);
        bits(a).flat_map(|row| bits(b).map(move |column| self.matrix[row][column])).min().flatten()
    }
}

impl<'a, T> Table<'a, T> {
    /// The rules whose scopes may match two slots, in either order, by priority.
    fn candidates(&self, slots: [usize; 2]) -> impl Iterator<Item = (&'a Name, &T, Truth)> {
        let [a, b] = slots.map(|slot| self.of_slot.get(slot).map(|&at| self.matches[at as usize]).unwrap_or_default());
        let both = |a: [RuleMask; 2], b: [RuleMask; 2]| a[0] & b[1] | a[1] & b[0];
        let (certain, mut possible) = (both(a.certain, b.certain), both(a.possible, b.possible));
        std::iter::from_fn(move || {
            let at = possible.trailing_zeros();
            let (name, rule) = self.rules.get(at as usize)?;
            possible &= possible - 1;
            Some((*name, rule, if certain >> at & 1 == 1 { Truth::Yes } else { Truth::Maybe }))
        })
    }
}

impl<'a> Table<'a, Widths> {
    fn limit(&self, slot: usize, layer: u8, which: usize, bound: Bound) -> Limit<'a> {
        let on_layer = |widths: &Widths| widths.get(usize::from(layer))?[which];
        first_certain(self.candidates([slot; 2]).map(|(name, widths, truth)| (name, on_layer(widths), truth)), bound)
    }
}

struct Builder<'a> {
    copper: &'a Copper<'a>,
    rooms: Vec<Region<'a>>,
    /// How many more words may be tried on an object.
    work: usize,
    unknown: Vec<String>,
}

impl<'a> Builder<'a> {
    /// The enabled rules of one `kind`, which has one scope or two.
    fn table<T>(&mut self, kind: &str, noun: &str, scopes: usize, read: impl Fn(&RuleValues) -> T) -> Table<'a, T> {
        let (copper, board) = (self.copper, self.copper.board);
        let of_kind = board.rule_sets.iter().filter(|set| set.kind == kind).map(|set| (set, set.values()));
        let mut sets: Vec<(&RuleSet, _)> =
            of_kind.filter(|(_, values)| values.get("enabled", None) != Some(&Value::Flag(false))).collect();
        sets.arrange_by_key(|(_, values)| match values.get("priority", None) {
            Some(Value::Integer(priority)) => *priority,
            _ => i64::MAX,
        });
        if sets.len() > RuleMask::BITS as usize {
            let rest = count((sets.len() - RuleMask::BITS as usize) as u64, &format!("{noun} rule"));
            self.unknown.push(format!("The board has too many rules, so the last {rest} had no effect."));
            sets.truncate(RuleMask::BITS as usize);
        }

        let slots = || copper.items.iter().flat_map(|item| item.layers.iter().map(move |layer| (item, layer)));
        let members: usize = board.groups.iter().map(|group| 1 + group.members.len()).sum();
        let objects = slots().count() + board.nets.len() + board.components.len() + members + self.rooms.len();
        let mut reasons = Vec::new();
        let mut tests: Vec<Vec<Test>> = Vec::new();
        for (_, values) in &sets {
            let (mut words, mut reason) = (Scopes::new(copper, &self.rooms), None);
            let mut test = |key: &&str| -> Test {
                let query = values.text(key).and_then(Query::parse);
                let left = query.as_ref().and_then(|query| self.work.checked_sub(query.size().saturating_mul(objects)));
                self.work = left.unwrap_or(self.work);
                match query {
                    Some(query) if left.is_some() => return words.test(&query),
                    Some(_) => reason = Some("its scope is too long".to_owned()),
                    None => reason = Some("its scope is not a query that brdcheck can read".to_owned()),
                }
                Box::new(|_, _| Truth::Maybe)
            };
            tests.push(["scope", "second scope"][..scopes].iter().map(&mut test).collect());
            reasons.push(reason.or(words.unknown_word.map(|word| format!("brdcheck cannot evaluate `{word}`"))));
        }

        let mut table = Table { rules: Vec::new(), of_slot: Vec::new(), matches: Vec::new() };
        let mut known = HashMap::default();
        for (item, layer) in slots().take_while(|_| !sets.is_empty()) {
            let mut matches = Matches::default();
            for (at, tests) in tests.iter().enumerate() {
                for side in 0..2 {
                    let truth = tests.get(side).map_or(Truth::Yes, |test| test(item, layer));
                    matches.certain[side] |= RuleMask::from(truth == Truth::Yes) << at;
                    matches.possible[side] |= RuleMask::from(truth != Truth::No) << at;
                }
            }
            table.of_slot.push(*known.entry(matches).or_insert_with(|| {
                table.matches.push(matches);
                table.matches.len() as u32 - 1
            }));
        }

        let doubt = |all: &Matches| (all.possible[0] ^ all.certain[0]) | (all.possible[1] ^ all.certain[1]);
        let doubtful = table.matches.iter().fold(0, |mask, matches| mask | doubt(matches));
        for (at, ((set, values), reason)) in sets.iter().zip(reasons).enumerate() {
            let name = &set.name;
            if values.text("nets") == Some("SameNetOnly") {
                self.unknown.push(format!("The {noun} rule {name} was not applied: it is for copper of one net."));
            } else if doubtful >> at & 1 == 1 {
                let reason = reason.as_deref().unwrap_or("brdcheck cannot tell whether its scope holds some objects");
                self.unknown.push(format!("The {noun} rule {name} was not applied in full: {reason}."));
            }
            table.rules.push((name, read(values)));
        }
        table
    }
}

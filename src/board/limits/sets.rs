//! Allegro's rules: constraint sets and single overrides, given to nets, groups, regions and the design.
//!
//! A net takes each rule from the nearest level that gives it, and at one level an override wins over the set. Between
//! two nets, any level wins over the design's default and a net over an Xnet, and at the same level the larger spacing
//! wins. A region wins over both nets.

use foldhash::HashMap;

use super::region::Region;
use super::truth::Truth;
use super::{Bound, Limit};
use crate::board::{
    Constraints, Copper, Group, GroupKind, Inheritance, Item, LayerRole, Name, Object, Properties, RuleSet, RuleValues,
};
use crate::geometry::{Bounds, Length, Point};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_RULE_REGIONS;

/// The kinds of object, as the names of the spacing rules spell them.
const KINDS: [&str; 7] = ["THRUPIN", "SMDPIN", "THRUVIA", "LINE", "SHAPE", "BBV", "MVIA"];
const WIDTHS: [&str; 3] = ["MIN_LINE_WIDTH", "MIN_NECK_WIDTH", "MAX_LINE_WIDTH"];

/// A rule is a pair of [`KINDS`], the lower one first, or after those one of [`WIDTHS`].
type RuleId = usize;
const MIN_LINE: RuleId = KINDS.len() * KINDS.len();
const MIN_NECK: RuleId = MIN_LINE + 1;
const MAX_LINE: RuleId = MIN_LINE + 2;
const RULES: usize = MIN_LINE + WIDTHS.len();

pub(crate) struct ConstraintSets<'a> {
    copper: &'a Copper<'a>,
    ids: HashMap<String, RuleId>,
    /// In the order of the board's sets: the values on each layer.
    sets: Vec<Vec<[Option<Length>; RULES]>>,
    /// The design, then the groups and nets that have rules of their own.
    givers: Vec<Giver<'a>>,
    /// For each net, indices into `givers`, the nearest first.
    chains: Vec<Vec<usize>>,
    /// For each net, the name of its differential pair.
    pairs: Vec<Option<&'a Name>>,
    regions: Vec<(Region<'a>, usize)>,
    /// Rules are in force that are not understood.
    is_opaque: bool,
    pub(super) widest_clearance: Length,
    pub(super) unknown: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Net,
    Group(GroupKind),
    Design,
}

struct Giver<'a> {
    level: Level,
    /// Indices into the board's sets.
    spacing: Option<usize>,
    physical: Option<usize>,
    /// Each with its name. The value is `None` where it is not a plain length.
    overrides: Vec<(RuleId, &'a Name, Option<Length>)>,
}

const DESIGN: usize = 0;

impl<'a> ConstraintSets<'a> {
    pub(super) fn new(copper: &'a Copper<'a>) -> Self {
        let board = copper.board;
        let ids = rule_ids();
        let places: HashMap<_, _> =
            board.rule_sets.iter().zip(0..).map(|(set, at)| ((&*set.kind, &set.name), at)).collect();
        let of_sets: Vec<_> = board.rule_sets.iter().map(RuleSet::values).collect();
        let giver = |level, constraints: &'a Constraints| {
            let set = |kind: &'static str| places.get(&(kind, constraints.sets.get(kind)?)).copied();
            // An electrical set can hold widths, which then count as overrides.
            let electrical = set("electrical").map(|at: usize| &of_sets[at]);
            let widths = WIDTHS.iter().filter_map(|name| electrical?.entry(name, None));
            let overrides = constraints.overrides.iter().chain(widths);
            let overrides = overrides.filter_map(|(name, value)| Some((*ids.get(&**name)?, name, value.length())));
            Giver { level, spacing: set("spacing"), physical: set("physical"), overrides: overrides.collect() }
        };
        let mut givers = vec![giver(Level::Design, &board.constraints)];
        let mut add = |giver: Giver<'a>| {
            let gives = giver.spacing.is_some() || giver.physical.is_some() || !giver.overrides.is_empty();
            gives.then(|| givers.push(giver)).map(|()| givers.len() - 1)
        };
        let of_group = |group: &'a Group| {
            Some(((group.kind, &group.name), add(giver(Level::Group(group.kind), &group.constraints))?))
        };
        let of_groups: HashMap<_, _> = board.groups.iter().filter_map(of_group).collect();

        let inheritance = Inheritance::new(board);
        let (mut chains, mut pairs) = (Vec::new(), Vec::new());
        for net in &board.nets {
            let groups = inheritance.groups(&net.name);
            let inherited = groups.iter().filter_map(|group| of_groups.get(&(group.kind, &group.name)).copied());
            chains
                .push(add(giver(Level::Net, &net.constraints)).into_iter().chain(inherited).chain([DESIGN]).collect());
            pairs.push(groups.iter().find(|group| group.kind == GroupKind::DifferentialPair).map(|pair| &pair.name));
        }
        let with_rules =
            |region: Region<'a>| of_groups.get(&(GroupKind::Region, &region.area.name)).map(|&at| (region, at));
        let mut regions: Vec<_> = Region::all(board).into_iter().filter_map(with_rules).collect();
        // Their order decides which of two equal limits is named.
        regions.arrange_by_key(|(region, _)| &region.area.name);

        let sets =
            board.rule_sets.iter().zip(&of_sets).map(|(set, values)| by_layer(copper, set, values, &ids)).collect();
        let (is_opaque, widest_clearance, unknown) = Default::default();
        let mut all = Self { copper, ids, sets, givers, chains, pairs, regions, is_opaque, widest_clearance, unknown };
        all.take_stock();
        all
    }

    /// Finds the widest clearance, and what is not known.
    fn take_stock(&mut self) {
        let mut used: Vec<_> = self.givers.iter().filter_map(|giver| giver.spacing).collect();
        used.sort_unstable();
        used.dedup();
        let of_sets = used.into_iter().flat_map(|set| &self.sets[set]).flat_map(|values| &values[..MIN_LINE]).copied();
        let overrides = || self.givers.iter().flat_map(|giver| &giver.overrides);
        let of_overrides = overrides().filter(|(rule, ..)| *rule < MIN_LINE).map(|(.., value)| *value);
        self.widest_clearance = of_sets.chain(of_overrides).flatten().max().unwrap_or_default();

        let is_between_classes = self.givers.iter().any(|giver| giver.level == Level::Group(GroupKind::OtherClass));
        self.is_opaque = is_between_classes || self.regions.len() > MAX_RULE_REGIONS;
        let doubts = [
            (
                self.copper.board.rules_incomplete && self.givers[DESIGN].physical.is_none(),
                "Widths were not checked: in this format version it is not known which net has which physical set.",
            ),
            (
                self.copper.board.rules_incomplete,
                "Maximum widths and the spacing of blind vias were not checked: the rules of this format version can be \
                 read only in part.",
            ),
            (is_between_classes, "Clearance and width were not checked: a group of an unknown kind has rules."),
            (
                self.regions.len() > MAX_RULE_REGIONS,
                "Clearance and width were not checked: there are too many regions.",
            ),
            (
                self.givers[DESIGN].spacing.is_none(),
                "The board has no default spacing set, so some gaps have no limit.",
            ),
            (overrides().any(|(.., value)| value.is_none()), "Overrides that differ by layer were not applied."),
            (
                self.pairs.iter().any(Option::is_some),
                "The gap between the two nets of a differential pair was not checked.",
            ),
        ];
        let doubts = doubts.into_iter().filter(|(holds, _)| *holds && !self.copper.items.is_empty());
        self.unknown = doubts.map(|(_, sentence)| sentence.to_owned()).collect();
    }

    pub(super) fn clearance(&self, items: [usize; 2], layer: u8, at: Point) -> Limit<'a> {
        let [a, b] = items.map(|item| &self.copper.items[item]);
        let pair = |item: &Item| self.pairs[item.net?.0 as usize];
        if self.is_opaque || (pair(a).is_some() && pair(a) == pair(b)) {
            return Limit::Unknown;
        }
        let rules = self.kinds(a).flat_map(|a| self.kinds(b).map(move |b| a.min(b) * KINDS.len() + a.max(b)));
        let limits = rules.map(|rule| {
            let [first, second] = [a, b].map(|item| self.inherited(item, rule, layer));
            let of_nets = between(first, second);
            let reach = if let Limit::Is { value, .. } = of_nets { value } else { Length::ZERO };
            let limit = self.within_regions(of_nets, rule, layer, Bounds::at(at).grown(reach));
            // Which of an object's own rule and its net's wins is not known.
            [a, b].iter().filter_map(|item| self.own(item, rule)).fold(limit, |a, b| loosest(a, b, Bound::Minimum))
        });
        limits.reduce(|a, b| loosest(a, b, Bound::Minimum)).unwrap_or(Limit::None)
    }

    pub(super) fn width(&self, track: usize, layer: u8, bound: Bound) -> Limit<'a> {
        let item = &self.copper.items[track];
        let Some(figure) = self.copper.figure(item, layer).filter(|_| !self.is_opaque) else { return Limit::Unknown };
        let spot = figure.bounds();
        let limit = |rule| self.within_regions(self.inherited(item, rule, layer).1, rule, layer, spot);
        match bound {
            Bound::Maximum => limit(MAX_LINE),
            Bound::Minimum => match limit(MIN_NECK) {
                Limit::None => limit(MIN_LINE),
                neck => loosest(neck, limit(MIN_LINE), bound),
            },
        }
    }

    /// Indices into [`KINDS`]. The model does not tell a microvia from another blind via.
    fn kinds(&self, item: &Item) -> std::ops::RangeInclusive<usize> {
        match item.object {
            Object::Pad { .. } if item.layers.top != item.layers.bottom => 0..=0,
            Object::Pad { .. } => 1..=1,
            Object::Via { .. } if item.layers == self.copper.layers => 2..=2,
            Object::Track(_) | Object::Spoke(_) => 3..=3,
            Object::Area { .. } => 4..=4,
            Object::Via { .. } => 5..=6,
        }
    }

    /// What an item's net says, and the level that it has that from.
    fn inherited(&self, item: &Item, rule: RuleId, layer: u8) -> (Level, Limit<'a>) {
        let chain = item.net.map_or(&[DESIGN][..], |net| &self.chains[net.0 as usize]);
        let given = |&giver: &usize| Some((self.givers[giver].level, self.given(giver, rule, layer)?));
        chain.iter().find_map(given).unwrap_or((Level::Design, Limit::Unknown))
    }

    fn given(&self, giver: usize, rule: RuleId, layer: u8) -> Option<Limit<'a>> {
        let giver = &self.givers[giver];
        if let Some(&(_, name, value)) = giver.overrides.iter().find(|(overridden, ..)| *overridden == rule) {
            return Some(value.map_or(Limit::Unknown, |value| limit(rule, value, name)));
        }
        let set = if rule < MIN_LINE { giver.spacing } else { giver.physical }?;
        let value = self.sets[set].get(usize::from(layer)).and_then(|values| values[rule]);
        Some(value.map_or(Limit::Unknown, |value| limit(rule, value, &self.copper.board.rule_sets[set].name)))
    }

    /// An override on a pin, a via or a shape.
    fn own(&self, item: &Item<'a>, rule: RuleId) -> Option<Limit<'a>> {
        let properties: &'a Properties = match item.object {
            Object::Pad { pin, .. } => &pin.properties,
            Object::Via { via, .. } => &via.properties,
            Object::Area { area, .. } => &area.properties,
            Object::Track(_) | Object::Spoke(_) => return None,
        };
        let mut near = properties.iter().take(RULES);
        let (name, value) =
            near.find(|(name, _)| name.ends_with("_SPACING") && self.ids.get(&***name) == Some(&rule))?;
        Some(limit(rule, value.length()?, name))
    }

    /// Where `spot` is partly in a region, or in several, the loosest limit counts.
    fn within_regions(&self, outside: Limit<'a>, rule: RuleId, layer: u8, spot: Bounds) -> Limit<'a> {
        let bound = if rule == MAX_LINE { Bound::Maximum } else { Bound::Minimum };
        let (mut inside, mut is_inside) = (None, false);
        for (region, giver) in self.regions.iter().filter(|(region, _)| region.bounds.meets(spot)) {
            let on_layer = match region.area.layer.role {
                LayerRole::Copper(index) => Truth::from(index == layer),
                LayerRole::AllCopper => Truth::Yes,
                _ => Truth::Maybe,
            };
            let truth = on_layer.min(region.covers(spot));
            if let Some(limit) = self.given(*giver, rule, layer).filter(|_| truth != Truth::No) {
                inside = Some(inside.map_or(limit, |other| loosest(limit, other, bound)));
                is_inside |= truth == Truth::Yes;
            }
        }
        inside.map_or(outside, |inside| if is_inside { inside } else { loosest(inside, outside, bound) })
    }
}

/// The spacing between two nets, from what each of them says and the level that it has that from.
fn between<'a>(a: (Level, Limit<'a>), b: (Level, Limit<'a>)) -> Limit<'a> {
    let looser = loosest(a.1, b.1, Bound::Minimum);
    match (a.0, b.0) {
        _ if looser == Limit::Unknown => looser,
        (first, second) if first == second => {
            if looser == a.1 {
                b.1
            } else {
                a.1
            }
        }
        (_, Level::Design) | (Level::Net, Level::Group(GroupKind::Xnet)) => a.1,
        (Level::Design, _) | (Level::Group(GroupKind::Xnet), Level::Net) => b.1,
        // No stored marker shows which of two other levels wins.
        _ => looser,
    }
}

/// A width of zero is no limit.
fn limit(rule: RuleId, value: Length, name: &Name) -> Limit<'_> {
    if rule >= MIN_LINE && value <= Length::ZERO { Limit::None } else { Limit::Is { value, rule: name } }
}

fn loosest<'a>(a: Limit<'a>, b: Limit<'a>, bound: Bound) -> Limit<'a> {
    match (a, b) {
        (Limit::Unknown, _) | (_, Limit::Unknown) => Limit::Unknown,
        (Limit::Is { value, .. }, Limit::Is { value: other, .. }) => {
            if bound.is_as_loose(value, other) {
                a
            } else {
                b
            }
        }
        (Limit::None, _) | (_, Limit::None) => Limit::None,
    }
}

/// Allegro puts the two kinds of a name in no fixed order, so both orders are here.
fn rule_ids() -> HashMap<String, RuleId> {
    let pairs = (0..KINDS.len()).flat_map(|a| (0..KINDS.len()).map(move |b| (a, b)));
    let spacings =
        pairs.map(|(a, b)| (format!("{}_TO_{}_SPACING", KINDS[a], KINDS[b]), a.min(b) * KINDS.len() + a.max(b)));
    spacings.chain(WIDTHS.into_iter().map(String::from).zip(MIN_LINE..)).collect()
}

/// Only the layers that the set has values for, so that a small file cannot ask for a large table.
fn by_layer(
    copper: &Copper,
    set: &RuleSet,
    values: &RuleValues,
    ids: &HashMap<String, RuleId>,
) -> Vec<[Option<Length>; RULES]> {
    let on_layer = |layer: &Name| {
        let mut row = [None; RULES];
        for (name, &rule) in ids {
            row[rule] = row[rule].max(values.length(name, Some(layer)));
        }
        row
    };
    copper.board.layers.iter().take(set.rules.len() / WIDTHS.len()).map(|layer| on_layer(&layer.name)).collect()
}

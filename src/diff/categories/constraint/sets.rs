//! The rules inside rule sets.

use std::cell::{LazyCell, RefCell};

use foldhash::{HashMap, HashSet};

use super::upgrade::NewSlots;
use crate::board::{Name, Rule, RuleSet, Value};
use crate::diff::both::{Age, Both};
use crate::diff::categories::trifle::is_guid;
use crate::diff::context::Context;
use crate::diff::matching::{Pairing, fingerprint};
use crate::diff::{Category, Change, Subject, notation, values, words};
use crate::support::arrange::Arrange;

/// How many rules are spelled out where a set is described.
const SHOWN_RULES: usize = 2;

pub(super) type RulePair<'a> = Both<Option<&'a Rule>>;

pub(super) struct Sets<'c> {
    context: &'c Context<'c>,
    all: Vec<Both<Option<&'c RuleSet>>>,
    /// By kind and name, indices into `all`.
    ids: Both<HashMap<(&'c str, &'c str), usize>>,
    /// What going from one set to another means, kept because many nets may go together.
    consequences: RefCell<HashMap<Both<usize>, String>>,
}

/// What nearly every scoped rule has, or what only a program can read.
fn goes_without_saying(rule: &Rule) -> bool {
    match (&*rule.name, &rule.value) {
        ("enabled", Value::Flag(is_enabled)) => *is_enabled,
        ("scope" | "second scope", Value::Text(scope)) => *scope == "All",
        ("layers", Value::Text(layers)) => *layers == "SameLayer",
        ("nets", Value::Text(nets)) => *nets == "AnyNet",
        (_, Value::Text(text)) => is_guid(text),
        _ => false,
    }
}

impl<'c> Sets<'c> {
    pub fn new(context: &'c Context) -> Self {
        let mut pairing = Pairing::new(context.boards.map(|board| board.rule_sets.as_slice()));
        pairing.by_key(|_, set| Some((&set.kind, &set.name)));
        pairing.by_unique_key(|_, set| Some((&set.kind, fingerprint(format!("{:?}", set.rules)))));
        let all: Vec<_> = pairing.all().collect();
        let ids = Both::from_fn(|age| {
            all.iter()
                .enumerate()
                .filter_map(|(id, pair)| pair[age].map(|set| ((&*set.kind, &*set.name), id)))
                .collect()
        });
        Self { context, all, ids, consequences: RefCell::default() }
    }

    fn spelled(&self, rule: &Rule) -> String {
        notation::spelled(&rule.name, &rule.value, self.context.unit)
    }

    fn id(&self, age: Age, kind: &str, name: &str) -> Option<usize> {
        self.ids[age].get(&(kind, name)).copied()
    }

    /// Whether two names mean the same set.
    pub fn same(&self, kind: &str, names: Both<Option<&Name>>) -> bool {
        let ids = Both::from_fn(|age| self.id(age, kind, names[age]?));
        ids.on_both().map_or(!names.differ(), |ids| !ids.differ())
    }

    /// The rules that differ for a net that goes from one set to another.
    pub fn consequences(&self, kind: &str, names: Both<Option<&Name>>) -> String {
        let Some(ids) = Both::from_fn(|age| self.id(age, kind, names[age]?)).on_both() else { return String::new() };
        let Some(sets) = Both::from_fn(|age| self.all[ids[age]][age]).on_both() else { return String::new() };
        let describe = || {
            self.list(self.differing(Both::from_fn(|age| (age, sets[age]))), |pair| {
                let texts = pair.map(|rule| rule.map_or("none".to_owned(), |rule| self.spelled(rule)));
                format!("{} → {}", texts.old, texts.new)
            })
        };
        self.consequences.borrow_mut().entry(ids).or_insert_with(describe).clone()
    }

    pub fn compare(&self, out: &mut Vec<Change>, notes: &mut Vec<String>) {
        let mut slots = NewSlots::new(self.context);
        for &pair in &self.all {
            let Some((age, latest)) = pair.latest() else { continue };
            let Some(pair) = pair.on_both() else {
                // Those settings come with the first zone and go with the last, which changes no rule.
                if latest.kind != RuleSet::POUR_SETTINGS {
                    out.push(self.about(latest).presence(Both::only(age, self.describe(age, latest))));
                }
                continue;
            };
            if pair.old.name != pair.new.name {
                out.push(self.about(latest).renamed(pair.map(|set| &set.name)));
            }
            let differing = self.differing(Both::from_fn(|age| (age, pair[age])));
            for rules in slots.without_defaults(pair, self.without_copies(pair, differing)) {
                let Some((_, rule)) = rules.latest() else { continue };
                let change = self
                    .about(latest)
                    .property(&rule.name)
                    .values(rules.map_some(|rule| &rule.value), self.context.unit);
                out.push(Change { layer: rule.layer.as_deref().map(str::to_owned), ..change });
            }
        }
        notes.extend(slots.note());
    }

    fn about(&self, set: &RuleSet) -> Change {
        // Where sets are not assigned to nets, each finds its own through a scope, and designers call it a rule.
        let is_assigned = Age::BOTH.iter().any(|&age| !self.context.boards[age].constraints.sets.is_empty());
        let about = if is_assigned { Subject::RuleSet } else { Subject::ScopedRule };
        let change = Change::to(Category::Constraint, about(set.kind.clone()), &set.name);
        change.focused(|focus| focus.rule_set = Some((set.kind.clone(), set.name.clone())))
    }

    /// Leaves out the rules of a layer that came or went, where they are those of all the set's other layers.
    fn without_copies<'r>(&self, sets: Both<&RuleSet>, mut rules: Vec<RulePair<'r>>) -> Vec<RulePair<'r>> {
        let is_on_one_board =
            |age, rule: &Rule| rule.layer.as_ref().is_some_and(|layer| self.context.layers.is_single(age, layer));
        let uniform = LazyCell::new(|| {
            Both::from_fn(|age| {
                let mut values = HashMap::<&Name, Option<&Value>>::default();
                for rule in sets[age].rules.iter().filter(|rule| !is_on_one_board(age, rule)) {
                    let value = values.entry(&rule.name).or_insert(Some(&rule.value));
                    *value = value.filter(|&value| *value == rule.value);
                }
                values
            })
        });
        let is_copy = |(age, rule): (Age, &Rule)| {
            is_on_one_board(age, rule) && uniform[age].get(&rule.name) == Some(&Some(&rule.value))
        };
        rules.retain(|pair| !pair.latest().is_some_and(is_copy));
        rules
    }

    /// The rules that are not the same in two sets, each given with the board that it is on.
    fn differing<'r>(&self, sets: Both<(Age, &'r RuleSet)>) -> Vec<RulePair<'r>> {
        let rules = sets.map(|(_, set)| set.rules.as_slice());
        if !rules.differ() {
            return Vec::new();
        }
        let mut pairing = Pairing::new(rules);
        pairing.by_key(|age, rule| {
            Some((&rule.name, rule.layer.as_ref().map(|layer| self.context.layers.id_by_name(sets[age].0, layer))))
        });
        pairing
            .all()
            .filter(|pair| !values::same(pair.map_some(|rule| &rule.value), self.context.precision.grid))
            .collect()
    }

    /// By how it differs from the default set of its kind, where there is one.
    fn describe(&self, age: Age, set: &RuleSet) -> String {
        let default = self.context.boards[age].constraints.sets.get(&set.kind).filter(|&name| *name != set.name);
        let default = default.and_then(|name| self.all[self.id(age, &set.kind, name)?][age]);
        let value = |pair: RulePair| pair.new.map_or("none".to_owned(), |rule| self.spelled(rule));
        let Some(default) = default else {
            let mut rules: Vec<_> = set.rules.iter().filter(|rule| !goes_without_saying(rule)).collect();
            rules.arrange_by_key(|rule| !matches!(rule.value, Value::Length(_)));
            return self.list(rules.into_iter().map(|rule| Both::only(Age::New, rule)).collect(), value);
        };
        match self.list(self.differing(Both { old: (age, default), new: (age, set) }), value) {
            same if same.is_empty() => format!("the same as {}", default.name),
            differences => format!("as {}, but {differences}", default.name),
        }
    }

    /// `MIN_LINE_WIDTH 5 mil, …`, once for what is alike on several layers.
    fn list(&self, rules: Vec<RulePair>, value: impl Fn(RulePair) -> String) -> String {
        let limit = if rules.iter().any(|pair| pair.latest().is_some_and(|(_, rule)| rule.layer.is_some())) {
            SHOWN_RULES
        } else {
            8 * SHOWN_RULES
        };
        let mut seen = HashSet::default();
        let texts = rules.into_iter().filter_map(|pair| Some(format!("{} {}", pair.latest()?.1.name, value(pair))));
        words::list(texts.filter(|text| seen.insert(text.clone())), limit)
    }
}

//! The rules inside rule sets.

use std::cell::RefCell;
use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use crate::board::{Length, Name, Rule, RuleSet, Value};
use crate::diff::both::{Age, Both};
use crate::diff::context::Context;
use crate::diff::matching::{Pairing, fingerprint};
use crate::diff::{Category, Change, values, words};

/// How many rules are spelled out where a set is described.
const SHOWN_RULES: usize = 2;

type RulePair<'a> = Both<Option<&'a Rule>>;

pub(super) struct Sets<'c> {
    context: &'c Context<'c>,
    all: Vec<Both<Option<&'c RuleSet>>>,
    /// By kind and name, indices into `all`.
    ids: Both<HashMap<(&'c str, &'c str), usize>>,
    /// What going from one set to another means, kept because many nets may go together.
    consequences: RefCell<HashMap<Both<usize>, String>>,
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
                let texts = pair.map(|rule| rule.map_or("none".to_owned(), |rule| rule.value.show(self.context.unit)));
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
                out.push(self.about(latest).presence(Both::only(age, self.describe(age, latest))));
                continue;
            };
            if pair.old.name != pair.new.name {
                out.push(self.about(latest).renamed(pair.map(|set| &set.name)));
            }
            let differing = self.differing(Both::from_fn(|age| (age, pair[age])));
            for rules in slots.without_defaults(pair, differing) {
                let Some((_, rule)) = rules.latest() else { continue };
                let change =
                    self.about(latest).aspect(&rule.name).values(rules.map_some(|rule| &rule.value), self.context.unit);
                out.push(Change { layer: rule.layer.as_deref().map(str::to_owned), ..change });
            }
        }
        notes.extend(slots.note());
    }

    fn about(&self, set: &RuleSet) -> Change {
        // Where sets are not assigned to nets, each finds its own through a scope, and designers call it a rule.
        let is_assigned = Age::BOTH.iter().any(|&age| !self.context.boards[age].constraints.sets.is_empty());
        let noun = format!("{} {}", set.kind, if is_assigned { "set" } else { "rule" });
        let mut change = Change::to(Category::Constraint, &set.name).subject_type(noun);
        change.focus.rule_set = Some((set.kind.clone(), set.name.clone()));
        change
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
        let value = |pair: RulePair| pair.new.map_or("none".to_owned(), |rule| rule.value.show(self.context.unit));
        let Some(default) = default else {
            return self.list(set.rules.iter().map(|rule| Both::only(Age::New, rule)).collect(), value);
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

/// Tells the rules that a change of file version brings along from those that the designer set.
struct NewSlots<'c> {
    /// The kinds and names of the per-layer rules that each board has. Empty within one version.
    known: Option<Both<HashSet<(&'c str, &'c str)>>>,
    passed_over: BTreeSet<&'c str>,
}

impl<'c> NewSlots<'c> {
    fn new(context: &'c Context) -> Self {
        let known = context.is_upgrade().then(|| {
            context.boards.map(|board| {
                board.rule_sets.iter().flat_map(|set| set.rules.iter().map(|rule| (&*set.kind, &*rule.name))).collect()
            })
        });
        Self { known, passed_over: BTreeSet::new() }
    }

    /// Leaves out rules that one version has no place for, while they are zero or repeat a length of their set.
    fn without_defaults(&mut self, sets: Both<&'c RuleSet>, mut rules: Vec<RulePair<'c>>) -> Vec<RulePair<'c>> {
        let Some(known) = self.known.as_ref().filter(|_| !rules.is_empty()) else { return rules };
        let is_known = |age: Age, rule: &Rule| known[age.other()].contains(&(&*sets[age].kind, &*rule.name));
        let lengths = Both::from_fn(|age| {
            let shared = sets[age].rules.iter().filter(|rule| is_known(age, rule));
            shared
                .filter_map(|rule| if let Value::Length(length) = rule.value { Some(length) } else { None })
                .collect::<HashSet<_>>()
        });
        rules.retain(|pair| {
            let Some((age, rule)) = pair.latest().filter(|&(age, rule)| rule.layer.is_some() && !is_known(age, rule))
            else {
                return true;
            };
            let is_default = match rule.value {
                Value::Length(length) => length <= Length::ZERO || lengths[age].contains(&length),
                Value::Integer(0) | Value::Flag(false) => true,
                _ => false,
            };
            self.passed_over.extend(is_default.then_some(&*rule.name));
            !is_default
        });
        rules
    }

    fn note(&self) -> Option<String> {
        (!self.passed_over.is_empty()).then(|| {
            format!(
                "Only one of the two file versions has {}, which hold the tool's defaults and are not listed: {}.",
                words::count(self.passed_over.len(), "rule"),
                words::list(&self.passed_over, SHOWN_RULES)
            )
        })
    }
}

//! Physical, spacing, same-net spacing and electrical constraint sets.

use super::{Reader, look_up};
use crate::board::{Board, Name, Rule, RuleSet, Value, natural_cmp};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::property::{IMPLIED_BY, IMPLIED_LENGTHS, NAMES};
use crate::formats::allegro::codes::rule::{self, FINE_HOLE_WORDS, HOLE_WORDS, SAME_NET_PREFIX, SPACINGS};
use crate::formats::allegro::header::List;
use crate::formats::allegro::layout::{Tag, Word, tail};
use crate::formats::allegro::version::Version;
use crate::formats::allegro::word_at;
use crate::support::arrange::Arrange;

const SETS: &[Tag] = &[Tag::PHYSICAL_SET, Tag::SPACING_SET, Tag::ELECTRICAL_SET];

/// The names of the rules in a record, made once for all sets and layers.
struct RuleNames {
    lengths: Vec<Name>,
    choices: Vec<Name>,
    spacings: Vec<Name>,
    same_net_spacings: Vec<Name>,
}

impl<'a> Reader<'a> {
    pub(super) fn rule_sets(&self) -> Vec<RuleSet> {
        let names = RuleNames {
            lengths: rule::PHYSICAL_LENGTHS.iter().map(|&(_, name, _)| name.into()).collect(),
            choices: rule::PHYSICAL_CHOICES.iter().map(|&(_, name, _)| name.into()).collect(),
            spacings: SPACINGS.iter().map(|&(name, _)| name.into()).collect(),
            same_net_spacings: SPACINGS.iter().map(|(name, _)| format!("{SAME_NET_PREFIX}{name}").into()).collect(),
        };
        let mut sets: Vec<_> =
            self.database.list(List::ConstraintSets, SETS).map(|set| self.rule_set(&set, &names)).collect();
        sets.arrange_by(|a, b| a.kind.cmp(&b.kind).then_with(|| natural_cmp(&a.name, &b.name)));
        sets.dedup_by(|a, b| (&a.kind, &a.name) == (&b.kind, &b.name));
        sets
    }

    fn rule_set(&self, set: &Block<'a>, names: &RuleNames) -> RuleSet {
        let (kind, mut rules) = match set.tag() {
            Tag::PHYSICAL_SET => (rule::PHYSICAL, self.physical_rules(set, names)),
            Tag::SPACING_SET if set.class() == 0 => (rule::SPACING, self.spacing_rules(set, &names.spacings, false)),
            Tag::SPACING_SET => (rule::SAME_NET_SPACING, self.spacing_rules(set, &names.same_net_spacings, true)),
            _ => (rule::ELECTRICAL, Vec::new()),
        };
        let mut fields = self.attributes(set, Word::Fields).into_properties();
        if set.tag() == Tag::PHYSICAL_SET {
            fields.insert(rule::VIA_LIST.into(), self.via_list(set));
        } else if set.tag() == Tag::ELECTRICAL_SET {
            let topology = self.records_of(set).get(..set.word(Word::Length) as usize).unwrap_or_default();
            let topology = Some(self.database.text(topology)).filter(|text| !text.is_empty());
            fields.extend(topology.map(|text| (rule::TOPOLOGY.into(), Value::Text(text))));
        }
        rules.extend(fields.into_iter().map(|(name, value)| Rule { name, layer: None, value }));
        rules.shrink_to_fit();
        RuleSet { kind: kind.into(), name: self.database.name(set, Word::Name), rules }
    }

    /// The tail, without the words of unknown meaning that open it.
    fn records_of(&self, set: &Block<'a>) -> &'a [u8] {
        set.tail().get(tail::set_prefix(set.tag(), set.version())..).unwrap_or_default()
    }

    /// Each copper layer's name and record.
    fn layer_records(&self, set: &Block<'a>, size: usize) -> impl Iterator<Item = (&Name, &'a [u8])> {
        let records = self.records_of(set).chunks_exact(size).take(set.layer_count());
        self.layers.copper.iter().map(|layer| &layer.name).zip(records)
    }

    fn physical_rules(&self, set: &Block<'a>, names: &RuleNames) -> Vec<Rule> {
        let (known, choices) = match set.version() {
            version if version < Version::V16_0 => (rule::PHYSICAL_LENGTHS_IN_15, &[][..]),
            version if version < Version::V16_2 => (rule::PHYSICAL_LENGTHS_IN_16_1, &rule::PHYSICAL_CHOICES[..]),
            _ => (names.lengths.len(), &rule::PHYSICAL_CHOICES[..]),
        };
        let mut rules = Vec::new();
        for (layer, record) in self.layer_records(set, tail::physical_record(set.version())) {
            let lengths = rule::PHYSICAL_LENGTHS[..known].iter().map(|&(word, ..)| self.length_in(record, word));
            let choices = choices.iter().map(|&(offset, _, known)| {
                let choice = record[offset];
                known.get(usize::from(choice)).map_or(Value::Integer(choice.into()), |&name| Value::Text(name.into()))
            });
            let named = names.lengths.iter().zip(lengths).chain(names.choices.iter().zip(choices));
            rules.extend(named.map(|(name, value)| Rule { name: name.clone(), layer: Some(layer.clone()), value }));
        }
        rules
    }

    fn via_list(&self, set: &Block<'a>) -> Value {
        let slots = self.records_of(set).get(set.layer_count() * tail::physical_record(set.version())..);
        let names = slots.unwrap_or_default().chunks_exact(tail::VIA_SLOT).map(|slot| self.database.text(slot));
        Value::List(names.take_while(|name| !name.is_empty()).collect())
    }

    fn spacing_rules(&self, set: &Block<'a>, names: &[Name], same_net: bool) -> Vec<Rule> {
        let version = set.version();
        let names = if version < Version::V16_2 { &names[..rule::SPACINGS_IN_16_1] } else { names };
        let fine_words = if version >= Version::V17_5 { FINE_HOLE_WORDS } else { 0..0 };
        let mut rules = Vec::new();
        for (layer, record) in self.layer_records(set, tail::spacing_record(version)) {
            let mut add = |name, value| rules.push(Rule { name, layer: Some(layer.clone()), value });
            if version < Version::V16_0 {
                for (word, index) in rule::SPACINGS_IN_15 {
                    add(names[index].clone(), self.length_in(record, word));
                }
                continue;
            }
            for (name, word) in names.iter().zip((0..).filter(|word| !fine_words.contains(word))) {
                add(name.clone(), self.length_in(record, word));
            }
            // An upgrade fills these in from the coarse rules, so they count only once they say something else.
            let is_copy =
                |word| HOLE_WORDS.into_iter().any(|coarse| word_at(record, 4 * coarse) == word_at(record, 4 * word));
            for word in fine_words.clone().filter(|&word| !is_copy(word)) {
                let prefix = if same_net { SAME_NET_PREFIX } else { "" };
                add(format!("{prefix}HOLE_SPACING_{word}").into(), self.length_in(record, word));
            }
            if same_net {
                add(rule::SAME_NET.into(), Value::Flag(record.last() != Some(&0)));
            }
        }
        rules
    }

    fn length_in(&self, record: &[u8], word: usize) -> Value {
        Value::Length(self.scale.length(word_at(record, 4 * word)))
    }
}

/// Where the design assigns no set of a kind, the one named DEFAULT applies. How 15.x assigns its sets is not known,
/// so there that holds only if there is no other.
pub(super) fn add_defaults(board: &mut Board) {
    for set in board.rule_sets.iter().filter(|set| set.name == rule::DEFAULT_SET && set.kind != rule::ELECTRICAL) {
        if board.rules_incomplete && board.rule_sets.iter().filter(|other| other.kind == set.kind).count() > 1 {
            continue;
        }
        board.constraints.sets.entry(set.kind.clone()).or_insert_with(|| set.name.clone());
    }
}

/// Takes out the design's properties that only repeat a rule, so that an upgrade which adds them changes nothing.
pub(super) fn drop_implied_properties(board: &mut Board) {
    let default = board.rule_sets.iter().find(|set| set.kind == rule::SPACING && set.name == rule::DEFAULT_SET);
    let Some(rule) = default.and_then(|set| set.rules.iter().find(|rule| rule.name == IMPLIED_BY)) else { return };
    let implied = IMPLIED_LENGTHS.map(|(code, _)| look_up(&NAMES, code));
    board.properties.retain(|name, value| *value != rule.value || !implied.contains(&Some(name)));
}

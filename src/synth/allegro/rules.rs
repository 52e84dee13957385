//! Constraint sets, and the groups that they are assigned to.

use foldhash::HashMap;

use super::Version;
use super::database::{Id, put, put_text};
use super::writer::Writer;
use crate::board::{GroupKind, Member, RuleSet, Value};
use crate::formats::allegro::codes::{group, rule};
use crate::formats::allegro::header::List;
use crate::formats::allegro::layout::{Tag, Word, tail};

/// Slots of one member array.
const MEMBERS_PER_ARRAY: usize = 100;

/// The rules of a set, by layer and name.
struct Rules<'a>(HashMap<(Option<&'a str>, &'a str), &'a Value>);

impl<'a> Rules<'a> {
    fn of(set: &'a RuleSet) -> Self {
        Self(set.rules.iter().map(|rule| ((rule.layer.as_deref(), &*rule.name), &rule.value)).collect())
    }

    fn get(&self, layer: Option<&str>, name: &str) -> Option<Value> {
        self.0.get(&(layer, name)).or_else(|| self.0.get(&(None, name))).map(|&value| value.clone())
    }
}

impl Writer<'_> {
    pub fn rule_sets(&mut self) {
        for set in &self.board.rule_sets {
            let block = match &*set.kind {
                rule::PHYSICAL => self.physical_set(&Rules::of(set)),
                rule::SPACING => self.spacing_set(&Rules::of(set), false),
                rule::SAME_NET_SPACING if self.db.options.version >= Version::V16_0 => {
                    self.spacing_set(&Rules::of(set), true)
                }
                rule::ELECTRICAL => self.electrical_set(set),
                _ => continue,
            };
            let name = self.set_name(&set.name);
            self.db.set(block, Word::Name, name);
            self.db.enlist(List::ConstraintSets, block);
        }
    }

    fn rule_word(&self, value: Option<Value>) -> u32 {
        if let Some(Value::Length(length)) = value { self.length(length) } else { 0 }
    }

    fn physical_set(&mut self, rules: &Rules) -> Id {
        let version = self.db.options.version;
        let mut tail = vec![0; tail::set_prefix(Tag::PHYSICAL_SET, version)];
        for layer in &self.board.layers {
            let mut record = vec![0; tail::physical_record(version)];
            for (word, name, _) in rule::PHYSICAL_LENGTHS {
                put(&mut record, 4 * word, self.rule_word(rules.get(Some(&layer.name), name)));
            }
            for (offset, name, choices) in rule::PHYSICAL_CHOICES {
                if let Some(Value::Text(text)) = rules.get(Some(&layer.name), name) {
                    record[offset] = choices.iter().position(|&choice| text == choice).unwrap_or(0) as u8;
                }
            }
            tail.extend(record);
        }
        let vias = if let Some(Value::List(vias)) = rules.get(None, rule::VIA_LIST) { vias } else { Vec::new() };
        for via in &vias {
            let mut slot = [0; tail::VIA_SLOT];
            put_text(&mut slot, 0, tail::VIA_SLOT, via);
            tail.extend(slot);
        }
        let counts = (self.board.layers.len() << 16 | vias.len()) as u32;
        self.db.add_with_tail(Tag::PHYSICAL_SET, 0, &[(Word::Counts, counts)], &tail)
    }

    fn spacing_set(&mut self, rules: &Rules, same_net: bool) -> Id {
        let version = self.db.options.version;
        let prefix = if same_net { rule::SAME_NET_PREFIX } else { "" };
        let known = if version < Version::V16_2 { rule::SPACINGS_IN_16_1 } else { rule::SPACINGS.len() };
        let mut tail = vec![0; tail::set_prefix(Tag::SPACING_SET, version)];
        for layer in &self.board.layers {
            let spacing =
                |(name, _): &(&str, _)| self.rule_word(rules.get(Some(&layer.name), &[prefix, name].concat()));
            let mut words: Vec<_> = rule::SPACINGS[..known].iter().map(spacing).collect();
            if version < Version::V16_0 {
                let later = std::mem::replace(&mut words, vec![0; tail::spacing_record(version) / 4]);
                rule::SPACINGS_IN_15.into_iter().for_each(|(word, index)| words[word] = later[index]);
            } else if version >= Version::V17_5 {
                let (finer, coarse) = (rule::FINE_HOLE_WORDS, words[rule::HOLE_WORDS.start]);
                words.splice(finer.start..finer.start, finer.map(|_| coarse));
            }
            let mut record: Vec<_> = words.into_iter().flat_map(u32::to_le_bytes).collect();
            record.resize(tail::spacing_record(version) - 1, 0);
            record.push((rules.get(Some(&layer.name), rule::SAME_NET) == Some(Value::Flag(true))).into());
            tail.extend(record);
        }
        let counts = (self.board.layers.len() << 16) as u32;
        self.db.add_with_tail(Tag::SPACING_SET, same_net.into(), &[(Word::Counts, counts)], &tail)
    }

    fn electrical_set(&mut self, set: &RuleSet) -> Id {
        let block = self.db.add(Tag::ELECTRICAL_SET, 0, &[]);
        let fields: Vec<_> = set.rules.iter().filter_map(|rule| self.field(&rule.name, &rule.value)).collect();
        self.db.ring(block, Word::Fields, &fields);
        block
    }

    pub fn groups(&mut self) {
        let mut blocks = HashMap::default();
        for group in &self.board.groups {
            let Some(&(code, _)) = group::KINDS.iter().find(|(_, kind)| *kind == group.kind) else { continue };
            let name = self.db.string(&group.name);
            let block = self.db.add(Tag::GROUP, code, &[(Word::Name, name)]);
            let fields = self.constrained_fields(&group.constraints, &group.properties);
            self.db.ring(block, Word::Fields, &fields);
            self.db.enlist(List::Groups, block);
            blocks.insert((group.kind, &group.name), block);
        }
        for group in &self.board.groups {
            let Some(&block) = blocks.get(&(group.kind, &group.name)) else { continue };
            let named = group.members.iter().filter_map(|member| match member {
                Member::Net(name) => self.nets.get(&**name).map(|net| net.0),
                Member::Group { kind, name } => blocks.get(&(*kind, name)).copied(),
                _ => None,
            });
            let mut members: Vec<_> = named.collect();
            if group.kind == GroupKind::Region {
                members.extend(self.regions.remove(&group.name).unwrap_or_default());
            }
            self.enrol(block, &members);
        }
    }

    /// Lists `members` in `group`, and links each of them back to it.
    pub fn enrol(&mut self, group: Id, members: &[Id]) {
        let keys = |members: &[Id]| members.iter().flat_map(|member| member.key.to_le_bytes()).collect::<Vec<_>>();
        if self.db.block(group).code() == group::DIFFERENTIAL_PAIR {
            let list = self.db.add_with_tail(Tag::KEY_LIST, 0, &[(Word::Count, members.len() as u32)], &keys(members));
            self.db.set(group, Word::FirstMembers, list.key);
        } else {
            let mut previous = (group, Word::FirstMembers);
            for share in members.chunks(MEMBERS_PER_ARRAY) {
                let count = share.len() as u32;
                let words = [(Word::Group, previous.0.key), (Word::Capacity, count + 2), (Word::Count, count)];
                let array = self.db.add_with_tail(Tag::MEMBERS, 0, &words, &keys(share));
                self.db.set(previous.0, previous.1, array.key);
                previous = (array, Word::Next);
            }
        }
        for &member in members {
            let link = self.db.add(Tag::GROUP_LINK, 0, &[(Word::Owner, member.key), (Word::Group, group.key)]);
            self.memberships.entry(member.key).or_insert((member, Vec::new())).1.push(link);
        }
    }

    pub fn close_memberships(&mut self) {
        for (member, links) in std::mem::take(&mut self.memberships).into_values() {
            self.db.ring(member, Word::Group, &links);
        }
    }
}

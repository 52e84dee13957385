//! Pairs, Xnets, buses, classes, match groups and regions.

use foldhash::HashMap;

use super::fields::Attributes;
use super::{Reader, look_up};
use crate::board::{Constraints, Group, GroupKind, Member, Name, Properties, natural_cmp};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::group::{KINDS, PIN_PAIR};
use crate::formats::allegro::layout::{Tag, Word};
use crate::formats::allegro::word_at;
use crate::support::arrange::Arrange;

const LISTS: &[Tag] = &[Tag::MEMBERS, Tag::KEY_LIST];

/// The fields that single memberships have, such as one net's delay in a match group, by the key of the group.
pub(super) type Memberships = HashMap<u32, Properties>;

impl<'a> Reader<'a> {
    pub(super) fn groups(&self, mut memberships: Memberships) -> Vec<Group> {
        for group in &self.database.groups {
            self.note_memberships(group, &mut memberships);
        }
        let groups = self.database.groups.iter().filter_map(|block| {
            let mut group = self.group(block)?;
            group.properties.extend(memberships.remove(&block.word(Word::Key)).unwrap_or_default());
            Some(group)
        });
        let mut groups: Vec<_> = groups.collect();
        groups.arrange_by(|a, b| {
            a.kind.cmp(&b.kind).then_with(|| natural_cmp(&a.name, &b.name)).then_with(|| a.members.cmp(&b.members))
        });
        groups.dedup_by(|a, b| (a.kind, &a.name) == (b.kind, &b.name));
        groups
    }

    /// A group of an unknown subtype counts if it has rules; the others hold drawings, modules and the like.
    fn group(&self, block: &Block<'_>) -> Option<Group> {
        let Attributes { constraints, properties } = self.attributes(block, Word::Fields);
        let kind = look_up(&KINDS, block.code())
            .or((constraints != Constraints::default()).then_some(GroupKind::OtherClass))?;
        let mut members = Vec::new();
        for member in self.members(block) {
            self.add_member(&member, &mut members);
        }
        members.sort_unstable();
        members.dedup();
        Some(Group { kind, name: self.label(block), members, constraints, properties })
    }

    fn add_member(&self, member: &Block<'a>, members: &mut Vec<Member>) {
        match member.tag() {
            Tag::NET => members.extend(self.net_name(member).map(Member::Net)),
            Tag::COMPONENT => members.push(Member::Component(self.database.name(member, Word::Refdes))),
            Tag::PIN => members.extend(self.pin_name(member).map(|(refdes, pin)| Member::Pin { refdes, pin })),
            Tag::GROUP if member.code() == PIN_PAIR => {
                let pins = self.pair_of(member).filter_map(|pin| self.pin_name(&pin));
                members.extend(pins.map(|(refdes, pin)| Member::Pin { refdes, pin }));
            }
            Tag::GROUP => {
                let name = self.database.name(member, Word::Name);
                members.extend(look_up(&KINDS, member.code()).map(|kind| Member::Group { kind, name }));
            }
            _ => {}
        }
    }

    /// The blocks that a group lists.
    pub(super) fn members(&self, group: &Block<'_>) -> impl Iterator<Item = Block<'a>> {
        self.database.ring(group, Word::FirstMembers, LISTS).flat_map(|list| self.listed(&list))
    }

    /// The first two members, however often they are asked for.
    fn pair_of(&self, group: &Block<'_>) -> impl Iterator<Item = Block<'a>> {
        let list = self.database.block(group.word(Word::FirstMembers)).filter(|list| LISTS.contains(&list.tag()));
        let keys = list.map_or([0; 2], |list| [0, 4].map(|offset| word_at(list.tail(), offset)));
        keys.into_iter().filter_map(|key| self.database.block(key))
    }

    fn listed(&self, list: &Block<'a>) -> impl Iterator<Item = Block<'a>> + use<'a, '_> {
        let keys = list.tail().chunks_exact(4).take(list.word(Word::Count) as usize);
        keys.filter_map(|key| self.database.block(word_at(key, 0)))
    }

    /// An object's links to the groups that it is in, mixed with the groups that it owns.
    pub(super) fn group_chain(&self, owner: &Block<'_>) -> impl Iterator<Item = Block<'a>> {
        self.database.ring(owner, Word::Group, &[Tag::GROUP_LINK, Tag::GROUP])
    }

    pub(super) fn note_memberships(&self, member: &Block<'_>, memberships: &mut Memberships) {
        for link in self.group_chain(member).filter(|link| link.tag() == Tag::GROUP_LINK) {
            for (name, value) in self.attributes(&link, Word::Fields).into_properties() {
                let name = format!("{name} of {}", self.label(member));
                if self.may_copy(name.len()) {
                    memberships.entry(link.word(Word::Group)).or_default().insert(name.into(), value);
                }
            }
        }
    }

    /// The name of a net or group. A nameless one, such as a pin pair, goes by its first two members.
    pub(super) fn label(&self, block: &Block<'_>) -> Name {
        let name = self.database.name(block, Word::Name);
        if !name.is_empty() {
            return name;
        }
        let label = |end: Block<'_>| match self.pin_name(&end) {
            Some((refdes, pin)) => format!("{refdes}.{pin}"),
            None => self.database.name(&end, Word::Name).to_string(),
        };
        self.pair_of(block).map(label).collect::<Vec<_>>().join(":").into()
    }

    /// The designator and number of a placed pin.
    fn pin_name(&self, pin: &Block<'_>) -> Option<(Name, Name)> {
        let database = &self.database;
        let number = database.follow(pin, Word::PinNumber, Tag::PIN_NUMBER)?;
        let placement = database.follow(pin, Word::Placement, Tag::PLACEMENT)?;
        let component = database.follow(&placement, Word::Component, Tag::COMPONENT)?;
        Some((database.name(&component, Word::Refdes), database.name(&number, Word::Number)))
    }
}

//! Differential pairs, classes, match groups and regions: their members and the rules given to them.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::compare_given;
use super::sets::Sets;
use crate::board::{Group, GroupKind, Member, Name, Properties, Value, natural_cmp};
use crate::diff::both::{Age, Both};
use crate::diff::context::Context;
use crate::diff::matching::Pairing;
use crate::diff::matching::nets::NetId;
use crate::diff::{Aspect, Category, Change, Subject, words};
use crate::support::arrange::Arrange;

/// A member, the same on both boards whatever each calls it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum MemberId<'a> {
    Net(NetId),
    /// A part, by its index in `Context::parts`, or one of its pins.
    Part(usize, Option<&'a str>),
    Group(GroupKind, &'a str),
    Unknown(&'a Member),
}

struct Members<'c> {
    context: &'c Context<'c>,
    /// By designator; `None` where it repeats.
    parts: Both<HashMap<&'c str, Option<usize>>>,
    /// The new name of each renamed group, by its kind and old name.
    renamed: HashMap<(GroupKind, &'c str), &'c str>,
}

pub(super) fn compare<'c>(context: &'c Context<'c>, sets: &Sets, out: &mut Vec<Change>) {
    let mut members = Members::new(context);
    let mut pairing = Pairing::new(context.boards.map(|board| board.groups.as_slice()));
    let content = |members: &Members<'c>, age, group: &'c Group| members.of(age, group).into_keys().collect::<Vec<_>>();
    // A pair is its two nets, so it follows them when a bus is renumbered and the names are used again.
    pairing.by_unique_key(|age, group| {
        (group.kind == GroupKind::DifferentialPair && group.members.len() == 2).then(|| content(&members, age, group))
    });
    pairing.by_key(|_, group| Some((group.kind, &group.name, &group.members)));
    pairing.by_key(|_, group| Some((group.kind, &group.name)));
    // Twice, for groups of renamed groups.
    for _ in 0..2 {
        pairing.by_unique_key(|age, group| {
            (!group.members.is_empty()).then(|| (group.kind, content(&members, age, group)))
        });
        members.renamed = pairing.pairs().map(|Both { old, new }| ((old.kind, &*old.name), &*new.name)).collect();
    }
    for pair in pairing.all() {
        let Some((age, latest)) = pair.latest() else { continue };
        let about = || Change::to(Category::Constraint, Subject::Group(latest.kind), &latest.name);
        let with_nets = LazyCell::new(|| {
            about().at_nets(pair.map(|group| nets(group.into_iter().flat_map(|group| &group.members))))
        });
        let about_all = || with_nets.clone();
        let Some(pair) = pair.on_both() else {
            let names = words::list(names(latest.members.iter()), words::SHORT_LIST);
            let names = if names.is_empty() { "no members".to_owned() } else { names };
            out.push(
                about_all()
                    .presence(Both::only(age, names))
                    .detail(words::constraints(&latest.constraints, context.unit)),
            );
            continue;
        };
        if pair.old.name != pair.new.name {
            out.push(about_all().renamed(pair.map(|group| &group.name)));
        }
        out.extend(members.compare(pair, about));
        compare_given(context, sets, pair.map(|group| &group.constraints), about_all, out);
        context.compare_properties(properties(context, pair).as_ref(), about_all, out);
    }
}

/// With the positive net of a pair only if its nets have changed places, whatever they are called now.
fn properties(context: &Context, pair: Both<&Group>) -> Both<Properties> {
    let mut properties = pair.map(|group| group.properties.clone());
    let has_polarity = Age::BOTH.into_iter().all(|age| context.boards[age].source.tool == "Altium");
    if let Some(nets) = pair.map(Group::polarity).on_both().filter(|_| has_polarity) {
        // A net that the board lacks has only its name.
        let ids = Both::from_fn(|age| nets[age].map(|net| context.nets.id(age, Some(net)).ok_or(net)));
        let is_swapped = ids.old[0] == ids.new[1] || ids.old[1] == ids.new[0];
        for age in Age::BOTH {
            let positive = Value::Text(nets[age][0].clone());
            properties[age].remove(Group::POSITIVE_NET);
            properties[age].extend(is_swapped.then(|| (Group::POSITIVE_NET.into(), positive)));
        }
    }
    properties
}

impl<'c> Members<'c> {
    fn new(context: &'c Context) -> Self {
        let mut parts = Both::<HashMap<_, _>>::default();
        let is_part = |member: &Member| matches!(member, Member::Component(_) | Member::Pin { .. });
        for age in Age::BOTH
            .into_iter()
            .filter(|&age| context.boards[age].groups.iter().flat_map(|group| &group.members).any(is_part))
        {
            for (id, part) in
                context.parts.iter().enumerate().filter_map(|(id, part)| Some((id, part.components[age]?)))
            {
                parts[age].entry(&*part.refdes).and_modify(|id| *id = None).or_insert(Some(id));
            }
        }
        Self { context, parts, renamed: HashMap::default() }
    }

    fn of(&self, age: Age, group: &'c Group) -> BTreeMap<MemberId<'c>, &'c Member> {
        let part = |refdes: &str| self.parts[age].get(refdes).copied().flatten();
        let id = |member: &'c Member| match member {
            Member::Net(name) => self.context.nets.id(age, Some(name)).map(MemberId::Net),
            Member::Component(refdes) => part(refdes).map(|id| MemberId::Part(id, None)),
            Member::Pin { refdes, pin } => part(refdes).map(|id| MemberId::Part(id, Some(pin))),
            Member::Group { kind, name } => {
                let new_name = self.renamed.get(&(*kind, &**name)).filter(|_| age == Age::Old);
                Some(MemberId::Group(*kind, new_name.copied().unwrap_or(name)))
            }
            Member::Other(_) => None,
        };
        group.members.iter().map(|member| (id(member).unwrap_or(MemberId::Unknown(member)), member)).collect()
    }

    /// `old` lists those that left and `new` those that joined. A part that came or went is reported as such.
    fn compare(&self, pair: Both<&'c Group>, about: impl Fn() -> Change) -> Option<Change> {
        let all = Both::from_fn(|age| self.of(age, pair[age]));
        let is_news =
            |id: &MemberId| !matches!(id, MemberId::Part(id, _) if self.context.parts[*id].indices.on_both().is_none());
        let lone = Both::from_fn(|age| {
            let lone = all[age].iter().filter(|(id, _)| !all[age.other()].contains_key(id) && is_news(id));
            lone.map(|(_, &member)| member).collect::<Vec<_>>()
        });
        (!lone.is_empty()).then(|| {
            let texts = lone.as_ref().map(|lone| names(lone.iter().copied()).join(", "));
            let detail = words::tally([(lone.old.len(), "left"), (lone.new.len(), "joined")]);
            about().aspect(Aspect::Members).texts(texts).detail(detail).at_nets(lone.map(nets))
        })
    }
}

fn nets<'a>(members: impl IntoIterator<Item = &'a Member>) -> impl Iterator<Item = &'a Name> {
    members.into_iter().filter_map(|member| if let Member::Net(name) = member { Some(name) } else { None })
}

fn names<'a>(members: impl Iterator<Item = &'a Member>) -> Vec<String> {
    let mut names: Vec<_> = members.map(Member::to_string).collect();
    names.arrange_by(|a, b| natural_cmp(a, b));
    names
}

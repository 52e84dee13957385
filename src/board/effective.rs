//! The rules that apply to a net, once its groups and the design's defaults are taken into account.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::{Board, Constraints, Group, GroupKind, Member, Name, Net, Value};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_GROUPS_PER_NET;

/// What a net ends up with. An override wins over the rule of that name in any of the sets.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Effective<'a> {
    /// The set of each kind.
    pub sets: BTreeMap<&'a Name, Inherited<'a, Name>>,
    /// Single rules, by name.
    pub overrides: BTreeMap<&'a Name, Inherited<'a, Value>>,
}

/// A setting and who gave it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inherited<'a, T> {
    pub value: &'a T,
    pub from: Giver<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Giver<'a> {
    Net,
    Group(&'a Group),
    Design,
}

/// Who belongs to which group. Built once for a board, and asked for each net.
pub(crate) struct Inheritance<'a> {
    board: &'a Board,
    /// Indices into the board's groups. Groups without rules are here too: they can be members of one with rules.
    of_net: HashMap<&'a str, Vec<usize>>,
    of_group: HashMap<(GroupKind, &'a str), Vec<usize>>,
}

impl<'a> Inheritance<'a> {
    pub fn new(board: &'a Board) -> Self {
        let mut inheritance = Self { board, of_net: HashMap::default(), of_group: HashMap::default() };
        // A region's rules hold only inside its shapes.
        for (index, group) in board.groups.iter().enumerate().filter(|(_, group)| group.kind != GroupKind::Region) {
            for member in &group.members {
                match member {
                    Member::Net(net) => inheritance.of_net.entry(net).or_default().push(index),
                    Member::Group { kind, name } => inheritance.of_group.entry((*kind, name)).or_default().push(index),
                    Member::Component(_) | Member::Pin { .. } | Member::Other(_) => {}
                }
            }
        }
        inheritance
    }

    /// The groups that hold the net, directly or through another group, in order of precedence.
    pub fn groups(&self, net: &str) -> Vec<&'a Group> {
        let Some(direct) = self.of_net.get(net) else { return Vec::new() };
        let mut found: Vec<usize> = Vec::new();
        let (mut seen, mut holders, mut next) = (HashSet::default(), direct.as_slice(), 0);
        loop {
            let room = MAX_GROUPS_PER_NET - found.len();
            found.extend(holders.iter().take(room).filter(|&&index| seen.insert(index)));
            let Some(group) = found.get(next).map(|&index| &self.board.groups[index]) else { break };
            holders = self.of_group.get(&(group.kind, &*group.name)).map_or(&[], Vec::as_slice);
            next += 1;
        }
        let mut groups: Vec<_> = found.into_iter().map(|index| &self.board.groups[index]).collect();
        groups.arrange_by_key(|group| (group.kind, &group.name));
        groups
    }

    /// Each setting comes from the first that gives it: the net, its groups, the design.
    pub fn effective(&self, net: &'a Net) -> Effective<'a> {
        let mut effective = Effective::default();
        effective.inherit(&net.constraints, Giver::Net);
        for group in self.groups(&net.name) {
            effective.inherit(&group.constraints, Giver::Group(group));
        }
        effective.inherit(&self.board.constraints, Giver::Design);
        effective
    }
}

impl<'a> Effective<'a> {
    fn inherit(&mut self, constraints: &'a Constraints, from: Giver<'a>) {
        for (kind, value) in &constraints.sets {
            self.sets.entry(kind).or_insert(Inherited { value, from });
        }
        for (rule, value) in &constraints.overrides {
            self.overrides.entry(rule).or_insert(Inherited { value, from });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn using(sets: &[(&str, &str)]) -> Constraints {
        Constraints { sets: sets.iter().map(|&(kind, set)| (kind.into(), set.into())).collect(), ..Default::default() }
    }

    fn group(kind: GroupKind, name: &str, members: Vec<Member>, constraints: Constraints) -> Group {
        Group { kind, name: name.into(), members, constraints, properties: Default::default() }
    }

    #[test]
    fn the_nearest_giver_wins_even_where_groups_hold_each_other() {
        let pair = Member::Group { kind: GroupKind::DifferentialPair, name: "USB".into() };
        let class = Member::Group { kind: GroupKind::NetClass, name: "FAST".into() };
        let in_pair = vec![Member::Net("DP".into()), class];
        let board = Board {
            groups: vec![
                group(GroupKind::NetClass, "FAST", vec![pair], using(&[("physical", "WIDE"), ("spacing", "FAR")])),
                group(GroupKind::DifferentialPair, "USB", in_pair, using(&[("physical", "90R")])),
            ],
            constraints: using(&[("electrical", "NONE"), ("physical", "DEFAULT"), ("spacing", "DEFAULT")]),
            ..Board::default()
        };
        let net = Net { name: "DP".into(), ..Net::default() };
        let effective = Inheritance::new(&board).effective(&net);
        let sets: Vec<_> = effective.sets.values().map(|set| (&**set.value, set.from)).collect();
        let (class, pair) = (Giver::Group(&board.groups[0]), Giver::Group(&board.groups[1]));
        assert_eq!(sets, [("NONE", Giver::Design), ("90R", pair), ("FAR", class)]);
    }
}

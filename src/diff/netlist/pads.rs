//! Finds which line of a netlist is about which pad of a board.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::names::{NetNames, Spelling};
use super::positions::Positions;
use crate::board::{Board, Name, Netlist, Node, Pin};
use crate::support::limits::MAX_MATCH_CANDIDATES;

/// Indices into a board's parts, and into that part's pins.
#[derive(Clone, Copy)]
pub(super) struct PadId {
    pub part: usize,
    pub pin: usize,
}

impl PadId {
    pub fn pin(self, board: &Board) -> &Pin {
        &board.components[self.part].pins[self.pin]
    }

    /// `U5.11`.
    pub fn name(self, board: &Board) -> String {
        format!("{}.{}", board.components[self.part].refdes, self.pin(board).number)
    }
}

/// What has one designator and pin number. There are several where a pin has several pads, or names are cut off.
#[derive(Default)]
pub(super) struct Group<'a> {
    pub pads: Vec<PadId>,
    pub nodes: Vec<&'a Node>,
}

pub(super) fn groups<'a>(board: &Board, netlist: &'a Netlist, spelling: Spelling) -> Vec<Group<'a>> {
    let mut groups = BTreeMap::<_, Group>::new();
    let key = |refdes: &str, pin: &str| (spelling.designator(refdes), spelling.pin(pin));
    for (index, part) in board.components.iter().enumerate().filter(|(_, part)| !part.refdes.is_empty()) {
        for (place, pin) in part.pins.iter().enumerate().filter(|(_, pin)| !pin.number.is_empty()) {
            groups.entry(key(&part.refdes, &pin.number)).or_default().pads.push(PadId { part: index, pin: place });
        }
    }
    for node in &netlist.nodes {
        groups.entry(key(&node.refdes, &node.pin)).or_default().nodes.push(node);
    }
    groups.into_values().collect()
}

impl<'a> Group<'a> {
    /// The pad and the node, if there is no doubt that they are the same.
    pub fn single(&self) -> Option<(PadId, &'a Node)> {
        match (&self.pads[..], &self.nodes[..]) {
            (&[pad], &[node]) => Some((pad, node)),
            _ => None,
        }
    }

    /// Each pad and node once. They are paired by their place, then by their net, then as they come.
    pub fn pairs(
        &self,
        board: &Board,
        names: &NetNames,
        positions: Option<&Positions>,
    ) -> Vec<(Option<PadId>, Option<&'a Node>)> {
        let (mut pads, mut nodes, mut pairs) = (self.pads.clone(), self.nodes.clone(), Vec::new());
        if let Some(positions) = positions.filter(|_| nodes.len() <= MAX_MATCH_CANDIDATES) {
            // Pads can lie on top of each other, one on each side of the board.
            for must_agree in [true, false] {
                pads.retain(|&pad| {
                    let fits =
                        |node: &&Node| positions.agree(pad, node) && (!must_agree || names.agree(pad.pin(board), node));
                    let found = nodes.iter().position(fits);
                    pairs.extend(found.map(|found| (Some(pad), Some(nodes.remove(found)))));
                    found.is_none()
                });
            }
        }
        let mut nodes: Vec<_> = nodes.into_iter().map(Some).collect();
        // Two nets can be alike in all that a netlist keeps of their names, so whole names go first.
        for is_whole in [true, false] {
            let key = |net: &Name| if is_whole { net.to_string() } else { names.key(net) };
            let mut by_net = HashMap::<_, Vec<_>>::default();
            for (index, node) in nodes.iter().enumerate().rev().filter_map(|(index, node)| Some((index, (*node)?))) {
                by_net.entry(names.on_board(node).as_ref().map(key)).or_default().push(index);
            }
            pads.retain(|&pad| {
                let found = by_net.get_mut(&pad.pin(board).net.as_ref().map(key)).and_then(Vec::pop);
                pairs.extend(found.map(|found| (Some(pad), nodes[found].take())));
                found.is_none()
            });
        }
        let mut nodes = nodes.into_iter().flatten();
        pairs.extend(pads.into_iter().map(|pad| (Some(pad), nodes.next())));
        pairs.extend(nodes.map(|node| (None, Some(node))));
        pairs
    }
}

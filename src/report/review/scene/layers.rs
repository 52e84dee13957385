//! The layers of a scene: those of both boards, grouped as a reviewer would switch them.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use serde::Serialize;

use super::Revision;
use crate::board::{Board, Layer, LayerRole, Name, Side};
use crate::support::arrange::Arrange;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SceneLayer {
    pub name: String,
    pub role: Role,
    /// The face that it is seen from; `None` for inner copper, and for what is seen from both.
    pub side: Option<Side>,
    /// For copper and vias, their first and last depth in the stack.
    pub span: Option<[usize; 2]>,
    /// Its name in the theme, for a board in full colour.
    pub colour: &'static str,
    /// Whether it is on when the page opens.
    pub shown: bool,
    #[serde(skip)]
    pub purpose: Purpose,
    /// The CAD tool's names for what is drawn on it.
    #[serde(skip)]
    pub sources: BTreeSet<Name>,
}

impl SceneLayer {
    pub fn is_copper(&self) -> bool {
        self.role == Role::Copper
    }

    pub fn is_outline(&self) -> bool {
        self.role == Role::Outline
    }
}

/// As much of a layer's purpose as the page needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    Copper,
    Vias,
    Holes,
    Outline,
    Parts,
    Silkscreen,
    Keepouts,
    Documentation,
}

const INNER_COLOURS: [&str; 6] = ["inner-1", "inner-2", "inner-3", "inner-4", "inner-5", "inner-6"];

/// What a layer is for. The order is that of the page's switches.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Purpose {
    Copper(usize),
    Vias,
    /// Vias that span only these depths.
    PartialVias(usize, usize),
    Holes,
    Outline,
    Parts(Side),
    Silkscreen(Side),
    Keepouts,
    Assembly(Side),
    /// The designators and fields that the design itself prints.
    PartText(Side),
    Courtyard(Side),
    SolderMask(Side),
    Paste(Side),
    Other(Name),
}

pub(super) struct Layers {
    /// The names of the copper layers of both boards, from the top.
    stack: Vec<Name>,
    /// The depth in `stack` of each copper layer of the old board, and of the new.
    depths: [Vec<usize>; 2],
    used: IndexMap<Purpose, BTreeSet<Name>>,
}

impl Layers {
    /// `matched` has the old and the new index of each copper layer that is on both boards.
    pub fn of(old: &Board, new: &Board, matched: &[(usize, usize)]) -> Self {
        let (stack, depths) = merge_stacks(&copper_names(old), &copper_names(new), matched);
        // A layer of the stack is there even if nothing is on it.
        let used = (0..stack.len()).map(|depth| (Purpose::Copper(depth), BTreeSet::new())).collect();
        Self { stack, depths, used }
    }

    pub fn index(&mut self, purpose: Purpose) -> usize {
        let entry = self.used.entry(purpose);
        let index = entry.index();
        entry.or_default();
        index
    }

    /// The depth of a board's copper layer. One past the stack counts as the bottom.
    pub fn depth(&self, revision: Revision, copper: usize) -> usize {
        self.depths_of(revision).get(copper).copied().unwrap_or(self.stack.len() - 1)
    }

    pub fn vias_between(&mut self, top: usize, bottom: usize) -> usize {
        let (top, bottom) = (top.min(bottom), top.max(bottom));
        let through = top == 0 && bottom == self.stack.len() - 1;
        self.index(if through { Purpose::Vias } else { Purpose::PartialVias(top, bottom) })
    }

    /// The scene's layer for one of a board's.
    pub fn showing(&mut self, revision: Revision, layer: &Layer) -> usize {
        let purpose = match layer.role {
            LayerRole::Copper(copper) => Purpose::Copper(self.depth(revision, copper.into())),
            LayerRole::AllCopper => Purpose::Keepouts,
            LayerRole::Outline => Purpose::Outline,
            LayerRole::Silkscreen(side) => Purpose::Silkscreen(side),
            LayerRole::SolderMask(side) => Purpose::SolderMask(side),
            LayerRole::Paste(side) => Purpose::Paste(side),
            LayerRole::Assembly(side) => Purpose::Assembly(side),
            LayerRole::Courtyard(side) => Purpose::Courtyard(side),
            LayerRole::Other => Purpose::Other(layer.name.clone()),
        };
        self.holding(purpose, layer)
    }

    /// The layer of this purpose, which from now on stands for `source` too.
    pub fn holding(&mut self, purpose: Purpose, source: &Layer) -> usize {
        let index = self.index(purpose);
        self.used[index].insert(source.name.clone());
        index
    }

    pub fn finish(mut self) -> Vec<SceneLayer> {
        let used = std::mem::take(&mut self.used);
        used.into_iter().map(|(purpose, sources)| self.describe(purpose, sources)).collect()
    }

    fn depths_of(&self, revision: Revision) -> &[usize] {
        &self.depths[usize::from(revision != Revision::Old)]
    }

    fn describe(&self, purpose: Purpose, sources: BTreeSet<Name>) -> SceneLayer {
        let face = |depth| match depth {
            0 => Some(Side::Top),
            _ => (depth == self.stack.len() - 1).then_some(Side::Bottom),
        };
        let sided = |name, side: Side| (format!("{name}, {}", side.label()), Some(side));
        let plain = |name: &str| (name.to_owned(), None);
        let ((name, side), role, shown) = match purpose {
            Purpose::Copper(depth) => ((self.stack[depth].to_string(), face(depth)), Role::Copper, true),
            Purpose::Vias => (plain("Vias"), Role::Vias, true),
            Purpose::PartialVias(top, bottom) => {
                let name = format!("Vias, {} to {}", self.stack[top], self.stack[bottom]);
                ((name, face(top).or(face(bottom))), Role::Vias, true)
            }
            Purpose::Holes => (plain("Holes"), Role::Holes, true),
            Purpose::Outline => (plain("Outline"), Role::Outline, true),
            Purpose::Parts(side) => (sided("Parts", side), Role::Parts, true),
            Purpose::Silkscreen(side) => (sided("Silkscreen", side), Role::Silkscreen, true),
            Purpose::Keepouts => (plain("Keepouts and regions"), Role::Keepouts, false),
            Purpose::Assembly(side) => (sided("Assembly", side), Role::Documentation, true),
            Purpose::PartText(side) => (sided("Printed designators", side), Role::Documentation, false),
            Purpose::Courtyard(side) => (sided("Courtyard", side), Role::Documentation, false),
            Purpose::SolderMask(side) => (sided("Solder mask", side), Role::Documentation, false),
            Purpose::Paste(side) => (sided("Paste", side), Role::Documentation, false),
            Purpose::Other(ref name) => (plain(name), Role::Documentation, false),
        };
        let (span, colour) = match (&purpose, side) {
            (&Purpose::Copper(depth), Some(Side::Top)) => (Some([depth; 2]), "top"),
            (&Purpose::Copper(depth), Some(Side::Bottom)) => (Some([depth; 2]), "bottom"),
            (&Purpose::Copper(depth), None) => (Some([depth; 2]), INNER_COLOURS[(depth - 1) % INNER_COLOURS.len()]),
            (&Purpose::PartialVias(top, bottom), _) => (Some([top, bottom]), "tin"),
            (Purpose::Vias | Purpose::Holes, _) => (None, "tin"),
            (Purpose::Outline, _) => (None, "edge"),
            (Purpose::Silkscreen(_) | Purpose::PartText(_), _) => (None, "silkscreen"),
            _ => (None, "label"),
        };
        SceneLayer { name, role, side, span, colour, shown, purpose, sources }
    }
}

/// Empty for a board without copper layers, like the missing side of an added or deleted one.
fn copper_names(board: &Board) -> Vec<Name> {
    board.layers.iter().map(|layer| layer.name.clone()).collect()
}

/// Lays two stacks over each other: the faces by place, and the rest as the diff matched them. A layer that is gone
/// stays below the one that was above it.
fn merge_stacks(old: &[Name], new: &[Name], matched: &[(usize, usize)]) -> (Vec<Name>, [Vec<usize>; 2]) {
    let inner = |names: &[Name]| 1..names.len().saturating_sub(1);
    let top = new.first().or(old.first()).cloned().unwrap_or_else(|| "Top".into());
    let bottom = new.iter().skip(1).next_back().or(old.iter().skip(1).next_back());
    // Each layer's name, and its index on either board.
    let mut stack = vec![(top, [Some(0); 2])];
    stack.extend(inner(new).map(|index| (new[index].clone(), [None, Some(index)])));
    let mut above = 0;
    for index in inner(old) {
        let twin = matched.iter().find(|&&(was, is)| was == index && inner(new).contains(&is));
        let twin = twin.and_then(|&(_, is)| stack.iter().position(|layer| layer.1[1] == Some(is)));
        above = twin.unwrap_or_else(|| {
            stack.insert(above + 1, (old[index].clone(), [None; 2]));
            above + 1
        });
        stack[above].1[0] = Some(index);
    }
    stack.push((bottom.cloned().unwrap_or_else(|| "Bottom".into()), [old, new].map(|it| Some(it.len().max(2) - 1))));
    let depths = [0, 1].map(|age| {
        let mut depths: Vec<_> = (0..stack.len()).filter(|&depth| stack[depth].1[age].is_some()).collect();
        depths.arrange_by_key(|&depth| stack[depth].1[age]);
        depths
    });
    (stack.into_iter().map(|(name, _)| name).collect(), depths)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stacks_of_different_depth_share_their_faces() {
        let names = |names: &[&str]| names.iter().map(|&name| Name::from(name)).collect::<Vec<_>>();
        let (old, new) = (names(&["T", "GND", "PWR", "B"]), names(&["TOP", "A", "GND1", "B", "BOT"]));
        let (stack, depths) = merge_stacks(&old, &new, &[(0, 0), (1, 2), (3, 4)]);
        assert_eq!(stack, names(&["TOP", "A", "GND1", "PWR", "B", "BOT"]));
        assert_eq!(depths, [vec![0, 2, 3, 5], vec![0, 1, 2, 4, 5]]);
        assert_eq!(merge_stacks(&[], &[], &[]), (names(&["Top", "Bottom"]), [vec![0, 1], vec![0, 1]]));
    }
}

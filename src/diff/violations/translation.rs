//! Takes a violation of the old board to the names and coordinates of the new one.

use foldhash::{HashMap, HashSet};

use crate::board::{Board, Culprit, Name, natural_cmp};
use crate::diff::Diff;
use crate::diff::both::Both;
use crate::drc::Violation;
use crate::geometry::Point;
use crate::support::arrange::Arrange;

pub(super) struct Translation<'a> {
    shift: Point,
    parts: HashMap<&'a Name, &'a Name>,
    nets: HashMap<&'a Name, &'a Name>,
    layers: HashMap<&'a Name, &'a Name>,
}

impl<'a> Translation<'a> {
    pub fn new(Both { old, new }: Both<&'a Board>, diff: &'a Diff) -> Self {
        let parts = diff.matched_parts.iter().map(|&(a, b)| (&old.components[a].refdes, &new.components[b].refdes));
        // Where several parts share a designator, it stays theirs while one of them keeps it.
        let kept: HashSet<_> = parts.clone().filter(|(old, new)| old == new).map(|(old, _)| old).collect();
        Self {
            shift: diff.shift,
            parts: parts.filter(|(old, _)| !old.is_empty() && !kept.contains(old)).collect(),
            nets: diff.renamed_nets.iter().map(|(old, new)| (old, new)).collect(),
            layers: diff.matched_layers.iter().map(|&(a, b)| (&old.layers[a].name, &new.layers[b].name)).collect(),
        }
    }

    pub fn apply(&self, violation: &mut Violation) {
        for point in violation.position.iter_mut().chain(violation.gap.iter_mut().flatten()) {
            *point = *point + self.shift;
        }
        violation.layer.iter_mut().for_each(|layer| rename(&self.layers, layer));
        violation.nets.iter_mut().for_each(|net| rename(&self.nets, net));
        violation.nets.arrange_by(|a, b| natural_cmp(a, b));
        violation.objects.iter_mut().for_each(|object| self.apply_to(object));
    }

    pub fn apply_to(&self, object: &mut Culprit) {
        rename(&self.parts, &mut object.part);
        object.net.iter_mut().for_each(|net| rename(&self.nets, net));
    }
}

fn rename(names: &HashMap<&Name, &Name>, name: &mut Name) {
    if let Some(&new) = names.get(name) {
        *name = new.clone();
    }
}

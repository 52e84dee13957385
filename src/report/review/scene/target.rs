//! What each change points at in the scene.

use std::collections::{BTreeMap, BTreeSet};

use super::layers::SceneLayer;
use super::parts::Parts;
use crate::board::{Bounds, Name};
use crate::diff::{Category, Change};

#[derive(Clone, Debug, Default)]
pub(crate) struct Target {
    /// Indices into the scene's parts.
    pub parts: BTreeSet<usize>,
    /// The one pin of those parts that is meant.
    pub pin: Option<Name>,
    pub old_nets: BTreeSet<Name>,
    pub new_nets: BTreeSet<Name>,
    /// An index into the scene's layers.
    pub layer: Option<usize>,
    pub bounds: Option<Bounds>,
}

impl Target {
    pub(super) fn of_each(changes: &[Change], parts: &Parts, layers: &[SceneLayer]) -> Vec<Self> {
        let mut by_name = BTreeMap::new();
        for (index, layer) in layers.iter().enumerate() {
            for name in &layer.sources {
                by_name.entry(&**name).or_insert(index);
            }
        }
        // A copper layer's name also stands on its keepouts, but means the copper.
        let copper = layers.iter().enumerate().filter(|(_, layer)| layer.depth.is_some());
        by_name.extend(copper.map(|(index, layer)| (&*layer.name, index)));
        changes.iter().map(|change| Self::of(change, parts, &by_name)).collect()
    }

    fn of(change: &Change, parts: &Parts, layers: &BTreeMap<&str, usize>) -> Self {
        let focus = &change.focus;
        let old_parts = focus.old_parts.iter().map(|&index| parts.of_old[index]);
        let footprint = parts.of_footprint.get(&*change.subject).copied();
        let touched: BTreeSet<_> = old_parts.chain(focus.new_parts.iter().copied()).chain(footprint).collect();
        let pin_of =
            |&part: &usize| change.subject.strip_prefix(&**parts.pairs[part].latest()?.name)?.strip_prefix('.');
        Self {
            pin: touched.first().filter(|_| change.category == Category::Connection).and_then(pin_of).map(Name::from),
            parts: touched,
            old_nets: focus.old_nets.iter().cloned().collect(),
            new_nets: focus.new_nets.iter().cloned().collect(),
            layer: change.layer.as_deref().and_then(|name| layers.get(name).copied()),
            bounds: focus.bounds,
        }
    }

    /// The target of several changes that read as one.
    pub fn union<'a>(mut targets: impl Iterator<Item = &'a Self>) -> Self {
        let mut union = targets.next().cloned().unwrap_or_default();
        for target in targets {
            union.parts.extend(&target.parts);
            union.old_nets.extend(target.old_nets.iter().cloned());
            union.new_nets.extend(target.new_nets.iter().cloned());
            union.pin = union.pin.filter(|pin| target.pin.as_ref() == Some(pin));
            union.layer = union.layer.filter(|&layer| target.layer == Some(layer));
            union.bounds = Bounds::around(union.bounds.into_iter().chain(target.bounds));
        }
        union
    }
}

//! Follows copper layers through insertions and renames.

use foldhash::HashMap;

use super::Pairing;
use crate::board::{Board, CopperLayer, Layer, LayerRole};
use crate::diff::both::{Age, Both};

/// A layer, the same on both boards whatever each calls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::diff) enum LayerId<'a> {
    Copper(usize),
    AllCopper,
    Outline,
    Named(&'a str),
}

pub(in crate::diff) struct Layers<'a> {
    pub pairing: Pairing<'a, CopperLayer>,
    layers: Both<&'a [CopperLayer]>,
    indices: Both<HashMap<&'a str, usize>>,
}

impl<'a> Layers<'a> {
    pub fn new(boards: Both<&'a Board>, same_tool: bool) -> Self {
        let layers = boards.map(|board| board.layers.as_slice());
        let counts = layers.map(<[_]>::len);
        let mut pairing = Pairing::new(layers);
        if same_tool {
            pairing.by_key(|_, layer| Some(&layer.name));
        }
        if counts.old > 0 && counts.new > 0 {
            pairing.join(0, 0);
        }
        if counts.old > 1 && counts.new > 1 {
            pairing.join(counts.old - 1, counts.new - 1);
        }
        if !counts.differ() {
            (0..counts.new).for_each(|index| pairing.join(index, index));
        }
        let indices = layers.map(|layers| layers.iter().map(|layer| &*layer.name).zip(0..).collect());
        Self { pairing, layers, indices }
    }

    /// The index on the new board; past its end for a layer that is gone.
    pub fn copper(&self, age: Age, index: usize) -> usize {
        match age {
            Age::Old if index < self.layers.old.len() => {
                self.pairing.partner(age, index).unwrap_or(self.layers.new.len() + index)
            }
            Age::Old | Age::New => index,
        }
    }

    /// The name of what `copper` returned.
    pub fn copper_name(&self, id: usize) -> String {
        let layer = self.layers.new.iter().chain(self.layers.old).nth(id);
        layer.map_or_else(|| format!("layer {}", id + 1), |layer| layer.name.to_string())
    }

    pub fn id<'l>(&self, age: Age, layer: &'l Layer) -> LayerId<'l> {
        match layer.role {
            LayerRole::Copper(index) => LayerId::Copper(self.copper(age, index.into())),
            LayerRole::AllCopper => LayerId::AllCopper,
            LayerRole::Outline => LayerId::Outline,
            _ => LayerId::Named(&layer.name),
        }
    }

    /// Whether the copper layer of this name is missing from the other board.
    pub fn is_single(&self, age: Age, name: &str) -> bool {
        self.indices[age].get(name).is_some_and(|&index| self.pairing.partner(age, index).is_none())
    }

    /// For rules and the stackup, which give only a layer's name.
    pub fn id_by_name<'l>(&self, age: Age, name: &'l str) -> LayerId<'l> {
        self.indices[age].get(name).map_or(LayerId::Named(name), |&index| LayerId::Copper(self.copper(age, index)))
    }
}

//! The copper of one layer, made ready for finding what touches or comes near what.

use super::{Copper, Item, NetId, Object, PadShape};
use crate::geometry::{Body, Budget, Figure, Index, Length, Point};
use crate::support::limits::{MEASURING_STEPS, MEASURING_STEPS_PER_OBJECT};

pub(crate) struct Sheet<'a> {
    pub layer: u8,
    pub pieces: Vec<Piece<'a>>,
    index: Index,
}

/// A pad, a via, an area or one segment of a track.
pub(crate) struct Piece<'a> {
    /// An index into `Copper::items`.
    pub item: usize,
    /// Which of a track's segments it is; zero for any other item.
    pub segment: u32,
    pub net: Option<NetId>,
    pub form: Form,
    pub body: Body<'a>,
}

/// How well a piece's body stands for its copper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Exact,
    /// The plated wall of a hole, on a layer where it has no pad or may have none.
    Barrel,
    /// A pad whose shape is known only by its name and size.
    Guessed,
}

impl<'a> Copper<'a> {
    /// As much work as any real board of this size could need.
    pub fn budget(&self) -> Budget {
        let size = |item: &Item| match item.object {
            Object::Track(track) | Object::Spoke(track) => 1 + track.path.steps.len(),
            Object::Area { area, .. } => {
                area.voids.iter().chain([&area.outline]).map(|ring| 1 + ring.steps.len()).sum()
            }
            Object::Pad { .. } | Object::Via { .. } => 4,
        };
        let objects: usize = self.items.iter().map(size).sum();
        Budget::new(MEASURING_STEPS + MEASURING_STEPS_PER_OBJECT * objects as u64)
    }

    /// What the `wanted` items have on a layer.
    pub fn sheet(&self, layer: u8, wanted: impl Fn(&Item) -> bool, budget: &Budget) -> Sheet<'a> {
        let mut pieces = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            if item.layers.holds(layer) && wanted(item) {
                self.add_pieces(index, layer, budget, &mut pieces);
            }
        }
        let boxes: Vec<_> = pieces.iter().map(|piece| piece.body.bounds).collect();
        Sheet { layer, pieces, index: Index::new(&boxes) }
    }

    /// Adds what one item has on a layer.
    pub fn add_pieces(&self, index: usize, layer: u8, budget: &Budget, pieces: &mut Vec<Piece<'a>>) {
        let item = &self.items[index];
        if budget.spend(item.padstack().map_or(1, |padstack| padstack.pads.len()))
            && let Some((figure, form)) = self.conductor(item, layer)
        {
            let first = pieces.len();
            Body::each_of(figure, budget, |body| {
                pieces.push(Piece { item: index, segment: (pieces.len() - first) as u32, net: item.net, form, body });
            });
        }
    }

    fn conductor(&self, item: &Item<'a>, layer: u8) -> Option<(Figure<'a>, Form)> {
        let Some(padstack) = item.padstack() else { return Some((self.figure(item, layer)?, Form::Exact)) };
        let is_inner = self.layers.top < layer && layer < self.layers.bottom;
        let kind = self.board.layers.get(usize::from(layer));
        let may_be_bare = kind.is_some_and(|kind| kind.negative || (kind.drops_unused_pads && is_inner));
        let land = self.land(item, layer).filter(|land| {
            padstack.drill.is_none_or(|drill| !may_be_bare && (land.width > drill.width || land.height > drill.height))
        });
        match land.map(|land| &land.shape) {
            Some(PadShape::Other { .. }) => Some((self.figure(item, layer)?, Form::Guessed)),
            Some(_) => Some((self.figure(item, layer)?, Form::Exact)),
            None if padstack.drill?.plated => Some((self.hole(item)?, Form::Barrel)),
            None => None,
        }
    }
}

impl<'a> Sheet<'a> {
    /// The pieces that come within `reach` of a point.
    pub fn pieces_at(&self, point: Point, reach: Length, budget: &Budget) -> Vec<&Piece<'a>> {
        let (spot, mut found) = (Body::point(point), Vec::new());
        self.index.search(spot.bounds.grown(reach), budget, |piece| found.push(&self.pieces[piece]));
        found.retain(|piece| piece.body.is_within(&spot, reach, budget));
        found
    }

    /// Calls `visit` for each two pieces whose boxes are within `reach`, and which are both `wanted`.
    pub fn neighbours(
        &self,
        reach: Length,
        wanted: impl Fn(&Piece) -> bool,
        budget: &Budget,
        mut visit: impl FnMut(&Piece<'a>, &Piece<'a>),
    ) {
        let pieces = &self.pieces;
        self.index.pairs(reach, |piece| wanted(&pieces[piece]), budget, |a, b| visit(&pieces[a], &pieces[b]));
    }
}

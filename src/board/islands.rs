//! Which copper of a net hangs together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{AreaKind, Copper, Item, LayerRole, Name, NetId, Object, Piece, Pin, Sheet};
use crate::geometry::{Body, Budget, Figure, Index, Length};

/// Copper that is this near counts as joined, as it does for Altium: a tenth of a mil.
const JOINED: Length = Length::from_nm(2_540);

/// Copper of one net that is joined, and is joined to no other copper of the net.
#[derive(Default)]
pub(crate) struct Island<'a> {
    /// Each with its part's designator.
    pub pins: Vec<(Name, &'a Pin)>,
    /// Indices into `Copper::items`. The pin of a part that is not placed has none.
    pub items: Vec<usize>,
}

/// Finds the islands of some nets, one layer after the other.
///
/// Where the CAD tool keeps track of which pins are joined, its word stands, and the copper only shows what else
/// belongs to each island.
pub(crate) struct Islands<'c, 'a> {
    copper: &'c Copper<'a>,
    /// By net.
    wanted: Vec<bool>,
    is_tracked: bool,
    /// A forest, whose trees are the islands. The items come first, and then planes and the faces of unplated pads.
    nodes: Vec<Node>,
    /// For a pad that does not join its layers, the node of each layer on which something touches it.
    faces: HashMap<usize, (u8, usize)>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: usize,
    /// At a root, the tool's island. Copper that touches several belongs to the first of them in order.
    island: Option<Tracked>,
    /// It is a pin whose island the tool names. Such a node is a tree of its own.
    is_settled: bool,
}

/// An island that the tool names. The largest comes first, so that a stray pin does not take its net's plane.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tracked {
    pads: Reverse<u32>,
    number: u32,
}

impl<'c, 'a> Islands<'c, 'a> {
    pub fn new(copper: &'c Copper<'a>, wanted: impl Fn(NetId) -> bool) -> Self {
        let board = copper.board;
        let is_tracked = board.components.iter().flat_map(|part| &part.pins).any(|pin| pin.island.is_some());
        let nets = board.nets.iter().zip(0..);
        let wanted = nets.map(|(net, id)| (!is_tracked || net.unrouted != Some(0)) && wanted(NetId(id))).collect();
        let named = |item: &Item| match item.object {
            Object::Pad { pin, .. } => Some((item.net, pin.island?)),
            _ => None,
        };
        let mut pads = HashMap::<_, u32>::default();
        copper.items.iter().filter_map(named).for_each(|island| *pads.entry(island).or_default() += 1);
        let node = |(parent, item): (usize, &Item)| {
            let island = named(item).map(|key @ (_, number)| Tracked { pads: Reverse(pads[&key]), number });
            Node { parent, island, is_settled: island.is_some() }
        };
        let nodes = copper.items.iter().enumerate().map(node).collect();
        let mut islands = Self { copper, wanted, is_tracked, nodes, faces: HashMap::default() };
        let mut jumpers = HashMap::default();
        for (index, item) in copper.items.iter().enumerate() {
            if let Object::Pad { part, pin: Pin { jumper: jumper @ 1.., .. }, .. } = item.object {
                islands.join(index, *jumpers.entry((part, jumper, item.net)).or_insert(index));
            }
        }
        islands
    }

    /// The nets among the `wanted` that are in several pieces; `None` if the copper is too crowded to tell.
    pub fn of(copper: &'c Copper<'a>, wanted: impl Fn(NetId) -> bool) -> Option<Vec<(NetId, Vec<Island<'a>>)>> {
        let (mut islands, budget) = (Self::new(copper, wanted), copper.budget());
        for layer in copper.layers.iter() {
            islands.join_on(&copper.sheet(layer, |item| islands.wants(item.net), &budget), &budget);
        }
        islands.finish(&budget)
    }

    pub fn join_on(&mut self, sheet: &Sheet<'a>, budget: &Budget) {
        let wanted = std::mem::take(&mut self.wanted);
        let is_wanted = |piece: &Piece| piece.net.is_some_and(|net| wanted[net.0 as usize]);
        sheet.neighbours(JOINED, is_wanted, budget, |a, b| {
            if a.net == b.net
                && (self.has_faces(a.item) || self.has_faces(b.item) || !self.are_joined(a.item, b.item))
                && a.body.is_within(&b.body, JOINED, budget)
            {
                let (a, b) = (self.node(a.item, sheet.layer), self.node(b.item, sheet.layer));
                self.join(a, b);
            }
        });
        self.wanted = wanted;
        if self.copper.board.layers.get(usize::from(sheet.layer)).is_some_and(|layer| layer.negative) {
            self.join_planes(sheet, budget);
        }
    }

    /// The nets that are in several pieces, each with its islands in the order of their first pins.
    /// `None` if `budget` ran out before the answer was known.
    pub fn finish(mut self, budget: &Budget) -> Option<Vec<(NetId, Vec<Island<'a>>)>> {
        if budget.is_spent() && !self.is_tracked {
            return None;
        }
        let (copper, mut found) = (self.copper, HashMap::<(NetId, usize), (usize, Island)>::default());
        let parts = &copper.board.components;
        if self.is_tracked {
            let ids: HashMap<_, _> =
                copper.board.nets.iter().zip(0..).map(|(net, id)| (&net.name, NetId(id))).collect();
            for (part, pin) in parts.iter().flat_map(|part| part.pins.iter().map(move |pin| (part, pin))) {
                let net = pin.net.as_ref().and_then(|net| ids.get(net).copied()).filter(|&net| self.wants(Some(net)));
                if let Some((net, island)) = net.zip(pin.island) {
                    let order = found.len();
                    found
                        .entry((net, island as usize))
                        .or_insert((order, Island::default()))
                        .1
                        .pins
                        .push((part.refdes.clone(), pin));
                }
            }
        }
        for (index, item) in copper.items.iter().enumerate() {
            let Some(net) = item.net.filter(|_| self.wants(item.net)) else { continue };
            let (root, order) = (self.root(index), found.len());
            let key = if self.is_tracked { self.nodes[root].island.map(|it| it.number as usize) } else { Some(root) };
            let Some(key) = key else { continue };
            let (_, island) = found.entry((net, key)).or_insert((order, Island::default()));
            island.items.push(index);
            if let (Object::Pad { part, pin, .. }, false) = (item.object, self.is_tracked) {
                island.pins.push((part.map(|part| parts[part].refdes.clone()).unwrap_or_default(), pin));
            }
        }
        let mut found: Vec<_> = found.into_iter().filter(|(_, (_, island))| self.needs_joining(island)).collect();
        found.sort_unstable_by_key(|(_, (order, _))| *order);
        let mut nets = BTreeMap::<_, Vec<_>>::new();
        found.into_iter().for_each(|((net, _), (_, island))| nets.entry(net).or_default().push(island));
        Some(nets.into_iter().filter(|(_, islands)| islands.len() > 1).collect())
    }

    fn wants(&self, net: Option<NetId>) -> bool {
        net.is_some_and(|net| self.wanted[net.0 as usize])
    }

    /// What is left of a pour and leads nowhere is no missing connection.
    fn needs_joining(&self, island: &Island) -> bool {
        let is_poured = |&item: &usize| matches!(self.copper.items[item].object, Object::Area { area, .. } if area.kind == AreaKind::Fill);
        !island.pins.is_empty() || !island.items.iter().all(is_poured)
    }

    /// A plane that is drawn in negative stores no copper. A hole joins the smallest zone around it, if that is of its net.
    fn join_planes(&mut self, sheet: &Sheet<'a>, budget: &Budget) {
        let mut planes = Vec::new();
        let zones = self.copper.board.artwork.areas.iter().filter(|area| area.kind == AreaKind::Zone);
        for zone in zones.filter(|zone| zone.layer.role == LayerRole::Copper(sheet.layer)) {
            let figure = Figure::solid(&zone.outline, &[]);
            Body::each_of(figure, budget, |body| planes.push((zone.outline.area(), &zone.net, body, self.add_node())));
        }
        let index = Index::new(&planes.iter().map(|(_, _, body, _)| body.bounds).collect::<Vec<_>>());
        for piece in &sheet.pieces {
            let item = &self.copper.items[piece.item];
            if !self.wants(piece.net) || !item.is_plated() {
                continue;
            }
            let (at, mut around) = (piece.body.anchor(), Vec::new());
            index.search(piece.body.bounds, budget, |plane| around.push(&planes[plane]));
            let surrounding = around.iter().filter(|(_, _, body, _)| body.surrounds(at, budget));
            // Several can be the smallest, and the sums of their areas can then differ in the last bits.
            let smallest = surrounding.map(|(area, ..)| area * (1.0 + 1e-9)).fold(f64::MAX, f64::min);
            // A hole on the very edge of a zone may be on either side, and gets the benefit of the doubt.
            for (area, net, body, node) in around {
                if *area <= smallest
                    && net.as_ref() == item.net_name()
                    && body.is_within(&Body::point(at), Length::ZERO, budget)
                {
                    self.join(piece.item, *node);
                }
            }
        }
    }

    /// Whether it is a pad that does not join its layers.
    fn has_faces(&self, item: usize) -> bool {
        let item = &self.copper.items[item];
        item.layers.top != item.layers.bottom && matches!(item.object, Object::Pad { .. }) && !item.is_plated()
    }

    /// What copper on `layer` joins when it touches an item. Without plating, only the first layer reaches the pin.
    fn node(&mut self, item: usize, layer: u8) -> usize {
        if !self.has_faces(item) {
            return item;
        }
        let node = match self.faces.get(&item) {
            None => item,
            Some(&(latest, node)) if latest == layer => node,
            Some(_) => self.add_node(),
        };
        self.faces.insert(item, (layer, node));
        node
    }

    fn add_node(&mut self) -> usize {
        self.nodes.push(Node { parent: self.nodes.len(), island: None, is_settled: false });
        self.nodes.len() - 1
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.nodes[node].parent != node {
            let grandparent = self.nodes[self.nodes[node].parent].parent;
            (self.nodes[node].parent, node) = (grandparent, grandparent);
        }
        node
    }

    /// Whether joining them would change nothing.
    fn are_joined(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        let (first, second) = (self.nodes[a], self.nodes[b]);
        a == b || ((first.is_settled || second.is_settled) && first.island == second.island)
    }

    /// Islands that the tool keeps apart stay apart.
    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        let island = [a, b].into_iter().filter_map(|root| self.nodes[root].island).min();
        match [a, b].map(|root| self.nodes[root].is_settled) {
            [true, true] => {}
            [true, false] => self.nodes[b].island = island,
            [false, true] => self.nodes[a].island = island,
            [false, false] => (self.nodes[a.min(b)].island, self.nodes[a.max(b)].parent) = (island, a.min(b)),
        }
    }
}

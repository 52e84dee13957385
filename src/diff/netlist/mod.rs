//! Makes a board and a netlist into two boards that differ only where the netlist contradicts the board.
//!
//! Both start as the board's parts and pads, without its copper and rules. One is then rewired as the netlist says, so
//! that the ordinary comparison finds and words the differences, and the review page can show where they are.

mod names;
mod pads;
mod positions;
mod remarks;

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use self::names::{NetNames, Spelling};
use self::pads::{Group, PadId};
use self::positions::Positions;
use self::remarks::Remarks;
use crate::board::{
    Artwork, Board, Component, DesignKind, Dialect, LayerRole, Name, Net, Netlist, Node, Pin, Source, natural_cmp,
};
use crate::support::arrange::Arrange;

/// One side of a comparison.
#[expect(clippy::large_enum_variant, reason = "a comparison has two")]
pub(crate) enum Design {
    Board(Board),
    Netlist(Netlist),
}

/// The old and the new side as boards, and what that leaves out.
pub(crate) fn comparable(old: Design, new: Design) -> ([Board; 2], Vec<String>) {
    // The side that knows more pins stands in for the board.
    let (base, dialect, netlist, base_is_old) = match (old, new) {
        (Design::Board(old), Design::Board(new)) => return ([old, new], Vec::new()),
        (Design::Board(board), Design::Netlist(netlist)) => (bare(board), None, netlist, true),
        (Design::Netlist(netlist), Design::Board(board)) => (bare(board), None, netlist, false),
        (Design::Netlist(old), Design::Netlist(new)) if old.dialect >= new.dialect => {
            (as_board(&old), Some(old.dialect), new, true)
        }
        (Design::Netlist(old), Design::Netlist(new)) => (as_board(&new), Some(new.dialect), old, false),
    };
    let (listed, notes) = Rewiring::new(&base, dialect, &netlist).run();
    (if base_is_old { [base, listed] } else { [listed, base] }, notes)
}

/// What of a board a netlist can speak of, and its outline for the picture.
fn bare(board: Board) -> Board {
    let Board { source, unit, step, layers, padstacks, mut components, mut artwork, nets, .. } = board;
    for part in &mut components {
        part.artwork.areas.clear();
        let is_nameless = part.refdes.is_empty();
        part.pins.iter_mut().filter(|pin| is_nameless || pin.number.is_empty()).for_each(|pin| pin.net = None);
    }
    artwork.graphics.retain(|graphic| graphic.layer.role == LayerRole::Outline);
    let auto_named: HashSet<_> = nets.into_iter().filter(|net| net.auto_named).map(|net| net.name).collect();
    Board {
        source: Source { kind: DesignKind::Netlist, ..source },
        unit,
        step,
        layers,
        padstacks,
        nets: nets_of(&components, |name| auto_named.contains(name)),
        components,
        artwork: Artwork { graphics: artwork.graphics, ..Artwork::default() },
        ..Board::default()
    }
}

fn as_board(netlist: &Netlist) -> Board {
    let mut parts = BTreeMap::<&Name, Component>::new();
    for part in &netlist.parts {
        let (footprint, value) = (part.footprint.clone(), part.value.clone());
        parts.insert(&part.refdes, Component { footprint, value, ..Component::default() });
    }
    let pins: BTreeSet<_> = netlist.nodes.iter().map(|node| (&node.refdes, &node.pin, &node.net)).collect();
    for (refdes, number, net) in pins {
        let pin = Pin { number: number.clone(), net: net.clone(), ..Pin::default() };
        parts.entry(refdes).or_default().pins.push(pin);
    }
    let components = in_order(parts.into_iter().map(|(refdes, part)| Component { refdes: refdes.clone(), ..part }));
    Board {
        source: Source { kind: DesignKind::Netlist, ..Source::default() },
        nets: nets_of(&components, |name| netlist.auto_named.contains(name)),
        components,
        ..Board::default()
    }
}

fn in_order(parts: impl Iterator<Item = Component>) -> Vec<Component> {
    let mut parts: Vec<_> = parts.collect();
    parts.arrange_by(|a, b| natural_cmp(&a.refdes, &b.refdes));
    parts.iter_mut().for_each(|part| part.pins.arrange_by(|a, b| natural_cmp(&a.number, &b.number)));
    parts
}

fn nets_of(parts: &[Component], is_auto_named: impl Fn(&Name) -> bool) -> Vec<Net> {
    let names: HashSet<_> = parts.iter().flat_map(|part| &part.pins).filter_map(|pin| pin.net.as_ref()).collect();
    let net = |name: &Name| Net { name: name.clone(), auto_named: is_auto_named(name), ..Net::default() };
    let mut nets: Vec<_> = names.into_iter().map(net).collect();
    nets.arrange_by(|a, b| natural_cmp(&a.name, &b.name));
    nets
}

struct Rewiring<'a> {
    base: &'a Board,
    netlist: &'a Netlist,
    spelling: Spelling,
    names: NetNames<'a>,
    /// The first part of the board with each designator, as the netlist spells it.
    parts: HashMap<String, usize>,
    /// The designators that the netlist has.
    listed: HashSet<String>,
    lists_unconnected: bool,
    /// The board's parts, as the netlist has them.
    rewired: Vec<Component>,
    /// The parts that only the netlist has.
    others: BTreeMap<String, Component>,
    remarks: Remarks,
}

impl<'a> Rewiring<'a> {
    /// `dialect` is that of the base, if it is a netlist too.
    fn new(base: &'a Board, dialect: Option<Dialect>, netlist: &'a Netlist) -> Self {
        let spelling = Spelling { is_cut: [dialect, Some(netlist.dialect)].contains(&Some(Dialect::Ipc356)) };
        let parts = base.components.iter().enumerate().rev();
        let listed = netlist.parts.iter().map(|part| &part.refdes).chain(netlist.nodes.iter().map(|node| &node.refdes));
        Self {
            base,
            netlist,
            spelling,
            names: NetNames::new(base, netlist, spelling),
            parts: parts.map(|(index, part)| (spelling.designator(&part.refdes), index)).collect(),
            listed: listed.map(|refdes| spelling.designator(refdes)).collect(),
            lists_unconnected: netlist.nodes.iter().any(|node| node.net.is_none()),
            rewired: base.components.clone(),
            others: BTreeMap::new(),
            remarks: Remarks::new(netlist.dialect, dialect),
        }
    }

    fn run(mut self) -> (Board, Vec<String>) {
        let groups = pads::groups(self.base, self.netlist, self.spelling);
        let singles = || groups.iter().filter_map(Group::single);
        let positions = Positions::new(self.base, singles());
        self.names.follow_made_up(singles().map(|(pad, node)| (pad.pin(self.base), node)));
        self.take_parts();
        for group in &groups {
            self.take_group(group, positions.as_ref());
        }
        if let Some(positions) = &positions {
            positions.place(&mut self.rewired, singles());
        }
        self.remarks.has_positions = positions.is_some();
        self.remarks.ambiguous_nets = self.names.ambiguous();

        let mut parts = std::mem::take(&mut self.rewired);
        parts.retain(|part| self.keeps(part));
        let components = in_order(parts.into_iter().chain(self.others.into_values()));
        let nets = nets_of(&components, |name| self.names.is_auto_named(name));
        (Board { components, nets, ..self.base.clone() }, self.remarks.notes())
    }

    /// Takes over the footprints and values that both sides state.
    fn take_parts(&mut self) {
        // A designator can be listed more than once. One entry that agrees with the base is then enough.
        let mut agreed = HashSet::default();
        for listed in &self.netlist.parts {
            let key = self.spelling.designator(&listed.refdes);
            let Some(&index) = self.parts.get(&key) else {
                // Without a footprint it is only a drawing in the schematic, unless a net says otherwise.
                if !listed.footprint.is_empty() && !self.spelling.is_cut {
                    let (refdes, footprint) = (listed.refdes.clone(), listed.footprint.clone());
                    let part = Component { refdes, footprint, value: listed.value.clone(), ..Component::default() };
                    self.others.insert(key, part);
                }
                continue;
            };
            let (part, base) = (&mut self.rewired[index], &self.base.components[index]);
            let fields = [
                (&mut part.footprint, &base.footprint, &listed.footprint),
                (&mut part.value, &base.value, &listed.value),
            ];
            for (field, (own, known, stated)) in fields.into_iter().enumerate() {
                // A value like `=Value` names a parameter that the netlist does not have.
                let is_comparable = !known.is_empty() && !stated.is_empty() && !stated.starts_with('=');
                if known == stated || (is_comparable && names::is_alike(known, stated)) {
                    agreed.insert((index, field));
                    *own = known.clone();
                } else if is_comparable && !agreed.contains(&(index, field)) {
                    *own = stated.clone();
                }
            }
        }
    }

    fn take_group(&mut self, group: &Group<'a>, positions: Option<&Positions>) {
        let pins = || group.pads.iter().map(|pad| pad.pin(self.base));
        let own_nets: HashSet<_> = pins().filter_map(|pin| pin.net.as_ref()).map(|net| self.names.key(net)).collect();
        let listed_nets: HashSet<_> = group.nodes.iter().filter_map(|node| self.names.listed_key(node)).collect();
        for pair in group.pairs(self.base, &self.names, positions) {
            match pair {
                (Some(pad), Some(node)) => self.rewire(pad, node),
                (Some(pad), None) => {
                    let own = pad.pin(self.base).net.as_ref();
                    match group.nodes.first() {
                        None => self.take_unlisted(pad),
                        // A further pad of a pin that the netlist has once.
                        Some(_) if own.is_none_or(|net| listed_nets.contains(&self.names.key(net))) => {}
                        Some(node) => self.rewire(pad, node),
                    }
                }
                (None, Some(node)) if self.names.listed_key(node).is_none_or(|net| !own_nets.contains(&net)) => {
                    self.add(node);
                }
                (None, _) => {}
            }
        }
    }

    fn rewire(&mut self, pad: PadId, node: &Node) {
        let pin = pad.pin(self.base);
        if self.names.agree(pin, node) {
            return;
        }
        if !self.names.joins_pin(pin) && !self.names.joins_node(node) {
            return self.remarks.unconnected.push(pad.name(self.base));
        }
        self.rewired[pad.part].pins[pad.pin].net = self.names.on_board(node);
    }

    /// A pin that the netlist does not mention.
    fn take_unlisted(&mut self, pad: PadId) {
        let (part, pin) = (&self.base.components[pad.part], pad.pin(self.base));
        let Some(net) = &pin.net else { return };
        if !self.is_listed(part) {
            // The part as a whole is a change, or is left out.
        } else if !self.names.joins_pin(pin) {
            self.remarks.unconnected.push(pad.name(self.base));
        } else if self.is_hidden_power_pin(part, pin, net) {
            self.remarks.power.push(format!("{} on {net}", pad.name(self.base)));
        } else {
            self.rewired[pad.part].pins[pad.pin].net = None;
        }
    }

    /// An Allegro board marks such pins. Without a mark, the net's name must do, unless the netlist leaves unconnected
    /// pins out too: a pin that was taken off its supply would then look the same.
    fn is_hidden_power_pin(&self, part: &Component, pin: &Pin, net: &str) -> bool {
        let may_guess = self.lists_unconnected || self.base.source.tool != "Allegro";
        self.remarks.may_hide_power_pins()
            && (pin.is_implicit || (may_guess && part.pins.len() > 2 && names::is_supply(net)))
    }

    /// A pin that the board does not have.
    fn add(&mut self, node: &Node) {
        let key = self.spelling.designator(&node.refdes);
        let is_joined = self.names.joins_node(node);
        let part = match self.parts.get(&key) {
            Some(&index) if is_joined => &mut self.rewired[index],
            // Altium's word for the part of a pad that has none.
            None if key == "FREE" => return,
            None if is_joined || !self.spelling.is_cut => self
                .others
                .entry(key)
                .or_insert_with(|| Component { refdes: node.refdes.clone(), ..Default::default() }),
            _ => return self.remarks.unconnected.push(format!("{}.{}", node.refdes, node.pin)),
        };
        let net = self.names.on_board(node).filter(|_| is_joined);
        part.pins.push(Pin { number: node.pin.clone(), net, ..Pin::default() });
    }

    fn is_listed(&self, part: &Component) -> bool {
        self.listed.contains(&self.spelling.designator(&part.refdes))
    }

    /// Whether a part of the board is in the netlist, or would not be expected there.
    fn keeps(&mut self, part: &Component) -> bool {
        if part.refdes.is_empty() || self.is_listed(part) {
            return true;
        }
        let is_not_made = self.netlist.dialect == Dialect::Ipc356 && part.placement.is_none();
        let is_excused =
            (is_not_made && self.remarks.is_of_a_board()) || !part.pins.iter().any(|pin| self.names.joins_pin(pin));
        if is_excused {
            self.remarks.parts.push(part.refdes.to_string());
        }
        is_excused
    }
}

//! Opens: the connections that a net lacks, each with the pins that it cuts off and the gap that is left.

use std::cmp::Reverse;

use super::Violation;
use super::computed::Survey;
use crate::board::{Culprit, Island, NetId, Piece};
use crate::finding::catalogue::drc::OPEN;
use crate::geometry::{Budget, Gap, Index, Length};
use crate::support::arrange::Arrange;

/// Pins that a message names. The violation itself has them all.
const NAMED_PINS: usize = 8;

/// A gap on one layer is the likelier break, unless copper on another is nearer by this much.
const VIA_DETOUR: Length = Length::from_nm(2_000_000);

/// How far the rest of a net is looked for at first. It doubles until something is found.
const FIRST_REACH: Length = Length::from_nm(500_000);

/// The shortest way from an island to the copper that it should join.
#[derive(Clone, Copy)]
struct Bridge {
    gap: Gap,
    /// The layer at the island's end, and at the other.
    layers: [u8; 2],
    /// The numbers of the pieces at those ends.
    pieces: [usize; 2],
}

impl Bridge {
    fn cost(&self) -> Length {
        self.gap.width + if self.layers[0] == self.layers[1] { Length::ZERO } else { VIA_DETOUR }
    }

    /// Of equal costs, the shortest via wins. No two have the same rank, so the order of the search does not matter.
    fn rank(&self) -> impl Ord + use<> {
        (self.cost(), self.layers[0].abs_diff(self.layers[1]), self.layers, self.pieces)
    }
}

/// One violation for each island of a net but its largest.
pub(super) fn of_net(survey: &Survey, net: NetId, mut islands: Vec<Island>, budget: &Budget) -> Vec<Violation> {
    let items = &survey.copper.items;
    islands.arrange_by_key(|island| Reverse((island.pins.len(), !island.items.is_empty())));
    // Each island is bridged to one before it, so the nearer ones come first.
    let place = |island: &Island| island.items.first().map(|&item| items[item].position());
    let home = place(&islands[0]).unwrap_or_default();
    islands[1..].arrange_by_cached_key(|island| place(island).map(|at| at.distance(home) as u64));

    let mut pieces = Vec::new();
    let mut starts = vec![0];
    for island in &islands {
        for &item in &island.items {
            // A pad or a via is much the same on each of its layers.
            items[item].layers.iter().any(|layer| {
                let before = pieces.len();
                survey.copper.add_pieces(item, layer, budget, &mut pieces);
                pieces.len() > before
            });
        }
        starts.push(pieces.len());
    }
    let index = Index::new(&pieces.iter().map(|piece| piece.body.bounds).collect::<Vec<_>>());
    let cut_off = islands.iter().zip(starts.windows(2)).skip(1);
    let open = |(island, range): (&Island, &[usize])| {
        let bridge = bridge(survey, &pieces[range[0]..range[1]], &pieces[..range[0]], &index, budget);
        violation(survey, net, island, bridge)
    };
    cut_off.map(open).collect()
}

/// `index` has the `earlier` pieces under their own numbers.
fn bridge(survey: &Survey, own: &[Piece], earlier: &[Piece], index: &Index, budget: &Budget) -> Option<Bridge> {
    let (mut reach, mut best) = (FIRST_REACH, None::<Bridge>);
    while !own.is_empty() && !earlier.is_empty() && !budget.is_spent() {
        for (number, piece) in own.iter().enumerate() {
            let within = |best: Option<Bridge>| best.map_or(reach, |best| best.cost().min(reach));
            index.search(piece.body.bounds.grown(within(best)), budget, |other| {
                let pieces = [number, other];
                let Some(other) = earlier.get(other) else { return };
                let [from, to] = [piece, other].map(|piece| survey.copper.items[piece.item].layers);
                let layer = to.top.clamp(from.top, from.bottom);
                let layers = [layer, layer.clamp(to.top, to.bottom)];
                let room = within(best) - if layers[0] == layers[1] { Length::ZERO } else { VIA_DETOUR };
                let gap = (room >= Length::ZERO).then(|| piece.body.gap(&other.body, room, budget)).flatten();
                let found = gap.map(|gap| Bridge { gap, layers, pieces });
                best = best.into_iter().chain(found).min_by_key(Bridge::rank);
            });
        }
        if best.is_some() {
            break;
        }
        reach = reach + reach;
        budget.spend(own.len());
    }
    best.filter(|_| !budget.is_spent())
}

fn violation(survey: &Survey, net: NetId, island: &Island, bridge: Option<Bridge>) -> Violation {
    let (name, items) = (&survey.copper.board.nets[net.0 as usize].name, &survey.copper.items);
    let mut objects: Vec<_> =
        island.pins.iter().map(|(part, pin)| Culprit::pin(part.clone(), pin.number.clone(), pin.net.clone())).collect();
    objects.dedup();
    if objects.is_empty() {
        objects.extend(island.items.first().map(|&item| survey.culprit(item)));
    }
    let why = match bridge {
        None if island.items.is_empty() => ": its part is not placed".to_owned(),
        None => String::new(),
        Some(Bridge { gap, layers: [own, other], .. }) => match (own == other, gap.width.show(survey.unit)) {
            (true, _) if gap.width == Length::ZERO => {
                ": the copper touches, but the CAD tool counts it as unrouted".to_owned()
            }
            (true, width) => format!(" by a gap of {width}"),
            (false, _) if gap.width == Length::ZERO => format!(": no via leads to {}", survey.layer_name(other)),
            (false, width) => format!(": the rest is {width} away and needs a via to {}", survey.layer_name(other)),
        },
    };
    let first = island.items.first().map(|&item| &items[item]);
    Violation {
        layer: bridge
            .map(|bridge| bridge.layers[0])
            .or(first.map(|item| item.layers.top))
            .map(|layer| survey.layer_name(layer)),
        position: bridge.map(|bridge| bridge.gap.ends[0]).or(first.map(|item| item.position())),
        actual: bridge.map(|bridge| bridge.gap.width),
        gap: bridge.map(|bridge| bridge.gap.ends),
        ..Violation::computed(
            OPEN,
            format!("{name}, {} cut off{why}", listed(&objects, !island.pins.is_empty())),
            objects,
        )
    }
}

/// `pin U1.3`, `pins C1.1, C2.1 and U1.3`, `a via`.
fn listed(objects: &[Culprit], are_pins: bool) -> String {
    let name = |pin: &Culprit| {
        Some(pin.full_name()).filter(|name| !name.is_empty()).unwrap_or_else(|| "without a name".to_owned())
    };
    let mut names: Vec<_> = objects.iter().take(NAMED_PINS).map(name).collect();
    names.extend(objects.get(NAMED_PINS..).filter(|rest| !rest.is_empty()).map(|rest| format!("{} more", rest.len())));
    match (objects, names.split_last()) {
        ([only], _) if !are_pins => format!("a {} without a pin", only.kind.label()),
        (_, Some((only, []))) => format!("pin {only}"),
        (_, Some((last, others))) => format!("pins {} and {last}", others.join(", ")),
        (_, None) => "copper".to_owned(),
    }
}

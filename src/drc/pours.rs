//! Pours that are out of date. What they run into goes away when they are poured again, so each is told once.

use std::collections::BTreeMap;

use super::Violation;
use super::computed::Survey;
use super::spacing::Meeting;
use crate::board::{Name, NetId, Object, Piece, Pour};
use crate::finding::catalogue::drc::STALE_POUR;
use crate::geometry::Length;
use crate::support::wording::count;

/// By layer, net and zone.
#[derive(Default)]
pub(super) struct StalePours(BTreeMap<(u8, Option<NetId>, Name), Conflicts>);

struct Conflicts {
    /// The narrowest.
    worst: Violation,
    rank: Rank,
    count: u64,
}

/// The gap, and among equal ones the other net and the two pieces, so that the order of the search does not matter.
type Rank = (Length, Option<NetId>, [(usize, u32); 2]);

impl StalePours {
    /// Takes a short or a clearance violation if it is the fault of a pour that is out of date.
    pub fn take(&mut self, survey: &Survey, meeting: &Meeting) -> bool {
        let stale = |piece: &Piece| match survey.copper.items[piece.item].object {
            Object::Area { area, .. } => area.pour.as_ref().filter(|pour| pour.stale),
            _ => None,
        };
        let [a, b] = meeting.by_net();
        let found = [(a, b), (b, a)].into_iter().find_map(|(own, other)| Some((own, other, stale(own)?)));
        let Some((own, other, Pour { zone, .. })) = found else { return false };
        let violation = || {
            let message = |_: &str, _: &str| {
                let name = if zone.is_empty() { String::new() } else { format!(" {zone}") };
                let net = survey.copper.items[own.item].net_name().map_or("no net", |net| net);
                let (verb, other) =
                    (if meeting.is_contact() { "touches" } else { "is too near" }, survey.culprit(other.item));
                format!("the pour{name} ({net}) is out of date and must be poured again: it {verb} {other}")
            };
            Violation { actual: Some(meeting.gap.width), ..meeting.violation(survey, STALE_POUR, message) }
        };
        let rank = (meeting.gap.width, other.net, [other, own].map(|piece| (piece.item, piece.segment)));
        let key = (meeting.layer, own.net, zone.clone());
        let conflicts = self.0.entry(key).or_insert_with(|| Conflicts { worst: violation(), rank, count: 0 });
        conflicts.count += 1;
        if rank < conflicts.rank {
            (conflicts.worst, conflicts.rank) = (violation(), rank);
        }
        true
    }

    pub fn violations(self) -> impl Iterator<Item = Violation> {
        self.0.into_values().map(|Conflicts { mut worst, count: all, .. }| {
            if all > 1 {
                worst.message += &format!(", and conflicts in {}", count(all - 1, "other place"));
            }
            worst
        })
    }
}

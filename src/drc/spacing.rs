//! Finds where copper of two nets meets or comes near, and hands each place to the check that it concerns.

use std::cell::Cell;

use foldhash::HashSet;

use super::computed::Survey;
use super::pours::StalePours;
use super::ties::Ties;
use super::{Drc, Violation, clearance, shorts};
use crate::board::{Form, Piece, Sheet};
use crate::finding::Code;
use crate::geometry::{Budget, Gap, Length};
use crate::support::limits::MAX_VIOLATIONS;

/// Two pieces of different nets that are near each other.
pub(super) struct Meeting<'m, 'a> {
    pub pieces: [&'m Piece<'a>; 2],
    pub layer: u8,
    pub gap: Gap,
}

impl Meeting<'_, '_> {
    /// In the order of their nets, for whatever must not depend on the order of the file.
    pub fn by_net(&self) -> [&Piece<'_>; 2] {
        let [a, b] = self.pieces;
        if a.net < b.net { [a, b] } else { [b, a] }
    }

    pub fn is_contact(&self) -> bool {
        self.gap.width <= shorts::TOUCHING
    }

    /// `message` gets the names of the two objects.
    pub fn violation(&self, survey: &Survey, code: Code, message: impl Fn(&str, &str) -> String) -> Violation {
        let objects = self.pieces.map(|piece| survey.culprit(piece.item));
        Violation {
            severity: survey.severity(code, &objects),
            layer: Some(survey.layer_name(self.layer)),
            position: Some(self.gap.middle),
            ..Violation::computed(code, message(&objects[0].to_string(), &objects[1].to_string()), objects.into())
        }
    }
}

pub(super) struct Spacing<'s, 'a> {
    survey: &'s Survey<'a>,
    ties: Ties<'a>,
    shorts: Vec<Violation>,
    clearances: Vec<Violation>,
    stale_pours: StalePours,
    /// Two pads or vias meet on each layer that they share, and are told once.
    told: HashSet<(usize, usize, bool)>,
}

impl<'s, 'a> Spacing<'s, 'a> {
    pub fn new(survey: &'s Survey<'a>, budget: &Budget) -> Self {
        let (shorts, clearances, stale_pours, told) = Default::default();
        Self { survey, ties: Ties::of(survey.copper, budget), shorts, clearances, stale_pours, told }
    }

    pub fn check(&mut self, sheet: &Sheet<'a>, budget: &Budget) {
        let (copper, layer) = (self.survey.copper, sheet.layer);
        let Survey { limits, rounding, .. } = *self.survey;
        let reach = |clearance: Length| (clearance - rounding).max(shorts::TOUCHING);
        // The file does not store the gaps that a negative plane leaves around holes.
        let is_negative = copper.board.layers.get(usize::from(layer)).is_some_and(|layer| layer.negative);
        let is_full = Cell::new(self.shorts.len() >= MAX_VIOLATIONS);
        let wanted = |piece: &Piece| {
            !is_full.get()
                && piece.form != Form::Guessed
                && !(is_negative && copper.items[piece.item].padstack().is_some())
        };
        sheet.neighbours(reach(limits.widest_clearance()), wanted, budget, |a, b| {
            // That also leaves out two objects of which neither has a net.
            if a.net == b.net {
                return;
            }
            let is_measured = |piece: &Piece| clearance::is_measured(self.survey, piece);
            let widest = (is_measured(a) && is_measured(b)).then(|| limits.widest_between(a.item, b.item, layer));
            let measure = |a: &Piece, b: &Piece| a.body.gap(&b.body, reach(widest.unwrap_or_default()), budget);
            // Which is first decides among equally near places. That must not follow the order of the file, and it
            // follows the names of the nets only as a last resort, so that renaming one does not move the gap.
            let rank = |piece: &Piece| (piece.body.bounds.span(), piece.net);
            let gap = if rank(a) < rank(b) { measure(a, b) } else { measure(b, a).map(Gap::reversed) };
            if let Some(gap) = gap.filter(|_| !budget.is_spent()) {
                self.judge(sheet, &Meeting { pieces: [a, b], layer, gap }, budget);
                is_full.set(self.shorts.len() >= MAX_VIOLATIONS);
            }
        });
    }

    fn judge(&mut self, sheet: &Sheet<'a>, meeting: &Meeting<'_, 'a>, budget: &Budget) {
        let (survey, is_contact) = (self.survey, meeting.is_contact());
        let broken = if is_contact { None } else { clearance::broken(survey, meeting) };
        let broken = broken.filter(|_| !clearance::is_under_pad(survey, sheet, meeting, budget));
        if broken.is_none() && !(is_contact && shorts::is_forbidden(survey, meeting)) {
            return;
        }
        let [a, b] = meeting.pieces.map(|piece| piece.item);
        let items = [&survey.copper.items[a], &survey.copper.items[b]];
        let reach = broken.map_or(shorts::TOUCHING, |(required, _)| required);
        if self.ties.allow(items, &meeting.gap, reach, budget)
            || budget.is_spent()
            || self.stale_pours.take(survey, meeting)
        {
            return;
        }
        let list = if is_contact { &mut self.shorts } else { &mut self.clearances };
        let are_stacks = items.iter().all(|item| item.padstack().is_some());
        if list.len() < MAX_VIOLATIONS && (!are_stacks || self.told.insert((a, b, is_contact))) {
            list.push(broken.map_or_else(
                || shorts::violation(survey, meeting),
                |broken| clearance::violation(survey, meeting, broken),
            ));
        }
    }

    pub fn finish(self, drc: &mut Drc) {
        drc.add_capped(self.shorts, "shorts, so the search for shorts and clearance violations stopped there");
        drc.add_capped(self.clearances, "clearance violations, and further ones are not listed");
        drc.violations.extend(self.stale_pours.violations());
    }
}

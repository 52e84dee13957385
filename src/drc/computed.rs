//! Runs the checks that work from the copper, and says what they leave out.

use super::spacing::Spacing;
use super::{Drc, Violation, clearance, opens, width};
use crate::board::{Board, Copper, Culprit, CulpritKind, Form, Islands, LayerRole, Limits, Name, Object};
use crate::finding::{Code, Severity};
use crate::geometry::{Budget, Length, Unit};
use crate::support::limits::MAX_VIOLATIONS;
use crate::support::wording::count;

/// A tenth of a mil. Altium was never seen to report a smaller shortfall.
const ALTIUM_ROUNDING: Length = Length::from_nm(2_540);

/// What every check needs to know of a board.
pub(super) struct Survey<'a> {
    pub copper: &'a Copper<'a>,
    pub limits: &'a Limits<'a>,
    pub unit: Unit,
    /// By how much a length may miss its limit.
    pub rounding: Length,
    pub is_allegro: bool,
}

pub(super) fn computed(board: &Board, unit: Unit, budget: &dyn Fn(&Copper) -> Budget) -> Drc {
    let copper = Copper::of(board);
    let limits = Limits::new(&copper);
    let is_allegro = board.source.tool == "Allegro";
    let rounding = if is_allegro { board.step } else { ALTIUM_ROUNDING };
    let survey = Survey { copper: &copper, limits: &limits, unit, rounding, is_allegro };

    // With budgets of their own, crowded copper stops only the check that it is too much for.
    let [placing, joining, measuring] = [(); 3].map(|()| budget(&copper));
    let mut islands = Islands::new(&copper, |net| limits.must_be_routed(net) == Some(true));
    let mut spacing = Spacing::new(&survey, &measuring);
    let mut guessed = foldhash::HashSet::default();
    for layer in copper.layers.iter() {
        let sheet = copper.sheet(layer, |_| true, &placing);
        guessed.extend(sheet.pieces.iter().filter(|piece| piece.form == Form::Guessed).map(|piece| piece.item));
        islands.join_on(&sheet, &joining);
        // What is missing from a sheet can be the pad that excuses a gap.
        if !placing.is_spent() {
            spacing.check(&sheet, &measuring);
        }
    }

    let mut drc = Drc::default();
    match islands.finish(if placing.is_spent() { &placing } else { &joining }) {
        Some(nets) => {
            let budget = budget(&copper);
            drc.violations
                .extend(nets.into_iter().flat_map(|(net, islands)| opens::of_net(&survey, net, islands, &budget)));
        }
        None => drc.not_checked.push("Opens were not checked, because too much copper overlaps.".to_owned()),
    }
    spacing.finish(&mut drc);
    if placing.is_spent() || measuring.is_spent() {
        drc.not_checked
            .push("Shorts and clearances were checked only in part, because too much copper overlaps.".to_owned());
    }
    drc.add_capped(
        width::violations(&survey).take(MAX_VIOLATIONS).collect(),
        "width violations, and further ones are not listed",
    );
    drc.not_checked.extend(limits.unknown());
    drc.not_checked.extend(left_out(&survey, guessed.len()));
    drc
}

/// The copper that the checks pass over.
fn left_out(survey: &Survey, guessed_pads: usize) -> Vec<String> {
    let (board, mut sentences) = (survey.copper.board, Vec::new());
    if survey.copper.items.iter().any(|item| clearance::is_left_to_the_tool(survey, item)) {
        sentences.push("Dynamic shapes were checked for shorts but not for clearance, because Allegro voids them by settings of their own.".to_owned());
    }
    let planes: Vec<_> = board.layers.iter().filter(|layer| layer.negative).map(|layer| &*layer.name).collect();
    if !planes.is_empty() {
        sentences.push(format!(
            "Holes were not checked against the negative planes ({}), nor whether their clearances cut a plane apart, because the file does not store that copper.",
            planes.join(", ")
        ));
    }
    let texts =
        board.components.iter().map(|part| &part.artwork).chain([&board.artwork]).flat_map(|artwork| &artwork.texts);
    let in_copper =
        texts.filter(|text| matches!(text.layer.role, LayerRole::Copper(_)) && !text.text.trim().is_empty());
    for (number, noun, reason) in [
        (in_copper.count(), "copper text", "the file does not store the outlines of letters"),
        (guessed_pads, "pad", "the file gives only a name for the shape"),
    ] {
        if number > 0 {
            sentences.push(format!(
                "Shorts and clearances were not computed for {}, because {reason}.",
                count(number as u64, noun)
            ));
        }
    }
    sentences
}

impl Survey<'_> {
    pub fn culprit(&self, item: usize) -> Culprit {
        let item = &self.copper.items[item];
        let net = item.net_name().cloned();
        match item.object {
            Object::Pad { part, pin, .. } => {
                let refdes = part.map(|part| self.copper.board.components[part].refdes.clone());
                Culprit::pin(refdes.unwrap_or_default(), pin.number.clone(), net)
            }
            Object::Via { .. } => Culprit::new(CulpritKind::Via, net),
            Object::Track(_) | Object::Spoke(_) => Culprit::new(CulpritKind::Track, net),
            Object::Area { .. } => Culprit::new(CulpritKind::Shape, net),
        }
    }

    /// Allegro marks copper that has no net on some boards, and not on others.
    pub fn severity(&self, code: Code, objects: &[Culprit]) -> Severity {
        let is_doubtful = self.is_allegro && objects.iter().any(|object| object.net.is_none());
        if is_doubtful { Severity::Warning } else { code.severity() }
    }

    pub fn layer_name(&self, layer: u8) -> Name {
        self.copper.board.layers.get(usize::from(layer)).map(|layer| layer.name.clone()).unwrap_or_default()
    }
}

impl Drc {
    /// Says so if the list was cut short. `what` ends that sentence.
    pub(super) fn add_capped(&mut self, violations: Vec<Violation>, what: &str) {
        if violations.len() >= MAX_VIOLATIONS {
            self.not_checked.push(format!("The board has at least {MAX_VIOLATIONS} {what}."));
        }
        self.violations.extend(violations);
    }
}

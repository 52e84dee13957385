//! Which violations a revision brought, and which it fixed.

mod causes;
mod opens;
mod translation;

use self::causes::Causes;
use self::translation::Translation;
use super::Diff;
use super::both::Both;
use crate::board::{Board, Culprit, CulpritKind};
use crate::drc::pairing::{Pairing, SAME_SPOT};
use crate::drc::{Drc, DrcOptions, Violation, drc};
use crate::finding::catalogue::drc::{OPEN, SHORT, STALE_POUR};
use crate::geometry::Unit;
use crate::support::arrange::Arrange;
use crate::support::parallel;

/// How the violations of two revisions differ. These are not changes.
///
/// All have the new board's coordinates and names, except in the `message` of one that is fixed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Violations {
    /// Live violations that the old board did not have.
    pub new: Vec<Violation>,
    /// Live violations of the old board that are gone.
    pub fixed: Vec<Violation>,
    /// Live markers that appeared where neither copper nor rule changed, as when someone ran the tool's check.
    pub newly_marked: Vec<Violation>,
    /// Waived violations that the old board had live, or not at all.
    pub newly_waived: Vec<Violation>,
    /// How many live violations the old board had too.
    pub unchanged: usize,
    /// How many live markers went where neither copper nor rule changed.
    pub cleared: usize,
    /// How many live markers the CAD tool stored in the old board, and in the new one.
    pub(crate) stored_markers: [usize; 2],
    /// How many new violations the user's filters took out.
    pub(crate) filtered_out: usize,
    /// What was not checked on the new board, and why.
    pub not_checked: Vec<String>,
    /// Those of `not_checked` that did not hold for the old board.
    pub(crate) newly_unchecked: Vec<String>,
}

/// Whether a comparison passes the user's gate.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Verdict {
    /// Why it fails; empty if it passes.
    pub reasons: Vec<String>,
    /// A new violation would fail it, so what was not checked matters.
    pub guards_violations: bool,
    /// What the user asked it to fail on, in words; `None` for the default, which is any change.
    pub terms: Option<String>,
}

impl Violations {
    pub(crate) fn skipped() -> Self {
        Self { not_checked: vec!["The check for violations was switched off.".to_owned()], ..Self::default() }
    }

    /// Of a board that was added, all of whose violations are new.
    pub(crate) fn of_added(board: &Board, unit: Option<Unit>) -> Self {
        let Drc { violations, not_checked } = drc(board, &DrcOptions { unit });
        let stored_markers = [0, live_markers(&violations)];
        let (newly_waived, new) = violations.into_iter().partition(|violation| violation.waived);
        Self { new, newly_waived, not_checked, stored_markers, ..Self::default() }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn lists_mut(&mut self) -> [&mut Vec<Violation>; 4] {
        [&mut self.new, &mut self.fixed, &mut self.newly_marked, &mut self.newly_waived]
    }
}

/// A board with fewer tracks and parts is checked sooner than a thread starts.
const FEW_OBJECTS: usize = 20;

/// `diff` has its changes, and says which thing of the old board is which of the new one.
pub(super) fn compare(boards: Both<&Board>, diff: &Diff, unit: Unit) -> Violations {
    // The empty board stands for a file that was added or deleted.
    if boards.new.source.tool.is_empty() {
        return Violations::default();
    } else if boards.old.source.tool.is_empty() || !boards.old.has_layout() || !boards.new.has_layout() {
        return Violations::of_added(boards.new, Some(unit));
    }
    let threads = if boards.new.tracks.len() + boards.new.components.len() < FEW_OBJECTS { 1 } else { 2 };
    let options = &DrcOptions { unit: Some(unit) };
    let mut checks = parallel::map(&[boards.old, boards.new], threads, |board| drc(board, options));
    let (Drc { violations: new, not_checked }, Drc { violations: mut old, not_checked: before }) =
        (checks.remove(1), checks.remove(0));
    let translation = Translation::new(boards, diff);
    old.iter_mut().for_each(|violation| translation.apply(violation));

    let [of_old, of_new] = partners(&old, &new);
    let Both { old: mended, new: broken } = opens::differing(Both { old: &old, new: &new }, boards, &translation);
    let causes = Causes::new(boards, diff);
    let has_cause = |violation: &Violation| violation.computed || causes.explain(violation);
    let newly_unchecked = not_checked.iter().filter(|why| !before.contains(why)).cloned().collect();
    let stored_markers = [live_markers(&old), live_markers(&new)];
    let mut result = Violations { not_checked, newly_unchecked, stored_markers, ..Violations::default() };
    for (at, (violation, partner)) in new.into_iter().zip(of_new).enumerate() {
        let was_waived = partner.map(|partner| old[partner].waived);
        let is_new = if opens::is_computed(&violation) { broken.contains(&at) } else { partner.is_none() };
        match was_waived {
            Some(true) if violation.waived => {}
            _ if violation.waived => result.newly_waived.push(violation),
            _ if is_new && has_cause(&violation) => result.new.push(violation),
            // Its waiver was withdrawn, or went with a change.
            Some(true) if causes.explain(&violation) => result.new.push(violation),
            Some(true) => result.newly_marked.push(violation),
            _ if is_new => result.newly_marked.push(violation),
            _ => result.unchanged += 1,
        }
    }
    for (at, (violation, partner)) in old.into_iter().zip(of_old).enumerate().filter(|(_, (it, _))| !it.waived) {
        let is_gone = if opens::is_computed(&violation) { mended.contains(&at) } else { partner.is_none() };
        if is_gone && has_cause(&violation) {
            result.fixed.push(violation);
        } else {
            result.cleared += usize::from(is_gone);
        }
    }
    result
}

fn live_markers(violations: &[Violation]) -> usize {
    violations.iter().filter(|violation| violation.stored && !violation.waived).count()
}

/// For each violation of either board, the same one on the other.
fn partners(old: &[Violation], new: &[Violation]) -> [Vec<Option<usize>>; 2] {
    let mut pairing = Pairing::new([old, new]);
    let on_one_layer = |a: &Violation, b: &Violation| a.layer == b.layer || a.is_drilled();
    let at_one_spot = |a: &Violation, b: &Violation| on_one_layer(a, b) && a.distance(b) <= SAME_SPOT;
    pairing.one_to_one(|it| Some((it.code.name(), it.sorted_objects())), |a, b| on_one_layer(a, b) && a.is_at(b));
    // A gap that is too narrow is the same fault when its objects change their nets or a text its words.
    let by_kinds = |it: &Violation| {
        let mut kinds: Vec<_> = it.objects.iter().map(|object| (object.kind, name_of(object))).collect();
        kinds.arrange();
        (![OPEN, SHORT].contains(&it.code)).then_some((it.code.name(), kinds))
    };
    pairing.one_to_one(by_kinds, |a, b| at_one_spot(a, b) && a.has_value_of(b));
    // A marker can lose track of its objects.
    let is_twin = |a: &Violation, b: &Violation| a.position.is_some() && a.position == b.position && a.has_value_of(b);
    pairing.one_to_one(|it| (!it.computed).then_some((it.code.name(), &it.rule)), is_twin);
    let shares_a_net = |a: &Violation, b: &Violation| a.nets.iter().any(|net| b.nets.contains(net));
    pairing.one_to_one(|it| (it.code == STALE_POUR).then_some(&it.layer), shares_a_net);
    // A track that is cut into other segments meets the same neighbour more or less often.
    for side in 0..2 {
        pairing.many_to_one(side, |it| Some((it.code.name(), it.sorted_objects())), at_one_spot);
        // The tool's marker of an open names other objects than we do.
        pairing.many_to_one(
            side,
            |it| (it.code == OPEN).then_some(&it.nets),
            |own, other| own.computed != other.computed,
        );
    }
    pairing.partners
}

fn name_of(object: &Culprit) -> String {
    if object.kind == CulpritKind::Text { object.part.to_string() } else { object.full_name() }
}

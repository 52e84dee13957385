//! Clearance: copper of two nets that is nearer than the board's rules allow.

use super::Violation;
use super::computed::Survey;
use super::spacing::Meeting;
use crate::board::{Area, Form, Item, Limit, Name, Object, Piece, Pour, Sheet};
use crate::finding::catalogue::drc::CLEARANCE;
use crate::geometry::{Budget, Length, Point};

/// The limit that the gap falls short of, and the rule that gives it.
pub(super) fn broken<'s>(survey: &'s Survey, meeting: &Meeting) -> Option<(Length, &'s Name)> {
    let ([a, b], gap) = (meeting.by_net(), meeting.gap);
    let Limit::Is { value, rule } = survey.limits.clearance(a.item, b.item, meeting.layer, gap.middle) else {
        return None;
    };
    (gap.width + gap.error + survey.rounding < value).then_some((value, rule))
}

/// Whether a piece is held to the clearance rules. A bare hole has rules of its own.
pub(super) fn is_measured(survey: &Survey, piece: &Piece) -> bool {
    piece.form == Form::Exact && !is_left_to_the_tool(survey, &survey.copper.items[piece.item])
}

/// Allegro keeps its pours and their spokes clear by settings of their own, which can be less than the spacing rules.
pub(super) fn is_left_to_the_tool(survey: &Survey, item: &Item) -> bool {
    survey.is_allegro
        && matches!(
            item.object,
            Object::Spoke(_) | Object::Area { area: Area { pour: Some(Pour { stale: false, .. }), .. }, .. }
        )
}

/// Allegro does not measure between two tracks where one of them is under its own pad or via. The pad's rule holds there.
pub(super) fn is_under_pad(
    survey: &Survey,
    sheet: &Sheet,
    Meeting { pieces, gap, .. }: &Meeting,
    budget: &Budget,
) -> bool {
    let object = |piece: &Piece| survey.copper.items[piece.item].object;
    let is_covered = |(track, end): (&&Piece, Point)| {
        let is_own_pad =
            |pad: &Piece| pad.net == track.net && matches!(object(pad), Object::Pad { .. } | Object::Via { .. });
        sheet.pieces_at(end, survey.rounding, budget).into_iter().any(is_own_pad)
    };
    survey.is_allegro
        && pieces.iter().all(|piece| matches!(object(piece), Object::Track(_)))
        && pieces.iter().zip(gap.ends).any(is_covered)
}

pub(super) fn violation(survey: &Survey, meeting: &Meeting, (required, rule): (Length, &Name)) -> Violation {
    let [actual, minimum] = [meeting.gap.width, required].map(|length| length.show(survey.unit));
    Violation {
        actual: Some(meeting.gap.width),
        required: Some(required),
        gap: Some(meeting.gap.ends),
        rule: Some(rule.clone()),
        ..meeting.violation(survey, CLEARANCE, |a, b| format!("{a} to {b} is {actual}, and the minimum is {minimum}"))
    }
}

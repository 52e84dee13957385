//! What matters most, in a few lines that name names: `2 parts reversed: D17, D18`.

use std::cmp::Reverse;

use super::acts::{Act, Bond, acts, grouped};
use super::rows::{Wording, arrow};
use super::themes::{Theme, gist, label};
use crate::board::Value;
use crate::diff::words::{count, list};
use crate::diff::{Aspect, Category, Change, Diff, Event, Exact, Mark, Subject, Weight};
use crate::support::arrange::Arrange;

/// A report of so few acts fits on one screen as it is.
const FEW_ACTS: usize = 10;
/// Critical lines are shown even beyond these.
const WEIGHTY_LINES: usize = 11;
/// Everyday changes fill the list up to so many lines, but the largest two themes among them are always named.
const USUAL_LINES: usize = 8;
const BULK_LINES: usize = 2;
/// More things than this are named without their figures, unless they have those in common.
const MANY: usize = 4;
/// The characters after which a line counts the rest.
const WIDTH: usize = 116;

/// One line of the first screen. Its text is not yet escaped.
pub(crate) struct Highlight {
    pub weight: Weight,
    pub text: String,
    /// Indices into `Diff::changes`.
    pub changes: Vec<usize>,
}

/// The heaviest first. Empty for a short report.
pub(crate) fn highlights(diff: &Diff) -> Vec<Highlight> {
    let mut acts = acts(diff);
    let all = acts.len();
    if all <= FEW_ACTS {
        return Vec::new();
    }
    acts.retain(|act| !matches!(act.bond, Some(Bond::Trifle(_))));
    acts.arrange_by_cached_key(|act| {
        let lead = act.lead();
        // Of rules, a length that got another value says the most.
        let is_resized =
            [&lead.old_exact, &lead.new_exact].iter().all(|it| matches!(it, Some(Exact::Value(Value::Length(_)))));
        (
            Reverse(act.weight()),
            Reverse(lead.size),
            lead.category == Category::Constraint && !is_resized,
            act.indices[0],
        )
    });
    let (mut weighty, mut everyday): (Vec<_>, Vec<_>) =
        grouped(acts, |act| Some(Theme::of(act))).into_iter().partition(|acts| acts[0].weight() >= Weight::High);
    weighty.arrange_by_key(|acts| {
        let lead = acts[0].lead();
        (Reverse(acts[0].weight()), rank(lead), lead.mark, acts.iter().map(|act| act.indices[0]).min())
    });
    let critical = weighty.iter().filter(|acts| acts[0].weight() == Weight::Critical).count();
    weighty.truncate(critical.max(WEIGHTY_LINES));
    // What weighs little is still the point of a revision that is mostly that.
    everyday.retain(|acts| acts[0].weight() == Weight::Normal || 3 * acts.len() > all);
    everyday.arrange_by_key(|acts| (Reverse(acts[0].weight()), Reverse(acts.len())));
    let light = everyday.extract_if(.., |acts| acts[0].weight() < Weight::Normal).collect::<Vec<_>>();
    everyday.truncate(USUAL_LINES.saturating_sub(weighty.len()).max(BULK_LINES));
    // Where there are few lines, each may take the room of several.
    let width = WIDTH * (USUAL_LINES / (weighty.len() + everyday.len()).max(1)).clamp(1, 2);
    let line = |acts: Vec<Act>| Highlight {
        weight: acts[0].weight(),
        text: sentence(diff, &acts, width),
        changes: acts.into_iter().flat_map(|act| act.indices).collect(),
    };
    weighty.into_iter().chain(everyday).chain(light).map(line).collect()
}

/// Among lines of one weight: the board as a whole, what was weighed up, what is bought, and then the rest.
fn rank(lead: &Change) -> u8 {
    match (&lead.about, lead.mark) {
        (Subject::Design | Subject::Outline, _) if lead.facet.is_none() => 0,
        _ if lead.facet == Some(Aspect::Count) => 0,
        (_, Some(mark)) if mark < Mark::Takeover => 1,
        (Subject::Part | Subject::Pin(_), _) => 2,
        _ if matches!(lead.event, Some(Event::Pair(_))) => 3,
        _ if lead.category == Category::Routing => 4,
        _ => 5,
    }
}

fn sentence(diff: &Diff, acts: &[Act], width: usize) -> String {
    let (first, lead) = (&acts[0], acts[0].lead());
    if lead.facet == Some(Aspect::Count) {
        return format!("Copper layers {}", arrow(lead));
    }
    let is_whole = matches!(lead.about, Subject::Design | Subject::Outline) && lead.facet.is_none();
    let speaks_for_itself = is_whole
        || matches!(lead.about, Subject::Texts(..))
        || matches!(first.bond, Some(Bond::Article(_) | Bond::Pads(..) | Bond::Vias(..) | Bond::Pair(_)));
    if acts.len() == 1 && speaks_for_itself {
        let row = Wording { diff, all: false }.row(first);
        let article = match lead.about {
            Subject::Outline => "Board ",
            Subject::Design => "The ",
            _ => "",
        };
        return clipped(format!("{article}{} {}", row.subject, row.description()), width + WIDTH / 2);
    }
    let things: Vec<_> = grouped(acts.iter().collect(), |act| identity(act)).into_iter().map(|same| same[0]).collect();
    let Theme { noun, verb } = Theme::of(first);
    let head = format!("{} {verb}", count(things.iter().map(|act| size(act)).sum(), &noun));
    let names = names(diff, &things, width.saturating_sub(head.len()));
    clipped(format!("{head}: {names}"), width + WIDTH / 2)
}

/// Equal for acts on the same thing; `None` where things share a name.
fn identity(act: &Act) -> Option<String> {
    let has_namesakes =
        matches!(act.lead().about, Subject::MechanicalPart | Subject::Text(_) | Subject::Texts(..) | Subject::Area(_))
            || matches!(act.bond, Some(Bond::Presence(..) | Bond::Vias(..)));
    (!has_namesakes).then(|| label(act))
}

/// How many things an act is done to.
fn size(act: &Act) -> usize {
    match (&act.bond, &act.lead().about) {
        (Some(Bond::Swap(_) | Bond::Vias(..)), _) => act.changes().map(|change| change.count).sum(),
        (_, Subject::Texts(_, number)) => *number,
        _ => 1,
    }
}

/// `C21, C22 (NF → NC); R3 (470R → 2.49K) and 16 more`.
fn names(diff: &Diff, things: &[&Act], width: usize) -> String {
    let (first, lead) = (things[0], things[0].lead());
    let is_route = matches!(first.bond, Some(Bond::Route(_) | Bond::Pair(_)));
    let is_plain = matches!(first.bond, Some(Bond::Presence(..) | Bond::Pair(_)))
        || lead.mark.is_none() && (is_route || matches!(lead.about, Subject::Area(_)) && lead.facet.is_none());
    let labels = || things.iter().map(|act| label(act));
    if things.len() > MANY && is_plain && is_route {
        let families = families(labels());
        return list(&families, fitting(&families, width));
    }
    let gists = things.iter().map(|act| if things.len() > MANY && is_plain { String::new() } else { gist(diff, act) });
    let mut groups = grouped(labels().zip(gists).collect(), |(_, gist)| Some(gist.clone()));
    if matches!(lead.category, Category::Connection | Category::Component) {
        groups.arrange_by_key(|group| Reverse(group.len()));
    }
    let is_alone = groups.len() == 1;
    let words = |group: &Vec<(String, String)>| {
        let (gist, wording) = (&group[0].1, Wording { diff, all: false });
        let labels: Vec<_> = group.iter().map(|(label, _)| label.clone()).collect();
        let room = if is_alone { fitting(&labels, width.saturating_sub(gist.len() + 12)) } else { MANY };
        match (&first.bond, wording.list(labels, room)) {
            (Some(Bond::Vias(..)), _) => gist.clone(),
            (_, labels) if gist.is_empty() => labels,
            (_, labels) if gist.contains('(') => format!("{labels} {gist}"),
            (_, labels) => format!("{labels} ({gist})"),
        }
    };
    let items: Vec<_> = groups.iter().map(words).collect();
    let (shown, cut) = groups.split_at(fitting(&items, width));
    let named = items[..shown.len()].join(if shown.iter().any(|group| group.len() > 1) { "; " } else { ", " });
    if cut.is_empty() { named } else { format!("{named} and {} more", cut.iter().map(Vec::len).sum::<usize>()) }
}

/// Names that begin alike are one: `HDMI_* (4)`.
pub(super) fn families(names: impl Iterator<Item = String>) -> Vec<String> {
    let stem = |name: &String| {
        let end = name.find('_').map_or(name.trim_end_matches(|last: char| last.is_ascii_digit()).len(), |at| at + 1);
        (end > 1).then(|| name[..end].to_owned())
    };
    let family = |names: Vec<String>| match stem(&names[0]) {
        Some(stem) if names.len() > 1 => format!("{stem}* ({})", names.len()),
        _ => names.concat(),
    };
    grouped(names.collect(), stem).into_iter().map(family).collect()
}

/// How many of the items fit, with commas between them; at least one.
pub(super) fn fitting(items: &[String], width: usize) -> usize {
    let ends = items.iter().scan(0, |end, item| {
        *end += item.chars().count() + 2;
        Some(*end)
    });
    ends.take_while(|&end| end <= width).count().max(1)
}

fn clipped(mut text: String, width: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(width) {
        text.replace_range(end.., "…");
    }
    text
}

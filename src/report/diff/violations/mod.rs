//! The verdict of the gate, and what a revision broke and fixed, for the top of a report.

pub(super) mod json;

use super::Options;
use crate::diff::words::{SHORT_LIST, count, list};
use crate::drc::Violation;
use crate::report::Comparison;
use crate::report::drc::{MARKERS_ARE_DATED, by_code, line, noun, tally};

/// New violations of one code that are listed, unless all are asked for.
const LISTED_OF_A_CODE: usize = 3;

/// A line of the report, not yet escaped.
pub(super) struct Line {
    pub kind: LineKind,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineKind {
    /// Says that the gate failed, or counts new violations that are errors.
    Alarm,
    Plain,
    /// One violation of the line before.
    Item,
}

/// Opens a report on several boards, where the first one's own verdict could pass for that of all.
pub(super) fn failed_boards(comparisons: &[Comparison]) -> Option<String> {
    let has_gate = comparisons.iter().any(|comparison| comparison.diff.gate.terms.is_some());
    let failed = comparisons.iter().filter(|comparison| !comparison.diff.gate.reasons.is_empty());
    let names: Vec<_> = failed.map(Comparison::name).collect();
    (has_gate && comparisons.len() > 1 && !names.is_empty()).then(|| {
        format!("Gate failed on {} of {} boards: {}.", names.len(), comparisons.len(), list(&names, SHORT_LIST))
    })
}

/// Empty if the user set nothing, and the revision changed nothing about the violations.
pub(super) fn lines(comparison: &Comparison, options: Options) -> Vec<Line> {
    let (violations, gate) = (&comparison.diff.violations, &comparison.diff.gate);
    let mut lines = Vec::new();
    let mut add = |kind, text| lines.push(Line { kind, text });
    match (&gate.terms, &gate.reasons[..]) {
        (None, _) => {}
        (Some(terms), []) => add(LineKind::Plain, format!("Gate passed. It fails on {terms}.")),
        (Some(_), reasons) => add(LineKind::Alarm, format!("Gate failed: {}.", list(reasons, SHORT_LIST))),
    }
    if let Some((file, settings)) = &comparison.diff.settings {
        add(LineKind::Plain, format!("Settings from {file}: {}.", settings.join("; ")));
    }
    let words = |violation: &Violation| line(violation, comparison.unit);
    for like in by_code(&violations.new) {
        let kind = if like[0].is_error() { LineKind::Alarm } else { LineKind::Plain };
        let title = count(like.len(), &format!("new {}", noun(like[0].code)));
        if let [only] = like[..] {
            add(kind, format!("{title}: {}", words(only)));
            continue;
        }
        let listed = if options.all {
            like.len()
        } else if options.stat {
            0
        } else {
            LISTED_OF_A_CODE
        };
        add(kind, title + if listed == 0 { "" } else { ":" });
        like.iter().take(listed).for_each(|violation| add(LineKind::Item, words(violation)));
        if listed > 0 && like.len() > listed {
            add(LineKind::Item, format!("… and {} more; --all shows them", like.len() - listed));
        }
    }
    let others = [
        ("Fixed", &violations.fixed),
        ("Newly waived", &violations.newly_waived),
        ("Newly marked where neither copper nor rule changed", &violations.newly_marked),
    ];
    for (title, list) in others.into_iter().filter(|(_, list)| !list.is_empty()) {
        add(LineKind::Plain, format!("{title}: {}", tally(list)));
        for violation in list.iter().filter(|_| options.all) {
            add(LineKind::Item, format!("{}: {}", violation.code, words(violation)));
        }
    }
    if violations.cleared > 0 {
        let markers = count(violations.cleared, "marker");
        add(LineKind::Plain, format!("Cleared where neither copper nor rule changed: {markers}"));
    }
    let [before, after] = violations.stored_markers;
    if before != after {
        add(LineKind::Plain, format!("Stored markers went from {before} to {after}, as of the CAD tool's last check."));
    } else if violations.new.iter().any(|violation| !violation.computed) {
        add(LineKind::Plain, MARKERS_ARE_DATED.to_owned());
    }
    if violations.filtered_out > 0 {
        add(LineKind::Plain, format!("The filters leave out {}.", count(violations.filtered_out, "new violation")));
    } else if gate.guards_violations && violations.new.is_empty() {
        let old = Some(violations.unchanged).filter(|&old| old > 0).map(|old| format!(" ({})", count(old, "old one")));
        add(LineKind::Plain, format!("No new violation{}.", old.unwrap_or_default()));
    }
    // Like an old violation, an old gap in the check does not nag those who have no gate on it.
    let is_told = |why: &&String| gate.guards_violations || violations.newly_unchecked.contains(why);
    violations.not_checked.iter().filter(is_told).for_each(|why| add(LineKind::Plain, format!("Partial check: {why}")));
    lines
}

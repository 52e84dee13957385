//! Violations in words, and the report of `drc` for people. Its other formats are those of `verify`.

use std::cmp::Reverse;
use std::io;

use anstyle::{AnsiColor, Style};

use super::escape::terminal;
use super::verify::{FileReport, Options, write_outcome};
use crate::diff::words::{count, point};
use crate::drc::{Drc, Violation};
use crate::finding::catalogue::drc::{NOT_CHECKED, OPEN, SHORT, STALE_POUR};
use crate::finding::{Code, Severity};
use crate::geometry::Unit;
use crate::support::arrange::Arrange;

/// Violations of one code that a report for people lists before it counts the rest.
pub(crate) const LISTED_OF_A_CODE: usize = 10;

pub(crate) const MARKERS_ARE_DATED: &str = "Stored markers are as of the CAD tool's last check.";

/// What `drc` found in one file.
#[derive(Clone, Debug)]
pub(crate) struct Design {
    pub drc: Drc,
    pub unit: Unit,
    /// How much it matters that something was not checked; `None` to leave that out of the line-based formats.
    pub not_checked: Option<Severity>,
}

impl Design {
    pub fn has_errors(&self) -> bool {
        self.drc.violations.iter().any(Violation::is_error)
            || (self.not_checked == Some(Severity::Error) && !self.drc.not_checked.is_empty())
    }
}

/// `via (GND) touches track (VBUS) (on TOP at (1, 2) mm; stored marker)`, unescaped.
pub(crate) fn line(violation: &Violation, unit: Unit) -> String {
    let layer = violation.layer.as_ref().map(|layer| format!("on {layer}"));
    let place: Vec<_> =
        layer.into_iter().chain(violation.position.map(|at| format!("at {}", point(at, unit)))).collect();
    let rule = violation.rule.as_ref().filter(|_| violation.required.is_some()).map(|rule| format!("rule {rule}"));
    let source = match (violation.stored, violation.computed) {
        (true, true) => "stored marker and computed",
        (true, false) => "stored marker",
        (false, _) => "computed",
    };
    let waiver = violation.comment.as_ref().map_or("waived".to_owned(), |comment| format!("waived: {comment}"));
    let facts: Vec<_> = rule.into_iter().chain([source.to_owned()]).chain(violation.waived.then_some(waiver)).collect();
    let comma = if place.is_empty() { "" } else { ", " };
    format!("{}{comma}{} [{}]", violation.message, place.join(" "), facts.join("; "))
}

/// `open`, `clearance violation`.
pub(crate) fn noun(code: Code) -> String {
    let words = code.name().replace('-', " ");
    if [OPEN, SHORT, STALE_POUR].contains(&code) { words } else { format!("{words} violation") }
}

/// The violations of each code, the most dangerous code first.
pub(crate) fn by_code<'a>(violations: impl IntoIterator<Item = &'a Violation>) -> Vec<Vec<&'a Violation>> {
    let mut all: Vec<_> = violations.into_iter().collect();
    all.arrange_by_key(|violation| (violation.code.drc_rank(), Reverse(violation.severity)));
    all.chunk_by(|a, b| a.code == b.code).map(<[_]>::to_vec).collect()
}

/// `1 open, 12 clearance violations`.
pub(crate) fn tally<'a>(violations: impl IntoIterator<Item = &'a Violation>) -> String {
    by_code(violations).iter().map(|like| count(like.len(), &noun(like[0].code))).collect::<Vec<_>>().join(", ")
}

/// For an intact file.
pub(super) fn human(out: &mut dyn io::Write, file: &FileReport, design: &Design, options: Options) -> io::Result<()> {
    let label = |severity, code: Code| {
        let color = [(Severity::Error, AnsiColor::Red), (Severity::Warning, AnsiColor::Yellow)];
        let color = color.into_iter().find(|&(of, _)| of == severity && options.color);
        let style = color.map_or(Style::new(), |(_, color)| color.on_default().bold());
        format!("{style}{severity}[{code}]{style:#}")
    };
    let violations = &design.drc.violations;
    if !options.quiet || design.has_errors() {
        write_outcome(out, file, options)?;
    }
    let shown = violations.iter().filter(|it| if options.quiet { it.is_error() } else { options.all || !it.waived });
    for like in
        shown.collect::<Vec<_>>().chunk_by(|a, b| (a.code, a.severity, a.waived) == (b.code, b.severity, b.waived))
    {
        // What the user allows is only counted.
        let listed = if options.all {
            like.len()
        } else if like[0].severity == Severity::Note {
            0
        } else {
            LISTED_OF_A_CODE
        };
        let label = label(if like[0].waived { Severity::Note } else { like[0].severity }, like[0].code);
        for violation in like.iter().take(listed) {
            writeln!(out, "  {label}: {}", terminal(&line(violation, design.unit)))?;
        }
        if listed > 0 && like.len() > listed {
            writeln!(out, "  and {} more of {}; --all lists them", like.len() - listed, like[0].code)?;
        }
    }
    let severity = design.not_checked.filter(|&severity| !options.quiet || severity == Severity::Error);
    for (severity, why) in design.drc.not_checked.iter().filter_map(|why| Some((severity?, why))) {
        writeln!(out, "  {}: {}", label(severity, NOT_CHECKED), terminal(why))?;
    }
    if options.quiet {
        return Ok(());
    }
    for damage in &file.verdict.findings {
        writeln!(out, "  {}: {}", label(damage.severity, damage.code), terminal(&damage.message))?;
    }
    let is_allowed = |it: &Violation| it.severity == Severity::Note;
    let tallies = [
        ("Live", tally(violations.iter().filter(|it| !it.waived && !is_allowed(it)))),
        ("Allowed", tally(violations.iter().filter(|it| !it.waived && is_allowed(it)))),
        ("Waived", tally(violations.iter().filter(|it| it.waived))),
    ];
    for (title, tally) in tallies.iter().filter(|(_, tally)| !tally.is_empty()) {
        writeln!(out, "  {title}: {tally}.")?;
    }
    if violations.iter().any(|violation| violation.stored) {
        writeln!(out, "  {MARKERS_ARE_DATED}")?;
    }
    Ok(())
}

//! The page of two boards: its heading, and its list of changes.

use std::io::{self, Write};

use similar::DiffOp;

use super::contents::sheet_name;
use super::list::{List, Sign, prose};
use super::page::Page;
use super::picture::Picture;
use super::scene::{MarkState, Scene, Target};
use super::violations::{ViolationRows, not_checked, tally};
use crate::board::StackupLayer;
use crate::diff::words::{self, SHORT_LIST, count};
use crate::diff::{Category, ChangeKind, Diff, Weight};
use crate::report::Comparison;
use crate::report::diff::{self, Row};
use crate::report::escape::markup;
use crate::support::limits::MAX_ALIGNED_SHEETS;

/// More minor changes in one section than this start folded.
const FEW_MINOR: usize = 3;

/// Writes the review page.
pub(crate) fn html(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let (scene, mut list) = (Scene::of(comparison), List::default());
    violations(&mut list, comparison, &scene);
    highlights(&mut list, comparison, &scene);
    caveats(&mut list, comparison);
    changes(&mut list, comparison, &scene);
    let headline = diff::headline(comparison);
    let title = format!("{}: {headline}", comparison.new_name);
    let [headline, old, new] = [&headline, comparison.old_name, comparison.new_name].map(markup);
    let heading =
        format!(r#"<h1>{headline}</h1>{}<dl id="files"><dt>Old<dd>{old}<dt>New<dd>{new}</dl>"#, gate(comparison.diff));
    Page { title, heading, list, scene: &scene, unit: comparison.unit }.write(out)
}

/// Writes a still picture of the old board laid over the new.
pub(crate) fn svg(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let (scene, caption) = (Scene::of(comparison), format!("{} → {}", comparison.old_name, comparison.new_name));
    Picture {
        headline: diff::headline(comparison),
        caption,
        scene: &scene,
        violations: &comparison.diff.violations.new,
    }
    .write(out)
}

/// The verdict of the gate, if the user set one, and the settings that came from a file.
fn gate(diff: &Diff) -> String {
    let verdict = diff.gate.terms.as_ref().map(|terms| match &diff.gate.reasons[..] {
        [] => format!(r#"<p id="gate" class="fixed"><b>Gate passed.</b> It fails on {}.</p>"#, markup(terms)),
        why => format!(
            r#"<p id="gate" class="removed"><b>Gate failed:</b> {}.</p>"#,
            markup(&words::list(why, SHORT_LIST))
        ),
    });
    let settings = diff.settings.as_ref().map(|(file, settings)| {
        format!(r#"<p class="note">Settings from {}: {}.</p>"#, markup(file), markup(&settings.join("; ")))
    });
    verdict.into_iter().chain(settings).collect()
}

/// Those that the revision brought or took away. Old ones are only counted.
fn violations(list: &mut List, comparison: &Comparison, scene: &Scene) {
    let all = &comparison.diff.violations;
    let groups = [
        (&all.new, MarkState::Live, "new"),
        (&all.newly_marked, MarkState::Muted, "newly marked"),
        (&all.newly_waived, MarkState::Muted, "newly waived"),
        (&all.fixed, MarkState::Fixed, "fixed"),
    ];
    if all.unchanged + all.cleared == 0 && all.not_checked.is_empty() && groups.iter().all(|it| it.0.is_empty()) {
        return;
    }
    list.section("violations", "Violations", tally(all.new.len(), &all.not_checked), |list| {
        let mut rows = ViolationRows::new(scene, comparison.unit);
        groups.into_iter().for_each(|(violations, state, adjective)| rows.add(list, violations, state, adjective));
        let counts = [
            (all.unchanged, "violation", "on both boards"),
            (all.newly_marked.len(), "marker", "set where neither copper nor rule changed"),
            (all.cleared, "marker", "cleared where neither copper nor rule changed"),
        ];
        let counts = counts.into_iter().filter(|&(number, ..)| number > 0);
        let counts = counts.map(|(number, noun, rest)| format!("{} {rest}. ", count(number, noun)));
        let none = if all.new.is_empty() { "The checks that ran found no new violation. " } else { "" };
        list.note(format!("{none}{}", counts.collect::<String>()).trim_end());
        not_checked(list, &all.not_checked, all.new.is_empty());
    });
}

/// The first screen of the text report.
fn highlights(list: &mut List, comparison: &Comparison, scene: &Scene) {
    let lines = diff::highlights(comparison.diff);
    if lines.is_empty() {
        return;
    }
    list.section("highlights", "What matters most", None, |list| {
        list.add("<ul>");
        for (line, number) in lines.iter().zip(1..) {
            let sign = match line.weight {
                Weight::Critical => Sign { class: "critical", meaning: "highlight", symbol: "!" },
                _ => Sign { class: "", meaning: "highlight", symbol: "•" },
            };
            list.item(&format!("h{number}"), sign, &line.text, "", Target::of_changes(&line.changes, scene));
        }
        list.add("</ul>");
    });
}

/// What differs without a name, and what was not compared.
fn caveats(list: &mut List, comparison: &Comparison) {
    let sections = [
        ("unexplained", "Unexplained", diff::unexplained_lines(comparison.diff)),
        ("notes", "Notes", comparison.diff.notes.clone()),
    ];
    for (id, title, lines) in sections.into_iter().filter(|(.., lines)| !lines.is_empty()) {
        list.section(id, title, None, |list| lines.iter().for_each(|line| list.note(line)));
    }
}

fn changes(list: &mut List, comparison: &Comparison, scene: &Scene) {
    let (summary, mut numbers) = (diff::summary(comparison.diff), 1..);
    for section in diff::sections(comparison.diff, true) {
        let category = section.category;
        list.section(category.name(), category.title(), Some(section.rows.len()), |list| {
            summary.iter().filter(|(of, _)| *of == category).for_each(|(_, words)| list.note(words));
            if category == Category::Component {
                diff::bom_lines(comparison).iter().for_each(|line| list.note(&format!("Bill of materials: {line}")));
            }
            let mut items = |list: &mut List, rows: &[Row]| {
                for (row, number) in rows.iter().zip(&mut numbers) {
                    let target = Target::of_changes(&row.changes, scene);
                    list.item(&format!("c{number}"), sign(row), &row.subject, &description(row, category), target);
                }
            };
            let heavy = section.rows.iter().take_while(|row| row.weight > Weight::Low).count();
            let shown = if section.rows.len() - heavy > FEW_MINOR { heavy } else { section.rows.len() };
            let (shown, minor) = section.rows.split_at(shown);
            list.add("<ul>");
            items(list, shown);
            list.add("</ul>");
            if !minor.is_empty() {
                list.fold(&count(minor.len(), "minor change"), false, |list| items(list, minor));
            }
            if category == Category::Stackup {
                stackups(list, comparison);
            }
        });
    }
}

/// A rule's or a layer's values get a line of their own, old beside new.
fn description(row: &Row, category: Category) -> String {
    let is_setting = matches!(category, Category::Constraint | Category::Stackup) && row.kind == ChangeKind::Changed;
    if !is_setting || (row.old.is_none() && row.new.is_none()) {
        return format!("<span>{}</span>", prose(&row.description()));
    }
    let layer = row.layer.as_ref().map(|layer| format!("on {layer}"));
    let what = [&row.aspect, &layer].into_iter().flatten().map(|text| prose(text)).collect::<Vec<_>>().join(" ");
    let [old, new] = [&row.old, &row.new].map(|value| prose(value.as_deref().unwrap_or("none")));
    let detail = row.detail.as_deref().map_or(String::new(), |detail| format!(" ({})", prose(detail)));
    format!(r#"<span>{what}</span> <span class="values"><del>{old}</del> → <ins>{new}</ins>{detail}</span>"#)
}

fn sign(row: &Row) -> Sign<'static> {
    let (meaning, symbol) = match row.kind {
        ChangeKind::Added => ("added", "+"),
        ChangeKind::Removed => ("removed", "−"),
        ChangeKind::Renamed => ("renamed", "="),
        _ => ("changed", "~"),
    };
    let class = match row.weight {
        Weight::Critical => "critical",
        Weight::High => "heavy",
        Weight::Normal => "",
        Weight::Low | Weight::Noise => "minor",
    };
    Sign { class, meaning, symbol }
}

/// Both stackups in full, each layer beside its counterpart.
fn stackups(list: &mut List, comparison: &Comparison) {
    if comparison.old.stackup.len() + comparison.new.stackup.len() > MAX_ALIGNED_SHEETS {
        return;
    }
    let sheet = |layer: &StackupLayer| {
        let (name, thickness) = (markup(sheet_name(layer)), layer.thickness.show(comparison.unit));
        format!("<b>{name}</b> {thickness} {}", markup(&layer.material))
    };
    let [old, new] = [comparison.old, comparison.new].map(|board| board.stackup.iter().map(sheet).collect::<Vec<_>>());
    list.add(r#"<table class="stackups"><thead><tr><th>Old stackup<th>New stackup<tbody>"#);
    let [old, new] = [&old, &new].map(|sheets| sheets.iter().map(String::as_str).collect::<Vec<_>>());
    for run in words::runs(&old, &new) {
        let class = if matches!(run, DiffOp::Equal { .. }) { "same" } else { "differs" };
        let (old, new) = (&old[run.old_range()], &new[run.new_range()]);
        for row in 0..old.len().max(new.len()) {
            let [old, new] = [old, new].map(|sheets| sheets.get(row).unwrap_or(&"–"));
            list.add(&format!(r#"<tr class="{class}"><td>{old}<td>{new}"#));
        }
    }
    list.add("</table>");
}

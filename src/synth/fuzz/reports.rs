//! Every report is well formed, and text from a board stays text in it. Hostile names spell `evil` where they would act.

use std::io::{self, Write};

use clap::ValueEnum;
use pulldown_cmark::{Event, Tag};

use super::chosen;
use super::diffs::SECOND_FILE;
use super::files::verdict_on;
use super::kept::{Kept, keep};
use super::specimen::{Family, Specimen, read};
use crate::board::{Board, Variant};
use crate::finding::{Severity, Verdict};
use crate::report::csv::Style;
use crate::report::drc::Design;
use crate::report::export::{self, Locating};
use crate::report::review::Viewed;
use crate::report::verify::{FileReport, Format};
use crate::report::{self, Comparison};
use crate::synth::{Choices, Names, with_markers};

/// What the reports are made of, and how.
struct Case<'a> {
    old: Board,
    new: Board,
    damaged: &'a [u8],
    options: report::diff::Options,
    style: Style,
    /// Chooses a format of `verify` and `drc`.
    format: usize,
}

/// Each writes a report and checks it.
const REPORTS: [fn(&Case); 13] = [
    |case| check_terminal(&output(|out| report::dump::text(out, &case.old, case.old.unit))),
    |case| check_dump_json(&output(|out| report::dump::json(out, &case.old, case.old.unit)), &case.old),
    |case| case.view(|viewed| check_page(&output(|out| viewed.html(out)))),
    |case| case.view(|viewed| check_xml(&output(|out| viewed.svg(out)))),
    |case| case.exports(),
    |case| case.compare(|both| check_terminal(&output(|out| report::diff::text(out, &[both], case.options)))),
    |case| case.compare(|both| check_markdown(&output(|out| report::diff::markdown(out, &[both], case.options)))),
    |case| case.compare(check_diff_json),
    |case| case.compare(|both| check_diff_table(both, case.style)),
    |case| case.compare(|both| check_page(&output(|out| report::review::html(out, &both)))),
    |case| case.compare(|both| check_xml(&output(|out| report::review::svg(out, &both)))),
    |case| {
        case.findings(FileReport { design: Some(case.design()), ..FileReport::new(case.path(), Verdict::default()) })
    },
    |case| case.findings(FileReport::new(case.path(), verdict_on(case.damaged))),
];

/// Runs the formats of `verify`, `drc`, `dump`, `view`, `export` and `diff` on boards with hostile names.
pub fn reports(recipe: &[u8]) {
    let choices = &mut Choices::new(recipe);
    let (family, mut rng) = (Family::arbitrary(choices), choices.rng());
    let (report, format) = (choices.int(0..=REPORTS.len() - 1), choices.int(0..=Format::value_variants().len() - 1));
    let options = report::diff::Options { all: choices.one_in(2), stat: choices.one_in(8) };
    let style = Style { plain: choices.one_in(4), decimal_comma: choices.one_in(2) };
    let (edit, against_edit, invalid_utf8) = (family.any_edit(choices).1, choices.one_in(2), choices.one_in(3));
    let second = &mut choices.set_aside(SECOND_FILE);
    let Specimen { mut board, file: mut old } = Specimen::of_any_kind(family, Names::Hostile, choices);
    if invalid_utf8 {
        spoil_utf8(&mut old);
    }
    if !against_edit || edit(&mut board, second).is_none() {
        board = family.board(Names::Hostile, choices);
    }
    if rng.bool() {
        let comment = board.nets.first().filter(|_| rng.bool()).map(|net| &*net.name);
        board = with_markers(&board, &board, comment);
    }
    let (new, mut damaged) = (family.write(&board, second), old.clone());
    for _ in 0..3 {
        // A broken link far into the file names its object, and so quotes the board.
        damaged[rng.usize(old.len() / 4..old.len())] ^= 0x40;
    }
    [("old", &old), ("new", &new), ("damaged", &damaged)].into_iter().for_each(|(name, file)| keep(name, || file));
    let case = Case { old: read(&old), new: read(&new), damaged: &damaged, options, style, format };
    chosen(report, REPORTS.len()).for_each(|report| REPORTS[report](&case));
}

/// Every report of the kept files, with every option.
pub(super) fn replay(kept: Kept) {
    let [old, new, damaged] = ["old", "new", "damaged"].map(|name| kept.file(name));
    for (first, second) in [(false, false), (false, true), (true, false), (true, true)] {
        let options = report::diff::Options { all: first, stat: second };
        let style = Style { plain: first, decimal_comma: second };
        let case = Case { old: read(&old), new: read(&new), damaged: &damaged, options, style, format: 0 };
        REPORTS.iter().for_each(|report| report(&case));
    }
}

impl Case<'_> {
    /// As hostile as the names.
    fn path(&self) -> &str {
        self.old.padstacks.first().map_or("board", |stack| &stack.name)
    }

    fn view(&self, check: impl FnOnce(Viewed)) {
        let (board, drc) = (&self.old, crate::drc(&self.old, &crate::DrcOptions::default()));
        check(Viewed { name: self.path(), board, variant: None, drc: Some(&drc), unit: board.unit });
    }

    fn compare(&self, check: impl FnOnce(Comparison)) {
        let (old, new, path) = (&self.old, &self.new, self.path());
        let (diff, unit) = (&crate::diff(old, new, &crate::DiffOptions::default()), new.unit);
        check(Comparison { old_name: path, new_name: path, old, new, diff, filtered_out: 0, unit, bytes_differ: true });
    }

    fn design(&self) -> Design {
        let drc = crate::drc(&self.new, &crate::DrcOptions::default());
        Design { drc, unit: self.new.unit, not_checked: Some(Severity::Note) }
    }

    fn exports(&self) {
        let (board, style) = (&self.old, self.style);
        check_bom(board, None, style);
        let locating = Locating { unit: board.unit, by_centre: self.options.all };
        let placed = board.fitted(None).filter(|&(part, _)| board.components[part].placement.is_some());
        assert_eq!(table(style, |out| export::placement(out, style, board, None, locating)).len(), placed.count());
        table(style, |out| export::nets(out, style, board, None));
    }

    fn findings(&self, file: FileReport) {
        let (files, formats) = ([file], Format::value_variants());
        for format in chosen(self.format, formats.len()).map(|index| formats[index]) {
            let options = report::verify::Options { all: self.options.all, ..Default::default() };
            let text = output(|out| report::verify::write(out, format, &files, options));
            match format {
                Format::Human | Format::Short => check_terminal(&text),
                Format::Json | Format::Sarif => drop(parse_json(&text)),
                Format::Junit => check_xml(&text),
                Format::Github => {
                    check_terminal(&text);
                    let is_broken = |line: &str| line.starts_with("::") && line.contains("%0A");
                    assert!(!text.lines().any(is_broken), "a line break got into a workflow command:\n{text}");
                }
            }
        }
    }
}

/// Turns each replacement character into bytes that no UTF-8 has.
fn spoil_utf8(file: &mut [u8]) {
    let places: Vec<_> = memchr::memmem::find_iter(file, "\u{fffd}\u{fffd}").collect();
    places.into_iter().for_each(|place| file[place..place + 3].copy_from_slice(b"\xFF\xC0\x9B"));
}

fn output(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("memory does not fail to write");
    String::from_utf8(bytes).expect("reports are UTF-8")
}

fn check_diff_json(both: Comparison) {
    let document = parse_json(&output(|out| report::diff::json(out, &[both], report::diff::Options::default())));
    let subjects = document["changes"].as_array().into_iter().flatten().map(|change| change["subject"].as_str());
    assert!(subjects.eq(both.diff.changes.iter().map(|change| Some(&*change.subject))), "JSON altered a subject");
}

fn check_diff_table(both: Comparison, style: Style) {
    assert_eq!(table(style, |out| report::diff::csv(out, &[both], style)).len(), both.diff.changes.len());
}

/// Each fitted part is in one row.
pub(super) fn check_bom(board: &Board, variant: Option<&Variant>, style: Style) {
    let rows = table(style, |out| export::bom(out, style, board, variant));
    let parts: usize = rows.iter().map(|row| row[1].parse::<usize>().expect("the quantity is a number")).sum();
    assert_eq!(parts, board.fitted(variant).count());
}

/// The rows of a table. They are equally long, and no cell can act in a terminal or, unless it is plain, a spreadsheet.
fn table(style: Style, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Vec<csv::StringRecord> {
    let (text, delimiter) = (output(write), if style.decimal_comma { b';' } else { b',' });
    let rows = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(text.as_bytes()).into_records();
    let rows: Vec<_> = rows.map(|row| row.unwrap_or_else(|error| panic!("{error}:\n{text}"))).collect();
    for cell in rows.iter().flatten() {
        let is_number = || cell.starts_with('-') && cell.replace(',', ".").parse::<f64>().is_ok();
        let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number();
        assert!((style.plain || !is_formula) && !cell.contains(char::is_control), "{cell:?}");
    }
    rows
}

/// Nothing but colours and line ends acts on a terminal, and no line is a command to a CI runner.
fn check_terminal(text: &str) {
    let mut pieces = text.split("\x1b[");
    let uncoloured = pieces.next().into_iter().chain(pieces.map(|piece| {
        let rest = piece.trim_start_matches(|character: char| character.is_ascii_digit() || character == ';');
        rest.strip_prefix('m').unwrap_or_else(|| panic!("an escape sequence that is no colour: {piece:?}"))
    }));
    for line in uncoloured.collect::<String>().split('\n') {
        let acts = |character: char| character.is_control() || matches!(character, '\u{202e}' | '\u{2028}');
        assert!(!line.contains(acts), "a control character in {line:?}");
        assert!(!line.trim_start().starts_with("::evil") && !line.contains("##[evil"), "a CI command in {line:?}");
    }
}

fn parse_json(text: &str) -> serde_json::Value {
    check_terminal(text);
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}:\n{text}"))
}

fn check_dump_json(text: &str, board: &Board) {
    let document = parse_json(text);
    let names = document["components"].as_array().into_iter().flatten().map(|part| part["refdes"].as_str());
    assert!(names.eq(board.components.iter().map(|part| Some(&*part.refdes))), "JSON altered a designator");
}

fn check_xml(text: &str) {
    check_terminal(text);
    let document = roxmltree::Document::parse(text).unwrap_or_else(|error| panic!("{error}:\n{text}"));
    for node in document.descendants() {
        let is_injected = matches!(node.tag_name().name(), "evil" | "script") || node.has_attribute("evil");
        assert!(!is_injected && !node.is_comment(), "injected markup: {node:?}");
    }
}

fn check_markdown(text: &str) {
    assert!(text.chars().count() <= 65_536, "too long for a comment");
    check_terminal(text);
    let extensions = pulldown_cmark::Options::ENABLE_TABLES | pulldown_cmark::Options::ENABLE_STRIKETHROUGH;
    for (event, range) in pulldown_cmark::Parser::new_ext(text, extensions).into_offset_iter() {
        let source = &text[range];
        match event {
            Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Link { .. } | Tag::Image { .. }) => {
                assert!(!source.contains("evil"), "injected markup: {source}");
            }
            Event::Start(Tag::TableRow) => {
                let bars = source.replace("\\\\", "").replace("\\|", "").matches('|').count();
                assert_eq!(bars, 3, "a name split its cell: {source}");
            }
            _ => {}
        }
    }
}

/// The page's data ends where it should, and its markup has nothing from the board.
fn check_page(text: &str) {
    let (before, rest) = text.split_once(r#"<script type="application/json""#).expect("the page has its data");
    let (data, after) = rest.split_once('>').and_then(|(_, rest)| rest.split_once("</script")).expect("the data ends");
    parse_json(data);
    assert!(!data.contains("<!--"), "a comment in the data keeps its script from ending");
    for injected in ["<evil", "evil=\"", "evil='", "&evil", "<!--<script", "\x1b", "##[evil"] {
        assert!(!before.contains(injected) && !after.contains(injected), "{injected:?} is in the page");
    }
}

//! Workflow commands that GitHub Actions turns into annotations.

use std::cmp::Reverse;
use std::io;

use super::entry::Entry;
use super::{FileReport, Options, Tally, left_out};
use crate::finding::{Code, Omitted, Severity};
use crate::report::drc::LISTED_OF_A_CODE;
use crate::report::escape::terminal;
use crate::support::arrange::Arrange;

/// GitHub shows no more than this many annotations of a step, and drops the others without a word.
const MOST: usize = 10;

struct Annotation<'a> {
    severity: Severity,
    code: Code,
    path: &'a str,
    text: String,
}

pub(super) fn write(out: &mut dyn io::Write, files: &[FileReport], options: Options) -> io::Result<()> {
    let mut all: Vec<_> = files.iter().flat_map(|file| annotations(file, options).into_iter().enumerate()).collect();
    // Each board has its first error shown before any has its second.
    all.arrange_by_key(|(place, annotation)| (Reverse(annotation.severity), *place));
    for (index, (_, Annotation { severity, code, path, text })) in all.iter().enumerate() {
        let level = if *severity == Severity::Note { "notice".to_owned() } else { severity.to_string() };
        // The log shows an annotation's message alone, so the path is in there too.
        let message = format!("{path}: {text}");
        if index < MOST {
            writeln!(out, "::{level} file={},line=1,title=brdcheck {code}::{}", property(path), data(&message))?;
        } else {
            writeln!(out, "{level}[{code}] {}", terminal(&message))?;
        }
    }
    if options.quiet { Ok(()) } else { writeln!(out, "{}", Tally::of(files)) }
}

/// One of each code comes first, so that one kind of violation does not crowd out the others.
fn annotations(file: &FileReport, options: Options) -> Vec<Annotation<'_>> {
    let annotation = |severity, code, text| Annotation { severity, code, path: file.hosted_path(), text };
    let (entries, mut omitted): (Vec<_>, Vec<_>) =
        (file.entries(options).collect(), file.omitted(options).cloned().collect());
    let mut listed = Vec::new();
    for like in entries.chunk_by(|a, b| (a.code, a.severity) == (b.code, b.severity)) {
        let is_whole = options.all || like[0].violation.is_none();
        let (shown, rest) = like.split_at(if is_whole { like.len() } else { like.len().min(LISTED_OF_A_CODE) });
        listed.extend(shown.iter().enumerate());
        omitted.extend(rest.first().map(|entry| Omitted { code: entry.code, count: rest.len() as u64 }));
    }
    listed.arrange_by_key(|&(place, entry)| (Reverse(entry.severity), place));
    let listed = listed.into_iter().map(|(_, Entry { code, severity, text, help, .. })| {
        annotation(*severity, *code, if *severity == Severity::Note { text.clone() } else { format!("{text}. {help}") })
    });
    listed.chain(omitted.iter().map(|omitted| annotation(Severity::Note, omitted.code, left_out(omitted)))).collect()
}

fn data(text: &str) -> String {
    terminal(text).replace('%', "%25")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

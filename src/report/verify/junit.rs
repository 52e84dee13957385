//! JUnit XML: a test case for each file.

use std::io;

use super::{FileReport, Tally, left_out, short};
use crate::finding::{Severity, Status};
use crate::report::escape::markup;

pub(super) fn write(out: &mut dyn io::Write, files: &[FileReport]) -> io::Result<()> {
    let Tally { files: tests, damaged, unsupported, unreadable, skipped, .. } = Tally::of(files);
    let errors = unsupported + unreadable;
    let counts = format!(r#"tests="{tests}" failures="{damaged}" errors="{errors}""#);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="brdcheck" {counts}>"#)?;
    writeln!(out, r#"  <testsuite name="brdcheck verify" {counts} skipped="{skipped}">"#)?;
    for file in files {
        write_case(out, file)?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}

fn write_case(out: &mut dyn io::Write, file: &FileReport) -> io::Result<()> {
    let (name, path) = (markup(&file.path), markup(file.hosted_path()));
    write!(out, r#"    <testcase classname="brdcheck.verify" name="{name}" file="{path}""#)?;
    let Some(first) = file.verdict.findings.first() else { return writeln!(out, "/>") };
    let (code, message, details) = (first.code, markup(&first.message), details(file));
    let element = match file.status {
        _ if file.skipped => format!(r#"<skipped message="{message}"/>"#),
        Status::Ok => format!("<system-out>{details}</system-out>"),
        Status::Damaged => format!(r#"<failure type="{code}" message="{message}">{details}</failure>"#),
        Status::Unsupported | Status::Unreadable => {
            format!(r#"<error type="{code}" message="{message}">{details}</error>"#)
        }
    };
    writeln!(out, ">\n      {element}\n    </testcase>")
}

fn details(file: &FileReport) -> String {
    let mut lines = Vec::new();
    for finding in &file.verdict.findings {
        lines.push(short::line(finding));
        if finding.severity != Severity::Note {
            lines.push(format!("  help: {}", finding.help));
        }
    }
    lines.extend(file.verdict.omitted.iter().map(left_out));
    lines.iter().map(|line| markup(line)).collect::<Vec<_>>().join("\n")
}

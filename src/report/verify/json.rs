//! The document of `docs/schema/verify.schema.json`.

use std::io;

use serde::Serialize;

use super::{FileReport, Tally};
use crate::finding::{Status, Verdict};
use crate::report::{SCHEMA, escape};

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    files: Vec<File<'a>>,
    summary: Tally,
}

#[derive(Serialize)]
struct File<'a> {
    path: &'a str,
    status: Status,
    skipped: bool,
    #[serde(flatten)]
    verdict: &'a Verdict,
}

pub(super) fn write(out: &mut dyn io::Write, files: &[FileReport]) -> io::Result<()> {
    let entries = files
        .iter()
        .map(|file| File { path: &file.path, status: file.status, skipped: file.skipped, verdict: &file.verdict })
        .collect();
    serde_json::to_writer_pretty(
        escape::Json(&mut *out),
        &Document { schema: SCHEMA, files: entries, summary: Tally::of(files) },
    )?;
    writeln!(out)
}

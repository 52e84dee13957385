//! The reports of `diff`. Each takes any number of comparisons, so that one report can cover a whole pull request.

use std::io::{self, Write};

use super::Comparison;
use crate::diff::{Category, ChangeKind, Diff};

/// How much a report says.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// Every change, where long sections would be cut and alike changes folded.
    pub all: bool,
    /// The summary alone.
    pub stat: bool,
}

/// The changes of one category, as people read them.
pub(crate) struct Section {
    pub category: Category,
    pub rows: Vec<Row>,
}

/// One line of a report: a change, or several that read as one. Its texts are not yet escaped.
pub(crate) struct Row {
    pub kind: ChangeKind,
    pub subject: String,
    pub aspect: Option<String>,
    pub layer: Option<String>,
    pub old: Option<String>,
    pub new: Option<String>,
    pub detail: Option<String>,
    /// Indices into `Diff::changes`.
    pub changes: Vec<usize>,
}

impl Row {
    /// All but the subject, as one phrase: `MIN_LINE_WIDTH on TOP: 5 mil → 6 mil`.
    pub fn description(&self) -> String {
        String::new()
    }
}

/// The changes by category, folded into rows. With `all`, no fold drops a name.
pub(crate) fn sections(diff: &Diff, all: bool) -> Vec<Section> {
    let _ = (diff, all);
    Vec::new()
}

/// What happened, in a few words for each category that has changes: `2 parts added, 1 changed`. Not yet escaped.
pub(crate) fn summary(diff: &Diff) -> Vec<(Category, String)> {
    let _ = diff;
    Vec::new()
}

/// The sentence that opens a report: `12 changes`, or that there are none.
pub(crate) fn headline(comparison: &Comparison) -> String {
    format!("{} changes", comparison.diff.changes.len())
}

/// Coloured with ANSI styles, for the caller to strip where they are not wanted.
pub(crate) fn text(out: &mut dyn Write, comparisons: &[Comparison], options: Options) -> io::Result<()> {
    let _ = (out, comparisons, options);
    Ok(())
}

/// A pull-request comment, within GitHub's size limit however many boards it covers.
pub(crate) fn markdown(out: &mut dyn Write, comparisons: &[Comparison], options: Options) -> io::Result<()> {
    let _ = (out, comparisons, options);
    Ok(())
}

/// One document, whose `changes` are those of all the boards.
pub(crate) fn json(out: &mut dyn Write, comparisons: &[Comparison], options: Options) -> io::Result<()> {
    let _ = (out, comparisons, options);
    Ok(())
}

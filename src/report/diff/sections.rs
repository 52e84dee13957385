//! Sorts the rows into sections, folds those that are alike, and decides where a long report is cut.

use std::cmp::Reverse;
use std::hash::Hash;

use super::Options;
use super::acts::{acts, grouped};
use super::rows::{Row, Wording, arrow, name, titled};
use crate::diff::words::{self, SHORT_LIST};
use crate::diff::{Aspect, Category, Change, ChangeKind, Diff, Event, Subject, Weight};
use crate::support::arrange::Arrange;

/// Fewer changes than this read better one by one than as a count.
const CROWD: usize = 4;
/// The lines of a whole report, unless all is asked for. Critical rows are shown even beyond it.
const LINES_PER_REPORT: usize = 116;
/// Its rows, however long its opening is.
const FEWEST_ROWS: usize = 30;

/// The entries of one category, the heaviest first.
pub(crate) struct Section {
    pub category: Category,
    pub rows: Vec<Row>,
}

/// The entries of a report, in its order and before any is cut. With `all`, no fold drops a name.
pub(crate) fn sections(diff: &Diff, all: bool) -> Vec<Section> {
    let folder = Folder(Wording { diff, all });
    let mut rows: Vec<_> = acts(diff).iter().flat_map(|act| folder.0.rows(act)).collect();
    rows.arrange_by_key(|row| row.changes[0]);
    let categories = grouped(rows, |row| Some(folder.first(row).category)).into_iter();
    categories.map(|rows| folder.section(rows)).collect()
}

/// How many rows of each section a report in a terminal shows: the heaviest of all, and the first of every section.
/// Rows of one weight are taken from each section in turn. `opening` is the number of lines before the sections.
pub(super) fn shown(sections: &[Section], options: Options, opening: usize) -> Vec<usize> {
    // A section has a blank line and a title, and may end in a count of what was cut.
    let room = LINES_PER_REPORT.saturating_sub(opening + 3 * sections.len()).max(FEWEST_ROWS);
    let mut queue = Vec::new();
    for (index, section) in sections.iter().enumerate() {
        let rows = &section.rows[..section.rows.len().min(options.rows_per_section())];
        let ranks = rows.chunk_by(|a, b| a.weight == b.weight).flat_map(|rows| rows.iter().zip(0..));
        queue.extend(ranks.enumerate().map(|(place, (row, rank))| (place > 0, Reverse(row.weight), rank, index)));
    }
    queue.sort_unstable();
    let mut shown = vec![0; sections.len()];
    for (place, (_, Reverse(weight), _, index)) in queue.into_iter().enumerate() {
        shown[index] += usize::from(options.all || place < room || weight == Weight::Critical);
    }
    // The line that counts a single row could as well show it.
    shown.iter().zip(sections).map(|(&shown, it)| if shown + 1 == it.rows.len() { shown + 1 } else { shown }).collect()
}

struct Folder<'a>(Wording<'a>);

impl<'a> Folder<'a> {
    fn first(&self, row: &Row) -> &'a Change {
        &self.0.diff.changes[row.changes[0]]
    }

    fn section(&self, rows: Vec<Row>) -> Section {
        let category = self.first(&rows[0]).category;
        let mut rows = match category {
            _ if self.0.all => rows,
            // Each pin has its line, as long as that is no burden.
            Category::Connection if rows.len() <= 2 * SHORT_LIST => rows,
            Category::Placement => self.by_event(rows),
            Category::Area => self.across_subjects(self.by_zone(self.across_layers(self.by_event(rows)))),
            _ => self.across_subjects(self.across_aspects(self.across_layers(self.by_event(rows)))),
        };
        rows.arrange_by_cached_key(|row| {
            let size = row.changes.iter().map(|&index| self.0.diff.changes[index].size).max();
            let mark = self.first(row).mark;
            (Reverse(row.weight), mark.is_none(), mark, Reverse(size), row.kind, row.changes[0])
        });
        Section { category, rows }
    }

    /// Makes one row of many changes that the same event brought about. What weighs more stays apart.
    fn by_event(&self, rows: Vec<Row>) -> Vec<Row> {
        let key = |row: &Row| {
            let change = self.first(row);
            let event = change.event.as_ref().filter(|_| row.changes.len() == 1)?;
            let kind = matches!(event, Event::ToolNets | Event::Alike).then_some(change.kind);
            let alike = (*event == Event::Alike).then_some((&change.about, &change.subject));
            Some((event, &change.layer, kind, alike, row.weight))
        };
        let fold = |rows: Vec<Row>| match self.event_words(&rows) {
            Some((subject, words)) => {
                let is_of_one_kind = rows.iter().all(|row| row.kind == rows[0].kind);
                let kind = if is_of_one_kind { rows[0].kind } else { ChangeKind::Changed };
                let layer = self.first(&rows[0]).layer.clone();
                let aspect = (layer.is_some() && kind == ChangeKind::Changed).then(|| "changed".to_owned());
                united(rows).map(|row| Row { kind, subject, aspect, layer, ..row.saying(words) }).into_iter().collect()
            }
            None => rows,
        };
        grouped(rows, key).into_iter().flat_map(fold).collect()
    }

    /// The subject and the words for the rows of one event, if they are enough to be counted.
    fn event_words(&self, rows: &[Row]) -> Option<(String, String)> {
        let (first, changes) = (self.first(&rows[0]), || rows.iter().map(|row| self.first(row)));
        let subjects = |limit| self.0.list(changes().map(name), limit);
        let count = |noun: &str| words::count(rows.len(), noun);
        Some(match first.event.as_ref().filter(|_| rows.len() > 1)? {
            Event::ToolNames => (count("tool-named net"), self.0.list(changes().map(arrow), 2)),
            Event::Labels => (count("part label"), subjects(SHORT_LIST)),
            _ if rows.len() < CROWD => return None,
            Event::Renumbering => (count("part"), self.0.list(changes().map(arrow), CROWD)),
            Event::ToolNets => (count("tool-named net"), subjects(CROWD)),
            Event::Move(distance) => (count("part"), format!("{distance}: {}", subjects(2 * SHORT_LIST))),
            Event::Progress => (count("net"), format!("now fully routed: {}", subjects(SHORT_LIST))),
            Event::Notes => (count("text"), subjects(CROWD)),
            Event::Alike => {
                let places = changes().filter_map(|change| change.new.clone().or(change.old.clone()));
                (counted(first, rows.len()), self.0.list(places, 1))
            }
            _ => return None,
        })
    }

    /// The zones of a net are redrawn together, whenever the parts around them move.
    fn by_zone(&self, rows: Vec<Row>) -> Vec<Row> {
        let key = |row: &Row| {
            let change = self.first(row);
            let is_redrawn = matches!(change.facet, Some(Aspect::Outline | Aspect::Voids));
            (is_redrawn && row.weight == Weight::Normal).then_some((&change.about, &change.subject))
        };
        fold(rows, key, |rows| {
            let changes = rows.iter().flat_map(|row| &row.changes).map(|&index| &self.0.diff.changes[index]);
            let layers = grouped(changes.filter_map(|change| change.layer.as_deref()).collect(), |&layer| Some(layer));
            let words = format!("redrawn on {}", words::list(layers.iter().map(|same| same[0]), SHORT_LIST));
            (rows[0].aspect, rows[0].layer, rows[0].old, rows[0].new) = Default::default();
            rows[0].detail = Some(words);
        })
    }

    fn across_layers(&self, rows: Vec<Row>) -> Vec<Row> {
        let key = |row: &Row| row.layer.is_some().then(|| (row.subject.clone(), row.aspect.clone(), outcome(row)));
        fold(rows, key, |rows| {
            rows[0].layer = Some(self.0.list(rows.iter().filter_map(|row| row.layer.clone()), SHORT_LIST));
        })
    }

    fn across_aspects(&self, rows: Vec<Row>) -> Vec<Row> {
        let key = |row: &Row| row.aspect.is_some().then(|| (row.subject.clone(), row.layer.clone(), outcome(row)));
        fold(rows, key, |rows| {
            rows[0].aspect = Some(self.0.list(rows.iter().filter_map(|row| row.aspect.clone()), CROWD))
        })
    }

    fn across_subjects(&self, rows: Vec<Row>) -> Vec<Row> {
        let key = |row: &Row| {
            let change = self.first(row);
            let is_named_by_it = row.subject == titled(change, &name(change));
            is_named_by_it.then(|| (&change.subject_type, row.aspect.clone(), row.layer.clone(), outcome(row)))
        };
        fold(rows, key, |rows| {
            let names = self.0.list(rows.iter().map(|row| name(self.first(row))), SHORT_LIST);
            rows[0].subject = titled(self.first(&rows[0]), &names);
        })
    }
}

/// `4 zones of GND`, `5 mechanical parts FIDUCIAL`.
fn counted(change: &Change, number: usize) -> String {
    let things = words::count(number, &change.about.noun());
    match &change.about {
        _ if change.layer.as_ref() == Some(&change.subject) => things,
        Subject::Area(_) => format!("{things} of {}", change.subject),
        _ => format!("{things} {}", change.subject),
    }
}

fn outcome(row: &Row) -> (ChangeKind, Weight, [Option<String>; 3]) {
    (row.kind, row.weight, [&row.old, &row.new, &row.detail].map(Option::clone))
}

/// Makes one row of those that share a key: the first, after `merge` has reworded it.
fn fold<K: Hash + Eq>(rows: Vec<Row>, key: impl Fn(&Row) -> Option<K>, merge: impl Fn(&mut [Row])) -> Vec<Row> {
    let folded = grouped(rows, key).into_iter().filter_map(|mut rows| {
        if rows.len() > 1 {
            merge(&mut rows);
        }
        united(rows)
    });
    folded.collect()
}

/// The first row, standing for the changes of all.
fn united(rows: Vec<Row>) -> Option<Row> {
    rows.into_iter().reduce(|mut first, row| {
        first.changes.extend(row.changes);
        first
    })
}

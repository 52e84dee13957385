//! Makes one change of a sweep over many texts: designators tidied up, a drill legend added.

use std::collections::BTreeMap;

use crate::board::{Name, TextRole, Value, natural_cmp};
use crate::diff::both::Both;
use crate::diff::{Aspect, Category, Change, ChangeKind, Crowd, Event, Exact, Subject, words};
use crate::geometry::Bounds;
use crate::support::arrange::Arrange;

pub(super) fn merge(changes: &mut Vec<Change>) {
    let mut crowds = BTreeMap::<_, Vec<Change>>::new();
    for change in changes.extract_if(.., |change| crowd(change).is_some()) {
        crowds.entry((change.layer.clone(), crowd(&change), change.kind)).or_default().push(change);
    }
    for ((_, crowd, _), members) in crowds {
        match crowd {
            Some(crowd) if members.len() > words::SHORT_LIST => changes.push(merged(crowd, members)),
            _ => changes.extend(members),
        }
    }
}

/// The crowd that such a change can join. New wording never joins one.
fn crowd(change: &Change) -> Option<Crowd> {
    match (change.event.as_ref()?, &change.facet) {
        (Event::Labels, _) => match lettering(change)? {
            (TextRole::Designator, _) => Some(Crowd::Designators),
            _ => Some(Crowd::PartLabels),
        },
        (Event::Notes, None) => Some(Crowd::Notes),
        _ => None,
    }
}

/// Which of a part's texts was moved or restyled, and how.
fn lettering(change: &Change) -> Option<(TextRole, &[&'static str])> {
    let Some(Aspect::Inside(Subject::Text(role), Some(inner))) = &change.facet else { return None };
    if let Aspect::Lettering(edits) = &**inner { Some((*role, edits)) } else { None }
}

fn merged(crowd: Crowd, mut members: Vec<Change>) -> Change {
    members.arrange_by(|a, b| natural_cmp(&a.subject, &b.subject));
    let (first, names) = (&members[0], members.iter().map(|change| change.subject.as_str()));
    let mut edits = BTreeMap::<&str, usize>::new();
    for edit in members.iter().filter_map(lettering).flat_map(|(_, edits)| edits) {
        *edits.entry(edit).or_default() += 1;
    }
    let detail = match first.kind {
        ChangeKind::Changed => words::tally(edits.into_iter().map(|(edit, number)| (number, edit))),
        _ => words::list(names.clone().map(|text| format!("\"{text}\"")), words::SHORT_LIST),
    };
    let all = Exact::Value(Value::List(names.map(Name::from).collect()));
    let exact = Both { old: &first.old, new: &first.new }.map(|side| side.as_ref().map(|_| all.clone()));
    let about = Subject::Texts(crowd, members.len());
    let name = words::count(members.len(), &about.noun());
    let change = Change::to(Category::Graphic, about, name).detail(detail);
    let change = change.exact(exact).minor_if(first.is_minor).focused(|focus| {
        focus.old_parts = members.iter().flat_map(|change| change.focus.old_parts.clone()).collect();
        focus.new_parts = members.iter().flat_map(|change| change.focus.new_parts.clone()).collect();
        focus.bounds = members.iter().filter_map(|change| change.focus.bounds).reduce(Bounds::union);
    });
    let mark = first.mark.filter(|_| members.iter().all(|change| change.mark == first.mark));
    Change { kind: first.kind, layer: first.layer.clone(), mark, ..change }
}

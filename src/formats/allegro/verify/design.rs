//! Checks on what the linked blocks say together: names, back links and layers.

use foldhash::{HashMap, HashMapExt};

use super::defect::{Defect, Defects, Problem};
use super::graph::Graph;
use super::store::{Handle, Store};
use crate::formats::allegro::codes::layer::ETCH;
use crate::formats::allegro::layout::{Tag, Word};

pub(super) fn check(graph: Graph<'_>, copper_layers: Option<usize>, defects: &mut Defects) {
    unique_names(graph, Tag::NET, Word::Name, defects);
    unique_names(graph, Tag::COMPONENT, Word::Refdes, defects);
    back_links(graph, defects);
    if let Some(layers) = copper_layers {
        layers_exist(graph.store, layers, defects);
    }
}

fn unique_names(graph: Graph<'_>, tag: Tag, word: Word, defects: &mut Defects) {
    let store = graph.store;
    let count = store.table(tag).len();
    // Any number of objects can share one long string, so each string's text is looked at once.
    let (mut by_string, mut by_text) = (HashMap::with_capacity(count), HashMap::with_capacity(count));
    for object in store.handles(tag) {
        let mut first_with = |name: Option<_>| {
            name.filter(|name: &&[u8]| !name.is_empty()).map(|name| *by_text.entry(name).or_insert(object))
        };
        let string = graph.follow(object, word);
        let first = match string {
            Some(string) => *by_string.entry(string).or_insert_with(|| first_with(store.text(string))),
            None => first_with(store.designator(object)),
        };
        if let Some(other) = first.filter(|&first| first != object) {
            let (offset, value) = (store.word_offset(object, word), string.map(|string| store.key(string)));
            defects.push(Defect { offset, value, word, problem: Problem::RepeatedName { other } });
        }
    }
}

/// A component and its placement point at each other.
fn back_links(graph: Graph<'_>, defects: &mut Defects) {
    let store = graph.store;
    let sides =
        [(Tag::COMPONENT, Word::Placement, Word::Component), (Tag::PLACEMENT, Word::Component, Word::Placement)];
    for (tag, word, back) in sides {
        for object in store.handles(tag) {
            let Some(partner) = graph.follow(object, word) else { continue };
            let Some(column) = store.table(partner.tag()).column(back) else { continue };
            let returned = graph.target(store.row(partner), column);
            if returned != object && returned != Handle::BROKEN {
                let (offset, value) = (store.word_offset(object, word), Some(store.key(partner)));
                defects.push(Defect { offset, value, word, problem: Problem::BackLink });
            }
        }
    }
}

fn layers_exist(store: &Store, layers: usize, defects: &mut Defects) {
    for track in store.handles(Tag::TRACK) {
        let lead = store.detail(track);
        let [_, _, class, subclass] = lead.to_le_bytes();
        if class != ETCH || usize::from(subclass) >= layers {
            let problem = Problem::NoSuchLayer { layers };
            defects.push(Defect { offset: store.offset(track), value: Some(lead), word: Word::Unknown, problem });
        }
    }
    for set in store.handles(Tag::PHYSICAL_SET).chain(store.handles(Tag::SPACING_SET)) {
        let records = store.detail(set);
        if records as usize != layers {
            let (offset, problem) = (store.word_offset(set, Word::Counts), Problem::LayerCount { records, layers });
            defects.push(Defect { offset, value: None, word: Word::Counts, problem });
        }
    }
}

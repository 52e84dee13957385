//! Puts defects into words, and names objects as a designer would.

use super::contents::LayerName;
use super::defect::{Defect, Problem, Ring};
use super::graph::Graph;
use super::store::Handle;
use crate::finding::Finding;
use crate::formats::allegro::codes::layer::ETCH;
use crate::formats::allegro::header;
use crate::formats::allegro::layout::{EDGE, Tag, Targets, Word};
use crate::support::wording::count;

/// Owners are followed this far up, so that a loop among them ends.
const MAX_DEPTH: usize = 4;

/// A name is cut to this many characters.
const MAX_NAME: usize = 80;

pub(super) struct Describer<'a> {
    pub graph: Graph<'a>,
    pub copper_layers: &'a [LayerName],
}

impl Describer<'_> {
    pub fn finding(&self, defect: &Defect) -> Finding {
        let object = self.graph.store.neighbours(defect.offset + 1).0;
        let (message, label) = self.words(defect, object);
        let mut finding = Finding::new(defect.problem.code(), defect.offset, 4, message).with_label(label);
        finding.object = object.map(|object| self.object(object, 0));
        // A layer list's key follows its tail, so a defect of that key points at the block instead.
        let is_elsewhere = defect.word == Word::Key && object.is_some_and(|object| object.tag() == Tag::LAYER_LIST);
        match defect.value.filter(|_| !is_elsewhere) {
            Some(word) => finding.with_word(word),
            None => finding,
        }
    }

    /// The message and the label.
    fn words(&self, defect: &Defect, object: Option<Handle>) -> (String, String) {
        let kind = object.map_or("header", |object| object.tag().name());
        let key = defect.value.unwrap_or_default();
        let link = match defect.word {
            Word::Unknown => format!("a link of the {kind}"),
            word => format!("the {kind}'s `{word}` link"),
        };
        let (message, label): (String, &str) = match defect.problem {
            Problem::Dangling { expected, .. } if key == 0 => (format!("{link} is empty"), &should_be(expected)),
            Problem::Dangling { expected, links } => {
                let holder = if expected.contains(Tag::STRING) { "string" } else { "block" };
                let others = if links > 1 { format!(" ({} in all)", count(links, "link")) } else { String::new() };
                (format!("{link} points at key {key:#x}, which no {holder} has{others}"), &should_be(expected))
            }
            Problem::KeyChanged { was, links, .. } => (
                format!(
                    "the {kind}'s key was overwritten: it is {key:#x}, and {} in vain for {was:#x}",
                    looking(links)
                ),
                "out of sequence",
            ),
            Problem::WrongKind { expected, found } => (format!("{link} points at {}", a(found)), &should_be(expected)),
            Problem::UnknownTarget => {
                (format!("{link} leads to a kind of block that brdcheck does not understand"), "not checked")
            }
            Problem::StaleLink => (format!("{link} is stale: it no longer leads where it should"), "stale"),
            Problem::RepeatedKey { .. } if key == 0 => (format!("the {kind} has no key"), "should not be zero"),
            Problem::RepeatedKey { other } => {
                (format!("key {key:#x} is used twice: here, and by the {}", self.at(other)), "already in use")
            }
            Problem::Loop { ring } => {
                (format!("{} loops: it comes back to an earlier member and never ends", self.ring(ring)), "leads back")
            }
            Problem::Strays { ring } => {
                (format!("{} does not end where it should", self.ring(ring)), "leads out of the list")
            }
            Problem::WrongOwner { ring } => {
                (format!("the {kind} is in {}, but names another owner", self.ring(ring)), "another owner")
            }
            Problem::BackLink => (
                format!("{link} is not returned: a component and its placement must point at each other"),
                "one way only",
            ),
            Problem::Unreached { .. } => (format!("no list or owner leads to this {kind}"), "not reached"),
            Problem::RepeatedName { other } => (
                format!(
                    "the name of {} is used twice; the other is at byte {:#x}",
                    self.object(other, 0),
                    self.graph.store.offset(other)
                ),
                "already in use",
            ),
            Problem::Discontinuous => {
                (format!("the {kind} does not start where the one before it ends"), "start point")
            }
            Problem::NotClosed => ("an outline does not end where it starts".to_owned(), "last point"),
            Problem::Slanted => (format!("the {kind} is slanted"), "differs from the start"),
            Problem::NotFinite => (format!("a number of the {kind} is not finite"), "infinite or NaN"),
            Problem::OverCapacity { capacity } => {
                (format!("the {kind} counts {key} entries, but has room for {capacity}"), "too large")
            }
            Problem::NoSuchLayer { layers } => (
                format!(
                    "the track is on a layer that does not exist; the board has {}",
                    count(layers as u64, "copper layer")
                ),
                "class and layer",
            ),
            Problem::LayerCount { records, layers } => (
                format!("the {kind} has rules for {}, but the board has {layers}", count(records.into(), "layer")),
                "layer count",
            ),
        };
        (message, label.to_owned())
    }

    fn at(&self, object: Handle) -> String {
        format!("{} at byte {:#x}", object.tag(), self.graph.store.offset(object))
    }

    fn ring(&self, ring: Ring) -> String {
        if ring.head < header::SIZE as u64 {
            format!("the list that starts at header byte {:#x}", ring.head)
        } else {
            format!("a list of the {}", self.at(ring.owner))
        }
    }

    /// `track of net VBUS on TOP`
    fn object(&self, object: Handle, depth: usize) -> String {
        let (graph, store, tag) = (self.graph, self.graph.store, object.tag());
        let named =
            |word| graph.follow(object, word).and_then(|string| store.text(string)).filter(|name| !name.is_empty());
        if let Some(text) = store.text(object) {
            return format!("string \"{}\"", shown(text));
        }
        if let Some(name) = named(Word::Name)
            .or_else(|| named(Word::Refdes))
            .or_else(|| named(Word::Number))
            .or_else(|| store.designator(object))
        {
            return format!("{tag} {}", shown(name));
        }
        let mut text = if EDGE.contains(tag) && tag != Tag::ARC { "segment".to_owned() } else { tag.to_string() };
        if let Some(number) =
            graph.follow(object, Word::PinNumber).and_then(|pin| store.text(graph.follow(pin, Word::Number)?))
        {
            text = format!("{text} {}", shown(number));
        }
        if let Some(owner) = self.owner(object).filter(|_| depth < MAX_DEPTH) {
            text = format!("{text} of {}", self.object(owner, depth + 1));
        }
        match self.layer(object) {
            Some(layer) => format!("{text} on {layer}"),
            None => text,
        }
    }

    /// The nearest owner that means something to a designer.
    fn owner(&self, object: Handle) -> Option<Handle> {
        let (graph, store) = (self.graph, self.graph.store);
        let words = [Word::Component, Word::Placement, Word::Owner, Word::Branch, Word::Net, Word::Footprint];
        let copper_first = [Word::Branch].into_iter().filter(|_| object.tag() != Tag::PIN);
        let owner = copper_first.chain(words).find_map(|word| graph.follow(object, word))?;
        let owner = match owner.tag() {
            Tag::BRANCH => graph.follow(owner, Word::Net)?,
            Tag::PLACEMENT => graph.follow(owner, Word::Component).unwrap_or(owner),
            _ => owner,
        };
        let unnamed_net = owner.tag() == Tag::NET
            && graph.follow(owner, Word::Name).and_then(|name| store.text(name)).is_none_or(<[u8]>::is_empty);
        // A component's placement leads back to a component.
        (![Tag::LIST_END, object.tag()].contains(&owner.tag()) && !unnamed_net).then_some(owner)
    }

    fn layer(&self, object: Handle) -> Option<String> {
        let lead = matches!(object.tag(), Tag::TRACK | Tag::SHAPE).then(|| self.graph.store.detail(object))?;
        let [_, _, ETCH, subclass] = lead.to_le_bytes() else { return None };
        Some(match self.copper_layers.get(usize::from(subclass))? {
            LayerName::Text(name) => shown(name),
            LayerName::StringKey(key) => shown(self.graph.store.text(self.graph.index.get(*key))?),
        })
    }
}

fn shown(name: &[u8]) -> String {
    String::from_utf8_lossy(name).chars().take(MAX_NAME).collect()
}

fn looking(links: u64) -> String {
    format!("{} {}", count(links, "link"), if links == 1 { "looks" } else { "look" })
}

fn a(tag: Tag) -> String {
    format!("{} {tag}", if tag.name().starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
}

fn should_be(expected: Targets) -> String {
    let kinds: Vec<_> = expected.tags().filter(|tag| !matches!(*tag, Tag::NONE | Tag::TABLE_NAME)).collect();
    match kinds[..] {
        [only] => format!("should be the key of {}", a(only)),
        [first, second] => format!("should be the key of {} or {}", a(first), a(second)),
        _ if expected == EDGE => "should be the key of a segment or an arc".to_owned(),
        _ => "not a key that can stand here".to_owned(),
    }
}

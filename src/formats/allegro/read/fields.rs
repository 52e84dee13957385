//! Fields: an object's properties, single rules and assigned constraint sets.

use std::cell::RefCell;

use foldhash::HashMap;

use super::database::Database;
use super::{Reader, look_up};
use crate::board::{Constraints, Name, Properties, Value};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::layer::ALL;
use crate::formats::allegro::codes::property::{self, kind};
use crate::formats::allegro::codes::rule;
use crate::formats::allegro::layout::{Tag, Word};
use crate::formats::allegro::{double_at, word_at};
use crate::support::limits::MAX_LAYERS;

/// An object's fields and texts share one ring.
pub(super) const CHILDREN: &[Tag] = &[Tag::FIELD, Tag::TEXT];

#[derive(Clone)]
enum Meaning {
    Bookkeeping,
    /// Assigns a set of this kind.
    Set(Name),
    Rule(Name),
    Property(Name),
}

/// What each field code stands for in one file.
pub(super) struct Meanings(RefCell<HashMap<u16, Meaning>>);

impl Meanings {
    pub fn new(database: &Database<'_>) -> Self {
        let user_codes = (property::FIRST_USER_CODE..=u16::MAX).zip(database.slots(property::USER_TABLE));
        let user = user_codes.filter_map(|(code, slot)| match database.text(&slot[..property::USER_NAME_SIZE]) {
            name if name.is_empty() => None,
            name if property::is_bookkeeping_name(&name) => Some((code, Meaning::Bookkeeping)),
            name => Some((code, Meaning::Property(name))),
        });
        let sets = rule::ASSIGNMENTS.map(|(code, kind)| (code, Meaning::Set(kind.into())));
        let rules = rule::fields().map(|(code, name)| (code, Meaning::Rule(name.into())));
        let named = property::NAMES.map(|(code, name)| (code, Meaning::Property(name.into())));
        Self(RefCell::new(user.chain(sets).chain(rules).chain(named).collect()))
    }

    /// `None` for bookkeeping.
    pub fn name(&self, code: u16) -> Option<Name> {
        match self.of(code) {
            Meaning::Bookkeeping => None,
            Meaning::Set(name) | Meaning::Rule(name) | Meaning::Property(name) => Some(name),
        }
    }

    fn of(&self, code: u16) -> Meaning {
        if property::is_bookkeeping(code) {
            return Meaning::Bookkeeping;
        }
        self.0.borrow_mut().entry(code).or_insert_with(|| Meaning::Property(property::numbered(code).into())).clone()
    }
}

/// What an object's fields say.
#[derive(Default)]
pub(super) struct Attributes {
    pub constraints: Constraints,
    pub properties: Properties,
}

impl Attributes {
    /// For an object that has no place for constraints of its own.
    pub fn into_properties(mut self) -> Properties {
        if self.constraints.sets.is_empty() && self.constraints.overrides.is_empty() {
            return self.properties;
        }
        let sets =
            self.constraints.sets.into_iter().map(|(kind, set)| (format!("{kind} set").into(), Value::Text(set)));
        self.properties.extend(sets.chain(self.constraints.overrides));
        self.properties
    }
}

impl<'a> Reader<'a> {
    /// Of the fields in the ring that starts at the word `first`.
    pub(super) fn attributes(&self, owner: &Block<'_>, first: Word) -> Attributes {
        self.attributes_in(self.database.ring(owner, first, CHILDREN))
    }

    pub(super) fn attributes_in(&self, children: impl Iterator<Item = Block<'a>>) -> Attributes {
        let mut attributes = Attributes::default();
        for field in children.filter(|child| child.tag() == Tag::FIELD) {
            let meaning = self.meanings.of(field.code());
            if matches!(meaning, Meaning::Bookkeeping) {
                continue;
            }
            let Attributes { constraints, properties } = &mut attributes;
            for (layer, value) in self.values(&field).filter(|(_, value)| !is_implied(field.code(), value)) {
                let on_layer =
                    |name: &Name| layer.as_ref().map_or_else(|| name.clone(), |it| format!("{name} on {it}").into());
                match (&meaning, value) {
                    (Meaning::Set(kind), Value::Text(set)) => _ = constraints.sets.insert(kind.clone(), set),
                    (Meaning::Rule(name), value) => _ = constraints.overrides.insert(on_layer(name), value),
                    (Meaning::Property(name), value) => _ = properties.insert(on_layer(name), value),
                    _ => {}
                }
            }
        }
        attributes
    }

    /// Each with the name of its layer. One value for all layers reads as it does in the versions that store it plainly.
    fn values(&self, field: &Block<'a>) -> impl Iterator<Item = (Option<Name>, Value)> {
        let (tail, form) = (field.tail(), field.word(Word::KindSize) as u8);
        let counts =
            if matches!(form, kind::INTEGER_PER_LAYER | kind::LENGTH_PER_LAYER) { word_at(tail, 0) } else { 0 };
        let lists = tail.get(4..).and_then(|lists| lists.split_at_checked(counts as usize >> 16));
        let (layers, words) = lists.unwrap_or_default();
        let by_layer = layers.iter().zip(words.chunks_exact(4)).take(MAX_LAYERS.min(counts as usize & 0xFFFF));
        let by_layer = by_layer.map(move |(&layer, word)| {
            let name = match self.layers.copper.get(usize::from(layer)) {
                Some(copper) if self.may_copy(copper.name.len()) => copper.name.clone(),
                _ => format!("layer {layer}").into(),
            };
            let value = match word_at(word, 0) {
                word if form == kind::LENGTH_PER_LAYER => Value::Length(self.scale.length(word)),
                word => Value::Integer((word as i32).into()),
            };
            ((layer != ALL).then_some(name), value)
        });
        self.value(field).map(|value| (None, value)).into_iter().chain(by_layer)
    }

    /// The nets that an object with these properties is declared to short.
    pub(super) fn tied_nets(&self, properties: &Properties) -> Vec<Name> {
        const NET_SHORT: u16 = 0x100;
        if !properties.is_empty()
            && let Meaning::Property(name) = self.meanings.of(NET_SHORT)
            && let Some(Value::Text(nets)) = properties.get(&name)
            && self.may_copy(nets.len() * size_of::<Name>())
        {
            return nets.split(':').map(|net| net.trim().into()).collect();
        }
        Vec::new()
    }

    /// `None` for values by layer, and for binary records of unknown layout.
    fn value(&self, field: &Block<'a>) -> Option<Value> {
        let (tail, first_word) = (field.tail(), word_at(field.tail(), 0));
        let text = match field.word(Word::KindSize) as u8 {
            kind::FLAG => return Some(Value::Flag(true)),
            kind::INTEGER => return Some(Value::Integer((first_word as i32).into())),
            kind::LENGTH => return Some(Value::Length(self.scale.length(first_word))),
            kind::NUMBER => return Some(double_at(tail, 0)).filter(|number| number.is_finite()).map(Value::Number),
            kind::TEXT => self.database.text(&tail[..tail.len().min(field.word(Word::KindSize) as usize >> 16)]),
            kind::STRING | kind::TABLE_NAME => self.database.string(first_word),
            _ => return None,
        };
        // A string can be shared, and each list made from it is a copy.
        let is_list = field.code() == rule::VIA_LIST_FIELD && self.may_copy(text.len() * size_of::<Name>());
        Some(if is_list { Value::List(text.split(':').map(Name::from).collect()) } else { Value::Text(text) })
    }
}

fn is_implied(code: u16, value: &Value) -> bool {
    match value {
        Value::Length(length) => look_up(&property::IMPLIED_LENGTHS, code) == Some(length.nm()),
        Value::Integer(integer) => look_up(&property::IMPLIED_INTEGERS, code) == Some(*integer),
        _ => false,
    }
}

/// Takes one of the properties that have a name in the table of codes.
pub(super) fn take_property(properties: &mut Properties, code: u16) -> Option<Value> {
    properties.remove(look_up(&property::NAMES, code)?)
}

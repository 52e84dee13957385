//! Follows padstacks by name, and by shape where the name changed or means nothing.

use foldhash::HashMap;

use super::Pairing;
use super::layers::Layers;
use crate::board::{Board, Drill, Name, PadLayer, PadShape, PadUse, Padstack, PadstackPad};
use crate::diff::both::{Age, Both};
use crate::diff::precision::Precision;
use crate::diff::{strokes, values};
use crate::geometry::{Angle, Length, Point};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_MATCH_CANDIDATES;

/// A padstack, the same on both boards whatever each calls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::diff) enum PadstackId<'a> {
    Known(usize),
    Undefined(&'a str),
}

pub(in crate::diff) struct Padstacks<'a> {
    /// Those that the designer named.
    pub named: Vec<Both<Option<&'a Padstack>>>,
    by_name: Both<HashMap<&'a str, (usize, &'a Padstack)>>,
}

impl<'a> Padstacks<'a> {
    pub fn new(boards: Both<&'a Board>, shapes: Shapes) -> Self {
        let mut pairing = Pairing::new(boards.map(|board| board.padstacks.as_slice()));
        pairing.by_key(|_, stack| (!stack.anonymous).then_some(&stack.name));
        let by_size = |_, stack: &Padstack| (!stack.anonymous).then(|| (stack.pads.len(), size(stack)));
        pairing.by_place_if(shapes.precision.grid, by_size, |pair| shapes.same(Both::from_fn(|age| (age, pair[age]))));
        let is_named = |pair: &Both<Option<&Padstack>>| pair.latest().is_some_and(|(_, stack)| !stack.anonymous);
        let mut padstacks = Self { named: pairing.all().filter(is_named).collect(), by_name: Both::default() };
        for (id, pair) in padstacks.named.iter().enumerate() {
            for age in Age::BOTH {
                padstacks.by_name[age].extend(pair[age].map(|stack| (&*stack.name, (id, stack))));
            }
        }
        padstacks.number_anonymous(boards, shapes);
        padstacks
    }

    /// Gives those of one shape one number, on either board.
    fn number_anonymous(&mut self, boards: Both<&'a Board>, shapes: Shapes) {
        let all = Age::BOTH.into_iter().flat_map(|age| boards[age].padstacks.iter().map(move |stack| (age, stack)));
        let mut anonymous: Vec<_> = all.filter(|(_, stack)| stack.anonymous).collect();
        anonymous.arrange_by_key(|&(_, stack)| (size(stack), &stack.name));
        let mut models: Vec<(Age, &Padstack)> = Vec::new();
        for (age, stack) in anonymous {
            let mut recent = (0..models.len()).rev().take(MAX_MATCH_CANDIDATES);
            let model = recent.find(|&model| shapes.same(Both { old: models[model], new: (age, stack) }));
            let model = model.unwrap_or_else(|| {
                models.push((age, stack));
                models.len() - 1
            });
            self.by_name[age].insert(&stack.name, (self.named.len() + model, stack));
        }
    }

    pub fn id<'n>(&self, age: Age, name: &'n Name) -> PadstackId<'n> {
        self.by_name[age].get(&**name).map_or(PadstackId::Undefined(name), |&(id, _)| PadstackId::Known(id))
    }

    pub fn get(&self, age: Age, name: &str) -> Option<&'a Padstack> {
        self.by_name[age].get(name).map(|&(_, stack)| stack)
    }

    /// Whether turning the padstack by `turn` leaves it looking the same.
    pub fn is_symmetric(&self, age: Age, name: &str, turn: Angle) -> bool {
        let Some(stack) = self.get(age, name) else { return false };
        let fits = |width: Length, height: Length, round: bool| match turn.millidegrees() {
            180_000 => true,
            90_000 | 270_000 => width == height,
            _ => width == height && round,
        };
        let is_plain = |pad: &PadstackPad| !matches!(pad.shape, PadShape::Custom { .. } | PadShape::Other { .. });
        stack.drill.is_none_or(|drill| fits(drill.width, drill.height, true))
            && stack.pads.iter().all(|pad| {
                is_plain(pad)
                    && pad.offset == Point::default()
                    && fits(pad.width, pad.height, pad.shape == PadShape::Round)
            })
    }
}

fn size(stack: &Padstack) -> Point {
    let largest = |side: fn(&PadstackPad) -> Length| stack.pads.iter().map(side).max().unwrap_or_default();
    Point { x: largest(|pad| pad.width), y: largest(|pad| pad.height) }
}

/// Where in a padstack a pad is, with inner layers numbered alike on both boards.
pub(in crate::diff) type PadSlot = (PadUse, PadLayer);

/// Compares the shapes of padstacks.
#[derive(Clone, Copy)]
pub(in crate::diff) struct Shapes<'c> {
    pub layers: &'c Layers<'c>,
    pub precision: Precision,
}

impl Shapes<'_> {
    fn same(self, stacks: Both<(Age, &Padstack)>) -> bool {
        let (old, new) = (stacks.old.1, stacks.new.1);
        let same_pad = |(a, b)| self.slot(stacks.old.0, a) == self.slot(stacks.new.0, b) && self.same_pad(a, b);
        old.pads.len() == new.pads.len()
            && self.same_drill(old.drill, new.drill)
            && old.pads.iter().zip(&new.pads).all(same_pad)
            && values::differing(Both { old: &old.properties, new: &new.properties }, self.precision.grid).is_empty()
    }

    pub fn slot(self, age: Age, pad: &PadstackPad) -> PadSlot {
        match pad.layer {
            PadLayer::Copper(index) => {
                (pad.usage, PadLayer::Copper(self.layers.copper(age, index.into()).try_into().unwrap_or(u8::MAX)))
            }
            layer => (pad.usage, layer),
        }
    }

    pub fn same_drill(self, old: Option<Drill>, new: Option<Drill>) -> bool {
        let Some((old, new)) = old.zip(new) else { return old == new };
        let grid = self.precision.grid;
        old.plated == new.plated && grid.spans(old.width, new.width) && grid.spans(old.height, new.height)
    }

    pub fn same_pad(self, old: &PadstackPad, new: &PadstackPad) -> bool {
        use PadShape::{ChamferedRectangle, Custom, RoundedRectangle};
        let grid = self.precision.grid;
        let same_shape = || match (&old.shape, &new.shape) {
            (RoundedRectangle { radius: a }, RoundedRectangle { radius: b })
            | (ChamferedRectangle { corner: a }, ChamferedRectangle { corner: b }) => grid.spans(*a, *b),
            (Custom { outlines: old }, Custom { outlines: new }) => {
                let exact = Precision { position: grid, ..self.precision }.local();
                strokes::between_paths(Both { old, new }.map(Vec::as_slice), Both::default(), exact).is_empty()
            }
            (a, b) => a == b,
        };
        grid.spans(old.width, new.width)
            && grid.spans(old.height, new.height)
            && grid.joins(old.offset, new.offset)
            && same_shape()
    }
}

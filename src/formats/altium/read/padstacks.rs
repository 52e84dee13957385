//! Pads and vias. Each carries its own geometry, so equal ones are gathered into padstacks, named after it.

use foldhash::HashMap;

use super::context::Context;
use super::document::Primitive;
use super::geometry::{Frame, size};
use super::pad_settings::{expansion, hole_tolerance, masking, plane_connection, test_points, thermal_reliefs};
use super::padstack_names::describe;
use super::rules::UniqueNames;
use crate::board::{
    Drill, Name, Pad, PadLayer, PadShape, PadUse, Padstack, PadstackPad, Pin, Properties, Span, Value, Via, natural_cmp,
};
use crate::formats::altium::fields::{self, Field, Fields, layer_shape, pad, via};
use crate::formats::altium::layer::LayerId;
use crate::formats::altium::tails::{PadBlock, PadLayers, ViaBlock};
use crate::geometry::{Angle, Length, Point};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_LAYERS;

#[derive(Default)]
pub(super) struct Padstacks {
    /// By what they would be called.
    by_description: HashMap<String, Vec<Padstack>>,
    names: UniqueNames,
    /// Most vias are the same as the one before.
    last: Option<Padstack>,
}

impl Padstacks {
    /// A pad in board coordinates. `turned_over` says that its part is on the bottom.
    pub fn pin(&mut self, primitive: &Primitive, turned_over: bool, context: &Context) -> Pin {
        let fields = primitive.fields();
        let pad = Pad {
            position: context.frame.point(fields.pair(fields::POSITION)),
            rotation: Angle::from_degrees(fields.degrees(pad::ROTATION)),
            padstack: self.intern(pad_stack(primitive, turned_over, context), "", context),
        };
        Pin {
            is_implicit: false,
            number: context.label(primitive),
            net: context.net(primitive),
            pad: Some(pad),
            properties: test_points(fields, pad::ASSEMBLY_TEST_POINT),
            jumper: fields.index(pad::JUMPER).and_then(|number| number.try_into().ok()).unwrap_or_default(),
            bare_layers: bare_layers(primitive.more_fields(), pad::BARE_LAYERS, context),
            ..Pin::default()
        }
    }

    pub fn via(&mut self, primitive: &Primitive, context: &Context) -> Via {
        let position = context.frame.point(primitive.fields().pair(fields::POSITION));
        let padstack = self.intern(via_stack(primitive, context), "via ", context);
        let bare_layers = bare_layers(primitive.fields(), via::BARE_LAYERS, context);
        Via { net: context.net(primitive), position, padstack, bare_layers, ..Via::default() }
    }

    fn intern(&mut self, stack: Padstack, prefix: &str, context: &Context) -> Name {
        let is_same = |known: &&Padstack| {
            (&known.drill, &known.pads, &known.properties) == (&stack.drill, &stack.pads, &stack.properties)
        };
        if let Some(last) =
            self.last.as_ref().filter(is_same).filter(|last| last.name.starts_with("via ") != prefix.is_empty())
        {
            return last.name.clone();
        }
        let description = format!("{prefix}{}", describe(&stack, context));
        let wanted = Name::from(&*description);
        let alike = self.by_description.entry(description).or_default();
        // Only stacks that differ by less than a name shows are here together, unless the file is hostile.
        let known = alike.iter().rev().take(16).find(is_same).cloned();
        let stack = known.unwrap_or_else(|| {
            alike.push(Padstack { name: self.names.claim(Name::default(), &wanted), anonymous: true, ..stack });
            alike[alike.len() - 1].clone()
        });
        self.last.insert(stack).name.clone()
    }

    pub fn finish(self) -> Vec<Padstack> {
        let mut stacks: Vec<_> = self.by_description.into_values().flatten().collect();
        stacks.arrange_by(|a, b| natural_cmp(&a.name, &b.name));
        stacks
    }
}

fn bare_layers(fields: Fields, start: usize, context: &Context) -> u64 {
    let is_bare = |id: &LayerId| id.is_signal() && fields.byte(Field(start + id.0 as usize - 1, &[]), &[]) == Some(1);
    context.layers.copper.iter().zip(0..u64::BITS).filter(|(id, _)| is_bare(id)).map(|(_, index)| 1 << index).sum()
}

fn pad_stack(primitive: &Primitive, turned_over: bool, context: &Context) -> Padstack {
    let (fields, more, layer) = (primitive.fields(), primitive.more_fields(), primitive.layer());
    let mode = fields.byte(pad::MODE, &[]).unwrap_or_default();
    // A simple pad is described by its top alone.
    let shape = |slot: usize, layer| pad_shape(fields, more, if mode == 0 { 0 } else { slot }, layer);
    let mut stack = Padstack::default();
    let (top, bottom) = if turned_over { (PadLayer::Bottom, PadLayer::Top) } else { (PadLayer::Top, PadLayer::Bottom) };
    match layer {
        LayerId::MULTI => {
            stack.pads = vec![shape(0, top), shape(1, PadLayer::Inner), shape(2, bottom)];
            stack.pads.extend(inner_shapes(more, context).filter(|_| mode == 2));
        }
        LayerId::TOP => stack.pads.push(shape(0, top)),
        LayerId::BOTTOM => stack.pads.push(shape(2, bottom)),
        _ => stack.pads.extend(match mask_of(layer, turned_over) {
            Some((usage, side)) => Some(PadstackPad { usage, ..shape(0, side) }),
            None => context.layers.copper_index(layer).map(|index| shape(1, PadLayer::Copper(index))),
        }),
    }
    for pad in stack.pads.iter_mut().filter(|_| turned_over) {
        if let PadLayer::Copper(index) = &mut pad.layer {
            *index = context.layers.copper.len() as u8 - 1 - *index;
        }
    }
    own_masks(more, turned_over, &mut stack);
    stack.drill = drill(fields, more, &mut stack.properties);
    stack.pads.retain(|pad| pad.width.nm() > 0 && pad.height.nm() > 0);
    stack.pads.arrange_by_key(|pad| pad.layer);
    expansion(fields, pad::PASTE_EXPANSION, "paste expansion", &mut stack.properties);
    let (masks, from_hole) = ([pad::MASK_EXPANSION, pad::BOTTOM_MASK_EXPANSION], fields.flag(pad::MASK_FROM_HOLE));
    masking(fields, masks, from_hole, turned_over, &mut stack.properties);
    plane_connection(fields, pad::PLANE_CONNECTION, &mut stack.properties);
    thermal_reliefs(PadBlock::new(fields.bytes()).reliefs, context, &mut stack.properties);
    stack
}

/// Which mask a layer is, and on which side of a padstack.
pub(super) fn mask_of(layer: LayerId, turned_over: bool) -> Option<(PadUse, PadLayer)> {
    let (usage, is_top) = match layer {
        LayerId::TOP_PASTE => (PadUse::Paste, true),
        LayerId::BOTTOM_PASTE => (PadUse::Paste, false),
        LayerId::TOP_SOLDER => (PadUse::SolderMask, true),
        LayerId::BOTTOM_SOLDER => (PadUse::SolderMask, false),
        _ => return None,
    };
    Some((usage, if is_top != turned_over { PadLayer::Top } else { PadLayer::Bottom }))
}

/// Adds the paste and mask shapes that a pad has in place of an expansion of its copper.
fn own_masks(more: Fields, turned_over: bool, stack: &mut Padstack) {
    for entry in PadLayers::new(more.bytes()).shapes.entries().take(MAX_LAYERS).map(Fields::Binary) {
        let id = LayerId::from_wide(entry.word(layer_shape::LAYER));
        let Some((usage, layer)) = id.and_then(|id| mask_of(id, turned_over)) else { continue };
        let [width, height] = entry.pair(layer_shape::SIZE).map(size);
        if width.min(height).nm() > 0 {
            let [code, percent] = [layer_shape::SHAPE, layer_shape::CORNER_PERCENT].map(|field| entry.byte(field, &[]));
            let shape = shape(code, percent, width.min(height));
            stack.pads.push(PadstackPad { layer, usage, shape, width, height, offset: Point::default() });
        } else {
            // Without a word here, it would read like a pad that leaves its masks to the rules.
            let what = if usage == PadUse::Paste { "paste" } else { "mask opening" };
            let side = if layer == PadLayer::Top { "top" } else { "bottom" };
            stack.properties.insert(format!("no {what} on {side}").into(), Value::Flag(true));
        }
    }
}

/// The shape on the top (0), inner (1) or bottom (2) layers.
fn pad_shape(fields: Fields, more: Fields, slot: usize, layer: PadLayer) -> PadstackPad {
    let [width, height] = fields.pair(pad::SIZES[slot]).map(size);
    let [alternative, percent] = pad::CORNERS[slot].map(|field| more.byte(field, pad::SHAPE_WORDS));
    let code = alternative.filter(|&code| code == pad::ROUNDED).or(fields.byte(pad::SHAPES[slot], pad::SHAPE_WORDS));
    let shape = shape(code, percent, width.min(height));
    let offset = Frame::default().point(more.pair(pad::OFFSETS[slot]));
    PadstackPad { layer, usage: PadUse::Copper, shape, width, height, offset }
}

fn shape(code: Option<u8>, corner_percent: Option<u8>, shorter_side: Length) -> PadShape {
    match (code.unwrap_or(pad::ROUND), corner_percent.unwrap_or_default()) {
        (pad::ROUND, _) | (pad::ROUNDED, 100..) => PadShape::Round,
        (pad::RECTANGLE, _) | (pad::ROUNDED, 0) => PadShape::Rectangle,
        (pad::OCTAGON, _) => PadShape::Octagon,
        (pad::ROUNDED, percent) => {
            PadShape::RoundedRectangle { radius: Length::round(shorter_side.nm() as f64 * f64::from(percent) / 200.0) }
        }
        (other, _) => PadShape::Other { name: format!("shape {other}").into() },
    }
}

/// The shapes of a pad that has one for each layer, from the second inner signal layer on.
fn inner_shapes(more: Fields, context: &Context) -> impl Iterator<Item = PadstackPad> {
    context.layers.copper.iter().zip(0..).filter_map(move |(id, index)| {
        let place = (id.0 as usize).checked_sub(3).filter(|&place| place < 29)?;
        let [widths, heights, shapes] = pad::INNER_ARRAYS;
        let [width, height] = [widths, heights].map(|start| size(more.steps(Field(start + 4 * place, &[]))));
        let shape = shape(more.byte(Field(shapes + place, &[]), &[]), None, width.min(height));
        let layer = PadLayer::Copper(index);
        Some(PadstackPad { layer, usage: PadUse::Copper, shape, width, height, offset: Point::default() })
    })
}

fn drill(fields: Fields, more: Fields, properties: &mut Properties) -> Option<Drill> {
    let hole = Some(size(fields.steps(pad::HOLE))).filter(|hole| hole.nm() > 0)?;
    let mut drill = Drill { width: hole, height: hole, plated: fields.flag(pad::PLATED), ..Drill::default() };
    if let Some(odd @ 2..) = fields.byte(pad::PLATED, &[]) {
        properties.insert("plating".into(), Value::Text(format!("neither yes nor no ({odd})").into()));
    }
    hole_tolerance(fields, pad::HOLE_TOLERANCE, properties);
    let kind = more.byte(pad::HOLE_SHAPE, &[]).unwrap_or_default();
    if kind == 1 {
        properties.insert("square hole".into(), Value::Flag(true));
    }
    if kind != 0 {
        drill.width = Some(size(more.steps(pad::SLOT_LENGTH))).filter(|length| length.nm() > 0).unwrap_or(hole);
        match Angle::from_degrees(more.degrees(pad::SLOT_ROTATION)).millidegrees() % 180_000 {
            0 => {}
            90_000 => (drill.width, drill.height) = (drill.height, drill.width),
            other => {
                drill.rotation = Angle::from_millidegrees(other);
                properties.insert("hole rotation".into(), Value::Number(other as f64 / 1000.0));
            }
        }
    }
    Some(drill)
}

fn via_stack(primitive: &Primitive, context: &Context) -> Padstack {
    let (fields, template, copper) = (primitive.fields(), primitive.more_fields(), &context.layers.copper);
    let last = copper.len().saturating_sub(1) as u8;
    let [from, to] = via::SPAN.map(|field| context.layers.copper_index(fields.layer(field)));
    let (from, to) = (from.unwrap_or(0), to.unwrap_or(last));
    let per_layer = fields.byte(via::MODE, &[]).unwrap_or_default() != 0;
    let pad = |layer, id: LayerId| {
        let own = (per_layer && id.is_signal()).then(|| Field(via::DIAMETERS + 4 * (id.0 as usize - 1), &[]));
        let width = size(fields.steps(own.unwrap_or(via::DIAMETER)));
        PadstackPad {
            layer,
            usage: PadUse::Copper,
            shape: PadShape::Round,
            width,
            height: width,
            offset: Point::default(),
        }
    };
    let (from, to) = (from.min(to), from.max(to));
    let pads = if (from, to) == (0, last) {
        vec![pad(PadLayer::Top, LayerId::TOP), pad(PadLayer::Inner, LayerId(2)), pad(PadLayer::Bottom, LayerId::BOTTOM)]
    } else {
        let layer =
            |index| [(0, PadLayer::Top), (last, PadLayer::Bottom)].into_iter().find(|(outer, _)| *outer == index);
        let spanned =
            |index| pad(layer(index).map_or(PadLayer::Copper(index), |(_, layer)| layer), copper[usize::from(index)]);
        (from..=to).map(spanned).collect()
    };
    let hole = size(fields.steps(via::HOLE));
    let mut properties = test_points(fields, via::ASSEMBLY_TEST_POINT);
    hole_tolerance(template, via::HOLE_TOLERANCE, &mut properties);
    let (masks, from_hole) = ([via::MASK_EXPANSION, via::BOTTOM_MASK_EXPANSION], template.flag(via::MASK_FROM_HOLE));
    masking(fields, masks, from_hole, false, &mut properties);
    plane_connection(fields, via::PLANE_CONNECTION, &mut properties);
    thermal_reliefs(ViaBlock::new(fields.bytes()).reliefs, context, &mut properties);
    let span = ((from, to) != (0, last)).then_some(Span { top: from, bottom: to });
    let drill = Drill { width: hole, height: hole, plated: true, span, ..Drill::default() };
    Padstack { drill: Some(drill), pads, properties, ..Padstack::default() }
}

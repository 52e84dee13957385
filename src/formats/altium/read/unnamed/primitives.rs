//! What is left of each primitive, and where to look for it on another revision.

use super::sieve::{ByteSieve, KeySieve, datum, raw};
use crate::board::unnamed::{Anchor, Datum, Holders, Leftovers, Spot, Standing};
use crate::board::{Name, Placement, Side};
use crate::formats::altium::fields::{self, Fields, arc, layer_shape, pad, text};
use crate::formats::altium::layer::LayerId;
use crate::formats::altium::ledger::{self, BODY_KEYS, OPENING_KEYS, PRIMITIVE_KEYS, Section};
use crate::formats::altium::properties::Patterns;
use crate::formats::altium::read::artwork::is_poured;
use crate::formats::altium::read::context::Context;
use crate::formats::altium::read::document::Primitive;
use crate::formats::altium::read::padstacks::mask_of;
use crate::formats::altium::record::{Kind, Shape};
use crate::formats::altium::tails::{List, PadBlock, PadLayers, ViaBlock};
use crate::geometry::{Bounds, Point};
use crate::support::arrange::Arrange;

/// The value of `MODEL.MODELTYPE` for a body that is an embedded or linked file.
const MODEL_FILE: &[u8] = b"1";

/// Whose a primitive is.
#[derive(Clone, Copy)]
pub(in crate::formats::altium::read) enum Owner<'a> {
    Board,
    /// With its place among the parts.
    Part(usize, Placement),
    Footprint(&'a Name),
}

/// For one kind of primitive.
struct Gatherer<'a> {
    bytes: ByteSieve,
    keys: KeySieve<'a>,
    holders: Holders,
}

/// A 3D body of a part, whose outline the model lacks.
struct Body<'a> {
    /// Its part, its model, and how its part lies. Turning a part changes much of a body.
    family: (usize, Option<&'a [u8]>, (Side, i64)),
    /// The corners of the box around its outline, and the mean of its vertices.
    points: [Point; 3],
    leftovers: Leftovers,
}

pub(in crate::formats::altium::read) struct Primitives<'a> {
    context: &'a Context,
    /// In the order of [`Kind::ALL`].
    kinds: [Gatherer<'a>; Kind::ALL.len()],
    pad_layers: ByteSieve,
    layer_shape: ByteSieve,
    via_template: ByteSieve,
    relief: ByteSieve,
    bodies: Vec<Body<'a>>,
    leftovers: Leftovers,
}

impl<'a> Gatherer<'a> {
    fn new(kind: Kind) -> Self {
        let (noun, own_keys, more): (_, Patterns, _) = match kind {
            Kind::Arc => ("arc", OPENING_KEYS, None),
            Kind::Pad => ("pad", &["NAME"], Some(Section::PadLayers)),
            Kind::Via => ("via", &[], Some(Section::ViaTemplate)),
            Kind::Track => ("track", OPENING_KEYS, None),
            Kind::Text => ("text", &[], None),
            Kind::Fill => ("fill", OPENING_KEYS, None),
            Kind::Region => ("region", OPENING_KEYS, None),
            Kind::Body => ("3D body", BODY_KEYS, None),
        };
        let entries = [Section::Fields(kind)].into_iter().chain(more).flat_map(ledger::entries);
        let keys = KeySieve::new([own_keys, PRIMITIVE_KEYS].into_iter().chain(entries.map(|entry| entry.keys)));
        Self { bytes: ByteSieve::new(Section::Fields(kind)), keys, holders: Holders::new(noun, Standing::Modelled) }
    }
}

impl<'a> Primitives<'a> {
    pub fn new(context: &'a Context) -> Self {
        Self {
            context,
            kinds: Kind::ALL.map(Gatherer::new),
            pad_layers: ByteSieve::new(Section::PadLayers),
            layer_shape: ByteSieve::new(Section::LayerShape),
            via_template: ByteSieve::new(Section::ViaTemplate),
            relief: ByteSieve::new(Section::Relief),
            bodies: Vec::new(),
            leftovers: Leftovers::default(),
        }
    }

    pub fn add(&mut self, primitive: &'a Primitive<'a>, owner: Owner) {
        if is_poured(primitive) {
            return;
        }
        let kind = primitive.kind;
        self.sift(primitive);
        if let (Kind::Body, Owner::Part(index, placement)) = (kind, owner) {
            let (contours, local) = (primitive.contours(), |at| placement.to_local(self.context.frame.point(at)));
            let Some(outline) = contours.first().filter(|outline| !outline.is_empty()) else {
                return self.kinds[slot(kind)].holders.add(
                    Anchor::Part(index as u32, Point::default()),
                    (),
                    &mut self.leftovers,
                );
            };
            let middle = local(middle(outline));
            let bounds =
                outline.iter().map(|&vertex| Bounds::at(local(vertex))).fold(Bounds::at(middle), Bounds::union);
            let (family, leftovers) = (
                (index, primitive.property("MODEL.NAME"), (placement.side, placement.rotation.millidegrees())),
                &mut self.leftovers,
            );
            return self.bodies.push(Body {
                family,
                points: [bounds.min, bounds.max, middle],
                leftovers: std::mem::take(leftovers),
            });
        }
        let place = self.context.frame.point(place(primitive));
        let (anchor, footprint) = match owner {
            Owner::Board => (Anchor::Board(place), None),
            Owner::Part(index, placement) => (Anchor::Part(index as u32, placement.to_local(place)), None),
            Owner::Footprint(name) => (Anchor::Board(place), Some(name)),
        };
        let name = if kind == Kind::Pad { primitive.label } else { &[] };
        let layer = (kind != Kind::Via).then(|| primitive.fields().layer(fields::LAYER));
        self.kinds[slot(kind)].holders.add(anchor, (layer, name, footprint), &mut self.leftovers);
    }

    fn sift(&mut self, primitive: &'a Primitive<'a>) {
        let (Gatherer { bytes: sieve, keys, .. }, out) = (&mut self.kinds[slot(primitive.kind)], &mut self.leftovers);
        if let Some(extension) = &primitive.extension {
            keys.sift(extension.pairs(), out);
        }
        let fields = primitive.fields();
        let main = match fields {
            Fields::Binary(main) => main,
            Fields::Ascii(all) => return keys.sift(all.pairs(), out),
        };
        let sift_reliefs = |reliefs: List, out: &mut _| reliefs.entries().for_each(|it| self.relief.sift(it, out));
        match primitive.kind {
            Kind::Arc | Kind::Track | Kind::Fill => sieve.sift(main, out),
            Kind::Text => {
                sieve.sift(main, out);
                if fields.byte(text::KIND, &[]) == Some(text::BARCODE) {
                    let field = text::BARCODE_TYPEFACE;
                    out.put(Spot::At("byte", field.0 as u32), Datum::of(fields.short_name(field)));
                }
            }
            Kind::Pad => {
                let (block, layers) = (PadBlock::new(main), PadLayers::new(primitive.more_fields().bytes()));
                sieve.sift(block.fixed, out);
                sift_reliefs(block.reliefs, out);
                raw("settings' byte", 0, block.settings, out);
                raw("trailing byte", 0, block.rest, out);
                out.put(Spot::At("block", 2), Datum::of(primitive.minor_blocks()));
                self.pad_layers.sift(layers.fixed, out);
                raw("last block's trailing byte", 0, layers.rest, out);
                for entry in layers.shapes.entries() {
                    self.layer_shape.sift(entry, out);
                    if !is_known_shape(Fields::Binary(entry), primitive) {
                        out.put(Spot::At("layer shape's byte", 0), Datum::of(entry));
                    }
                }
            }
            Kind::Via => {
                let block = ViaBlock::new(main);
                sieve.sift(block.fixed, out);
                self.via_template.sift(block.template, out);
                sift_reliefs(block.reliefs, out);
                raw("settings' byte", 0, block.settings, out);
                raw("trailing byte", 0, block.rest, out);
            }
            Kind::Region | Kind::Body => {
                sieve.sift(&main[..Shape::PROPERTIES], out);
                raw("trailing byte", 0, Shape::new(main, false).map_or(&[], Shape::rest), out);
                // Copper and a cutout are the kinds that the model tells apart.
                keys.sift(primitive.properties().filter(|&pair| !matches!(pair, (b"KIND", b"1"))), out);
                if primitive.kind == Kind::Body && primitive.property("MODEL.MODELTYPE") == Some(MODEL_FILE) {
                    let checksum = primitive.property("MODEL.CHECKSUM").unwrap_or_default();
                    out.put(Spot::Named("MODEL.CHECKSUM".into()), datum(checksum));
                }
            }
        }
    }

    pub fn finish(mut self) -> impl Iterator<Item = Holders> {
        // Like bodies of one part are told apart by their order from left to right, which rounding must not upset.
        let roughly = |point: Point| [point.x, point.y].map(|length| (length.nm() + 1234).div_euclid(10_000));
        self.bodies.arrange_by_key(|body| (body.family, body.points.map(roughly)));
        for family in self.bodies.chunk_by_mut(|a, b| a.family == b.family) {
            for (rank, Body { family: (part, model, lie), points, leftovers }) in family.iter_mut().enumerate() {
                for (length, at) in points.iter().flat_map(|point| [point.x, point.y]).zip(0..) {
                    leftovers.put(Spot::At("outline's measure", at), Datum::Length(length));
                }
                let anchor = Anchor::Part(*part as u32, Point::default());
                self.kinds[slot(Kind::Body)].holders.add(anchor, (model, lie, rank), leftovers);
            }
        }
        self.kinds.into_iter().map(|kind| kind.holders)
    }
}

fn slot(kind: Kind) -> usize {
    Kind::ALL.iter().position(|&known| known == kind).unwrap_or_default()
}

/// A point that moves with the primitive, in steps.
fn place(primitive: &Primitive) -> [f64; 2] {
    let fields = primitive.fields();
    match primitive.kind {
        Kind::Track | Kind::Fill => middle(&[fields::START, fields::END].map(|end| fields.pair(end))),
        Kind::Arc => fields.pair(arc::CENTER),
        Kind::Pad | Kind::Via | Kind::Text => fields.pair(fields::POSITION),
        Kind::Region | Kind::Body => middle(primitive.contours().first().map_or(&[], Vec::as_slice)),
    }
}

fn middle(points: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len().max(1) as f64)
}

/// Whether an entry in a pad's list of shapes is compared, as a mask's is, or repeats a size that is.
fn is_known_shape(entry: Fields, primitive: &Primitive) -> bool {
    let is_mask = LayerId::from_wide(entry.word(layer_shape::LAYER)).is_some_and(|id| mask_of(id, false).is_some());
    is_mask || pad::SIZES.into_iter().any(|size| primitive.fields().pair(size) == entry.pair(layer_shape::SIZE))
}

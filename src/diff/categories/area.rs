//! Zones, copper shapes, keepouts and regions. The copper that the tool pours from them is not compared.

use std::cell::Cell;
use std::slice;

use foldhash::HashMap;

use super::graphic::Canvas;
use crate::board::{Area, AreaKind, LayerRole};
use crate::diff::both::{Age, Both};
use crate::diff::context::Context;
use crate::diff::matching::{Pairing, fingerprint, without_twins};
use crate::diff::{Aspect, Category, Change, Event, Mark, Subject, Trifle, strokes, values, words};
use crate::geometry::{Bounds, Length, Point};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_MATCH_CANDIDATES;

pub(super) fn compare(context: &Context, out: &mut Vec<Change>) {
    compare_on(&Canvas::board(context), context.boards.map(|board| board.artwork.areas.as_slice()), out);
}

pub(super) fn compare_on(canvas: &Canvas, areas: Both<&[Area]>, out: &mut Vec<Change>) {
    let drawn = areas.map(|areas| areas.iter().filter(|area| area.kind != AreaKind::Fill).collect::<Vec<_>>());
    let lone = without_twins(drawn.slices(), |age, &area| print(canvas, age, area));
    let lone = Both::from_fn(|age| shapes(canvas, age, lone[age].iter().map(|&&area| area)));
    for pair in follow(canvas, lone.slices()).all() {
        let Some((age, latest)) = pair.latest() else { continue };
        let about = || about(pair, latest);
        match pair.on_both() {
            Some(pair) => compare_kept(canvas, pair.map(|shape| shape.area), about, out),
            None => {
                let change =
                    about().presence(Both::only(age, extent(canvas, age, latest.area))).part_of(Some(Event::Alike));
                out.push(change.marked_if(is_plane(canvas, age, latest), Mark::Plane));
            }
        }
    }
}

/// Whether it is copper that covers a quarter of the board or more.
fn is_plane(canvas: &Canvas, age: Age, shape: &Shape) -> bool {
    let is_copper = matches!(shape.area.kind, AreaKind::Zone | AreaKind::Copper);
    let is_copper = is_copper && matches!(shape.area.layer.role, LayerRole::Copper(_));
    is_copper && canvas.context.outlines[age].is_some_and(|board| 4.0 * surface(shape.bounds) >= surface(board))
}

fn surface(bounds: Bounds) -> f64 {
    let (width, height) = (bounds.max - bounds.min).as_f64();
    width * height
}

pub(super) struct Shape<'a> {
    pub area: &'a Area,
    /// In the new board's coordinates.
    bounds: Bounds,
    /// Fingerprints of its kind and layer, and of its net and name.
    place: u64,
    owner: u64,
    /// How many outlines it was compared with in vain. Capped, or one huge outline in a crowd takes quadratic time.
    misses: Cell<usize>,
}

/// In an order that does not depend on the file's.
pub(super) fn shapes<'a>(canvas: &Canvas, age: Age, areas: impl Iterator<Item = &'a Area>) -> Vec<Shape<'a>> {
    let shape = |area: &'a Area| {
        let (bounds, offset) = (area.outline.bounds(), canvas.offsets[age]);
        Shape {
            area,
            bounds: Bounds { min: bounds.min + offset, max: bounds.max + offset },
            place: fingerprint((area.kind, canvas.layer(age, &area.layer))),
            owner: fingerprint((canvas.net(age, area.net.as_ref()), &area.name)),
            misses: Cell::default(),
        }
    };
    let mut shapes: Vec<_> = areas.map(shape).collect();
    shapes.arrange_by_key(|shape| (shape.area.kind, shape.area.layer.role, shape.bounds.min, shape.bounds.max));
    shapes
}

impl Shape<'_> {
    /// The share of their joint box that both boxes cover.
    pub fn overlap(&self, other: &Self) -> f64 {
        let (a, b, joint) = (self.bounds, other.bounds, self.bounds.union(other.bounds));
        let shared =
            Point { x: a.max.x.min(b.max.x) - a.min.x.max(b.min.x), y: a.max.y.min(b.max.y) - a.min.y.max(b.min.y) };
        let ((x, y), (width, height)) = (shared.as_f64(), (joint.max - joint.min).as_f64());
        x.max(0.0) * y.max(0.0) / (width * height).max(1.0)
    }
}

fn print(canvas: &Canvas, age: Age, area: &Area) -> u64 {
    let path = |path| strokes::path_print(path, canvas.offsets[age]);
    let voids = area.voids.iter().map(path).fold(0, u64::wrapping_add);
    let label = (area.kind, canvas.layer(age, &area.layer), canvas.net(age, area.net.as_ref()), &area.name);
    fingerprint((label, path(&area.outline), voids, values::print(&area.properties)))
}

pub(super) fn follow<'s, 'a>(canvas: &Canvas, shapes: Both<&'s [Shape<'a>]>) -> Pairing<'s, Shape<'a>> {
    let reach = canvas.precision.position.widened();
    let same_outline = |pair: Both<&Shape>| {
        let misses = [&pair.old.misses, &pair.new.misses];
        if !reach.joins(pair.old.bounds.max, pair.new.bounds.max)
            || misses.iter().any(|misses| misses.get() >= MAX_MATCH_CANDIDATES)
        {
            return false;
        }
        let is_same = redrawn(canvas, pair.map(|shape| shape.area)).is_none();
        for misses in misses {
            misses.set(misses.get() + usize::from(!is_same));
        }
        is_same
    };
    let mut pairing = Pairing::new(shapes);
    let label = |shape: &Shape| (shape.place, shape.owner);
    // Copies of one zone, whose other properties tell them apart.
    pairing.by_place_if(
        reach,
        |_, shape| Some((label(shape), shape.bounds.min)),
        |pair| pair.old.area.properties == pair.new.area.properties && same_outline(pair),
    );
    pairing.by_place_if(reach, |_, shape| Some((label(shape), shape.bounds.min)), same_outline);
    pairing.by_place_if(reach, |_, shape| Some((shape.place, shape.bounds.min)), same_outline);
    pair_overlapping(&mut pairing);
    pairing.by_place_if(reach, |_, shape| Some((shape.owner, shape.bounds.min)), same_outline);
    // What is left of one kind and size has moved, if there is no other like it.
    pairing.by_unique_key(|_, shape| Some((shape.place, shape.owner, shape.bounds.max - shape.bounds.min)));
    pairing.by_unique_key(|_, shape| (!shape.area.name.is_empty()).then(|| label(shape)));
    pairing
}

/// Pairs shapes of one kind, layer and net that are each other's best overlap.
fn pair_overlapping(pairing: &mut Pairing<Shape>) {
    let mut groups = HashMap::<_, Both<Vec<(usize, &Shape)>>>::default();
    for age in Age::BOTH {
        pairing
            .single(age)
            .for_each(|(index, shape)| groups.entry((shape.place, shape.owner)).or_default()[age].push((index, shape)));
    }
    let best = |shape: &Shape, others: &[(usize, &Shape)]| {
        let overlaps = others.iter().map(|(_, other)| shape.overlap(other)).enumerate();
        overlaps.filter(|&(_, overlap)| overlap > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
    };
    for group in groups.values().filter(|group| group.old.len().max(group.new.len()) <= MAX_MATCH_CANDIDATES) {
        for (at, &(old, shape)) in group.old.iter().enumerate() {
            if let Some((new, other)) = best(shape, &group.new).map(|at| group.new[at])
                && best(other, &group.old) == Some(at)
            {
                pairing.join(old, new);
            }
        }
    }
}

pub(super) fn about(pair: Both<Option<&Shape>>, latest: &Shape) -> Change {
    let area = latest.area;
    let name = [area.net.as_deref().unwrap_or_default(), &area.name].into_iter().find(|name| !name.is_empty());
    let change = Change::to(Category::Area, Subject::Area(area.kind), name.unwrap_or(&area.layer.name));
    let bounds = pair.old.map_or(latest.bounds, |old| old.bounds.union(latest.bounds));
    let change = change.sized(Length::round(surface(bounds).sqrt()));
    change.layer(&area.layer.name).at_nets(pair.map(|shape| shape?.area.net.as_ref())).within(Some(bounds))
}

fn compare_kept(canvas: &Canvas, pair: Both<&Area>, about: impl Fn() -> Change, out: &mut Vec<Change>) {
    if pair.old.name != pair.new.name {
        out.push(about().aspect(Aspect::Name).texts(pair.map(|area| &area.name)));
    }
    if Both::from_fn(|age| canvas.net(age, pair[age].net.as_ref())).differ() {
        out.push(about().aspect(Aspect::Net).words(pair.map(|area| area.net.as_ref())));
    }
    if pair.old.kind != pair.new.kind {
        out.push(about().aspect(Aspect::Type).texts(pair.map(|area| area.kind.label())));
    }
    if Both::from_fn(|age| canvas.layer(age, &pair[age].layer)).differ() {
        out.push(about().aspect(Aspect::Layer).texts(pair.map(|area| &area.layer.name)));
    }
    let near = |bounds| format!("redrawn within {}", words::extent(bounds, canvas.context.unit));
    if let Some(bounds) = redrawn(canvas, pair) {
        let is_nudge = canvas.is_nudge(pair.map(|area| slice::from_ref(&area.outline)));
        let (change, extents) = (
            about().aspect(Aspect::Outline).within(Some(bounds)).marked_if(is_nudge, Mark::Trifle(Trifle::Nudge)),
            pair.map(|area| area.outline.bounds()),
        );
        let keeps = |corner: fn(Bounds) -> Point| {
            canvas.precision.grid.widened().joins(corner(extents.old) + canvas.offsets.old, corner(extents.new))
        };
        let same_extent = keeps(|bounds| bounds.min) && keeps(|bounds| bounds.max);
        out.push(if same_extent {
            change.detail(near(bounds))
        } else {
            change.texts(Both::from_fn(|age| extent(canvas, age, pair[age])))
        });
    }
    let voids = pair.map(|area| area.voids.as_slice());
    if let Some(bounds) = strokes::bounds(&strokes::between_paths(voids, canvas.offsets, canvas.precision)) {
        let (change, counts) =
            (about().aspect(Aspect::Voids).detail(near(bounds)).within(Some(bounds)), voids.map(<[_]>::len));
        let change = change.marked_if(canvas.is_nudge(voids), Mark::Trifle(Trifle::Nudge));
        out.push(if counts.differ() { change.counts(counts) } else { change });
    }
    let mut properties = values::differing(pair.map(|area| &area.properties), canvas.precision.grid);
    properties.retain(|&(name, _)| *name != Area::POUR_ORDER);
    out.extend(properties.into_iter().map(|(name, values)| about().property(name).values(values, canvas.context.unit)));
}

/// Where the outlines differ.
fn redrawn(canvas: &Canvas, pair: Both<&Area>) -> Option<Bounds> {
    let outlines = pair.map(|area| slice::from_ref(&area.outline));
    strokes::bounds(&strokes::between_paths(outlines, canvas.offsets, canvas.precision))
}

fn extent(canvas: &Canvas, age: Age, area: &Area) -> String {
    let (Bounds { min, max }, offset) = (area.outline.bounds(), canvas.offsets[age]);
    words::extent(Bounds { min: min + offset, max: max + offset }, canvas.context.unit)
}

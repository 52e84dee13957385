//! A board as shapes, or two laid over each other, with what changed standing out.

mod draw;
mod emphasis;
mod framing;
mod layers;
mod missing;
mod nets;
mod parts;
mod shape;
mod target;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::LazyLock;

use self::draw::Draughtsman;
use self::emphasis::Emphasis;
use self::layers::{Layers, Purpose};
pub(super) use self::layers::{Role, SceneLayer};
use self::nets::Nets;
pub(super) use self::parts::Part;
use self::parts::{PartPair, Parts};
pub(super) use self::shape::{Figure, Kind, Lettering, Owner, Revision, Shape, Style, Tone};
pub(super) use self::target::{MarkState, Target};
use crate::board::{Board, Name};
use crate::diff::Diff;
use crate::geometry::{Bounds, Path, Point, Unit};
use crate::report::Comparison;
use crate::support::arrange::Arrange;

static NO_BOARD: LazyLock<Board> = LazyLock::new(Board::default);

pub(super) struct Scene<'a> {
    /// The old and the new. A single board is the new one.
    pub boards: [&'a Board; 2],
    pub is_single: bool,
    pub layers: Vec<SceneLayer>,
    /// The layers that stand for each of the CAD tool's.
    layers_by_name: BTreeMap<Name, BTreeSet<usize>>,
    /// In the order of painting.
    pub shapes: Vec<Shape>,
    pub parts: Parts<'a>,
    pub nets: Nets<'a>,
    pub moves: Vec<Move>,
    /// One for each change.
    pub targets: Vec<Target>,
    /// The sheet of the old board, and of the new.
    pub substrates: [Vec<Path>; 2],
    /// The first view.
    pub home: Bounds,
    /// Changes that want a ring around them in the first view.
    pub specks: Vec<Bounds>,
    /// A board had too much to draw.
    pub cut_short: bool,
}

/// The way that a part went.
pub(super) struct Move {
    pub part: usize,
    pub from: Point,
    pub to: Point,
}

impl<'a> Scene<'a> {
    pub fn of(comparison: &Comparison<'a>) -> Self {
        let Comparison { old, new, diff, unit, .. } = *comparison;
        let (mut scene, [before, after]) = Self::drawn([old, new], diff, unit);
        scene.targets = diff.changes.iter().map(|change| Target::of_change(change, &scene)).collect();
        let emphasis = Emphasis::of(&diff.changes, &scene.targets, &scene.parts, &scene.layers);
        scene.shapes = match scene.boards.map(|board| *board == *NO_BOARD) {
            [true, _] => emphasis::alone(&after),
            [_, true] => emphasis::alone(&before),
            _ => {
                let [gone, come] = missing::of_each([&before, &after], scene.boards);
                let before = emphasis.apply(&before, gone);
                let after = missing::with_rewired(&before, emphasis.apply(&after, come), scene.boards);
                merge(before, after)
            }
        };
        scene.shapes.arrange_by_key(|shape| shape.style);
        let moved = emphasis.moved_parts().into_iter();
        scene.moves = moved.filter_map(|part| Move::of(part, &scene.parts.pairs[part])).collect();
        show_changed_layers(&mut scene.layers, &scene.shapes);
        // Footprints of a library lie apart and are named already.
        if scene.parts.of_footprint.is_empty() {
            scene.specks = framing::specks(&scene.shapes, &scene.layers, scene.home);
        }
        scene
    }

    pub fn of_board(board: &'a Board, unit: Unit) -> Self {
        let (scene, [_, mut shapes]) = Self::drawn([&NO_BOARD, board], &Diff::default(), unit);
        shapes.arrange_by_key(|shape| shape.style);
        Self { is_single: true, shapes, ..scene }
    }

    /// A scene that still lacks its shapes and its changes, and the quiet shapes of either board.
    fn drawn(boards @ [old, new]: [&'a Board; 2], diff: &Diff, unit: Unit) -> (Self, [Vec<Shape>; 2]) {
        let (parts, nets) = (Parts::of(old, new, diff), Nets::of(old, new, &diff.renamed_nets));
        let mut layers = Layers::of(old, new, &diff.matched_layers);
        let before = Draughtsman::new(old, Revision::Old, unit, &nets, &mut layers).draw(&parts, diff.shift);
        let after = Draughtsman::new(new, Revision::New, unit, &nets, &mut layers).draw(&parts, Point::default());
        let (layers, cut_short) = (layers.finish(), before.cut_short || after.cut_short);
        let shapes = [before.shapes, after.shapes];

        let mut layers_by_name = BTreeMap::<_, BTreeSet<_>>::new();
        for (index, layer) in layers.iter().enumerate() {
            for name in layer.sources.iter().cloned().chain(layer.is_copper().then(|| layer.name.as_str().into())) {
                layers_by_name.entry(name).or_default().insert(index);
            }
        }
        let home = framing::home(&shapes, &layers);
        // A loop far larger than the board is a drawing frame.
        let sheet = |shapes| framing::substrate(shapes, &layers).into_iter().filter(|edge| home.holds(edge.bounds()));
        let substrates = shapes.each_ref().map(|shapes| sheet(shapes).collect());
        let (moves, targets, specks) = Default::default();
        let scene = Self {
            is_single: false,
            shapes: Vec::new(),
            boards,
            layers,
            layers_by_name,
            parts,
            nets,
            moves,
            targets,
            substrates,
            home,
            specks,
            cut_short,
        };
        (scene, shapes)
    }

    pub fn layers_called(&self, name: Option<&str>) -> BTreeSet<usize> {
        name.and_then(|name| self.layers_by_name.get(name)).cloned().unwrap_or_default()
    }
}

impl Move {
    fn of(part: usize, pair: &PartPair) -> Option<Self> {
        let middle = |revision| Some(pair.on(revision)?.body_on_board()?.bounds().middle());
        Some(Self { part, from: middle(Revision::Old)?, to: middle(Revision::New)? })
    }
}

/// The shapes of both boards, with those that are on both only once.
fn merge(mut old: Vec<Shape>, mut new: Vec<Shape>) -> Vec<Shape> {
    fn twins(shapes: &[Shape], others: &[Shape]) -> Vec<bool> {
        fn key(shape: &Shape) -> (Style, &Figure, &Owner) {
            (Style { revision: Revision::Both, ..shape.style }, &shape.figure, &shape.owner)
        }
        let others: HashSet<_> = others.iter().map(key).collect();
        shapes.iter().map(|shape| others.contains(&key(shape))).collect()
    }
    let (mut old_twins, new_twins) = (twins(&old, &new).into_iter(), twins(&new, &old));
    old.retain(|_| old_twins.next() == Some(false));
    for (shape, _) in new.iter_mut().zip(new_twins).filter(|(_, has_twin)| *has_twin) {
        shape.style.revision = Revision::Both;
    }
    old.append(&mut new);
    old
}

/// Switches on the keepouts if they changed, and other layers only if the board would else look unchanged.
fn show_changed_layers(layers: &mut [SceneLayer], shapes: &[Shape]) {
    let lit = || shapes.iter().filter(|shape| shape.style.tone != Tone::Quiet);
    let looks_unchanged = !lit().any(|shape| layers[shape.style.layer].shown);
    for shape in lit() {
        let layer = &mut layers[shape.style.layer];
        layer.shown |= looks_unchanged || layer.purpose == Purpose::Keepouts;
    }
}

//! The scene as the page's script reads it. `assets/scene.js` has the same types.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use serde::Serialize;

use super::path_data::{self, corners, microns, point};
use super::scene::{Figure, Kind, MarkState, Owner, Revision, Scene, SceneLayer, Shape, Style, Target};
use super::sheets::Sheet;
use crate::board::{Align, Name};
use crate::geometry::{Angle, Path, Point, Segment, Unit};
use crate::report::escape;
use crate::support::arrange::Arrange;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageData<'a> {
    is_single: bool,
    unit: Unit,
    microns_per_unit: f64,
    home: [i64; 4],
    specks: Vec<[i64; 4]>,
    substrates: [Vec<String>; 2],
    layers: &'a [SceneLayer],
    /// The order of the layers' switches.
    layer_order: Vec<usize>,
    sheets: IndexSet<Sheet>,
    /// Each part's sheet on the old board and on the new.
    part_sheets: Vec<[Option<usize>; 2]>,
    net_sheets: Vec<[Option<usize>; 2]>,
    moves: Vec<MoveData>,
    /// One for each row of the list.
    targets: Vec<TargetData<'a>>,
    styles: IndexSet<Style>,
    figures: IndexSet<FigureData>,
    owners: IndexSet<&'a Owner>,
    /// Five numbers a shape: its style, figure and owner, and the x and y of its anchor.
    shapes: Vec<i64>,
}

#[derive(Serialize)]
struct MoveData {
    part: usize,
    from: [i64; 2],
    to: [i64; 2],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TargetData<'a> {
    parts: &'a BTreeSet<usize>,
    pins: &'a BTreeSet<(usize, Name)>,
    old_nets: &'a BTreeSet<usize>,
    new_nets: &'a BTreeSet<usize>,
    layers: &'a BTreeSet<usize>,
    bounds: Option<[i64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mark: Option<MarkData>,
}

#[derive(Serialize)]
struct MarkData {
    at: [i64; 2],
    gap: Option<[[i64; 2]; 2]>,
    state: MarkState,
}

/// A figure's box and form, relative to its anchor, and for a pad that is not upright its [`slant`].
#[derive(PartialEq, Eq, Hash, Serialize)]
struct FigureData([i64; 4], Form, #[serde(skip_serializing_if = "Option::is_none")] Option<[i64; 3]>);

#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
enum Form {
    Solid(String),
    Line(String, i64),
    Text { text: String, height: i64, align: Align, millidegrees: i64, mirrored: bool },
}

/// JSON that is safe inside a `script` element.
pub(super) fn json(scene: &Scene, rows: &[Target], unit: Unit) -> serde_json::Result<String> {
    let mut layer_order: Vec<_> = (0..scene.layers.len()).collect();
    layer_order.arrange_by_key(|&layer| &scene.layers[layer].purpose);
    let sheet = |edge: &Path| path_data::absolute([edge], edge.start);
    let mut sheets = IndexSet::new();
    let mut keep = |sheet| sheets.insert_full(sheet).0;
    let part_sheets = scene.parts.pairs.iter().map(|pair| {
        [Revision::Old, Revision::New].map(|age| pair.on(age).map(|part| keep(Sheet::of_part(part, age, scene, unit))))
    });
    let part_sheets = part_sheets.collect();
    let nets = scene.boards.map(|board| Sheet::of_nets(board, unit).into_iter().map(&mut keep).collect::<Vec<_>>());
    let mut data = PageData {
        is_single: scene.is_single,
        unit,
        microns_per_unit: unit.nm() / 1000.0,
        home: corners(scene.home),
        specks: scene.specks.iter().copied().map(corners).collect(),
        substrates: scene.substrates.each_ref().map(|edges| edges.iter().map(sheet).collect()),
        layers: &scene.layers,
        layer_order,
        sheets,
        part_sheets,
        net_sheets: scene.nets.pairs.iter().map(|pair| [0, 1].map(|age| pair[age].map(|net| nets[age][net]))).collect(),
        moves: scene
            .moves
            .iter()
            .map(|it| MoveData { part: it.part, from: point(it.from), to: point(it.to) })
            .collect(),
        targets: rows.iter().map(target_data).collect(),
        styles: IndexSet::new(),
        figures: IndexSet::new(),
        owners: IndexSet::new(),
        shapes: Vec::new(),
    };
    for shape in &scene.shapes {
        let anchor = shape.figure.anchor();
        let indices = [
            data.styles.insert_full(shape.style).0,
            data.figures.insert_full(figure_data(shape, anchor)).0,
            data.owners.insert_full(&shape.owner).0,
        ];
        data.shapes.extend(indices.map(|index| index as i64).into_iter().chain(point(anchor)));
    }
    let mut json = Vec::new();
    serde_json::to_writer(escape::Json(&mut json), &data)?;
    // Only `<` can end the element or open a comment in it.
    Ok(String::from_utf8_lossy(&json).replace('<', "\\u003c"))
}

fn target_data(target: &Target) -> TargetData<'_> {
    let Target { parts, pins, old_nets, new_nets, layers, bounds, mark } = target;
    let mark = mark.map(|it| MarkData { at: point(it.at), gap: it.gap.map(|ends| ends.map(point)), state: it.state });
    TargetData { parts, pins, old_nets, new_nets, layers, bounds: bounds.map(corners), mark }
}

fn figure_data(Shape { figure, style, .. }: &Shape, anchor: Point) -> FigureData {
    let mut bounds = figure.bounds();
    (bounds.min, bounds.max) = (bounds.min - anchor, bounds.max - anchor);
    let commands = path_data::relative(figure.paths(), anchor);
    let form = match figure {
        Figure::Solid { .. } => Form::Solid(commands),
        Figure::Line { width, .. } => Form::Line(commands, microns(width.abs())),
        Figure::Text(text) => Form::Text {
            text: escape::terminal(&text.text).into_owned(),
            height: microns(text.height),
            align: text.align,
            millidegrees: text.rotation.millidegrees(),
            mirrored: text.mirrored,
        },
    };
    FigureData(corners(bounds), form, figure.paths().next().filter(|_| style.kind == Kind::Pad).and_then(slant))
}

/// The length and width of an outline along its longest straight edge, and the degrees of that, unless it is upright.
fn slant(outline: &Path) -> Option<[i64; 3]> {
    let edges = outline.segments().filter(|edge| edge.arc.is_none());
    let Segment { from, to, .. } = edges.max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let (x, y) = (to - from).as_f64();
    let degrees = Some(y.atan2(x).to_degrees().round()).filter(|degrees| degrees % 90.0 != 0.0)?;
    let upright = outline.mapped(false, |corner| (corner - from).rotated(-Angle::from_degrees(degrees))).bounds();
    let [length, width] = point(upright.max - upright.min);
    Some([length, width, degrees as i64])
}

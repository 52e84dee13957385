//! Small boards, each with one of the traps in checking a design.

mod limits;
mod markers;
mod opens;
mod pairing;
mod shorts;

use super::*;
use crate::board::*;
use crate::finding::Severity;
use crate::finding::catalogue::drc as codes;
use crate::geometry::*;
use crate::support::limits::MAX_VIOLATIONS;

const NONE: [&str; 0] = [];

fn mm(x: f64, y: f64) -> Point {
    Point::round(x * 1e6, y * 1e6)
}

fn net(name: &str) -> Option<Name> {
    (!name.is_empty()).then(|| name.into())
}

fn layer(index: u8) -> Layer {
    Layer { name: format!("L{index}").into(), role: LayerRole::Copper(index) }
}

/// Four layers, the nets A, B and C, and round pads of 1 mm.
fn board(tool: &str) -> Board {
    use PadLayer::{Bottom, Copper, Inner, Top};
    let (width, hole) = (Length::from_nm(1_000_000), Length::from_nm(400_000));
    let pad = |&layer: &_| PadstackPad {
        layer,
        usage: PadUse::Copper,
        shape: PadShape::Round,
        width,
        height: width,
        offset: mm(0.0, 0.0),
    };
    let stack = |name: &str, layers: &[_], drill| Padstack {
        name: name.into(),
        drill,
        pads: layers.iter().map(pad).collect(),
        ..Padstack::default()
    };
    let drill = |plated, span| Some(Drill { width: hole, height: hole, plated, span, ..Drill::default() });
    Board {
        source: Source { tool: tool.into(), ..Source::default() },
        layers: (0..4).map(|index| CopperLayer { name: layer(index).name, ..CopperLayer::default() }).collect(),
        nets: ["A", "B", "C"].map(|name| Net { name: name.into(), ..Net::default() }).into(),
        padstacks: vec![
            stack("surface", &[Top], None),
            stack("through", &[Top, Inner, Bottom], drill(true, None)),
            stack("unplated", &[Top, Inner, Bottom], drill(false, None)),
            stack("blind", &[Top, Copper(1)], drill(true, Some(Span { top: 0, bottom: 1 }))),
        ],
        ..Board::default()
    }
}

/// A part with a pin for each net, place along the x axis and padstack.
fn add_part<'a>(board: &'a mut Board, refdes: &str, pins: &[(&str, f64, &str)]) -> &'a mut Component {
    let pin = |(&(name, x, padstack), number): (&(&str, f64, &str), u8)| Pin {
        number: number.to_string().into(),
        net: net(name),
        pad: Some(Pad { position: mm(x, 0.0), padstack: padstack.into(), ..Pad::default() }),
        ..Pin::default()
    };
    let (pins, placement) = (pins.iter().zip(1..).map(pin).collect(), Some(Placement::default()));
    board.components.push(Component { refdes: refdes.into(), placement, pins, ..Component::default() });
    board.components.last_mut().unwrap()
}

fn add_track(board: &mut Board, name: &str, on: u8, [from, to]: [f64; 2]) {
    let path = Path::polyline([mm(from, 0.0), mm(to, 0.0)]);
    board.tracks.push(Track { net: net(name), layer: layer(on), width: Length::from_nm(200_000), path });
}

fn add_area<'a>(board: &'a mut Board, kind: AreaKind, name: &str, on: u8, [from, to]: [f64; 2]) -> &'a mut Area {
    let area = Area::new(kind, layer(on), Path::rectangle(mm(from, -2.0), mm(to, 2.0)));
    board.artwork.areas.push(Area { net: net(name), ..area });
    board.artwork.areas.last_mut().unwrap()
}

fn add_via(board: &mut Board, name: &str, x: f64) {
    board.vias.push(Via { net: net(name), position: mm(x, 0.0), padstack: "through".into(), ..Via::default() });
}

fn length_rule(name: &str, nm: i64) -> Rule {
    Rule { name: name.into(), layer: None, value: Value::Length(Length(nm)) }
}

/// An Altium rule that is named after its kind, and comes after those that are there.
fn add_rule(board: &mut Board, kind: &str, scope: &str, values: &[Rule]) {
    let text = |name: &str, text: &str| Rule { name: name.into(), layer: None, value: Value::Text(text.into()) };
    let rules = [values, &[text("scope", scope), text("second scope", "All")]].concat();
    board.rule_sets.push(RuleSet { kind: kind.into(), name: kind.into(), rules });
}

/// With a clearance of 0.2 mm for either tool, and coordinate steps of 100 nm.
fn spaced_board(tool: &str) -> Board {
    let mut board = Board { step: Length(100), ..board(tool) };
    add_rule(&mut board, "Clearance", "All", &[length_rule("minimum clearance", 200_000)]);
    let spacing = |kind| (format!("LINE_TO_{kind}_SPACING").into(), Value::Length(Length(200_000)));
    board.constraints.overrides = ["LINE", "SHAPE"].map(spacing).into();
    board
}

fn check(board: &Board) -> Drc {
    drc(board, &DrcOptions::default())
}

fn messages(board: &Board) -> Vec<String> {
    check(board).violations.into_iter().map(|violation| violation.message).collect()
}

#[track_caller]
fn only(board: &Board) -> Violation {
    let [violation] = check(board).violations.try_into().unwrap();
    violation
}

/// The layer, the position, the actual value and the limit.
fn facts(violation: &Violation) -> (&str, Option<Point>, Option<i64>, Option<i64>) {
    let Violation { layer, position, actual, required, .. } = violation;
    (layer.as_deref().unwrap_or_default(), *position, actual.map(Length::nm), required.map(Length::nm))
}

/// The sentences about what was not checked that have these words.
fn gaps_in(drc: Drc, words: &str) -> Vec<String> {
    drc.not_checked.into_iter().filter(|sentence| sentence.contains(words)).collect()
}

//! Small boards on which all copper is near other copper.
//!
//! They are never written, so they can mix what either tool stores. Nearly everything lies on a coarse grid, which makes
//! gaps equal to each other and to their limits.

use std::ops::RangeInclusive;

use super::rules;
use crate::board::*;
use crate::geometry::{Angle, Arc, Length, Path, Point, Step};
use crate::synth::Choices;

pub(super) const NETS: [&str; 4] = ["CLK_N", "CLK_P", "GND", "VCC"];
pub(super) const PARTS: [&str; 3] = ["U1", "U2", "U3"];
pub(super) const LAYERS: [&str; 4] = ["L0", "L1", "L2", "L3"];
pub(super) const AREAS: [&str; 2] = ["East", "West"];
const PADSTACKS: [&str; 3] = ["P0", "P1", "P2"];
/// These are round, because a via has no rotation and cannot turn with the board.
const VIA_STACKS: [&str; 2] = ["V0", "V1"];

const GRID: i64 = 100_000;

pub(super) fn board(choices: &mut Choices, is_allegro: bool) -> Board {
    let layers = choices.int(2..=4);
    let tracks_islands = is_allegro && !choices.one_in(4);
    let mut maker = Maker { choices, layers, tracks_islands, board: Board::default() };
    maker.set_up(is_allegro);
    for _ in 0..maker.choices.int(0..=12) {
        maker.add_object();
    }
    let mut board = maker.board;
    if is_allegro {
        rules::add_constraint_sets(&mut board, choices);
    } else {
        rules::add_scoped_rules(&mut board, choices);
    }
    board
}

pub(super) fn copper_layer(index: u8) -> Layer {
    Layer { name: LAYERS[usize::from(index)].into(), role: LayerRole::Copper(index) }
}

/// A few grid steps, and now and then a little more: an odd length, or one at the edge of a tolerance.
pub(super) fn length(choices: &mut Choices, steps: RangeInclusive<i64>) -> Length {
    let nudge = if choices.one_in(12) { choices.pick(&[1, 4, 5, 2_540, 2_541, 33_333]) } else { 0 };
    Length(choices.int(steps) * GRID + nudge)
}

pub(super) fn point(choices: &mut Choices, reach: i64) -> Point {
    Point { x: length(choices, -reach..=reach), y: length(choices, -reach..=reach) }
}

/// None has a sine or a cosine of a half, which would leave the rounding of a coordinate to the last bit.
fn angle(choices: &mut Choices) -> Angle {
    Angle::from_degrees(choices.pick(&[0.0, 0.0, 90.0, 180.0, 270.0, 45.0, 17.3]))
}

fn circle(center: Point, radius: Length) -> Path {
    let start = center + Point { x: radius, y: Length::ZERO };
    Path { start, steps: vec![Step { to: start, arc: Some(Arc { center, clockwise: false }) }] }
}

fn square(center: Point, half: i64) -> Path {
    Path::rectangle(center - Point::from_nm(half, half), center + Point::from_nm(half, half))
}

struct Maker<'c, 'r> {
    choices: &'c mut Choices<'r>,
    layers: u8,
    tracks_islands: bool,
    board: Board,
}

impl Maker<'_, '_> {
    fn set_up(&mut self, is_allegro: bool) {
        self.board.source.tool = if is_allegro { "Allegro" } else { "Altium" }.into();
        self.board.step = Length(if is_allegro { self.choices.pick(&[1, 2_540]) } else { 3 });
        for &name in &LAYERS[..self.layers.into()] {
            let [negative, drops_unused_pads] = [(); 2].map(|()| self.choices.one_in(6));
            self.board.layers.push(CopperLayer { name: name.into(), plane: negative, negative, drops_unused_pads });
        }
        for name in NETS {
            let unrouted = self.choices.pick(&[None, Some(1), Some(1), Some(0)]);
            self.board.nets.push(Net { name: name.into(), unrouted, ..Net::default() });
        }
        self.board.padstacks = PADSTACKS.map(|name| self.padstack(name)).into();
        let via_stacks = VIA_STACKS.map(|name| self.round_padstack(name, 2..=4));
        self.board.padstacks.extend(via_stacks);
        for refdes in &PARTS[..self.choices.int(0..=PARTS.len())] {
            let part = self.part(refdes);
            self.board.components.push(part);
        }
    }

    fn add_object(&mut self) {
        match self.choices.int(0..=15) {
            0..=5 => {
                let track = self.track();
                self.board.tracks.push(track);
            }
            6 => {
                let spoke = self.track();
                self.board.thermal_spokes.push(spoke);
            }
            7..=9 => {
                let Pin { net, bare_layers, tied_nets, properties, .. } = self.pin("", false);
                let (position, padstack) = (self.place(), self.choices.pick(&VIA_STACKS).into());
                self.board.vias.push(Via { net, position, padstack, properties, bare_layers, tied_nets });
            }
            10 => {
                let number = self.choices.pick(&["", "1"]);
                let pin = Pin { island: None, ..self.pin(number, true) };
                self.board.free_pins.push(pin);
            }
            11..=14 => {
                let area = self.area();
                self.board.artwork.areas.push(area);
            }
            _ => self.add_drawing(),
        }
    }

    fn add_drawing(&mut self) {
        let layer = Layer { name: "Outline".into(), role: LayerRole::Outline };
        let outline = Graphic { layer, width: Length::ZERO, filled: false, path: self.ring() };
        let text = Text {
            layer: self.any_layer(),
            role: TextRole::Free,
            text: self.choices.pick(&["A", " "]).into(),
            position: self.place(),
            align: Align::Left,
            height: Length(GRID),
            stroke: Length::ZERO,
            font: Name::default(),
            rotation: Angle::default(),
            mirrored: false,
        };
        self.board.artwork.graphics.push(outline);
        self.board.artwork.texts.push(text);
    }

    fn place(&mut self) -> Point {
        point(self.choices, 12)
    }

    fn net(&mut self) -> Option<Name> {
        NETS.get(self.choices.int(0..=NETS.len())).map(|&name| name.into())
    }

    fn tied_nets(&mut self) -> Vec<Name> {
        if self.choices.one_in(12) { [self.net(), self.net()].into_iter().flatten().collect() } else { Vec::new() }
    }

    /// Mostly the top, so that things meet.
    fn layer(&mut self) -> Layer {
        copper_layer(self.choices.int(0..=self.layers + 1).saturating_sub(2))
    }

    fn any_layer(&mut self) -> Layer {
        match self.choices.int(0..=9) {
            8 => Layer { name: "All".into(), role: LayerRole::AllCopper },
            9 => Layer { name: "Notes".into(), role: LayerRole::Other },
            _ => self.layer(),
        }
    }

    /// The first two `forms` are surface pads.
    fn round_padstack(&mut self, name: &str, forms: RangeInclusive<u8>) -> Padstack {
        use PadLayer::{Bottom, Copper, Inner, Top};
        let (layers, span): (&[_], _) = match self.choices.int(forms) {
            0 | 1 => (&[Top], None),
            2 => (&[Top, Inner, Bottom], Some(None)),
            3 => (&[Top, Bottom], Some(None)),
            _ => (&[Top, Copper(1)], Some(Some(Span { top: 0, bottom: 1 }))),
        };
        let drill = span.map(|span| {
            let (width, plated) = (length(self.choices, 1..=3), !self.choices.one_in(4));
            Drill { width, height: width, plated, span, ..Drill::default() }
        });
        let (width, offset) = (length(self.choices, 2..=8), Point::default());
        let pad =
            |&layer| PadstackPad { layer, usage: PadUse::Copper, shape: PadShape::Round, width, height: width, offset };
        Padstack { name: name.into(), drill, pads: layers.iter().map(pad).collect(), ..Padstack::default() }
    }

    fn padstack(&mut self, name: &str) -> Padstack {
        let mut padstack = self.round_padstack(name, 0..=4);
        if let Some(drill) = padstack.drill.as_mut().filter(|_| self.choices.one_in(4)) {
            (drill.height, drill.offset, drill.rotation) =
                (drill.width + drill.width, point(self.choices, 1), angle(self.choices));
        }
        let (width, cut) = (padstack.pads[0].width, Length(GRID));
        let height = if self.choices.one_in(2) { length(self.choices, 0..=8) } else { width };
        let shape = match self.choices.int(0..=8) {
            0 | 1 => PadShape::Round,
            2 | 3 => PadShape::Rectangle,
            4 => PadShape::RoundedRectangle { radius: cut },
            5 => PadShape::ChamferedRectangle { corner: cut },
            6 => PadShape::Octagon,
            7 => PadShape::Custom { outlines: vec![square(Point::default(), width.0), circle(Point::default(), cut)] },
            _ => PadShape::Other { name: "flash".into() },
        };
        let offset = if self.choices.one_in(6) { point(self.choices, 2) } else { Point::default() };
        padstack.pads.iter_mut().for_each(|pad| (pad.shape, pad.height, pad.offset) = (shape.clone(), height, offset));
        padstack
    }

    fn part(&mut self, refdes: &str) -> Component {
        let placement = (!self.choices.one_in(8)).then(|| Placement {
            position: point(self.choices, 4),
            rotation: angle(self.choices),
            side: self.choices.pick(&[Side::Top, Side::Top, Side::Bottom]),
            flip: self.choices.pick(&[Flip::X, Flip::Y]),
        });
        let mut part = Component {
            refdes: refdes.into(),
            footprint: self.choices.pick(&["SOT", "QFN"]).into(),
            placement,
            net_tie: self.choices.one_in(5),
            ..Component::default()
        };
        for number in &["1", "2", "3"][..self.choices.int(1..=3)] {
            part.pins.push(self.pin(number, placement.is_some()));
        }
        if self.choices.one_in(6) {
            part.artwork.areas.push(self.area());
        }
        part
    }

    fn pin(&mut self, number: &str, has_pad: bool) -> Pin {
        let mut pin = Pin { number: number.into(), net: self.net(), tied_nets: self.tied_nets(), ..Pin::default() };
        pin.pad = has_pad.then(|| Pad {
            position: self.place(),
            rotation: angle(self.choices),
            padstack: self.choices.pick(&PADSTACKS).into(),
        });
        pin.island = self.tracks_islands.then(|| self.choices.int(0..=2));
        if self.choices.one_in(3) {
            (pin.jumper, pin.bare_layers) = (self.choices.int(0..=1), self.choices.pick(&[0, 0, 0b10, 0b1111]));
            pin.properties = rules::overrides(self.choices);
        }
        pin
    }

    fn track(&mut self) -> Track {
        let (net, layer, width) = (self.net(), self.layer(), length(self.choices, 0..=4));
        let steps = self.choices.pick(&[1, 1, 2, 3]);
        Track { net, layer, width, path: self.path(steps) }
    }

    fn path(&mut self, steps: usize) -> Path {
        let mut path = Path { start: self.place(), steps: Vec::new() };
        for _ in 0..steps {
            let (from, way) = (path.end(), point(self.choices, 8));
            let line = |way| Step { to: from + way, arc: None };
            path.steps.push(match self.choices.int(0..=4) {
                0 => line(Point { y: Length::ZERO, ..way }),
                1 => line(Point { x: Length::ZERO, ..way }),
                2 => line(Point { y: way.x, ..way }),
                3 => line(way),
                _ => {
                    let (center, clockwise) = (from + way, self.choices.one_in(2));
                    let to = center + (from - center).rotated(angle(self.choices));
                    Step { to, arc: Some(Arc { center, clockwise }) }
                }
            });
        }
        path
    }

    /// It may cross itself, and may have more edges than share a box in an outline's index.
    fn ring(&mut self) -> Path {
        match self.choices.int(0..=3) {
            0 | 1 => Path::rectangle(self.place(), self.place()),
            2 => circle(self.place(), length(self.choices, 1..=9)),
            _ => {
                let steps = self.choices.pick(&[2, 3, 9]);
                let mut ring = self.path(steps);
                ring.steps.push(Step { to: ring.start, arc: None });
                ring
            }
        }
    }

    fn area(&mut self) -> Area {
        use AreaKind::{Copper, Fill, Region, RouteKeepout, Zone};
        let kind = self.choices.pick(&[Fill, Fill, Fill, Copper, Zone, Zone, Region, Region, RouteKeepout]);
        let negative = self.board.layers.iter().position(|layer| layer.negative).filter(|_| kind == Zone);
        let layer = negative.map_or_else(|| self.any_layer(), |index| copper_layer(index as u8));
        let name = Name::from(self.choices.pick(&AREAS));
        let (outline, voids) = if self.choices.one_in(3) { self.plane() } else { (self.ring(), Vec::new()) };
        let pour = (kind == Fill && !self.choices.one_in(4)).then(|| Pour {
            zone: if self.choices.one_in(4) { Name::default() } else { name.clone() },
            stale: self.choices.one_in(3),
        });
        let (net, tied_nets, properties) = (self.net(), self.tied_nets(), rules::overrides(self.choices));
        Area { kind, name, layer, net, outline, voids, properties, pour, tied_nets }
    }

    /// A square with voids in it, of which there can be enough for an index of their own.
    fn plane(&mut self) -> (Path, Vec<Path>) {
        let (center, size) = (point(self.choices, 4), self.choices.int(1..=4) * GRID);
        let spots = [-8, 0, 8].into_iter().flat_map(|x| [-9, -3, 3, 9].map(|y| Point::from_nm(x * GRID, y * GRID)));
        let is_round = self.choices.one_in(2);
        let void = |spot| if is_round { circle(center + spot, Length(size)) } else { square(center + spot, size) };
        (square(center, 14 * GRID), spots.map(void).skip(self.choices.pick(&[10, 12, 6, 0])).collect())
    }
}

//! Points, and paths of lines and arcs.

use std::f64::consts::TAU;
use std::ops::{Add, Sub};

use serde::Serialize;

use super::edge::Edge;
use super::{Angle, Bounds, Length};

/// A position, Y up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// Grows to the right.
    #[serde(rename = "x_nm")]
    pub x: Length,
    /// Grows upwards.
    #[serde(rename = "y_nm")]
    pub y: Length,
}

impl Point {
    pub(crate) const fn from_nm(x: i64, y: i64) -> Self {
        Self { x: Length(x), y: Length(y) }
    }

    pub(crate) fn round(x: f64, y: f64) -> Self {
        Self { x: Length::round(x), y: Length::round(y) }
    }

    pub(crate) fn as_f64(self) -> (f64, f64) {
        (self.x.0 as f64, self.y.0 as f64)
    }

    /// In nanometres.
    pub(crate) fn distance(self, other: Self) -> f64 {
        let (x, y) = (self - other).as_f64();
        (x * x + y * y).sqrt()
    }

    /// Rounded towards `self`, so that it does not depend on where the origin is.
    pub(crate) fn halfway_to(self, other: Self) -> Self {
        let way = other - self;
        self + Self::from_nm(way.x.0 / 2, way.y.0 / 2)
    }

    /// Turned counter-clockwise about the origin.
    pub(crate) fn rotated(self, angle: Angle) -> Self {
        let ((x, y), (sin, cos)) = (self.as_f64(), angle.sin_cos());
        Self::round(x * cos - y * sin, x * sin + y * cos)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

/// Lines and arcs, end to end. A closed path's last step returns to `start`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Path {
    pub start: Point,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Step {
    #[serde(flatten)]
    pub to: Point,
    /// `None` for a straight line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arc: Option<Arc>,
}

/// How a step bends. An arc that ends where it starts is a full circle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Arc {
    pub center: Point,
    pub clockwise: bool,
}

impl Path {
    /// Straight lines through `points`.
    pub fn polyline(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let start = points.next().unwrap_or_default();
        Self { start, steps: points.map(|to| Step { to, arc: None }).collect() }
    }

    /// The closed rectangle with these opposite corners.
    pub fn rectangle(a: Point, b: Point) -> Self {
        Self::polyline([a, Point { x: b.x, y: a.y }, b, Point { x: a.x, y: b.y }, a])
    }

    pub fn end(&self) -> Point {
        self.steps.last().map_or(self.start, |step| step.to)
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> + '_ {
        self.steps.iter().scan(self.start, |from, step| {
            Some(Segment { from: std::mem::replace(from, step.to), to: step.to, arc: step.arc })
        })
    }

    /// In nanometres.
    pub fn length(&self) -> f64 {
        self.segments().map(Segment::length).sum()
    }

    /// What a closed path encloses, in square nanometres.
    pub fn area(&self) -> f64 {
        let doubled = self.segments().map(|segment| {
            let ((x1, y1), (x2, y2)) = ((segment.from - self.start).as_f64(), (segment.to - self.start).as_f64());
            let bulge = segment.arc.map_or(0.0, |arc| {
                let sweep = if arc.clockwise { -segment.sweep() } else { segment.sweep() };
                arc.center.distance(segment.from).powi(2) * (sweep - sweep.sin())
            });
            x1 * y2 - x2 * y1 + bulge
        });
        doubled.sum::<f64>().abs() / 2.0
    }

    /// The path under a rigid motion; one that `mirrors` also turns its arcs the other way.
    pub fn mapped(&self, mirrors: bool, map: impl Fn(Point) -> Point) -> Self {
        let mut path = self.clone();
        path.map(mirrors, map);
        path
    }

    /// The same, in place.
    pub fn map(&mut self, mirrors: bool, map: impl Fn(Point) -> Point) {
        self.start = map(self.start);
        for step in &mut self.steps {
            step.to = map(step.to);
            step.arc = step.arc.map(|arc| Arc { center: map(arc.center), clockwise: arc.clockwise != mirrors });
        }
    }

    /// The same line, from its other end.
    #[cfg(feature = "cli")]
    pub fn reversed(&self) -> Self {
        let turned = |arc: Arc| Arc { clockwise: !arc.clockwise, ..arc };
        let mut steps: Vec<_> =
            self.segments().map(|segment| Step { to: segment.from, arc: segment.arc.map(turned) }).collect();
        steps.reverse();
        Self { start: self.end(), steps }
    }

    pub fn bounds(&self) -> Bounds {
        self.segments().map(Segment::bounds).fold(Bounds::at(self.start), Bounds::union)
    }
}

/// One step of a path, with its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    pub from: Point,
    pub to: Point,
    pub arc: Option<Arc>,
}

impl Segment {
    /// In nanometres.
    pub fn length(self) -> f64 {
        match self.arc {
            Some(arc) => arc.center.distance(self.from) * self.sweep(),
            None => self.from.distance(self.to),
        }
    }

    /// The angle that an arc turns through, in radians, up to a full turn; zero for a line.
    pub fn sweep(self) -> f64 {
        match self.arc {
            Some(_) if self.from == self.to => TAU,
            Some(arc) => arc.turn(self.from, self.to),
            None => 0.0,
        }
    }

    /// The point at a fraction of its length.
    pub fn along(self, fraction: f64) -> Point {
        match self.arc {
            _ if fraction == 0.0 => self.from,
            _ if fraction == 1.0 => self.to,
            None => {
                let (x, y) = (self.to - self.from).as_f64();
                self.from + Point::round(x * fraction, y * fraction)
            }
            Some(arc) => {
                let turn = self.sweep() * if arc.clockwise { -fraction } else { fraction };
                let ((x, y), (sin, cos)) = ((self.from - arc.center).as_f64(), turn.sin_cos());
                arc.center + Point::round(x * cos - y * sin, x * sin + y * cos)
            }
        }
    }

    #[inline]
    pub fn bounds(self) -> Bounds {
        let ends = Bounds::at(self.from).including(self.to);
        self.arc.map_or(ends, |arc| self.with_bulge(arc, ends))
    }

    fn with_bulge(self, arc: Arc, ends: Bounds) -> Bounds {
        let (radius, edge) = (Length::round(arc.center.distance(self.from)).0, Edge::new(self, arc.center));
        [(radius, 0), (0, radius), (-radius, 0), (0, -radius)]
            .map(|(x, y)| Point::from_nm(x, y))
            .into_iter()
            .filter(|&bearing| edge.passes(bearing.into()))
            .fold(ends, |bounds, bearing| bounds.including(arc.center + bearing))
    }
}

impl Arc {
    /// Radians from `from` to `to`, in the arc's direction.
    fn turn(self, from: Point, to: Point) -> f64 {
        let bearing = |point: Point| {
            let (x, y) = (point - self.center).as_f64();
            y.atan2(x)
        };
        let turn = bearing(to) - bearing(from);
        (if self.clockwise { -turn } else { turn }).rem_euclid(TAU)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arc_bulges_on_the_side_that_it_turns_through() {
        let half = |clockwise| Segment {
            from: Point::from_nm(100, 0),
            to: Point::from_nm(-100, 0),
            arc: Some(Arc { center: Point::default(), clockwise }),
        };
        assert_eq!(half(false).bounds(), Bounds { min: Point::from_nm(-100, 0), max: Point::from_nm(100, 100) });
        assert_eq!(half(true).bounds(), Bounds { min: Point::from_nm(-100, -100), max: Point::from_nm(100, 0) });
        assert_eq!(half(true).length().round(), 314.0);
    }

    const fn at(x: i64, y: i64) -> Point {
        Point::from_nm(x, y)
    }

    /// A quarter of a circle of radius 500, or the other three.
    fn bend(clockwise: bool) -> Segment {
        Segment { from: at(1400, 2300), to: at(700, 2400), arc: Some(Arc { center: at(1000, 2000), clockwise }) }
    }

    /// The bend, closed through its centre.
    fn sector(clockwise: bool) -> Path {
        let Segment { from, to, arc } = bend(clockwise);
        let mut path = Path::polyline([at(1000, 2000), from, to, at(1000, 2000)]);
        path.steps[1].arc = arc;
        path
    }

    #[test]
    fn points_are_measured_halved_and_turned() {
        assert_eq!(at(10, 20).distance(at(40, -20)), 50.0);
        assert_eq!([at(10, 20).halfway_to(at(17, 11)), at(17, 11).halfway_to(at(10, 20))], [at(13, 16), at(14, 15)]);
        assert_eq!(at(1000, 2000).rotated(Angle::from_degrees(30.0)), at(-134, 2232));
    }

    #[test]
    fn a_segment_is_followed_in_its_own_direction() {
        let line = Segment { arc: None, ..bend(false) };
        let circle = Segment { to: line.from, ..bend(false) };
        for (segment, degrees, length, third) in [
            (line, 0.0, 707.0, at(1167, 2333)),
            (bend(false), 90.0, 785.0, at(1196, 2460)),
            (bend(true), 270.0, 2356.0, at(1300, 1600)),
            (circle, 360.0, 3142.0, at(540, 2196)),
        ] {
            assert_eq!((segment.sweep().to_degrees().round(), segment.length().round()), (degrees, length));
            assert_eq!([0.0, 1.0 / 3.0, 1.0].map(|part| segment.along(part)), [segment.from, third, segment.to]);
        }
        let off_its_circle = Segment { to: at(700, 2410), ..bend(false) };
        assert_eq!(off_its_circle.along(1.0), at(700, 2410));
    }

    #[test]
    fn a_path_has_the_length_the_area_and_the_box_of_its_arcs() {
        for (path, length, area, [min, max]) in [
            (sector(false), 1785.0, 196_350.0, [at(700, 2000), at(1400, 2500)]),
            (sector(true), 3356.0, 589_049.0, [at(500, 1500), at(1500, 2400)]),
            (Path::rectangle(at(10, 70), at(40, 20)), 160.0, 1500.0, [at(10, 20), at(40, 70)]),
        ] {
            assert_eq!((path.length().round(), path.area().round()), (length, area));
            assert_eq!((path.bounds(), path.end()), (Bounds { min, max }, path.start));
        }
    }

    #[test]
    fn a_mirror_turns_an_arc_the_other_way_and_so_does_going_back() {
        let Segment { from, to, arc } = bend(false);
        let path = Path { start: from, steps: vec![Step { to, arc }] };
        assert_eq!(path.mapped(false, |point| point), path);
        let mirrored = path.mapped(true, |point| Point { x: -point.x, ..point });
        let arc = Some(Arc { center: at(-1000, 2000), clockwise: true });
        assert_eq!(mirrored, Path { start: at(-1400, 2300), steps: vec![Step { to: at(-700, 2400), arc }] });
        assert_eq!(path.reversed(), Path { start: to, steps: vec![Step { to: from, arc: bend(true).arc }] });
    }
}

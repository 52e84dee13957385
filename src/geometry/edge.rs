//! The nearest points of two lines or arcs.

use std::ops::{Add, Mul, Sub};

use super::{Point, Segment};

/// A point or a direction, in nanometres that need not be whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Vector(pub f64, pub f64);

impl Vector {
    fn dot(self, other: Self) -> f64 {
        self.0 * other.0 + self.1 * other.1
    }

    /// Positive if `other` points to the left of this.
    fn cross(self, other: Self) -> f64 {
        self.0 * other.1 - self.1 * other.0
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn rounded(self) -> Point {
        Point::round(self.0, self.1)
    }
}

impl From<Point> for Vector {
    fn from(point: Point) -> Self {
        let (x, y) = point.as_f64();
        Self(x, y)
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

/// A segment made ready for measuring. An arc runs counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    from: Vector,
    to: Vector,
    circle: Option<Circle>,
}

#[derive(Clone, Copy, Debug)]
struct Circle {
    center: Vector,
    radius: f64,
}

impl Edge {
    /// In coordinates that start at `origin`. With one that moves along, a shift changes no bit of any result.
    pub fn new(segment: Segment, origin: Point) -> Self {
        let local = |point| Vector::from(point) - Vector::from(origin);
        let (from, to) = (local(segment.from), local(segment.to));
        let Some(arc) = segment.arc else { return Self { from, to, circle: None } };
        let center = local(arc.center);
        let circle = Some(Circle { center, radius: (from - center).length() });
        if arc.clockwise { Self { from: to, to: from, circle } } else { Self { from, to, circle } }
    }

    /// The point of this edge and the point of `other` that are nearest to each other.
    pub fn nearest(&self, other: &Self) -> [Vector; 2] {
        let mut best = [self.from, other.nearest_to(self.from)];
        let mut consider = |[a, b]: [Vector; 2]| {
            if (a - b).dot(a - b) < (best[0] - best[1]).dot(best[0] - best[1]) {
                best = [a, b];
            }
        };
        consider([self.to, other.nearest_to(self.to)]);
        consider([self.nearest_to(other.from), other.from]);
        consider([self.nearest_to(other.to), other.to]);
        // Away from the ends, two edges are nearest where they cross, or where they run parallel.
        let mut near = |point: Vector| {
            let own = self.nearest_to(point);
            consider([own, other.nearest_to(own)]);
        };
        match (self.circle, other.circle) {
            (None, None) => self.crossing(other).into_iter().for_each(near),
            (None, Some(circle)) => self.meeting(circle, near),
            (Some(circle), None) => other.meeting(circle, near),
            (Some(own), Some(circle)) => own.meeting(circle, &mut near),
        }
        best
    }

    /// How far an arc's ends are from lying on one circle, since a file rounds them.
    pub fn error(&self) -> f64 {
        self.circle
            .map_or(0.0, |Circle { center, .. }| ((self.from - center).length() - (self.to - center).length()).abs())
    }

    /// Whether an arc passes the direction `bearing`, as seen from its centre.
    pub fn passes(&self, bearing: Vector) -> bool {
        let Some(Circle { center, .. }) = self.circle else { return false };
        let (start, end) = (self.from - center, self.to - center);
        let (after_start, before_end) = (start.cross(bearing) >= 0.0, bearing.cross(end) >= 0.0);
        match start.cross(end) {
            _ if self.from == self.to => true,
            turn if turn > 0.0 => after_start && before_end,
            turn if turn < 0.0 => after_start || before_end,
            _ => after_start && start.dot(end) < 0.0,
        }
    }

    /// Whether a ray from `point` to the right crosses the edge an odd number of times.
    pub fn is_crossed_from(&self, point: Vector) -> bool {
        let is_left = (self.to - self.from).cross(point - self.from) > 0.0;
        let crosses_chord = (self.from.1 > point.1) != (self.to.1 > point.1) && is_left == (self.to.1 > self.from.1);
        // An arc differs from its chord only for the points between the two.
        let in_bulge = self.circle.is_some_and(|circle| !is_left && (point - circle.center).length() < circle.radius);
        crosses_chord != in_bulge
    }

    pub fn nearest_to(&self, point: Vector) -> Vector {
        let Some(Circle { center, radius }) = self.circle else {
            let along = self.to - self.from;
            return self.from + along * ((point - self.from).dot(along) / along.dot(along).max(1.0)).clamp(0.0, 1.0);
        };
        let (bearing, to_start, to_end) = (point - center, point - self.from, point - self.to);
        if bearing != Vector(0.0, 0.0) && self.passes(bearing) {
            center + bearing * (radius / bearing.length())
        } else if to_start.dot(to_start) <= to_end.dot(to_end) {
            self.from
        } else {
            self.to
        }
    }

    /// Of two lines.
    fn crossing(&self, other: &Self) -> Option<Vector> {
        let (along, across) = (self.to - self.from, other.to - other.from);
        let fraction = (other.from - self.from).cross(across) / along.cross(across);
        (0.0..=1.0).contains(&fraction).then(|| self.from + along * fraction)
    }

    /// The points at which a line, drawn on for ever, comes nearest to a circle or crosses it.
    fn meeting(&self, circle: Circle, mut visit: impl FnMut(Vector)) {
        let along = (self.to - self.from) * (1.0 / (self.to - self.from).length().max(1.0));
        let foot = self.from + along * (circle.center - self.from).dot(along);
        match circle.radius.powi(2) - (foot - circle.center).dot(foot - circle.center) {
            squared if squared > 0.0 => {
                [1.0, -1.0].into_iter().for_each(|side| visit(foot + along * (side * squared.sqrt())))
            }
            _ => visit(foot),
        }
    }
}

impl Circle {
    /// The points at which this circle comes nearest to another or crosses it.
    fn meeting(self, other: Self, mut visit: impl FnMut(Vector)) {
        let distance = (other.center - self.center).length();
        if distance == 0.0 {
            return;
        }
        let towards = (other.center - self.center) * (1.0 / distance);
        let ahead = (distance.powi(2) + self.radius.powi(2) - other.radius.powi(2)) / (2.0 * distance);
        let aside = self.radius.powi(2) - ahead.powi(2);
        for side in [1.0, -1.0] {
            visit(if aside > 0.0 {
                self.center + towards * ahead + Vector(-towards.1, towards.0) * (side * aside.sqrt())
            } else {
                self.center + towards * (side * self.radius)
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Angle, Arc};

    fn segment() -> impl Strategy<Value = Segment> {
        let point = || (-100_000..100_000i64, -100_000..100_000i64).prop_map(|(x, y)| Point::from_nm(x, y));
        (point(), point(), prop::option::of((0..72i64, any::<bool>()))).prop_map(|(from, other, bend)| match bend {
            None => Segment { from, to: other, arc: None },
            Some((turn, clockwise)) => {
                let to = other + (from - other).rotated(Angle::from_millidegrees(turn * 5000));
                Segment { from, to, arc: Some(Arc { center: other, clockwise }) }
            }
        })
    }

    proptest! {
        #[test]
        fn the_distance_is_that_of_the_nearest_samples(a in segment(), b in segment()) {
            let samples = |segment: Segment| Vec::from_iter((0..=100).map(|step| segment.along(f64::from(step) / 100.0)));
            let (on_a, on_b) = (samples(a), samples(b));
            let sampled = on_a.iter().flat_map(|a| on_b.iter().map(|&b| a.distance(b))).fold(f64::MAX, f64::min);
            let [from, to] = Edge::new(a, a.from).nearest(&Edge::new(b, a.from));
            let (distance, spacing) = ((from - to).length(), (a.length() + b.length()) / 200.0);
            prop_assert!(distance <= sampled + 3.0 && sampled <= distance + spacing + 3.0, "{distance} {sampled}");
        }
    }

    type Place = (i64, i64);

    const CENTER: Place = (1000, 2000);

    fn point((x, y): Place) -> Point {
        Point::from_nm(x, y)
    }

    fn line(from: Place, to: Place) -> Edge {
        Edge::new(Segment { from: point(from), to: point(to), arc: None }, Point::default())
    }

    fn arc(center: Place, from: Place, to: Place) -> Edge {
        let arc = Some(Arc { center: point(center), clockwise: false });
        Edge::new(Segment { from: point(from), to: point(to), arc }, Point::default())
    }

    fn circle(center: Place, radius: i64) -> Edge {
        let start = (center.0, center.1 - radius);
        arc(center, start, start)
    }

    #[test]
    fn two_edges_are_nearest_at_an_end_where_they_cross_or_where_they_run_parallel() {
        let (left, right) = (arc(CENTER, (1000, 2500), (500, 2000)), arc(CENTER, (1300, 1600), (1300, 2400)));
        let (secant, across) = (line((380, 2840), (2380, 1340)), circle((1630, 2840), 850));
        for (a, b, expected) in [
            (line((100, 100), (1300, 700)), line((300, 700), (900, -500)), [(500, 300); 2]),
            (line((100, 100), (1300, 700)), line((300, 700), (400, 500)), [(500, 300), (400, 500)]),
            (line((800, 3400), (2000, 2500)), circle(CENTER, 500), [(1600, 2800), (1300, 2400)]),
            (secant, left, [(860, 2480); 2]),
            (secant, right, [(1500, 2000); 2]),
            (across, left, [(860, 2480); 2]),
            (across, right, [(1500, 2000); 2]),
            (circle(CENTER, 500), circle((1900, 3200), 250), [(1300, 2400), (1750, 3000)]),
            (circle(CENTER, 500), circle((1060, 2080), 1000), [(700, 1600), (460, 1280)]),
            (circle(CENTER, 500), circle(CENTER, 700), [(1000, 1500), (1000, 1300)]),
        ] {
            let [there, mut back] = [a.nearest(&b), b.nearest(&a)].map(|ends| ends.map(Vector::rounded));
            back.reverse();
            assert_eq!([there, back], [expected.map(point); 2], "{a:?} {b:?}");
        }
    }

    #[test]
    fn of_equally_near_places_the_start_is_taken() {
        let ends = line((0, 0), (90, 0)).nearest(&line((90, 10), (0, 10)));
        assert_eq!(ends, [Vector(0.0, 0.0), Vector(0.0, 10.0)]);
        assert_eq!(circle(CENTER, 500).nearest_to(point(CENTER).into()), Vector(1000.0, 1500.0));
        assert_eq!(arc(CENTER, (1500, 2000), (500, 2000)).nearest_to(Vector(1000.0, 0.0)), Vector(1500.0, 2000.0));
    }

    #[test]
    fn an_arc_passes_the_bearings_from_its_start_to_its_end() {
        let bearings = [(4, 3), (0, 5), (-3, 4), (-4, -3), (3, -4), (5, 0)];
        for (to, passed) in
            [((700, 2400), 3), ((600, 1700), 4), ((1300, 1600), 5), ((1400, 2300), 6), ((1404, 2303), 0)]
        {
            let found = bearings.map(|bearing| arc(CENTER, (1400, 2300), to).passes(point(bearing).into()));
            assert_eq!(found, std::array::from_fn(|index| index < passed), "{to:?}");
        }
        assert!(!line((0, 0), (4, 3)).passes(Vector(4.0, 3.0)));
    }

    #[test]
    fn an_arc_is_off_by_as_much_as_its_end_misses_its_circle() {
        assert_eq!([2493, 2500, 2507].map(|y| arc(CENTER, (1400, 2300), (1000, y)).error()), [7.0, 0.0, 7.0]);
        assert_eq!(line((0, 0), (4, 3)).error(), 0.0);
    }

    #[test]
    fn a_ray_crosses_what_is_to_its_right_and_counts_only_the_lower_end() {
        let crossed = |edge: Edge, from: Place| edge.is_crossed_from(point(from).into());
        for edge in [line((100, 200), (500, 400)), line((500, 400), (100, 200))] {
            assert_eq!([199, 200, 399, 400].map(|y| crossed(edge, (0, y))), [false, true, true, false]);
            assert_eq!([299, 301].map(|x| crossed(edge, (x, 300))), [true, false]);
        }
        let (top, bottom, places) = ((1000, 2500), (1000, 1500), [499, 501, 1499, 1500, 1501]);
        assert_eq!(places.map(|x| crossed(arc(CENTER, bottom, top), (x, 2000))), [true, true, true, false, false]);
        assert_eq!(places.map(|x| crossed(arc(CENTER, top, bottom), (x, 2000))), [true, false, false, false, false]);
        assert_eq!(places.map(|x| crossed(circle(CENTER, 500), (x, 2000))), [false, true, true, false, false]);
    }
}

//! Whether two figures touch, and how wide the gap between them is.
//!
//! Where many places are equally near, the choice depends only on the two figures and their order. So it moves along
//! when both are shifted or turned by a right angle.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::edge::{Edge, Vector};
use super::{Bounds, Budget, Figure, Index, Length, Path, Point, Segment};

/// Edges of an outline that share a box in its index.
const RUN: usize = 8;

/// What measuring two edges against each other takes from a [`Budget`].
const MEASURING: usize = 8;

/// What keeping an edge takes from a [`Budget`]. Many pads can share one long outline, and this bounds their memory.
const KEEPING: usize = 40;

/// A connected figure, made ready for measuring: all that is within `radius` of a core.
pub(crate) struct Body<'a> {
    core: Core<'a>,
    radius: Length,
    pub bounds: Bounds,
}

enum Core<'a> {
    Segment(Segment),
    Rectangle([Point; 4]),
    Area(Box<Area<'a>>),
}

struct Area<'a> {
    outline: Cow<'a, Path>,
    voids: Cow<'a, [Path]>,
    /// Of the voids.
    index: Index,
    /// For the outline and then each void, an index of its runs of edges if it has several.
    runs: Vec<Option<Index>>,
}

/// Where two bodies come nearest to each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    /// Zero if they touch.
    pub width: Length,
    /// A point of each. If they touch, it is one point that they share.
    pub ends: [Point; 2],
    pub middle: Point,
    /// How much the width can be off because the ends of arcs were rounded.
    pub error: Length,
}

impl Gap {
    /// As seen from the other body.
    pub const fn reversed(self) -> Self {
        Self { ends: [self.ends[1], self.ends[0]], ..self }
    }

    const fn shared(point: Point) -> Self {
        Self { width: Length::ZERO, ends: [point; 2], middle: point, error: Length::ZERO }
    }
}

impl<'a> Body<'a> {
    pub fn point(at: Point) -> Self {
        Self {
            core: Core::Segment(Segment { from: at, to: at, arc: None }),
            radius: Length::ZERO,
            bounds: Bounds::at(at),
        }
    }

    /// Calls `add` with the figure's bodies. A stroke has one for each of its segments.
    pub fn each_of(figure: Figure<'a>, budget: &Budget, mut add: impl FnMut(Self)) {
        let mut around = |core, bounds: Bounds, radius| {
            if budget.spend(KEEPING) {
                add(Self { core, radius, bounds: bounds.grown(radius) });
            }
        };
        match figure {
            Figure::Stroke { path, width } => {
                path.segments()
                    .for_each(|segment| around(Core::Segment(segment), segment.bounds(), Length(width.abs().0 / 2)));
            }
            Figure::Rounded { corners: corners @ [from, beside, to, _], radius } => {
                let is_thin = beside == from || beside == to;
                let core =
                    if is_thin { Core::Segment(Segment { from, to, arc: None }) } else { Core::Rectangle(corners) };
                around(core, corners.into_iter().fold(Bounds::at(from), Bounds::including), radius);
            }
            Figure::Solid { outline, voids } => {
                let edges: usize = voids.iter().chain([&*outline]).map(|ring| 1 + ring.steps.len()).sum();
                if !outline.steps.is_empty() && budget.spend(edges * KEEPING) {
                    let (mut boxes, runs): (Vec<_>, _) = [&*outline].into_iter().chain(&*voids).map(index_runs).unzip();
                    let index = if voids.is_empty() { Index::default() } else { Index::new(&boxes[1..]) };
                    around(
                        Core::Area(Box::new(Area { outline, voids, index, runs })),
                        boxes.swap_remove(0),
                        Length::ZERO,
                    );
                }
            }
        }
    }

    /// The gap to `other`, if it is no wider than `reach`.
    pub fn gap(&self, other: &Self, reach: Length, budget: &Budget) -> Option<Gap> {
        self.measure(other, reach, Length::ZERO, budget)
    }

    /// Whether the gap to `other` is no wider than `reach`.
    pub fn is_within(&self, other: &Self, reach: Length, budget: &Budget) -> bool {
        self.measure(other, reach, reach, budget).is_some()
    }

    /// Whether a point is inside an area or a rectangle, not counting its edges or what the radius adds.
    pub fn surrounds(&self, point: Point, budget: &Budget) -> bool {
        self.encloses(point, budget) && !self.has_on_edge(point, budget)
    }

    fn has_on_edge(&self, point: Point, budget: &Budget) -> bool {
        let mut is_on = false;
        self.edges(Bounds::at(point).grown(Length(1)), budget, &mut |segment, _| {
            is_on |= Edge::new(segment, point).nearest_to(Vector(0.0, 0.0)).length() < 0.5;
        });
        is_on
    }

    /// For a point on an edge, the answer depends on which way that edge faces.
    fn encloses(&self, point: Point, budget: &Budget) -> bool {
        // Off the grid, a point is on no edge and level with no corner.
        let is_crossed = |segment| Edge::new(segment, point).is_crossed_from(Vector(0.337, 0.271));
        match &self.core {
            _ if !self.bounds.meets(Bounds::at(point)) => false,
            Core::Segment(_) => false,
            Core::Rectangle(corners) => sides(corners).filter(|&side| is_crossed(side)).count() == 1,
            Core::Area(area) => {
                let ray = Bounds { min: point, max: Point { x: self.bounds.max.x, y: point.y + Length(1) } };
                let is_in = |ring| {
                    let mut is_in = false;
                    area.edges_of(ring, ray, budget, &mut |segment, _| is_in ^= is_crossed(segment));
                    is_in
                };
                let mut is_in_void = false;
                area.index.search(Bounds::at(point), budget, |void| is_in_void = is_in_void || is_in(void + 1));
                !is_in_void && is_in(0)
            }
        }
    }

    /// The middle of a segment or a rectangle, or a corner of an area.
    pub fn anchor(&self) -> Point {
        match &self.core {
            Core::Segment(segment) if segment.arc.is_some() => segment.from,
            Core::Segment(Segment { from, to, .. }) | Core::Rectangle([from, _, to, _]) => from.halfway_to(*to),
            Core::Area(area) => area.outline.start,
        }
    }

    /// Stops looking for a narrower gap once it has one of at most `enough`.
    fn measure(&self, other: &Self, reach: Length, enough: Length, budget: &Budget) -> Option<Gap> {
        if !self.bounds.grown(reach).meets(other.bounds) {
            return None;
        }
        if let Some((_, inner)) =
            [(self, other), (other, self)].into_iter().find(|(outer, inner)| outer.surrounds(inner.anchor(), budget))
        {
            return Some(Gap::shared(inner.anchor()));
        }
        let gap = self.between_edges(other, reach, enough, budget);
        // A rectangle can lie on an area and cover the whole of a void, with its middle in that void.
        let corner_on = |area: &Self, rectangle: &Self| match (&area.core, &rectangle.core) {
            (Core::Area(core), &Core::Rectangle([corner, ..])) if !core.voids.is_empty() => {
                area.surrounds(corner, budget).then(|| Gap::shared(corner))
            }
            _ => None,
        };
        gap.filter(|gap| gap.width <= enough).or_else(|| corner_on(self, other).or(corner_on(other, self))).or(gap)
    }

    fn between_edges(&self, other: &Self, reach: Length, enough: Length, budget: &Budget) -> Option<Gap> {
        // Each edge of the smaller body is looked up in the larger one.
        let is_swapped = self.size() > other.size();
        let (small, large) = if is_swapped { (other, self) } else { (self, other) };
        let (radii, origin) = (self.radius + other.radius, small.anchor());
        let (mut limit, enough, mut best) = ((reach + radii).0 as f64 + 0.5, (enough + radii).0 as f64, None);
        small.edges(large.bounds.grown(reach + small.radius), budget, &mut |segment, bounds| {
            if best.is_some() && limit <= enough {
                return;
            }
            let edge = Edge::new(segment, origin);
            large.edges(bounds.grown(Length(limit as i64 + 1)), budget, &mut |segment, _| {
                if (best.is_none() || limit > enough) && budget.spend(MEASURING) {
                    let other = Edge::new(segment, origin);
                    let [from, to] = edge.nearest(&other);
                    if (to - from).length() < limit {
                        (limit, best) = ((to - from).length(), Some((from, to, edge.error() + other.error())));
                    }
                }
            });
        });
        let (from, to, error) = best?;
        let (near, far) = (small.radius.0 as f64, large.radius.0 as f64);
        let at = |distance: f64| origin + (from + (to - from) * (distance / limit.max(1.0))).rounded();
        if limit <= near + far {
            return Some(Gap::shared(at(limit * near / (near + far).max(1.0))));
        }
        let ends = if is_swapped { [limit - far, near] } else { [near, limit - far] }.map(at);
        Some(Gap {
            width: Length::round(limit - near - far),
            ends,
            middle: ends[0].halfway_to(ends[1]),
            error: Length::round(error),
        })
    }

    fn size(&self) -> usize {
        match &self.core {
            Core::Segment(_) => 1,
            Core::Rectangle(_) => 4,
            Core::Area(area) => 4 + area.outline.steps.len() + RUN * area.voids.len(),
        }
    }

    /// Calls `visit` with each edge of the core whose box meets `near`, and with that box.
    fn edges(&self, near: Bounds, budget: &Budget, visit: &mut impl FnMut(Segment, Bounds)) {
        match &self.core {
            Core::Segment(segment) => visit_near([*segment].into_iter(), near, visit),
            Core::Rectangle(corners) => visit_near(sides(corners), near, visit),
            Core::Area(area) => {
                area.edges_of(0, near, budget, visit);
                // The index has them in an order that depends on how the area is turned.
                let mut voids = SmallVec::<[usize; 8]>::new();
                area.index.search(near, budget, |void| voids.push(void));
                voids.sort_unstable();
                voids.into_iter().for_each(|void| area.edges_of(void + 1, near, budget, visit));
            }
        }
    }
}

impl Area<'_> {
    /// The outline is ring 0, and the voids follow.
    fn edges_of(&self, ring: usize, near: Bounds, budget: &Budget, visit: &mut impl FnMut(Segment, Bounds)) {
        let path = ring.checked_sub(1).map_or(&*self.outline, |void| &self.voids[void]);
        let mut visit_run = |number| {
            if budget.spend(RUN) {
                visit_near(run(path, number), near, visit);
            }
        };
        match &self.runs[ring] {
            Some(index) => index.search(near, budget, visit_run),
            None => visit_run(0),
        }
    }
}

fn visit_near(segments: impl Iterator<Item = Segment>, near: Bounds, visit: &mut impl FnMut(Segment, Bounds)) {
    for segment in segments {
        let bounds = segment.bounds();
        if bounds.meets(near) {
            visit(segment, bounds);
        }
    }
}

fn sides(corners: &[Point; 4]) -> impl Iterator<Item = Segment> {
    (0..4).map(|index| Segment { from: corners[index], to: corners[(index + 1) % 4], arc: None })
}

fn run(path: &Path, number: usize) -> impl Iterator<Item = Segment> {
    (number * RUN..path.steps.len().min((number + 1) * RUN)).map(|index| {
        let from = index.checked_sub(1).map_or(path.start, |before| path.steps[before].to);
        Segment { from, to: path.steps[index].to, arc: path.steps[index].arc }
    })
}

/// The box around a ring, and the index of its runs if it has several.
fn index_runs(ring: &Path) -> (Bounds, Option<Index>) {
    if ring.steps.len() <= RUN {
        return (ring.bounds(), None);
    }
    let around = |number| Bounds::around(run(ring, number).map(Segment::bounds));
    let boxes: Vec<_> = (0..ring.steps.len().div_ceil(RUN)).filter_map(around).collect();
    (boxes.iter().copied().fold(Bounds::at(ring.start), Bounds::union), Some(Index::in_order(boxes)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Angle, Arc, Step};

    fn body(figure: Figure<'_>) -> Body<'_> {
        let mut bodies = Vec::new();
        Body::each_of(figure, &Budget::new(u64::MAX), |body| bodies.push(body));
        bodies.remove(0)
    }

    fn pad(x: i64, y: i64, side: i64, radius: i64) -> Body<'static> {
        body(Figure::rounded(Length(side), Length(side), Length(radius), |point| point + Point::from_nm(x, y)))
    }

    fn width(a: &Body, b: &Body) -> Option<i64> {
        let [there, back] = [(a, b), (b, a)].map(|(a, b)| a.gap(b, Length(1000), &Budget::new(u64::MAX)));
        assert_eq!(there.map(|gap| gap.width), back.map(|gap| gap.width));
        there.map(|gap| gap.width.0)
    }

    #[test]
    fn pads_are_measured_from_their_true_corners() {
        let square = pad(0, 0, 2000, 0);
        assert_eq!(width(&square, &pad(2300, 2400, 2000, 0)), Some(500));
        assert_eq!(width(&square, &pad(1600, 1800, 400, 200)), Some(800));
        assert_eq!(width(&square, &pad(100, 0, 200, 0)), Some(0));
        assert_eq!(width(&square, &pad(3001, 0, 2000, 0)), None);
        let gap = square.gap(&pad(1500, 0, 400, 200), Length(1000), &Budget::new(u64::MAX)).unwrap();
        assert_eq!(gap.ends, [Point::from_nm(1000, 0), Point::from_nm(1300, 0)]);
    }

    #[test]
    fn a_void_is_not_copper_even_where_its_chord_passes_the_centre() {
        let half = |x| Step { to: Point::from_nm(x, 0), arc: Some(Arc { center: Point::default(), clockwise: true }) };
        let void = Path { start: Point::from_nm(500, 0), steps: vec![half(-500), half(500)] };
        let outline = Path::rectangle(Point::from_nm(-9000, -9000), Point::from_nm(9000, 9000));
        let plane = body(Figure::Solid { outline: Cow::Owned(outline), voids: vec![void].into() });
        assert_eq!(width(&plane, &pad(0, 0, 600, 300)), Some(200));
        assert_eq!(width(&plane, &pad(250, 0, 600, 300)), Some(0));
        assert_eq!(width(&plane, &pad(5000, 0, 600, 300)), Some(0));
        assert_eq!(width(&plane, &pad(9400, 0, 600, 300)), Some(100));
        // The first covers the whole void, and the second lies in it.
        assert_eq!(width(&plane, &pad(0, 0, 4000, 0)), Some(0));
        assert_eq!(width(&plane, &pad(0, 0, 200, 0)), Some(359));
    }

    #[test]
    fn no_edge_is_inside() {
        let (square, budget) = (pad(0, 0, 2000, 0), &Budget::new(u64::MAX));
        for (x, y) in [(1, 0), (0, 1), (-1, 0), (0, -1), (-1, -1)] {
            let surrounds = |distance: i64| square.surrounds(Point::from_nm(x * distance, y * distance), budget);
            assert_eq!([999, 1000, 1001].map(surrounds), [true, false, false]);
        }
    }

    #[test]
    fn the_place_of_a_gap_moves_along_with_its_bodies() {
        let gap = |map: &dyn Fn(Point) -> Point| {
            // The line is equally near to each void, and to every point along one of its sides.
            let at = |x, y| map(Point::from_nm(x, y));
            let line = Path::polyline([at(0, 0), at(7001, 7001)]);
            let void = |y: i64| Path::polyline([at(y, y + 333), at(y + 99, y + 432), at(y, y + 432), at(y, y + 333)]);
            let outline = Path::polyline([at(0, 900), at(7000, 7900), at(0, 7900), at(0, 900)]);
            let voids: Vec<_> = (0..20).map(|number| void(300 * number)).collect();
            let line = body(Figure::Stroke { path: &line, width: Length(11) });
            line.gap(&body(Figure::solid(&outline, &voids)), Length(1000), &Budget::new(u64::MAX)).unwrap()
        };
        let still = gap(&|point| point);
        for turns in 0..4 {
            let angle = Angle::from_millidegrees(turns * 90_000);
            let map = |point: Point| point.rotated(angle) + Point::from_nm(-123_456_789, 987_654_321);
            assert_eq!(gap(&map), Gap { ends: still.ends.map(map), middle: map(still.middle), ..still });
        }
    }

    const fn at(x: i64, y: i64) -> Point {
        Point::from_nm(x, y)
    }

    fn gap(a: &Body, b: &Body, reach: i64) -> Option<Gap> {
        a.gap(b, Length(reach), &Budget::new(u64::MAX))
    }

    fn area(outline: Path, voids: &[Path]) -> Body<'static> {
        body(Figure::Solid { outline: Cow::Owned(outline), voids: voids.to_vec().into() })
    }

    /// A closed band from the origin, 100 high, whose lower side has this many edges of 100.
    fn band(edges: i64) -> Path {
        Path::polyline((0..=edges).map(|x| at(100 * x, 0)).chain([at(100 * edges, 100), at(0, 100), at(0, 0)]))
    }

    #[test]
    fn a_gap_runs_from_rim_to_rim_and_is_found_up_to_its_own_width() {
        let (small, large) = (pad(1000, 2000, 200, 100), pad(1900, 3200, 1000, 200));
        let ends = [at(1055, 2083), at(1489, 2734)];
        let expected = Gap { width: Length(782), ends, middle: at(1272, 2408), error: Length::ZERO };
        assert_eq!([782, 781].map(|reach| gap(&small, &large, reach)), [Some(expected), None]);
        assert_eq!(gap(&large, &small, 782), Some(Gap { middle: at(1272, 2409), ..expected.reversed() }));
        let is_within = |reach| small.is_within(&large, Length(reach), &Budget::new(u64::MAX));
        assert_eq!([782, 781].map(is_within), [true, false]);
    }

    #[test]
    fn a_contact_is_at_a_point_that_both_cover() {
        let small = pad(1000, 2000, 200, 100);
        for (other, shared) in [
            (pad(1120, 2160, 600, 300), at(1030, 2040)),
            (pad(1240, 2320, 600, 300), at(1060, 2080)),
            (pad(1300, 2400, 9000, 0), at(1000, 2000)),
        ] {
            assert_eq!([gap(&small, &other, 0), gap(&other, &small, 0)], [Some(Gap::shared(shared)); 2]);
        }
    }

    #[test]
    fn the_errors_of_two_arcs_add_up() {
        let bow = |x: i64, error: i64| Path {
            start: at(x, 0),
            steps: vec![Step { to: at(0, x + error), arc: Some(Arc { center: at(0, 0), clockwise: false }) }],
        };
        let paths = [bow(1000, 3), bow(2000, 5)];
        let [a, b] = paths.each_ref().map(|path| body(Figure::Stroke { path, width: Length(100) }));
        assert_eq!(gap(&a, &b, 1000).map(|gap| gap.error), Some(Length(8)));
        assert_eq!((a.anchor(), a.bounds.min), (at(1000, 0), at(-50, -50)));
    }

    #[test]
    fn the_body_with_fewer_edges_chooses_among_equally_near_places() {
        // The first edge of each faces the other. Those above run to the right, and those below to the left.
        let above = |more: i64| {
            let top = (0..=more).map(|x| at(200 - x, 100));
            Path::polyline([at(0, 0), at(200, 0)].into_iter().chain(top).chain([at(0, 100), at(0, 0)]))
        };
        let below = |more| above(more).mapped(false, |point| at(200, -50) - point);
        let (line, void) = (Path::polyline([at(0, 0), at(200, 0)]), Path::rectangle(at(10, 10), at(20, 20)));
        let (left, right) = ([at(0, 0), at(0, -50)], [at(200, -50), at(200, 0)]);
        for (small, large, ends) in [
            (body(Figure::Stroke { path: &line, width: Length::ZERO }), pad(100, -150, 200, 0), left),
            (pad(100, -150, 200, 0), area(above(0), &[]), right),
            (area(below(0), &[]), area(above(1), &[]), right),
            (area(below(7), &[]), area(above(0), std::slice::from_ref(&void)), right),
            (area(above(0), &[void]), area(below(9), &[]), left),
        ] {
            assert_eq!(gap(&small, &large, 50).map(|gap| gap.ends), Some(ends));
            assert_eq!(gap(&large, &small, 50).map(|gap| gap.reversed().ends), Some(ends));
        }
    }

    #[test]
    fn every_edge_of_a_long_outline_and_every_void_counts() {
        let voids = Vec::from_iter((0..30).map(|x| Path::rectangle(at(100 * x + 20, 20), at(100 * x + 80, 80))));
        let (plane, budget) = (area(band(30), &voids), &Budget::new(u64::MAX));
        for x in (50..3000).step_by(100) {
            let places = [-7, 10, 27, 107].map(|y| at(x, y));
            assert_eq!(places.map(|place| width(&plane, &Body::point(place))), [7, 0, 7, 7].map(Some));
            assert_eq!(places.map(|place| plane.surrounds(place, budget)), [false, true, false, false]);
        }
    }

    #[test]
    fn a_pad_that_has_shrunk_to_a_line_is_one_edge() {
        for (width, height, edges) in [(600, 200, 1), (200, 600, 1), (600, 600, 4)] {
            assert_eq!(body(Figure::rounded(Length(width), Length(height), Length(100), |point| point)).size(), edges);
        }
    }

    #[test]
    fn each_edge_that_is_kept_takes_from_the_budget() {
        let (ring, dot) = ([band(1)], Path::default());
        for (figure, kept, bodies) in [
            (Figure::Stroke { path: &ring[0], width: Length(10) }, 4, 4),
            (Figure::solid(&ring[0], &ring), 11, 1),
            (Figure::solid(&dot, &ring), 0, 0),
        ] {
            let mut count = 0;
            let steps = Budget::steps_of(|budget| Body::each_of(figure.clone(), budget, |_| count += 1));
            assert_eq!((steps, count), (kept * KEEPING, bodies));
            Body::each_of(figure, &Budget::new(KEEPING as u64), |_| panic!("it was kept"));
        }
    }

    #[test]
    fn measuring_stops_at_the_first_gap_that_is_narrow_enough() {
        let (a, b) = (pad(0, 0, 200, 10), pad(300, 0, 200, 20));
        let is_within = |reach| Budget::steps_of(|budget| a.is_within(&b, Length(reach), budget));
        assert_eq!([99, 130].map(is_within), [0, MEASURING]);
        // The facing side of `a` is within reach of three sides of `b`, and its top and bottom of two each.
        assert_eq!(Budget::steps_of(|budget| a.gap(&b, Length(130), budget)), 7 * MEASURING);
    }
}

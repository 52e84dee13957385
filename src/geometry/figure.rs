//! The true outline of a piece of copper or a hole.

use std::borrow::Cow;

use super::{Arc, Bounds, Length, Path, Point, Step};

/// A part of the plane.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Figure<'a> {
    /// What a round pen covers along a path.
    Stroke { path: &'a Path, width: Length },
    /// All that is within `radius` of a rectangle, which can have shrunk to a line or a point. Nearly every pad and
    /// hole is one of these, and they are the cheapest to measure.
    Rounded { corners: [Point; 4], radius: Length },
    /// What is inside a closed outline, and in none of its voids.
    Solid { outline: Cow<'a, Path>, voids: Cow<'a, [Path]> },
}

impl<'a> Figure<'a> {
    pub const fn solid(outline: &'a Path, voids: &'a [Path]) -> Self {
        Self::Solid { outline: Cow::Borrowed(outline), voids: Cow::Borrowed(voids) }
    }

    /// A rectangle about the origin, whose corners have this radius or as much of it as fits. `place` is a rigid motion.
    pub fn rounded(width: Length, height: Length, radius: Length, place: impl Fn(Point) -> Point) -> Self {
        let (x, y) = (width.abs().0 / 2, height.abs().0 / 2);
        let radius = radius.0.clamp(0, x.min(y));
        let corners = match (x - radius, y - radius) {
            (0, 0) => [place(Point::default()); 4],
            (x, y) => [(x, y), (-x, y), (-x, -y), (x, -y)].map(|(x, y)| place(Point::from_nm(x, y))),
        };
        Self::Rounded { corners, radius: Length(radius) }
    }

    /// A rectangle about the origin with `cut` taken off each corner, or as much as fits.
    pub fn chamfered(width: Length, height: Length, cut: Length, place: impl Fn(Point) -> Point) -> Self {
        let (x, y) = (width.abs().0 / 2, height.abs().0 / 2);
        let cut = cut.0.clamp(0, x.min(y));
        let half = [(x, y - cut), (x - cut, y), (cut - x, y), (-x, y - cut)];
        let corners = half.into_iter().chain(half.map(|(x, y)| (-x, -y))).chain([half[0]]);
        let outline = Path::polyline(corners.map(|(x, y)| place(Point::from_nm(x, y))));
        Self::Solid { outline: Cow::Owned(outline), voids: Cow::default() }
    }

    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Stroke { path, width } => path.bounds().grown(Length(width.abs().0 / 2)),
            Self::Rounded { corners, radius } => {
                corners.iter().copied().fold(Bounds::at(corners[0]), Bounds::including).grown(*radius)
            }
            Self::Solid { outline, .. } => outline.bounds(),
        }
    }

    /// The closed outline and its voids. For a stroke, it is the path of the pen.
    pub fn outlines(self) -> (Path, Vec<Path>) {
        match self {
            Self::Stroke { path, .. } => (path.clone(), Vec::new()),
            Self::Rounded { corners, radius } => (around(corners, radius), Vec::new()),
            Self::Solid { outline, voids } => (outline.into_owned(), voids.into_owned()),
        }
    }
}

/// The path that runs counter-clockwise around a rectangle, at a distance of `radius`.
fn around(corners: [Point; 4], radius: Length) -> Path {
    let (first, second) = ((corners[1] - corners[0]).as_f64(), (corners[2] - corners[1]).as_f64());
    let mut corners = corners.to_vec();
    if first.0 * second.1 < first.1 * second.0 {
        corners.reverse();
    }
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    let turn = |center, to| Step { to, arc: Some(Arc { center, clockwise: false }) };
    if let [center] = corners[..] {
        let [right, left] = [radius, -radius].map(|x| center + Point { x, y: Length::ZERO });
        return Path { start: right, steps: vec![turn(center, left), turn(center, right)] };
    }
    let corner = |index: usize| corners[index % corners.len()];
    // From the side that starts at a corner to the path beside it.
    let outwards = |index| {
        let (x, y) = (corner(index + 1) - corner(index)).as_f64();
        let scale = radius.0 as f64 / x.hypot(y);
        Point::round(y * scale, -x * scale)
    };
    let mut path = Path { start: corner(0) + outwards(0), steps: Vec::new() };
    for index in 0..corners.len() {
        let next = corner(index + 1);
        path.steps.push(Step { to: next + outwards(index), arc: None });
        let leave = next + outwards(index + 1);
        if leave != path.end() {
            path.steps.push(turn(next, leave));
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_figure_has_its_own_perimeter_even_when_mirrored() {
        for sign in [1, -1] {
            let place = |point: Point| Point::from_nm(sign * point.x.0 + 70, point.y.0);
            let rounded = |width, height, radius| Figure::rounded(Length(width), Length(height), Length(radius), place);
            for (figure, perimeter) in [
                (rounded(2000, 1000, 0), 6000.0),
                (rounded(1000, 1000, 1000), 3142.0),
                (rounded(1000, 2000, 1000), 5142.0),
                (rounded(2000, 1000, 1000), 5142.0),
                (rounded(2000, 1000, 100), 5828.0),
                (Figure::chamfered(Length(2000), Length(1000), Length(100), place), 5766.0),
            ] {
                let (bounds, (outline, _)) = (figure.bounds(), figure.outlines());
                assert_eq!((outline.end(), outline.bounds()), (outline.start, bounds));
                assert_eq!(outline.length().round(), perimeter);
            }
        }
    }

    fn corners(figure: Figure) -> Vec<(i64, i64)> {
        figure.outlines().0.steps.iter().map(|step| (step.to.x.0, step.to.y.0)).collect()
    }

    #[test]
    fn a_chamfer_takes_as_much_off_each_corner_as_fits() {
        let chamfered = |cut| corners(Figure::chamfered(Length(-60), Length(40), Length(cut), |point| point));
        assert_eq!(
            chamfered(3),
            [(27, 20), (-27, 20), (-30, 17), (-30, -17), (-27, -20), (27, -20), (30, -17), (30, 17)]
        );
        assert_eq!(chamfered(99)[..3], [(10, 20), (-10, 20), (-30, 0)]);
    }

    #[test]
    fn a_slanted_outline_runs_counter_clockwise_at_its_radius() {
        for sign in [1, -1] {
            // The sine is 3/5 and the cosine 4/5.
            let place = |point: Point| {
                let (x, y) = (point.x.0, sign * point.y.0);
                Point::from_nm((4 * x - 3 * y) / 5 + 1000, (3 * x + 4 * y) / 5 + 2000)
            };
            let figure = Figure::rounded(Length(600), Length(400), Length(50), place);
            let expected = [(1, 1), (-1, 1), (-1, -1), (1, -1)].map(|(x, y)| {
                let ends = [(300, 150), (250, 200)].map(|(a, b)| place(Point::from_nm(x * a, sign * y * b)));
                if x == y { ends } else { [ends[1], ends[0]] }.map(|end| (end.x.0, end.y.0))
            });
            let mut found = corners(figure);
            let first = found.iter().position(|&corner| corner == expected[0][0]).unwrap();
            found.rotate_left(first);
            assert_eq!(found, expected.as_flattened());
        }
    }

    #[test]
    fn an_outline_mirrored_about_the_diagonal_runs_counter_clockwise() {
        let figure = Figure::rounded(Length(60), Length(40), Length::ZERO, |Point { x, y }| Point { x: y, y: x });
        assert_eq!(corners(figure), [(-20, -30), (20, -30), (20, 30), (-20, 30)]);
    }

    #[test]
    fn only_a_round_corner_has_an_arc() {
        let rounded =
            |width, radius| corners(Figure::rounded(Length(width), Length(40), Length(radius), |point| point));
        assert_eq!(rounded(60, 0), [(-30, 20), (-30, -20), (30, -20), (30, 20)]);
        assert_eq!(rounded(60, 20), [(-10, 20), (-10, -20), (10, -20), (10, 20)]);
        assert_eq!(rounded(40, 20), [(-20, 0), (20, 0)]);
    }

    #[test]
    fn a_stroke_reaches_half_its_width_past_its_path() {
        let path = Path::polyline([Point::from_nm(0, 0), Point::from_nm(100, 50)]);
        let stroke = Figure::Stroke { path: &path, width: Length(-20) };
        assert_eq!(stroke.bounds(), Bounds { min: Point::from_nm(-10, -10), max: Point::from_nm(110, 60) });
        assert_eq!(stroke.outlines(), (path.clone(), Vec::new()));
    }
}

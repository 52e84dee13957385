//! Upright boxes.

use serde::Serialize;

use super::{Length, Point};

/// An upright box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn at(point: Point) -> Self {
        Self { min: point, max: point }
    }

    pub fn including(self, point: Point) -> Self {
        self.union(Self::at(point))
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point { x: self.min.x.min(other.min.x), y: self.min.y.min(other.min.y) },
            max: Point { x: self.max.x.max(other.max.x), y: self.max.y.max(other.max.y) },
        }
    }

    pub fn around(boxes: impl IntoIterator<Item = Self>) -> Option<Self> {
        boxes.into_iter().reduce(Self::union)
    }

    pub fn grown(self, margin: Length) -> Self {
        let margin = Point { x: margin, y: margin };
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Width and height, in nanometres.
    pub fn size(self) -> (f64, f64) {
        (self.max - self.min).as_f64()
    }

    /// The longer side, in nanometres.
    pub fn span(self) -> f64 {
        let (width, height) = self.size();
        width.max(height)
    }

    pub fn middle(self) -> Point {
        Point::from_nm(self.min.x.0.midpoint(self.max.x.0), self.min.y.0.midpoint(self.max.y.0))
    }

    pub fn holds(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub fn meets(self, other: Self) -> bool {
        self.min.x <= other.max.x && other.min.x <= self.max.x && self.min.y <= other.max.y && other.min.y <= self.max.y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between([left, bottom]: [i64; 2], [right, top]: [i64; 2]) -> Bounds {
        Bounds { min: Point::from_nm(left, bottom), max: Point::from_nm(right, top) }
    }

    #[test]
    fn a_box_has_its_sizes_and_grows_on_every_side() {
        let own = between([10, 20], [40, 70]);
        assert_eq!((own.size(), own.span(), own.middle()), ((30.0, 50.0), 50.0, Point::from_nm(25, 45)));
        assert_eq!(own.grown(Length(3)), between([7, 17], [43, 73]));
        assert_eq!(own.including(Point::from_nm(5, 80)), between([5, 20], [40, 80]));
        assert_eq!(Bounds::around([own, between([20, 0], [50, 30])]), Some(between([10, 0], [50, 70])));
        assert_eq!(Bounds::around([]), None);
    }

    #[test]
    fn its_edges_belong_to_a_box() {
        let own = between([-10, -10], [10, 10]);
        for (x, y) in [(1, 0), (0, 1), (-1, 0), (0, -1)] {
            let spots = [10, 11].map(|distance| Bounds::at(Point::from_nm(x * distance, y * distance)));
            assert_eq!(spots.map(|spot| [own.meets(spot), own.holds(spot)]), [[true; 2], [false; 2]]);
        }
        assert!(!own.holds(between([0, 0], [11, 0])));
    }
}

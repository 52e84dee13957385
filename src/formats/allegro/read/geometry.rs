//! Coordinates, and the rings of segments that make paths.

use std::cmp::Ordering;

use super::Reader;
use crate::formats::allegro::block::Block;
use crate::formats::allegro::header::Header;
use crate::formats::allegro::layout::{Tag, Word};
use crate::geometry::{Angle, Arc, Length, Path, Point, Step};

/// A bit of an arc's last lead byte.
const CLOCKWISE: u8 = 0x40;

/// Nanometres in one coordinate step.
#[derive(Clone, Copy)]
pub(super) struct Scale(f64);

impl Scale {
    pub fn of(header: &Header) -> Self {
        Self(header.unit().unwrap_or_default().nm() / f64::from(header.divisor().max(1)))
    }

    pub fn step_nm(self) -> f64 {
        self.0
    }

    pub fn step(self) -> Length {
        Length::round(self.0.ceil())
    }

    /// Of a word that holds a signed number of steps.
    #[inline]
    pub fn length(self, word: u32) -> Length {
        Length::round(f64::from(word as i32) * self.0)
    }

    #[inline]
    pub fn point(self, x: u32, y: u32) -> Point {
        Point { x: self.length(x), y: self.length(y) }
    }

    pub fn position(self, block: &Block<'_>) -> Point {
        self.point(block.word(Word::X), block.word(Word::Y))
    }

    /// The pair of words at `index` in a run.
    pub fn pair(self, block: &Block<'_>, run: Word, index: usize) -> Point {
        self.point(block.word_in(run, index), block.word_in(run, index + 1))
    }

    #[inline]
    pub fn start_of(self, edge: &Block<'_>) -> Point {
        self.point(edge.word(Word::X1), edge.word(Word::Y1))
    }

    #[inline(always)]
    fn step_of(self, edge: &Block<'_>) -> Step {
        let arc = (edge.tag() == Tag::ARC).then(|| Arc {
            center: Point::round(edge.double(Word::CenterX) * self.0, edge.double(Word::CenterY) * self.0),
            clockwise: edge.subclass() & CLOCKWISE != 0,
        });
        Step { to: self.point(edge.word(Word::X2), edge.word(Word::Y2)), arc }
    }
}

pub(super) fn rotation(block: &Block<'_>) -> Angle {
    Angle::from_millidegrees(block.signed(Word::Rotation).into())
}

impl Reader<'_> {
    /// The segments of a track or graphic, as runs of one width.
    pub(super) fn strokes(&self, owner: &Block<'_>, mut add: impl FnMut(Length, Path)) {
        let mut edges = self.database.edges(owner);
        let mut next = edges.next();
        while let Some(first) = next.take() {
            let width = first.word(Word::Width);
            let run = edges.by_ref().take_while(|edge| {
                let goes_on = edge.word(Word::Width) == width;
                if !goes_on {
                    next = Some(*edge);
                }
                goes_on
            });
            add(self.scale.length(width), self.path(&first, run));
        }
    }

    /// The closed path of a shape, a void or a rectangle.
    pub(super) fn outline(&self, shape: &Block<'_>) -> Path {
        if matches!(shape.tag(), Tag::RECT | Tag::FILLED_RECT) {
            // It turns about its first corner.
            let (pivot, opposite) =
                (self.scale.pair(shape, Word::Corners, 0), self.scale.pair(shape, Word::Corners, 2));
            let angle = rotation(shape);
            let mut outline = Path::rectangle(pivot, opposite);
            outline.map(false, |corner| (corner - pivot).rotated(angle) + pivot);
            return outline;
        }
        let mut edges = self.database.edges(shape);
        edges.next().map(|first| self.path(&first, edges)).unwrap_or_default()
    }

    /// Takes no more memory than its steps need: paths are most of a board.
    #[inline]
    fn path<'b>(&self, first: &Block<'_>, others: impl Iterator<Item = Block<'b>>) -> Path {
        let mut steps = self.steps.borrow_mut();
        steps.clear();
        steps.push(self.scale.step_of(first));
        for edge in others {
            steps.push(self.scale.step_of(&edge));
        }
        Path { start: self.scale.start_of(first), steps: steps.clone() }
    }
}

/// Any total order, for sorting.
pub(super) fn path_order(a: &Path, b: &Path) -> Ordering {
    let key = |step: &Step| (step.to, step.arc.map(|arc| (arc.center, arc.clockwise)));
    a.start.cmp(&b.start).then_with(|| a.steps.iter().map(key).cmp(b.steps.iter().map(key)))
}

//! Compares lines and arcs by what they cover, not by how they are cut up or where they start.

mod overlap;
mod shadow;

use std::hash::Hash;
use std::iter;

use foldhash::{HashMap, HashMapExt};

pub(super) use self::overlap::shared_lengths;
#[cfg(feature = "cli")]
pub(crate) use self::overlap::stretches;
use self::shadow::Shadow;
use super::both::{Age, Both};
use super::matching::{Pairing, fingerprint, without_twins};
use super::precision::{Precision, Reach};
use crate::geometry::{Arc, Bounds, Length, Path, Point, Segment};
use crate::support::limits::MAX_MATCH_CANDIDATES;

/// A line, or a counter-clockwise arc. Only strokes of one `key` can be the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stroke<K> {
    pub key: K,
    pub width: Length,
    from: Point,
    to: Point,
    center: Option<Point>,
}

/// The strokes of a path that is moved by `offset`.
pub(crate) fn of_path<K: Copy>(path: &Path, offset: Point, key: K, width: Length) -> impl Iterator<Item = Stroke<K>> {
    // A step of no length adds nothing to a longer path. On its own it is a dot.
    let is_drawn = |segment: &Segment| segment.from != segment.to || segment.arc.is_some() || path.steps.len() == 1;
    path.segments().filter(is_drawn).map(move |Segment { from, to, arc }| {
        let is_backwards = arc.map_or(to < from, |arc| arc.clockwise);
        let (from, to) = if is_backwards { (to, from) } else { (from, to) };
        Stroke { key, width, from: from + offset, to: to + offset, center: arc.map(|arc| arc.center + offset) }
    })
}

/// Equal for paths that are stored alike once moved by their offsets.
pub(super) fn path_print(path: &Path, offset: Point) -> u64 {
    path.steps.iter().fold(fingerprint(path.start + offset), |print, step| {
        fingerprint((print, step.to + offset, step.arc.map(|arc| (arc.center + offset, arc.clockwise))))
    })
}

/// The strokes of either set of outlines that the other lacks.
pub(super) fn between_paths(paths: Both<&[Path]>, offsets: Both<Point>, precision: Precision) -> Both<Vec<Stroke<()>>> {
    if !offsets.differ() && !paths.differ() {
        return Both::default();
    }
    let strokes = |age| paths[age].iter().flat_map(move |path| of_path(path, offsets[age], (), Length::ZERO)).collect();
    between(Both::from_fn(strokes), precision)
}

/// The strokes of either list that the other lacks.
pub(super) fn between<K: Copy + Eq + Hash>(
    strokes: Both<Vec<Stroke<K>>>,
    precision: Precision,
) -> Both<Vec<Stroke<K>>> {
    let grid = precision.grid;
    let rest = without_twins(strokes.slices(), |_, stroke| fingerprint(stroke));
    let rest = without_near(rest.map(|rest| rest.into_iter().copied().collect()), grid, grid);
    let rest = without_near(rest.map(|rest| joined(rest, grid)), grid, grid);
    let rest = if precision.line() > grid { without_near(rest, precision.line(), grid) } else { rest };
    overlap::without_covered(rest, &strokes, precision)
}

pub(super) fn bounds<K: Copy>(strokes: &Both<Vec<Stroke<K>>>) -> Option<Bounds> {
    strokes.old.iter().chain(&strokes.new).map(|stroke| stroke.segment().bounds()).reduce(Bounds::union)
}

pub(super) fn length<K: Copy>(strokes: &[Stroke<K>]) -> Length {
    Length::round(strokes.iter().map(|stroke| stroke.segment().length()).sum())
}

fn without_near<K: Copy + Eq + Hash>(
    mut strokes: Both<Vec<Stroke<K>>>,
    reach: Reach,
    grid: Reach,
) -> Both<Vec<Stroke<K>>> {
    if strokes.old.is_empty() || strokes.new.is_empty() {
        return strokes;
    }
    let widest = reach.max(grid.widened());
    let new = Shadow::of(&strokes.new, widest);
    if !strokes.old.iter().any(|stroke| new.may_have(stroke)) {
        return strokes;
    }
    let shadows = Both { old: Shadow::of(&strokes.old, widest), new };
    let mut pairing = Pairing::new(strokes.slices());
    pairing.by_place_if(
        widest,
        |age, stroke| shadows[age.other()].may_have(stroke).then(|| (stroke.key, stroke.middle())),
        |Both { old, new }| grid.spans(old.width, new.width) && old.has_ends_of(new, reach),
    );
    let partners = pairing.into_partners();
    for age in Age::BOTH {
        let mut partners = partners[age].iter();
        strokes[age].retain(|_| partners.next().is_some_and(Option::is_none));
    }
    strokes
}

impl<K: Copy> Stroke<K> {
    pub fn with_key<L>(&self, key: L) -> Stroke<L> {
        Stroke { key, width: self.width, from: self.from, to: self.to, center: self.center }
    }

    pub fn without_width(&self) -> Self {
        Self { width: Length::ZERO, ..*self }
    }

    pub fn segment(&self) -> Segment {
        Segment { from: self.from, to: self.to, arc: self.center.map(|center| Arc { center, clockwise: false }) }
    }

    fn circle_center(&self) -> Option<Point> {
        self.center.filter(|_| self.from == self.to)
    }

    /// Halfway along, or the centre of a circle. Unlike a flat arc's centre, rounding hardly moves it.
    fn middle(&self) -> Point {
        self.circle_center().unwrap_or_else(|| self.segment().along(0.5))
    }

    fn has_ends_of(&self, other: &Self, reach: Reach) -> bool {
        let radius = |stroke: &Self| stroke.circle_center().map(|center| Length::round(center.distance(stroke.from)));
        let ends_at = |from, to| reach.joins(self.from, from) && reach.joins(self.to, to);
        match (radius(self), radius(other)) {
            (Some(a), Some(b)) => reach.widened().spans(a, b),
            (None, None) => ends_at(other.from, other.to) || ends_at(other.to, other.from),
            _ => false,
        }
    }

    fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    /// This stroke carried on through `next`, which has an end at `joint`, if the two are one line or one arc.
    fn continued(self, next: Self, joint: Point, grid: Reach) -> Option<Self> {
        let (first, second) = match (self.center, next.center) {
            (None, None) => {
                let ending_at_joint = |line: Self| if line.to == joint { line } else { line.reversed() };
                (ending_at_joint(self), ending_at_joint(next).reversed())
            }
            (Some(a), Some(b)) if grid.widened().joins(a, b) => {
                if self.to == joint {
                    (self, next)
                } else {
                    (next, self)
                }
            }
            _ => return None,
        };
        let whole = Self { from: first.from, to: second.to, ..self };
        let is_one = match self.center {
            None => whole.passes(joint, grid),
            Some(_) => first.segment().sweep() + second.segment().sweep() < whole.segment().sweep() + 1.0,
        };
        (first.to == second.from && is_one).then_some(whole)
    }

    /// Whether a line runs through `point`, to within the rounding of both.
    fn passes(&self, point: Point, grid: Reach) -> bool {
        let ((dx, dy), (x, y)) = ((self.to - self.from).as_f64(), (point - self.from).as_f64());
        let (along, across, grid) = (x * dx + y * dy, (x * dy - y * dx).abs(), grid.nm() as f64);
        // The length is slow to compute, and matters only to a point that is neither on the line nor far off it.
        let is_beside = || across == 0.0 || (across <= grid * (dx.abs() + dy.abs()) && across <= grid * dx.hypot(dy));
        self.from != self.to && (0.0..=dx * dx + dy * dy).contains(&along) && is_beside()
    }
}

/// The strokes, with each run of pieces of one line or arc made into one.
fn joined<K: Copy + Eq + Hash>(strokes: Vec<Stroke<K>>, grid: Reach) -> Vec<Stroke<K>> {
    if strokes.len() < 2 {
        return strokes;
    }
    let ends = Ends::of(&strokes);
    let (mut taken, mut pieces, mut result) =
        (vec![false; strokes.len()], Vec::new(), Vec::with_capacity(strokes.len()));
    for first in 0..strokes.len() {
        if std::mem::replace(&mut taken[first], true) {
            continue;
        }
        let (mut whole, mut tips) = (strokes[first], ends.of_stroke(first));
        pieces.clear();
        pieces.push(first);
        while let Some((index, longer)) = tips.into_iter().find_map(|tip| {
            let mut free = ends.meeting(tip).take(MAX_MATCH_CANDIDATES).filter(|&index| !taken[index]);
            free.find_map(|index| Some((index, whole.continued(strokes[index], ends.point(tip), grid)?)))
        }) {
            let known = [tips, ends.of_stroke(index)];
            let tip_at = |point| known.as_flattened().iter().copied().find(|&end| ends.point(end) == point);
            tips = [longer.to, longer.from].map(|point| tip_at(point).unwrap_or(tips[0]));
            (taken[index], whole) = (true, longer);
            pieces.push(index);
        }
        let pieces = pieces.iter().map(|&index| strokes[index]);
        // Many slight bends add up to a curve.
        if pieces.len() == 1 || whole.center.is_some() || pieces.clone().all(|piece| whole.passes(piece.to, grid)) {
            result.push(whole);
        } else {
            result.extend(pieces);
        }
    }
    result
}

/// The ends of strokes, two numbers for each. Those of one key and width that lie in one point form a chain.
struct Ends<'a, K> {
    strokes: &'a [Stroke<K>],
    first: Vec<usize>,
    /// 0 after the last.
    next: Vec<usize>,
}

impl<'a, K: Copy + Hash> Ends<'a, K> {
    fn of(strokes: &'a [Stroke<K>]) -> Self {
        let count = 2 * strokes.len();
        let mut ends = Self { strokes, first: Vec::with_capacity(count), next: vec![0; count] };
        let mut latest = HashMap::with_capacity(count);
        for end in 0..count {
            let Stroke { key, width, .. } = strokes[end / 2];
            let before = latest.insert(fingerprint((key, width, ends.point(end))), end);
            before.inspect(|&before| ends.next[before] = end);
            ends.first.push(before.map_or(end, |before| ends.first[before]));
        }
        ends
    }

    /// Its `to` and its `from`.
    fn of_stroke(&self, stroke: usize) -> [usize; 2] {
        [2 * stroke, 2 * stroke + 1]
    }

    fn point(&self, end: usize) -> Point {
        let stroke = &self.strokes[end / 2];
        if end.is_multiple_of(2) { stroke.to } else { stroke.from }
    }

    /// The strokes that have an end where this one is, in their order.
    fn meeting(&self, end: usize) -> impl Iterator<Item = usize> {
        iter::successors(Some(self.first[end]), |&end| Some(self.next[end]).filter(|&next| next != 0))
            .map(|end| end / 2)
    }
}

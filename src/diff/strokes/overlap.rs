//! Cuts strokes that differ down to the stretches that do.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::Stroke;
use crate::diff::both::{Age, Both};
use crate::diff::precision::Precision;
use crate::geometry::{Budget, Index, Length, Point, Segment};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_OVERLAPS;

/// The stretches of the old strokes that no new one runs along, and the same of the new. Of a track that was made
/// longer, that is only its new end.
#[cfg(feature = "cli")]
pub(crate) fn stretches<K: Copy + Eq + std::hash::Hash>(
    [old, new]: [Vec<Stroke<K>>; 2],
    [old_board, new_board]: [&crate::board::Board; 2],
    tolerance: Length,
) -> [Vec<Stroke<K>>; 2] {
    let precision = Precision::new(Both { old: old_board, new: new_board }, tolerance);
    let (lone, reach) = (super::between(Both { old, new }, precision), precision.line().nm() as f64);
    Age::BOTH.map(|age| {
        let others = Indexed::new(&lone[age.other()]);
        let rest = |stroke: &Stroke<K>| {
            let is_alike =
                |other: &&Stroke<K>| other.key == stroke.key && precision.grid.spans(other.width, stroke.width);
            stroke.without(others.near(stroke, reach).filter(is_alike), reach)
        };
        lone[age].iter().flat_map(rest).collect()
    })
}

/// Takes out of `lone` what the other board's strokes cover after all. Rounding leaves such strokes behind: a sliver
/// that shrinks to nothing, or a line whose pieces no longer meet.
pub(super) fn without_covered<K: Copy + Eq>(
    mut lone: Both<Vec<Stroke<K>>>,
    all: &Both<Vec<Stroke<K>>>,
    precision: Precision,
) -> Both<Vec<Stroke<K>>> {
    let reach = precision.line().nm() as f64;
    let is_sliver = |stroke: &Stroke<K>| stroke.segment().length() <= 2.0 * reach;
    let is_suspect = |stroke: &Stroke<K>| precision.is_rounded || is_sliver(stroke);
    for age in Age::BOTH {
        if !lone[age].iter().any(is_suspect) {
            continue;
        }
        let others = Indexed::new(&all[age.other()]);
        let is_covered = |stroke: &Stroke<K>| {
            let near = others.near(stroke, 2.0 * reach);
            let mut alike = near.filter(|it| it.key == stroke.key && precision.grid.spans(it.width, stroke.width));
            if is_sliver(stroke) {
                let ends = |it: &Stroke<K>| [it.from, it.to];
                alike.any(|other| {
                    ends(other).iter().any(|&end| ends(stroke).iter().all(|own| own.distance(end) <= 3.0 * reach))
                })
            } else {
                stroke.without(alike, reach).is_empty()
            }
        };
        lone[age].retain(|stroke| !(is_suspect(stroke) && is_covered(stroke)));
    }
    lone
}

/// For each old and new key, how far their strokes run along each other, whatever their widths.
pub(in crate::diff) fn shared_lengths<K: Copy + Ord>(
    strokes: &Both<Vec<Stroke<K>>>,
    precision: Precision,
) -> BTreeMap<Both<K>, Length> {
    let (mut lengths, reach) = (BTreeMap::new(), precision.grid.widened().nm() as f64);
    let old = Indexed::new(&strokes.old);
    for new in &strokes.new {
        for old in old.near(new, reach) {
            let shared = super::length(&[*new]) - super::length(&new.without([old].into_iter(), reach));
            if shared > Length::ZERO {
                let sum = lengths.entry(Both { old: old.key, new: new.key }).or_default();
                *sum = *sum + shared;
            }
        }
    }
    lengths
}

/// Strokes that can be looked up by place.
struct Indexed<'a, K> {
    strokes: &'a [Stroke<K>],
    index: Index,
}

impl<'a, K: Copy> Indexed<'a, K> {
    fn new(strokes: &'a [Stroke<K>]) -> Self {
        let boxes: Vec<_> = strokes.iter().map(|stroke| stroke.segment().bounds()).collect();
        Self { strokes, index: Index::new(&boxes) }
    }

    /// Those whose box is within `margin` of that of `stroke`. A crowd in one spot is searched only so far.
    fn near(&self, stroke: &Stroke<K>, margin: f64) -> impl Iterator<Item = &'a Stroke<K>> + use<'a, K> {
        let (mut found, budget) = (Vec::new(), Budget::new(u64::MAX));
        self.index.search(stroke.segment().bounds().grown(Length::round(margin)), &budget, |number| {
            found.push(&self.strokes[number]);
            if found.len() == MAX_OVERLAPS {
                budget.exhaust();
            }
        });
        found.into_iter()
    }
}

impl<K: Copy> Stroke<K> {
    /// The pieces that none of `others` lies on, to within `reach`.
    fn without<'a>(&self, others: impl Iterator<Item = &'a Self>, reach: f64) -> Vec<Self>
    where
        K: 'a,
    {
        let (segment, mut covered) = (self.segment(), Vec::new());
        for other in others {
            match (self.center, other.center) {
                (None, None) => covered.extend(line_overlap(segment, other.segment(), reach)),
                (Some(center), Some(_)) => covered.extend(arc_overlaps(segment, center, other.segment(), reach)),
                _ => {}
            }
        }
        if covered.is_empty() {
            return vec![*self];
        }
        covered.arrange_by(|a, b| a.0.total_cmp(&b.0));
        let (mut pieces, mut reached) = (Vec::new(), 0.0f64);
        for (from, to) in covered.into_iter().chain([(1.0, 1.0)]) {
            if (from - reached) * segment.length() > 2.0 * reach {
                pieces.push(Self { from: segment.along(reached), to: segment.along(from), ..*self });
            }
            reached = reached.max(to);
        }
        pieces
    }
}

/// The fractions of a line between which another lies on it.
fn line_overlap(line: Segment, other: Segment, reach: f64) -> Option<(f64, f64)> {
    let ((x, y), length) = ((line.to - line.from).as_f64(), line.length());
    // How far along the line a point is, as a fraction, and how far beside it.
    let locate = |point: Point| {
        let (dx, dy) = (point - line.from).as_f64();
        ((dx * x + dy * y) / (length * length), (dx * y - dy * x) / length)
    };
    let ((a, a_beside), (b, b_beside)) = (locate(other.from), locate(other.to));
    let (from, to) = (a.min(b).max(0.0), a.max(b).min(1.0));
    let beside = |at: f64| (a_beside + (b_beside - a_beside) * (at - a) / (b - a)).abs();
    (from < to && beside(from).max(beside(to)) <= 1.5 * reach).then_some((from, to))
}

/// The fractions of an arc between which another lies on it: twice if the other laps its start.
fn arc_overlaps(arc: Segment, center: Point, other: Segment, reach: f64) -> impl Iterator<Item = (f64, f64)> {
    let radius = center.distance(arc.from);
    let is_on_circle = |fraction| (center.distance(other.along(fraction)) - radius).abs() <= 1.5 * reach;
    let shares_circle = [0.0, 0.25, 0.5, 1.0].into_iter().all(is_on_circle);
    let (start, sweep) = (Segment { to: other.from, ..arc }.sweep(), arc.sweep());
    let fractions = [start, start - TAU].map(|at| ((at / sweep).max(0.0), ((at + other.sweep()) / sweep).min(1.0)));
    fractions.into_iter().filter(move |(from, to)| shares_circle && from < to)
}

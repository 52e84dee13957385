//! The indexes of a layer and of an outline, against comparing every pair.

use std::f64::consts::{PI, TAU};

use super::layout;
use crate::board::Copper;
use crate::geometry::{Body, Budget, Figure, Length, Path, Point, Segment};
use crate::synth::Choices;

/// More than a board is wide.
const FAR: Length = Length(1_000_000_000);

pub(super) fn agree_with_a_plain_model(choices: &mut Choices) {
    let (reach, chosen) = (layout::length(choices, 0..=6), choices.int(0..=u8::MAX));
    let board = layout::board(choices, false);
    let (copper, budget) = (Copper::of(&board), &Budget::new(u64::MAX));

    let sheet = copper.sheet(0, |_| true, budget);
    let mut found = Vec::new();
    sheet.neighbours(reach, |_| true, budget, |a, b| found.push([a, b].map(std::ptr::from_ref)));
    found.sort_unstable();
    let pairs = sheet.pieces.iter().zip(1..).flat_map(|(a, next)| sheet.pieces[next..].iter().map(move |b| [a, b]));
    let near = pairs.filter(|[a, b]| a.body.bounds.grown(reach).meets(b.body.bounds));
    assert_eq!(found, Vec::from_iter(near.map(|pair| pair.map(std::ptr::from_ref))), "{board:?}");

    let figures: Vec<_> = copper.items.iter().filter_map(|item| copper.figure(item, 0)).collect();
    let Some(own) = figures.get(usize::from(chosen) % figures.len().max(1)) else { return };
    let (own_bodies, own_plain) = (bodies(own), Plain::of(own));
    for other in &figures {
        let (other_bodies, expected) = (bodies(other), own_plain.gap(&Plain::of(other)));
        let pairs = own_bodies.iter().flat_map(|a| other_bodies.iter().map(move |b| (a, b)));
        let width = pairs.filter_map(|(a, b)| a.gap(b, reach, budget)).map(|gap| gap.width).min();
        // The ends of arcs are rounded, so they can lie a nanometre off their circles.
        let is_right =
            width.map_or(expected.0 > reach.0 - 2, |width| width <= reach && (width - expected).abs().0 <= 2);
        assert!(is_right, "{width:?} within {reach:?} for {expected:?} between {own:?} and {other:?}");
    }
}

fn bodies<'a>(figure: &Figure<'a>) -> Vec<Body<'a>> {
    let mut bodies = Vec::new();
    Body::each_of(figure.clone(), &Budget::new(u64::MAX), |body| bodies.push(body));
    bodies
}

/// All that is within `radius` of the paths or, if they are rings, of what is in the first and in no other.
struct Plain {
    paths: Vec<Path>,
    are_rings: bool,
    radius: Length,
}

impl Plain {
    fn of(figure: &Figure) -> Self {
        let (paths, radius) = match figure {
            Figure::Stroke { path, width } => (vec![(*path).clone()], Length(width.0 / 2)),
            Figure::Rounded { corners, radius } => {
                (vec![Path::polyline([0, 1, 2, 3, 0].map(|at| corners[at]))], *radius)
            }
            Figure::Solid { outline, voids } => {
                ([&**outline].into_iter().chain(&**voids).cloned().collect(), Length::ZERO)
            }
        };
        Self { paths, are_rings: !matches!(figure, Figure::Stroke { .. }), radius }
    }

    fn edges(&self) -> Vec<Body<'_>> {
        self.paths.iter().flat_map(|path| bodies(&Figure::Stroke { path, width: Length::ZERO })).collect()
    }

    fn gap(&self, other: &Self) -> Length {
        if self.holds(other.paths[0].start) || other.holds(self.paths[0].start) {
            return Length::ZERO;
        }
        let (own, others, budget) = (self.edges(), other.edges(), &Budget::new(u64::MAX));
        let gaps = own.iter().flat_map(|a| others.iter().filter_map(move |b| a.gap(b, FAR, budget)));
        (gaps.map(|gap| gap.width).min().unwrap_or(FAR) - self.radius - other.radius).max(Length::ZERO)
    }

    /// On an edge, either answer leads to a gap of zero.
    fn holds(&self, point: Point) -> bool {
        let is_in = |ring: &Path| {
            let turns = ring.segments().map(|segment| angle_of(segment, point)).sum::<f64>() / TAU;
            turns.round() as i64 % 2 != 0
        };
        self.are_rings && is_in(&self.paths[0]) && !self.paths[1..].iter().any(is_in)
    }
}

/// The angle through which someone at `eye` turns to follow a segment.
fn angle_of(segment: Segment, eye: Point) -> f64 {
    let [(ax, ay), (bx, by)] = [segment.from, segment.to].map(|end| (end - eye).as_f64());
    let angle = (ax * by - ay * bx).atan2(ax * bx + ay * by);
    // From inside its circle, an arc is followed in its own direction all the way, and by at least half its sweep.
    match segment.arc.filter(|arc| arc.center.distance(eye) < arc.center.distance(segment.from)) {
        Some(arc) => {
            let sign = if arc.clockwise { -1.0 } else { 1.0 };
            let least = segment.sweep() / 2.0 - PI / 2.0;
            sign * ((sign * angle - least).rem_euclid(TAU) + least)
        }
        None => angle,
    }
}

//! Finds the boxes that meet a given one.
//!
//! The tree is a few flat lists that are filled once. Boards need thousands of small trees and a few huge ones, and
//! this builds them several times faster than an R-tree that could be changed later.

use std::cell::Cell;

use super::{Bounds, Length};

/// Boxes under one node.
const FAN: usize = 8;

/// The work that may still be done. Crafted copper can put every box on top of every other.
///
/// Once it is spent, searches find nothing, so whoever searched must ask [`Self::is_spent`] before trusting an answer.
pub(crate) struct Budget(Cell<u64>);

impl Budget {
    /// A step is about one comparison of two boxes.
    pub const fn new(steps: u64) -> Self {
        Self(Cell::new(steps))
    }

    /// Whether anything is left after these steps.
    pub fn spend(&self, steps: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(steps as u64));
        !self.is_spent()
    }

    /// Ends the search that is under way.
    pub fn exhaust(&self) {
        self.0.set(0);
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }

    #[cfg(test)]
    pub fn steps_of<T>(work: impl FnOnce(&Self) -> T) -> usize {
        let budget = Self::new(u64::MAX);
        work(&budget);
        (u64::MAX - budget.0.get()) as usize
    }
}

#[derive(Default)]
pub(crate) struct Index {
    /// The boxes, then a box around each [`FAN`] of those, and so on.
    levels: Vec<Vec<Bounds>>,
    /// The number that each box was given under; empty if they kept their order.
    numbers: Vec<u32>,
}

impl Index {
    pub fn new(boxes: &[Bounds]) -> Self {
        let Some(all) = Bounds::around(boxes.iter().copied()).filter(|_| boxes.len() > FAN) else {
            return Self::in_order(boxes.to_vec());
        };
        let scale = f64::from(u16::MAX) / all.span().max(1.0);
        let key = |(bounds, number): (&Bounds, u32)| {
            let (x, y) = (bounds.middle() - all.min).as_f64();
            u64::from(along_curve((x * scale) as u16, (y * scale) as u16)) << 32 | u64::from(number)
        };
        let mut keys: Vec<_> = boxes.iter().zip(0..).map(key).collect();
        keys.sort_unstable();
        let numbers: Vec<_> = keys.into_iter().map(|key| key as u32).collect();
        Self { levels: Self::in_order(numbers.iter().map(|&number| boxes[number as usize]).collect()).levels, numbers }
    }

    /// For boxes that already lie near their neighbours in the list, as the stretches of a path do.
    pub fn in_order(boxes: Vec<Bounds>) -> Self {
        let mut levels = vec![boxes];
        while let Some(level) = levels.last().filter(|level| level.len() > FAN) {
            levels.push(level.chunks(FAN).filter_map(|boxes| Bounds::around(boxes.iter().copied())).collect());
        }
        Self { levels, numbers: Vec::new() }
    }

    /// Calls `visit` with the number of each box that meets `area`.
    pub fn search(&self, area: Bounds, budget: &Budget, mut visit: impl FnMut(usize)) {
        self.search_from(0, area, budget, &mut visit);
    }

    /// Calls `visit` once for each two boxes that are within `reach` and are both `wanted`, the lower number first.
    pub fn pairs(
        &self,
        reach: Length,
        wanted: impl Fn(usize) -> bool,
        budget: &Budget,
        mut visit: impl FnMut(usize, usize),
    ) {
        for (place, &bounds) in self.levels.first().into_iter().flatten().enumerate() {
            let number = self.number(place);
            if wanted(number) {
                self.search_from(place + 1, bounds.grown(reach), budget, &mut |other| {
                    if budget.spend(FAN / 2) && wanted(other) {
                        visit(number.min(other), number.max(other));
                    }
                });
            }
        }
    }

    fn number(&self, place: usize) -> usize {
        self.numbers.get(place).map_or(place, |&number| number as usize)
    }

    /// Leaves out the boxes before the place `first`.
    fn search_from(&self, first: usize, area: Bounds, budget: &Budget, visit: &mut impl FnMut(usize)) {
        if let Some(top) = self.levels.len().checked_sub(1) {
            self.descend((top, 0), first, area, budget, visit);
        }
    }

    fn descend(
        &self,
        (level, start): (usize, usize),
        first: usize,
        area: Bounds,
        budget: &Budget,
        visit: &mut impl FnMut(usize),
    ) {
        if !budget.spend(FAN) {
            return;
        }
        let boxes = &self.levels[level];
        let places = start.max(first >> (FAN.ilog2() as usize * level))..boxes.len().min(start + FAN);
        for place in places.filter(|&place| boxes[place].meets(area)) {
            match level {
                0 => visit(self.number(place)),
                _ => self.descend((level - 1, place * FAN), first, area, budget, visit),
            }
        }
    }
}

/// How far along a Hilbert curve a cell is. Cells that are near on the curve are near in the plane.
fn along_curve(x: u16, y: u16) -> u32 {
    let (mut x, mut y, mut distance) = (u32::from(x), u32::from(y), 0);
    for bit in (0..u16::BITS).rev() {
        let (right, upper) = (x >> bit & 1, y >> bit & 1);
        distance = distance << 2 | ((3 * right) ^ upper);
        // The curve is mirrored about a diagonal in the two lower quarters. Masks do that without a branch.
        let is_lower = upper.wrapping_sub(1);
        let change = ((x ^ y) ^ right.wrapping_neg()) & is_lower;
        (x, y) = (x ^ change, y ^ change);
    }
    distance
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Point;

    proptest! {
        #[test]
        fn it_agrees_with_comparing_every_pair(sides in prop::collection::vec((0..900i64, 0..900i64, 0..90i64, 0..90i64), 0..150)) {
            let at = |&(x, y, width, height): &_| Bounds { min: Point::from_nm(x, y), max: Point::from_nm(x + width, y + height) };
            let boxes: Vec<_> = sides.iter().map(at).collect();
            let mut found = Vec::new();
            Index::new(&boxes).pairs(Length(7), |_| true, &Budget::new(u64::MAX), |a, b| found.push((a, b)));
            found.sort_unstable();
            let all = (0..boxes.len()).flat_map(|a| (a + 1..boxes.len()).map(move |b| (a, b)));
            let near: Vec<_> = all.filter(|&(a, b)| boxes[a].grown(Length(7)).meets(boxes[b])).collect();
            prop_assert_eq!(found, near);
        }
    }

    #[test]
    fn the_curve_goes_from_each_cell_to_a_neighbour() {
        let mut cells: Vec<_> = (0..16u16).flat_map(|x| (0..16u16).map(move |y| (x, y))).collect();
        cells.sort_by_key(|&(x, y)| along_curve(x, y));
        assert!(cells.windows(2).all(|two| two[0].0.abs_diff(two[1].0) + two[0].1.abs_diff(two[1].1) == 1));
    }

    #[test]
    fn the_curve_spans_the_whole_square() {
        let corners = [(0, 0), (0, u16::MAX), (u16::MAX, u16::MAX), (u16::MAX, 0)];
        assert_eq!(corners.map(|(x, y)| along_curve(x, y)), [0, 0x5555_5555, 0xaaaa_aaaa, u32::MAX]);
    }

    #[test]
    fn a_budget_is_spent_with_its_last_step() {
        let budget = Budget::new(5);
        assert_eq!([4, 0, 1, 0].map(|steps| budget.spend(steps)), [true, true, false, false]);
        let budget = Budget::new(5);
        budget.exhaust();
        Index::new(&[spot(0, 0)]).search(spot(0, 0), &budget, |_| panic!("it searched on"));
        assert!(budget.is_spent());
    }

    fn spot(x: usize, y: usize) -> Bounds {
        Bounds::at(Point::from_nm(x as i64 * 1000 - 70_000, y as i64 * 1000 + 900_000))
    }

    #[test]
    fn a_search_among_scattered_boxes_looks_at_one_node_of_each_level() {
        for (side, levels) in [(2, 1), (8, 2), (16, 3)] {
            let cells = (0..side * side).map(|number| number * 37 % (side * side));
            let boxes: Vec<_> = cells.map(|cell| spot(cell % side, cell / side)).collect();
            let index = Index::new(&boxes);
            for (number, &area) in boxes.iter().enumerate() {
                let mut found = Vec::new();
                let steps = Budget::steps_of(|budget| index.search(area, budget, |number| found.push(number)));
                assert_eq!((found, steps), (vec![number], levels * FAN));
            }
        }
    }

    #[test]
    fn boxes_that_fit_under_one_node_keep_their_order() {
        let (index, mut found) = (Index::new(&Vec::from_iter((0..FAN).map(|x| spot(FAN - x, 0)))), Vec::new());
        index.search(spot(0, 0).union(spot(FAN, 0)), &Budget::new(u64::MAX), |number| found.push(number));
        assert_eq!(found, Vec::from_iter(0..FAN));
    }

    #[test]
    fn a_pair_costs_steps_even_if_only_its_first_is_wanted() {
        let (index, mut found) = (Index::new(&[spot(0, 0); 4]), Vec::new());
        let is_even = |number: usize| number.is_multiple_of(2);
        let steps = Budget::steps_of(|budget| index.pairs(Length::ZERO, is_even, budget, |a, b| found.push((a, b))));
        assert_eq!((found, steps), (vec![(0, 2)], 2 * FAN + 4 * FAN / 2));
    }
}

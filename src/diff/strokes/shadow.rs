//! Tells cheaply that a stroke has no like among others, as most that are left of a rerouted net have not.

use super::Stroke;
use crate::diff::precision::Reach;
use crate::geometry::Point;

/// Strokes projected onto a line that is cut into slots and wound up, with a bit for each slot that one falls into.
pub(super) struct Shadow {
    /// As many as a power of two.
    words: Vec<u64>,
    /// A slot is two to the power of this wide.
    shift: u32,
}

impl Shadow {
    pub fn of<K: Copy>(strokes: &[Stroke<K>], reach: Reach) -> Self {
        // Moving both ends by the reach moves a projection by up to eight times that.
        let shift = (8 * reach.nm()).max(1).ilog2() + 1;
        let mut shadow = Self { words: vec![0; 2 * strokes.len().next_power_of_two()], shift };
        for stroke in strokes {
            let slot = shadow.slot(stroke);
            for slot in [slot.wrapping_sub(1), slot, slot.wrapping_add(1)] {
                let (word, bit) = shadow.bit(slot);
                shadow.words[word] |= bit;
            }
        }
        shadow
    }

    /// `false` if none has its ends, or as a circle its centre, within reach of those of `stroke`.
    pub fn may_have<K: Copy>(&self, stroke: &Stroke<K>) -> bool {
        let (word, bit) = self.bit(self.slot(stroke));
        self.words[word] & bit != 0
    }

    fn slot<K: Copy>(&self, stroke: &Stroke<K>) -> usize {
        // The line is slanted, so that no usual direction of a bus falls into one slot.
        let project = |point: Point| point.x.nm().wrapping_add(point.y.nm().wrapping_mul(3));
        let (from, to) = stroke.circle_center().map_or((stroke.from, stroke.to), |center| (center, center));
        (project(from).wrapping_add(project(to)) >> self.shift) as usize
    }

    fn bit(&self, slot: usize) -> (usize, u64) {
        ((slot / 64) & (self.words.len() - 1), 1 << (slot % 64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::Board;
    use crate::diff::both::Both;
    use crate::diff::precision::Precision;
    use crate::geometry::Length;

    #[test]
    fn a_stroke_within_reach_is_never_ruled_out_and_most_others_are() {
        let board = Board::default();
        let line = |from, to| Stroke { key: (), width: Length::ZERO, from, to, center: None };
        for nm in [10, 64, 127, 10_000] {
            let reach = Precision::new(Both { old: &board, new: &board }, Length(nm)).position;
            let mut ruled_out = 0;
            for start in -500..500 {
                let (from, to) = (Point::from_nm(start * 37, -start), Point::from_nm(5_000, start * 11));
                let shadow = Shadow::of(&[line(from, to)], reach);
                let is_possible =
                    |by| shadow.may_have(&line(to + Point::from_nm(by, by), from + Point::from_nm(by, by)));
                assert!(is_possible(nm) && is_possible(-nm), "{start} within {nm}");
                ruled_out += usize::from(!is_possible(20 * nm));
            }
            assert!(ruled_out > 900, "{ruled_out} at {nm}");
        }
    }
}

//! The source of every choice that a generator makes: a fuzzer's bytes, or a seed.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;
use arbitrary::unstructured::Int;

/// Choices drawn from a recipe of bytes. One that has run out goes on giving the first option, so any recipe is valid.
pub struct Choices<'a>(Unstructured<'a>);

/// A recipe long enough for a full board, its file options and an edit.
pub fn recipe(seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(|| rng.u8(..)).take(3000).collect()
}

/// A recipe of mostly first options, for a small board that has a little of everything.
pub(super) fn modest_recipe(seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(|| if rng.u8(..12) == 0 { rng.u8(..) } else { rng.u8(..5) / 2 }).take(400).collect()
}

impl<'a> Choices<'a> {
    /// Starts at the first byte of `recipe`.
    pub fn new(recipe: &'a [u8]) -> Self {
        Self(Unstructured::new(recipe))
    }

    /// Takes the next `count` bytes for choices that are made later, when the board may have used up the recipe.
    pub(crate) fn set_aside(&mut self, count: usize) -> Self {
        Self::new(self.0.bytes(count.min(self.0.len())).unwrap_or_default())
    }

    pub(crate) fn int<T: Int>(&mut self, range: RangeInclusive<T>) -> T {
        let first = *range.start();
        self.0.int_in_range(range).unwrap_or(first)
    }

    /// True once in `times`.
    pub(crate) fn one_in(&mut self, times: u8) -> bool {
        self.int(1..=times) == times
    }

    /// One of `options`, or `None` if there are none.
    pub(crate) fn any<T>(&mut self, options: impl IntoIterator<Item = T>) -> Option<T> {
        let mut options: Vec<_> = options.into_iter().collect();
        let index = self.int(0..=options.len().checked_sub(1)?);
        Some(options.swap_remove(index))
    }

    /// One of `options`, of which there must be some.
    pub(crate) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.int(0..=options.len() - 1)].clone()
    }

    /// For what takes too many choices to spend the recipe on, like a shuffle.
    pub(crate) fn rng(&mut self) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.int(0..=u32::MAX).into())
    }
}

//! Narrows a diff to what the user asked to see.

use super::{Category, Change, Diff};
use crate::board::Board;

/// Which changes to keep. The default keeps all.
#[derive(Clone, Copy, Default)]
pub(crate) struct Filter<'a> {
    /// Empty for every category.
    pub only: &'a [Category],
    pub ignore: &'a [Category],
    /// Keeps what touches a net whose old or new name passes.
    pub net: Option<&'a dyn Fn(&str) -> bool>,
    /// Keeps what touches a part whose old or new designator passes. With `net`, either is enough.
    pub refdes: Option<&'a dyn Fn(&str) -> bool>,
}

impl Filter<'_> {
    /// Takes the other changes out of `diff`, which came from `old` and `new`, and returns how many they were.
    pub fn apply(&self, diff: &mut Diff, old: &Board, new: &Board) -> usize {
        let before = diff.changes.len();
        diff.changes.retain(|change| self.wants(change.category) && self.is_touched_by(change, old, new));
        before - diff.changes.len()
    }

    fn wants(&self, category: Category) -> bool {
        (self.only.is_empty() || self.only.contains(&category)) && !self.ignore.contains(&category)
    }

    fn is_touched_by(&self, change: &Change, old: &Board, new: &Board) -> bool {
        let focus = &change.focus;
        let old_parts = focus.old_parts.iter().map(|&index| &old.components[index]);
        let mut parts = old_parts.chain(focus.new_parts.iter().map(|&index| &new.components[index]));
        let mut nets = focus.old_nets.iter().chain(&focus.new_nets);
        (self.net.is_none() && self.refdes.is_none())
            || self.net.is_some_and(|passes| nets.any(|net| passes(net)))
            || self.refdes.is_some_and(|passes| parts.any(|part| passes(&part.refdes)))
    }
}

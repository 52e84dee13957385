//! A thing of the old board beside the same thing of the new one.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Age {
    Old,
    New,
}

impl Age {
    pub const BOTH: [Self; 2] = [Self::Old, Self::New];

    pub const fn other(self) -> Self {
        match self {
            Self::Old => Self::New,
            Self::New => Self::Old,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Both<T> {
    pub old: T,
    pub new: T,
}

impl<T> Both<T> {
    pub fn from_fn(mut make: impl FnMut(Age) -> T) -> Self {
        Self { old: make(Age::Old), new: make(Age::New) }
    }

    pub fn map<U>(self, mut map: impl FnMut(T) -> U) -> Both<U> {
        Both { old: map(self.old), new: map(self.new) }
    }

    pub fn as_ref(&self) -> Both<&T> {
        Both { old: &self.old, new: &self.new }
    }

    pub fn differ(&self) -> bool
    where
        T: PartialEq,
    {
        self.old != self.new
    }
}

impl<T> Both<Vec<T>> {
    pub fn slices(&self) -> Both<&[T]> {
        self.as_ref().map(Vec::as_slice)
    }

    pub fn is_empty(&self) -> bool {
        self.old.is_empty() && self.new.is_empty()
    }
}

/// What may be on one board only.
impl<T> Both<Option<T>> {
    pub fn only(age: Age, item: T) -> Self {
        let mut both = Self { old: None, new: None };
        both[age] = Some(item);
        both
    }

    pub fn on_both(self) -> Option<Both<T>> {
        Some(Both { old: self.old?, new: self.new? })
    }

    /// The new one where there is one: it gives a change its name.
    pub fn latest(self) -> Option<(Age, T)> {
        self.new.map(|new| (Age::New, new)).or(self.old.map(|old| (Age::Old, old)))
    }

    pub fn map_some<U>(self, mut map: impl FnMut(T) -> U) -> Both<Option<U>> {
        self.map(|item| item.map(&mut map))
    }
}

impl<T> Index<Age> for Both<T> {
    type Output = T;

    fn index(&self, age: Age) -> &T {
        match age {
            Age::Old => &self.old,
            Age::New => &self.new,
        }
    }
}

impl<T> IndexMut<Age> for Both<T> {
    fn index_mut(&mut self, age: Age) -> &mut T {
        match age {
            Age::Old => &mut self.old,
            Age::New => &mut self.new,
        }
    }
}

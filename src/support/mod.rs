//! Small things that every module may use, and that know nothing of boards.

pub(crate) mod arrange;
pub(crate) mod limits;
pub(crate) mod pages;
pub(crate) mod parallel;
pub(crate) mod terminal;
pub(crate) mod wording;

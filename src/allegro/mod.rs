//! Cadence Allegro boards, symbols and modules.

pub(crate) mod codes;
mod read;

pub(crate) use self::read::read;

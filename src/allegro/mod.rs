//! Cadence Allegro boards, symbols and modules.

mod read;

pub(crate) use self::read::read;

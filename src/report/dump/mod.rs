//! Reports of `dump`.

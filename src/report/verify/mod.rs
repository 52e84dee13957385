//! Reports of `verify`.

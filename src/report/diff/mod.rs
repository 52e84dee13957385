//! Reports of `diff` that are text.

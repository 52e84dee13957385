//! What the numbers inside blocks mean to a designer. Plain data, for reading and for writing.

pub(crate) mod film;
pub(crate) mod group;
pub(crate) mod layer;
pub(crate) mod marker;
pub(crate) mod padstack;
pub(crate) mod property;
pub(crate) mod rule;
pub(crate) mod shape_parameters;
pub(crate) mod stackup;
#[cfg(test)]
mod tests;
pub(crate) mod text;

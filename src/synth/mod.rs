//! Writes valid and damaged files, for tests, fuzzing, benchmarks and the samples.

mod design;

pub use self::design::{Revision, capacitors, large, sample};

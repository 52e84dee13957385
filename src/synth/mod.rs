//! Writes valid and damaged files, for tests, fuzzing, benchmarks and the samples.

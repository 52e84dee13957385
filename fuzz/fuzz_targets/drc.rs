#![no_main]

use mimalloc as _;

libfuzzer_sys::fuzz_target!(|data: &[u8]| brdcheck::synth::fuzz::drc(data));

#![no_main]

use mimalloc as _;

libfuzzer_sys::fuzz_target!(|data: &[u8]| brdcheck::synth::fuzz::companions(data));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    brdcheck::synth::fuzz::mutate_lines(data, size, max_size, seed, libfuzzer_sys::fuzzer_mutate)
});

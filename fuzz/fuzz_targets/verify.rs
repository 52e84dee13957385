#![no_main]

use mimalloc as _;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    brdcheck::synth::fuzz::verify(data);
    // Counts what is asked for, touched or not, so that a count in the file that sizes an allocation shows at once.
    let used = HEAP.peak_usage() - before;
    assert!(used <= (8 << 20) + 16 * data.len(), "{used} bytes of memory for a file of {}", data.len());
});
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    brdcheck::synth::fuzz::mutate(data, size, max_size, seed, libfuzzer_sys::fuzzer_mutate)
});

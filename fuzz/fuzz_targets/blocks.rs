#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| metric_matching_fuzz::blocks(data));

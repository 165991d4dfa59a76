//! The whole generator.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ll1gen_fuzz::generator::check(bytes));

//! The `.ll1` front end.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ll1gen_fuzz::front_end::check("fuzz.ll1", bytes, false));

//! The `.bnf` front end, with `--letters` for inputs of odd length.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ll1gen_fuzz::front_end::check("fuzz.bnf", bytes, bytes.len() % 2 == 1));

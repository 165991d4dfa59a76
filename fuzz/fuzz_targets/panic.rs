//! The runtime under `Recovery::Panic`.

#![no_main]

use ll1gen_fuzz::runtime;
use ll1gen_runtime::Recovery;

libfuzzer_sys::fuzz_target!(init: runtime::prepare(), |bytes: &[u8]| runtime::check(bytes, Recovery::Panic));

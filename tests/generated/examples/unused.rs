//! Compiles only if no parser draws a warning when nothing of it is called. CI lints this in edition 2021 too.

#![deny(warnings, clippy::pedantic)]

include!(concat!(env!("OUT_DIR"), "/private_modules.rs"));

fn main() {}

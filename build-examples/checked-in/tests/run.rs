//! Runs the example, and checks that its parser is up to date.

use std::fs;
use std::process::Command;

#[test]
fn it_takes_a_version_apart() {
    let output = Command::new(env!("CARGO_BIN_EXE_checked-in-example")).arg("1.20-beta").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "major 1, minor 20, patch 0, tag beta\n");
}

#[test]
fn the_parser_is_what_the_grammar_gives() {
    let fresh = concat!(env!("CARGO_TARGET_TMPDIR"), "/checked-in-parser.rs");
    ll1gen::Builder::new("src/version.ll1").output(fresh).try_build().unwrap();
    assert!(
        fs::read(fresh).unwrap() == fs::read("src/parser.rs").unwrap(),
        "in build-examples/checked-in, run `cargo run -p ll1gen -- src/version.ll1 -o src/parser.rs`"
    );
}

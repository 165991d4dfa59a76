//! Runs the example.

use std::process::{Command, Output};

fn run_on(name: &str, text: &str) -> Output {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    Command::new(env!("CARGO_BIN_EXE_json-example")).arg(path).output().unwrap()
}

#[test]
fn it_prints_the_tree_or_the_errors() {
    let valid = run_on("valid.json", "[12]");
    assert!(valid.status.success() && String::from_utf8_lossy(&valid.stdout).contains("1..3 \"12\""), "{valid:?}");
    let broken = run_on("broken.json", "[12");
    assert_eq!((broken.status.code(), broken.stdout.len()), (Some(1), 0));
    assert!(String::from_utf8_lossy(&broken.stderr).contains("broken.json:1:"), "{broken:?}");
}

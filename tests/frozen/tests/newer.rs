//! A parser from a later generator meets this runtime.

use std::fs;
use std::path::Path;
use std::process::Command;

#[test]
fn a_parser_that_is_newer_than_its_runtime_says_so_first() {
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../ll1gen-runtime");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("newer-parser");
    let manifest = format!(
        "package = {{ name = \"newer\", edition = \"2024\" }}
         lib.path = \"parser.rs\"
         dependencies.ll1gen-runtime.path = {runtime:?}
         [workspace]"
    );
    let parser = include_str!("../parser.rs")
        .replace("require_version!(1)", "require_version!(999)")
        .replace("__private::v1", "__private::v999");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("parser.rs"), parser).unwrap();

    let arguments = ["check", "--offline", "--quiet", "--color=never", "--target-dir=target"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(&folder).output().unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    let first = report.lines().find(|line| line.starts_with("error")).unwrap_or_default();
    assert!(first.contains("newer than ll1gen-runtime") && first.contains("cargo update"), "{report}");
}

//! Runs the example.

use std::process::Command;

#[test]
fn it_reports_on_each_file() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(folder.join("valid.lua"), "print(1)").unwrap();
    std::fs::write(folder.join("broken.lua"), "print(1").unwrap();
    let mut example = Command::new(env!("CARGO_BIN_EXE_lua-example"));
    let output = example.current_dir(folder).args(["valid.lua", "broken.lua"]).output().unwrap();
    let report = "valid.lua: tokens: 4, errors: 0\nbroken.lua: tokens: 4, errors: 1\n";
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stdout)), (Some(1), report));
}

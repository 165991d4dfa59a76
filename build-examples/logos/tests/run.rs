//! Runs the example.

use std::io::Write;
use std::process::{Command, Stdio};

fn run(input: &str) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_logos-example"));
    let mut example = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    example.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = example.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn it_lists_settings_past_a_mistake() {
    let listed = "retries is 3\nhosts is [\"a\", \"b\"]\n".to_owned();
    assert_eq!(run("retries = 3;\nhosts = [\"a\", \"b\"];\n"), (Some(0), listed.clone(), String::new()));
    assert_eq!(run("retries = 3\nhosts = [\"a\", \"b\"];\n"), (Some(1), listed, "1:12: missing `;`\n".to_owned()));
}

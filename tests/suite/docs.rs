//! Runs the examples in the manual, a page at a time in a scratch folder that holds a copy of grammars/.
//!
//! - A fence with a file name after its language writes that file.
//! - A bare `ll1` or `bnf` fence is a whole grammar that must pass `ll1gen check`.
//! - In a `console` fence the shell runs each `$ ` line. The lines under it are its standard output and then its
//!   standard error, where a line `...` stands for any lines.
//! - A bare `rust` fence is a doctest of tests/generated.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::fences::{Fence, fences, pages};
use crate::support::{repository, run_in};

#[test]
fn every_example_in_the_manual_holds() {
    let mut failures = Vec::new();
    for page in pages(&repository("")) {
        let folder = tempfile::tempdir().unwrap();
        set_up(folder.path());
        for fence in fences(&page) {
            let place = format!("{}:{}", page.file_name().unwrap().display(), fence.line);
            failures.extend(try_fence(&fence, folder.path()).iter().map(|failure| format!("{place}: {failure}")));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn an_ellipsis_stands_for_any_lines_and_nothing_else_does() {
    assert!(lines_match(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(lines_match(&["a", "..."], &["a"]));
    assert!(!lines_match(&["a", "...", "c"], &["a", "c", "d"]));
    assert!(!lines_match(&["a"], &["a", "b"]));
}

fn set_up(folder: &Path) {
    fs::create_dir(folder.join(".bin")).unwrap();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_ll1gen-under-test"), folder.join(".bin/ll1gen")).unwrap();
    assert!(Command::new("cp").arg("-R").arg(repository("grammars")).arg(folder).status().unwrap().success());
}

/// Says what is wrong with the example, if anything.
fn try_fence(fence: &Fence, folder: &Path) -> Vec<String> {
    match (fence.language.as_str(), &fence.file) {
        ("", _) => vec!["the fence names no language".to_owned()],
        (_, Some(file)) => {
            fs::create_dir_all(folder.join(file).parent().unwrap()).unwrap();
            fs::write(folder.join(file), &fence.text).unwrap();
            Vec::new()
        }
        ("ll1" | "bnf", None) => {
            let file = format!("example{}.{}", fence.line, fence.language);
            fs::write(folder.join(&file), &fence.text).unwrap();
            let run = run_in(folder, &["check", &file]);
            if run.status == 0 { Vec::new() } else { vec![format!("the grammar has errors:\n{}", run.stderr)] }
        }
        ("console", None) if !fence.text.starts_with("$ ") => vec!["the fence must start with a command".to_owned()],
        ("console", None) => fence.text[2..].split("\n$ ").filter_map(|it| try_command(it, folder)).collect(),
        _ => Vec::new(),
    }
}

fn try_command(transcript: &str, folder: &Path) -> Option<String> {
    let (command, shown) = transcript.split_once('\n').unwrap_or((transcript, ""));
    let path = format!("{}:{}", folder.join(".bin").display(), std::env::var("PATH").unwrap_or_default());
    let output =
        Command::new("sh").args(["-c", command]).env("PATH", path).current_dir(folder).stdin(Stdio::null()).output();
    let output = output.unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let [shown_lines, printed_lines] =
        [shown, &printed].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    // A closing `...` must not hide a crash.
    let holds = matches!(output.status.code(), Some(0..=2)) && lines_match(&shown_lines, &printed_lines);
    (!holds).then(|| format!("`{command}` prints:\n{printed}"))
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [line, rest @ ..] if line.trim() == "..." => (0..=printed.len()).any(|at| lines_match(rest, &printed[at..])),
        [line, rest @ ..] => printed.first() == Some(line) && lines_match(rest, &printed[1..]),
    }
}

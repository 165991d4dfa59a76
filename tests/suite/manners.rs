//! What every command has in common.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{repository, run_in, run_with};

#[test]
fn every_command_has_help_with_examples() {
    let help = run_with(&[], &["--help"]);
    assert_eq!((help.status, help.stderr.as_str()), (0, ""));
    let listed =
        help.stdout.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|it| *it != "help").collect();
    assert!(commands.contains(&"parse") && help.stdout.contains("Examples:"), "{}", help.stdout);
    for command in commands {
        let help = run_with(&[], &[command, "--help"]).stdout;
        assert!(help.matches("ll1gen").count() > 1, "{help}");
    }
}

#[test]
fn version_and_completions() {
    assert_eq!(run_with(&[], &["--version"]).stdout, format!("ll1gen {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish"] {
        assert!(run_with(&[], &["completions", shell]).stdout.contains("max-errors"));
    }
}

#[test]
fn a_mistyped_command_gets_a_suggestion_but_a_file_of_that_name_is_a_grammar() {
    let run = run_with(&[], &["chek", "a.ll1"]);
    assert!(run.status == 2 && run.stderr.contains("'check'"), "{}", run.stderr);
    assert_eq!(run_with(&[("chek", "a -> \"a\";")], &["chek"]).status, 0);
}

#[test]
fn a_second_file_is_not_taken_for_a_command() {
    let run = run_with(&[], &["a.ll1", "parser.rs"]);
    assert!(run.status == 2 && run.stderr.contains("unexpected argument 'parser.rs'"), "{}", run.stderr);
}

#[test]
fn a_wrong_call_or_a_missing_file_is_status_two() {
    let grammar = [("a.ll1", "a -> \"a\";")];
    for call in
        [&[][..], &["b.ll1"], &["check", "b.ll1"], &["parse", "a.ll1"], &["a.ll1", "--lookahead=5"], &["--what"]]
    {
        let run = run_with(&grammar, call);
        assert_eq!((run.status, run.stdout.as_str(), run.stderr.is_empty()), (2, "", false), "{call:?}");
    }
}

#[test]
fn diagnostics_in_a_pipe_hold_neither_colour_nor_control_characters() {
    for call in [&["parse", "grammars/json.ll1", "--text", "[\x1b[2J]"][..], &["check", "\x1b[2J.ll1"], &["--\x1b[2J"]]
    {
        let run = run_in(&repository(""), call);
        assert!(run.stderr.starts_with("error") && !(run.stderr + &run.stdout).contains('\x1b'), "{call:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let text = format!("[{}0]", "0,".repeat(30_000));
    let mut command = Command::new(env!("CARGO_BIN_EXE_ll1gen-under-test"));
    command.arg("parse").arg(repository("grammars/json.ll1")).args(["--text", &text]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

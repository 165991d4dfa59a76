//! What fuzzing and very large inputs have found. Where a size is large, quadratic work would take many minutes.

use crate::support::{repository, run_in, run_with};

const WORDS: &str = "skip SPACE = / +/; token NAME = /[a-z]+/; soft \"type\" as NAME;";

/// The names of the tokens whose text is `type`.
fn readings_of_type(rules: &str, text: &str) -> Vec<String> {
    let run = run_with(
        &[("g.ll1", &[WORDS, rules].concat()), ("input", text)],
        &["parse", "g.ll1", "input", "--format", "sexpr"],
    );
    assert_eq!(run.status, 0, "{}", run.stderr);
    let words = run.stdout.split([' ', '\n', '(', ')']).filter(|word| word.ends_with("\"type\""));
    words.map(|word| if word.starts_with("NAME") { "NAME" } else { "type" }.to_owned()).collect()
}

#[test]
fn soft_keywords_are_linear_in_a_deep_right_recursion() {
    let readings = readings_of_type(r#"s -> l ";" "type"; l -> NAME l?;"#, &("type ".repeat(200_000) + "; type"));
    assert_eq!(readings.iter().position(|it| it == "type"), Some(200_000));
}

#[test]
fn what_a_deep_stack_refused_is_forgotten_with_that_stack() {
    let rules = r#"s -> ("-" l ";" | "+" l "type" "!")*; l -> NAME l?;"#;
    for depth in [31, 32, 33, 100] {
        let names = "a ".repeat(depth);
        let readings = readings_of_type(rules, &format!("- {names}type ; + {names}type ! ").repeat(2));
        assert_eq!(readings, ["NAME", "type", "NAME", "type"]);
    }
}

#[test]
fn a_large_group_is_not_repeated_for_each_state_within_it() {
    let branches: Vec<_> = (0..1000).map(|index| format!("\"k{index}\" \"x\"")).collect();
    let run = run_with(&[("g.ll1", &format!("s -> ({})*;", branches.join(" | ")))], &["g.ll1"]);
    assert!(run.status == 0 && run.stdout.len() < 1_000_000, "{} bytes {}", run.stdout.len(), run.stderr);
}

#[test]
fn too_many_items_are_refused_before_any_stage_unfolds_them() {
    let run = run_with(&[("g.bnf", &format!("S -> {}\nB -> b", "B".repeat(600_000)))], &["check", "g.bnf"]);
    assert!(run.stderr.contains("more than 600000 items and branches"), "{}", run.stderr);
}

#[test]
fn zero_bytes_are_refused_wherever_they_stand() {
    for margin in [0, 200] {
        let run = run_with(&[("g.ll1", &format!("{}s -> \"\0\0\";", " ".repeat(margin)))], &["check", "g.ll1"]);
        assert!(run.stderr.starts_with("error[encoding]"), "{}", run.stderr);
    }
}

#[test]
fn zero_characters_are_refused_in_utf_16_too() {
    let folder = tempfile::tempdir().unwrap();
    let bytes: Vec<u8> = "\u{feff}S -> a \0 \0".encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(folder.path().join("g.bnf"), bytes).unwrap();
    assert!(run_in(folder.path(), &["check", "g.bnf"]).stderr.starts_with("error[encoding]"));
}

#[test]
fn the_outline_escapes_the_name_of_a_rule() {
    let run = run_with(&[("g.bnf", "<a\u{1b}b> -> c")], &["parse", "g.bnf", "--text", "c"]);
    assert!(run.stdout.contains("a\\u{1b}b"), "{:?}", run.stdout);
}

#[test]
fn recovery_gets_past_a_word_before_which_a_swap_put_a_token() {
    let (lua, text) = (repository("grammars/lua.ll1"), "a,b;@4a+@i=j@(c,=`*(c,n i@F@=@l`<F\\e;");
    let run = run_with(&[], &["parse", lua.to_str().unwrap(), "--fix", "--text", text]);
    assert_eq!(run.status, 1);
    assert_eq!(run_with(&[], &["parse", lua.to_str().unwrap(), "--text", &run.stdout]).status, 0, "{}", run.stdout);
}

//! `ll1gen parse` and `ll1gen check`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Run, run_in, run_with};

const LISTS: &str = r#"
skip SPACE = /\s+/;
token WORD = /[\w&\\"]+/;
list -> "(" item* ")";
inline item -> WORD | list;
"#;

fn parse(options: &[&str]) -> Run {
    run_with(&[("g.ll1", LISTS)], &[&["parse", "g.ll1"], options].concat())
}

fn parse_bytes(bytes: &[u8], format: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.ll1"), LISTS).unwrap();
    fs::write(folder.path().join("in"), bytes).unwrap();
    run_in(folder.path(), &["parse", "g.ll1", "in", "--format", format])
}

fn json_of(run: &Run) -> Value {
    assert_eq!(run.stdout.lines().count(), 1);
    serde_json::from_str(&run.stdout).unwrap()
}

#[test]
fn json_has_every_token_and_error() {
    let run = parse(&["--text", "(é\u{2028}", "--format=json"]);
    assert!(!run.stdout.contains('\u{2028}'));
    let result = json_of(&run);
    assert_eq!((run.status, &result["file"]), (1, &json!("<text>")));
    let tokens = result["tree"]["children"].as_array().unwrap();
    assert_eq!(tokens[1], json!({ "token": "WORD", "start": 1, "end": 3, "text": "é" }));
    assert!(tokens.iter().any(|it| it["token"] == "SPACE" && it["text"] == "\u{2028}" && it["trivia"] == true));
    assert!(tokens.iter().any(|it| it["token"] == ")" && it["text"] == "" && it["missing"] == true));
    let error = &result["errors"][0];
    assert_eq!([&error["line"], &error["column"], &error["found"]], [&json!(1), &json!(3), &json!("$")]);
    assert_eq!(error["expected"].as_array().unwrap().len(), 3);
    assert_eq!(error["repair"], json!([{ "start": 3, "end": 3, "text": ")" }]));
}

#[test]
fn sexpr_and_dot_keep_text_as_text() {
    let text = r#"(a"\ (&))"#;
    assert_eq!(
        parse(&["--text", text, "--format=sexpr"]).stdout.trim_end(),
        r#"(list "(" WORD:"a\"\\" (list "(" WORD:"&" ")") ")")"#
    );
    let dot = parse(&["--text", text, "--format=dot"]).stdout;
    assert!(
        dot.contains(r#"label="WORD\na\"\\"]"#) && dot.contains(r#"\n&amp;""#) && dot.contains("n3 -> n5;"),
        "{dot}"
    );
}

#[test]
fn every_format_is_linear_on_a_deep_tree() {
    let text = "(".repeat(30_000) + &")".repeat(30_000);
    for format in ["tree", "sexpr", "json", "dot"] {
        let run = parse_bytes(text.as_bytes(), format);
        assert!(run.status == 0 && (text.len()..100 * text.len()).contains(&run.stdout.len()), "{format}");
    }
}

#[test]
fn options_reach_the_parser() {
    let error_count = |options: &[&str]| {
        let text = "(a b c d ? e f g h ? i j k l ? m n o (p (q)))";
        json_of(&parse(&[&["--format=json", "--text", text], options].concat()))["errors"].as_array().unwrap().len()
    };
    assert_eq!([error_count(&[]), error_count(&["--max-errors=2"]), error_count(&["--recovery=stop"])], [3, 2, 1]);
    assert_eq!(parse(&["--text", "(((((())))))", "--max-depth=3"]).status, 1);
    assert_eq!(parse(&["--text", "a", "--start=item", "--format=sexpr"]).stdout, "(item WORD:\"a\")\n");
    assert!(parse(&["--text", "a", "--start=iten"]).stderr.contains("did you mean `item`"));
}

#[test]
fn fix_mends_mistakes_past_the_cap() {
    let run = parse(&["--fix", "--max-errors=1", "--text", "(a b c d ? e f g h ? i j k l"]);
    assert_eq!(run.status, 1);
    assert_eq!(parse(&["--text", &run.stdout]).status, 0, "{}", run.stdout);
}

#[test]
fn many_files_get_a_summary_and_the_worst_status() {
    let files = [("g.ll1", LISTS), ("good", "()"), ("bad", "(")];
    let run = run_with(&files, &["parse", "g.ll1", "absent", "bad", "good", "--format=json"]);
    assert_eq!((run.status, run.stdout.lines().count()), (2, 2));
    assert!(run.stderr.ends_with("3 files: 1 fine, 1 with errors, 1 unreadable\n"), "{}", run.stderr);
    assert_eq!(run_with(&files, &["parse", "g.ll1", "bad", "good", "--format=none"]).status, 1);
}

#[test]
fn utf16_is_read_and_invalid_utf8_is_placed() {
    let utf16: Vec<u8> = "\u{feff}(é)".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(parse_bytes(&utf16, "sexpr").stdout, "(list \"(\" WORD:\"é\" \")\")\n");
    let run = parse_bytes(b"(a\r\n b\xff)", "tree");
    assert!(run.status == 1 && run.stderr.contains("invalid UTF-8") && run.stderr.contains("in:2:3"), "{}", run.stderr);
    let result = json_of(&parse_bytes(b"(a\r\n b\xff)", "json"));
    assert_eq!([&result["errors"][0]["start"], &result["errors"][0]["line"]], [6, 2]);
}

#[cfg(unix)]
#[test]
fn four_gibibytes_are_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.ll1"), LISTS).unwrap();
    // The file is one hole, and takes no room.
    fs::File::create(folder.path().join("huge")).unwrap().set_len(1 << 32).unwrap();
    let run = run_in(folder.path(), &["parse", "g.ll1", "huge"]);
    assert!(run.status == 2 && run.stderr.contains("4 GiB"), "{}", run.stderr);
}

#[test]
fn check_gives_diagnostics_as_json() {
    let run = run_with(&[("g.ll1", "a -> \"x\"\n  | b;")], &["check", "g.ll1", "--format=json"]);
    let diagnostic = &json_of(&run)["diagnostics"][0];
    assert_eq!((run.status, run.stderr.as_str()), (1, ""));
    assert_eq!(
        [&diagnostic["severity"], &diagnostic["code"], &diagnostic["file"]],
        ["error", "undefined-name", "g.ll1"]
    );
    assert_eq!([&diagnostic["line"], &diagnostic["column"]], [2, 5]);
    let clean = run_with(&[("g.ll1", LISTS)], &["check", "g.ll1", "--format=json"]);
    assert_eq!((clean.status, json_of(&clean)), (0, json!({ "diagnostics": [] })));
}

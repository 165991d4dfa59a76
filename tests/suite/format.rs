//! `ll1gen fmt`.

use crate::support::{repository, run_in};

/// The exit status, and the file's bytes afterwards.
fn format(name: &str, bytes: &[u8], options: &[&str]) -> (i32, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let run = run_in(folder.path(), &[&["fmt", name], options].concat());
    (run.status, std::fs::read(folder.path().join(name)).unwrap())
}

fn formatted(name: &str, text: &str) -> String {
    let (status, bytes) = format(name, text.as_bytes(), &[]);
    assert_eq!(status, 0);
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_layout_of_ll1() {
    let text = r#"
//! A sample.


start   program ;token NAME "a name"=/[a-z]+/;// Beside.
precedence{left "+" "-" ;

  // Tightest.
  right "^";}
mode text{token END="`" pop;use NAME;}
program::=statements : stmt *;
stmt→"if" cond:expr "then" then:stmt ( "else" otherwise:stmt ) ?=>If|"let" NAME=>Let|"!=" @error( "no" )|;
documented ->
   /// The first.
   list < NAME , "," > // Beside.
   /// The second.
   | NAME ++ "," // Last.
   ;
operator -> "plus" | "minus" | "times" | "divided by" | "modulo" | "to the power of" | "and" | "or" | "xor" | "implies";
long -> "a first literal of some length" ("a second literal of some length" "and a third" | "a fourth literal of some length" NAME)* "the end";
a_rule_with_a_very_long_name -> "x" => X | "y" => Y;
"#;
    insta::assert_snapshot!(formatted("g.ll1", text));
}

#[test]
fn the_layout_of_bnf() {
    let text = "Exercise 2\n\n\n(1) E→FE'\n(2) E'->+FE'|eps\n→ 'x'\n\n// Factors.\n  F→(E)\n|id";
    let expected = "Exercise 2\n\n(1) E  → F E'\n(2) E' → + F E' | ε\n       | 'x'\n\n// Factors.\nF → ( E )\n  | id\n";
    assert_eq!(formatted("g.bnf", text), expected);
}

#[test]
fn check_changes_nothing_and_neither_does_a_syntax_error() {
    assert_eq!(format("g.ll1", b"a->b;", &["--check"]), (1, b"a->b;".to_vec()));
    assert_eq!(format("g.ll1", b"a -> b;\n", &["--check"]), (0, b"a -> b;\n".to_vec()));
    for broken in [&b"a->(b;"[..], b"a->'b';", b"a->\"\xe9\";"] {
        assert_eq!(format("g.ll1", broken, &[]), (1, broken.to_vec()));
    }
}

#[test]
fn the_encoding_and_line_ends_stay() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let (before, after) =
        (utf16("\u{feff}a->b;\r\n/* é\r\n */b->;"), utf16("\u{feff}a -> b;\r\n/* é\r\n */\r\nb -> ;\r\n"));
    assert_eq!(format("g.ll1", &before, &[]), (0, after));
}

#[test]
fn the_shipped_grammars_are_formatted() {
    let run = run_in(&repository(""), &["fmt", "--check", "grammars"]);
    assert_eq!(run.status, 0, "run `ll1gen fmt grammars`:\n{}", run.stderr);
}

//! `ll1gen doc`. What takes a browser is in `tests/oracles/report_in_chromium.py`.

use crate::support::run_with;
use crate::textbook::{DANGLING_ELSE, EXPRESSIONS, LEFT_RECURSIVE, output, run};

#[test]
fn a_grammar_with_conflicts_gets_a_page_with_their_examples() {
    let page = output("doc", DANGLING_ELSE, &[]);
    assert!(page.contains("<p>Example: <code>i b t") && page.contains("class=\"conflict\""));
    assert_eq!(page.matches("<svg").count(), 3);
    assert_eq!(page, output("doc", DANGLING_ELSE, &[]));
}

#[test]
fn every_kind_of_grammar_gets_its_errors_and_a_trace() {
    let cases = [
        (EXPRESSIONS, "(id", "error: missing ), pop )"),
        (LEFT_RECURSIVE, "id+id*", "error: s"),
        (DANGLING_ELSE, "ia", "error: skip a"),
    ];
    for (grammar, input, step) in cases {
        let page = output("doc", grammar, &["--text", input]);
        assert!(page.contains("<code>&lt;text&gt;</code> <span class=\"badge bad\">1 error</span>"), "{grammar}");
        assert!(page.contains(&format!("<td>{step}")), "{grammar}");
    }
}

#[test]
fn text_from_the_grammar_and_the_input_stays_text() {
    let grammar = "/// <x-y>\ntoken T \"<x-y>\" = /<x-y>+/;\n/// `<x-y>`\ns -> T l<\"<x-y>\"> | \"!\" @error(\"<x-y>\");\nl<A> -> A;";
    for text in ["<x-y>><x-y>", "!<x-y>\u{1b}"] {
        let run = run_with(&[("<x-y>.ll1", grammar)], &["doc", "<x-y>.ll1", "--text", text]);
        assert!(
            run.stdout.contains("&lt;x-y&gt;") && !run.stdout.contains("<x-y") && !run.stdout.contains('\u{1b}'),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn large_input_is_cut_short_or_refused() {
    let page = output("doc", EXPRESSIONS, &["--text", &["(".repeat(1_000), ")".repeat(1_000)].join("id")]);
    assert!(page.contains("Only the first 5000 are shown") && page.matches("<details").count() < 200);
    let refused = run_with(&[("g.bnf", EXPRESSIONS), ("in", &" ".repeat(300_000))], &["doc", "g.bnf", "in"]);
    assert!(refused.status == 1 && refused.stderr.contains("256 KiB"), "{}", refused.stderr);
}

#[test]
fn neither_the_grammar_nor_the_input_is_overwritten() {
    assert_eq!(run("doc", EXPRESSIONS, &["-o", "g.bnf"]).status, 2);
    let run = run_with(&[("g.bnf", EXPRESSIONS), ("in", "id")], &["doc", "g.bnf", "in", "-o", "in"]);
    assert!(run.status == 2 && run.stderr.contains("refusing to overwrite the input"), "{}", run.stderr);
}

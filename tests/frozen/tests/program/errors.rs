//! Errors, recovery and its options.

use ll1gen_runtime::{Edit, Label, LineIndex, Options, Recovery, SyntaxError};

use crate::parser::{self, Expr, TokenKind};

fn messages(text: &str, options: &Options) -> Vec<String> {
    parser::parse_with(text, options).errors().iter().map(|error| error.message.clone()).collect()
}

#[test]
fn an_error_is_data() {
    let text = "print 1\nfn f(a) a\n";
    let tree = parser::parse(text);
    let [error] = tree.errors() else { panic!("{tree:?}") };
    let SyntaxError { span, message, found, expected, repair, .. } = error.clone();
    let (line, column, labels, notes) = (error.line(), error.column(), error.labels(), error.notes());
    assert_eq!((line, column, found.as_str(), expected), (2, span.start - 7, "NAME", vec!["ARROW".to_owned()]));
    assert!(matches!(&repair[..], [Edit { span, text, .. }] if span.is_empty() && text.trim() == "->"));
    assert!(labels.iter().all(|Label { span, message, .. }| span.end <= text.len() && !message.is_empty()));
    assert_eq!(notes, Vec::<String>::new());
    assert_eq!((error as &dyn std::error::Error).to_string(), format!("2:{column}: {message}"));
    assert!(error.render("a.txt", text).contains(&format!("a.txt:2:{column}")));
    assert_eq!(parser::validate(&tree.repaired_text()), Ok(()));
    assert!(tree.tokens().any(|token| token.is_missing() && token.kind() == TokenKind::Arrow));

    let own = SyntaxError::new(&LineIndex::new(text), 11..12, "f is defined twice");
    assert_eq!(own.to_string(), "2:4: f is defined twice");
}

#[test]
fn a_required_child_is_there_even_when_missing() {
    let tree = parser::parse_formula_with("1 *", &Options::new().recovery(Recovery::Stop));
    let Expr::Binary(product) = tree.root() else { panic!("{tree:?}") };
    assert!(product.has_errors() && product.rhs().is_missing() && !product.lhs().has_errors());
}

#[test]
fn text_that_is_no_token_is_skipped() {
    let tree = parser::parse("print 1 ??\n");
    assert!(tree.token_at(8).is_some_and(|token| token.kind() == TokenKind::Unknown && token.is_skipped()));
}

#[test]
fn options_steer_recovery() {
    let text = "let a 1\nprint 2\nprint 3\nlet b 4\n";
    let count = |options: Options| messages(text, &options).len();
    assert_eq!(
        [Recovery::Repair, Recovery::Panic, Recovery::Stop].map(|it| count(Options::new().recovery(it))),
        [2, 2, 1]
    );
    assert_eq!(count(Options::new().max_errors(1)), 1);

    let reword = Options::new().on_error(|mut error| {
        error.message = format!("line {}", error.line());
        (error.line() > 1).then_some(error)
    });
    assert_eq!(messages(text, &reword), ["line 4"]);

    let deep = format!("print {}1{}", "(".repeat(50), ")".repeat(50));
    assert_eq!([20, 500].map(|depth| messages(&deep, &Options::new().max_depth(depth)).len()), [1, 0]);
}

#[test]
fn the_hints_of_the_grammar_give_its_messages() {
    for (text, message) in [
        ("print a != b", "write `==` and swap the branches"),
        ("print (1 + )", "an operand is missing"),
        ("] print 2", "this bracket closes nothing"),
        ("let a: = 3", "a type is missing"),
    ] {
        assert_eq!(messages(text, &Options::new()), [message]);
    }
}

#[test]
fn each_of_these_is_one_mistake() {
    for text in ["print a < b < c", "print \"\\q\"", "print 3x", "print 1 (* a", "print `a", "print a > > b"] {
        assert_eq!(messages(text, &Options::new()).len(), 1, "{text}");
    }
}

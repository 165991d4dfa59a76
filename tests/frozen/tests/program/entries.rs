//! Each way to start a parse.

use ll1gen_runtime::{Buffers, Options};

use crate::parser::{self, Expr, FormulaTree, NodeKind, ProgramTree, TokenKind, Tree};

#[test]
fn each_start_rule_has_every_entry() {
    let (text, options) = ("print 1", Options::default());
    let tokens = [(TokenKind::Print, 0..5), (TokenKind::Number, 6..7)];
    let expected: Tree<'_> = parser::parse(text);
    let programs: [ProgramTree<'_>; 9] = [
        parser::parse_with(text, &options),
        parser::parse_reusing(text, &options, parser::parse("print 2 + 3").into_buffers()),
        parser::parse_tokens(text, &options, tokens.clone()),
        parser::parse_with_hook(text, &options, |_| None),
        parser::parse_program(text),
        parser::parse_program_with(text, &options),
        parser::parse_program_reusing(text, &options, Buffers::default()),
        parser::parse_program_tokens(text, &options, tokens),
        parser::parse_program_with_hook(text, &options, |_| None),
    ];
    assert_eq!((expected.syntax().kind(), expected.errors()), (NodeKind::Program, &[][..]));
    for tree in programs {
        assert_eq!(format!("{tree:?}"), format!("{expected:?}"));
    }

    let formulas: [FormulaTree<'_>; 5] = [
        parser::parse_formula("1"),
        parser::parse_formula_with("1", &options),
        parser::parse_formula_reusing("1", &options, Buffers::default()),
        parser::parse_formula_tokens("1", &options, [(TokenKind::Number, 0..1)]),
        parser::parse_formula_with_hook("1", &options, |_| None),
    ];
    for tree in formulas {
        assert!(tree.errors().is_empty() && matches!(tree.root(), Expr::Number(_)), "{tree:?}");
        assert_eq!(tree.syntax().kind(), NodeKind::Formula);
    }
}

#[test]
fn validation_gives_the_first_error() {
    assert_eq!(parser::validate("print 1"), Ok(()));
    assert_eq!(parser::validate_formula("1"), Ok(()));
    assert_eq!(parser::validate_program("print").unwrap_err(), parser::parse("print").errors()[0]);
}

#[test]
fn completion_lists_what_may_come() {
    assert_eq!(parser::expected_at("let a ", 6), [TokenKind::Colon, TokenKind::Eq]);
    assert_eq!(parser::expected_program_at("fn f ", 5), [TokenKind::LParen]);
    assert!(parser::expected_formula_at("1 + ", 4).contains(&TokenKind::Blob));
}

#[test]
fn a_hook_finds_the_extern_tokens() {
    let text = "3:a)b %%";
    let tree = parser::parse_formula_with_hook(text, &Options::new(), |at| match at {
        0 => Some((TokenKind::Blob, 5)),
        6 => Some((TokenKind::Pragma, 8)),
        _ => None,
    });
    assert!(tree.errors().is_empty(), "{tree:?}");
    assert!(matches!(tree.root(), Expr::Blob(blob) if blob.text() == "3:a)b"));
    assert!(tree.token_at(6).is_some_and(|token| token.kind() == TokenKind::Pragma && token.is_trivia()));
}

#[test]
fn kinds_know_their_names() {
    assert_eq!((TokenKind::Arrow.name(), TokenKind::Arrow.literal()), ("ARROW", Some("->")));
    assert_eq!((TokenKind::Name.name(), TokenKind::Name.literal()), ("NAME", None));
    assert_eq!((TokenKind::EndOfInput.name(), TokenKind::DotDotDot.name()), ("$", "..."));
    assert_eq!((NodeKind::While.name(), NodeKind::ListExprComma.name()), ("While", "list"));
}

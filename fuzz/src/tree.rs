//! The promises of a tree.

use std::ops::Range;

use ll1gen_runtime::{Element, Event, Node, Tree};

use crate::assert_printable;

pub fn check(tree: &Tree<'_>, text: &str) {
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text, "the tree is not lossless");
    assert_eq!(tree.syntax().span(), 0..text.len());
    let mut tokens = tree.tokens();
    for event in tree.syntax().walk() {
        match event {
            Event::Enter(node) => check_children(node),
            Event::Token(token) => assert_eq!(Some(token), tokens.next(), "the walk is out of step with the tokens"),
            Event::Leave(_) => {}
        }
    }
    assert_eq!(tokens.next(), None, "a token is in no node");

    for token in tree.tokens() {
        assert!(!token.is_missing() || token.text().is_empty(), "{token:?} is missing but has text");
        assert!(token.has_errors() || !(token.is_missing() || token.is_skipped()), "{token:?} is not flagged");
    }
    let is_flawed = tree.tokens().any(|token| token.has_errors());
    assert_eq!(tree.syntax().has_errors(), !tree.errors().is_empty(), "the root and the errors disagree:\n{tree:?}");
    // The end of the input is no token of the tree, so a depth limit that is passed there has none to flag.
    let needs_flag = tree.errors().iter().any(|it| !(it.found == "$" && it.message.contains("nests too deeply")));
    assert!(is_flawed || !needs_flag, "an error has no flagged token:\n{tree:?}");
    assert!(!is_flawed || !tree.errors().is_empty(), "a flagged token has no error:\n{tree:?}");
    check_errors(tree, text);
}

/// The children tile their parent, and know it.
fn check_children(node: Node<'_>) {
    let mut end = node.span().start;
    for child in node.children() {
        assert_eq!(child.span().start, end, "a gap or an overlap in {node:?}");
        end = child.span().end;
        let parent = match child {
            Element::Node(child) => child.parent(),
            Element::Token(child) => Some(child.parent()),
        };
        assert_eq!(parent, Some(node));
    }
    assert_eq!(end, node.span().end, "the children do not fill {node:?}");
}

fn check_errors(tree: &Tree<'_>, text: &str) {
    let is_in_text = |span: &Range<usize>| text.get(span.clone()).is_some();
    let (errors, lines) = (tree.errors(), tree.line_index());
    assert!(errors.is_sorted_by_key(|error| error.span.start), "errors are out of order: {errors:#?}");
    for error in errors {
        assert!(is_in_text(&error.span) && !error.message.is_empty(), "{error:#?}");
        assert!(error.labels().iter().all(|label| is_in_text(&label.span)), "{error:#?}");
        assert!(error.repair.iter().all(|edit| is_in_text(&edit.span)), "{error:#?}");
        assert!(error.repair.is_sorted_by(|edit, next| edit.span.end <= next.span.start), "{error:#?}");
        let position = lines.position(error.span.start);
        assert_eq!((error.line(), error.column()), (position.line, position.column));
    }
    for error in errors.first().into_iter().chain(errors.last()) {
        assert_printable(&error.render("input", text));
    }
    let repaired = tree.repaired_text();
    assert!(!errors.is_empty() || repaired == text, "valid text was changed");
}

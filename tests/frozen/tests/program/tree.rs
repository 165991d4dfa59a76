//! The untyped tree.

use std::collections::HashSet;

use ll1gen_runtime::{Children, Element, Event, LineIndex, Position, Tokens, Walk};

use crate::parser::{self, NodeKind, SyntaxElement, SyntaxNode, SyntaxToken, TokenKind, Tree};

#[test]
fn trivia_of_each_kind_are_kept() {
    let text = "\u{feff}#!run\nprint (* a (* b *) *) größe\n";
    let tree = parser::parse(text);
    let tokens: Tokens<'_, _> = tree.tokens();
    assert_eq!(tokens.clone().map(SyntaxToken::text).collect::<String>(), text);
    let trivia: Vec<_> = tokens.filter(|token| token.is_trivia()).map(SyntaxToken::kind).collect();
    use TokenKind::{ByteOrderMark, Comment, Newline, Shebang, Space};
    assert_eq!(trivia, [ByteOrderMark, Shebang, Newline, Space, Comment, Space]);
    assert_eq!((tree.text(), tree.repaired_text().as_str()), (text, text));
}

#[test]
fn elements_know_their_neighbours() {
    let tree = parser::parse("print a+-b");
    let plus: SyntaxToken<'_> = tree.token_at(7).unwrap();
    assert_eq!((plus.name(), plus.span(), plus.to_string()), ("+", 7..8, "+".to_owned()));
    assert!(!plus.is_missing() && !plus.is_skipped() && !plus.has_errors());
    assert_eq!((plus.previous_token().unwrap().text(), plus.next_token().unwrap().text()), ("a", "-"));

    let sum: SyntaxNode<'_> = plus.parent();
    assert_eq!((sum.name(), sum.span(), sum.text()), ("Binary", 6..10, "a+-b"));
    assert!(!sum.is_missing() && !sum.has_errors() && sum.next_sibling().is_none());
    assert_eq!(sum.previous_sibling().map(SyntaxElement::text), Some(" "));
    assert_eq!(sum.ancestors().last(), Some(tree.syntax()));
    assert_eq!(sum.parent().map(SyntaxNode::kind), Some(NodeKind::Print));
    assert_eq!(sum.tokens().rev().map(SyntaxToken::text).collect::<String>(), "b-+a");

    let children: Children<'_, _> = sum.children();
    let [left, operator, right] = children.collect::<Vec<_>>()[..] else { panic!("{tree}") };
    assert_eq!((operator.as_token(), right.as_node()), (Some(plus), sum.child_nodes().next()));
    assert_eq!((plus.previous_sibling(), plus.next_sibling()), (Some(left), Some(right)));
    assert_eq!((left.next_sibling(), right.previous_sibling()), (Some(operator), Some(Element::Token(plus))));
    assert_eq!((right.name(), right.span(), right.parent()), ("Negate", 8..10, Some(sum)));
    assert!(!right.is_missing() && !right.has_errors());
    assert_eq!(HashSet::from([SyntaxElement::from(sum), Element::Node(sum), plus.into()]).len(), 2);
    assert!(tree.syntax().descendants().any(|node| node == sum));
}

#[test]
fn a_walk_can_pass_over_a_node() {
    let tree = parser::parse("print(1)");
    let mut walk: Walk<'_, _> = tree.syntax().walk();
    let mut seen = String::new();
    while let Some(event) = walk.next() {
        match event {
            Event::Enter(node) if node.kind() == NodeKind::Group => walk.skip_children(),
            Event::Enter(_) => seen += "<",
            Event::Token(token) => seen += token.text(),
            Event::Leave(_) => seen += ">",
        }
    }
    assert_eq!(seen, "<<<print>>>>");
}

#[test]
fn an_owned_tree_outlives_its_text_and_crosses_threads() {
    let tree: Tree<'static> = parser::parse(&String::from("print 1")).into_owned();
    let copy = tree.clone();
    let outline = std::thread::scope(|scope| scope.spawn(|| tree.to_string()).join().unwrap());
    assert_eq!(outline, std::thread::spawn(move || copy.to_string()).join().unwrap());
    assert!(outline.contains("Print 0..7"), "{outline}");
}

#[test]
fn offsets_become_lines_and_columns() {
    let tree = parser::parse("print 1\r\nprint é+1");
    let lines: LineIndex<'_> = tree.line_index();
    let Position { line, column, .. } = lines.position(17);
    assert_eq!((line, column, lines.line_span(1), lines.line_span(3)), (2, 8, Some(0..7), None));
}

#[test]
fn views_errors_and_options_can_be_shared_between_threads() {
    fn share<T: Clone + Send + Sync>(_: T) {}
    let tree = parser::parse("print (1");
    share((tree.root(), tree.syntax(), tree.errors(), ll1gen_runtime::Options::new(), &tree));
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| tree.root().text()).join().unwrap()), "print (1");
}

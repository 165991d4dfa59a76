//! A tree without its trivia, as `(Node "literal" TOKEN:"text" …)`.

use std::fmt::{self, Display, Formatter};

use ll1gen_runtime::{Event, Node, Token};

use super::JsonString;

/// The width within which a node stays on one line.
const LINE_WIDTH: usize = 100;
/// Deeper nodes are not indented further, which keeps the text of a very deep tree linear in size.
const MAX_INDENT: usize = 40;

/// One line, or with `{:#}` a line for each child of a node that is too wide.
pub struct Sexpr<'t>(pub Node<'t>);

impl Display for Sexpr<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut widths = if f.alternate() { self.widths() } else { Vec::new() }.into_iter();
        // The nodes that are too wide are always the outermost of those that are open.
        let (mut depth, mut wide_depth) = (0, 0);
        for event in self.events() {
            let indent = 2 * depth.min(MAX_INDENT);
            match event {
                Event::Leave(_) => {}
                _ if depth == 0 => {}
                _ if depth == wide_depth => write!(f, "\n{:indent$}", "")?,
                _ => f.write_str(" ")?,
            }
            match event {
                Event::Enter(node) => {
                    write!(f, "({}", Name(node.name()))?;
                    let is_wide = widths.next().is_some_and(|width| width > LINE_WIDTH.saturating_sub(indent).max(60));
                    wide_depth += usize::from(is_wide && wide_depth == depth);
                    depth += 1;
                }
                Event::Token(token) => write!(f, "{}", Leaf(token))?,
                Event::Leave(_) => {
                    f.write_str(")")?;
                    depth -= 1;
                    wide_depth = wide_depth.min(depth);
                }
            }
        }
        Ok(())
    }
}

impl<'t> Sexpr<'t> {
    fn events(&self) -> impl Iterator<Item = Event<'t>> {
        self.0.walk().filter(|event| !matches!(event, Event::Token(token) if token.is_trivia()))
    }

    /// How wide each node is on one line, parents first.
    fn widths(&self) -> Vec<usize> {
        let (mut widths, mut open, mut column) = (Vec::new(), Vec::new(), 0);
        for event in self.events() {
            match event {
                Event::Enter(node) => {
                    open.push(widths.len());
                    widths.push(column + 1);
                    column += 2 + node.name().chars().count();
                }
                Event::Token(token) => column += 1 + Leaf(token).to_string().chars().count(),
                Event::Leave(_) => {
                    column += 1;
                    if let Some(node) = open.pop() {
                        widths[node] = column - widths[node];
                    }
                }
            }
        }
        widths
    }
}

struct Leaf<'t>(Token<'t>);

impl Display for Leaf<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(token) = self;
        let (name, text) = (Name(token.name()), JsonString(token.text()));
        if token.is_missing() {
            write!(f, "(:missing {name})")
        } else if token.is_skipped() {
            write!(f, "(:skipped {text})")
        } else if token.name() == token.text() {
            write!(f, "{text}")
        } else {
            write!(f, "{name}:{text}")
        }
    }
}

/// Bare if it is a word, and otherwise quoted.
struct Name<'a>(&'a str);

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_word = self.0.chars().all(|character| character.is_alphanumeric() || "_'".contains(character));
        if is_word { f.write_str(self.0) } else { JsonString(self.0).fmt(f) }
    }
}

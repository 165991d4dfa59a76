//! Prints a tree as an outline.

use core::fmt;
use core::ops::Range;

use super::{Event, Node};

/// Deeper lines give their depth as a number, which keeps the output of a very deep tree linear in size.
const MAX_INDENT: usize = 64;

pub(super) fn outline(root: Node<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut depth = 0;
    for event in root.walk() {
        match event {
            Event::Enter(node) => {
                indent(depth, f)?;
                writeln!(f, "{node:?}")?;
                depth += 1;
            }
            Event::Token(token) => {
                indent(depth, f)?;
                writeln!(f, "{token:?}")?;
            }
            Event::Leave(_) => depth -= 1,
        }
    }
    Ok(())
}

/// The name of a literal, or of a rule in `< >`, may hold a line end or another control character.
pub(super) fn heading(name: &str, span: Range<usize>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if name.contains(char::is_control) {
        write!(f, "{} {span:?}", name.escape_debug())
    } else {
        write!(f, "{name} {span:?}")
    }
}

fn indent(depth: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if depth > MAX_INDENT { write!(f, "[{depth}] ") } else { write!(f, "{:1$}", "", 2 * depth) }
}

//! A node or a token.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

use super::storage::{Slot, Storage};
use super::{Node, Token};
use crate::language::{Language, Untyped};

/// A child of a node.
#[derive(Clone, Copy)]
pub enum Element<'t, L = Untyped> {
    /// A match of a rule.
    Node(Node<'t, L>),
    /// A leaf.
    Token(Token<'t, L>),
}

/// Evaluates `$body` with `$it` bound to the node or to the token.
macro_rules! either {
    ($element:expr, $it:ident => $body:expr) => {
        match $element {
            Element::Node($it) => $body,
            Element::Token($it) => $body,
        }
    };
}

impl<'t, L: Language> Element<'t, L> {
    pub(crate) fn new(storage: &'t Storage<'t>, slot: Slot) -> Self {
        match slot {
            Slot::Node(index) => Self::Node(Node::new(storage, index)),
            Slot::Token(index) => Self::Token(Token::new(storage, index)),
        }
    }

    /// The node, if it is one.
    pub fn as_node(self) -> Option<Node<'t, L>> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    pub fn as_token(self) -> Option<Token<'t, L>> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    /// Its kind's name in the grammar.
    pub fn name(self) -> &'t str {
        either!(self, it => it.name())
    }

    /// The bytes of the input that it covers.
    pub fn span(self) -> Range<usize> {
        either!(self, it => it.span())
    }

    /// The input that it covers.
    pub fn text(self) -> &'t str {
        either!(self, it => it.text())
    }

    /// Whether recovery supplied all of it.
    pub fn is_missing(self) -> bool {
        either!(self, it => it.is_missing())
    }

    /// Whether any token of it is missing, skipped or otherwise part of a mistake.
    pub fn has_errors(self) -> bool {
        either!(self, it => it.has_errors())
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Node<'t, L>> {
        match self {
            Self::Node(node) => node.parent(),
            Self::Token(token) => Some(token.parent()),
        }
    }

    /// The next child of its parent.
    pub fn next_sibling(self) -> Option<Self> {
        self.sibling(1)
    }

    /// The child of its parent before it.
    pub fn previous_sibling(self) -> Option<Self> {
        self.sibling(-1)
    }

    fn sibling(self, offset: isize) -> Option<Self> {
        let (storage, slot) = match self {
            Self::Node(node) => (node.storage, Slot::Node(node.index)),
            Self::Token(token) => (token.storage, Slot::Token(token.index)),
        };
        Some(Self::new(storage, storage.links().sibling(slot, offset)?))
    }
}

impl<L> PartialEq for Element<'_, L> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Node(a), Self::Node(b)) => a == b,
            (Self::Token(a), Self::Token(b)) => a == b,
            _ => false,
        }
    }
}

impl<L> Eq for Element<'_, L> {}

impl<L> Hash for Element<'_, L> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        either!(self, it => it.hash(state));
    }
}

/// The element's text.
impl<L: Language> fmt::Display for Element<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl<L: Language> fmt::Debug for Element<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        either!(self, it => it.fmt(f))
    }
}

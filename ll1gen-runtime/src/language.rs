//! The types through which a generated parser names its kinds and roots.

use core::fmt::Debug;
use core::hash::Hash;

use crate::tables::Tables;
use crate::tree::Node;

/// A grammar's kinds of nodes and tokens. Generated code implements this; it is not meant for other code.
pub trait Language: Copy + 'static {
    /// What [`Node::kind`] returns.
    type NodeKind: Copy + Debug + Eq + Hash;
    /// What [`Token::kind`](crate::Token::kind) returns.
    type TokenKind: Copy + Debug + Eq + Hash;

    #[doc(hidden)]
    fn node_kind(raw: u16) -> Self::NodeKind;
    #[doc(hidden)]
    fn token_kind(raw: u16) -> Self::TokenKind;
}

/// A start rule of the language `L`. Generated code implements this; it is not meant for other code.
pub trait Start<L: Language> {
    /// What [`Tree::root`](crate::Tree::root) returns.
    type Root<'t>;

    #[doc(hidden)]
    fn root(node: Node<'_, L>) -> Self::Root<'_>;
    #[doc(hidden)]
    fn tables() -> &'static Tables<'static>;
}

/// The language of a tree whose grammar was not known at compile time. Its kinds are numbers.
#[derive(Clone, Copy, Debug)]
pub enum Untyped {}

impl Language for Untyped {
    type NodeKind = u16;
    type TokenKind = u16;

    fn node_kind(raw: u16) -> u16 {
        raw
    }

    fn token_kind(raw: u16) -> u16 {
        raw
    }
}

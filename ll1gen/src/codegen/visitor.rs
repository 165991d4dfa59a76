//! `AnyNode` and `Visitor`, which go from a node of any kind to its view.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{Doc, code};
use super::names::{Names, Scope, ident, snake};
use super::prelude::Prelude;
use super::views::Views;
use crate::grammar::{Grammar, NodeId};

pub fn definitions(grammar: &Grammar, names: &Names, views: &Views<'_>, prelude: &Prelude) -> TokenStream {
    let mut scope = Scope::new(&[]);
    let [mut variants, mut casts, mut methods, mut enters, mut leaves] = [(); 5].map(|()| TokenStream::new());
    for (index, name) in names.nodes.iter().enumerate() {
        let (kind, view) = (ident(name), views.of_node(NodeId::new(index)));
        let enter = scope.claim(&format!("enter_{}", snake(name)));
        let (enter, leave) = (ident(&enter), ident(&enter.replacen("enter", "leave", 1)));
        let shown = code(&grammar.nodes[index].name);
        let [doc, enter_doc, leave_doc] =
            ["", "Comes before the children of each ", "Comes after the children of each "]
                .map(|lead| Doc::new(format!("{lead}{shown}.")).attributes());
        variants.extend(quote!(#doc #kind(#view<'t>),));
        casts.extend(quote!(NodeKind::#kind => Self::#kind(v1::view(node)),));
        methods.extend(quote! {
            #enter_doc fn #enter(&mut self, node: #view<'t>) {}
            #leave_doc fn #leave(&mut self, node: #view<'t>) {}
        });
        enters.extend(quote!(AnyNode::#kind(it) => self.#enter(it),));
        leaves.extend(quote!(AnyNode::#kind(it) => self.#leave(it),));
    }
    let from = &prelude.from;
    quote! {
        /// The view of a node of any kind. `AnyNode::from` makes it from a `SyntaxNode`.
        #[derive(Clone, Copy, Debug)]
        pub enum AnyNode<'t> { #variants }

        impl<'t> #from<SyntaxNode<'t>> for AnyNode<'t> {
            #[inline]
            fn from(node: SyntaxNode<'t>) -> Self {
                match node.kind() { #casts }
            }
        }

        /// Is told of each node and token below a node, in order. Implement the methods that you need, and call `walk`.
        pub trait Visitor<'t> {
            /// Visits `node` and all below it. It uses no recursion, so any depth is safe.
            fn walk(&mut self, node: SyntaxNode<'t>) {
                let mut walk = node.walk();
                while let Some(event) = walk.next() {
                    match event {
                        runtime::Event::Enter(node) => {
                            match AnyNode::from(node) { #enters }
                            if !self.should_descend(node) {
                                walk.skip_children();
                            }
                        }
                        runtime::Event::Token(token) => self.token(token),
                        runtime::Event::Leave(node) => match AnyNode::from(node) { #leaves }
                    }
                }
            }

            /// Whether to visit the children of a node that has just been entered. It is left either way.
            fn should_descend(&mut self, node: SyntaxNode<'t>) -> bool { true }

            /// Comes for each token, with trivia and with missing and skipped tokens.
            fn token(&mut self, token: SyntaxToken<'t>) {}

            #methods
        }
    }
}

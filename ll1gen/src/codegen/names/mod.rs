//! Rust names for what a grammar has.
//!
//! One rule settles every clash that is not the user's own: a name that is taken gets a trailing underscore.

mod case;
mod collisions;
mod scripts;

use std::collections::HashMap;

pub use case::{camel, snake, type_name};
pub use collisions::check;
use proc_macro2::{Ident, Span};
pub use scripts::script_witnesses;

use crate::grammar::{Definition, Grammar, RuleId, TokenId};

/// Words that only a raw identifier can be, in any edition.
const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];
/// Words that not even a raw identifier can be.
const PATH_KEYWORDS: [&str; 4] = ["self", "Self", "super", "crate"];

pub fn ident(name: &str) -> Ident {
    if KEYWORDS.contains(&name) { Ident::new_raw(name, Span::call_site()) } else { Ident::new(name, Span::call_site()) }
}

/// Names that must differ from each other.
pub struct Scope {
    /// Each name, with how many have wished for it in vain.
    taken: HashMap<String, usize>,
}

impl Scope {
    pub fn new(reserved: &[&str]) -> Self {
        Self { taken: PATH_KEYWORDS.iter().chain(reserved).map(|&name| (name.to_owned(), 0)).collect() }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    /// The first that is free of `wish`, `wish_`, `wish_2`, `wish_3` and so on.
    pub fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while self.contains(&name) {
            let refusals = self.taken.get_mut(wish).expect("the first name tried was the wish");
            *refusals += 1;
            name = if *refusals == 1 { format!("{wish}_") } else { format!("{wish}_{refusals}") };
        }
        self.taken.insert(name.clone(), 0);
        name
    }

    /// A name for each wish. Those of a lower rank choose first.
    pub fn claim_by_rank<R: Ord>(&mut self, wishes: &[(R, String)]) -> Vec<String> {
        let mut order: Vec<usize> = (0..wishes.len()).collect();
        order.sort_by_key(|&index| &wishes[index].0);
        let mut names = vec![String::new(); wishes.len()];
        for index in order {
            names[index] = self.claim(&wishes[index].1);
        }
        names
    }
}

/// The names that several parts of the generated file share, in `UpperCamelCase`.
pub struct Names {
    /// The variants of `TokenKind`. A joint token has its base's.
    pub tokens: Vec<String>,
    /// The variants of `NodeKind`.
    pub nodes: Vec<String>,
    /// What each kind of node would like its view to be called.
    pub node_wishes: Vec<String>,
    /// What each rule would like to be called.
    pub rule_wishes: Vec<String>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let rule_wishes: Vec<String> =
            (0..grammar.rules.len()).map(|rule| rule_wish(grammar, RuleId::new(rule))).collect();
        let mut nodes: Vec<_> = grammar.nodes.iter().map(|node| ((false, false), type_name(&node.name))).collect();
        for alternative in &grammar.alternatives {
            let (Some(node), rule) = (alternative.node, &grammar[alternative.rule]) else { continue };
            let wish = type_name(&grammar[node].name) + &arguments(grammar, alternative.rule);
            nodes[node.index()] = ((rule.instance.is_some(), alternative.name.is_some()), wish);
        }
        for start in &grammar.starts {
            if let Some(wrapper) = start.wrapper {
                nodes[wrapper.index()] = ((true, true), rule_wishes[start.rule.index()].clone());
            }
        }
        Self {
            tokens: token_names(grammar),
            nodes: Scope::new(&[]).claim_by_rank(&nodes),
            node_wishes: nodes.into_iter().map(|(_, wish)| wish).collect(),
            rule_wishes,
        }
    }
}

/// A rule's name without a template's arguments.
pub fn plain_rule_name(grammar: &Grammar, rule: RuleId) -> &str {
    grammar[rule].instance.as_ref().map_or(&grammar[rule].name, |instance| &instance.template)
}

/// The token that trees show for this one.
pub fn base_token(grammar: &Grammar, token: TokenId) -> TokenId {
    if let Definition::Joint { base, .. } = grammar[token].definition { base } else { token }
}

fn rule_wish(grammar: &Grammar, rule: RuleId) -> String {
    type_name(plain_rule_name(grammar, rule)) + &arguments(grammar, rule)
}

/// `ExprComma` for `list<expr, ",">`.
fn arguments(grammar: &Grammar, rule: RuleId) -> String {
    let Some(arguments) = grammar[rule].name.split_once('<').filter(|_| grammar[rule].instance.is_some()) else {
        return String::new();
    };
    let is_literal = [false, true].into_iter().cycle();
    let parts = arguments.1.split('"').zip(is_literal);
    let parts: Vec<_> =
        parts.map(|(part, is_literal)| if is_literal { case::spell(part) } else { part.into() }).collect();
    camel(parts.join(" ").trim_start_matches([' ', '_']))
}

fn token_names(grammar: &Grammar) -> Vec<String> {
    let wishes: Vec<_> = (0..grammar.tokens.len()).map(|token| token_wish(grammar, TokenId::new(token))).collect();
    let names = Scope::new(&[]).claim_by_rank(&wishes);
    (0..names.len()).map(|token| names[base_token(grammar, TokenId::new(token)).index()].clone()).collect()
}

fn token_wish(grammar: &Grammar, id: TokenId) -> (u8, String) {
    let token = &grammar[id];
    match &token.definition {
        Definition::BuiltIn if id == TokenId::END => (0, "EndOfInput".into()),
        Definition::BuiltIn if id == TokenId::UNKNOWN => (0, "Unknown".into()),
        Definition::BuiltIn => (0, "ByteOrderMark".into()),
        Definition::Joint { .. } => (3, "Joint".into()),
        Definition::Literal { text, .. } if !token.declared => (2, camel(&case::spell(text))),
        _ => (1, camel(&token.name)),
    }
}

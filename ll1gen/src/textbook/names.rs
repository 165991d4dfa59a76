//! How symbols, productions and sets are spelled.

use std::collections::HashSet;

use super::join;
use crate::analysis::{Cfg, NonterminalId, ProductionId, Symbol};
use crate::diagnostic::printable;
use crate::grammar::{Definition, Grammar, Notation, TokenId, TokenSet};

pub const EMPTY: &str = "ε";

/// A [`Cfg`] with a spelling for each symbol that cannot be taken for another, and has no control characters.
pub struct Names {
    pub cfg: Cfg,
    terminals: Vec<String>,
    keys: Vec<String>,
    nonterminals: Vec<String>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let cfg = Cfg::new(grammar);
        let rules: HashSet<&str> = cfg.nonterminals.iter().map(|it| it.name.as_str()).collect();
        let declared: HashSet<&str> = grammar.tokens.iter().filter(|it| it.declared).map(|it| &*it.name).collect();
        let (mut terminals, mut keys) = (Vec::new(), Vec::new());
        for (terminal, token) in cfg.terminals.iter().zip(&grammar.tokens) {
            let name = terminal.name.as_str();
            let is_literal = !token.declared && !matches!(token.definition, Definition::BuiltIn);
            let clashes = is_literal && (name == "$" || name == EMPTY || declared.contains(name));
            let misleads = clashes || name == "|" || rules.contains(name) || name.contains(char::is_whitespace);
            let is_quoted = is_literal && (misleads || grammar.notation == Notation::Ll1);
            terminals.push(if is_quoted { format!("{name:?}") } else { printable(name).to_string() });
            keys.push(if clashes { format!("{name:?}") } else { name.to_owned() });
        }
        let nonterminals = cfg.nonterminals.iter().map(|it| printable(&it.name).to_string()).collect();
        Self { cfg, terminals, keys, nonterminals }
    }

    /// The nonterminals in the order of their productions, so that helpers follow their rule.
    pub fn rows(&self) -> Vec<NonterminalId> {
        let mut rows: Vec<NonterminalId> = self.cfg.nonterminal_ids().collect();
        rows.sort_by_key(|&id| self.cfg[id].productions.first().copied());
        rows
    }

    /// The terminals that some production holds, and last `$`.
    pub fn columns(&self) -> Vec<TokenId> {
        let symbols = self.cfg.productions.iter().flat_map(|production| &production.rhs);
        let used: TokenSet = symbols
            .filter_map(|symbol| if let Symbol::Terminal(token) = symbol { Some(*token) } else { None })
            .collect();
        used.iter().chain([TokenId::END]).collect()
    }

    pub fn terminal(&self, token: TokenId) -> &str {
        &self.terminals[token.index()]
    }

    pub fn nonterminal(&self, id: NonterminalId) -> &str {
        &self.nonterminals[id.index()]
    }

    pub fn symbol(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(token) => self.terminal(token),
            Symbol::Nonterminal(id) => self.nonterminal(id),
        }
    }

    /// The name for programs: a literal is quoted only where it would pass for `$`, `ε` or a declared token.
    pub fn key(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(token) => &self.keys[token.index()],
            Symbol::Nonterminal(id) => &self.cfg[id].name,
        }
    }

    /// The terminal that a user means by `text`, quoted or not.
    pub fn find_terminal(&self, text: &str) -> Option<TokenId> {
        let columns = self.columns();
        let find = |names: &[String]| columns.iter().copied().find(|token| names[token.index()] == text);
        let quoted = || columns.iter().copied().find(|it| format!("{:?}", self.cfg.terminals[it.index()].name) == text);
        find(&self.terminals).or_else(|| find(&self.keys)).or_else(quoted)
    }

    pub fn find_nonterminal(&self, text: &str) -> Option<NonterminalId> {
        self.cfg.nonterminal_ids().find(|&id| self.cfg[id].name == text)
    }

    pub fn symbols(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() { EMPTY.to_owned() } else { join(symbols.iter().map(|&it| self.symbol(it)), " ") }
    }

    pub fn tokens(&self, tokens: &[TokenId]) -> String {
        self.symbols(&tokens.iter().map(|&token| Symbol::Terminal(token)).collect::<Vec<_>>())
    }

    pub fn right_side(&self, production: ProductionId) -> String {
        let production = &self.cfg[production];
        self.symbols(&production.rhs) + if production.error.is_some() { " @error" } else { "" }
    }

    /// As in `E → T E'`.
    pub fn production(&self, production: ProductionId) -> String {
        format!("{} → {}", self.nonterminal(self.cfg[production].lhs), self.right_side(production))
    }

    /// As in `1: E → T E'`.
    pub fn numbered(&self, production: ProductionId) -> String {
        format!("{}: {}", production.number(), self.production(production))
    }

    /// As in `{+, ε}`.
    pub fn set(&self, tokens: &TokenSet, with_empty: bool) -> String {
        if tokens.is_empty() && !with_empty {
            return "∅".to_owned();
        }
        format!("{{{}}}", join(tokens.iter().map(|it| self.member(it)).chain(with_empty.then_some(EMPTY)), ", "))
    }

    /// As in `M[S', e] = {3, 4}`.
    pub fn cell(&self, row: NonterminalId, column: TokenId, productions: &[ProductionId]) -> String {
        format!("M[{}, {}] = {{{}}}", self.nonterminal(row), self.member(column), numbers(productions, ", "))
    }

    /// A terminal in a list with commas.
    fn member(&self, token: TokenId) -> &str {
        match self.terminal(token) {
            "," => "\",\"",
            name => name,
        }
    }
}

pub fn numbers(productions: &[ProductionId], separator: &str) -> String {
    join(productions.iter().map(|production| production.number()), separator)
}

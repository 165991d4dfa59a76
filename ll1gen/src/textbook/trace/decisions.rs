//! The LL(1) table, with the conflicts that `greedy` settles settled.

use crate::analysis::{LeftRecursion, NonterminalId, ProductionId};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::textbook::analyze::Analysis;

pub struct Decisions<'a> {
    pub analysis: &'a Analysis,
    greedy: TokenSet,
    recursion: LeftRecursion,
}

impl<'a> Decisions<'a> {
    pub fn new(analysis: &'a Analysis, grammar: &Grammar) -> Self {
        let greedy = grammar.greedy.iter().map(|it| it.token).collect();
        Self { analysis, greedy, recursion: LeftRecursion::new(analysis.cfg()) }
    }

    /// The productions that the parser may choose. More than one is a conflict.
    pub fn choices(&self, row: NonterminalId, token: TokenId) -> Vec<ProductionId> {
        let cell = self.analysis.table.cell(row, token);
        match self.greedy_choices(row, token) {
            Some(choices) if self.greedy.contains(token) => choices,
            _ => cell.to_vec(),
        }
    }

    /// Those of a conflict's productions that read the token. A left-recursive one would be chosen for ever.
    fn greedy_choices(&self, row: NonterminalId, token: TokenId) -> Option<Vec<ProductionId>> {
        let Analysis { sets, table, names } = self.analysis;
        let cell = table.cell(row, token);
        if cell.len() < 2 || self.recursion.includes(row) {
            return None;
        }
        let reads = |&id: &ProductionId| sets.first_of(&names.cfg[id].rhs).0.contains(token);
        Some(cell.iter().copied().filter(reads).collect::<Vec<_>>()).filter(|choices| !choices.is_empty())
    }

    /// The cell, and a way to be rid of its conflict.
    pub fn explain_conflict(&self, row: NonterminalId, token: TokenId) -> String {
        let names = &self.analysis.names;
        let advice = if self.recursion.includes(row) {
            format!("`{}` is left-recursive, which `ll1gen transform` mends", names.nonterminal(row))
        } else if let Some([choice]) = self.greedy_choices(row, token).as_deref() {
            let name = names.cfg.terminals[token.index()].name.replace('\'', "'\\''");
            format!("--greedy '{name}' chooses {}", choice.number())
        } else {
            "`ll1gen transform` may factor it away".to_owned()
        };
        let cell = names.cell(row, token, self.analysis.table.cell(row, token));
        format!("the grammar is not LL(1): {cell}; {advice}")
    }
}

//! The LL(1) table M[A, a].

use std::collections::BTreeMap;

use super::cfg::{Cfg, NonterminalId, ProductionId};
use super::sets::Sets;
use crate::grammar::TokenId;

pub struct Table {
    /// The filled cells of each nonterminal.
    rows: Vec<BTreeMap<TokenId, Vec<ProductionId>>>,
}

/// How many entries a table may have.
pub const MAX_TABLE_ENTRIES: usize = 5_000_000;

impl Table {
    /// `None` if it has more than [`MAX_TABLE_ENTRIES`].
    pub fn new(cfg: &Cfg, sets: &Sets) -> Option<Self> {
        let mut rows = vec![BTreeMap::<TokenId, Vec<ProductionId>>::new(); cfg.nonterminals.len()];
        let mut entries = 0;
        for production in cfg.production_ids() {
            for token in sets.predict(cfg, production).iter() {
                rows[cfg[production].lhs.index()].entry(token).or_default().push(production);
                entries += 1;
            }
            if entries > MAX_TABLE_ENTRIES {
                return None;
            }
        }
        Some(Self { rows })
    }

    pub fn cell(&self, nonterminal: NonterminalId, token: TokenId) -> &[ProductionId] {
        self.rows[nonterminal.index()].get(&token).map_or(&[], Vec::as_slice)
    }

    /// The filled cells of one row.
    pub fn row(&self, nonterminal: NonterminalId) -> impl Iterator<Item = (TokenId, &[ProductionId])> {
        self.rows[nonterminal.index()].iter().map(|(&token, cell)| (token, cell.as_slice()))
    }

    /// The cells that hold more than one production.
    pub fn conflicts(&self) -> impl Iterator<Item = (NonterminalId, TokenId, &[ProductionId])> {
        (0..self.rows.len() as u32).map(NonterminalId).flat_map(|nonterminal| {
            self.row(nonterminal)
                .filter(|(_, cell)| cell.len() > 1)
                .map(move |(token, cell)| (nonterminal, token, cell))
        })
    }

    pub fn is_ll1(&self) -> bool {
        self.conflicts().next().is_none()
    }
}

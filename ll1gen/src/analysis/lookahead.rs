//! Strong LL(k): telling productions apart by the next k tokens of FIRSTₖ(α FOLLOWₖ(A)).
//!
//! Those sets can hold millions of strings, so they are never built. The productions of a conflict are instead run side
//! by side, token by token, for as long as two of them agree.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::cfg::{Cfg, NonterminalId, ProductionId, Symbol};
use super::structure::{LeftRecursion, Usefulness};
use super::table::Table;
use crate::grammar::TokenId;

const MAX_K: usize = 4;

/// How many moves one question may take.
const MAX_LOOKAHEAD_STEPS: usize = 2_000_000;

#[derive(Debug, PartialEq, Eq)]
pub enum StrongLl {
    /// The smallest k. Useless productions are left out, so it can be 1 even though the table has conflicts.
    Yes(usize),
    /// No k will do.
    LeftRecursive,
    /// Two productions of the nonterminal can both go on with these tokens: four, or fewer and then `END`.
    No(NonterminalId, Vec<TokenId>),
    /// The search would take more than [`MAX_LOOKAHEAD_STEPS`].
    Unknown,
}

pub fn strong_ll(cfg: &Cfg, table: &Table) -> StrongLl {
    let mut lookahead = Lookahead::new(cfg);
    if lookahead.is_left_recursive {
        return StrongLl::LeftRecursive;
    }
    let mut undecided: Vec<NonterminalId> = table.conflicts().map(|(nonterminal, ..)| nonterminal).collect();
    undecided.dedup();
    let mut k = 1;
    for nonterminal in undecided {
        let mut pending = vec![(Vec::new(), lookahead.begin(&cfg[nonterminal].productions))];
        while let Some((shared, runs)) = pending.pop() {
            if shared.len() == MAX_K || shared.last() == Some(&TokenId::END) {
                return StrongLl::No(nonterminal, shared);
            }
            k = k.max(shared.len() + 1);
            let Some(moves) = lookahead.moves(runs) else { return StrongLl::Unknown };
            for (token, runs) in moves.into_iter().rev() {
                if runs.iter().any(|run| run.choice != runs[0].choice) {
                    pending.push(([shared.as_slice(), &[token]].concat(), runs));
                }
            }
        }
    }
    StrongLl::Yes(k)
}

/// A parser that chose one production, somewhere after that choice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    choice: u32,
    production: u32,
    dot: usize,
    /// The run to go on with afterwards, as an index into `callers`. With none, any use of the left side will do.
    caller: Option<usize>,
}

pub struct Lookahead<'c> {
    cfg: &'c Cfg,
    useful: Vec<bool>,
    is_left_recursive: bool,
    uses: Vec<Vec<(ProductionId, usize)>>,
    callers: Vec<Run>,
    caller_indices: HashMap<Run, usize>,
    steps: usize,
}

impl<'c> Lookahead<'c> {
    pub fn new(cfg: &'c Cfg) -> Self {
        let usefulness = Usefulness::new(cfg);
        let useful: Vec<bool> = cfg.production_ids().map(|id| usefulness.has_use_for(cfg, id)).collect();
        let mut reduced = cfg.clone();
        cfg.production_ids().filter(|id| !useful[id.index()]).for_each(|id| {
            reduced.productions[id.index()].rhs = vec![Symbol::Terminal(TokenId::UNKNOWN)];
        });
        let is_left_recursive = !LeftRecursion::new(&reduced).groups.is_empty();
        let (callers, caller_indices) = (Vec::new(), HashMap::new());
        Self { cfg, useful, is_left_recursive, uses: cfg.uses(), callers, caller_indices, steps: 0 }
    }

    /// Those of `choices` that get furthest into `tokens`, which end with `END` if the input does.
    pub fn narrow(&mut self, choices: &[ProductionId], tokens: &[TokenId]) -> Vec<ProductionId> {
        if self.is_left_recursive {
            return choices.to_vec();
        }
        self.steps = 0;
        let mut runs = self.begin(choices);
        for &token in tokens {
            let Some(mut moves) = self.moves(runs.clone()) else { break };
            let Some(reading) = self.cfg.reading(token, &|token| moves.contains_key(&token)) else { break };
            runs = moves.remove(&reading).unwrap_or_default();
        }
        choices.iter().copied().filter(|choice| runs.iter().any(|run| run.choice == choice.0)).collect()
    }

    fn begin(&self, choices: &[ProductionId]) -> Vec<Run> {
        let useful = choices.iter().filter(|id| self.useful[id.index()]);
        useful.map(|id| Run { choice: id.0, production: id.0, dot: 0, caller: None }).collect()
    }

    /// For each token that can come next, the runs after it. `None` once the steps are spent.
    fn moves(&mut self, mut pending: Vec<Run>) -> Option<BTreeMap<TokenId, Vec<Run>>> {
        let mut moves: BTreeMap<TokenId, Vec<Run>> = BTreeMap::new();
        let mut seen = HashSet::new();
        while let Some(run) = pending.pop() {
            self.steps += 1;
            if self.steps > MAX_LOOKAHEAD_STEPS {
                return None;
            }
            if !self.useful[run.production as usize] || !seen.insert(run) {
                continue;
            }
            let production = &self.cfg[ProductionId(run.production)];
            let advanced = Run { dot: run.dot + 1, ..run };
            match (production.rhs.get(run.dot), run.caller) {
                (Some(&Symbol::Terminal(token)), _) => moves.entry(token).or_default().push(advanced),
                (Some(&Symbol::Nonterminal(callee)), _) => {
                    let caller = *self.caller_indices.entry(advanced).or_insert(self.callers.len());
                    if caller == self.callers.len() {
                        self.callers.push(advanced);
                    }
                    let enter = |id: &ProductionId| Run { production: id.0, dot: 0, caller: Some(caller), ..run };
                    pending.extend(self.cfg[callee].productions.iter().map(enter));
                }
                (None, Some(caller)) => pending.push(self.callers[caller]),
                (None, None) => {
                    if self.cfg.starts.contains(&production.lhs) {
                        moves.entry(TokenId::END).or_default().push(run);
                    }
                    let uses = self.uses[production.lhs.index()].iter();
                    pending.extend(uses.map(|&(id, position)| Run { production: id.0, dot: position + 1, ..run }));
                }
            }
        }
        Some(moves)
    }
}

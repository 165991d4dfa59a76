//! Faults in a grammar's shape: useless symbols and left recursion.

use std::collections::{HashMap, VecDeque};

use super::cfg::{Cfg, NonterminalId, ProductionId, Symbol};
use super::graph::components;
use super::sets::{leading, left_corners};

/// Each vector is indexed by nonterminal.
pub struct Usefulness {
    pub productive: Vec<bool>,
    /// Whether it takes part in deriving a sentence: productive, and reached through productive productions.
    pub useful: Vec<bool>,
}

impl Usefulness {
    pub fn new(cfg: &Cfg) -> Self {
        let productive = cfg.productive();
        let mut useful = vec![false; cfg.nonterminals.len()];
        let mut pending: Vec<NonterminalId> = cfg.starts.iter().copied().filter(|id| productive[id.index()]).collect();
        while let Some(nonterminal) = pending.pop() {
            if std::mem::replace(&mut useful[nonterminal.index()], true) {
                continue;
            }
            for &production in cfg[nonterminal].productions.iter().filter(|&&id| cfg.uses_only(id, &productive)) {
                pending.extend(nonterminals(&cfg[production].rhs));
            }
        }
        Self { productive, useful }
    }

    pub fn has_use_for(&self, cfg: &Cfg, production: ProductionId) -> bool {
        self.useful[cfg[production].lhs.index()] && cfg.uses_only(production, &self.productive)
    }
}

fn nonterminals(symbols: &[Symbol]) -> impl Iterator<Item = NonterminalId> {
    symbols.iter().filter_map(|symbol| match symbol {
        Symbol::Nonterminal(id) => Some(*id),
        Symbol::Terminal(_) => None,
    })
}

/// The nonterminals A with A ⇒+ Aα, directly, through others, or behind nullable symbols.
pub struct LeftRecursion {
    /// Those that can begin each other form a group. Groups and their members are in the grammar's order.
    pub groups: Vec<Vec<NonterminalId>>,
    group_of: Vec<Option<usize>>,
    nullable: Vec<bool>,
}

impl LeftRecursion {
    pub fn new(cfg: &Cfg) -> Self {
        let nullable = cfg.nullable();
        let corners = left_corners(cfg, &nullable);
        let mut groups: Vec<Vec<NonterminalId>> = components(&corners)
            .into_iter()
            .filter(|members| members.len() > 1 || corners[members[0]].contains(&members[0]))
            .map(|members| members.into_iter().map(|member| NonterminalId(member as u32)).collect())
            .collect();
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort_unstable();
        let mut group_of = vec![None; cfg.nonterminals.len()];
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|member| group_of[member.index()] = Some(index));
        }
        Self { groups, group_of, nullable }
    }

    pub fn includes(&self, nonterminal: NonterminalId) -> bool {
        self.group_of[nonterminal.index()].is_some()
    }

    /// The fewest productions that lead from a left-recursive nonterminal back to it.
    pub fn cycle(&self, cfg: &Cfg, start: NonterminalId) -> Vec<ProductionId> {
        let mut reached_by = HashMap::new();
        let mut queue = VecDeque::from([start]);
        while let Some(nonterminal) = queue.pop_front().filter(|_| !reached_by.contains_key(&start)) {
            for &production in &cfg[nonterminal].productions {
                for corner in nonterminals(leading(&cfg[production].rhs, &self.nullable)) {
                    let in_group = self.group_of[corner.index()] == self.group_of[start.index()];
                    if in_group && !reached_by.contains_key(&corner) {
                        reached_by.insert(corner, production);
                        queue.push_back(corner);
                    }
                }
            }
        }
        let mut cycle = Vec::new();
        let mut step = reached_by.get(&start);
        while let Some(&production) = step {
            cycle.push(production);
            step = reached_by.get(&cfg[production].lhs).filter(|_| cfg[production].lhs != start);
        }
        cycle.reverse();
        cycle
    }
}

//! The shortest way from each row to the end of the rule in progress, with which recovery completes a tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ll1gen_runtime::__private::v1::Step;

use super::chain::{Chains, RowId, StepId};
use crate::grammar::{Definition, Grammar, TokenId};

/// Compared field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    /// `@error` productions entered.
    mistakes: u32,
    pub tokens: u32,
    /// A missing name is a more neutral guess than a missing keyword.
    literals: u32,
    pub steps: u32,
}

impl Cost {
    fn plus(self, other: Self) -> Self {
        Self {
            mistakes: self.mistakes.saturating_add(other.mistakes),
            tokens: self.tokens.saturating_add(other.tokens),
            literals: self.literals.saturating_add(other.literals),
            steps: self.steps.saturating_add(other.steps),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Finish {
    pub cost: Cost,
    pub step: StepId,
    pub token: TokenId,
}

/// By row. `None` where the rule can never be finished. This is Knuth's generalisation of Dijkstra's algorithm.
pub fn finishes(grammar: &Grammar, chains: &Chains) -> Vec<Option<Finish>> {
    let mut ways: Vec<Way> = Vec::new();
    let mut waiting = vec![Vec::new(); chains.rows.len()];
    let mut ready = BinaryHeap::new();
    for (row, chain_row) in chains.rows.iter().enumerate() {
        for (tokens, step) in &chain_row.cells {
            let Some(token) = tokens.iter().min_by_key(|&token| oddness(grammar, token)) else { continue };
            let mut pending = vec![*step];
            while let Some(id) = pending.pop() {
                let step = chains.steps[id].0;
                let has = |flag: u16| step.flags & flag != 0;
                if has(Step::PEEK) {
                    pending.extend(chains.peeks[usize::from(step.operand)].1.iter().map(|branch| branch.1));
                    continue;
                }
                let shifts = u32::from(has(Step::SHIFT));
                let cost = Cost {
                    mistakes: has(Step::MISTAKEN).into(),
                    tokens: shifts,
                    literals: shifts * oddness(grammar, token),
                    steps: 1,
                };
                let needs =
                    [has(Step::PUSH).then_some(step.push), (!has(Step::RETURN | Step::ACCEPT)).then_some(step.next)];
                for needed in needs.into_iter().flatten() {
                    waiting[needed as usize].push(ways.len());
                }
                let unknown = needs.iter().flatten().count();
                if unknown == 0 {
                    ready.push(Reverse((cost, ways.len())));
                }
                ways.push(Way { row, finish: Finish { cost, step: id, token }, unknown });
            }
        }
    }

    let mut finishes = vec![None; chains.rows.len()];
    while let Some(Reverse((cost, index))) = ready.pop() {
        let Way { row, finish, .. } = ways[index];
        if finishes[row].is_some() {
            continue;
        }
        finishes[row] = Some(finish);
        for &index in &waiting[row] {
            let way = &mut ways[index];
            (way.finish.cost, way.unknown) = (way.finish.cost.plus(cost), way.unknown - 1);
            if way.unknown == 0 {
                ready.push(Reverse((way.finish.cost, index)));
            }
        }
    }
    finishes
}

/// A first step out of a row, which waits for the costs of `unknown` rows.
#[derive(Clone, Copy)]
struct Way {
    row: RowId,
    finish: Finish,
    unknown: usize,
}

fn oddness(grammar: &Grammar, token: TokenId) -> u32 {
    match grammar[token].definition {
        Definition::Joint { .. } => 2,
        Definition::Literal { .. } => 1,
        _ => 0,
    }
}

//! The shortest tokens that take the program from a point to the end of its procedure.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::TokenId;
use crate::tables::Decided;
use crate::tables::program::{Op, PointId, Program};

/// No example is longer than this.
pub const MAX_EXAMPLE_TOKENS: usize = 500;
/// The cost of a token in an `@error` production, which keeps those out of examples where possible.
const MISTAKE_COST: usize = 50;
const ENDLESS: usize = usize::MAX;

pub struct Shortest<'d> {
    program: &'d Program,
    /// By point.
    pub cost: Vec<usize>,
    /// By point: the target of a choice that has its cost.
    best: Vec<PointId>,
    /// The points, each after all that it can reach without a token.
    order: Vec<PointId>,
}

impl<'d> Shortest<'d> {
    pub fn new(decided: &'d Decided) -> Self {
        let program = &decided.program;
        let count = program.points.len();
        let (mut users, mut queue) = (vec![Vec::new(); count], BinaryHeap::new());
        for (id, point) in program.points.iter().enumerate() {
            match &point.op {
                Op::Return => queue.push(Reverse((0, id, id))),
                Op::Choice(targets) => targets.iter().for_each(|&target| users[target].push(id)),
                Op::Call(callee) => [program.entry(*callee), point.next].into_iter().for_each(|it| users[it].push(id)),
                _ => users[point.next].push(id),
            }
        }
        let mut order: Vec<PointId> = (0..count).collect();
        order.sort_by_key(|&point| decided.lookahead.rank[point]);
        let mut this = Self { program, cost: vec![ENDLESS; count], best: vec![0; count], order };
        while let Some(Reverse((cost, id, via))) = queue.pop() {
            if this.cost[id] != ENDLESS || cost == ENDLESS {
                continue;
            }
            (this.cost[id], this.best[id]) = (cost, via);
            for &user in &users[id] {
                let point = &program.points[user];
                let cost = match point.op {
                    Op::Shift(_) if point.origin.is_some_and(|it| it.is_mistaken) => cost.saturating_add(MISTAKE_COST),
                    Op::Shift(_) => cost.saturating_add(1),
                    Op::Call(callee) => this.cost[program.entry(callee)].saturating_add(this.cost[point.next]),
                    _ => cost,
                };
                queue.push(Reverse((cost, user, id)));
            }
        }
        this
    }

    /// Appends the shortest way through `pending`, from its last point to its first. Fails if `tokens` grows too long.
    pub fn complete(&self, mut pending: Vec<PointId>, tokens: &mut Vec<TokenId>) -> Option<()> {
        while let Some(id) = pending.pop() {
            let point = &self.program.points[id];
            match point.op {
                _ if self.cost[id] == ENDLESS || tokens.len() > MAX_EXAMPLE_TOKENS => return None,
                _ if self.cost[id] == 0 => {}
                Op::Choice(_) => pending.push(self.best[id]),
                Op::Call(callee) => pending.extend([point.next, self.program.entry(callee)]),
                Op::Shift(token) => {
                    tokens.push(token);
                    pending.push(point.next);
                }
                _ => pending.push(point.next),
            }
        }
        Some(())
    }

    /// By point: the cost of the shortest way that starts with `token`.
    pub fn starting_with(&self, token: TokenId) -> Vec<usize> {
        let mut starting = vec![ENDLESS; self.cost.len()];
        for &id in &self.order {
            starting[id] = match &self.program.points[id].op {
                Op::Shift(own) if *own == token => self.cost[id],
                Op::Operator { tokens, .. } if !tokens.contains(token) => ENDLESS,
                _ => self.first_moves(id, &starting).map(|(cost, ..)| cost).min().unwrap_or(ENDLESS),
            };
        }
        starting
    }

    /// Each way on from `id` before the first token: its cost, its point, and a point to return to.
    fn first_moves(&self, id: PointId, starting: &[usize]) -> impl Iterator<Item = (usize, PointId, Option<PointId>)> {
        let point = &self.program.points[id];
        let to = |target: PointId| (starting[target], target, None);
        let moves = match &point.op {
            Op::Shift(_) | Op::Return => Vec::new(),
            Op::Choice(targets) => targets.iter().map(|&target| to(target)).collect(),
            Op::Call(callee) => {
                let entry = self.program.entry(*callee);
                let inside = (starting[entry].saturating_add(self.cost[point.next]), entry, Some(point.next));
                [inside].into_iter().chain((self.cost[entry] == 0).then(|| to(point.next))).collect()
            }
            _ => vec![to(point.next)],
        };
        moves.into_iter()
    }

    /// Moves the top of `pending` to the point that takes the token of `starting`, finishing what must be finished first.
    pub fn advance_to_token(&self, pending: &mut Vec<PointId>, starting: &[usize]) -> Option<PointId> {
        while starting[*pending.last()?] == ENDLESS {
            pending.pop().filter(|&finished| self.cost[finished] == 0)?;
        }
        let mut id = pending.pop()?;
        while let Some((_, target, resume)) = self.first_moves(id, starting).min() {
            pending.extend(resume);
            id = target;
        }
        pending.push(id);
        Some(id)
    }
}

//! A top-down parser that tries the productions in order, and backs up to its last choice when one fails.

use super::{Action, Stack, Trace};
use crate::analysis::{LeftRecursion, NonterminalId, ProductionId, Symbol};
use crate::grammar::{TokenId, TokenSet};
use crate::textbook::join;
use crate::textbook::names::Names;
use crate::textbook::sentence::Sentence;

/// A point to go on from.
#[derive(Clone, Copy)]
struct Point {
    stack: Stack,
    position: usize,
    /// Which production of the nonterminal on top comes next.
    choice: usize,
    /// How many expansions led here.
    expansions: usize,
}

pub fn backtrack<'a>(names: &'a Names, sentence: &'a Sentence, start: NonterminalId) -> Trace<'a> {
    let (cfg, recursion) = (&names.cfg, LeftRecursion::new(&names.cfg));
    let (mut trace, stack) = Trace::new(names, sentence, start);
    trace.tried = Some(Vec::new());
    let mut points = vec![Point { stack, position: 0, choice: 0, expansions: 0 }];
    let (mut furthest, mut expected) = (0, TokenSet::default());
    while let Some(point @ Point { stack, position, choice, expansions }) = points.pop() {
        trace.productions.truncate(expansions);
        let token = sentence.token(position);
        match trace.cells[stack].top {
            Symbol::Terminal(TokenId::END) if token == TokenId::END => {
                trace.record(stack, position, Action::Accept);
                return trace;
            }
            Symbol::Terminal(wanted) if cfg.reading(token, &|it| it == wanted).is_some() => {
                trace.record(stack, position, Action::Match);
                points.push(Point { stack: trace.cells[stack].below, position: position + 1, choice: 0, expansions });
            }
            Symbol::Terminal(wanted) => {
                trace.record(stack, position, Action::BackUp);
                if position > furthest {
                    (furthest, expected) = (position, TokenSet::default());
                }
                if position == furthest {
                    expected.insert(wanted);
                }
            }
            Symbol::Nonterminal(id) => {
                if let Some(cycle) = recursion.includes(id).then(|| trace.cycle(stack, position)).flatten() {
                    trace.stop_at_left_recursion(point, id, &cycle);
                    return trace;
                }
                let Some(&production) = cfg[id].productions.get(choice) else { continue };
                points.push(Point { choice: choice + 1, ..point });
                if cfg[production].error.is_none() {
                    trace.record(stack, position, Action::Try(production));
                    trace.tried.iter_mut().for_each(|tried| tried.push(production));
                    let stack = trace.expand(stack, production);
                    points.push(Point { stack, position, choice: 0, expansions: expansions + 1 });
                }
            }
        }
        if trace.gives_up("backtracking can take exponential time, and `ll1gen derive` does not") {
            return trace;
        }
    }
    trace.productions.clear();
    trace
        .moves
        .last_mut()
        .into_iter()
        .for_each(|last| last.action = Action::Error("mismatch, and no choice is left".into()));
    trace.complaints.push(sentence.unexpected(names, furthest, &expected));
    trace
}

impl Trace<'_> {
    /// The productions by which the nonterminal on top came from itself with no token read, if it did.
    fn cycle(&self, stack: Stack, position: usize) -> Option<Vec<ProductionId>> {
        let (mut cycle, mut cell) = (Vec::new(), &self.cells[stack]);
        loop {
            let step = Some(&self.moves[cell.pushed_by?]).filter(|step| step.position == position)?;
            if let Action::Try(production) = step.action {
                cycle.push(production);
            }
            cell = &self.cells[step.stack];
            if cell.top == self.cells[stack].top {
                cycle.reverse();
                return Some(cycle);
            }
        }
    }

    fn stop_at_left_recursion(&mut self, point: Point, nonterminal: NonterminalId, cycle: &[ProductionId]) {
        let name = self.names.nonterminal(nonterminal);
        self.record(
            point.stack,
            point.position,
            Action::Error(format!("left recursion, {name} again with nothing read")),
        );
        let cycle = join(cycle.iter().map(|&production| self.names.numbered(production)), ", then ");
        let message = format!(
            "left recursion: by {cycle}, `{name}` comes back with no token read, so a backtracking parser would never \
             stop; `ll1gen transform` removes it, and `ll1gen derive` takes it as it is"
        );
        self.complaints.push(self.sentence.complaint(point.position, message));
    }
}

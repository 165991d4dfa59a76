//! The table-driven predictive parser, with panic mode.

use super::{Action, BOTTOM, Decisions, Stack, Trace};
use crate::analysis::{Lookahead, NonterminalId, ProductionId, Symbol};
use crate::diagnostic::printable;
use crate::grammar::{TokenId, TokenSet};
use crate::textbook::names::Names;
use crate::textbook::sentence::Sentence;

/// Runs to the end of the input, or to a conflict that `lookahead` tokens do not settle.
pub fn predict<'a>(
    decisions: &'a Decisions<'a>,
    sentence: &'a Sentence,
    start: NonterminalId,
    lookahead: usize,
) -> Trace<'a> {
    let (trace, stack) = Trace::new(&decisions.analysis.names, sentence, start);
    let further = (lookahead > 1).then(|| (Lookahead::new(decisions.analysis.cfg()), lookahead));
    let mut machine = Machine { decisions, further, trace, stack, position: 0, is_recovering: false };
    while machine.step() && !machine.trace.gives_up("trace a shorter input") {}
    machine.trace
}

/// The moves that make a leftmost derivation of the sentence, whatever the table says.
pub fn replay<'a>(names: &'a Names, sentence: &'a Sentence, derivation: &[ProductionId]) -> Trace<'a> {
    let (mut trace, mut stack) = Trace::new(names, sentence, names.cfg[derivation[0]].lhs);
    let (mut productions, mut position) = (derivation.iter(), 0);
    while stack != BOTTOM {
        if let Symbol::Nonterminal(_) = trace.cells[stack].top
            && let Some(&production) = productions.next()
        {
            trace.record(stack, position, Action::Expand(production));
            stack = trace.expand(stack, production);
        } else {
            trace.record(stack, position, Action::Match);
            (stack, position) = (trace.cells[stack].below, position + 1);
        }
    }
    trace.record(stack, position, Action::Accept);
    trace
}

struct Machine<'a> {
    decisions: &'a Decisions<'a>,
    further: Option<(Lookahead<'a>, usize)>,
    trace: Trace<'a>,
    stack: Stack,
    position: usize,
    /// Nothing has matched since the last error, so further ones are part of it.
    is_recovering: bool,
}

impl Machine<'_> {
    /// Makes one move, and says whether another follows.
    fn step(&mut self) -> bool {
        let analysis = self.decisions.analysis;
        let token = self.trace.sentence.token(self.position);
        match self.trace.cells[self.stack].top {
            Symbol::Terminal(TokenId::END) if token == TokenId::END => {
                self.record(Action::Accept);
                return false;
            }
            Symbol::Terminal(wanted) if analysis.cfg().reading(token, &|it| it == wanted).is_some() => {
                self.record(Action::Match);
                (self.stack, self.position, self.is_recovering) = (self.below(), self.position + 1, false);
            }
            Symbol::Terminal(wanted) => self.recover(&TokenSet::from_iter([wanted]), wanted != TokenId::END),
            Symbol::Nonterminal(row) => {
                match analysis.cfg().reading(token, &|it| !analysis.table.cell(row, it).is_empty()) {
                    Some(column) => return self.choose(row, column),
                    None => {
                        // Popping the last nonterminal would throw away the rest of the input.
                        let synchronises = analysis.sets.follow[row.index()].contains(token) && self.below() != BOTTOM;
                        let expected = analysis.table.row(row).map(|(token, _)| token).collect();
                        self.recover(&expected, synchronises || token == TokenId::END);
                    }
                }
            }
        }
        true
    }

    fn choose(&mut self, row: NonterminalId, column: TokenId) -> bool {
        let mut choices = self.decisions.choices(row, column);
        if let Some((lookahead, k)) = self.further.as_mut().filter(|_| choices.len() > 1) {
            let tokens: Vec<TokenId> = (0..*k).map(|ahead| self.trace.sentence.token(self.position + ahead)).collect();
            choices = lookahead.narrow(&choices, &tokens);
        }
        if let [production] = choices[..] {
            self.expand(production);
            return true;
        }
        let cell = self.trace.names.cell(row, column, self.decisions.analysis.table.cell(row, column));
        self.record(Action::Error(format!("conflict, {cell}")));
        self.trace.is_cut_short = true;
        let explanation = self.decisions.explain_conflict(row, column);
        self.complain(format!("{explanation}; `ll1gen derive` and --backtrack take grammars with conflicts"));
        false
    }

    fn expand(&mut self, production: ProductionId) {
        if let Some(message) = &self.trace.names.cfg[production].error {
            self.complain(printable(message).to_string());
        }
        self.record(Action::Expand(production));
        self.stack = self.trace.expand(self.stack, production);
    }

    /// Pops the top of the stack, or else skips the token.
    fn recover(&mut self, expected: &TokenSet, pops: bool) {
        let Trace { names, sentence, .. } = self.trace;
        if !std::mem::replace(&mut self.is_recovering, true) {
            self.trace.complaints.push(sentence.unexpected(names, self.position, expected));
        }
        if pops {
            self.record(Action::Error(match self.trace.cells[self.stack].top {
                Symbol::Terminal(token) => format!("missing {0}, pop {0}", names.terminal(token)),
                Symbol::Nonterminal(row) => format!("synch, pop {}", names.nonterminal(row)),
            }));
            self.stack = self.below();
        } else {
            self.record(Action::Error(format!("skip {}", sentence.shown(names, self.position))));
            self.position += 1;
        }
    }

    fn below(&self) -> Stack {
        self.trace.cells[self.stack].below
    }

    fn record(&mut self, action: Action) {
        self.trace.record(self.stack, self.position, action);
    }

    fn complain(&mut self, message: String) {
        self.trace.complaints.push(self.trace.sentence.complaint(self.position, message));
    }
}

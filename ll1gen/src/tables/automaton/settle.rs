//! Chooses between continuations that disagree on one token.

use super::build::Builder;
use super::heads::{Event, Head};
use super::peek::Thread;
use super::{Action, Conflict, Move};
use crate::grammar::{TokenId, TokenSet};

/// One of the things that the parser could do.
#[derive(Clone)]
struct Candidate<'h> {
    heads: &'h [Head],
    /// Where it would stand after the tokens looked at so far.
    threads: Vec<Thread>,
}

/// The tokens that several options share to the end of the look-ahead, and those options.
type Tie = (Vec<TokenId>, Vec<Vec<Head>>);

impl Builder<'_> {
    pub(super) fn settle(&mut self, heads: &[Head], token: TokenId) -> Action {
        let mut options: Vec<Vec<Head>> = Vec::new();
        for head in heads {
            match options.iter_mut().find(|option| option[0].event == head.event) {
                Some(option) => option.push(head.clone()),
                None => options.push(vec![head.clone()]),
            }
        }
        if self.grammar.greedy.iter().any(|it| it.token == token) {
            let rank = |option: &Vec<Head>| option.iter().map(|head| self.rules_left(head, token)).min();
            let (best, count) = (options.iter().map(rank).min(), options.len());
            options.retain(|option| Some(rank(option)) == best);
            if options.len() < count {
                self.automaton.greedy_used.insert(token);
            }
        }
        let start = |heads| Candidate {
            heads,
            threads: Vec::from_iter(heads.iter().map(|it| Thread::of(it, self.closure.frame))),
        };
        let candidates = options.iter().map(|option| start(option.as_slice())).collect();
        self.look_further(candidates, &mut vec![token]).unwrap_or_else(|(tokens, tied)| {
            self.automaton.conflicts.push(Conflict {
                state: self.current,
                tokens,
                options: tied,
                never_settles: false,
            });
            // Going on with one option finds the grammar's other conflicts in the same run.
            self.action(options.swap_remove(0), &TokenSet::from_iter([token]))
        })
    }

    /// How many rules in progress `head` finishes before it takes `token`, and then whether it does anything first.
    fn rules_left(&self, head: &Head, token: TokenId) -> (usize, bool) {
        let (program, here) = (self.closure.program, &head.continuation);
        let takes = |depth: usize| {
            let (tokens, _) = self.closure.lookahead.tokens(here.point, &here.stack[depth..], None);
            program.plain(&tokens.difference(&head.forbidden)).contains(token)
        };
        let depth = (0..=here.stack.len()).rev().find(|&depth| takes(depth));
        (depth.map_or(usize::MAX, |depth| head.depths.0 - depth.min(head.depths.1)), head.event != Event::Shift)
    }

    /// Picks among candidates that can all take `tokens`.
    fn look_further(&mut self, mut candidates: Vec<Candidate<'_>>, tokens: &mut Vec<TokenId>) -> Result<Action, Tie> {
        if let [only] = &candidates[..] {
            return Ok(self.action(only.heads.to_vec(), &TokenSet::from_iter([tokens[0]])));
        }
        let last = tokens[tokens.len() - 1];
        if tokens.len() >= self.grammar.lookahead || last == TokenId::END || self.closure.work > self.max_work {
            return Err((tokens.clone(), candidates.iter().map(|it| it.heads.to_vec()).collect()));
        }
        let (mut followers, mut all) = (Vec::new(), TokenSet::default());
        for candidate in &mut candidates {
            candidate.threads = self.closure.take(std::mem::take(&mut candidate.threads), last, self.max_work);
            followers.push(self.closure.followers(&candidate.threads));
            all.insert_all(&followers[followers.len() - 1]);
        }
        let mut branches = Vec::new();
        for next in all.iter() {
            let alive = candidates.iter().zip(&followers).filter(|(_, followers)| followers.contains(next));
            let alive: Vec<_> = alive.map(|(candidate, _)| candidate.clone()).collect();
            self.closure.work += alive.iter().map(|it| 1 + it.threads.len() / 4).sum::<usize>();
            tokens.push(next);
            branches.push((next, self.look_further(alive, tokens)?));
            tokens.pop();
        }
        self.automaton.lookahead_used = self.automaton.lookahead_used.max(tokens.len() + 1);
        Ok(Action { kind: Move::Peek(tokens.len(), branches), is_mistaken: false, is_guarded: true })
    }
}

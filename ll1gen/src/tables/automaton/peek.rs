//! Follows a continuation over further tokens, to see what else it can take.

use std::collections::HashSet;

use super::heads::{Closure, Head, allowed_operators};
use crate::grammar::{TokenId, TokenSet};
use crate::tables::program::{Op, PointId, ProcedureId};

/// A continuation that builds nothing. When it returns from its frame, it goes on after every call of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Thread {
    point: PointId,
    stack: Vec<PointId>,
    frame: ProcedureId,
    forbidden: TokenSet,
}

impl Thread {
    pub fn of(head: &Head, frame: ProcedureId) -> Self {
        let here = &head.continuation;
        Self { point: here.point, stack: here.stack.clone(), frame, forbidden: head.forbidden.clone() }
    }
}

impl Closure<'_> {
    /// Where `pending` can stand after taking `token`. The result is incomplete if the work passes `max_work`.
    pub(super) fn take(&mut self, mut pending: Vec<Thread>, token: TokenId, max_work: usize) -> Vec<Thread> {
        let (mut taken, mut seen) = (Vec::new(), HashSet::new());
        while let Some(mut thread) = pending.pop().filter(|_| self.work <= max_work) {
            self.work += 1;
            if !self.followers(std::slice::from_ref(&thread)).contains(token) || !seen.insert(thread.clone()) {
                continue;
            }
            let point = &self.program.points[thread.point];
            thread.point = point.next;
            match &point.op {
                Op::Shift(_) => {
                    taken.push(Thread { forbidden: TokenSet::default(), ..thread });
                    continue;
                }
                Op::Choice(targets) => {
                    pending.extend(targets.iter().map(|&point| Thread { point, ..thread.clone() }));
                    continue;
                }
                Op::Return if thread.stack.is_empty() => {
                    let calls = self.lookahead.callers[thread.frame].iter().map(|&call| &self.program.points[call]);
                    pending.extend(calls.map(|call| Thread {
                        point: call.next,
                        frame: call.procedure,
                        ..thread.clone()
                    }));
                    continue;
                }
                Op::Return => thread.point = thread.stack.pop().unwrap_or_default(),
                Op::Call(callee) => {
                    thread.stack.push(point.next);
                    thread.point = self.program.entry(*callee);
                }
                Op::Operator { tokens, numbers }
                    if !allowed_operators(tokens, numbers, &thread.forbidden).contains(token) =>
                {
                    continue;
                }
                Op::Forbid { operators, .. } => _ = thread.forbidden.insert_all(operators),
                Op::Operator { .. } | Op::Open | Op::Close(_) | Op::Release => {}
            }
            pending.push(thread);
        }
        taken
    }

    /// The tokens that any of `threads` can take next.
    pub(super) fn followers(&self, threads: &[Thread]) -> TokenSet {
        let mut followers = TokenSet::default();
        for thread in threads {
            followers.insert_all_but(
                &self.lookahead.tokens(thread.point, &thread.stack, Some(thread.frame)).0,
                &thread.forbidden,
            );
        }
        self.program.plain(&followers)
    }
}

//! The predictive engine: one loop over the tables, with no recursion.
//!
//! It knows nothing of recovery. It gives up at the first mistake, and later runs again over the repaired tokens.

mod fallback;
mod input;

use alloc::vec::Vec;

pub(crate) use fallback::resolve_kind;
pub(crate) use input::{Input, Listed, OnDemand};

use crate::lexer::Lexeme;
use crate::tables::{Step, Tables};

/// The room with which stacks start.
pub(crate) const USUAL_DEPTH: usize = 64;

/// Receives what the engine does. Every method defaults to nothing, which is all that validation needs.
pub(crate) trait Sink {
    /// The lexer has read a token, trivia or not. The last one read is the engine's look-ahead.
    #[inline(always)]
    fn read(&mut self, _lexeme: Lexeme) {}
    /// The look-ahead counts as another kind.
    #[inline(always)]
    fn retag(&mut self, _kind: u16) {}
    #[inline(always)]
    fn open(&mut self) {}
    /// The look-ahead, which ends at `end`, is taken.
    #[inline(always)]
    fn shift(&mut self, _lexeme: Lexeme, _end: usize) {}
    #[inline(always)]
    fn close(&mut self, _kind: u16) {}
    #[inline(always)]
    fn drop_mark(&mut self) {}
    fn drop_buried_mark(&mut self, _depth: usize) {}
    /// An `@error` production has matched. Returns whether to go on.
    fn complain(&mut self, _complaint: u16) -> bool {
        false
    }
    /// Comes first in each usual step. Returns whether to go on.
    #[inline(always)]
    fn before_step(&mut self, _step: usize) -> bool {
        true
    }
    /// Comes in each usual step after its shift and before it drops a mark. Returns whether to go on.
    #[inline(always)]
    fn after_shift(&mut self, _step: usize) -> bool {
        true
    }
}

impl Sink for () {}

/// Parses `input` from `state`, and returns whether it was a sentence.
#[inline(always)]
pub(crate) fn run<I: Input>(
    tables: &Tables<'_>,
    mut state: u32,
    mut input: I,
    sink: &mut impl Sink,
    max_depth: usize,
) -> bool {
    let mut stack = Vec::with_capacity(USUAL_DEPTH);
    loop {
        let mut token = input.advance(sink);
        if tables.has_fallbacks && !input.is_resolved() {
            token.kind = fallback::resolve(tables, state, &stack, token.kind, &mut input);
            sink.retag(token.kind);
        }
        let mut index = next_step(tables, state, token.kind, &input);
        loop {
            let step = &tables.steps[index];
            if step.flags == Step::SHIFT {
                // The commonest step by far saves the tests below.
                if !sink.before_step(index) {
                    return false;
                }
                sink.shift(token, input.end());
                if !sink.after_shift(index) {
                    return false;
                }
                state = step.next;
                break;
            }
            if step.has(Step::UNUSUAL) {
                if step.has(Step::PEEK) {
                    index = peek(tables, step, &mut input);
                    continue;
                } else if step.has(Step::DROP_BURIED) {
                    sink.drop_buried_mark(step.operand.into());
                } else if !step.has(Step::COMPLAIN) || !sink.complain(step.operand) {
                    return step.has(Step::ACCEPT);
                }
                state = step.next;
                index = next_step(tables, state, token.kind, &input);
                continue;
            }
            if !sink.before_step(index) {
                return false;
            }
            if step.has(Step::OPEN) {
                sink.open();
            }
            if step.has(Step::PUSH) {
                if stack.len() >= max_depth {
                    return false;
                }
                stack.push(step.push);
            }
            if step.has(Step::SHIFT) {
                sink.shift(token, input.end());
            }
            if !sink.after_shift(index) {
                return false;
            }
            if step.has(Step::CLOSE) {
                sink.close(step.operand);
            }
            if step.has(Step::DROP) {
                sink.drop_mark();
            }
            state = step.next;
            if step.has(Step::RETURN) {
                let Some(caller) = stack.pop() else { return false };
                state = caller;
            }
            if step.has(Step::SHIFT) {
                break;
            }
            index = next_step(tables, state, token.kind, &input);
        }
    }
}

#[inline(always)]
fn next_step(tables: &Tables<'_>, state: u32, kind: u16, input: &impl Input) -> usize {
    if input.is_forced() { tables.row(state).finish_step.into() } else { tables.step_index(state, kind) }
}

/// The step that a later token picks, which is step 0 if none fits.
#[inline(always)]
fn peek<I: Input>(tables: &Tables<'_>, step: &Step, input: &mut I) -> usize {
    let peek = &tables.peeks[usize::from(step.operand)];
    let mut kind = input.peek(peek.distance).kind;
    if tables.has_fallbacks && !input.is_resolved() {
        let touching = |count| fallback::touching(input, peek.distance, count);
        kind = resolve_kind(tables, kind, touching, |kind| peek.step_index(kind).is_some());
    }
    peek.step_index(kind).unwrap_or(0)
}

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
    /// Whether `before_step` and `after_shift` do anything. If not, the engine takes short cuts.
    const WATCHES_STEPS: bool = false;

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
    /// Makes a node of all since the latest mark, and then perhaps drops that mark.
    #[inline(always)]
    fn close(&mut self, _kind: u16, drops_mark: bool, _has_empty_nodes: bool) {
        if drops_mark {
            self.drop_mark();
        }
    }
    #[inline(always)]
    fn drop_mark(&mut self) {}
    fn drop_buried_mark(&mut self, _depth: usize) {}
    /// An `@error` production has matched. Returns whether to go on.
    fn complain(&mut self, _complaint: u16) -> bool {
        false
    }
    /// Comes first in a step that reduces then. Returns whether to go on.
    #[inline(always)]
    fn before_step(&mut self, _step: usize) -> bool {
        true
    }
    /// Comes after the shift of a step that reduces then, and before it drops a mark. Returns whether to go on.
    #[inline(always)]
    fn after_shift(&mut self, _step: usize) -> bool {
        true
    }
}

impl Sink for () {}

/// Parses `input` from `state`, and returns whether it was a sentence.
#[inline(always)]
pub(crate) fn run<I: Input, S: Sink>(
    tables: &Tables<'_>,
    mut state: u32,
    mut input: I,
    sink: &mut S,
    max_depth: usize,
) -> bool {
    let mut stack = Vec::with_capacity(USUAL_DEPTH.min(max_depth));
    let mut refusals = fallback::Refusals::default();
    'tokens: loop {
        let mut token = input.advance(sink);
        if tables.has_fallbacks && !input.is_resolved() {
            token.kind = fallback::resolve(tables, state, &stack, &mut refusals, token.kind, &mut input);
            sink.retag(token.kind);
        }
        if !S::WATCHES_STEPS
            && !input.is_forced()
            && let Some(next) = tables.plain_shift(state, token.kind)
        {
            sink.shift(token, input.end());
            state = next;
            continue;
        }
        let mut index = next_step(tables, state, token.kind, &input);
        loop {
            let step = &tables.steps[index];
            // A macro, so that where the flags are constants an unoptimised build drops the tests too.
            macro_rules! take_step {
                ($flags:expr) => {{
                    if S::WATCHES_STEPS && $flags & Step::REDUCES_BEFORE != 0 && !sink.before_step(index) {
                        return false;
                    }
                    if $flags & Step::OPEN != 0 {
                        sink.open();
                    }
                    if $flags & Step::PUSH != 0 {
                        if stack.len() == stack.capacity() && !make_room(&mut stack, max_depth) {
                            return false;
                        }
                        stack.push(step.push);
                    }
                    if $flags & Step::SHIFT != 0 {
                        sink.shift(token, input.end());
                    }
                    if S::WATCHES_STEPS && $flags & Step::REDUCES_AFTER != 0 && !sink.after_shift(index) {
                        return false;
                    }
                    if $flags & Step::CLOSE != 0 {
                        sink.close(step.operand, $flags & Step::DROP != 0, tables.has_empty_nodes);
                    } else if $flags & Step::DROP != 0 {
                        sink.drop_mark();
                    }
                    state = step.next;
                    if $flags & Step::RETURN != 0 {
                        let Some(caller) = stack.pop() else { return false };
                        state = caller;
                        if tables.has_fallbacks {
                            refusals.popped_to(stack.len());
                        }
                    }
                    if $flags & Step::SHIFT != 0 {
                        continue 'tokens;
                    }
                }};
            }
            match if S::WATCHES_STEPS { step.flags } else { step.flags & !Step::REDUCES } {
                Step::SHIFT if S::WATCHES_STEPS => take_step!(Step::SHIFT),
                ENTER => take_step!(ENTER),
                BEGIN => take_step!(BEGIN),
                CALL_AFTER => take_step!(CALL_AFTER),
                LEAVE => take_step!(LEAVE),
                LEAVE_BEFORE => take_step!(LEAVE_BEFORE),
                flags if flags & Step::UNUSUAL == 0 => take_step!(flags),
                flags if flags & Step::PEEK != 0 => {
                    index = peek(tables, step, &mut input);
                    continue;
                }
                flags if flags & Step::DROP_BURIED != 0 => {
                    sink.drop_buried_mark(step.operand.into());
                    state = step.next;
                }
                flags if flags & Step::COMPLAIN != 0 && sink.complain(step.operand) => state = step.next,
                flags => return flags & Step::ACCEPT != 0,
            }
            index = next_step(tables, state, token.kind, &input);
        }
    }
}

/// The commonest steps get code of their own: a rule's first token, the one before it, its last, and its end.
const ENTER: u16 = Step::OPEN | Step::PUSH | Step::SHIFT;
const BEGIN: u16 = Step::OPEN | Step::SHIFT;
const CALL_AFTER: u16 = Step::PUSH | Step::SHIFT;
const LEAVE: u16 = Step::SHIFT | LEAVE_BEFORE;
const LEAVE_BEFORE: u16 = Step::CLOSE | Step::DROP | Step::RETURN;

/// Grows a full stack, but never past `max_depth`, so that one test serves both its capacity and that limit.
#[cold]
#[inline(never)]
fn make_room(stack: &mut Vec<u32>, max_depth: usize) -> bool {
    stack.reserve_exact(stack.len().min(max_depth.saturating_sub(stack.len())));
    stack.len() < max_depth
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

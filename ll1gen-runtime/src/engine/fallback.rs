//! Tokens whose kind depends on what the parser can take: soft keywords and joint tokens.

use alloc::vec::Vec;

use super::input::Input;
use crate::tables::{Step, Tables};

/// The most particular kind that a token lexed as `kind` may count as and that `can_take` allows.
///
/// `touching(n)` gives the kind of the `n`th token after it, if that token touches the one before.
pub(crate) fn resolve_kind(
    tables: &Tables<'_>,
    mut kind: u16,
    mut touching: impl FnMut(usize) -> Option<u16>,
    mut can_take: impl FnMut(u16) -> bool,
) -> u16 {
    let fallback = |kind: u16| tables.tokens[usize::from(kind)].fallback;
    loop {
        for joint in tables.joints.iter().filter(|joint| joint.base == kind) {
            let mut follows =
                |count, wanted| touching(count).is_some_and(|it| it == wanted || fallback(it) == Some(wanted));
            if (1..).zip(joint.followers).all(|(count, &wanted)| follows(count, wanted)) && can_take(joint.kind) {
                return joint.kind;
            }
        }
        match fallback(kind) {
            Some(plain) if !can_take(kind) => kind = plain,
            _ => return kind,
        }
    }
}

#[inline(always)]
pub(super) fn resolve(tables: &Tables<'_>, state: u32, stack: &[u32], kind: u16, input: &mut impl Input) -> u16 {
    resolve_kind(tables, kind, |count| touching(input, 0, count), |kind| can_take(tables, state, stack, kind))
}

/// The kind of the token `count` after the one at `distance`, if it touches the token before it.
pub(super) fn touching(input: &mut impl Input, distance: usize, count: usize) -> Option<u16> {
    let ahead = input.peek(distance + count);
    ahead.touches_previous.then_some(ahead.kind)
}

/// Whether the parser would shift `kind` next. The stack is only read.
fn can_take(tables: &Tables<'_>, state: u32, stack: &[u32], kind: u16) -> bool {
    let mut alternatives = Vec::new();
    let (mut index, mut below, mut pushed) = (tables.step_index(state, kind), stack, Vec::new());
    loop {
        let step = &tables.steps[index];
        if step.has(Step::SHIFT | Step::ACCEPT) {
            return true;
        }
        if step.has(Step::PEEK) {
            let branches = tables.peeks[usize::from(step.operand)].branches;
            alternatives.extend(branches.iter().map(|branch| (usize::from(branch.1), below, pushed.clone())));
        }
        if step.has(Step::PEEK | Step::FAIL) {
            let Some(alternative) = alternatives.pop() else { return false };
            (index, below, pushed) = alternative;
            continue;
        }
        if step.has(Step::PUSH) {
            pushed.push(step.push);
        }
        let mut state = step.next;
        if step.has(Step::RETURN) {
            let Some(caller) = pushed.pop().or_else(|| below.split_off_last().copied()) else { return false };
            state = caller;
        }
        index = tables.step_index(state, kind);
    }
}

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

/// Refusals are kept for each stretch of this many frames.
const STRETCH: usize = 32;

/// The kinds that the lower parts of the stack are known not to take. Without them, each soft keyword that stands for
/// a name in a deep right recursion would be tried against the whole stack.
#[derive(Default)]
pub(super) struct Refusals {
    /// For the lowest `STRETCH` frames, for twice as many, and so on.
    kinds: Vec<Vec<u16>>,
    /// How many frames have stayed as they were since `kinds` was last used.
    unchanged: usize,
}

impl Refusals {
    #[inline(always)]
    pub fn popped_to(&mut self, depth: usize) {
        self.unchanged = self.unchanged.min(depth);
    }

    /// Notes that the lowest `stretches` refuse `kind`, and returns whether that is new.
    fn insert(&mut self, stretches: usize, kind: u16) -> bool {
        self.kinds.truncate(core::mem::replace(&mut self.unchanged, usize::MAX) / STRETCH);
        self.kinds.resize(self.kinds.len().max(stretches), Vec::new());
        let kinds = &mut self.kinds[stretches - 1];
        let is_new = !kinds.contains(&kind);
        kinds.extend(is_new.then_some(kind));
        is_new
    }
}

#[inline(always)]
pub(super) fn resolve(
    tables: &Tables<'_>,
    state: u32,
    stack: &[u32],
    refusals: &mut Refusals,
    kind: u16,
    input: &mut impl Input,
) -> u16 {
    resolve_kind(tables, kind, |count| touching(input, 0, count), |kind| can_take(tables, state, stack, refusals, kind))
}

/// The kind of the token `count` after the one at `distance`, if it touches the token before it.
pub(super) fn touching(input: &mut impl Input, distance: usize, count: usize) -> Option<u16> {
    let ahead = input.peek(distance + count);
    ahead.touches_previous.then_some(ahead.kind)
}

/// Whether the parser would shift `kind` next. The stack is only read.
fn can_take(tables: &Tables<'_>, state: u32, stack: &[u32], refusals: &mut Refusals, kind: u16) -> bool {
    let mut alternatives = Vec::new();
    let (mut index, mut below, mut pushed) = (tables.step_index(state, kind), stack, Vec::new());
    loop {
        let step = &tables.steps[index];
        if step.has(Step::SHIFT | Step::ACCEPT) {
            // Refusals are noted on the way down, and those of a way that leads here were hasty.
            for kinds in refusals.kinds.iter_mut().take(stack.len() / STRETCH).skip(below.len() / STRETCH) {
                kinds.retain(|&it| it != kind);
            }
            return true;
        }
        if step.has(Step::PEEK) {
            let branches = tables.peeks[usize::from(step.operand)].branches;
            alternatives.extend(branches.iter().map(|branch| (usize::from(branch.1), below, pushed.clone())));
        }
        let descends = step.has(Step::RETURN) && !step.has(Step::PUSH) && pushed.is_empty() && !below.is_empty();
        let is_refused = descends && below.len() % STRETCH == 0 && !refusals.insert(below.len() / STRETCH, kind);
        if is_refused || step.has(Step::PEEK | Step::FAIL) {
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

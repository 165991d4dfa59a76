//! All the parser stacks that recovery has seen, as one trie: copying a stack is free, and equal stacks are one.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use crate::lexer::END;
use crate::tables::{Step, Tables};

/// The empty stack.
pub(super) const BOTTOM: u32 = 0;

/// A search down a stack leaves a short cut at each frame whose depth is a multiple of this.
const SHORT_CUT_SPACING: u32 = 16;

#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The state to return to.
    pub state: u32,
    pub parent: u32,
    pub depth: u32,
    /// Of this frame and all below it.
    debt: Debt,
    first_child: u32,
    next_sibling: u32,
}

/// What the shortest completion of a stack holds.
#[derive(Clone, Copy)]
pub(super) struct Debt {
    /// Its first token, or `END`.
    pub next: u16,
    /// How many of its tokens close something that is already open.
    pub closers: u32,
}

impl Debt {
    fn then(self, below: Self) -> Self {
        let next = if self.next == END { below.next } else { self.next };
        Self { next, closers: self.closers.saturating_add(below.closers) }
    }
}

/// Where earlier searches for a token ended, by the frame that they passed.
pub(super) type ShortCuts = BTreeMap<(u32, u16), u32>;

pub(super) struct Stacks<'a> {
    tables: &'a Tables<'a>,
    frames: Vec<Frame>,
    /// By state: the first token of its row's completion, and one more than its closers. Zero until needed.
    row_debts: Vec<[u16; 2]>,
}

impl<'a> Stacks<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Self {
        let debt = Debt { next: END, closers: 0 };
        let mut frames = Vec::with_capacity(256);
        frames.push(Frame { state: 0, parent: BOTTOM, depth: 0, debt, first_child: BOTTOM, next_sibling: BOTTOM });
        Self { tables, frames, row_debts: vec![[0; 2]; tables.cells.len()] }
    }

    #[inline]
    pub fn frame(&self, frame: u32) -> &Frame {
        &self.frames[frame as usize]
    }

    #[inline]
    pub fn push(&mut self, parent: u32, state: u32) -> u32 {
        let mut child = self.frame(parent).first_child;
        while child != BOTTOM {
            let frame = self.frame(child);
            if frame.state == state {
                return child;
            }
            child = frame.next_sibling;
        }
        self.add(parent, state)
    }

    fn add(&mut self, parent: u32, state: u32) -> u32 {
        let (debt, child) = (self.debt(state, parent), self.frames.len() as u32);
        let below = &mut self.frames[parent as usize];
        let (depth, next_sibling) = (below.depth + 1, core::mem::replace(&mut below.first_child, child));
        self.frames.push(Frame { state, parent, depth, debt, first_child: BOTTOM, next_sibling });
        child
    }

    #[inline]
    pub fn debt(&mut self, state: u32, frame: u32) -> Debt {
        let [next, closers] = match self.row_debts[state as usize] {
            [_, 0] => self.learn_row_debt(state),
            known => known,
        };
        Debt { next, closers: u32::from(closers - 1) }.then(self.frame(frame).debt)
    }

    #[cold]
    fn learn_row_debt(&mut self, state: u32) -> [u16; 2] {
        let pairs = self.tables.hints.pairs;
        let (mut next, mut closers, mut openers) = (END, 1u16, Vec::new());
        let length = self.tables.row(state).finish_length.into();
        for kind in Completion::new(self.tables, state).map(|(_, kind)| kind).filter(|&kind| kind != END).take(length) {
            next = if next == END { kind } else { next };
            if !self.tables.tokens[usize::from(kind)].is_literal {
                continue;
            }
            if openers.last().is_some_and(|&opener| pairs.contains(&(opener, kind))) {
                openers.pop();
            } else if pairs.iter().any(|pair| pair.1 == kind) {
                closers = closers.saturating_add(1);
            } else if pairs.iter().any(|pair| pair.0 == kind) {
                openers.push(kind);
            }
        }
        self.row_debts[state as usize] = [next, closers];
        [next, closers]
    }

    /// The first frame from `frame` down whose state `stops` the token, or else `BOTTOM`.
    pub fn search(&self, mut frame: u32, kind: u16, short_cuts: &mut ShortCuts, stops: impl Fn(u32) -> bool) -> u32 {
        let mut passed = Vec::new();
        while frame != BOTTOM && !stops(self.frame(frame).state) {
            let Frame { parent, depth, .. } = *self.frame(frame);
            if depth % SHORT_CUT_SPACING == 0 {
                if let Some(&found) = short_cuts.get(&(frame, kind)) {
                    frame = found;
                    break;
                }
                passed.push(frame);
            }
            frame = parent;
        }
        short_cuts.extend(passed.into_iter().map(|passed| ((passed, kind), frame)));
        frame
    }

    /// The whole shortest completion, as the engine follows it when it is forced to.
    pub fn forced_completion(&self, mut state: u32, mut frame: u32) -> Vec<u16> {
        let mut kinds = Vec::new();
        loop {
            kinds.extend(Completion::new(self.tables, state).map(|(_, kind)| kind).filter(|&kind| kind != END));
            if frame == BOTTOM {
                return kinds;
            }
            Frame { state, parent: frame, .. } = *self.frame(frame);
        }
    }
}

/// The shortest way to finish one rule in progress: each state on it, with the token that it takes there or `END`.
pub(super) struct Completion<'a> {
    tables: &'a Tables<'a>,
    state: Option<u32>,
    pushed: Vec<u32>,
}

impl<'a> Completion<'a> {
    pub fn new(tables: &'a Tables<'a>, state: u32) -> Self {
        Self { tables, state: Some(state), pushed: Vec::new() }
    }
}

impl Iterator for Completion<'_> {
    type Item = (u32, u16);

    fn next(&mut self) -> Option<(u32, u16)> {
        let state = self.state.take()?;
        let row = self.tables.row(state);
        let step = &self.tables.steps[usize::from(row.finish_step)];
        if step.has(Step::PUSH) {
            self.pushed.push(step.push);
        }
        if !step.has(Step::ACCEPT | Step::FAIL) {
            self.state = if step.has(Step::RETURN) { self.pushed.pop() } else { Some(step.next) };
        }
        Some((state, if step.has(Step::SHIFT) { row.finish_token } else { END }))
    }
}

/// What one rule in progress does with a token, whatever lies below it on the stack.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reaction {
    /// It takes the token, or may after a look further ahead.
    Takes,
    Refuses,
    Returns,
}

/// `visit` sees each state on the way.
pub(super) fn reaction(tables: &Tables<'_>, mut state: u32, kind: u16, mut visit: impl FnMut(u32)) -> Reaction {
    let mut pushed = Vec::new();
    loop {
        visit(state);
        let step = &tables.steps[tables.step_index(state, kind)];
        if step.has(Step::FAIL) {
            return Reaction::Refuses;
        }
        if step.has(Step::SHIFT | Step::ACCEPT | Step::PEEK | Step::MISTAKEN) {
            return Reaction::Takes;
        }
        if step.has(Step::PUSH) {
            pushed.push(step.push);
        }
        let next = if step.has(Step::RETURN) { pushed.pop() } else { Some(step.next) };
        let Some(next) = next else { return Reaction::Returns };
        state = next;
    }
}

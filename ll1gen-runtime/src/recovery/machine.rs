//! A recogniser that takes one token at a time, from any configuration that it was ever in.

use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::vec::Vec;

use super::stacks::{BOTTOM, Debt, Frame, Reaction, ShortCuts, Stacks, reaction};
use crate::lexer::{END, UNKNOWN};
use crate::tables::{Step, Tables};

/// A token that has ended this many rules takes short cuts down the rest of the stack.
const LONG_DESCENT: usize = 24;
/// The most tokens that a decision can wait on, with the one that settles it.
const MAX_LOOKAHEAD: usize = 4;

/// The parser between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Config {
    pub state: u32,
    pub frame: u32,
}

impl Config {
    /// The end of input has been taken.
    const ACCEPTED: Self = Self { state: u32::MAX - 1, frame: BOTTOM };
    /// The state of a configuration whose `frame` is the index of a [`Pending`] decision.
    const PENDING: u32 = u32::MAX;

    pub const fn start(state: u32) -> Self {
        Self { state, frame: BOTTOM }
    }

    /// Whether no later token can change how the tokens so far are read.
    pub const fn is_settled(self) -> bool {
        self.state < Self::ACCEPTED.state
    }
}

/// Where a token comes from. One that recovery supplies may enter no `@error` production, and may nest at any depth.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Input,
    Recovery,
}

/// A decision that waits for a later token, with the tokens that have come since.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    step: usize,
    frame: u32,
    kinds: [u16; MAX_LOOKAHEAD],
    count: usize,
}

enum Outcome {
    Took(Config),
    Peeks { step: usize, frame: u32 },
    Failed,
}

pub(super) struct Machine<'a> {
    pub tables: &'a Tables<'a>,
    pub stacks: Stacks<'a>,
    /// Each with a configuration that one of its branches leads to.
    pending: Vec<(Pending, Config)>,
    pending_indices: BTreeMap<Pending, u32>,
    descents: ShortCuts,
    pub max_depth: usize,
    /// Set when a token fails for `max_depth`.
    pub was_too_deep: bool,
    /// Set when a token enters an `@error` production.
    pub was_mistaken: bool,
    /// How many tokens have been tried. Budgets count this and not time, so that results repeat.
    pub work: u64,
}

impl<'a> Machine<'a> {
    pub fn new(tables: &'a Tables<'a>, max_depth: usize) -> Self {
        Self {
            tables,
            stacks: Stacks::new(tables),
            pending: Vec::new(),
            pending_indices: BTreeMap::new(),
            descents: ShortCuts::new(),
            max_depth,
            was_too_deep: false,
            was_mistaken: false,
            work: 0,
        }
    }

    /// The configuration after a token of this kind, if one can come.
    #[inline(always)]
    pub fn feed(&mut self, config: Config, kind: u16, origin: Origin) -> Option<Config> {
        if !config.is_settled() {
            return self.feed_pending(config, kind, origin);
        }
        self.work += 1;
        if let Some(state) = self.tables.plain_shift(config.state, kind) {
            return Some(Config { state, ..config });
        }
        // Step 0 fails, and most tokens that a search tries end there.
        let index = Some(self.tables.step_index(config.state, kind)).filter(|&index| index != 0)?;
        self.feed_by_steps(index, config.frame, kind, origin)
    }

    fn feed_by_steps(&mut self, index: usize, frame: u32, kind: u16, origin: Origin) -> Option<Config> {
        match self.run(index, frame, kind, origin) {
            Outcome::Took(config) => Some(config),
            Outcome::Peeks { step, frame } => self.decide(step, frame, &[kind], origin),
            Outcome::Failed => None,
        }
    }

    #[inline(always)]
    fn run(&mut self, mut index: usize, mut frame: u32, kind: u16, origin: Origin) -> Outcome {
        let mut returns = 0;
        loop {
            let step = &self.tables.steps[index];
            if step.has(Step::FAIL | Step::MISTAKEN | Step::PEEK | Step::ACCEPT) {
                if step.has(Step::FAIL) || (step.has(Step::MISTAKEN) && origin == Origin::Recovery) {
                    return Outcome::Failed;
                } else if step.has(Step::PEEK) {
                    return Outcome::Peeks { step: index, frame };
                } else if step.has(Step::ACCEPT) {
                    return Outcome::Took(Config::ACCEPTED);
                }
                self.was_mistaken = true;
            }
            if step.has(Step::PUSH) {
                if self.stacks.frame(frame).depth as usize >= self.max_depth && origin == Origin::Input {
                    self.was_too_deep = true;
                    return Outcome::Failed;
                }
                frame = self.stacks.push(frame, step.push);
            }
            let mut state = step.next;
            if step.has(Step::RETURN) {
                returns += 1;
                if returns > LONG_DESCENT && !step.has(Step::SHIFT) {
                    (frame, returns) = (self.descend(frame, kind), 0);
                }
                if frame == BOTTOM {
                    return Outcome::Failed;
                }
                Frame { state, parent: frame, .. } = *self.stacks.frame(frame);
            }
            if step.has(Step::SHIFT) {
                return Outcome::Took(Config { state, frame });
            }
            index = self.tables.step_index(state, kind);
        }
    }

    /// Passes the frames that only return on this token, or deep right recursion would make each try cost its depth.
    #[cold]
    fn descend(&mut self, frame: u32, kind: u16) -> u32 {
        let stops = |state| reaction(self.tables, state, kind, |_| ()) != Reaction::Returns;
        self.stacks.search(frame, kind, &mut self.descents, stops)
    }

    #[cold]
    fn feed_pending(&mut self, config: Config, kind: u16, origin: Origin) -> Option<Config> {
        if config.state != Config::PENDING {
            return None;
        }
        let Pending { step, frame, mut kinds, count } = self.pending[config.frame as usize].0;
        *kinds.get_mut(count)? = kind;
        self.decide(step, frame, &kinds[..=count], origin)
    }

    /// Takes `kinds` just as the engine would, as far as they settle its decisions.
    #[cold]
    fn decide(&mut self, mut index: usize, mut frame: u32, mut kinds: &[u16], origin: Origin) -> Option<Config> {
        loop {
            self.work += 1;
            match self.run(index, frame, kinds[0], if kinds.len() == 1 { origin } else { Origin::Input }) {
                Outcome::Failed => return None,
                Outcome::Took(config) if kinds.len() == 1 => return Some(config),
                Outcome::Took(config) => {
                    kinds = &kinds[1..];
                    (index, frame) = (self.tables.step_index(config.state, kinds[0]), config.frame);
                }
                Outcome::Peeks { step, frame: at } => {
                    let peek = &self.tables.peeks[usize::from(self.tables.steps[step].operand)];
                    match kinds.get(peek.distance).or(kinds.last().filter(|&&last| last == END)) {
                        Some(&kind) => (index, frame) = (peek.step_index(kind)?, at),
                        None => return self.postpone(step, at, kinds, origin),
                    }
                }
            }
        }
    }

    /// Keeps a decision open, if any of its branches can take `kinds`.
    fn postpone(&mut self, step: usize, frame: u32, kinds: &[u16], origin: Origin) -> Option<Config> {
        let likely = self.take_by_any_branch(step, frame, kinds, origin)?;
        let mut pending = Pending { step, frame, kinds: [END; MAX_LOOKAHEAD], count: kinds.len() };
        pending.kinds[..kinds.len()].copy_from_slice(kinds);
        let index = *self.pending_indices.entry(pending).or_insert_with(|| {
            self.pending.push((pending, likely));
            self.pending.len() as u32 - 1
        });
        Some(Config { state: Config::PENDING, frame: index })
    }

    fn take_by_any_branch(&mut self, step: usize, frame: u32, kinds: &[u16], origin: Origin) -> Option<Config> {
        let (mut queue, mut seen) = (VecDeque::from([(step, frame, 0)]), BTreeSet::new());
        while let Some((index, frame, at)) = queue.pop_front() {
            self.work += 1;
            let is_last = at + 1 == kinds.len();
            match self.run(index, frame, kinds[at], if is_last { origin } else { Origin::Input }) {
                Outcome::Failed => {}
                Outcome::Took(config) if is_last => return Some(config),
                Outcome::Took(config) => {
                    queue.push_back((self.tables.step_index(config.state, kinds[at + 1]), config.frame, at + 1));
                }
                Outcome::Peeks { step, frame } => {
                    let peek = &self.tables.peeks[usize::from(self.tables.steps[step].operand)];
                    let known = kinds.get(at + peek.distance);
                    let branches = peek.branches.iter().filter(|branch| known.is_none_or(|&kind| kind == branch.0));
                    let tries = branches.map(|branch| (usize::from(branch.1), frame, at));
                    queue.extend(tries.filter(|&it| seen.insert(it)));
                }
            }
        }
        None
    }

    /// The configuration itself, or for an open decision one that it may turn out to be.
    #[inline]
    pub fn likely(&self, config: Config) -> Config {
        if config.state == Config::PENDING { self.pending[config.frame as usize].1 } else { config }
    }

    #[inline]
    pub fn debt(&mut self, config: Config) -> Debt {
        match self.likely(config) {
            Config::ACCEPTED => Debt { next: END, closers: 0 },
            Config { state, frame } => self.stacks.debt(state, frame),
        }
    }

    /// Replaces `successors` with each token that recovery may supply next, and where it leads.
    pub fn successors(&mut self, config: Config, successors: &mut Vec<(u16, Config)>) {
        successors.clear();
        for kind in UNKNOWN + 1..self.tables.first_trivia {
            if let Some(next) = self.feed(config, kind, Origin::Recovery) {
                successors.push((kind, next));
            }
        }
    }

    /// Every kind of token that may come next, in order, with the end of input last.
    pub fn expected(&mut self, config: Config) -> Vec<u16> {
        let mut successors = Vec::new();
        self.successors(config, &mut successors);
        let shown = |&(kind, _): &(u16, Config)| self.tables.tokens[usize::from(kind)].base.unwrap_or(kind);
        let mut kinds: Vec<u16> = successors.iter().map(shown).collect();
        kinds.sort_unstable();
        kinds.dedup();
        kinds.extend(self.feed(config, END, Origin::Recovery).map(|_| END));
        kinds
    }

    /// Supplies the next token on the shortest way to the end.
    pub fn supply(&mut self, config: Config) -> Option<(u16, Config)> {
        let next = self.debt(config).next;
        if next != END
            && let Some(after) = self.feed(config, next, Origin::Recovery)
        {
            return Some((next, after));
        }
        // The shortest way ignores look-ahead and `greedy`, so the parser may have been led off it.
        if self.feed(config, END, Origin::Recovery).is_some() {
            return None;
        }
        let mut successors = Vec::new();
        self.successors(config, &mut successors);
        successors.into_iter().min_by_key(|&(_, after)| self.stack_size(after))
    }

    fn stack_size(&self, config: Config) -> (u32, u16) {
        let Config { state, frame } = self.likely(config);
        (self.stacks.frame(frame).depth, self.tables.row(state).finish_length)
    }
}

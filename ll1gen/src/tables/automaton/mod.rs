//! The deterministic parser, one small move at a time.
//!
//! A state is a set of continuations. For each token, those that cannot take it are dropped. If the rest agree on what
//! comes next, that is done once for all. If not, the outermost leading call is expanded and they are compared again.
//! What still differs then is settled by `greedy` or by further look-ahead, or is a conflict.

mod build;
mod heads;
mod peek;
mod peel;
mod settle;

pub use build::{Limit, build};
pub use heads::{Continuation, Event, Head};

use super::program::{Marker, ProcedureId};
use crate::grammar::{TokenId, TokenSet};

pub type StateId = usize;

const MAX_TRIAL_MOVES: usize = 100_000;

pub struct Automaton {
    pub states: Vec<State>,
    /// By start rule.
    pub entries: Vec<StateId>,
    pub conflicts: Vec<Conflict>,
    /// The `greedy` tokens that settled something.
    pub greedy_used: TokenSet,
    /// The most tokens that any decision looks at.
    pub lookahead_used: usize,
    /// A count of the elementary operations that building it took.
    pub work: usize,
    /// False if building stopped early, which it only does after a conflict.
    pub is_complete: bool,
}

impl Automaton {
    /// Runs from a start rule over `tokens`, shows `visit` each state with its next token, and tells if they are a sentence.
    pub fn accepts(&self, start: usize, tokens: &[TokenId], visit: &mut dyn FnMut(StateId, TokenId)) -> bool {
        let (mut state, mut stack, mut taken) = (self.entries[start], Vec::new(), 0);
        // Empty rules can make exponentially many moves.
        for _ in 0..MAX_TRIAL_MOVES {
            let ahead = |distance: usize| tokens.get(taken + distance).copied().unwrap_or(TokenId::END);
            visit(state, ahead(0));
            let mut action =
                self.states[state].transitions.iter().find(|it| it.tokens.contains(ahead(0))).map(|it| &it.action);
            while let Some(Action { kind: Move::Peek(distance, branches), .. }) = action {
                action = branches.iter().find(|branch| branch.0 == ahead(*distance)).map(|branch| &branch.1);
            }
            state = match action.map(|action| &action.kind) {
                Some(Move::Open(next) | Move::Drop(_, next) | Move::Close(_, next)) => *next,
                Some(Move::Shift(next)) => {
                    taken += 1;
                    *next
                }
                Some(Move::Call { entry, resume }) => {
                    stack.push(*resume);
                    *entry
                }
                Some(Move::Return) => stack.pop().unwrap_or_default(),
                last => return last == Some(&Move::Accept),
            };
        }
        false
    }
}

pub struct State {
    /// A state that only carries on a move, such as saving a position, has that of the state where the move began.
    pub kernel: Kernel,
    /// For disjoint sets of tokens. A state that is reached without taking a token covers only those that lead there.
    pub transitions: Vec<Transition>,
    /// Whether it has one move, which is right whatever the next token is.
    pub is_eager: bool,
    /// Whether a token without a transition must fail right here.
    pub is_strict: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Kernel {
    /// The procedure whose call is in progress.
    pub frame: ProcedureId,
    pub continuations: Vec<Continuation>,
}

#[derive(Clone)]
pub struct Transition {
    pub tokens: TokenSet,
    pub action: Action,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Action {
    pub kind: Move,
    /// Whether it enters an `@error` production.
    pub is_mistaken: bool,
    /// Whether it relies on having seen the token, so that it must not be a row's default.
    pub is_guarded: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Move {
    Open(StateId),
    /// Forgets the mark that lies under this many others.
    Drop(usize, StateId),
    Shift(StateId),
    Close(Marker, StateId),
    Call {
        entry: StateId,
        resume: StateId,
    },
    Return,
    Accept,
    /// The token this many places on decides.
    Peek(usize, Vec<(TokenId, Action)>),
}

/// A place where the parser cannot choose.
pub struct Conflict {
    pub state: StateId,
    /// The tokens that all options can take: one, or as many as `lookahead` allows.
    pub tokens: Vec<TokenId>,
    /// The heads behind each option.
    pub options: Vec<Vec<Head>>,
    /// Whether the options could go on together for ever, each nesting deeper.
    pub never_settles: bool,
}

//! Finds an alternative that `greedy` keeps from ever matching.

use std::collections::HashMap;

use super::Decided;
use super::automaton::{Action, Move, StateId};
use super::program::{Marker, Op};
use crate::grammar::{AlternativeId, Grammar, TokenId, TokenSet};

/// The search gives up after this many visits for each state.
const MAX_VISITS: usize = 64;

/// The first alternative that the start rules use and that no input completes.
pub fn first(grammar: &Grammar, decided: &Decided) -> Option<AlternativeId> {
    let automaton = &decided.automaton;
    if automaton.greedy_used.is_empty() {
        return None;
    }
    let any: TokenSet = (0..grammar.terminal_count).map(TokenId::new).collect();
    let mut flow = Flow {
        any: &any,
        arrivals: HashMap::new(),
        returns: vec![TokenSet::default(); automaton.states.len()],
        resumes: vec![Vec::new(); automaton.states.len()],
        pending: Vec::new(),
        is_completed: vec![false; grammar.alternatives.len()],
    };
    for &entry in &automaton.entries {
        flow.arrive((entry, entry), &any);
    }
    let mut visits_left = MAX_VISITS * automaton.states.len();
    while let Some(place) = flow.pending.pop() {
        visits_left = visits_left.checked_sub(1)?;
        for transition in &automaton.states[place.1].transitions {
            let tokens = transition.tokens.intersection(&flow.arrivals[&place]);
            if !tokens.is_empty() {
                flow.follow(&transition.action, place.0, &tokens);
            }
        }
    }
    let used = decided.program.points.iter().filter_map(|point| match point.op {
        Op::Close(Marker::Alternative { id, .. }) => Some(id),
        _ => None,
    });
    used.filter(|id| !flow.is_completed[id.index()]).min()
}

/// The state at which the call in progress began, and the current one.
type Place = (StateId, StateId);

/// Which look-ahead tokens can get where. Callers are not told apart, so it can only find too much.
struct Flow<'a> {
    any: &'a TokenSet,
    arrivals: HashMap<Place, TokenSet>,
    /// By the first state of a call: the tokens at which it can return, and where to.
    returns: Vec<TokenSet>,
    resumes: Vec<Vec<Place>>,
    pending: Vec<Place>,
    /// By alternative.
    is_completed: Vec<bool>,
}

impl Flow<'_> {
    fn arrive(&mut self, place: Place, tokens: &TokenSet) {
        if self.arrivals.entry(place).or_default().insert_all(tokens) {
            self.pending.push(place);
        }
    }

    fn follow(&mut self, action: &Action, call: StateId, tokens: &TokenSet) {
        match action.kind {
            Move::Shift(next) => self.arrive((call, next), self.any),
            Move::Open(next) | Move::Drop(_, next) | Move::Close(Marker::Complaint(_), next) => {
                self.arrive((call, next), tokens);
            }
            Move::Close(Marker::Alternative { id, .. }, next) => {
                self.is_completed[id.index()] = true;
                self.arrive((call, next), tokens);
            }
            Move::Call { entry, resume } => {
                if !self.resumes[entry].contains(&(call, resume)) {
                    self.resumes[entry].push((call, resume));
                    self.arrive((call, resume), &self.returns[entry].clone());
                }
                self.arrive((entry, entry), tokens);
            }
            Move::Return if self.returns[call].insert_all(tokens) => {
                for resume in self.resumes[call].clone() {
                    self.arrive(resume, tokens);
                }
            }
            Move::Peek(_, ref branches) => branches.iter().for_each(|(_, action)| self.follow(action, call, tokens)),
            Move::Return | Move::Accept => {}
        }
    }
}

//! What the runtime needs to end an `until` token.

use ll1gen_runtime::__private::v1::PatternStep;

use super::alphabet::Alphabet;
use super::matcher::{Matcher, groups_in};
use super::nfa::{Nfa, Node};
use crate::grammar::{Definition, Grammar, TokenId};

pub struct Closer {
    pub token: TokenId,
    pub text: String,
    pub ignore_case: bool,
    /// The start state that matches only the opener, if openers nest.
    pub opener_state: Option<u32>,
    /// The opener as an NFA, if the closer refers to its groups.
    pub steps: Vec<PatternStep>,
}

/// `opener_states` holds the start state of each of the matchers that nest.
pub fn find(
    grammar: &Grammar,
    matchers: &[&Matcher],
    nfa: &Nfa,
    alphabet: &Alphabet,
    opener_states: &[u32],
) -> Vec<Closer> {
    let mut opener_states = opener_states.iter().copied();
    let mut closers: Vec<Closer> = Vec::new();
    for (index, matcher) in matchers.iter().enumerate() {
        let token = &grammar[matcher.token];
        let Some(until) = &token.until else { continue };
        let opener_state = if until.nested { opener_states.next() } else { None };
        if closers.iter().any(|closer| closer.token == matcher.token) {
            continue;
        }
        let ignore_case = until.closer.contains(|character: char| character.is_ascii_alphabetic())
            && match &token.definition {
                Definition::Literal { ignore_case, .. } => *ignore_case,
                Definition::Pattern(pattern) => pattern.source.starts_with("(?i)"),
                _ => false,
            };
        let steps = if groups_in(&until.closer).next().is_some() { steps(nfa, alphabet, index) } else { Vec::new() };
        closers.push(Closer { token: matcher.token, text: until.closer.clone(), ignore_case, opener_state, steps });
    }
    closers
}

/// A matcher's nodes, with sets turned into ranges of classes. The entry comes last.
fn steps(nfa: &Nfa, alphabet: &Alphabet, matcher: usize) -> Vec<PatternStep> {
    let first = nfa.owners.partition_point(|&owner| (owner as usize) < matcher);
    let nodes = &nfa.nodes[first..nfa.owners.partition_point(|&owner| owner as usize <= matcher)];
    let local = |node: u32| node - first as u32;
    let mut steps = vec![PatternStep::Done; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        steps[index] = match *node {
            Node::Accept => PatternStep::Done,
            Node::Fork(first, second) => PatternStep::Fork(local(first), local(second)),
            Node::Mark { mark, next } => PatternStep::Mark(mark, local(next)),
            Node::Take { set, next } => {
                let mut runs = alphabet.set_classes[set as usize]
                    .chunk_by(|a, b| a + 1 == *b)
                    .map(|run| PatternStep::Take(run[0] as u16, run[run.len() - 1] as u16, local(next)));
                let mut step = runs.next().unwrap_or(PatternStep::Take(1, 0, 0));
                for run in runs {
                    steps.extend([step, run]);
                    step = PatternStep::Fork(steps.len() as u32 - 2, steps.len() as u32 - 1);
                }
                step
            }
        };
    }
    let entry = local(nfa.entries[matcher]) as usize;
    if entry != steps.len() - 1 {
        steps.push(steps[entry]);
    }
    steps
}

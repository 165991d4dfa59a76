//! Thompson's construction, over sets of characters.

use regex_syntax::hir::{Hir, HirKind, Repetition};

use super::interner::Interner;
use super::matcher::{Matcher, ranges};

#[derive(Clone, Copy)]
pub enum Node {
    /// Takes a character of a set.
    Take {
        set: u32,
        next: u32,
    },
    /// The first is preferred, which matters only to captures.
    Fork(u32, u32),
    /// The start or the end of a group.
    Mark {
        mark: u8,
        next: u32,
    },
    Accept,
}

#[derive(Default)]
pub struct Nfa {
    pub nodes: Vec<Node>,
    /// The matcher that each node belongs to. A matcher's nodes lie together, with its `Accept` first.
    pub owners: Vec<u32>,
    /// The first node of each matcher.
    pub entries: Vec<u32>,
    /// Each set, as the start and the exclusive end of each of its ranges.
    pub sets: Interner,
}

impl Nfa {
    pub fn new(matchers: &[&Matcher]) -> Self {
        let mut nfa = Self::default();
        for (index, matcher) in matchers.iter().enumerate() {
            let accept = nfa.add(Node::Accept);
            let entry = nfa.compile(&matcher.hir, accept);
            nfa.entries.push(entry);
            nfa.owners.resize(nfa.nodes.len(), index as u32);
        }
        nfa
    }

    fn add(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    fn take(&mut self, ranges: &[(char, char)], next: u32) -> u32 {
        let mut bounds = Vec::with_capacity(2 * ranges.len());
        for &(first, last) in ranges {
            bounds.push(first as u32);
            // The surrogates are no characters, so no class may start among them.
            bounds.push(if last == '\u{d7ff}' { 0xe000 } else { last as u32 + 1 });
        }
        let set = self.sets.intern(&bounds).0;
        self.add(Node::Take { set, next })
    }

    /// The node from which `hir` is matched, and then whatever `next` matches.
    fn compile(&mut self, hir: &Hir, mut next: u32) -> u32 {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => {
                for character in String::from_utf8_lossy(&literal.0).chars().rev() {
                    next = self.take(&[(character, character)], next);
                }
            }
            HirKind::Class(class) => next = self.take(&ranges(class), next),
            HirKind::Capture(capture) if capture.index > 9 => next = self.compile(&capture.sub, next),
            HirKind::Capture(capture) => {
                let mark = 2 * (capture.index as u8 - 1);
                next = self.add(Node::Mark { mark: mark + 1, next });
                next = self.compile(&capture.sub, next);
                next = self.add(Node::Mark { mark, next });
            }
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.compile(part, next);
                }
            }
            HirKind::Alternation(branches) => {
                let after = next;
                for (index, branch) in branches.iter().rev().enumerate() {
                    let entry = self.compile(branch, after);
                    next = if index == 0 { entry } else { self.add(Node::Fork(entry, next)) };
                }
            }
            HirKind::Repetition(repetition) => next = self.repeat(repetition, next),
        }
        next
    }

    fn repeat(&mut self, Repetition { min, max, sub, .. }: &Repetition, after: u32) -> u32 {
        let (mut next, mut required) = (after, *min);
        if let Some(max) = max {
            for _ in *min..*max {
                let entry = self.compile(sub, next);
                next = self.add(Node::Fork(entry, after));
            }
        } else {
            let again = self.add(Node::Accept);
            let entry = self.compile(sub, again);
            self.nodes[again as usize] = Node::Fork(entry, after);
            next = if required == 0 { again } else { entry };
            required = required.saturating_sub(1);
        }
        for _ in 0..required {
            next = self.compile(sub, next);
        }
        next
    }
}

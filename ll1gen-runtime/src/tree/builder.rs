//! Builds a tree's arrays from what the engine does.

use alloc::vec::Vec;
use core::ops::Range;

use super::storage::NodeRecord;
use crate::engine::{Sink, USUAL_DEPTH};
use crate::lexer::Lexeme;
use crate::tables::Entry;

/// The memory of a tree that is no longer needed. See [`Tree::into_buffers`](super::Tree::into_buffers).
#[derive(Debug, Default)]
pub struct Buffers {
    pub(crate) tokens: Vec<Lexeme>,
    pub(crate) nodes: Vec<NodeRecord>,
}

/// How many items are collected before their density is trusted, and by what factor an array may then grow at once.
const FIRST_CAPACITY: u64 = 4096;
const MAX_GROWTH: u64 = 256;

/// Where a node may start.
#[derive(Clone, Copy)]
struct Mark {
    token: u32,
    node: u32,
}

pub(crate) struct Builder {
    tokens: Vec<Lexeme>,
    nodes: Vec<NodeRecord>,
    marks: Vec<Mark>,
    text_length: usize,
    /// Whether the arrays are the caller's, who wants to keep their room.
    is_reusing: bool,
    /// One past the last token taken. Trivia after it belongs to no node that closes now.
    taken: u32,
    /// Whether an empty node may stand past `taken`.
    has_trailing_empty_node: bool,
    /// The `@error` productions matched, each with its tokens.
    pub complaints: Vec<(u16, Range<u32>)>,
}

impl Builder {
    #[inline(always)]
    pub fn new(buffers: Buffers, text: &str) -> Self {
        let Buffers { mut tokens, mut nodes } = buffers;
        let is_reusing = tokens.capacity() > 0;
        tokens.clear();
        nodes.clear();
        Self {
            tokens,
            nodes,
            marks: Vec::with_capacity(USUAL_DEPTH),
            text_length: text.len(),
            is_reusing,
            taken: 0,
            has_trailing_empty_node: false,
            complaints: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn into_buffers(self) -> Buffers {
        Buffers { tokens: self.tokens, nodes: self.nodes }
    }

    /// Makes sure that the last node is a root that holds every token.
    pub fn finish(mut self, entry: &Entry<'_>) -> Buffers {
        if let Some(wrapper) = entry.wrapper.filter(|_| !self.is_one_node_of(entry.own_kinds)) {
            self.add_node(wrapper, 0..0, 0);
        }
        let end_token = self.look_ahead();
        if let Some(root) = self.nodes.last_mut() {
            (root.first_token, root.end_token) = (0, end_token);
        }
        if !self.is_reusing {
            trim(&mut self.tokens);
            trim(&mut self.nodes);
        }
        self.into_buffers()
    }

    fn is_one_node_of(&self, kinds: &[u16]) -> bool {
        let Some(last) = self.nodes.last() else { return false };
        let is_unseen = |token: &Lexeme| token.flags & (Lexeme::TRIVIA | Lexeme::SKIPPED) != 0;
        kinds.contains(&last.kind)
            && self.nodes[0].link as usize == self.nodes.len() - 1
            && last.end_token >= self.taken
            && self.tokens[..last.first_token as usize].iter().all(is_unseen)
    }

    #[inline(always)]
    fn look_ahead(&self) -> u32 {
        self.tokens.len() as u32 - 1
    }

    #[inline(always)]
    fn add_node(&mut self, kind: u16, tokens: Range<u32>, first_descendant: u32) {
        let index = self.nodes.len() as u32;
        let link = match self.nodes.get_mut(first_descendant as usize) {
            Some(first) => core::mem::replace(&mut first.link, index),
            None => index,
        };
        if self.nodes.len() == self.nodes.capacity() {
            grow(&mut self.nodes, self.tokens.last().map_or(0, |token| token.start), self.text_length);
        }
        self.nodes.push(NodeRecord { kind, first_token: tokens.start, end_token: tokens.end, link });
    }
}

/// Makes room for as many items as the whole text will need if it goes on as it has up to `offset`.
///
/// Doubling would copy each item about once more, touch twice the pages and leave up to half of the room unused.
#[cold]
#[inline(never)]
fn grow<T>(items: &mut Vec<T>, offset: u32, text_length: usize) {
    let (count, offset, text_length) = (items.len() as u64, u64::from(offset), text_length as u64);
    let expected = match count {
        0 => (text_length / 4).min(FIRST_CAPACITY),
        _ => count * text_length / offset.max(1),
    };
    // The upper bound guards against a dense start; the lower one keeps the total of all copying linear.
    let capacity = (expected + expected / 8).clamp(count + count / 4, count * MAX_GROWTH + FIRST_CAPACITY) + 16;
    items.reserve_exact(usize::try_from(capacity - count).unwrap_or(items.len()));
}

/// Gives back the room of a guess that was far too high.
fn trim<T>(items: &mut Vec<T>) {
    if items.capacity() > items.len() + items.len() / 2 + 64 {
        items.shrink_to_fit();
    }
}

/// An empty node stands before the look-ahead. If its parent ends first, it moves back over the trivia between.
#[cold]
fn pull_back_empty_nodes(nodes: &mut [NodeRecord], end_token: u32) {
    for node in nodes.iter_mut().rev().take_while(|node| node.first_token > end_token) {
        (node.first_token, node.end_token) = (end_token, end_token);
    }
}

impl Sink for Builder {
    #[inline(always)]
    fn read(&mut self, lexeme: Lexeme) {
        if self.tokens.len() == self.tokens.capacity() {
            grow(&mut self.tokens, lexeme.start, self.text_length);
        }
        self.tokens.push(lexeme);
    }

    #[inline(always)]
    fn retag(&mut self, kind: u16) {
        if let Some(look_ahead) = self.tokens.last_mut() {
            look_ahead.kind = kind;
        }
    }

    #[inline(always)]
    fn open(&mut self) {
        self.marks.push(Mark { token: self.look_ahead(), node: self.nodes.len() as u32 });
    }

    #[inline(always)]
    fn shift(&mut self, _: Lexeme, _: usize) {
        self.taken = self.tokens.len() as u32;
    }

    #[inline(always)]
    fn close(&mut self, kind: u16, drops_mark: bool, has_empty_nodes: bool) {
        let Some(mark) = (if drops_mark { self.marks.pop() } else { self.marks.last().copied() }) else { return };
        let mut end_token = self.taken;
        if has_empty_nodes && end_token <= mark.token {
            end_token = mark.token;
            self.has_trailing_empty_node = true;
        } else if has_empty_nodes && self.has_trailing_empty_node {
            self.has_trailing_empty_node = false;
            pull_back_empty_nodes(&mut self.nodes, end_token);
        }
        self.add_node(kind, mark.token..end_token, mark.node);
    }

    #[inline(always)]
    fn drop_mark(&mut self) {
        self.marks.pop();
    }

    #[inline(always)]
    fn drop_buried_mark(&mut self, depth: usize) {
        self.marks.remove(self.marks.len() - 1 - depth);
    }

    #[inline(always)]
    fn complain(&mut self, complaint: u16) -> bool {
        let start = self.marks.last().map_or(self.taken, |mark| mark.token.min(self.taken));
        self.complaints.push((complaint, start..self.taken));
        true
    }
}

//! Finds the tokens that open, divide and close constructs, from how they stand in the grammar's sequences.

use super::kind;
use crate::collect::CollectVec;
use crate::grammar::{Grammar, Item, ItemKind, TokenId};
use crate::sort;

#[derive(Default)]
pub struct Shape {
    pub pairs: Vec<(u16, u16)>,
    pub dividers: Vec<u16>,
}

pub fn shape(grammar: &Grammar) -> Shape {
    let mut shape = Shape::default();
    let mut sequences = grammar.alternatives.iter().map(|alternative| &alternative.body).collect_vec();
    while let Some(sequence) = sequences.pop() {
        if sequence.error.is_none() {
            shape.read(grammar, &sequence.items);
            for item in &sequence.items {
                if let ItemKind::Group(branches) = &innermost(item).kind {
                    sequences.extend(branches);
                }
            }
        }
    }
    sort::ascending(&mut shape.pairs);
    shape.pairs.dedup();
    sort::ascending(&mut shape.dividers);
    shape.dividers.dedup();
    shape
}

impl Shape {
    /// A bracket closes its mirror image. A keyword that follows something of any length closes what the sequence's
    /// first literal began, and one that begins an optional part divides it.
    fn read(&mut self, grammar: &Grammar, items: &[Item]) {
        let (mut first, mut brackets) = (None, Vec::<(TokenId, &str)>::new());
        for (index, item) in items.iter().enumerate() {
            let Some((token, text)) = literal(grammar, item) else {
                if let (Some(_), ItemKind::Group(branches)) = (first, &innermost(item).kind)
                    && !matches!(item.kind, ItemKind::Group(_))
                {
                    let leaders = branches.iter().filter_map(|branch| literal(grammar, branch.items.first()?));
                    self.dividers.extend(leaders.filter(|(_, text)| is_keyword(text)).map(|(token, _)| kind(token)));
                }
                continue;
            };
            if let Some(at) = brackets.iter().rposition(|(_, opener)| mirrors(opener, text)) {
                self.pairs.push((kind(brackets[at].0), kind(token)));
                brackets.truncate(at);
            } else if text.contains(['(', '[', '{', '<']) {
                brackets.push((token, text));
            } else if let Some(first) = first.filter(|&first| first != token)
                && is_keyword(text)
                && !matches!(items[index - 1].kind, ItemKind::Token(_))
            {
                self.pairs.push((kind(first), kind(token)));
            }
            first = first.or(Some(token));
        }
    }
}

/// What an item's suffixes apply to.
fn innermost(mut item: &Item) -> &Item {
    while let ItemKind::Optional(inner) | ItemKind::Repeat { item: inner, .. } = &item.kind {
        item = inner;
    }
    item
}

fn literal<'g>(grammar: &'g Grammar, item: &Item) -> Option<(TokenId, &'g str)> {
    let ItemKind::Token(token) = item.kind else { return None };
    Some((token, grammar[token].literal()?))
}

fn is_keyword(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

fn mirrors(opener: &str, closer: &str) -> bool {
    [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')]
        .iter()
        .any(|&(left, right)| opener.contains(left) && closer.contains(right))
}

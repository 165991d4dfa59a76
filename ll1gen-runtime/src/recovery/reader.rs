//! Reads the words as repaired so far, and keeps the parser's configuration before each, to back up to.

use alloc::vec::Vec;
use core::ops::Range;

use super::cost::Cost;
use super::machine::{Config, Machine, Origin};
use super::nesting::{Nesting, Placed, Walker};
use super::words::{MID_LINE, Words};
use crate::engine::resolve_kind;
use crate::lexer::Lexeme;
use crate::tables::{Entry, Tables};

/// One mistake. Its repair is what has been inserted and skipped among its words.
#[derive(Clone)]
pub(super) struct Mistake<'a> {
    /// Tokens may also be inserted before the word `words.end`.
    pub words: Range<usize>,
    /// The word at which it showed.
    pub detected: usize,
    /// The parser before that word.
    pub config: Config,
    pub cause: Cause<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause<'a> {
    /// The repair says what was wrong.
    Edit,
    Swap,
    /// Only the point of detection is known.
    Unexpected,
    TooDeep,
    /// A routine's message.
    Worded(&'a str),
    /// The rest of the input was skipped after a mistake that the lexer found.
    Fault,
    /// It only follows from an earlier repair, and is not reported.
    Echo,
}

pub(super) struct Reader<'a> {
    pub tables: &'a Tables<'a>,
    pub machine: Machine<'a>,
    pub nesting: Nesting,
    pub words: Words<'a>,
    /// The walker before each word that has been reached, and before the tokens inserted there.
    pub history: Vec<Walker>,
    /// The words so far whose indentation costs something, in order.
    pub oddities: Vec<(usize, Cost)>,
    /// Each INDENT with its DEDENT, once one has been asked for.
    blocks: Vec<(usize, Option<usize>)>,
}

impl<'a> Reader<'a> {
    pub fn new(tables: &'a Tables<'a>, entry: &Entry<'_>, text: &'a str, tokens: Vec<Lexeme>, depth: usize) -> Self {
        let words = Words::new(tables, text, tokens);
        let mut history = Vec::with_capacity(words.list.len() + 1);
        history.push(Nesting::start(Config::start(entry.state)));
        let (machine, nesting) = (Machine::new(tables, depth), Nesting::new());
        Self { tables, machine, nesting, words, history, oddities: Vec::new(), blocks: Vec::new() }
    }

    /// The next word to read.
    pub fn position(&self) -> usize {
        self.history.len() - 1
    }

    /// Reads up to the word `end`, and returns whether it got there.
    pub fn read_to(&mut self, end: usize) -> bool {
        let mut walker = self.history[self.position()];
        for index in self.position()..end {
            self.machine.was_too_deep = false;
            let Some((kind, cost)) = self.pass(&mut walker, index, self.words[index].indent) else { return false };
            self.words.list[index].taken_as = kind;
            if cost > 0 {
                self.oddities.push((index, cost));
            }
            self.history.push(walker);
        }
        true
    }

    pub fn back_up(&mut self, index: usize) {
        self.history.truncate(index + 1);
        self.oddities.truncate(self.oddities.partition_point(|&(word, _)| word < index));
    }

    /// Moves `walker` over a word and what has been inserted before it. Gives the word's final kind, and what the
    /// indentation costs.
    #[inline(always)]
    pub fn pass(&mut self, walker: &mut Walker, word: usize, indent: u16) -> Option<(u16, Cost)> {
        let mut cost = 0;
        if self.words.is_edited(word) {
            cost = self.pass_insertion(walker, word)?;
            if self.words[word].is_skipped {
                return Some((self.words[word].kind, cost));
            }
        }
        let (kind, config) = self.take(walker.config, word)?;
        Some((kind, cost + self.nesting.step(&mut self.machine, walker, config, Placed { kind, word, indent })))
    }

    #[cold]
    fn pass_insertion(&mut self, walker: &mut Walker, word: usize) -> Option<Cost> {
        let Some(insertion) = self.words.insertion(word) else { return Some(0) };
        let (mut cost, mut indent) = (0, insertion.indent);
        for &kind in &insertion.kinds {
            let config = self.machine.feed(walker.config, kind, Origin::Recovery)?;
            cost += self.nesting.step(&mut self.machine, walker, config, Placed { kind, word, indent });
            indent = MID_LINE;
        }
        Some(cost)
    }

    /// Feeds a word as the most particular kind that fits.
    #[inline(always)]
    pub fn take(&mut self, config: Config, word: usize) -> Option<(u16, Config)> {
        let mut kind = self.words[word].kind;
        if self.tables.has_fallbacks {
            kind = self.resolve(config, word);
        }
        Some((kind, self.machine.feed(config, kind, Origin::Input)?))
    }

    #[inline(never)]
    fn resolve(&mut self, config: Config, word: usize) -> u16 {
        let can_take = |kind| self.machine.feed(config, kind, Origin::Input).is_some();
        resolve_kind(self.tables, self.words[word].kind, |count| self.words.touching(word, count), can_take)
    }

    /// The word that opened the construct that is innermost before `word`.
    pub fn opener_before(&self, word: usize) -> Option<usize> {
        let nest = self.nesting.innermost(*self.history.get(word)?);
        (nest.depth > 0).then_some(nest.opener as usize)
    }

    pub fn is_layout(&self, kind: u16) -> bool {
        self.tables.hints.layout.is_some_and(|layout| layout.contains(&kind))
    }

    pub fn is_closer(&self, kind: u16) -> bool {
        self.tables.hints.pairs.iter().any(|pair| pair.1 == kind)
    }

    pub fn is_separator(&self, kind: u16) -> bool {
        matches!(self.tables.tokens[usize::from(kind)].text, "," | ";")
    }

    /// The DEDENT that ends the block of an INDENT.
    pub fn block_end(&mut self, word: usize) -> Option<usize> {
        let [_, indent, dedent] = self.tables.hints.layout.filter(|layout| layout[1] == self.words[word].kind)?;
        if self.blocks.is_empty() {
            let mut open = Vec::new();
            for (index, word) in self.words.list.iter().enumerate() {
                if word.kind == indent {
                    open.push(self.blocks.len());
                    self.blocks.push((index, None));
                } else if let Some(block) = open.pop_if(|_| word.kind == dedent) {
                    self.blocks[block].1 = Some(index);
                }
            }
        }
        self.blocks[self.blocks.partition_point(|block| block.0 < word)].1
    }

    /// Skips a word. An INDENT takes its DEDENT with it.
    pub fn skip(&mut self, word: usize) {
        let partner = self.block_end(word).unwrap_or(word);
        (self.words.list[word].is_skipped, self.words.list[partner].is_skipped) = (true, true);
    }
}

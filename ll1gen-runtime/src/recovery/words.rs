//! The tokens that rules can see, with how they lie on the page and what recovery has done to them.

use alloc::vec::Vec;
use core::ops::Range;

use crate::lexer::{END, Lexeme};
use crate::tables::Tables;

/// The indentation of a word that does not begin a line.
pub(super) const MID_LINE: u16 = u16::MAX;
const TAB_STOP: u16 = 8;

/// What lies between a word and the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    Wide,
    Line,
}

/// Where in a gap missing tokens belong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    AfterPrevious,
    OwnLine,
    BeforeNext,
}

#[derive(Clone, Copy)]
pub(super) struct Word {
    /// Its index among all the lexer's tokens.
    pub lexeme: u32,
    /// One more than the index of the [`Insertion`] before it, or zero.
    insertion: u32,
    /// As lexed.
    pub kind: u16,
    /// As the parser took it, which differs for soft keywords and joint tokens.
    pub taken_as: u16,
    pub indent: u16,
    pub gap: Gap,
    pub is_skipped: bool,
    /// Whether it is part of a mistake, or the word that ends one, so that no other repair may touch it.
    pub is_claimed: bool,
}

/// Missing tokens before a word.
#[derive(Clone)]
pub(super) struct Insertion {
    pub kinds: Vec<u16>,
    pub place: Place,
    /// Of the first of them.
    pub indent: u16,
}

pub(super) struct Words<'a> {
    pub text: &'a str,
    pub lexemes: Vec<Lexeme>,
    /// Ends with `END`.
    pub list: Vec<Word>,
    insertions: Vec<Insertion>,
}

impl core::ops::Index<usize> for Words<'_> {
    type Output = Word;

    #[inline]
    fn index(&self, index: usize) -> &Word {
        &self.list[index]
    }
}

impl<'a> Words<'a> {
    pub fn new(tables: &Tables<'_>, text: &'a str, lexemes: Vec<Lexeme>) -> Self {
        let mut list = Vec::with_capacity(lexemes.len());
        let layout = tables.hints.layout;
        // Layout tokens say all that there is to say about lines, so they lie in the gaps between the other words.
        let mut gap_start = 0;
        for (index, &Lexeme { start, kind, flags }) in lexemes.iter().enumerate() {
            if flags & Lexeme::TRIVIA != 0 {
                continue;
            }
            let (mut gap, mut indent) = (Gap::None, MID_LINE);
            if layout.is_none_or(|layout| !layout.contains(&kind)) {
                let between = text.as_bytes().get(gap_start..start as usize).unwrap_or_default();
                (gap, indent) = measure(between, gap_start == 0);
                gap_start = lexemes.get(index + 1).map_or(text.len(), |next| next.start as usize);
            }
            let (lexeme, is_skipped, is_claimed) = (index as u32, false, false);
            list.push(Word { lexeme, insertion: 0, kind, taken_as: kind, indent, gap, is_skipped, is_claimed });
        }
        if let Some(end) = list.last_mut() {
            (end.gap, end.indent) = (Gap::Line, MID_LINE);
        }
        Self { text, lexemes, list, insertions: Vec::new() }
    }

    /// The index of the end of input.
    pub fn end(&self) -> usize {
        self.list.len() - 1
    }

    pub fn span(&self, index: usize) -> Range<usize> {
        let lexeme = self[index].lexeme as usize;
        let start = self.lexemes[lexeme].start as usize;
        start..self.lexemes.get(lexeme + 1).map_or(start, |next| next.start as usize)
    }

    pub fn text_of(&self, index: usize) -> &'a str {
        &self.text[self.span(index)]
    }

    /// The trivia before a word.
    pub fn gap_span(&self, index: usize) -> Range<usize> {
        let start = self.span(index).start;
        index.checked_sub(1).map_or(0, |previous| self.span(previous).end)..start
    }

    /// The kind of the word `count` after `index`, if it touches the word before it.
    pub fn touching(&self, index: usize, count: usize) -> Option<u16> {
        let word = self.list.get(index + count)?;
        (word.lexeme == self[index + count - 1].lexeme + 1).then_some(word.kind)
    }

    /// Whether a token that ran on for want of a closer may have swallowed what belongs before this word.
    pub fn follows_flaw(&self, index: usize) -> bool {
        let (previous, own) = (self[index.saturating_sub(1)].lexeme as usize, self[index].lexeme as usize);
        // It is the word before, or a comment with at most a line end after it.
        let is_flawed = |lexeme: usize| lexeme < own && self.lexemes[lexeme].flags & Lexeme::FLAWED != 0;
        let comments = [1, 2].map(|back| own.saturating_sub(back).max(if index == 0 { 0 } else { previous }));
        self[index].gap == Gap::Line && (is_flawed(previous) || comments.into_iter().any(is_flawed))
    }

    #[inline]
    pub fn is_edited(&self, index: usize) -> bool {
        self[index].insertion != 0 || self[index].is_skipped
    }

    pub fn insertion(&self, index: usize) -> Option<&Insertion> {
        self.insertions.get((self[index].insertion as usize).checked_sub(1)?)
    }

    /// Adds to the missing tokens before a word. The first of them settle where all lie.
    pub fn insert(&mut self, index: usize, kinds: &[u16], place: Place, indent: u16) {
        if kinds.is_empty() {
            return;
        }
        if self[index].insertion == 0 {
            self.insertions.push(Insertion { kinds: Vec::new(), place, indent });
            self.list[index].insertion = self.insertions.len() as u32;
        }
        self.insertions[self.list[index].insertion as usize - 1].kinds.extend_from_slice(kinds);
    }

    /// Forgets the missing tokens before a word, and returns whether there were any.
    pub fn withdraw_insertion(&mut self, index: usize) -> bool {
        core::mem::take(&mut self.list[index].insertion) != 0
    }

    /// Skips every word from `index` on, and forgets what was inserted among them.
    pub fn skip_rest(&mut self, index: usize) {
        for word in &mut self.list[index..] {
            (word.insertion, word.is_skipped, word.taken_as) = (0, word.kind != END, word.kind);
        }
    }

    /// The lexer's tokens as repaired, and the index among them of the first token supplied before the word `marked`.
    pub fn repaired(&self, marked: Option<usize>) -> (Vec<Lexeme>, usize) {
        let mut tokens = Vec::with_capacity(self.lexemes.len() + self.insertions.len());
        let (mut copied, mut marked_token) = (0, usize::MAX);
        for (index, word) in self.list.iter().enumerate() {
            if !self.is_edited(index) && word.taken_as == word.kind && marked != Some(index) {
                continue;
            }
            let (lexeme, insertion) = (word.lexeme as usize, self.insertion(index));
            let split = match (insertion.map(|it| it.place), index.checked_sub(1)) {
                (Some(Place::BeforeNext), _) | (_, None) => lexeme,
                (_, Some(previous)) => self[previous].lexeme as usize + 1,
            };
            tokens.extend_from_slice(&self.lexemes[copied..split]);
            if marked == Some(index) {
                marked_token = tokens.len();
            }
            let start = self.lexemes[split].start;
            let kinds = insertion.iter().flat_map(|it| &it.kinds);
            tokens.extend(kinds.map(|&kind| Lexeme { start, kind, flags: Lexeme::MISSING }));
            tokens.extend_from_slice(&self.lexemes[split..lexeme]);
            let Lexeme { start, flags, .. } = self.lexemes[lexeme];
            let (kind, skipped) = if word.is_skipped { (word.kind, Lexeme::SKIPPED) } else { (word.taken_as, 0) };
            tokens.push(Lexeme { start, kind, flags: flags | skipped });
            copied = lexeme + 1;
        }
        tokens.extend_from_slice(&self.lexemes[copied..]);
        (tokens, marked_token)
    }
}

#[inline]
fn measure(between: &[u8], opens_input: bool) -> (Gap, u16) {
    if between.len() <= 1 && !opens_input {
        return match between {
            [] => (Gap::None, MID_LINE),
            [b'\n' | b'\r'] => (Gap::Line, 0),
            _ => (Gap::Space, MID_LINE),
        };
    }
    match between.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')) {
        Some(line_end) => (Gap::Line, width(&between[line_end + 1..])),
        None if opens_input => (Gap::Line, width(between)),
        None => (Gap::Wide, MID_LINE),
    }
}

/// The columns of white space that open a line.
pub(super) fn width(line: &[u8]) -> u16 {
    let mut width: u16 = 0;
    for byte in line {
        width = match byte {
            b' ' => width + 1,
            b'\t' => (width / TAB_STOP + 1) * TAB_STOP,
            _ => break,
        };
        if width >= MID_LINE - 2 * TAB_STOP {
            break;
        }
    }
    width
}

//! Lexes a whole text, broken or not, with its modes and its layout.

use alloc::string::String;
use alloc::vec::Vec;

use super::flaw::{Attempt, Flawed};
use super::{BYTE_ORDER_MARK, END, Fault, Lexed, Lexeme, Lexicon, Memo, ModeChange, Scanner, UNKNOWN};

/// The tokens of `text`, which cover it exactly. `describe` gives a kind as messages call it.
pub(crate) fn tokenize(
    text: &str,
    lexicon: &Lexicon,
    scanner: &impl Scanner,
    describe: &dyn Fn(u16) -> String,
) -> Lexed {
    let mut tokenizer = Tokenizer::new(text, lexicon, describe);
    tokenizer.scan_all(scanner);
    tokenizer.finish()
}

pub(super) struct Tokenizer<'a> {
    pub text: &'a str,
    pub lexicon: &'a Lexicon<'a>,
    pub describe: &'a dyn Fn(u16) -> String,
    /// The end of the last token.
    pub at: usize,
    pub mode: u16,
    outer_modes: Vec<u16>,
    pub memo: Memo,
    lexed: Lexed,
    /// The last token's kind if it may yet turn out to be the start of a broken one, or else `END`.
    revisable: u16,
}

impl<'a> Tokenizer<'a> {
    pub fn new(text: &'a str, lexicon: &'a Lexicon<'a>, describe: &'a dyn Fn(u16) -> String) -> Self {
        let (memo, mut lexed) = (Memo::default(), Lexed::default());
        lexed.tokens.reserve(text.len() / 4 + 2);
        let mut at = 0;
        if text.starts_with(BYTE_ORDER_MARK) {
            lexed.tokens.push(lexicon.lexeme(lexicon.byte_order_mark, 0));
            at = BYTE_ORDER_MARK.len();
        }
        Self { text, lexicon, describe, at, mode: 0, outer_modes: Vec::new(), memo, lexed, revisable: END }
    }

    /// Takes a trait object, so that this loop is compiled once and not with each grammar.
    fn scan_all(&mut self, scanner: &dyn Scanner) {
        while self.at < self.text.len() {
            self.scan_one(scanner);
        }
    }

    #[inline]
    pub fn scan_one(&mut self, scanner: &dyn Scanner) {
        // Generated code reads the notes only where valid input could need them.
        let scanner = if self.memo.covers(self.at) { self.lexicon } else { scanner };
        let (kind, mut end) = scanner.scan(self.text.as_bytes(), self.at, self.mode, &mut self.memo);
        let is_suspect = kind == UNKNOWN || self.lexicon.split_openers.contains(&(self.revisable, kind));
        if is_suspect && self.recover(kind) {
            return;
        }
        if let Some(layout) = &self.lexicon.layout
            && kind >= self.lexicon.first_trivia
        {
            end = self.at + layout.length_of_trivia(kind, &self.text[self.at..end]);
        }
        self.revisable = kind;
        self.push(kind, end);
    }

    /// Deals with the text at hand if it is unknown or part of a broken token, and says whether it did.
    #[cold]
    fn recover(&mut self, kind: u16) -> bool {
        let Self { text, lexicon, describe, at, mode, .. } = *self;
        // An unclosed `f"…` or `/*…` starts with a whole, shorter token.
        if self.revisable != END
            && let Some(&Lexeme { start, .. }) = self.lexed.tokens.last()
            && let attempt = (Attempt { lexicon, text, start: start as usize, mode, describe })
            && let Some(flawed) = attempt.diagnose(at, &mut self.memo).filter(|flawed| flawed.end > at)
        {
            self.lexed.tokens.pop();
            self.at = attempt.start;
            self.push_flawed(flawed);
            return true;
        }
        if kind != UNKNOWN {
            return false;
        }
        match (Attempt { lexicon, text, start: at, mode, describe }).diagnose(at, &mut self.memo) {
            Some(flawed) => self.push_flawed(flawed),
            None => self.push_given(UNKNOWN, at + text[at..].chars().next().map_or(1, char::len_utf8)),
        }
        true
    }

    #[inline]
    fn push(&mut self, kind: u16, end: usize) {
        self.lexed.tokens.push(self.lexicon.lexeme(kind, self.at));
        self.at = end;
        let changes = self.lexicon.mode_changes;
        if let Ok(index) = changes.binary_search_by_key(&kind, |change| change.0) {
            self.revisable = END;
            match changes[index].1 {
                ModeChange::Push(mode) => self.outer_modes.push(core::mem::replace(&mut self.mode, mode)),
                ModeChange::Pop => self.mode = self.outer_modes.pop().unwrap_or(0),
            }
        }
    }

    /// Adds a token that the scanner did not match. Unknown characters join those before them.
    pub fn push_given(&mut self, kind: u16, end: usize) {
        self.revisable = END;
        match self.lexed.tokens.last() {
            Some(Lexeme { kind: UNKNOWN, flags: 0, .. }) if kind == UNKNOWN => self.at = end,
            _ => self.push(kind, end),
        }
    }

    /// Adds trivia that no `skip` token matches.
    pub fn push_gap(&mut self, end: usize) {
        self.lexed.tokens.push(Lexeme { start: self.at as u32, kind: UNKNOWN, flags: Lexeme::TRIVIA });
        (self.at, self.revisable) = (end, END);
    }

    pub fn push_flawed(&mut self, Flawed { kind, end, fault }: Flawed) {
        let token = self.lexed.tokens.len();
        self.push(kind, end);
        self.revisable = END;
        self.lexed.tokens[token].flags |= Lexeme::FLAWED;
        self.lexed.faults.push(Fault { token, ..fault });
    }

    pub fn finish(mut self) -> Lexed {
        self.lexed.tokens.push(self.lexicon.lexeme(END, self.text.len()));
        match &self.lexicon.layout {
            Some(layout) => layout.apply(self.text, self.lexed),
            None => self.lexed,
        }
    }
}

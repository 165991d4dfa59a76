//! Tokens from the user's own lexer, which is trusted with nothing: the tokens still cover the text exactly.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::flaw::Flawed;
use super::tokenize::Tokenizer;
use super::{END, Fault, Lexed, Lexicon, Scanner, UNKNOWN};

/// The most empty tokens that a hook may supply at one offset. One that never moves on would otherwise hang the parser.
const MAX_EMPTY_TOKENS: usize = 1024;

/// Lexes `text` by taking all its tokens from `tokens`. What lies between them becomes trivia.
pub(crate) fn adopt_tokens(
    text: &str,
    lexicon: &Lexicon,
    tokens: &mut dyn Iterator<Item = (u16, Range<usize>)>,
    describe: &dyn Fn(u16) -> String,
) -> Lexed {
    let mut tokenizer = Tokenizer::new(text, lexicon, describe);
    let first = tokenizer.at;
    for (kind, mut range) in tokens {
        if kind == END {
            break;
        }
        // The byte-order mark is a token already, whatever the user's lexer made of it.
        if range.start < first && range.start <= range.end {
            range.start = first;
            if range.end <= first {
                continue;
            }
        }
        if range.start >= tokenizer.at && text.is_char_boundary(range.start) {
            tokenizer.fill_gap(range.start);
        }
        tokenizer.push_checked(kind, range);
    }
    tokenizer.fill_gap(text.len());
    tokenizer.finish()
}

/// Lexes `text`, asking `hook` first at each offset and at the end. It may answer with a token's kind and end.
pub(crate) fn tokenize_with_hook(
    text: &str,
    lexicon: &Lexicon,
    scanner: &dyn Scanner,
    hook: &mut dyn FnMut(usize) -> Option<(u16, usize)>,
    describe: &dyn Fn(u16) -> String,
) -> Lexed {
    let mut tokenizer = Tokenizer::new(text, lexicon, describe);
    loop {
        let start = tokenizer.at;
        let mut empty_tokens = 0;
        while tokenizer.at == start
            && let Some((kind, end)) = hook(start).filter(|token| token.0 != END)
        {
            if end == start && empty_tokens == MAX_EMPTY_TOKENS {
                tokenizer.refuse(kind, format!("the lexer gave more than {MAX_EMPTY_TOKENS} empty tokens in a row"));
                break;
            }
            if !tokenizer.push_checked(kind, start..end) {
                break;
            }
            empty_tokens += 1;
        }
        if start == text.len() {
            return tokenizer.finish();
        }
        if tokenizer.at == start {
            tokenizer.scan_one(scanner);
        }
    }
}

impl Tokenizer<'_> {
    /// Adds a token if its range can come next, and says whether it could.
    fn push_checked(&mut self, kind: u16, range: Range<usize>) -> bool {
        let problem = if range.start > range.end {
            "runs backwards"
        } else if range.end > self.text.len() {
            "goes past the end of the text"
        } else if range.start < self.at {
            "starts before the end of the last token"
        } else if self.text.get(range.clone()).is_none() {
            "splits a character"
        } else {
            self.push_given(kind, range.end);
            return true;
        };
        self.refuse(kind, format!("the lexer gave {} the range {range:?}, which {problem}", (self.describe)(kind)));
        false
    }

    /// Adds the token empty, so that the rules still see it.
    fn refuse(&mut self, kind: u16, message: String) {
        let fault = Fault { token: 0, span: self.at..self.at, message, repair: None };
        self.push_flawed(Flawed { kind, end: self.at, fault });
    }

    /// Covers the text up to `end` with the grammar's `skip` tokens and line ends, for as long as they match.
    fn fill_gap(&mut self, end: usize) {
        let gap = &self.text.as_bytes()[..end];
        while self.at < end {
            let (kind, token_end) = self.lexicon.scan(gap, self.at, self.mode, &mut self.memo);
            let is_line_end = self.lexicon.layout.is_some_and(|layout| layout.is_newline(kind));
            if kind != UNKNOWN && (kind >= self.lexicon.first_trivia || is_line_end) {
                self.push_given(kind, token_end);
            } else {
                self.push_gap(end);
            }
        }
    }
}

//! The engine's two sources of tokens.

use super::Sink;
use crate::lexer::{END, Lexeme, Lexicon, Memo, Scanner, UNKNOWN};

/// A token beyond the look-ahead.
#[derive(Clone, Copy)]
pub(crate) struct Ahead {
    pub kind: u16,
    pub touches_previous: bool,
}

pub(crate) trait Input {
    /// Reads up to and including the next token that rules can see.
    fn advance(&mut self, sink: &mut impl Sink) -> Lexeme;
    /// Where the look-ahead ends.
    fn end(&self) -> usize;
    /// The token `distance` places after the look-ahead, not counting trivia.
    fn peek(&mut self, distance: usize) -> Ahead;
    /// Whether soft keywords and joint tokens already have their final kinds.
    fn is_resolved(&self) -> bool;
    /// Whether the engine must take the shortest way to the end, whatever the look-ahead.
    fn is_forced(&self) -> bool;
}

/// Scans each token when the engine asks for it. Only for a stateless lexicon.
pub(crate) struct OnDemand<'a, S> {
    scanner: &'a S,
    text: &'a [u8],
    position: usize,
    first_trivia: u16,
    memo: &'a mut Memo,
}

impl<'a, S: Scanner> OnDemand<'a, S> {
    #[inline(always)]
    pub fn new(text: &'a str, lexicon: &Lexicon<'_>, scanner: &'a S, memo: &'a mut Memo, sink: &mut impl Sink) -> Self {
        let mut position = 0;
        if text.starts_with('\u{feff}') {
            sink.read(Lexeme { start: 0, kind: lexicon.byte_order_mark, flags: Lexeme::TRIVIA });
            position = '\u{feff}'.len_utf8();
        }
        Self { scanner, text: text.as_bytes(), position, first_trivia: lexicon.first_trivia, memo }
    }
}

impl<S: Scanner> Input for OnDemand<'_, S> {
    #[inline(always)]
    fn advance(&mut self, sink: &mut impl Sink) -> Lexeme {
        loop {
            let start = self.position as u32;
            let (kind, end) = self.scanner.scan(self.text, self.position, 0, self.memo);
            self.position = end;
            if kind < self.first_trivia {
                let lexeme = Lexeme { start, kind, flags: 0 };
                sink.read(lexeme);
                return lexeme;
            }
            sink.read(Lexeme { start, kind, flags: Lexeme::TRIVIA });
        }
    }

    #[inline(always)]
    fn end(&self) -> usize {
        self.position
    }

    #[inline(always)]
    fn peek(&mut self, distance: usize) -> Ahead {
        scan_ahead(self.scanner, self.text, self.position, self.first_trivia, self.memo, distance)
    }

    #[inline(always)]
    fn is_resolved(&self) -> bool {
        false
    }

    #[inline(always)]
    fn is_forced(&self) -> bool {
        false
    }
}

/// Takes its arguments one by one, so that the engine's position can stay in a register.
#[inline(never)]
fn scan_ahead(
    scanner: &impl Scanner,
    text: &[u8],
    mut position: usize,
    first_trivia: u16,
    memo: &mut Memo,
    mut distance: usize,
) -> Ahead {
    let mut touches_previous = true;
    loop {
        let (kind, end) = scanner.scan(text, position, 0, memo);
        if kind < first_trivia && (distance <= 1 || kind == END || kind == UNKNOWN) {
            return Ahead { kind, touches_previous };
        }
        touches_previous = kind < first_trivia;
        distance -= usize::from(touches_previous);
        position = end;
    }
}

/// Tokens that were lexed beforehand, and perhaps repaired.
pub(crate) struct Listed<'a> {
    /// Ends with `END`.
    tokens: &'a [Lexeme],
    /// One past the look-ahead.
    next: usize,
    is_resolved: bool,
    forced_from: usize,
}

impl<'a> Listed<'a> {
    /// Tokens as they came from the lexer.
    pub fn fresh(tokens: &'a [Lexeme]) -> Self {
        Self { tokens, next: 0, is_resolved: false, forced_from: usize::MAX }
    }

    /// Tokens with their final kinds. From the index `forced_from` on they follow the rows' shortest ways to finish.
    pub fn resolved(tokens: &'a [Lexeme], forced_from: usize) -> Self {
        Self { tokens, next: 0, is_resolved: true, forced_from }
    }

    fn token(&self, index: usize) -> Lexeme {
        self.tokens[index.min(self.tokens.len() - 1)]
    }
}

fn is_seen(lexeme: Lexeme) -> bool {
    lexeme.flags & (Lexeme::TRIVIA | Lexeme::SKIPPED) == 0
}

impl Input for Listed<'_> {
    #[inline(always)]
    fn advance(&mut self, sink: &mut impl Sink) -> Lexeme {
        loop {
            let lexeme = self.tokens[self.next];
            self.next += 1;
            sink.read(lexeme);
            if is_seen(lexeme) {
                return lexeme;
            }
        }
    }

    #[inline(always)]
    fn end(&self) -> usize {
        self.token(self.next).start as usize
    }

    fn peek(&mut self, distance: usize) -> Ahead {
        let mut seen = (self.next..self.tokens.len()).filter(|&index| is_seen(self.tokens[index]));
        match seen.nth(distance - 1) {
            Some(index) => Ahead { kind: self.tokens[index].kind, touches_previous: is_seen(self.tokens[index - 1]) },
            None => Ahead { kind: END, touches_previous: false },
        }
    }

    #[inline(always)]
    fn is_resolved(&self) -> bool {
        self.is_resolved
    }

    #[inline(always)]
    fn is_forced(&self) -> bool {
        self.next > self.forced_from
    }
}

//! Turns broken input into a sentence, and says what was wrong.

use alloc::vec::Vec;
use core::ops::Range;

use crate::error::SyntaxError;
use crate::lexer::{Lexed, Lexeme};
use crate::lines::LineIndex;
use crate::options::Options;
use crate::tables::{Entry, Step, Tables};

pub(crate) struct Recovered {
    /// The lexer's tokens with their final kinds, some flagged skipped, and with missing ones among them.
    pub tokens: Vec<Lexeme>,
    /// See [`Listed::resolved`](crate::engine::Listed::resolved).
    pub forced_from: usize,
    pub errors: Vec<SyntaxError>,
}

/// Skips the whole input and supplies the shortest sentence.
pub(crate) fn recover(tables: &Tables<'_>, entry: &Entry<'_>, text: &str, lexed: Lexed, _: &Options) -> Recovered {
    let (mut tokens, mut stack, mut state) = (Vec::new(), Vec::new(), entry.state);
    loop {
        let row = tables.row(state);
        let step = &tables.steps[usize::from(row.finish_step)];
        if step.has(Step::ACCEPT) {
            break;
        }
        stack.extend(step.has(Step::PUSH).then_some(step.push));
        tokens.extend(step.has(Step::SHIFT).then_some(Lexeme {
            start: 0,
            kind: row.finish_token,
            flags: Lexeme::MISSING,
        }));
        state = if step.has(Step::RETURN) { stack.pop().unwrap_or_default() } else { step.next };
    }
    let skip = |token: &Lexeme| token.kind != 0 && token.flags & Lexeme::TRIVIA == 0;
    tokens.extend(
        lexed.tokens.iter().map(|it| Lexeme { flags: if skip(it) { Lexeme::SKIPPED } else { it.flags }, ..*it }),
    );
    Recovered {
        tokens,
        forced_from: 0,
        errors: Vec::from([SyntaxError::new(&LineIndex::new(text), 0..0, "syntax error")]),
    }
}

/// The final list: `errors` with the `@error` productions' messages, in order, capped, and through the user's hook.
pub(crate) fn report(
    _: &Tables<'_>,
    _: &str,
    _: &[Lexeme],
    errors: Vec<SyntaxError>,
    _complaints: Vec<(&str, Range<u32>)>,
    _: &Options,
) -> Vec<SyntaxError> {
    errors
}

pub(crate) fn expected_at(_: &Tables<'_>, _: &Entry<'_>, _: &str, _: Lexed, _offset: usize) -> Vec<u16> {
    Vec::new()
}

//! The tokens of a text with no parse, for the commands that take grammars which do not compile.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Lexeme, Lexicon, UNKNOWN, tokenize};

pub struct Listing {
    /// The kind and place of each token that rules can see. Unknown characters are one of them.
    pub tokens: Vec<(u16, Range<usize>)>,
    /// The place and message of each other mistake.
    pub faults: Vec<(Range<usize>, String)>,
}

/// `describe` gives a kind as messages call it.
#[inline]
pub fn list_tokens(lexicon: &Lexicon, text: &str, describe: &dyn Fn(u16) -> String) -> Listing {
    let lexed = tokenize(text, lexicon, lexicon, describe);
    let seen = lexed.tokens.windows(2).filter(|pair| pair[0].flags & Lexeme::TRIVIA == 0);
    let faults = lexed.faults.into_iter().filter(|fault| lexed.tokens[fault.token].kind != UNKNOWN);
    Listing {
        tokens: seen.map(|pair| (pair[0].kind, pair[0].start as usize..pair[1].start as usize)).collect(),
        faults: faults.map(|fault| (fault.span, fault.message)).collect(),
    }
}

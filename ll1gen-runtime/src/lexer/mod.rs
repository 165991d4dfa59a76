//! Turns text into tokens. The lexer never asks the parser anything.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// The kind of the end of input.
pub(crate) const END: u16 = 0;
/// The kind of characters that no token matches.
pub(crate) const UNKNOWN: u16 = 1;

/// A token without its end, which is where the next one starts. A list of them closes with an `END`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub start: u32,
    pub kind: u16,
    pub flags: u16,
}

impl Lexeme {
    /// Unseen by rules.
    pub const TRIVIA: u16 = 1;
    /// Supplied by recovery.
    pub const MISSING: u16 = 2;
    /// Passed over by recovery.
    pub const SKIPPED: u16 = 4;
    /// The subject of a [`Fault`].
    pub const FLAWED: u16 = 8;
}

/// What scanning remembers about one text, so that the longest match stays linear.
#[derive(Debug, Default)]
pub struct Memo {}

/// A grammar's token patterns, as tables or as code.
pub trait Scanner {
    /// The kind and end of the longest token at `start`, `until` body included. Gives `END` at the end of the
    /// text, and `UNKNOWN` where no whole token stands; the end then says how far the attempt got.
    fn scan(&self, text: &[u8], start: usize, mode: u16, memo: &mut Memo) -> (u16, usize);
}

/// What the lexer needs beside its [`Scanner`].
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'g> {
    /// Kinds from here on are trivia.
    pub first_trivia: u16,
    /// The kind of a byte-order mark that opens the input.
    pub byte_order_mark: u16,
    pub mode_changes: &'g [(u16, u16)],
}

impl Lexicon<'_> {
    /// Whether the tokens of valid input are just what the scanner returns in mode 0, one after another.
    pub(crate) const fn is_stateless(&self) -> bool {
        self.mode_changes.is_empty()
    }
}

/// A mistake that shows without the grammar's rules. Its token stays in the list under the kind that was meant.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// Index of the flawed token.
    pub token: usize,
    pub span: Range<usize>,
    pub message: String,
    /// Text to put in place of a range, after which the token is whole.
    pub repair: Option<(Range<usize>, String)>,
}

/// All the tokens of a text.
#[derive(Debug, Default)]
pub(crate) struct Lexed {
    pub tokens: Vec<Lexeme>,
    pub faults: Vec<Fault>,
}

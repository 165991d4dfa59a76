//! Collects a grammar's tokens, and puts them in the order that the model promises.

use super::{Definition, Grammar, Mode, Token, TokenId};
use crate::source::Span;

pub const DEFAULT_MODE: &str = "default";

impl Grammar {
    /// A grammar with only the built-in terminals and the default mode.
    pub(super) fn empty() -> Self {
        let mut grammar = Self { lookahead: 1, ..Self::default() };
        grammar.modes.push(Mode { name: DEFAULT_MODE.to_owned() });
        grammar.tokens = vec![built_in("$"), built_in("UNKNOWN")];
        grammar
    }

    pub(super) fn add_token(&mut self, token: Token) -> TokenId {
        self.tokens.push(token);
        TokenId::new(self.tokens.len() - 1)
    }

    /// Ends the list of tokens. No terminal can be added afterwards.
    pub(super) fn add_trivia(&mut self, skipped: Vec<Token>) {
        self.terminal_count = self.tokens.len();
        self.tokens.extend(skipped);
        self.tokens.push(built_in("BOM"));
    }
}

fn built_in(name: &str) -> Token {
    Token { modes: Vec::new(), ..Token::new(name.to_owned(), Definition::BuiltIn, Span::default()) }
}

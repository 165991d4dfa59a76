//! Parses with tokens from the user's own lexer.

use alloc::string::String;
use core::ops::Range;

use crate::language::Language;
use crate::lexer::{self, Lexed, Scanner};
use crate::options::Options;
use crate::parser::{self, MAX_INPUT, Parser};
use crate::tree::{Buffers, Tree};

#[allow(missing_docs)]
impl<'g, S: Scanner> Parser<'g, S> {
    pub fn parse_tokens<'t, L: Language, R>(
        &self,
        start: usize,
        text: &'t str,
        options: &Options,
        tokens: &mut dyn Iterator<Item = (u16, Range<usize>)>,
    ) -> Tree<'t, L, R>
    where
        'g: 't,
    {
        self.parse_lexed(start, text, options, |describe| lexer::adopt_tokens(text, &self.lexicon, tokens, describe))
    }

    pub fn parse_with_hook<'t, L: Language, R>(
        &self,
        start: usize,
        text: &'t str,
        options: &Options,
        hook: &mut dyn FnMut(usize) -> Option<(u16, usize)>,
    ) -> Tree<'t, L, R>
    where
        'g: 't,
    {
        self.parse_lexed(start, text, options, |describe| {
            lexer::tokenize_with_hook(text, &self.lexicon, &self.scanner, hook, describe)
        })
    }

    fn parse_lexed<'t, L: Language, R>(
        &self,
        start: usize,
        text: &'t str,
        options: &Options,
        lex: impl FnOnce(&dyn Fn(u16) -> String) -> Lexed,
    ) -> Tree<'t, L, R>
    where
        'g: 't,
    {
        if text.len() > MAX_INPUT {
            // This refuses the text without lexing it.
            return self.parse_listed(start, text, options, Buffers::default());
        }
        let lexed = lex(&|kind| String::from(self.tables.tokens[usize::from(kind)].description));
        let (storage, errors) = parser::build(&self.tables, start, text, lexed, options, Buffers::default());
        Tree::new(storage, errors)
    }
}

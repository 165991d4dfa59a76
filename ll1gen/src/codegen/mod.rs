//! Writes a parser as Rust source.

mod scanner;
mod tables;

use crate::grammar::Grammar;
use crate::pipeline::Compiled;

pub fn generate(grammar: &Grammar, compiled: &Compiled) -> String {
    let (tables, scanner) = (tables::generate(grammar, compiled), scanner::generate(grammar, &compiled.lexer));
    format!(
        "/// Parses `text`.
#[must_use]
pub fn parse(text: &str) -> ll1gen_runtime::Tree<'_> {{
    parse_with(text, &ll1gen_runtime::Options::new())
}}

/// Parses `text` with other settings.
#[must_use]
pub fn parse_with<'t>(text: &'t str, options: &ll1gen_runtime::Options) -> ll1gen_runtime::Tree<'t> {{
    machine::PARSER.parse(0, text, options, ll1gen_runtime::Buffers::default())
}}

/// Checks `text` without building a tree.
pub fn validate(text: &str) -> Result<(), ll1gen_runtime::SyntaxError> {{
    machine::PARSER.validate(0, text)
}}

#[allow(clippy::all, clippy::pedantic)]
mod machine {{
use ll1gen_runtime::__private::v1;

pub(super) const PARSER: v1::Parser<'static, Lexer> = v1::Parser::new(&TABLES, &LEXICON, Lexer);

{tables}
{scanner}}}
"
    )
}

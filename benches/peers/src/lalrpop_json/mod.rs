//! JSON from lalrpop and logos, with no tree and as an owned value.

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use crate::value::Value;

lalrpop_mod!(json, "/lalrpop_json/json.rs");
lalrpop_mod!(validator, "/lalrpop_json/validator.rs");

#[derive(Logos, Clone, Copy, Debug)]
#[logos(utf8 = false, skip r"[ \t\r\n]+")]
pub enum Token {
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r#"(?-u)"([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
}

pub fn validate(text: &str) -> Option<()> {
    validator::ValueParser::new().parse(tokens(text)).ok()
}

pub fn value(text: &str) -> Option<Value> {
    json::ValueParser::new().parse(text, tokens(text)).ok()
}

fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token, usize), ()>> {
    Token::lexer(text.as_bytes()).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}

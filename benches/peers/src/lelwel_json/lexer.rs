//! JSON's tokens. lelwel looks for this file, and writes its own template where there is none.

#[allow(clippy::upper_case_acronyms, reason = "lelwel chooses the name EOF")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(utf8 = false)]
pub enum Token {
    EOF,
    Error,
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
    #[regex(r"[ \t\r\n]+")]
    Space,
}

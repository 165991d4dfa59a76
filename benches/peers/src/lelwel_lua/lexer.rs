//! Lua's tokens. lelwel looks for this file, and writes its own template where there is none.

use logos::{Lexer, Logos};

#[allow(clippy::upper_case_acronyms, reason = "lelwel chooses the name EOF")]
#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(utf8 = false)]
#[logos(subpattern hex = r"[0-9a-fA-F]")]
#[logos(subpattern escape = r#"\\([abfnrtv\\"'0-9]|\r\n?|\n\r?|z[ \t\r\n\f\v]*|x(?&hex){2}|u\{(?&hex)+\})"#)]
pub enum Token {
    EOF,
    Error,
    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("elseif")]
    Elseif,
    #[token("end")]
    End,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("local")]
    Local,
    #[token("nil")]
    Nil,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("repeat")]
    Repeat,
    #[token("return")]
    Return,
    #[token("then")]
    Then,
    #[token("true")]
    True,
    #[token("until")]
    Until,
    #[token("while")]
    While,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    SlashSlash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    #[token("&")]
    Ampersand,
    #[token("~")]
    Tilde,
    #[token("|")]
    Pipe,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("==")]
    EqualEqual,
    #[token("~=")]
    TildeEqual,
    #[token("<=")]
    LessEqual,
    #[token(">=")]
    GreaterEqual,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("=")]
    Equal,
    #[token("(")]
    LeftParen,
    #[token(")")]
    RightParen,
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token("::")]
    ColonColon,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("...")]
    Ellipsis,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", priority = 3)]
    #[regex(r"0[xX]((?&hex)+\.?(?&hex)*|\.(?&hex)+)([pP][+-]?[0-9]+)?")]
    Numeral,
    #[regex(r#"(?-u)"([^"\\\r\n]|(?&escape))*""#)]
    #[regex(r#"(?-u)'([^'\\\r\n]|(?&escape))*'"#)]
    #[regex(r"\[=*\[", |lexer| close_long_bracket(lexer, lexer.slice().len() - 2))]
    String,
    #[regex(r"[ \t\r\n\f\v]+")]
    Space,
    #[regex(r"(?-u)--([^\[\r\n][^\r\n]*|\[=*([^=\[\r\n][^\r\n]*)?)?", allow_greedy = true)]
    #[regex(r"--\[=*\[", |lexer| close_long_bracket(lexer, lexer.slice().len() - 4))]
    Comment,
}

/// Extends the token over the next closing bracket with `level` equals signs, if there is one.
fn close_long_bracket(lexer: &mut Lexer<'_, Token>, level: usize) -> bool {
    let rest = lexer.remainder();
    let closes = |at: &usize| {
        rest.get(at + level + 1) == Some(&b']') && rest[at + 1..=at + level].iter().all(|&byte| byte == b'=')
    };
    let closer = memchr::memchr_iter(b']', rest).find(closes);
    lexer.bump(closer.map_or(rest.len(), |at| at + level + 2));
    closer.is_some()
}

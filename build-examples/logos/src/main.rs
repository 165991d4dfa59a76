//! Lexes the settings on standard input with logos, parses them with ll1gen, and lists them.

use std::process::ExitCode;

use ll1gen_runtime::Options;
use logos::Logos;
use settings::TokenKind;

mod settings {
    ll1gen_runtime::include_parser!("settings");
}

/// What logos skips stays in the tree as trivia.
#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Token {
    #[regex("[a-z_]+")]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#""[^"\n]*""#)]
    String,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("[")]
    Open,
    #[token("]")]
    Close,
}

fn kind(token: Result<Token, ()>) -> TokenKind {
    match token {
        Ok(Token::Name) => TokenKind::Name,
        Ok(Token::Number) => TokenKind::Number,
        Ok(Token::String) => TokenKind::String,
        Ok(Token::Equals) => TokenKind::Eq,
        Ok(Token::Semicolon) => TokenKind::Semicolon,
        Ok(Token::Comma) => TokenKind::Comma,
        Ok(Token::Open) => TokenKind::LBracket,
        Ok(Token::Close) => TokenKind::RBracket,
        // The parser reports these, and goes on.
        Err(()) => TokenKind::Unknown,
    }
}

fn main() -> std::io::Result<ExitCode> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let tokens = Token::lexer(&text).spanned().map(|(token, span)| (kind(token), span));
    let tree = settings::parse_tokens(&text, &Options::new(), tokens);
    for setting in tree.root().settings() {
        println!("{} is {}", setting.name().text(), setting.value().text());
    }
    for error in tree.errors() {
        eprintln!("{}:{}: {}", error.line(), error.column(), error.message);
    }
    Ok(if tree.errors().is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

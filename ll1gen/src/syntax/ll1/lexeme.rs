//! The first reading of a `.ll1` file: its words and comments, whatever errors it has.

use pest::Parser as _;

use super::generated::{Parser, Rule};
use crate::source::{FileId, Span};
use crate::syntax::MAX_NESTING;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    Name,
    Literal,
    Pattern,
    Number,
    Arrow,
    Punctuation,
    UnclosedLiteral,
    UnclosedPattern,
    UnclosedComment,
    /// An opening bracket beyond [`MAX_NESTING`].
    TooDeep,
}

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
    /// How many bytes into its line it stands, if it is the first lexeme there.
    pub indent: Option<usize>,
}

/// A file in lexemes.
pub struct Scanned<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub lexemes: Vec<Lexeme>,
    pub comments: Vec<Span>,
}

impl<'a> Scanned<'a> {
    pub fn new(file: FileId, text: &'a str) -> Self {
        let mut scanned = Self { file, text, lexemes: Vec::new(), comments: Vec::new() };
        let all = Parser::parse(Rule::lexemes, text).ok().and_then(|mut pairs| pairs.next());
        let (mut depth, mut previous_end) = (0usize, 0);
        for pair in all.expect("every character starts some lexeme").into_inner() {
            let span = Span::new(file, pair.as_span().start()..pair.as_span().end());
            let kind = match (pair.as_rule(), pair.as_str()) {
                (Rule::comment, _) => {
                    scanned.comments.push(span);
                    continue;
                }
                (Rule::name, _) => LexemeKind::Name,
                (Rule::literal, _) => LexemeKind::Literal,
                (Rule::pattern, _) => LexemeKind::Pattern,
                (Rule::number, _) => LexemeKind::Number,
                (Rule::arrow, _) => LexemeKind::Arrow,
                (Rule::unclosed_literal, _) => LexemeKind::UnclosedLiteral,
                (Rule::unclosed_pattern, _) => LexemeKind::UnclosedPattern,
                (Rule::unclosed_comment, _) => LexemeKind::UnclosedComment,
                (_, punctuation) => {
                    depth = match punctuation {
                        "(" | "[" | "{" | "<" => depth + 1,
                        ")" | "]" | "}" | ">" => depth.saturating_sub(1),
                        ";" => 0,
                        _ => depth,
                    };
                    let opens = matches!(punctuation, "(" | "[" | "{" | "<");
                    if opens && depth > MAX_NESTING { LexemeKind::TooDeep } else { LexemeKind::Punctuation }
                }
            };
            let gap = &text.as_bytes()[previous_end..span.start as usize];
            let indent = gap.iter().rev().position(|byte| matches!(byte, b'\n' | b'\r'));
            let indent = indent.or(scanned.lexemes.is_empty().then_some(gap.len()));
            scanned.lexemes.push(Lexeme { kind, span, indent });
            previous_end = span.end as usize;
        }
        scanned
    }

    /// The text for the second reading, with every offset unchanged and one more space at the end. Comments are blank,
    /// and a faulty lexeme is made of a character that nothing accepts, which also keeps pest from recursing too deep.
    pub fn bare_text(&self) -> String {
        let mut bare = String::with_capacity(self.text.len() + 1);
        for lexeme in &self.lexemes {
            while bare.len() < lexeme.span.start as usize {
                bare.push(if matches!(self.text.as_bytes()[bare.len()], b'\n' | b'\r') { '\n' } else { ' ' });
            }
            let text = &self.text[lexeme.span.range()];
            match lexeme.kind {
                LexemeKind::UnclosedLiteral
                | LexemeKind::UnclosedPattern
                | LexemeKind::UnclosedComment
                | LexemeKind::TooDeep => bare.push_str(&"`".repeat(text.len())),
                _ => bare.push_str(text),
            }
        }
        bare + " "
    }

    /// The text of a lexeme, or nothing past the last.
    pub fn word(&self, index: usize) -> &'a str {
        self.lexemes.get(index).map_or("", |lexeme| &self.text[lexeme.span.range()])
    }

    pub fn kind(&self, index: usize) -> Option<LexemeKind> {
        self.lexemes.get(index).map(|lexeme| lexeme.kind)
    }

    /// Past the last lexeme, the place where it ends.
    pub fn span(&self, index: usize) -> Span {
        let end = self.lexemes.last().map_or(Span::new(self.file, 0..0), |last| last.span.after());
        self.lexemes.get(index).map_or(end, |lexeme| lexeme.span)
    }

    /// The first lexeme that ends after `offset`.
    pub fn index_at(&self, offset: usize) -> usize {
        self.lexemes.partition_point(|lexeme| lexeme.span.end as usize <= offset)
    }

    /// The `///` comments between a lexeme and the one before it.
    pub fn doc_before(&self, index: usize) -> String {
        let from = if index == 0 { 0 } else { self.span(index - 1).end };
        let place = |offset| self.comments.partition_point(|comment| comment.start < offset);
        self.doc(&self.comments[place(from)..place(self.span(index).start)], "///")
    }

    /// Joins the lines of the comments that start with `marker`, alike however the file's white space was saved.
    pub fn doc(&self, comments: &[Span], marker: &str) -> String {
        let mut lines = Vec::new();
        for comment in comments {
            let comment = &self.text[comment.range()];
            if let Some(line) = comment.strip_prefix(marker).filter(|_| !comment.starts_with("////")) {
                let line = line.trim_end().replace(char::is_whitespace, " ");
                lines.push(line.strip_prefix(' ').unwrap_or(&line).to_owned());
            }
        }
        lines.join("\n")
    }
}

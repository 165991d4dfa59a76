//! Runs the stages from a grammar to all that a parser needs.

use crate::codegen;
use crate::collect::CollectVec;
use crate::diagnostic::{Diagnostic, has_errors, printable};
use crate::grammar::{self, Definition, Grammar, TokenId};
use crate::hints::{self, Hints};
use crate::lexer::{self, Lexer};
use crate::tables::{self, ParseTables};

/// What both the generated parser and the interpreter are made from.
pub struct Compiled {
    pub lexer: Lexer,
    pub tables: ParseTables,
    pub hints: Hints,
    /// By token.
    pub wordings: Vec<Wording>,
}

/// How errors and repairs speak of a token.
pub struct Wording {
    pub description: String,
    /// A literal's text, or an example of a pattern's.
    pub text: String,
    pub is_literal: bool,
}

/// Reports all that is wrong, beside what `diagnostics` already holds. Any error there means no result.
pub fn compile(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
    grammar::check(grammar, diagnostics);
    // Rules with errors would only give conflicts that follow from those errors.
    let has_sound_rules = !has_errors(diagnostics);
    let lexer = lexer::build(grammar, diagnostics);
    let tables = if has_sound_rules {
        tables::build(grammar, &|tokens| spell(grammar, lexer.as_ref(), tokens), diagnostics)
    } else {
        None
    };
    codegen::check(grammar, diagnostics);
    let (lexer, tables) = lexer.zip(tables).filter(|_| !has_errors(diagnostics))?;
    let wordings = (0..grammar.tokens.len()).map(|token| wording(grammar, &lexer, TokenId::new(token))).collect_vec();
    let hints = hints::build(grammar, &lexer, &tables, diagnostics);
    (!has_errors(diagnostics)).then_some(Compiled { lexer, tables, hints, wordings })
}

/// An input that holds `tokens`, with `$` for the end of input and the name of any token that has no text.
fn spell(grammar: &Grammar, lexer: Option<&Lexer>, tokens: &[TokenId]) -> String {
    // The last token is the byte-order mark, which every grammar has.
    let has_trivia = grammar.tokens.len() - 1 > grammar.terminal_count;
    let (mut text, mut touching) = (String::new(), 1usize);
    for &token in tokens {
        if touching == 0 && has_trivia {
            text.push(' ');
        }
        let (token, followers) = match &grammar[token].definition {
            Definition::Joint { base, followers } => (*base, followers.len()),
            _ => (token, 0),
        };
        touching = followers.max(touching.saturating_sub(1));
        let example = grammar[token].literal().map(String::from).or_else(|| lexer?.example(token));
        text += example.as_ref().unwrap_or(&grammar[token].name);
    }
    text
}

fn wording(grammar: &Grammar, lexer: &Lexer, id: TokenId) -> Wording {
    let token = &grammar[id];
    let (plain, text) = match &token.definition {
        Definition::Joint { base, .. } => return wording(grammar, lexer, *base),
        Definition::Literal { text, .. } if token.until.is_none() => {
            (format!("`{}`", printable(text)), Some(text.clone()))
        }
        Definition::Layout => match &grammar.layout {
            Some(layout) if id == layout.indent => ("an indented block".into(), None),
            Some(layout) if id == layout.dedent => ("the end of the block".into(), None),
            _ => ("the end of the line".into(), None),
        },
        _ if id == TokenId::END => ("the end of the input".into(), None),
        _ => (token.name.clone(), None),
    };
    Wording {
        description: token.description.clone().unwrap_or(plain),
        is_literal: text.is_some(),
        text: text.or_else(|| lexer.example(id)).unwrap_or_default(),
    }
}

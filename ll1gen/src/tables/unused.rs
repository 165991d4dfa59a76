//! Warns of declarations that settle nothing, or too much.

use std::collections::HashSet;

use super::{Decided, shut_out};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Fixity, Grammar, ItemKind, TokenSet};

pub fn warn(grammar: &Grammar, decided: &Decided, diagnostics: &mut Vec<Diagnostic>) {
    let automaton = &decided.automaton;
    for greedy in grammar.greedy.iter().filter(|it| !automaton.greedy_used.contains(it.token)) {
        let token = grammar.show_token(greedy.token);
        let warning = Diagnostic::warning("unused-greedy", greedy.span, format!("`greedy {token}` settles nothing"));
        diagnostics.push(warning.label("the parser never has that choice at this token").help("remove it"));
    }

    if let Some(alternative) = shut_out::first(grammar, decided).map(|id| &grammar[id]) {
        let message = format!("no input can match this alternative of `{}`", grammar[alternative.rule].name);
        let warning = Diagnostic::warning("dead-alternative", alternative.body.span, message)
            .note("`greedy` always gives a token that it needs to another construct");
        diagnostics.push(warning.help("remove the declaration and settle the conflict in the rules"));
    }

    if grammar.lookahead > automaton.lookahead_used {
        let span = grammar.lookahead_span.unwrap_or(grammar[grammar.starts[0].rule].span);
        let message = format!("`lookahead {}` is more than any decision needs", grammar.lookahead);
        diagnostics.push(Diagnostic::warning("unused-lookahead", span, message).help(match automaton.lookahead_used {
            1 => "remove it".into(),
            needed => format!("`lookahead {needed};` is enough"),
        }));
    }

    for (level, used) in grammar.precedence.iter().zip(used_operators(grammar, decided)) {
        for operator in level.tokens.iter().filter(|it| !used.contains(it.token)) {
            let token = grammar.show_token(operator.token);
            let form = match level.fixity {
                Fixity::Prefix => format!("e -> {token} e"),
                Fixity::Postfix => format!("e -> e {token}"),
                _ => format!("e -> e {token} e"),
            };
            let warning = Diagnostic::warning(
                "unused-precedence",
                operator.span,
                format!("the precedence of {token} settles nothing"),
            )
            .note(format!("it would settle an alternative such as `{form}` against the rule's other operators"));
            diagnostics.push(warning.help("remove it"));
        }
    }
}

/// By level. Operators compete only in a rule where one of them has a right operand and one has a left operand.
fn used_operators(grammar: &Grammar, decided: &Decided) -> Vec<TokenSet> {
    let ways = || decided.ways.iter().flatten();
    let with_operands: HashSet<_> = ways().filter(|way| !way.operands.is_empty()).map(|way| way.family).collect();
    let mut used = vec![TokenSet::default(); grammar.precedence.len()];
    for way in ways().filter(|way| with_operands.contains(&way.family)) {
        let Some(level) = way.level else { continue };
        used[level].insert_all(&way.tokens);
        // It is common to list both tokens of `c ? a : b`.
        for item in &grammar[way.alternative].body.items {
            if let ItemKind::Token(token) = item.kind {
                used[level].insert(token);
            }
        }
    }
    used
}

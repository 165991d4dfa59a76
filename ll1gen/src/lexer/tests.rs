//! The table scanner against a matcher too simple to be wrong, and what the lexer offers other stages.

use ll1gen_runtime::__private::v1::{Memo, Scanner};
use regex_syntax::hir::{Hir, HirKind};

use super::matcher::ranges;
use super::testing::{Random, boundaries, build};
use crate::grammar::{Definition, Grammar, ModeId, TokenId};

/// Where `hir` can end if it starts at any of `starts`.
fn ends(hir: &Hir, text: &str, mut starts: Vec<usize>) -> Vec<usize> {
    let mut found: Vec<usize> = match hir.kind() {
        HirKind::Literal(literal) => {
            starts.retain(|&at| text.as_bytes()[at..].starts_with(&literal.0));
            starts.iter().map(|at| at + literal.0.len()).collect()
        }
        HirKind::Class(class) => {
            let ranges = ranges(class);
            let next =
                |at: usize| text[at..].chars().next().filter(|c| ranges.iter().any(|it| (it.0..=it.1).contains(c)));
            starts.iter().filter_map(|&at| Some(at + next(at)?.len_utf8())).collect()
        }
        HirKind::Alternation(branches) => {
            branches.iter().flat_map(|branch| ends(branch, text, starts.clone())).collect()
        }
        HirKind::Repetition(repetition) => {
            let (mut found, mut count) = (Vec::new(), 0);
            while !starts.is_empty() && repetition.max.is_none_or(|max| count <= max) {
                if count >= repetition.min {
                    starts.retain(|at| !found.contains(at));
                    found.extend(&starts);
                }
                starts = ends(&repetition.sub, text, starts);
                count += 1;
            }
            found
        }
        kind => kind.subs().iter().fold(starts, |starts, part| ends(part, text, starts)),
    };
    found.sort_unstable();
    found.dedup();
    found
}

/// Each token's pattern, parsed afresh, after whether it is a literal.
fn patterns(grammar: &Grammar) -> Vec<(u16, bool, Hir)> {
    let parse = |pattern: &str| regex_syntax::parse(pattern).unwrap();
    let pattern = |(kind, token): (u16, &crate::grammar::Token)| match &token.definition {
        Definition::Literal { text, ignore_case } => Some((
            kind,
            true,
            parse(&format!("{}{}", if *ignore_case { "(?i)" } else { "" }, regex_syntax::escape(text))),
        )),
        Definition::Pattern(pattern) => Some((kind, false, parse(&pattern.source))),
        _ => None,
    };
    (0..).zip(&grammar.tokens).filter_map(pattern).collect()
}

#[test]
fn tables_find_the_longest_match() {
    let mut random = Random(1);
    for _ in 0..150 {
        let (source, grammar, lexer) = random.lexer(false);
        let (tables, patterns) = (lexer.tables(), patterns(&grammar));
        for _ in 0..6 {
            let (text, mode, mut memo) = (random.text(), random.below(grammar.modes.len()), Memo::default());
            for start in boundaries(&text).filter(|&start| start < text.len()) {
                let (kind, end) = tables.lexicon().scan(text.as_bytes(), start, mode as u16, &mut memo);
                if start > 8 && random.below(8) > 0 {
                    continue;
                }
                let candidates = patterns.iter().rev().filter(|(kind, _, hir)| {
                    let may_start = start == 0 || hir.properties().look_set().is_empty();
                    may_start && grammar[TokenId((*kind).into())].modes.contains(&ModeId::new(mode))
                });
                let best = candidates
                    .filter_map(|(kind, is_literal, hir)| {
                        Some((ends(hir, &text, vec![start]).pop()?, *is_literal, *kind))
                    })
                    .max_by_key(|&(end, is_literal, _)| (end, is_literal));
                let found = (kind != 1).then_some((kind, end));
                assert_eq!(found, best.map(|(end, _, kind)| (kind, end)), "{source}{text:?} at {start}");
            }
        }
    }
}

#[test]
fn examples_and_samples_lex_as_their_tokens() {
    let mut random = Random(2);
    for _ in 0..150 {
        let (source, grammar, lexer) = random.lexer(true);
        let tables = lexer.tables();
        for token in (2..grammar.terminal_count).map(TokenId::new) {
            // A random rival can outrun an opener whatever follows it.
            if lexer.has_closer(token) && lexer.example(token).is_none() {
                continue;
            }
            let check = |text: Option<String>| {
                let (text, mode) = (text.unwrap(), grammar[token].modes[0].0 as u16);
                let found = tables.lexicon().scan(text.as_bytes(), 0, mode, &mut Memo::default());
                assert_eq!(found, (token.0 as u16, text.len()), "{source}{text:?}");
            };
            check(lexer.example(token));
            #[cfg(feature = "cli")]
            check(lexer.sample(&grammar, &tables, token, &mut |bound| random.below(bound)));
        }
    }
}

#[test]
fn examples_look_natural() {
    let source = r#"token NAME = /[\p{XID_Start}_]\p{XID_Continue}*/; token NUMBER = /-?[0-9]+(\.[0-9]+)?/;
        token STRING = /"[^"]*"/; token RAW = /\[(=*)\[/ until "]$1]"; s -> "x" "Select"i;"#;
    let (grammar, lexer) = build(source).unwrap();
    let examples: Vec<_> = (2..grammar.terminal_count).filter_map(|kind| lexer.example(TokenId::new(kind))).collect();
    assert_eq!(examples, ["xx", "1", "\"\"", "[[ ]]", "x", "Select"]);
}

#[test]
fn the_automaton_is_minimal_and_leaves_keywords_out() {
    let states = |source: &str| build(source).unwrap().1.dfa.states.len() - 1;
    assert_eq!(states("token T = /(a|b)*abb/; s -> T;"), 4);
    assert_eq!(states("token T = /ax*y|bx*y|cx*xy|cy/; s -> T;"), 3);
    assert_eq!(states(r#"token T = /\p{XID_Start}\p{XID_Continue}*/; s -> T "while" "until"i;"#), 2);
}

#[test]
fn a_failed_walk_is_not_repeated() {
    let (_, lexer) = build("token A = /a/; token B = /a*b/; s -> A B;").unwrap();
    let (mut text, mut memo) = (vec![b'a'; 1000], Memo::default());
    assert_eq!(lexer.tables().lexicon().scan(&text, 0, 0, &mut memo), (2, 1));
    // Only a scanner that walked all the way again could notice this.
    text[500] = b'b';
    assert_eq!(lexer.tables().lexicon().scan(&text, 1, 0, &mut memo), (2, 2));
    assert_eq!(lexer.tables().lexicon().scan(&text, 1, 0, &mut Memo::default()), (3, 501));
}

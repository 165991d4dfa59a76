//! Each rewrite keeps the language, on random grammars, and does what it is for.

use std::collections::BTreeSet;

use super::*;
use crate::analysis::testing::{cfg, language, random_productions, tokens};
use crate::analysis::{LeftRecursion, Usefulness};

fn sentences(cfg: &Cfg, max_length: usize) -> BTreeSet<Vec<TokenId>> {
    language(cfg, max_length).into_keys().collect()
}

/// Checks the language, and then whatever `also` wants of the result.
fn check_on_random_grammars(plan: &Plan, count: u64, also: &dyn Fn(&Cfg) -> bool) {
    for text in (0..count).map(random_productions) {
        let before = cfg(&text);
        let mut rules = Rules::new(&before, true);
        match rewrite(&mut rules, plan) {
            Ok(()) => {
                let after = rules.to_cfg();
                assert_eq!(sentences(&before, 4), sentences(&after, 4), "{text}");
                assert!(also(&after), "{text}");
                assert!(Writer::new(&rules, false).is_ok(), "{text}");
            }
            Err(refusal) => assert!(!before.productive()[0], "{text}: {refusal}"),
        }
    }
}

fn has_no_left_recursion(cfg: &Cfg) -> bool {
    LeftRecursion::new(cfg).groups.is_empty()
}

fn is_factored(cfg: &Cfg) -> bool {
    cfg.nonterminals.iter().all(|rule| {
        let firsts: HashSet<_> = rule.productions.iter().map(|&id| cfg[id].rhs.first()).collect();
        firsts.len() == rule.productions.len()
    })
}

#[test]
fn removing_left_recursion_keeps_the_language() {
    check_on_random_grammars(&Plan { left_recursion: true, ..Plan::default() }, 600, &has_no_left_recursion);
}

#[test]
fn left_factoring_keeps_the_language() {
    check_on_random_grammars(&Plan { left_factor: true, ..Plan::default() }, 200, &is_factored);
}

#[test]
fn removing_useless_symbols_keeps_the_language() {
    let all_useful = |cfg: &Cfg| cfg.production_ids().all(|id| Usefulness::new(cfg).has_use_for(cfg, id));
    check_on_random_grammars(&Plan { useless: true, ..Plan::default() }, 200, &all_useful);
}

#[test]
fn all_rewrites_together_keep_the_language() {
    let plan = Plan { left_recursion: true, left_factor: true, useless: true, ..Plan::default() };
    check_on_random_grammars(&plan, 200, &|cfg| has_no_left_recursion(cfg) && is_factored(cfg));
}

#[test]
fn layering_keeps_the_language_and_leaves_one_tree() {
    const FIXITIES: [Fixity; 4] = [Fixity::Left, Fixity::Right, Fixity::Prefix, Fixity::Postfix];
    for choice in 0..64 {
        let table = [('+', FIXITIES[choice % 4]), ('*', FIXITIES[choice / 4 % 4]), ('!', FIXITIES[choice / 16])];
        let production = |&(operator, fixity): &(char, Fixity)| match fixity {
            Fixity::Prefix => format!("E={operator}E"),
            Fixity::Postfix => format!("E=E{operator}"),
            _ => format!("E=E{operator}E"),
        };
        let before = cfg(&format!("{} E=a", crate::textbook::join(table.iter().map(production), " ")));
        let operator = |operator: char| vec![Symbol::Terminal(tokens(&before, &operator.to_string())[0])];
        let levels = table.map(|(sign, fixity)| Level { fixity, operators: vec![operator(sign)] });
        let mut rules = Rules::new(&before, false);
        precedence::layer(&mut rules, &levels).unwrap();
        let after = language(&rules.to_cfg(), 6);
        assert!(after.values().all(|&trees| trees == 1), "{table:?}");
        assert_eq!(sentences(&before, 6), after.into_keys().collect(), "{table:?}");
    }
}

#[test]
fn a_regular_expression_keeps_its_language() {
    // Each expression stands beside a grammar that was written for it without an automaton.
    let cases = [
        ("a(b|c)*", "S=aL L=bL L=cL L="),
        ("(a|b)*abb", "S=Labb L=aL L=bL L="),
        ("(a*b?)+ c", "S=Lc L=aL L=bL L="),
        ("(ab|ε){2,3}a?", "S=PPPO P=ab P= O=a O="),
        ("(a|bc){2,}", "S=PP S=PS P=a P=bc"),
        ("a?(b*c)*", "S=OL O=a O= L=BcL L= B=bB B="),
    ];
    let texts = |cfg: &Cfg| -> BTreeSet<String> {
        let text = |sentence: &Vec<TokenId>| sentence.iter().map(|it| cfg.terminals[it.index()].name.clone()).collect();
        sentences(cfg, 6).iter().map(text).collect()
    };
    for (pattern, grammar) in cases {
        assert_eq!(texts(&regex::Nfa::new(pattern).unwrap().to_cfg()), texts(&cfg(grammar)), "{pattern}");
    }
}

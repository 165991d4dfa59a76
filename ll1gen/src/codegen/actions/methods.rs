//! Names the method of each alternative.

use std::collections::{BTreeMap, BTreeSet};

use crate::codegen::items::each_item;
use crate::codegen::names::{Names, Scope, snake};
use crate::grammar::{AlternativeId, Grammar, ItemKind};

/// A method is named after its node, or else its rule. Where several alternatives would share that name, each adds
/// the first symbol that only it has, or else its number among them.
pub fn method_names(grammar: &Grammar, names: &Names, alternatives: &[AlternativeId]) -> Vec<String> {
    let mut namesakes: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, &id) in alternatives.iter().enumerate() {
        namesakes.entry(grammar[id].node.ok_or(grammar[id].rule)).or_default().push(index);
    }
    let mut wishes = vec![((false, false), String::new()); alternatives.len()];
    for (owner, indices) in namesakes {
        let stem =
            snake(owner.map_or_else(|rule| &names.rule_wishes[rule.index()], |it| &names.node_wishes[it.index()]));
        let symbols: Vec<Vec<&str>> = indices.iter().map(|&it| symbols(grammar, names, alternatives[it])).collect();
        let mut users: BTreeMap<&str, usize> = BTreeMap::new();
        for symbol in symbols.iter().flat_map(BTreeSet::from_iter) {
            *users.entry(symbol).or_default() += 1;
        }
        for (number, (&index, symbols)) in indices.iter().zip(&symbols).enumerate() {
            let wish = match (&symbols[..], symbols.iter().find(|&symbol| users[symbol] == 1)) {
                _ if indices.len() == 1 => stem.clone(),
                ([], _) => format!("{stem}_empty"),
                ([symbol], _) | (_, Some(symbol)) => format!("{stem}_{}", snake(symbol)),
                _ => format!("{stem}_{}", number + 1),
            };
            wishes[index] = ((indices.len() > 1, grammar[alternatives[index]].name.is_none()), wish);
        }
    }
    Scope::new(&[]).claim_by_rank(&wishes)
}

fn symbols<'n>(grammar: &Grammar, names: &'n Names, alternative: AlternativeId) -> Vec<&'n str> {
    let mut symbols = Vec::new();
    each_item(&grammar[alternative].body.items, &mut |item| match item.kind {
        ItemKind::Token(token) => symbols.push(names.tokens[token.index()].as_str()),
        ItemKind::Rule(rule) => symbols.push(names.rule_wishes[rule.index()].as_str()),
        _ => {}
    });
    symbols
}

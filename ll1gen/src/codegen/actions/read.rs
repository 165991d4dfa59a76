//! The statements that take an action's arguments from the stacks.
//!
//! Most alternatives are read directly, by where and how often their symbols stand. The others are matched against
//! their pattern first, and then read item by item.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::arguments::{Part, Signature, Value};
use crate::codegen::items::Cardinality;
use crate::grammar::RuleId;

pub struct Reading<'a> {
    pub signature: &'a Signature,
    /// By argument.
    pub locals: &'a [Ident],
    /// By rule, the field that holds its values.
    pub stacks: &'a [Ident],
}

impl Reading<'_> {
    /// `None` unless each argument stands in one item, each token at a fixed distance from an end, and no rule has two
    /// items that vary in length.
    pub fn direct(&self) -> Option<TokenStream> {
        let (parts, arguments) = (&self.signature.parts, &self.signature.arguments);
        let is_fixed: Vec<bool> = parts.iter().map(is_one_symbol).collect();
        let fixed_before = is_fixed.iter().take_while(|&&it| it).count();
        let fixed_after = is_fixed.iter().rev().take_while(|&&it| it).count();

        let mut takers = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let mut found = Vec::new();
            add_takers(part, &mut found);
            found.dedup();
            match found[..] {
                [] => {}
                [argument] => takers.push((index, argument)),
                _ => return None,
            }
        }
        if takers.len() != arguments.len() {
            return None;
        }
        let statements = takers.iter().rev().map(|&(index, argument)| {
            let value = match arguments[argument].value {
                Value::Token if index < fixed_before => {
                    let index = Literal::usize_unsuffixed(index);
                    quote!(symbols.token(#index))
                }
                Value::Token if parts.len() - index <= fixed_after => {
                    let index = Literal::usize_unsuffixed(parts.len() - 1 - index);
                    quote!(symbols.token_from_end(#index))
                }
                Value::Rule(rule) => self.pop(rule, argument)?,
                _ => return None,
            };
            let local = &self.locals[argument];
            Some(quote!(let #local = #value;))
        });
        statements.collect()
    }

    fn pop(&self, rule: RuleId, argument: usize) -> Option<TokenStream> {
        let (arguments, stack) = (&self.signature.arguments, &self.stacks[rule.index()]);
        let method = match arguments[argument].count.cardinality() {
            Cardinality::One => return Some(quote!(symbols.one(&mut self.#stack))),
            Cardinality::Optional => quote!(optional),
            Cardinality::Many => quote!(many),
        };
        let of_rule = || arguments.iter().filter(|it| it.value == Value::Rule(rule));
        let others = of_rule().filter(|it| it.count.cardinality() == Cardinality::One).count();
        let (is_alone, others) = (of_rule().count() == others + 1, Literal::usize_unsuffixed(others));
        let rule = Literal::u32_unsuffixed(rule.0);
        is_alone.then(|| quote!(symbols.#method(&mut self.#stack, #rule, #others)))
    }

    pub fn matched(&self) -> TokenStream {
        let rule = |value: &Value| if let Value::Rule(rule) = value { Some(*rule) } else { None };
        let mut rules: Vec<RuleId> = self.signature.arguments.iter().filter_map(|it| rule(&it.value)).collect();
        rules.sort_unstable();
        rules.dedup();
        let stacks = rules.iter().map(|rule| &self.stacks[rule.index()]);
        let rules = rules.iter().map(|rule| Literal::u32_unsuffixed(rule.0));
        let parts = self.signature.parts.iter().map(|part| self.part(part)).collect();
        let level = self.level(&self.signature.parameters, &parts);
        quote! {
            #(symbols.reverse(&mut self.#stacks, #rules);)*
            let mut reader = symbols.reader();
            #level
        }
    }

    /// Declares these arguments, runs `body` to fill them, and unwraps the required ones.
    fn level(&self, members: &[usize], body: &TokenStream) -> TokenStream {
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        for &member in members {
            let (local, cardinality) = (&self.locals[member], self.signature.arguments[member].count.cardinality());
            let empty = if cardinality == Cardinality::Many { quote!(Vec::new()) } else { quote!(None) };
            before.extend(quote!(let mut #local = #empty;));
            after.extend((cardinality == Cardinality::One).then(|| quote!(let #local = v1::required(#local);)));
        }
        quote!(#before #body #after)
    }

    fn part(&self, part: &Part) -> TokenStream {
        match part {
            Part::Skip => quote!(reader.skip();),
            Part::Take(index) => {
                let (argument, local) = (&self.signature.arguments[*index], &self.locals[*index]);
                let mut value = quote!(reader.token());
                if let Value::Rule(rule) = argument.value {
                    let stack = &self.stacks[rule.index()];
                    value = quote!(reader.value(&mut self.#stack));
                }
                let is_list = argument.count.cardinality() == Cardinality::Many;
                if is_list { quote!(#local.extend(#value);) } else { quote!(#local = #value;) }
            }
            Part::Sequence(parts) => parts.iter().map(|part| self.part(part)).collect(),
            Part::Choice(branches) => {
                let count = Literal::usize_unsuffixed(branches.len());
                let numbers = (1..branches.len()).map(|next| Literal::usize_unsuffixed(next - 1));
                let patterns = numbers.map(|number| quote!(#number)).chain([quote!(_)]);
                let branches = branches.iter().map(|branch| self.part(branch));
                quote!(match reader.branch(#count) { #(#patterns => { #branches })* })
            }
            Part::Optional(part) => {
                let part = self.part(part);
                quote!(if reader.enter() { #part })
            }
            Part::Repeat { item, separator, at_least_one } => {
                let (item, separator) = (self.part(item), separator.as_ref().map(|it| self.part(it)));
                if separator.is_none() && !at_least_one {
                    return quote!(while reader.enter() { #item });
                }
                let rounds = quote!(loop { #item if !reader.enter() { break; } #separator });
                if *at_least_one { rounds } else { quote!(if reader.enter() { #rounds }) }
            }
            Part::Round(index, part) => {
                let Value::Round(members) = &self.signature.arguments[*index].value else { return self.part(part) };
                let (level, local) = (self.level(members, &self.part(part)), &self.locals[*index]);
                let values = tuple(members.iter().map(|&member| &self.locals[member]).map(|it| quote!(#it)).collect());
                quote!(#level #local.push(#values);)
            }
        }
    }
}

/// A tuple, or just its member if it has one.
pub fn tuple(members: Vec<TokenStream>) -> TokenStream {
    if members.len() == 1 { members.into_iter().collect() } else { quote!((#(#members),*)) }
}

/// Whether it always matches one symbol, which always goes to the same place.
fn is_one_symbol(part: &Part) -> bool {
    match part {
        Part::Skip | Part::Take(_) => true,
        Part::Sequence(parts) => parts.len() == 1 && is_one_symbol(&parts[0]),
        Part::Choice(branches) => branches.iter().all(|branch| *branch == branches[0]) && is_one_symbol(&branches[0]),
        _ => false,
    }
}

fn add_takers(part: &Part, found: &mut Vec<usize>) {
    match part {
        Part::Skip => {}
        Part::Take(argument) | Part::Round(argument, _) => found.push(*argument),
        Part::Sequence(parts) | Part::Choice(parts) => parts.iter().for_each(|part| add_takers(part, found)),
        Part::Optional(part) => add_takers(part, found),
        Part::Repeat { item, separator, .. } => {
            [item].into_iter().chain(separator).for_each(|it| add_takers(it, found))
        }
    }
}

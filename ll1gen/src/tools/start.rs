//! Lets any rule be an entry point.

use crate::diagnostic;
use crate::grammar::{Grammar, NodeId, NodeKind, RuleId, Start};

/// The place of the rule among the grammar's start rules, to which it is added if it is not one.
pub fn add_start(grammar: &mut Grammar, name: &str) -> Result<usize, String> {
    let Some(rule) = grammar.rules.iter().position(|rule| rule.name == name).map(RuleId::new) else {
        let similar = diagnostic::closest(name, &mut grammar.rules.iter().map(|rule| rule.name.as_str()));
        let hint = similar.map_or(String::new(), |similar| format!("; did you mean `{similar}`?"));
        return Err(format!("the grammar has no rule `{name}`{hint}"));
    };
    if let Some(index) = grammar.starts.iter().position(|start| start.rule == rule) {
        return Ok(index);
    }
    let needs_wrapper = grammar[rule].alternatives.iter().any(|&alternative| grammar[alternative].node.is_none());
    let wrapper = needs_wrapper.then(|| {
        grammar.nodes.push(NodeKind { name: name.to_owned(), span: grammar[rule].span });
        NodeId::new(grammar.nodes.len() - 1)
    });
    grammar.starts.push(Start { rule, wrapper });
    Ok(grammar.starts.len() - 1)
}

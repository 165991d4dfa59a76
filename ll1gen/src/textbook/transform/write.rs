//! Rules as the text of a `.bnf` file.

use std::collections::HashSet;
use std::path::Path;

use super::rules::{Alternatives, Rules};
use crate::analysis::{Cfg, NonterminalId, Symbol};
use crate::diagnostic::printable;
use crate::grammar::{self, LoadOptions};
use crate::textbook::document::width;
use crate::textbook::names::EMPTY;
use crate::textbook::{Refusal, join};

/// A longer rule gets a line for each alternative.
const LINE_WIDTH: usize = 100;

pub struct Writer {
    terminals: Vec<String>,
    nonterminals: Vec<String>,
}

impl Writer {
    /// Spells symbols as plainly as the reader allows. The reader splits symbols that are run together, so the text is
    /// read back to make sure; should it differ, every terminal is quoted and every name is made a plain word.
    pub fn new(rules: &Rules, letters: bool) -> Result<Self, Refusal> {
        let plain = Self::spelling(rules, letters, false);
        if plain.reads_back(rules, letters).is_ok() {
            return Ok(plain);
        }
        let strict = Self::spelling(rules, letters, true);
        strict
            .reads_back(rules, letters)
            .map_err(|cause| Refusal(format!("the result cannot be a .bnf file: {cause}")))?;
        Ok(strict)
    }

    fn spelling(rules: &Rules, letters: bool, is_strict: bool) -> Self {
        let names: HashSet<&str> = rules.rules.iter().map(|rule| rule.name.as_str()).collect();
        let mut respelled = HashSet::new();
        let mut nonterminal = |name: &str| {
            if is_word(name) || (!is_strict && is_compound_name(name)) {
                return name.to_owned();
            }
            let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            let stem = Some(join(words, "_")).filter(|stem| is_word(stem)).unwrap_or_else(|| "rule".to_owned());
            let mut candidates =
                std::iter::once(stem.clone()).chain((respelled.len() + 2..).map(|n| format!("{stem}{n}")));
            candidates.find(|it| !names.contains(it.as_str()) && respelled.insert(it.clone())).unwrap_or(stem)
        };
        let nonterminals: Vec<String> = rules.rules.iter().map(|rule| nonterminal(&rule.name)).collect();
        let capitals: HashSet<char> = nonterminals.iter().filter_map(|name| name.chars().next()).collect();
        let is_capital =
            |name: &String| name.starts_with(char::is_uppercase) && !name.chars().skip(1).any(char::is_alphabetic);
        let splits_words = nonterminals.iter().all(is_capital);
        let terminal = |text: &str| {
            let mut uppercase = text.chars().filter(|c| c.is_uppercase()).peekable();
            let splits = splits_words && uppercase.peek().is_some() && uppercase.all(|c| capitals.contains(&c));
            let is_bare_word = is_word(text) || text.bytes().all(|byte| byte.is_ascii_digit());
            let is_bare = (is_bare_word && !splits && (!letters || text.chars().count() == 1)) || is_operator(text);
            let is_taken = names.contains(text) || respelled.contains(text);
            if is_bare && !is_strict && !is_taken { text.to_owned() } else { quoted(text) }
        };
        Self { terminals: rules.terminals.iter().map(|it| terminal(&it.name)).collect(), nonterminals }
    }

    fn reads_back(&self, rules: &Rules, letters: bool) -> Result<(), String> {
        let text = self.grammar(rules);
        let options = LoadOptions { letters, ..LoadOptions::default() };
        let loaded = grammar::load_with(Path::new("result.bnf"), &options, |_| Ok(text.clone().into_bytes()));
        let loaded = loaded.map_err(|error| error.to_string())?;
        if let Some(error) = loaded.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            return Err(error.message.clone());
        }
        let (written, read) = (rules.to_cfg(), loaded.grammar.as_ref().map(Cfg::new).unwrap_or_default());
        let is_same = |(&ours, &theirs): (&Symbol, &Symbol)| match (ours, theirs) {
            (Symbol::Terminal(a), Symbol::Terminal(b)) => {
                written.terminals[a.index()].name == read.terminals[b.index()].name
            }
            (Symbol::Nonterminal(a), Symbol::Nonterminal(b)) => self.nonterminals[a.index()] == read[b].name,
            _ => false,
        };
        let mut pairs = written.productions.iter().zip(&read.productions);
        let agree = pairs.all(|(a, b)| a.rhs.len() == b.rhs.len() && a.rhs.iter().zip(&b.rhs).all(is_same));
        let is_whole = written.productions.len() == read.productions.len();
        if agree && is_whole { Ok(()) } else { Err("a symbol has no spelling there".to_owned()) }
    }

    pub fn grammar(&self, rules: &Rules) -> String {
        let order = rules.order();
        let lines = self.lines(&order.iter().map(|&id| (id, rules.alternatives(id))).collect::<Vec<_>>());
        lines.join("\n") + "\n"
    }

    /// The rules, with their arrows under each other.
    pub fn lines(&self, rules: &[(NonterminalId, &Alternatives)]) -> Vec<String> {
        let name = |id: NonterminalId| &self.nonterminals[id.index()];
        let margin = rules.iter().map(|&(id, _)| width(name(id))).max().unwrap_or(0).min(LINE_WIDTH / 4);
        let mut lines = Vec::new();
        for &(id, alternatives) in rules.iter().filter(|(_, alternatives)| !alternatives.is_empty()) {
            let left = name(id).clone() + &" ".repeat(margin.saturating_sub(width(name(id))));
            let alternatives: Vec<String> = alternatives.iter().map(|symbols| self.alternative(symbols)).collect();
            let line = format!("{left} → {}", alternatives.join(" | "));
            if width(&line) <= LINE_WIDTH {
                lines.push(line);
            } else {
                lines.push(format!("{left} → {}", alternatives[0]));
                lines.extend(alternatives[1..].iter().map(|alternative| format!("{:margin$} | {alternative}", "")));
            }
        }
        lines
    }

    fn alternative(&self, symbols: &[Symbol]) -> String {
        let spelling = |symbol: &Symbol| match symbol {
            Symbol::Terminal(token) => &self.terminals[token.index()],
            Symbol::Nonterminal(id) => &self.nonterminals[id.index()],
        };
        if symbols.is_empty() { EMPTY.to_owned() } else { join(symbols.iter().map(spelling), " ") }
    }
}

/// Letters, digits and primes that do not stand for the empty string.
fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'')
        && !matches!(text, "ε" | "ϵ" | "ɛ" | "𝜀" | "𝜖" | "λ" | "eps" | "epsilon")
}

/// As in `if-stmt` or `<unsigned integer>'`.
fn is_compound_name(name: &str) -> bool {
    let inside = name.trim_end_matches('\'').strip_prefix(['<', '⟨']).and_then(|rest| rest.strip_suffix(['>', '⟩']));
    inside.map_or_else(|| name.split('-').all(is_word), |inside| inside.split(['-', ' ']).all(is_word))
}

fn is_operator(text: &str) -> bool {
    let is_sign = |c: char| "+-*/%^<>=!&~?.:@".contains(c) || "↑↓∧∨¬×÷≤≥≠∪∩·".contains(c);
    let is_notation = ["->", "::=", "//"].iter().any(|it| text.contains(it));
    matches!(text, "(" | ")" | "[" | "]" | "{" | "}" | "," | ";") || (text.chars().all(is_sign) && !is_notation)
}

/// The reader takes a quote with a space after it, or one in the middle of a symbol, for something else.
fn quoted(text: &str) -> String {
    if text == "\"" {
        return "'\"'".to_owned();
    }
    let character = |c: char| match c {
        '"' => "\\x22".to_owned(),
        '\\' => "\\\\".to_owned(),
        ' ' if !text.starts_with(' ') => c.to_string(),
        _ if !c.is_control() && (c.is_whitespace() || c == '\u{200b}') => c.escape_unicode().to_string(),
        _ => printable(&c.to_string()),
    };
    format!("\"{}\"", text.chars().map(character).collect::<String>())
}

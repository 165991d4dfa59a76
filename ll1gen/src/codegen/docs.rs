//! Grammar text as rustdoc. It stays text: it never becomes a doctest, a link or HTML.

use proc_macro2::TokenStream;
use quote::quote;

use crate::diagnostic::printable;
use crate::grammar::{AlternativeId, Grammar};

/// Markdown reads a line that is indented this far as code.
const CODE_INDENT: &str = "    ";

/// Stands between the lines of a doc comment until it is printed, as one attribute is far quicker to format than one a
/// line. It is a control character, so no text from a grammar has it.
pub const LINE_BREAK: &str = "\u{1f}";

/// A doc comment in the making.
#[derive(Default)]
pub struct Doc {
    lines: Vec<String>,
}

impl Doc {
    /// Starts with a sentence of the generator's own, in which any text from the grammar went through [`code`].
    pub fn new(sentence: impl Into<String>) -> Self {
        Self { lines: vec![sentence.into()] }
    }

    /// The user's comment, or `otherwise` if there is none.
    pub fn comment_or(comment: &str, otherwise: impl Into<String>) -> Self {
        if comment.trim().is_empty() { Self::new(otherwise) } else { Self::default().comment(comment) }
    }

    /// Adds the user's comment. Emphasis, lists and code spans keep their meaning, and code blocks become plain text.
    pub fn comment(mut self, comment: &str) -> Self {
        let comment = comment.replace('\t', CODE_INDENT);
        let mut lines = comment.lines().map(printable).peekable();
        let fence = |line: &str| ["```", "~~~"].into_iter().find(|fence| line.trim_start().starts_with(fence));
        self.end_paragraph();
        while let Some(line) = lines.next() {
            if let Some(opener) = fence(&line) {
                self.block(lines.by_ref().take_while(|line| fence(line) != Some(opener)).collect());
            } else if line.starts_with(CODE_INDENT) && self.lines.last().is_none_or(String::is_empty) {
                let rest = std::iter::from_fn(|| lines.next_if(|line| line.starts_with(CODE_INDENT)));
                self.block([line].into_iter().chain(rest).map(|line| line[CODE_INDENT.len()..].to_owned()).collect());
            } else {
                self.lines.push(prose(&line));
            }
        }
        self
    }

    /// Adds these alternatives as the grammar has them.
    pub fn alternatives(mut self, grammar: &Grammar, alternatives: &[AlternativeId]) -> Self {
        let mut previous = None;
        let lines = alternatives.iter().map(|&id| {
            let (alternative, rule) = (&grammar[id], &grammar[grammar[id].rule].name);
            let head = match previous.replace(alternative.rule) == Some(alternative.rule) {
                true => format!("{}  |", " ".repeat(rule.chars().count())),
                false => format!("{rule} ->"),
            };
            let name = alternative.name.as_ref().map_or(String::new(), |name| format!(" => {}", name.text));
            printable(&format!("{head} {}{name}", grammar.show_sequence(&alternative.body)))
        });
        self.block(lines.collect());
        self
    }

    pub fn attributes(mut self) -> TokenStream {
        while self.lines.last().is_some_and(String::is_empty) {
            self.lines.pop();
        }
        let lines: Vec<_> = self.lines.iter().map(|line| format!(" {line}").trim_end().to_owned()).collect();
        let text = lines.join(LINE_BREAK);
        quote!(#[doc = #text])
    }

    fn end_paragraph(&mut self) {
        if self.lines.last().is_some_and(|line| !line.is_empty()) {
            self.lines.push(String::new());
        }
    }

    fn block(&mut self, lines: Vec<String>) {
        let fence = "`".repeat(lines.iter().map(|line| most_backticks(line) + 1).fold(3, usize::max));
        self.end_paragraph();
        self.lines.push(format!("{fence}text"));
        self.lines.extend(lines);
        self.lines.extend([fence, String::new()]);
    }
}

/// Any text as a code span.
pub fn code(text: &str) -> String {
    let text = printable(text);
    let (fence, gap) = ("`".repeat(most_backticks(&text) + 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{gap}{text}{gap}{fence}")
}

fn most_backticks(text: &str) -> usize {
    text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0)
}

/// One line with no run of spaces that could indent code, and with no markup but emphasis, lists and code spans.
fn prose(line: &str) -> String {
    let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
    let parts: Vec<&str> = line.split('`').collect();
    let has_spans = parts.len() % 2 == 1 && !line.contains("``");
    let mut escaped = String::new();
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            escaped += if has_spans { "`" } else { "\\`" };
        }
        for letter in part.chars() {
            if !(has_spans && index % 2 == 1) && "\\[]<>~|".contains(letter) {
                escaped.push('\\');
            }
            escaped.push(letter);
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(comment: &str) -> Vec<String> {
        Doc::default().comment(comment).lines
    }

    #[test]
    fn code_blocks_become_text() {
        assert_eq!(lines("```rust\npanic!()\n```\nafter"), ["```text", "panic!()", "```", "", "after"]);
        assert_eq!(lines("a\n\n    panic!()"), ["a", "", "```text", "panic!()", "```", ""]);
        assert_eq!(lines("~~~\n```"), ["````text", "```", "````", ""]);
        assert_eq!(lines("-      panic!()\n> ```"), ["- panic!()", "\\> \\`\\`\\`"]);
    }

    #[test]
    fn links_and_html_are_escaped_outside_code_spans() {
        assert_eq!(lines("[a] <b> `c[d]`"), ["\\[a\\] \\<b\\> `c[d]`"]);
        assert_eq!(code("`"), "`` ` ``");
    }
}

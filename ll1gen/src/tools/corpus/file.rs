//! The text of a corpus file.
//!
//! A case is a header of three or more `=` and a name, the input, a line of as many `-`, and what is expected. A longer
//! header lets the input hold lines like those. What stands before the first header is a comment.

use std::ops::Range;

const SHORTEST_FENCE: usize = 3;

pub struct Corpus {
    text: String,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    /// The line of the header, from 1.
    pub line: usize,
    /// The rule in a `[start: RULE]` at the end of the header.
    pub start: Option<String>,
    /// The input, with LF line ends and without the last one.
    pub input: String,
    pub expected: String,
    /// Where `expected` stands in the file, with the line end before it and without the white space after it.
    expected_span: Range<usize>,
}

/// Why a file is no corpus.
pub struct Malformed {
    pub line: usize,
    pub message: String,
}

struct Line<'t> {
    number: usize,
    start: usize,
    text: &'t str,
}

impl Corpus {
    pub fn parse(text: String) -> Result<Self, Malformed> {
        let mut end = 0;
        let lines = text.split_inclusive('\n').zip(1..).map(|(line, number)| {
            end += line.len();
            Line { number, start: end - line.len(), text: line.trim_end() }
        });
        let mut lines = lines.skip_while(|line| fence_length(line.text).is_none()).peekable();
        let mut cases = Vec::new();
        while let Some(header) = lines.next() {
            let fence = fence_length(header.text);
            let dashes = "-".repeat(fence.unwrap_or_default());
            let input_start = lines.peek().map_or(text.len(), |line| line.start);
            let divider = lines.find(|line| line.text == dashes || fence_length(line.text) == fence);
            let Some(divider) = divider.filter(|line| line.text == dashes) else {
                let message = format!("this case has no `{dashes}` line; add one after its input");
                return Err(Malformed { line: header.number, message });
            };
            while lines.next_if(|line| fence_length(line.text).is_none()).is_some() {}
            let expected_start = divider.start + dashes.len();
            let expected = text[expected_start..lines.peek().map_or(text.len(), |line| line.start)].trim_end();
            let input = text[input_start..divider.start].replace("\r\n", "\n");
            let (name, start) = split_title(header.text.trim_start_matches(['\u{feff}', '=']));
            cases.push(Case {
                name: name.trim().to_owned(),
                line: header.number,
                start: start.map(|rule| rule.trim().to_owned()),
                input: input.strip_suffix('\n').unwrap_or_default().to_owned(),
                expected: expected.to_owned(),
                expected_span: expected_start..expected_start + expected.len(),
            });
        }
        Ok(Self { text, cases })
    }

    /// The file with new expectations for some of its cases, which come in order. All else stays byte for byte.
    pub fn updated(&self, results: &[(&Case, String)]) -> String {
        let line_end = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let (mut updated, mut copied) = (String::new(), 0);
        for (case, result) in results {
            updated += &self.text[copied..case.expected_span.start];
            updated.extend(result.lines().flat_map(|line| [line_end, line]));
            copied = case.expected_span.end;
        }
        updated + if copied == self.text.len() { line_end } else { &self.text[copied..] }
    }
}

/// How many `=` open the line, if it is a header.
fn fence_length(line: &str) -> Option<usize> {
    let line = line.trim_start_matches('\u{feff}');
    Some(line.len() - line.trim_start_matches('=').len()).filter(|&length| length >= SHORTEST_FENCE)
}

fn split_title(title: &str) -> (&str, Option<&str>) {
    match title.strip_suffix(']').and_then(|title| title.rsplit_once("[start:")) {
        Some((name, rule)) => (name, Some(rule)),
        None => (title, None),
    }
}

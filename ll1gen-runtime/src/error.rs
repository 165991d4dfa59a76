//! Syntax errors as data.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::lines::LineIndex;

/// One mistake in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The bytes where the mistake most likely is: where its repair edits. Empty where something is missing.
    pub span: Range<usize>,
    /// The line on which `span` starts, from 1.
    pub line: usize,
    /// The column at which `span` starts, in characters from 1.
    pub column: usize,
    /// What is wrong, for people.
    pub message: String,
    /// The name of the token at which the mistake showed, or `$` for the end of input.
    pub found: String,
    /// The name of every token that could have stood in place of `found`.
    pub expected: Vec<String>,
    /// The edits that mend the text, in order and without overlap.
    pub repair: Vec<Edit>,
    /// Other places that explain the mistake, such as the opener of a missing bracket.
    pub labels: Vec<Label>,
    /// Further remarks, such as that later errors go unreported.
    pub notes: Vec<String>,
}

/// Replaces a range of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes to take out. Empty for an insertion.
    pub span: Range<usize>,
    /// The text to put in. Empty for a deletion.
    pub text: String,
}

/// A second place that belongs to an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The bytes pointed at.
    pub span: Range<usize>,
    /// What to say about them.
    pub message: String,
}

impl SyntaxError {
    /// An error at `span` of the indexed text, for a caller that wants its own errors shown like the parser's.
    pub fn new(lines: &LineIndex<'_>, span: Range<usize>, message: impl Into<String>) -> Self {
        let position = lines.position(span.start);
        Self { line: position.line, column: position.column, ..Self::unplaced(span, message.into()) }
    }

    /// An error whose line and column are still to be set.
    pub(crate) fn unplaced(span: Range<usize>, message: String) -> Self {
        Self {
            span,
            line: 1,
            column: 1,
            message,
            found: String::new(),
            expected: Vec::new(),
            repair: Vec::new(),
            labels: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// The error as a compiler shows it, with an excerpt of `text` under the name `file`. It ends in a newline.
    pub fn render(&self, file: &str, text: &str) -> String {
        crate::snippet::render(self, file, text)
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl core::error::Error for SyntaxError {}

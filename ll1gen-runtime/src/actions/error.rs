//! Why actions gave no value.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::error::SyntaxError;
use crate::lines::LineIndex;

/// Why `evaluate` or `fold` gave no value. `E` is the actions' own error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EvaluationError<E> {
    /// The input has mistakes. These are all of them, as `parse` reports them.
    Syntax(Vec<SyntaxError>),
    /// An action failed, and none ran after it.
    #[non_exhaustive]
    Action {
        /// What the action returned.
        error: E,
        /// The bytes that its alternative matched.
        span: Range<usize>,
    },
}

impl<E: fmt::Display> EvaluationError<E> {
    /// Each error as a compiler shows it, with an excerpt of `text` under the name `file`. It ends in a newline.
    pub fn render(&self, file: &str, text: &str) -> String {
        match self {
            Self::Syntax(errors) => errors.iter().map(|error| error.render(file, text)).collect::<Vec<_>>().join("\n"),
            Self::Action { error, span } => {
                SyntaxError::new(&LineIndex::new(text), span.clone(), error.to_string()).render(file, text)
            }
        }
    }
}

/// One line for each error.
impl<E: fmt::Display> fmt::Display for EvaluationError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(errors) => {
                let Some((first, rest)) = errors.split_first() else { return f.write_str("syntax error") };
                write!(f, "{first}")?;
                rest.iter().try_for_each(|error| write!(f, "\n{error}"))
            }
            Self::Action { error, span } => write!(f, "{error} at bytes {span:?}"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for EvaluationError<E> {}

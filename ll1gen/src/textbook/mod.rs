//! What a course on parsing asks for, with the working, for the grammar as written.

pub mod ambiguity;
pub mod analyze;
pub mod derive;
pub mod document;
pub mod drawing;
pub mod names;
pub mod recursive_descent;
pub mod sentence;
pub mod trace;
pub mod transform;

use std::fmt;

/// Why there is no answer, and what to do about it.
#[derive(Debug)]
pub struct Refusal(pub String);

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// The items with `separator` between them.
pub fn join<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

//! A tree as JSON, as an S-expression and as a Graphviz graph. Each streams its text and uses no recursion.

mod dot;
mod json;
mod sexpr;

pub use dot::Dot;
pub use json::{JsonErrors, JsonString, JsonTree};
pub use sexpr::Sexpr;

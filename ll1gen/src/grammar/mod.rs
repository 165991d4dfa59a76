//! The grammar as written, with names resolved and templates expanded.

mod model;
mod token;
mod token_set;

pub use model::*;
pub use token::*;
pub use token_set::TokenSet;

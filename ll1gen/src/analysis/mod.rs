//! The grammar as a plain context-free grammar, and what the theory of parsing says about it.
//!
//! Everything here accepts any grammar, with conflicts, cycles or useless symbols, and none of it recurses on the
//! length of an input or of a chain of rules.

mod ambiguity;
mod cfg;
mod earley;
mod expand;
mod graph;
mod sets;
mod shortest;

#[cfg(feature = "cli")]
mod lookahead;
#[cfg(feature = "cli")]
mod rounds;
#[cfg(feature = "cli")]
mod structure;
#[cfg(feature = "cli")]
mod table;

#[cfg(all(test, feature = "cli"))]
pub mod testing;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub use ambiguity::{Ambiguity, find_ambiguity};
pub use cfg::{Cfg, NonterminalId, ProductionId, Symbol};
pub use earley::{Earley, Parse};
pub use graph::components;
pub use sets::Sets;
pub use shortest::Shortest;

#[cfg(feature = "cli")]
pub use self::{
    cfg::{Nonterminal, Production, Terminal},
    earley::MAX_EARLEY_STEPS,
    lookahead::{Lookahead, StrongLl, strong_ll},
    rounds::{MAX_ROUND_ENTRIES, Round, first_rounds, follow_rounds},
    shortest::ENDLESS,
    structure::{LeftRecursion, Usefulness},
    table::{MAX_TABLE_ENTRIES, Table},
};

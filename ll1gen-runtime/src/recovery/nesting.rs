//! Follows the constructs that are open, and prices the lines whose indentation disagrees with them.
//!
//! A construct is open while the shortest completion owes its closer, so the tables say what nests. Indentation is
//! only ever evidence between repairs: a line that all of them read alike costs all the same.

use alloc::vec::Vec;

use super::cost::{self, Cost};
use super::machine::{Config, Machine};
use super::words::MID_LINE;

/// The margin of a construct in which no line has begun.
const NO_MARGIN: u16 = MID_LINE;

/// The parser and the open constructs between two tokens.
#[derive(Clone, Copy, Debug)]
pub(super) struct Walker {
    pub config: Config,
    /// The innermost open construct.
    nest: u32,
    /// The indentation of the last line that began directly in it.
    margin: u16,
}

impl Walker {
    /// Whether a line has begun in the innermost open construct.
    pub const fn is_in_block(self) -> bool {
        self.margin != NO_MARGIN
    }
}

#[derive(Clone, Copy)]
pub(super) struct Nest {
    /// The word that opened it.
    pub opener: u32,
    /// Of the line that opened it.
    pub indent: u16,
    outer_margin: u16,
    parent: u32,
    pub depth: u32,
    /// A hash of all that this and the constructs around it can add to the cost of later lines.
    shape: u32,
}

pub(super) struct Nesting {
    nests: Vec<Nest>,
}

impl Nesting {
    pub fn new() -> Self {
        let mut nests = Vec::with_capacity(256);
        nests.push(Nest { opener: 0, indent: 0, outer_margin: NO_MARGIN, parent: 0, depth: 0, shape: 0 });
        Self { nests }
    }

    pub const fn start(config: Config) -> Walker {
        Walker { config, nest: 0, margin: NO_MARGIN }
    }

    #[inline]
    pub fn innermost(&self, walker: Walker) -> &Nest {
        &self.nests[walker.nest as usize]
    }

    /// Equal for walkers that will price all later lines alike.
    #[inline]
    pub fn shape(&self, walker: Walker) -> u32 {
        self.innermost(walker).shape ^ u32::from(walker.margin)
    }

    /// Moves `walker` over a token that led to `config`, and returns what its indentation costs.
    #[inline(always)]
    pub fn step(&mut self, machine: &mut Machine<'_>, walker: &mut Walker, config: Config, token: Placed) -> Cost {
        walker.config = config;
        let owed = machine.debt(config).closers;
        if token.indent == MID_LINE && owed == self.innermost(*walker).depth {
            return 0;
        }
        let is_divider = token.indent != MID_LINE && machine.tables.hints.dividers.contains(&token.kind);
        // With `layout`, indentation outside brackets is syntax, and the lexer has read it.
        let is_evidence = machine.tables.hints.layout.is_none() || self.innermost(*walker).depth > 0;
        self.change(walker, owed, token, is_divider) * Cost::from(is_evidence)
    }

    fn change(&mut self, walker: &mut Walker, owed: u32, token: Placed, is_divider: bool) -> Cost {
        let mut nest = *self.innermost(*walker);
        let cost = match token.indent {
            MID_LINE => 0,
            indent if owed < nest.depth => weigh(cost::MISALIGNED, indent.abs_diff(nest.indent)),
            indent if is_divider => {
                walker.margin = NO_MARGIN;
                weigh(cost::MISALIGNED, nest.indent.saturating_sub(indent))
            }
            indent => {
                // Only the first of a run of such lines costs, as the others are no new evidence.
                let margin = core::mem::replace(&mut walker.margin, indent);
                if nest.depth > 0 && indent <= nest.indent {
                    if margin > nest.indent { cost::OUTSIDE } else { 0 }
                } else {
                    weigh(cost::DEEPER, indent.saturating_sub(margin))
                }
            }
        };
        while nest.depth > owed {
            (walker.nest, walker.margin) = (nest.parent, nest.outer_margin);
            nest = *self.innermost(*walker);
        }
        while nest.depth < owed {
            let indent = if walker.margin == NO_MARGIN { nest.indent } else { walker.margin };
            let shape = (nest.shape.rotate_left(7) ^ u32::from(walker.margin)).wrapping_mul(0x9E37_79B1);
            let (opener, depth) = (token.word as u32, nest.depth + 1);
            nest = Nest { opener, indent, outer_margin: walker.margin, parent: walker.nest, depth, shape };
            (walker.nest, walker.margin) = (self.nests.len() as u32, NO_MARGIN);
            self.nests.push(nest);
        }
        cost
    }
}

/// A token with its place.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub kind: u16,
    /// The word that it is, or that it comes before.
    pub word: usize,
    pub indent: u16,
}

/// One column is more often a slip than a level.
fn weigh(cost: Cost, columns: u16) -> Cost {
    match columns {
        0 => 0,
        1 => cost / 3,
        _ => cost,
    }
}

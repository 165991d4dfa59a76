//! pest's combinators over function pointers, for the generated parsers.
//!
//! pest's own are generic, so each of several hundred closures would get its own copy, in every user's build.

use pest::{Atomicity, ParseResult, ParserState, RuleType};

pub type State<'i, R> = Box<ParserState<'i, R>>;
pub type Outcome<'i, R> = ParseResult<State<'i, R>>;
type Step<'i, R> = fn(State<'i, R>) -> Outcome<'i, R>;

pub trait OnState<'i, R: RuleType> {
    fn rule_by(self, rule: R, step: Step<'i, R>) -> Outcome<'i, R>;
    fn atomic_by(self, atomicity: Atomicity, step: Step<'i, R>) -> Outcome<'i, R>;
    fn lookahead_by(self, is_positive: bool, step: Step<'i, R>) -> Outcome<'i, R>;
    fn sequence_by(self, step: Step<'i, R>) -> Outcome<'i, R>;
    fn optional_by(self, step: Step<'i, R>) -> Outcome<'i, R>;
    fn repeat_by(self, step: Step<'i, R>) -> Outcome<'i, R>;
}

impl<'i, R: RuleType> OnState<'i, R> for State<'i, R> {
    fn rule_by(self, rule: R, step: Step<'i, R>) -> Outcome<'i, R> {
        self.rule(rule, step)
    }

    fn atomic_by(self, atomicity: Atomicity, step: Step<'i, R>) -> Outcome<'i, R> {
        self.atomic(atomicity, step)
    }

    fn lookahead_by(self, is_positive: bool, step: Step<'i, R>) -> Outcome<'i, R> {
        self.lookahead(is_positive, step)
    }

    fn sequence_by(self, step: Step<'i, R>) -> Outcome<'i, R> {
        self.sequence(step)
    }

    fn optional_by(self, step: Step<'i, R>) -> Outcome<'i, R> {
        self.optional(step)
    }

    fn repeat_by(self, step: Step<'i, R>) -> Outcome<'i, R> {
        self.repeat(step)
    }
}

pub trait OnOutcome<'i, R: RuleType> {
    fn and_then_by(self, step: Step<'i, R>) -> Outcome<'i, R>;
    fn or_else_by(self, step: Step<'i, R>) -> Outcome<'i, R>;
}

impl<'i, R: RuleType> OnOutcome<'i, R> for Outcome<'i, R> {
    fn and_then_by(self, step: Step<'i, R>) -> Outcome<'i, R> {
        self.and_then(step)
    }

    fn or_else_by(self, step: Step<'i, R>) -> Outcome<'i, R> {
        self.or_else(step)
    }
}

//! Turns broken input into a sentence, and says what was wrong.
//!
//! Recovery builds no tree. It is a recogniser that marks tokens as skipped and adds missing ones until the parser
//! would accept them all, and the engine then runs over the result. At each mistake it tries the grammar's own
//! `routines`, then a `repair` of a few edits, and last `panic` mode, which cannot fail.

mod cost;
mod habits;
mod machine;
mod message;
mod nesting;
mod panic;
mod prior;
mod race;
mod reader;
mod reindent;
mod repair;
mod report;
mod rewrite;
mod routines;
mod runner;
mod sites;
mod spelling;
mod stacks;
mod words;

use alloc::vec::Vec;
use core::ops::Range;

use panic::Panic;
use reader::{Cause, Mistake, Reader};
use repair::Repairer;
pub(crate) use report::{Findings, report};

use crate::lexer::{Lexed, Lexeme};
use crate::options::{Options, Recovery};
use crate::tables::{Entry, Tables};

/// Panic mode only guesses where junk begins and ends, so a mistake fewer than this many words away is part of it.
const QUIET_WORDS: usize = 3;

pub(crate) struct Recovered<'a> {
    /// The lexer's tokens with their final kinds, some flagged skipped, and with missing ones among them.
    pub tokens: Vec<Lexeme>,
    /// See [`Listed::resolved`](crate::engine::Listed::resolved).
    pub forced_from: usize,
    /// For [`report`].
    pub errors: Findings<'a>,
}

pub(crate) fn recover<'a>(
    tables: &'a Tables<'a>,
    entry: &Entry<'_>,
    text: &'a str,
    lexed: Lexed,
    options: &Options,
) -> Recovered<'a> {
    let Lexed { tokens, faults } = lexed;
    let mut session = Session::new(Reader::new(tables, entry, text, tokens, options.max_depth), options);
    let words = &session.reader.words.list;
    let end = match faults.first().filter(|_| options.recovery == Recovery::Stop) {
        Some(fault) => words.partition_point(|word| word.lexeme as usize <= fault.token).min(words.len() - 1),
        None => words.len(),
    };
    if session.read_to(end) && end < session.reader.words.list.len() {
        session.give_up(Cause::Fault);
    }
    let Session { reader, panic, mistakes, .. } = session;
    let (tokens, forced_from) = reader.words.repaired(panic.forced_at);
    Recovered { tokens, forced_from, errors: Findings::new(reader, mistakes, faults) }
}

/// The kinds of token that may come at `offset`, after the tokens that end by there have been repaired.
pub(crate) fn expected_at(tables: &Tables<'_>, entry: &Entry<'_>, text: &str, lexed: Lexed, offset: usize) -> Vec<u16> {
    let options = Options::new();
    let mut session = Session::new(Reader::new(tables, entry, text, lexed.tokens, usize::MAX), &options);
    let words = &session.reader.words;
    let is_before = |word: &usize| words.span(*word).start < offset && words.span(*word).end <= offset;
    let last = (0..words.end()).take_while(is_before).count();
    // The blocks that end just before the offset would go on if a line were written there.
    let first = (0..last).rev().take_while(|&word| words.span(word).is_empty()).last().unwrap_or(last);
    session.read_to(last);
    let reader = &mut session.reader;
    reader.read_to(last);
    let mut kinds = Vec::new();
    for word in first.min(reader.position())..=last.min(reader.position()) {
        for kind in reader.machine.expected(reader.history[word].config) {
            if !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
    }
    kinds
}

struct Session<'a, 'o> {
    reader: Reader<'a>,
    options: &'o Options,
    repairer: Repairer,
    panic: Panic,
    /// The last is also the last in the text.
    mistakes: Vec<Mistake<'a>>,
    /// The first word after all repairs so far.
    floor: usize,
}

impl<'a, 'o> Session<'a, 'o> {
    fn new(reader: Reader<'a>, options: &'o Options) -> Self {
        Self { reader, options, repairer: Repairer::default(), panic: Panic::default(), mistakes: Vec::new(), floor: 0 }
    }

    /// Reads and mends up to the word `end`. Returns false if the rest of the input had to be skipped first.
    fn read_to(&mut self, end: usize) -> bool {
        while !self.reader.read_to(end) {
            let detected = self.reader.position();
            // Each remedy starts from the stack before the word, so tokens that an earlier one put there must go.
            if self.reader.words.withdraw_insertion(detected) {
                continue;
            }
            let config = self.reader.history[detected].config;
            let message = routines::find(&self.reader, config, detected).map(|routine| routine.message);
            let worded = message.filter(|message| !message.is_empty()).map(Cause::Worded);
            if self.reader.machine.was_too_deep {
                self.give_up(Cause::TooDeep);
                return false;
            }
            if self.options.recovery == Recovery::Stop {
                self.give_up(worded.unwrap_or(Cause::Unexpected));
                return false;
            }
            // A hook may drop any number of errors, so only without one is it known that no more will be shown.
            let is_shown = self.mistakes.len() < self.options.max_errors || self.options.hook.is_some();
            let is_searched = is_shown && self.options.recovery == Recovery::Repair;
            let (words, cause) = routines::apply(&mut self.reader)
                .map(|skipped| (detected..detected + skipped, Cause::Edit))
                .or_else(|| is_searched.then(|| self.repairer.mend(&mut self.reader, self.floor))?)
                .unwrap_or_else(|| (self.panic.resume(&mut self.reader), Cause::Unexpected));
            self.note(Mistake { words, detected, config, cause: worded.unwrap_or(cause) });
            if self.panic.forced_at.is_some() {
                return false;
            }
        }
        true
    }

    fn give_up(&mut self, cause: Cause<'a>) {
        let detected = self.reader.position();
        let config = self.reader.history[detected].config;
        let words = self.panic.finish(&mut self.reader);
        self.note(Mistake { words, detected, config, cause });
    }

    /// The lexer's blocks always balance, so a DEDENT too many or too few only follows from an earlier repair.
    fn is_dedent_alone(&self, mistake: &Mistake<'_>) -> bool {
        let (words, Some([.., dedent])) = (&self.reader.words, self.reader.tables.hints.layout) else { return false };
        let mut insertions = (mistake.words.start..=mistake.words.end).filter_map(|word| words.insertion(word));
        mistake.words.clone().all(|word| words[word].kind == dedent)
            && insertions.all(|insertion| insertion.kinds.iter().all(|&kind| kind == dedent))
    }

    fn note(&mut self, mut mistake: Mistake<'a>) {
        let Range { start, end } = mistake.words;
        self.reader.words.list[start..=end].iter_mut().for_each(|word| word.is_claimed = true);
        if self.is_dedent_alone(&mistake) && !self.mistakes.is_empty() {
            mistake.cause = Cause::Echo;
        }
        if end + 1 < self.floor {
            // It lies behind earlier repairs, and the last in the list must stay the last in the text.
            self.mistakes.insert(self.mistakes.len() - 1, mistake);
            return;
        }
        let cause = mistake.cause;
        let joins = |earlier: &mut Mistake<'_>| {
            let is_panic = [earlier.cause, cause].contains(&Cause::Unexpected);
            let is_near = is_panic && earlier.cause != Cause::Echo && start < earlier.words.end + QUIET_WORDS;
            start <= earlier.words.end || is_near
        };
        while let Some(earlier) = self.mistakes.pop_if(joins) {
            let between = &mut self.reader.words.list[earlier.words.end.min(start)..start];
            between.iter_mut().for_each(|word| word.is_claimed = true);
            let cause = match (earlier.cause, mistake.cause) {
                (Cause::Echo, cause) | (_, cause @ Cause::TooDeep) => cause,
                (Cause::Edit | Cause::Swap, _) => Cause::Unexpected,
                (cause, _) => cause,
            };
            mistake = Mistake { words: earlier.words.start.min(mistake.words.start)..end, cause, ..earlier };
        }
        self.floor = end + 1;
        self.mistakes.push(mistake);
    }
}

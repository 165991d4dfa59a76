//! Tries every small edit at the chosen sites, and runs the readings on in lockstep until one is left.
//!
//! Readings that reach the same stack merge, and the cheaper goes on. Of those that get furthest, the cheapest wins.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::cost::{BIT, Cost};
use super::machine::{Config, Origin};
use super::reader::Reader;
use super::runner::{Edit, Judge, Runner};
use super::sites;
use super::spelling::{is_synonym, is_word};
use super::words::MID_LINE;
use crate::lexer::UNKNOWN;

/// A reading that gets this many words past the point of detection and its own last edit has mended the mistake.
pub(super) const CLEAR: usize = 10;
/// One that takes fewer words after them is no better than panic mode.
pub(super) const PROGRESS: usize = 3;
/// The most words that a reading is tried on before it is priced.
const LOOK_AHEAD: usize = 12;
/// After this many words past the last site, the cheapest reading wins if it meets no mistake in all the rest.
const HORIZON: usize = 32;
/// A reading that costs this much more than another has lost, even if the other meets a mistake later.
const BEAM: Cost = 24 * BIT;
/// The same where both have the same stack, so that only indentation can still tell them apart.
const NARROW_BEAM: Cost = 10 * BIT;
/// The most bytes in two words that may have been meant as one token.
const LONGEST_MERGED: usize = 12;
/// The most readings with the same number of edits that go on from one word.
const FIELD: usize = 24;

/// Where the edits of one race may be.
pub(super) struct Course<'s> {
    /// For the first edit, in order.
    pub sites: &'s [usize],
    /// For later ones, in order.
    pub later_sites: &'s [usize],
    pub max_edits: u8,
    /// The count of the machine's work at which the race ends as it stands.
    pub deadline: u64,
}

impl<'s> Course<'s> {
    pub const fn single(sites: &'s [usize], deadline: u64) -> Self {
        Self { sites, later_sites: &[], max_edits: 1, deadline }
    }
}

pub(super) struct Winner {
    /// In order.
    pub edits: Vec<Edit>,
    pub cost: Cost,
    /// The first word that it was not seen to take.
    pub reached: usize,
    pub is_clear: bool,
}

struct Race<'j, 'r, 'a> {
    judge: &'j mut Judge<'r, 'a>,
    course: &'j Course<'j>,
    detected: usize,
    /// The readings before the word at hand, and those after it.
    current: Vec<Runner>,
    next: Vec<Runner>,
    successors: Vec<(u16, Config)>,
}

/// The best reading that gets past the word at which the reader stopped.
pub(super) fn run(judge: &mut Judge<'_, '_>, course: &Course<'_>) -> Option<Winner> {
    judge.edits.clear();
    let detected = judge.reader.position();
    let (current, next, successors) = (Vec::with_capacity(64), Vec::with_capacity(64), Vec::with_capacity(64));
    Race { judge, course, detected, current, next, successors }.run()
}

impl Race<'_, '_, '_> {
    fn run(mut self) -> Option<Winner> {
        let (mut sites, mut later_sites) = (self.course.sites, self.course.later_sites);
        let last_site = sites.last().max(later_sites.last()).copied()?;
        let (mut word, end) = (0, self.judge.reader.words.end());
        let mut leader = None;
        loop {
            if self.current.is_empty() {
                let Some(&site) = sites.first() else { return leader.map(|(it, reached)| self.winner(it, reached)) };
                word = site;
            }
            if reaches(&mut sites, word) {
                let unedited = Runner::unedited(self.judge.reader, word);
                self.branch(&unedited, word);
            }
            if reaches(&mut later_sites, word) {
                self.branch_again(word);
            }
            self.advance(word);
            word += 1;

            let is_late = self.judge.reader.machine.work > self.course.deadline;
            if word > self.detected {
                let taken =
                    self.current.iter().filter(|runner| !runner.is_editing() && runner.excused as usize != word);
                leader = taken.min_by_key(|runner| self.judge.rank(runner)).map(|&runner| (runner, word)).or(leader);
                let is_alone = self.current.len() == 1 && word > last_site + CLEAR;
                if word == last_site + HORIZON
                    && let Some((best, _)) =
                        leader.filter(|&(best, reached)| reached == word && best.excused == 0 && !is_alone)
                    && reaches_end(self.judge.reader, best.walker.config, word)
                {
                    return Some(self.winner(best, end + 1));
                }
                if word > end || is_alone || is_late {
                    return leader.map(|(runner, reached)| self.winner(runner, reached));
                }
            } else if is_late {
                return None;
            }
        }
    }

    fn winner(&self, runner: Runner, reached: usize) -> Winner {
        let chain = core::iter::successors(runner.edit, |&edit| self.judge.edits[edit as usize].previous);
        let mut edits: Vec<Edit> = chain.map(|edit| self.judge.edits[edit as usize]).collect();
        edits.reverse();
        let last = edits.last().map_or(0, |edit| edit.word).max(self.detected);
        let is_clear = reached > self.judge.reader.words.end() || reached > last + CLEAR;
        Winner { edits, cost: runner.cost, reached, is_clear }
    }

    /// Lets the readings that have edits left make one at `word`, those that have just inserted a token there too.
    fn branch_again(&mut self, word: usize) {
        for edit_count in 1..self.course.max_edits {
            self.judge.thin(&mut self.current);
            for index in 0..self.current.len() {
                let runner = self.current[index];
                if runner.edit_count == edit_count && runner.excused == 0 {
                    self.branch(&runner, word);
                }
            }
        }
    }

    /// Adds the readings with one more edit than `from`, at `word`.
    fn branch(&mut self, from: &Runner, word: usize) {
        let is_last_edit = from.edit_count + 1 == self.course.max_edits;
        let (judge, detected) = (&mut *self.judge, self.detected);
        let goes_on = |judge: &mut Judge<'_, '_>, config, word: usize| {
            !is_last_edit || is_worth_a_price(judge.reader, config, word, detected)
        };
        let written = judge.reader.words[word].kind;
        let is_removable = word < judge.reader.words.end();
        let is_indent = judge.reader.tables.hints.layout.is_some_and(|layout| layout[1] == written);
        if is_indent || (is_removable && goes_on(judge, from.walker.config, word + 1)) {
            self.next.push(judge.delete(from, word));
        }
        judge.reader.machine.successors(from.walker.config, &mut self.successors);
        self.successors.sort_unstable_by_key(|&(kind, config)| (config, kind));
        for alike in self.successors.chunk_by(|left, right| left.1 == right.1) {
            let config = alike[0].1;
            if written != UNKNOWN && goes_on(judge, config, word) {
                for &(kind, _) in alike {
                    self.current.push(judge.insert(from, word, kind, config));
                }
            }
            if is_removable && !is_indent && goes_on(judge, config, word + 1) {
                for &(kind, _) in alike.iter().filter(|it| it.0 != written) {
                    self.next.push(judge.replace(from, word, kind, config));
                }
            }
        }
        if from.is_editing() || !is_pair(judge.reader, word) {
            return;
        }
        let (first, second) = (judge.reader.words.text_of(word), judge.reader.words.text_of(word + 1));
        if first.len() + second.len() <= LONGEST_MERGED {
            let joined = [first, second].concat();
            let is_one = is_word(&joined) || judge.reader.words.touching(word, 1).is_some();
            for &(kind, config) in &self.successors {
                let token = &judge.reader.tables.tokens[usize::from(kind)];
                if token.is_literal && (token.text == joined || (is_one && is_synonym(&joined, token.text))) {
                    self.next.push(judge.merge(from, word, kind, config));
                }
            }
        }
        if can_swap(judge.reader, word)
            && let second = judge.reader.words[word + 1].kind
            && let Some(config) = judge.reader.machine.feed(from.walker.config, second, Origin::Recovery)
            && judge.reader.take(config, word).is_some()
        {
            self.current.push(judge.swap(from, word, config));
        }
    }

    fn advance(&mut self, word: usize) {
        let judge = &mut *self.judge;
        self.current.retain_mut(|runner| judge.advance(runner, word));
        self.current.append(&mut self.next);
        if let Some(unedited) = judge.reader.history.get(word + 1) {
            // A reading that has the stack of the unedited one has mended nothing.
            self.current.retain(|runner| runner.walker.config != unedited.config || runner.is_editing());
            let oddities = &judge.reader.oddities;
            if let Ok(oddity) = oddities.binary_search_by_key(&word, |oddity| oddity.0) {
                self.current.iter_mut().for_each(|runner| runner.cost -= oddities[oddity].1);
            }
        }
        if self.current.len() > 1 {
            let meet = |(index, runner): (usize, &Runner)| {
                self.current[..index].iter().any(|other| other.walker.config == runner.walker.config)
            };
            if self.current.len() > FIELD || self.current.iter().enumerate().any(meet) {
                judge.thin(&mut self.current);
            }
            if word >= self.detected + CLEAR {
                let best = self.current.iter().map(|runner| runner.cost).min().unwrap_or(0);
                self.current.retain(|runner| runner.cost <= best + BEAM);
            }
        }
    }
}

impl Judge<'_, '_> {
    /// Of equal costs the later edit wins, as it lies nearer to where the mistake showed, and then the earlier kind.
    fn rank(&self, runner: &Runner) -> impl Ord + use<> {
        let edit = runner.edit.map(|edit| &self.edits[edit as usize]);
        (runner.cost, edit.map(|edit| (Reverse(edit.word), edit.change)), runner.edit)
    }

    /// Drops each reading that another is sure or very likely to beat.
    fn thin(&self, runners: &mut Vec<Runner>) {
        runners.sort_unstable_by(|left, right| {
            left.cost.cmp(&right.cost).then_with(|| self.rank(left).cmp(&self.rank(right)))
        });
        let nesting = &self.reader.nesting;
        let (mut kept, mut field) = (0, [0; 4]);
        for index in 0..runners.len() {
            let runner = runners[index];
            let is_beaten_by = |better: &Runner| {
                better.walker.config == runner.walker.config
                    && better.edit_count <= runner.edit_count
                    && better.excused == runner.excused
                    && (runner.cost > better.cost + NARROW_BEAM + Cost::from(better.unsettled) * NARROW_BEAM
                        || (better.unsettled == 0
                            && runner.unsettled == 0
                            && nesting.shape(better.walker) == nesting.shape(runner.walker)))
            };
            // Until it has taken a word, a reading has not paid for its edit, so it may not crowd out those that have.
            let limit = if runner.is_editing() { FIELD } else { 2 * FIELD };
            let rank = &mut field[usize::from(runner.edit_count)];
            if *rank < limit && !runners[..kept].iter().any(is_beaten_by) {
                runners[kept] = runner;
                kept += 1;
                *rank += 1;
            }
        }
        runners.truncate(kept);
    }
}

/// Whether a reading with no edit left takes the next few words, and still differs from the unedited one. Few do, and
/// to find out is much cheaper than to price them.
fn is_worth_a_price(reader: &mut Reader<'_>, mut config: Config, start: usize, detected: usize) -> bool {
    let last = (detected.max(start) + PROGRESS - 1).min(start + LOOK_AHEAD).min(reader.words.end());
    for word in start..=last {
        if reader.words.is_edited(word) {
            break;
        }
        let Some((_, next)) = reader.take(config, word) else { return false };
        if reader.history.get(word + 1).is_some_and(|unedited| unedited.config == next) {
            return false;
        }
        config = next;
    }
    true
}

/// Whether a reading takes all the words from `start` on.
fn reaches_end(reader: &mut Reader<'_>, mut config: Config, start: usize) -> bool {
    (start..=reader.words.end()).all(|word| reader.take(config, word).map(|(_, next)| config = next).is_some())
}

/// Whether one edit may take in `word` and the next.
fn is_pair(reader: &Reader<'_>, word: usize) -> bool {
    word + 1 < reader.words.end()
        && sites::is_free(reader, word + 1)
        && reader.words[word + 1].indent == MID_LINE
        && !reader.is_layout(reader.words[word].kind)
        && !reader.is_layout(reader.words[word + 1].kind)
}

/// Only a literal can move, since the tree shows it as missing in its new place.
fn can_swap(reader: &Reader<'_>, word: usize) -> bool {
    let is_literal = |word: usize| reader.tables.tokens[usize::from(reader.words[word].kind)].is_literal;
    reader.words[word].kind != reader.words[word + 1].kind
        && (is_literal(word + 1) || (is_literal(word) && !reader.tables.has_fallbacks))
}

/// Passes the sites up to `word`, and returns whether it is one.
fn reaches(sites: &mut &[usize], word: usize) -> bool {
    let mut is_site = false;
    while let Some(&site) = sites.first().filter(|&&site| site <= word) {
        (is_site, *sites) = (site == word, &sites[1..]);
    }
    is_site
}

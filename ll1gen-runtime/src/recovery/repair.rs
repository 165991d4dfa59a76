//! Looks for the likeliest few edits that mend a mistake: one, and if that gets nowhere, two or three.

use alloc::vec::Vec;
use core::ops::Range;

use super::cost::{self, Cost};
use super::habits::Habits;
use super::race::{self, CLEAR, Course, PROGRESS, Winner};
use super::reader::{Cause, Reader};
use super::runner::{Change, Edit, Judge};
use super::words::{MID_LINE, Place};
use super::{message, reindent, sites};

/// The tokens that all searches together may try: this many, and `BUDGET_PER_WORD` for each word of the input.
const BUDGET: u64 = 300_000;
const BUDGET_PER_WORD: u64 = 64;
const MAX_EDITS: u8 = 3;
/// How many words before the point of detection a second mistake may lie.
const CLUSTER: usize = 6;
/// A repair at one of the likeliest sites that costs no more than this makes it needless to try the others.
const CONVINCING: Cost = cost::MISTAKE;
/// One edit that costs more than this may be a chance way round two.
const SUSPICIOUS: Cost = cost::MISTAKE + 12 * cost::BIT;
/// Where mistakes crowd together and cost more than this each, the text is junk, and is better skipped as one.
const JUNK: Cost = cost::MISTAKE + 5 * cost::BIT;
/// Text that breaks off is likelier than several mistakes that cost more than this.
const BROKEN_OFF: Cost = 2 * cost::MISTAKE;

/// What one search leaves for the next.
#[derive(Default)]
pub(super) struct Repairer {
    habits: Option<Habits>,
    spent: u64,
}

impl Repairer {
    /// Mends the first mistake that the reader has run into, if a few edits can, and returns the words touched.
    /// `floor` is the first word after all earlier repairs.
    pub fn mend(&mut self, reader: &mut Reader<'_>, floor: usize) -> Option<(Range<usize>, Cause<'static>)> {
        // The budget comes in as the input goes by, so that junk at its start cannot starve the rest. A race may
        // borrow, since it can have to run to the end.
        let detected = reader.position();
        let allowance = |words: usize| (BUDGET + BUDGET_PER_WORD * words as u64).checked_sub(self.spent);
        allowance(detected)?;
        if let Some(block) = reindent::make_block(reader) {
            return Some((block, Cause::Worded(message::NO_BLOCK)));
        }
        let started = reader.machine.work;
        let deadline = started + allowance(reader.words.end())?;

        let habits = match &mut self.habits {
            Some(habits) if habits.sample().contains(&detected) => habits,
            stale => {
                let habits = stale.insert(Habits::new(&reader.words, reader.tables.tokens.len(), detected));
                reader.machine.work += habits.sample().len() as u64;
                habits
            }
        };
        let winner = search(&mut Judge::new(reader, habits), floor, deadline);
        let mended = winner.map(|winner| apply(reader, &winner.edits));
        // What was backed over must be read again.
        self.spent += reader.machine.work - started + (detected - reader.position()) as u64;
        mended
    }
}

fn search(judge: &mut Judge<'_, '_>, floor: usize, deadline: u64) -> Option<Winner> {
    let (detected, end) = (judge.reader.position(), judge.reader.words.end());
    let mut sites = sites::choose(judge.reader, floor);
    let likeliest = sites::likeliest(judge, &sites, sites::FEW);
    let mut best = race::run(judge, &Course::single(&likeliest, deadline));
    if !best.as_ref().is_some_and(|best| best.is_clear && best.cost <= CONVINCING) {
        let more = if best.as_ref().is_some_and(|best| best.is_clear) {
            sites::likeliest(judge, &sites, sites::MANY)
        } else {
            sites.clone()
        };
        if more.len() > likeliest.len() {
            best = race::run(judge, &Course::single(&more, deadline));
        }
    }
    // Only the first mistake of a cluster is mended at once, and the reader must get from there to the next.
    sites.retain(|&site| site >= floor);
    let mut reached = best.as_ref().map_or(detected, |best| best.reached);
    best = best.filter(|best| is_plausible(best, detected));
    for max_edits in 2..=MAX_EDITS {
        if best.as_ref().is_some_and(|best| best.is_clear && (best.cost <= SUSPICIOUS || max_edits > 2)) {
            break;
        }
        let mut later_sites = if detected == end { sites::doubtful(judge.reader) } else { Vec::new() };
        later_sites.extend(detected.saturating_sub(CLUSTER)..=reached.clamp(detected + CLUSTER, detected + CLEAR) + 1);
        later_sites.retain(|&site| site >= floor && sites::is_free(judge.reader, site));
        later_sites.sort_unstable();
        let course = Course { sites: &sites, later_sites: &later_sites, max_edits, deadline };
        let Some(winner) = race::run(judge, &course) else { continue };
        reached = reached.max(winner.reached);
        let is_better = match &best {
            Some(best) if best.is_clear => winner.is_clear && winner.cost < best.cost,
            Some(_) => winner.is_clear,
            None => true,
        };
        if is_better && is_plausible(&winner, detected) && (detected < end || winner.cost <= BROKEN_OFF) {
            best = Some(winner);
        }
    }
    best
}

/// Whether a reading is a better explanation than that of panic mode.
fn is_plausible(winner: &Winner, detected: usize) -> bool {
    let mistakes = winner.edits.iter().filter(|edit| !edit.is_joined).count() as Cost;
    let last = winner.edits.last().map_or(0, |edit| edit.word).max(detected);
    if winner.is_clear {
        mistakes <= 2 || winner.cost <= mistakes * JUNK
    } else {
        winner.reached >= last + PROGRESS && winner.cost <= mistakes * JUNK
    }
}

/// Makes the edits that mend the first mistake, and backs the reader up to them.
fn apply(reader: &mut Reader<'_>, edits: &[Edit]) -> (Range<usize>, Cause<'static>) {
    let start = edits[0].word;
    let (mut end, mut cause) = (start, Cause::Edit);
    let count = 1 + edits[1..].iter().take_while(|edit| edit.is_joined).count();
    for &Edit { word, change, .. } in &edits[..count] {
        let indent = reader.words[word].indent;
        match change {
            Change::Insert(kind, Place::BeforeNext) => {
                reader.words.insert(word, &[kind], Place::BeforeNext, indent);
                reader.words.list[word].indent = MID_LINE;
            }
            Change::Insert(kind, place) => reader.words.insert(word, &[kind], place, MID_LINE),
            Change::Replace(kind) => {
                reader.words.insert(word, &[kind], Place::BeforeNext, indent);
                reader.words.list[word].is_skipped = true;
                end = word + 1;
            }
            Change::Merge(kind) => {
                reader.words.insert(word, &[kind], Place::BeforeNext, indent);
                (reader.words.list[word].is_skipped, reader.words.list[word + 1].is_skipped) = (true, true);
                end = word + 2;
            }
            Change::Delete => {
                reader.skip(word);
                let next = &mut reader.words.list[word + 1];
                next.indent = if next.indent == MID_LINE { indent } else { next.indent };
                end = word + 1;
            }
            Change::Swap => {
                let moves_back = reader.tables.tokens[usize::from(reader.words[word + 1].kind)].is_literal;
                let (moved, to, place) = if moves_back {
                    (word + 1, word, Place::BeforeNext)
                } else {
                    (word, word + 2, Place::AfterPrevious)
                };
                reader.words.insert(to, &[reader.words[moved].kind], place, MID_LINE);
                reader.words.list[moved].is_skipped = true;
                (end, cause) = (word + 2, Cause::Swap);
            }
        }
    }
    reader.back_up(start);
    (start..end, cause)
}

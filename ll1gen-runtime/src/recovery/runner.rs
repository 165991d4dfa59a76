//! One reading of the input under some edits, and what each edit adds to its cost.
//!
//! A cost is relative to the reading with no edit, so a word that both read alike costs nothing and needs no look-up.

use alloc::vec::Vec;

use super::cost::{self, Cost};
use super::habits::{Context, Counted, Habits, Spacing, context_before};
use super::machine::Config;
use super::nesting::{Placed, Walker};
use super::prior;
use super::reader::Reader;
use super::spelling::{is_lookalike, is_misspelling, is_synonym};
use super::words::{Gap, MID_LINE, Place, width};
use crate::lexer::UNKNOWN;

/// How many words after an edit have a context that the edit changed.
const REACH: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Insert(u16, Place),
    Delete,
    Replace(u16),
    /// Of the word and the next, by one token.
    Merge(u16),
    /// Of the word and the next.
    Swap,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edit {
    pub word: usize,
    pub change: Change,
    /// Whether it directly follows the edit before, so that both mend one mistake.
    pub is_joined: bool,
    /// The index of the edit before.
    pub previous: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Runner {
    pub walker: Walker,
    pub cost: Cost,
    /// The index of its last edit.
    pub edit: Option<u32>,
    pub edit_count: u8,
    /// How many more words read differently for its last edit.
    pub unsettled: u8,
    pub context: Context,
    /// How the next word lies, where an edit has changed that.
    lie: Option<(Spacing, u16)>,
    /// A later word that its edits skip, or zero.
    pub excused: u32,
}

impl Runner {
    pub fn unedited(reader: &Reader<'_>, word: usize) -> Self {
        let (walker, context) = (reader.history[word], context_before(&reader.words, word));
        Self { walker, cost: 0, edit: None, edit_count: 0, unsettled: 0, context, lie: None, excused: 0 }
    }

    /// Whether it has taken no word since its last edit.
    pub fn is_editing(&self) -> bool {
        self.unsettled == REACH
    }
}

/// Moves runners and prices their moves.
pub(super) struct Judge<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    pub habits: &'r Habits,
    pub edits: Vec<Edit>,
    /// A word, and what it costs with no edit: its token and its spacing.
    usual: (usize, Cost),
}

impl<'r, 'a> Judge<'r, 'a> {
    pub fn new(reader: &'r mut Reader<'a>, habits: &'r Habits) -> Self {
        Self { reader, habits, edits: Vec::with_capacity(256), usual: (usize::MAX, 0) }
    }

    /// What a word costs with no edit.
    pub fn usual_cost(&mut self, index: usize) -> Cost {
        if self.usual.0 != index {
            let (word, context) = (self.reader.words[index], context_before(&self.reader.words, index));
            let counted = if self.habits.sample().contains(&index) { Counted::Yes } else { Counted::No };
            let spacing = self.habits.spacing(context[1], word.kind, Spacing::Exactly(word.gap), counted);
            self.usual = (index, self.habits.token(context, word.kind, counted) + spacing);
        }
        self.usual.1
    }

    fn lie(&self, runner: &Runner, word: usize) -> (Spacing, u16) {
        let word = &self.reader.words[word];
        runner.lie.unwrap_or((Spacing::Exactly(word.gap), word.indent))
    }

    /// Moves `runner` over `word`, and returns whether it could.
    #[inline]
    pub fn advance(&mut self, runner: &mut Runner, word: usize) -> bool {
        if runner.excused as usize == word && word > 0 {
            let usual = self.usual_cost(word);
            runner.cost -= self.habits.weigh(usual, 0);
            (runner.excused, runner.unsettled) = (0, REACH - 1);
            return true;
        }
        let (spacing, indent) = self.lie(runner, word);
        self.reader.machine.was_mistaken = false;
        let Some((_, cost)) = self.reader.pass(&mut runner.walker, word, indent) else { return false };
        runner.cost += cost + if self.reader.machine.was_mistaken { cost::MISTAKE } else { 0 };
        let kind = self.reader.words[word].kind;
        if runner.unsettled > 0 {
            let is_usual = runner.context[1] == context_before(&self.reader.words, word)[1] && runner.lie.is_none();
            let counted = if is_usual && self.habits.sample().contains(&word) { Counted::Yes } else { Counted::No };
            let token = self.habits.token(runner.context, kind, Counted::No) - self.usual_cost(word);
            runner.cost += self.habits.weigh(token + self.habits.spacing(runner.context[1], kind, spacing, counted), 0);
            (runner.unsettled, runner.lie) = (runner.unsettled - 1, None);
        }
        runner.context = [runner.context[1], kind];
        true
    }

    /// `from` with an edit noted and paid for.
    fn begin(&mut self, from: &Runner, word: usize, change: Change) -> Runner {
        let is_joined = from.is_editing();
        self.edits.push(Edit { word, change, is_joined, previous: from.edit });
        let delay = self.habits.weigh(0, prior::delay(self.reader, word));
        let cost = from.cost + if is_joined { cost::FURTHER_EDIT } else { cost::MISTAKE + delay };
        let [newline, indent, _] = self.reader.tables.hints.layout.unwrap_or([u16::MAX; 3]);
        let cost = cost
            + match change {
                Change::Insert(kind, _) | Change::Replace(kind) if kind == indent || kind == newline => cost::LAYOUT,
                Change::Delete | Change::Replace(_) if self.reader.words[word].kind == newline => cost::LAYOUT,
                _ => 0,
            };
        let (edit, edit_count) = (Some(self.edits.len() as u32 - 1), from.edit_count + 1);
        Runner { cost, edit, edit_count, unsettled: REACH, ..*from }
    }

    fn closes(&mut self, from: &Runner, config: Config) -> bool {
        self.reader.machine.debt(config).closers < self.reader.nesting.innermost(from.walker).depth
    }

    /// Moves `runner` over a token that is not in the input.
    fn supply(&mut self, runner: &mut Runner, config: Config, token: Placed) {
        let mut cost = self.habits.token(runner.context, token.kind, Counted::No);
        if self.closes(runner, config) {
            cost = cost.min((cost + cost::OWED_CLOSER) / 2);
        }
        cost = self.habits.weigh(cost, 0);
        if self.reader.tables.tokens[usize::from(token.kind)].base.is_some() {
            cost += cost::MISTAKE;
        }
        runner.cost += cost + self.reader.nesting.step(&mut self.reader.machine, &mut runner.walker, config, token);
        runner.context = [runner.context[1], token.kind];
    }

    /// `from` with a token of `kind`, which leads to `config`, inserted before `word`.
    pub fn insert(&mut self, from: &Runner, word: usize, kind: u16, config: Config) -> Runner {
        let (spacing, indent) = self.lie(from, word);
        let closes = self.closes(from, config);
        let (place, cost) = self.place(from, word, kind, closes);
        let mut runner = self.begin(from, word, Change::Insert(kind, place));
        runner.cost += self.habits.weigh(cost, prior::omission(self.reader, word, kind, closes));
        if closes || (self.reader.is_separator(kind) && place == Place::AfterPrevious) {
            runner.cost += cost::EASILY_FORGOTTEN;
        }
        if from.is_editing()
            && from.edit.is_some_and(|edit| matches!(self.edits[edit as usize].change, Change::Insert(..)))
        {
            runner.cost += if closes { cost::FURTHER_CLOSER } else { cost::FURTHER_OMISSION } - cost::FURTHER_EDIT;
        }
        if self.reader.words.follows_flaw(word) {
            runner.cost += cost::SWALLOWED;
        }
        let is_line_start = matches!(spacing, Spacing::Exactly(Gap::Line));
        let (own_indent, lie) = match place {
            Place::BeforeNext if is_line_start => {
                (indent - u16::from(self.habits.is_one_column_off(indent)), (Spacing::Inline, MID_LINE))
            }
            _ if is_line_start => (MID_LINE, (spacing, indent)),
            _ => (MID_LINE, (loosen(spacing), MID_LINE)),
        };
        self.supply(&mut runner, config, Placed { kind, word, indent: own_indent });
        runner.lie = Some(lie);
        runner
    }

    /// Where in the gap before `word` a missing token most likely was, and the cost of the gap before it there.
    fn place(&self, from: &Runner, word: usize, kind: u16, closes: bool) -> (Place, Cost) {
        let words = &self.reader.words;
        let (spacing, indent) = self.lie(from, word);
        let before = |spacing| self.habits.spacing(from.context[1], kind, spacing, Counted::No);
        let after = |spacing| self.habits.spacing(kind, words[word].kind, spacing, Counted::No);
        let line = Spacing::Exactly(Gap::Line);
        if !matches!(spacing, Spacing::Exactly(Gap::Line)) || self.reader.is_layout(kind) {
            return (Place::AfterPrevious, before(loosen(spacing)));
        }
        let traces = Traces::of(&words.text.as_bytes()[words.gap_span(word)]);
        let trace = |is_there: bool| if is_there && !from.is_editing() { cost::TRACE } else { 0 };
        let opener_indent = self.reader.nesting.innermost(from.walker).indent;
        let fits = |blank: u16| !closes || blank.abs_diff(opener_indent) <= 1;
        let crowding = if closes && from.walker.is_in_block() { prior::CROWDED } else { 0 };
        let ends_line = before(Spacing::Inline) + crowding + trace(traces.has_trailing_space && word > 0);
        let is_alone = before(line) + cost::BIT + trace(traces.blank_line.is_some_and(fits));
        let is_followed = matches!(words.text_of(word), "," | ";" | ")" | "]" | ".");
        let begins_line =
            before(line) + if is_followed { 0 } else { crowding } + trace(self.habits.is_one_column_off(indent));
        let misalignment = if fits(indent) { 0 } else { cost::MISALIGNED };
        let choices = [
            (word > 0).then(|| (Place::AfterPrevious, ends_line, after(line))),
            (word > 0).then(|| (Place::OwnLine, is_alone, after(line))),
            (word < words.end() || word == 0)
                .then(|| (Place::BeforeNext, begins_line, after(Spacing::Inline) + misalignment)),
        ];
        let best = choices.into_iter().flatten().min_by_key(|(_, before, after)| before + after);
        best.map_or((Place::AfterPrevious, 0), |(place, cost, _)| (place, cost))
    }

    /// `from` with `word` deleted.
    pub fn delete(&mut self, from: &Runner, word: usize) -> Runner {
        let (spacing, indent) = self.lie(from, word);
        let mut runner = self.begin(from, word, Change::Delete);
        let words = &self.reader.words;
        let (kind, next) = (words[word].kind, words[word + 1]);
        let mut cost = if kind == UNKNOWN { 0 } else { self.habits.rarity(kind) };
        let is_doubled = word > 0 && words[word - 1].kind == kind && words.text_of(word - 1) == words.text_of(word);
        if is_doubled {
            cost = cost.min(cost::DOUBLED);
        }
        let is_line_start = matches!(spacing, Spacing::Exactly(Gap::Line));
        cost += if is_line_start && next.gap == Gap::Line { cost::STRAY_LINE } else { cost::STRAY };
        runner.lie = Some(match (spacing, next.gap) {
            (_, Gap::Line) => (Spacing::Exactly(Gap::Line), next.indent),
            (Spacing::Exactly(Gap::Line), _) | (Spacing::Exactly(Gap::None), Gap::None) => (spacing, indent),
            _ => (Spacing::Inline, MID_LINE),
        });
        cost -= self.usual_cost(word);
        runner.cost += self.habits.weigh(cost, prior::stray(self.reader, word, is_doubled));
        if let Some(dedent) = self.reader.block_end(word) {
            runner.excused = dedent as u32;
        }
        runner
    }

    /// `from` with a token of `kind`, which leads to `config`, in the place of `word`.
    pub fn replace(&mut self, from: &Runner, word: usize, kind: u16, config: Config) -> Runner {
        let (spacing, indent) = self.lie(from, word);
        let mut runner = self.begin(from, word, Change::Replace(kind));
        let relax = |spacing| if matches!(spacing, Spacing::Exactly(Gap::Space)) { Spacing::Inline } else { spacing };
        let layout = self.habits.spacing(from.context[1], kind, relax(spacing), Counted::No) - self.usual_cost(word);
        runner.cost += self.confusion(word, kind) + self.habits.weigh(layout, 0);
        self.supply(&mut runner, config, Placed { kind, word, indent });
        let next = &self.reader.words[word + 1];
        runner.lie = Some((relax(Spacing::Exactly(next.gap)), next.indent));
        runner
    }

    /// The cost of `word` being written for a token of `kind`.
    fn confusion(&self, word: usize, kind: u16) -> Cost {
        let words = &self.reader.words;
        let (written, wanted) = (words.text_of(word), &self.reader.tables.tokens[usize::from(kind)]);
        let by_chance = match words[word].kind {
            UNKNOWN => cost::REPLACEMENT,
            written => cost::REPLACEMENT + self.habits.rarity(written),
        };
        let by_chance = self.habits.weigh(by_chance, prior::wrong(self.reader, word, kind)) + cost::SLIP;
        if !wanted.is_literal {
            by_chance
        } else if is_synonym(written, wanted.text) {
            // Where `=` could be either, it is more often meant as a comparison.
            cost::SYNONYM + if wanted.text == ":=" { cost::LOOKALIKE } else { 0 }
        } else if is_misspelling(written, wanted.text) {
            // A name that is in use is meant as a name, and a keyword is no slip of the fingers.
            let is_known = self.reader.tables.tokens[usize::from(words[word].kind)].is_literal
                || self.habits.sample().any(|other| other != word && words.text_of(other) == written);
            if is_known { by_chance.min(cost::LOOKALIKE) } else { cost::MISSPELLING }
        } else if is_lookalike(written, wanted.text) {
            by_chance.min(self.habits.weigh((by_chance + cost::LOOKALIKE) / 2, prior::LOOKALIKE))
        } else {
            by_chance
        }
    }

    /// `from` with a token of `kind`, which leads to `config`, in the place of `word` and the next.
    pub fn merge(&mut self, from: &Runner, word: usize, kind: u16, config: Config) -> Runner {
        let (_, indent) = self.lie(from, word);
        let mut runner = self.begin(from, word, Change::Merge(kind));
        let usual = self.usual_cost(word);
        runner.cost += cost::SYNONYM - self.habits.weigh(usual, 0);
        self.supply(&mut runner, config, Placed { kind, word, indent });
        (runner.lie, runner.excused) = (None, word as u32 + 1);
        runner
    }

    /// `from` with the word after `word`, which leads to `config`, read first.
    pub fn swap(&mut self, from: &Runner, word: usize, config: Config) -> Runner {
        let (_, indent) = self.lie(from, word);
        let mut runner = self.begin(from, word, Change::Swap);
        let kind = self.reader.words[word + 1].kind;
        runner.cost += cost::SWAP;
        self.supply(&mut runner, config, Placed { kind, word, indent });
        (runner.lie, runner.excused) = (Some((Spacing::Inline, MID_LINE)), word as u32 + 1);
        runner
    }
}

/// What a gap says about the two gaps that it was before a token was left out.
fn loosen(spacing: Spacing) -> Spacing {
    if matches!(spacing, Spacing::Exactly(Gap::None)) { spacing } else { Spacing::Inline }
}

/// White space in a gap between lines that has nothing to do, and so may have stood beside a token.
struct Traces {
    has_trailing_space: bool,
    /// The width of the first line that has white space and nothing else.
    blank_line: Option<u16>,
}

impl Traces {
    fn of(gap: &[u8]) -> Self {
        /// A gap may hold any amount of comment, and is looked at for many tokens.
        const LONGEST: usize = 256;
        let is_blank = |line: &[u8]| !line.is_empty() && line.iter().all(|byte| matches!(byte, b' ' | b'\t'));
        let mut lines = gap[..gap.len().min(LONGEST)].split(|byte| matches!(byte, b'\n' | b'\r'));
        lines.next_back();
        let has_trailing_space = lines.next().is_some_and(is_blank);
        Self { has_trailing_space, blank_line: lines.find(|line| is_blank(line)).map(width) }
    }
}

//! Panic mode: skips to a word that fits somewhere along the shortest completion, and supplies what is missing up
//! to it. It always succeeds, since the end of input fits at the end of that completion.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::machine::Config;
use super::reader::Reader;
use super::stacks::{BOTTOM, Completion, Reaction, ShortCuts, reaction};
use super::words::{Gap, MID_LINE, Place};
use crate::lexer::UNKNOWN;

/// How many more words must fit after one for the parser to go on from there.
const CONFIRMATION: usize = 2;
/// How far along the completion each kind of word is tried before the stack is asked whether it can fit at all.
const NEAR: usize = 16;
/// The longest detour from the completion that is made to reach a `sync` token.
const LONGEST_DETOUR: usize = 8;
/// How many tokens beyond the shortest completion `greedy` and look-ahead may add before it is given up.
const SLACK: usize = 32;

/// What one panic leaves for the next.
#[derive(Default)]
pub(super) struct Panic {
    landings: ShortCuts,
    /// How many tokens were supplied on ways that led nowhere.
    wasted: usize,
    /// The word before which the engine must finish blindly.
    pub forced_at: Option<usize>,
}

/// The completion of the stack, as far as it has been followed.
struct Way {
    kinds: Vec<u16>,
    /// Before each of `kinds`, and after the last.
    configs: Vec<Config>,
    is_at_end: bool,
}

/// Where a kind of word fits: after some of the completion, and then perhaps a detour.
#[derive(Clone)]
struct Landing {
    distance: usize,
    detour: Vec<u16>,
    config: Config,
}

impl Panic {
    /// Gets the reader past the word that it stopped at, and returns the words that this touched.
    pub fn resume(&mut self, reader: &mut Reader<'_>) -> Range<usize> {
        let start = reader.position();
        let mut way = Way::from(reader.history[start].config);
        let mut landings = BTreeMap::new();

        for word in start..reader.words.end() {
            let kind = reader.words[word].kind;

            if kind != UNKNOWN && !reader.words[word].is_skipped {
                let landing = landings.entry(kind).or_insert_with(|| self.landing(reader, &mut way, word));
                if let Some(landing) = landing
                    && is_confirmed(reader, landing, start, word)
                {
                    let kinds = [&way.kinds[..landing.distance], &landing.detour].concat();
                    supply(reader, start..word, &kinds);
                    return start..word;
                }
            }
            reader.skip(word);
        }
        self.finish(reader)
    }

    /// Skips the rest of the input and completes the sentence. Returns the words that this touched.
    pub fn finish(&mut self, reader: &mut Reader<'_>) -> Range<usize> {
        let (mut start, end) = (reader.position(), reader.words.end());
        reader.machine.max_depth = usize::MAX;
        let mut way = Way::from(reader.history[start].config);
        let limit = way.limit(reader, BOTTOM);
        if way.find(reader, end, limit).is_none() {
            // With `greedy` a prefix need not have any completion that the parser would read as one. The engine can
            // follow the shortest one blindly, but only from where no decision is waiting for a later token.
            while !reader.history[start].config.is_settled() {
                start -= 1;
            }
            let Config { state, frame } = reader.history[start].config;
            way.kinds = reader.machine.stacks.forced_completion(state, frame);
            self.forced_at = Some(start);
            reader.back_up(start);
        }
        reader.words.skip_rest(start);
        supply(reader, start..end, &way.kinds);
        start..end
    }

    fn landing(&mut self, reader: &mut Reader<'_>, way: &mut Way, word: usize) -> Option<Landing> {
        let distance = way.find(reader, word, NEAR).or_else(|| self.find_far(reader, way, word));
        match distance {
            Some(distance) => Some(Landing { distance, detour: Vec::new(), config: way.configs[distance] }),
            None if reader.tables.hints.sync.contains(&reader.words[word].kind) => detour(reader, way, word),
            None => None,
        }
    }

    /// Follows a long completion only to a frame that is known to have a place for the word.
    fn find_far(&mut self, reader: &mut Reader<'_>, way: &mut Way, word: usize) -> Option<usize> {
        if way.is_at_end || self.wasted > reader.words.list.len() * SLACK {
            return None;
        }
        let (tables, kind) = (reader.tables, reader.words[word].kind);
        let has_place = |state| {
            Completion::new(tables, state).any(|(state, _)| reaction(tables, state, kind, |_| ()) == Reaction::Takes)
        };
        let Config { state, mut frame } = reader.machine.likely(way.configs[0]);
        if !has_place(state) {
            frame = reader.machine.stacks.search(frame, kind, &mut self.landings, has_place);
            if frame == BOTTOM {
                return None;
            }
            frame = reader.machine.stacks.frame(frame).parent;
        }
        let limit = way.limit(reader, frame);
        let distance = way.find(reader, word, limit);
        if distance.is_none_or(|distance| distance <= NEAR) {
            self.wasted += limit;
        }
        distance
    }
}

impl From<Config> for Way {
    fn from(config: Config) -> Self {
        Self { kinds: Vec::new(), configs: Vec::from([config]), is_at_end: false }
    }
}

impl Way {
    /// After how many tokens, up to `limit`, the word first fits.
    fn find(&mut self, reader: &mut Reader<'_>, word: usize, limit: usize) -> Option<usize> {
        for distance in 0..=limit {
            if distance == self.configs.len() {
                let next = if self.is_at_end { None } else { reader.machine.supply(self.configs[distance - 1]) };
                self.is_at_end = next.is_none();
                let (kind, config) = next?;
                self.kinds.push(kind);
                self.configs.push(config);
            }
            if reader.take(self.configs[distance], word).is_some() {
                return Some(distance);
            }
        }
        None
    }

    /// The most tokens to spend on finishing all the frames above `floor`.
    fn limit(&self, reader: &Reader<'_>, floor: u32) -> usize {
        let length = |state| usize::from(reader.tables.row(state).finish_length);
        let Config { state, mut frame } = reader.machine.likely(self.configs[0]);
        let mut total = length(state);
        while frame != floor && frame != BOTTOM {
            let below = reader.machine.stacks.frame(frame);
            // A frame counts for one at least, so that the limit also measures the work of finding it.
            (total, frame) = (total + length(below.state).max(1), below.parent);
        }
        2 * total + SLACK
    }
}

/// Begins something new that has a place for a `sync` token, as a statement has for `;`.
fn detour(reader: &mut Reader<'_>, way: &Way, word: usize) -> Option<Landing> {
    let mut successors = Vec::new();
    for (distance, &from) in way.configs.iter().enumerate().take(LONGEST_DETOUR) {
        reader.machine.successors(from, &mut successors);
        let landings = successors.iter().filter_map(|&(first, config)| {
            let mut rest = Way::from(config);
            let length = rest.find(reader, word, LONGEST_DETOUR)?;
            Some(Landing { distance, detour: [&[first], &rest.kinds[..]].concat(), config: rest.configs[length] })
        });
        if let Some(landing) = landings.min_by_key(|landing| landing.detour.len()) {
            return Some(landing);
        }
    }
    None
}

/// Whether the parser should go on from `word`. One word that happens to fit is no sign that the junk has ended.
fn is_confirmed(reader: &mut Reader<'_>, landing: &Landing, start: usize, word: usize) -> bool {
    let Some((_, mut config)) = reader.take(landing.config, word) else { return false };
    let is_sync = |word: usize| reader.tables.hints.sync.contains(&reader.words[word].kind);
    // A far landing is paid for by the frames that it ends, so it must not be sought in vain.
    if landing.distance > NEAR || is_sync(word) || (word > start && is_sync(word - 1)) {
        return true;
    }
    for next in (word + 1..reader.words.end()).take(CONFIRMATION) {
        // What fits up to the end of its line stands, whatever the next line brings.
        if reader.words[next].gap == Gap::Line && word == start || reader.is_layout(reader.words[next - 1].kind) {
            break;
        }
        let Some((_, after)) = reader.take(config, next) else { return false };
        config = after;
    }
    true
}

/// Puts `kinds` in the place of the skipped `words`.
fn supply(reader: &mut Reader<'_>, words: Range<usize>, kinds: &[u16]) {
    let place = if words.is_empty() { Place::AfterPrevious } else { Place::BeforeNext };
    reader.words.insert(words.start, kinds, place, MID_LINE);
}

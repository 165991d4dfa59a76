//! The file's own habits: which tokens follow which, and how they are spaced. They say which repair reads most
//! like the rest of the file, in any language and with no training.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::cost::{self, Cost};
use super::words::{Gap, MID_LINE, Words};
use crate::lexer::END;

/// The most words that are counted.
const SAMPLE: usize = 2048;
/// Probabilities are fractions of this.
const CERTAIN: u32 = 1 << 16;
/// How many sightings the shorter context is worth beside a longer one.
const BACK_OFF: u32 = 3;
/// A file of this many words is trusted half.
const HALF_TRUSTED: usize = 100;
/// Trust is a fraction of this.
const FULL_TRUST: Cost = 256;
const MAX_PROBES: usize = 8;

/// The two kinds before a token, the nearer last.
pub(super) type Context = [u16; 2];

/// What is known of a gap that a repair makes.
#[derive(Clone, Copy)]
pub(super) enum Spacing {
    Exactly(Gap),
    /// Anything but a line end.
    Inline,
}

/// Whether the question is about the very tokens that were counted, which must not vouch for themselves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Counted {
    No = 0,
    Yes = 1,
}

/// Counts by [`Gap`].
type Tally = [u16; 4];

#[derive(Clone, Copy, Default)]
struct Slot {
    key: u32,
    tally: Tally,
}

pub(super) struct Habits {
    sample: Range<usize>,
    /// Pairs and triples of kinds, hashed.
    slots: Vec<Slot>,
    /// By kind.
    gaps_before: Vec<Tally>,
    gaps_after: Vec<Tally>,
    /// How many lines have each indentation.
    indents: [u16; 64],
    trust: Cost,
}

impl Habits {
    /// Counts the words around `centre`.
    pub fn new(words: &Words<'_>, kind_count: usize, centre: usize) -> Self {
        let start = centre.saturating_sub(SAMPLE / 2).min(words.list.len().saturating_sub(SAMPLE));
        let sample = start..words.list.len().min(start + SAMPLE);
        let mut habits = Self {
            slots: vec![Slot::default(); (sample.len() + 128).next_power_of_two()],
            gaps_before: vec![[0; 4]; kind_count],
            gaps_after: vec![[0; 4]; kind_count],
            indents: [0; 64],
            trust: (FULL_TRUST as usize * sample.len() / (sample.len() + HALF_TRUSTED)) as Cost,
            sample: sample.clone(),
        };
        let [mut first, mut second] = context_before(words, start);
        for word in &words.list[sample] {
            let gap = word.gap as usize;
            habits.count(pair(second, word.kind), gap);
            habits.count(triple([first, second], word.kind), gap);
            habits.gaps_before[usize::from(word.kind)][gap] += 1;
            habits.gaps_after[usize::from(second)][gap] += 1;
            if let Some(lines) = habits.indents.get_mut(usize::from(word.indent)) {
                *lines += 1;
            }
            (first, second) = (second, word.kind);
        }
        habits
    }

    pub fn sample(&self) -> Range<usize> {
        self.sample.clone()
    }

    /// Mixes a cost that the counts give with one that holds where there are none, by how many words were counted.
    pub fn weigh(&self, counted: Cost, prior: Cost) -> Cost {
        (counted * self.trust + prior * (FULL_TRUST - self.trust)) / FULL_TRUST
    }

    /// Where `key` is, or belongs. A crowded table forgets it, which only blunts the estimates.
    #[inline]
    fn find(&self, key: u32) -> Option<usize> {
        let places = (0..MAX_PROBES).map(|probe| ((key >> 12) as usize + probe) & (self.slots.len() - 1));
        places.into_iter().find(|&place| self.slots[place].key == key || self.slots[place].key == 0)
    }

    #[inline]
    fn count(&mut self, key: u32, gap: usize) {
        if let Some(place) = self.find(key) {
            let slot = &mut self.slots[place];
            (slot.key, slot.tally[gap]) = (key, slot.tally[gap].saturating_add(1));
        }
    }

    #[inline]
    fn tally(&self, key: u32) -> Tally {
        self.find(key).map_or([0; 4], |place| self.slots[place].tally)
    }

    fn frequency(&self, kind: u16, own: u32) -> u32 {
        let seen = total(self.gaps_before[usize::from(kind)]).saturating_sub(own);
        ((2 * seen + 1) * CERTAIN / (2 * self.sample.len() + self.gaps_before.len()) as u32).max(1)
    }

    /// The cost of a token of this kind turning up by chance.
    pub fn rarity(&self, kind: u16) -> Cost {
        cost::chance(self.frequency(kind, 1), CERTAIN)
    }

    /// The cost of a token of this kind coming next.
    pub fn token(&self, context: Context, kind: u16, counted: Counted) -> Cost {
        let own = counted as u32;
        let seen = |tally| total(tally).saturating_sub(own);
        let [first, second] = context;
        let mut chance = self.frequency(kind, own);
        chance = blend(seen(self.tally(pair(second, kind))), seen(self.gaps_after[usize::from(second)]), chance);
        chance = blend(seen(self.tally(triple(context, kind))), seen(self.tally(pair(first, second))), chance);
        cost::chance(chance, CERTAIN)
    }

    /// The cost of this spacing between two kinds of token.
    pub fn spacing(&self, left: u16, right: u16, spacing: Spacing, counted: Counted) -> Cost {
        let own = counted as u32;
        let refine = |tally: Tally, prior| {
            let matching = match spacing {
                Spacing::Exactly(gap) => u32::from(tally[gap as usize]),
                Spacing::Inline => total(tally) - u32::from(tally[Gap::Line as usize]),
            };
            blend(matching.saturating_sub(own), total(tally).saturating_sub(own), prior)
        };
        let prior = match spacing {
            Spacing::Exactly(Gap::Wide) => CERTAIN / 32,
            Spacing::Exactly(Gap::Line) => CERTAIN / 6,
            Spacing::Exactly(_) => CERTAIN * 2 / 5,
            Spacing::Inline => CERTAIN * 5 / 6,
        };
        let after = refine(self.gaps_after[usize::from(left)], prior);
        let before = refine(self.gaps_before[usize::from(right)], prior);
        // Either token can rule a spacing out, so the lesser chance counts for more.
        let prior = (after.min(before) * 3 + after.max(before)) / 4;
        cost::chance(refine(self.tally(pair(left, right)), prior), CERTAIN)
    }

    /// Whether a line is one column off the file's levels, as it is when its first token has been taken out.
    pub fn is_one_column_off(&self, indent: u16) -> bool {
        let lines = |indent: u16| self.indents.get(usize::from(indent)).copied();
        // Two such lines in a short file are rather a level of their own.
        let least_aligned = if lines(indent) == Some(2) { Some(8) } else { lines(indent) };
        indent != MID_LINE && indent % 2 == 1 && lines(indent) <= Some(2) && lines(indent - 1) >= least_aligned
    }
}

pub(super) fn context_before(words: &Words<'_>, index: usize) -> Context {
    [2, 1].map(|back| index.checked_sub(back).map_or(END, |index| words[index].kind))
}

fn blend(seen: u32, among: u32, prior: u32) -> u32 {
    let (seen, among) = (u64::from(seen), u64::from(among.max(seen)));
    ((seen * u64::from(CERTAIN) + u64::from(BACK_OFF * prior)) / (among + u64::from(BACK_OFF))).max(1) as u32
}

#[inline]
fn total(tally: Tally) -> u32 {
    tally.into_iter().map(u32::from).sum()
}

#[inline]
fn pair(first: u16, second: u16) -> u32 {
    triple([u16::MAX, first], second)
}

/// Never zero, which marks a free slot.
#[inline]
fn triple([first, second]: Context, third: u16) -> u32 {
    let packed = u64::from(first) << 32 | u64::from(second) << 16 | u64::from(third);
    let mixed = packed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as u32 | 1
}

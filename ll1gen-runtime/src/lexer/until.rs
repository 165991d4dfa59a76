//! Tokens that run from an opener to a closer.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::runs::{equal, skip_words};
use super::{Lexicon, Memo, UNKNOWN};

/// Up to this length a closer is simply compared at each place where it could start.
const SHORT_CLOSER: usize = 16;

/// One step of an opener's pattern, as an NFA. Each names the step that comes next.
#[derive(Clone, Copy, Debug)]
pub enum PatternStep {
    /// Takes a character whose class is from the first number to the second.
    Take(u16, u16, u32),
    /// Tries one step, and then the other.
    Fork(u32, u32),
    /// Saves the offset: group `n` starts at mark `2n - 2` and ends at the one after it.
    Mark(u8, u32),
    /// The opener ends here.
    Done,
}

/// How an `until` token ends.
#[derive(Clone, Copy, Debug)]
pub struct Closer<'g> {
    kind: u16,
    text: &'g str,
    ignore_case: bool,
    /// The start state from which the DFA matches only the opener, if openers nest.
    opener_state: Option<u16>,
    steps: &'g [PatternStep],
}

impl<'g> Closer<'g> {
    /// Tokens of the kind `kind` run to `text`.
    pub const fn new(kind: u16, text: &'g str) -> Self {
        Self { kind, text, ignore_case: false, opener_state: None, steps: &[] }
    }

    /// Makes the closer's ASCII letters match in either case.
    #[must_use]
    pub const fn ignore_case(self) -> Self {
        Self { ignore_case: true, ..self }
    }

    /// Counts the openers that the DFA matches from `opener_state`.
    #[must_use]
    pub const fn nested(self, opener_state: u16) -> Self {
        Self { opener_state: Some(opener_state), ..self }
    }

    /// Fills `$1` to `$9` from the opener's groups. Matching starts at the last of the `steps`.
    #[must_use]
    pub const fn captures(self, steps: &'g [PatternStep]) -> Self {
        Self { steps, ..self }
    }

    /// The text that closes `opener`.
    pub fn text_for(&self, lexicon: &Lexicon, opener: &[u8]) -> Cow<'g, [u8]> {
        if self.steps.is_empty() {
            return Cow::Borrowed(self.text.as_bytes());
        }
        let marks = self.marks(lexicon, opener);
        let (mut closer, mut rest) = (Vec::new(), self.text.as_bytes());
        loop {
            rest = match rest {
                [b'$', digit @ b'1'..=b'9', rest @ ..] => {
                    let mark = 2 * usize::from(digit - b'1');
                    closer.extend_from_slice(opener.get(marks[mark]..marks[mark + 1]).unwrap_or_default());
                    rest
                }
                [byte, rest @ ..] => {
                    closer.push(*byte);
                    rest
                }
                [] => return Cow::Owned(closer),
            };
        }
    }

    /// Matches the whole opener by backtracking. No step is tried twice at one offset, so the time is linear.
    fn marks(&self, lexicon: &Lexicon, opener: &[u8]) -> [usize; 18] {
        enum Task {
            Try(u32, usize),
            Restore(u8, usize),
        }
        let mut marks = [0; 18];
        let mut tried = vec![0u8; (self.steps.len() * (opener.len() + 1)).div_ceil(8)];
        let mut tasks = vec![Task::Try(self.steps.len() as u32 - 1, 0)];
        while let Some(task) = tasks.pop() {
            let (step, at) = match task {
                Task::Try(step, at) => (step as usize, at),
                Task::Restore(mark, at) => {
                    marks[usize::from(mark)] = at;
                    continue;
                }
            };
            let bit = at * self.steps.len() + step;
            if tried[bit / 8] >> (bit % 8) & 1 == 1 {
                continue;
            }
            tried[bit / 8] |= 1 << (bit % 8);
            match self.steps[step] {
                PatternStep::Take(first, last, next) => match lexicon.classify(opener, at) {
                    Some((class, after)) if first <= class && class <= last => tasks.push(Task::Try(next, after)),
                    _ => {}
                },
                PatternStep::Fork(first, second) => {
                    tasks.push(Task::Try(second, at));
                    tasks.push(Task::Try(first, at));
                }
                PatternStep::Mark(mark, next) => {
                    tasks.push(Task::Restore(mark, marks[usize::from(mark)]));
                    tasks.push(Task::Try(next, at));
                    marks[usize::from(mark)] = at;
                }
                PatternStep::Done if at == opener.len() => break,
                PatternStep::Done => {}
            }
        }
        marks
    }

    /// The end of the token that `opener` starts, or else how many closers are missing.
    pub(super) fn find_end(
        &self,
        lexicon: &Lexicon,
        text: &[u8],
        opener: Range<usize>,
        memo: &mut Memo,
    ) -> Result<usize, usize> {
        let closer = self.text_for(lexicon, &text[opener.clone()]);
        let (mut at, mut depth) = (opener.end, 1);
        let mut found = self.find(text, at, &closer);
        loop {
            if let Some(state) = self.opener_state {
                while at < found.unwrap_or(text.len()) {
                    let inner = lexicon.walk(text, state, at, memo);
                    if inner.kind == UNKNOWN {
                        at = lexicon.classify(text, at).map_or(at + 1, |(_, after)| after);
                        continue;
                    }
                    depth += usize::from(self.text_for(lexicon, &text[at..inner.end]) == closer);
                    at = inner.end;
                    if found.is_some_and(|found| found < at) {
                        found = self.find(text, at, &closer);
                    }
                }
            }
            match found {
                Some(found) => at = found + closer.len(),
                // The last line needs no line end.
                None if matches!(*closer, [b'\n'] | [b'\r', b'\n']) => return Ok(text.len()),
                None => return Err(depth),
            }
            depth -= 1;
            if depth == 0 {
                return Ok(at);
            }
            found = self.find(text, at, &closer);
        }
    }

    /// Where `closer` next stands, from `at` on.
    fn find(&self, text: &[u8], mut at: usize, closer: &[u8]) -> Option<usize> {
        let Some(&first) = closer.first() else { return Some(at) };
        if self.ignore_case || closer.len() > SHORT_CLOSER || !first.is_ascii() {
            return self.find_without_backing_up(text, at, closer);
        }
        loop {
            at = skip_words(text, at, |word| equal(word, first));
            if text.get(at..at + closer.len())? == closer {
                return Some(at);
            }
            at += 1;
        }
    }

    /// Knuth, Morris and Pratt's search, since the input chooses how long a closer is.
    fn find_without_backing_up(&self, text: &[u8], start: usize, closer: &[u8]) -> Option<usize> {
        let same = |a: u8, b: u8| a == b || (self.ignore_case && a.eq_ignore_ascii_case(&b));
        let advance = |borders: &[usize], mut matched: usize, byte: u8| {
            while matched > 0 && !same(closer[matched], byte) {
                matched = borders[matched - 1];
            }
            matched + usize::from(same(closer[matched], byte))
        };
        let mut borders = vec![0; closer.len()];
        for index in 1..closer.len() {
            borders[index] = advance(&borders, borders[index - 1], closer[index]);
        }
        let (mut matched, mut at) = (0, start);
        while matched < closer.len() {
            matched = advance(&borders, matched, *text.get(at)?);
            at += 1;
        }
        Some(at - matched)
    }
}

impl<'g> Lexicon<'g> {
    /// How tokens of this kind end, if they are declared with `until`.
    #[inline]
    pub fn closer(&self, kind: u16) -> Option<&Closer<'g>> {
        self.closers.iter().find(|closer| closer.kind == kind)
    }
}

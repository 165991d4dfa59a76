//! The scanner as tables.

use super::memo::STRIDE;
use super::{BYTE_ORDER_MARK, END, Lexicon, Memo, Scanner, UNKNOWN};

/// How far the DFA got.
pub(super) struct Walk {
    /// The longest match, or `UNKNOWN`.
    pub kind: u16,
    pub end: usize,
    /// The state that could not go on, and its offset.
    pub stuck: (u16, usize),
}

impl Scanner for Lexicon<'_> {
    fn scan(&self, text: &[u8], start: usize, mode: u16, memo: &mut Memo) -> (u16, usize) {
        if start >= text.len() {
            return (END, start);
        }
        let Walk { kind, end, stuck } = self.walk(text, self.start_state(text, start, mode), start, memo);
        if kind == UNKNOWN {
            (UNKNOWN, stuck.1)
        } else if self.keyword_bases.contains(&kind) {
            (self.keyword(kind, text, start, end), end)
        } else if let Some(closer) = self.closer(kind) {
            closer.find_end(self, text, start..end, memo).map_or((UNKNOWN, text.len()), |end| (kind, end))
        } else {
            (kind, end)
        }
    }
}

impl Lexicon<'_> {
    /// [`Scanner::scan`], kept out of the way of the generated code that falls back on it.
    #[cold]
    #[inline(never)]
    pub fn scan_rare(&self, text: &[u8], start: usize, mode: u16, memo: &mut Memo) -> (u16, usize) {
        self.scan(text, start, mode, memo)
    }

    pub(super) fn start_state(&self, text: &[u8], start: usize, mode: u16) -> u16 {
        let opens_input =
            start == 0 || (start == BYTE_ORDER_MARK.len() && text.starts_with(BYTE_ORDER_MARK.as_bytes()));
        if opens_input && mode == 0 { self.input_start } else { self.mode_starts[usize::from(mode)] }
    }

    /// The class and the end of the character at `at`.
    #[inline]
    pub(super) fn classify(&self, text: &[u8], at: usize) -> Option<(u16, usize)> {
        let byte = *text.get(at)?;
        if byte.is_ascii() {
            Some((self.ascii_classes[usize::from(byte)], at + 1))
        } else {
            self.classify_wide(text, at)
        }
    }

    fn classify_wide(&self, text: &[u8], at: usize) -> Option<(u16, usize)> {
        let width = text[at].leading_ones() as usize;
        let mut character = u32::from(text[at]) & (0x7f >> width);
        for byte in text.get(at + 1..at + width)? {
            character = character << 6 | u32::from(byte & 0x3f);
        }
        let range = self.range_starts.partition_point(|&start| start <= character).checked_sub(1)?;
        Some((self.range_classes[range], at + width))
    }

    /// The state and offset after one more character.
    #[inline]
    pub(super) fn step(&self, text: &[u8], state: u16, at: usize) -> Option<(u16, usize)> {
        let (class, after) = self.classify(text, at)?;
        let next = *self.transitions.get(usize::from(state) * self.class_count + usize::from(class))?;
        if next == 0 { None } else { Some((next, after)) }
    }

    /// Runs the DFA from `state` for as long as it goes.
    #[inline]
    pub(super) fn walk(&self, text: &[u8], mut state: u16, start: usize, memo: &mut Memo) -> Walk {
        let has_notes = memo.covers(start);
        let (mut kind, mut matched, mut at) = (UNKNOWN, (state, start), start);
        let mut noted = None;
        while let Some((next, after)) = self.step(text, state, at) {
            if has_notes && at / STRIDE != after / STRIDE {
                noted = memo.outcome(after, next);
                if noted.is_some() {
                    break;
                }
            }
            at = if next == state && !has_notes { self.skip_loop(text, state, after) } else { after };
            state = next;
            if self.accepts[usize::from(state)] != 0 {
                (kind, matched) = (self.accepts[usize::from(state)], (state, at));
            }
        }
        let stuck = noted.unwrap_or((state, at));
        if at - matched.1 > STRIDE {
            self.leave_notes(&text[..at], matched, stuck, memo);
        }
        Walk { kind, end: matched.1, stuck }
    }

    /// Passes the ASCII characters that lead back to `state`. Here no look-up has to wait for the one before it.
    #[inline]
    fn skip_loop(&self, text: &[u8], state: u16, mut at: usize) -> usize {
        let row = &self.transitions[usize::from(state) * self.class_count..];
        while at < text.len() && text[at] < 0x80 && row[usize::from(self.ascii_classes[usize::from(text[at])])] == state
        {
            at += 1;
        }
        at
    }

    #[cold]
    fn leave_notes(&self, text: &[u8], (mut state, mut at): (u16, usize), outcome: (u16, usize), memo: &mut Memo) {
        while let Some((next, after)) = self.step(text, state, at) {
            if at / STRIDE != after / STRIDE {
                memo.note(after, next, outcome);
            }
            (state, at) = (next, after);
        }
    }
}

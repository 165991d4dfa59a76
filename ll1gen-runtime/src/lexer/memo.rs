//! Keeps the longest match linear, after Reps, "Maximal-munch tokenization in linear time" (1998).
//!
//! With the tokens `a` and `a*b`, each `a` of a long run would send the scanner to the end of the run. So a walk that
//! goes far past its last match leaves notes, and a later walk that meets one in the same state stops there.

use alloc::vec::Vec;

/// Notes stand this many bytes apart, which keeps them smaller than the text.
pub(super) const STRIDE: usize = 64;

/// What scanning remembers about one text, so that the longest match stays linear.
#[derive(Debug, Default)]
pub struct Memo {
    /// No note lies beyond this offset.
    reach: usize,
    /// For each stride of the text, its newest note's index plus one.
    newest: Vec<usize>,
    notes: Vec<Note>,
}

#[derive(Debug)]
struct Note {
    state: u16,
    /// The state and offset at which the walk got stuck, having matched nothing more.
    outcome: (u16, usize),
    older: usize,
}

impl Memo {
    /// Whether a walk from `start` could meet a note.
    #[inline]
    pub fn covers(&self, start: usize) -> bool {
        start < self.reach
    }

    pub(super) fn outcome(&self, at: usize, state: u16) -> Option<(u16, usize)> {
        let mut link = *self.newest.get(at / STRIDE)?;
        loop {
            let note = &self.notes[link.checked_sub(1)?];
            if note.state == state {
                return Some(note.outcome);
            }
            link = note.older;
        }
    }

    pub(super) fn note(&mut self, at: usize, state: u16, outcome: (u16, usize)) {
        let stride = at / STRIDE;
        if self.newest.len() <= stride {
            self.newest.resize(stride + 1, 0);
        }
        self.notes.push(Note { state, outcome, older: self.newest[stride] });
        self.newest[stride] = self.notes.len();
        self.reach = self.reach.max(at);
    }
}

//! What people tend to get wrong, in any language. It decides where a file is too short to have habits of its own.

use super::cost::{BIT, Cost};
use super::reader::Reader;
use super::words::Gap;
use crate::lexer::UNKNOWN;

/// To leave out a token that is owed, or the separator at the end of a line.
const CLOSER: Cost = BIT;
/// To leave out any other.
const OMISSION: Cost = 3 * BIT;
/// To write a token twice, or to write one closer or separator too many.
const SURPLUS: Cost = BIT;
const STRAY_MARK: Cost = 4 * BIT;
/// Names, numbers and keywords are seldom written by accident.
const STRAY_WORD: Cost = 6 * BIT;
const WRONG_TOKEN: Cost = 7 * BIT;
pub(super) const LOOKALIKE: Cost = 3 * BIT;
/// To make a mistake that does not show at once, and each further word that it takes to show.
const DELAY: Cost = BIT + BIT / 2;
const DELAY_PER_WORD: Cost = BIT / 8;
const LONGEST_DELAY: usize = 16;

/// To write on the line before a closer that would usually have a line to itself.
pub(super) const CROWDED: Cost = 4 * BIT;

/// Of an edit at `word`, for the mistake at which the reader stopped.
pub(super) fn delay(reader: &Reader<'_>, word: usize) -> Cost {
    match reader.position().saturating_sub(word) {
        0 => 0,
        words => DELAY + DELAY_PER_WORD * words.min(LONGEST_DELAY) as Cost,
    }
}

pub(super) fn omission(reader: &Reader<'_>, word: usize, kind: u16, closes: bool) -> Cost {
    let ends_line = reader.is_separator(kind) && reader.words[word].gap == Gap::Line;
    if closes || ends_line { CLOSER } else { OMISSION + boldness(reader, kind) }
}

/// Of tokens that do equally well, a separator or a name is the more neutral guess.
fn boldness(reader: &Reader<'_>, kind: u16) -> Cost {
    let token = &reader.tables.tokens[usize::from(kind)];
    match token.text {
        "," => 0,
        ";" => BIT / 8,
        _ if token.is_literal => BIT / 4,
        _ => 0,
    }
}

pub(super) fn stray(reader: &Reader<'_>, word: usize, is_doubled: bool) -> Cost {
    let (kind, text) = (reader.words[word].kind, reader.words.text_of(word));
    if is_doubled || (reader.is_closer(kind) && word == reader.position()) {
        SURPLUS
    } else if text.contains(char::is_alphanumeric) {
        if kind == UNKNOWN { STRAY_MARK } else { STRAY_WORD }
    } else if kind == UNKNOWN || text.is_empty() || reader.is_separator(kind) {
        SURPLUS
    } else {
        STRAY_MARK
    }
}

pub(super) fn wrong(reader: &Reader<'_>, word: usize, kind: u16) -> Cost {
    boldness(reader, kind) + if reader.words[word].kind == UNKNOWN { OMISSION } else { WRONG_TOKEN }
}

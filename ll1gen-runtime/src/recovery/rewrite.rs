//! Turns skipped and missing tokens into edits of the text.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::reader::Reader;
use super::spelling::{is_word, is_word_character};
use super::words::{Gap, Insertion, Place, width};
use crate::error::Edit;

/// How far the start of a line or a blank line is sought.
const LONGEST_SEARCH: usize = 4096;
/// How many words on each side are asked how two kinds of token are spaced.
const NEIGHBOURHOOD: usize = 256;

const LINE_ENDS: [char; 2] = ['\n', '\r'];
const BLANKS: [char; 2] = [' ', '\t'];

/// The edits for all that is skipped among `words`, and inserted before them or at their end.
pub(super) fn edits(reader: &Reader<'_>, words: Range<usize>) -> Vec<Edit> {
    let mut edits = Vec::new();
    let is_removed = |word: usize| word < words.end && reader.words[word].is_skipped;
    let mut word = words.start;
    while word <= words.end {
        if !reader.words.is_edited(word) {
            word += 1;
            continue;
        }
        // One edit takes a run of skipped words, but leaves the comments among them.
        let mut end = word + usize::from(is_removed(word));
        while end > word && is_removed(end) && reader.words.text[reader.words.gap_span(end)].trim().is_empty() {
            end += 1;
        }
        // What is missing right after the run is spelled with it, so that the two are kept apart.
        let is_adjacent =
            |insertion: &Insertion| insertion.place == Place::AfterPrevious || reader.words.gap_span(end).is_empty();
        let takes_next = end == word || (!is_removed(end) && reader.words.insertion(end).is_some_and(is_adjacent));
        let after = end + usize::from(takes_next);
        let inserted = (word..after).filter_map(|word| reader.words.insertion(word));
        let kinds: Vec<u16> = inserted.flat_map(|insertion| &insertion.kinds).copied().collect();
        edits.push(if end == word { insert(reader, word, &kinds) } else { replace(reader, word..end, &kinds) });
        word = after;
    }
    edits.retain(|edit| !edit.span.is_empty() || !edit.text.is_empty());
    edits
}

/// Where the tokens that are missing before `word` go.
pub(super) fn insertion_point(reader: &Reader<'_>, word: usize) -> usize {
    let gap = reader.words.gap_span(word);
    match reader.words.insertion(word).map(|insertion| insertion.place) {
        Some(Place::OwnLine) => {
            blank_line(reader, word).map(|line| line.end).or_else(|| line_end_in_gap(reader, word)).unwrap_or(gap.start)
        }
        Some(Place::BeforeNext) => gap.end,
        _ if word == 0 || leans_right(reader, word) => gap.end,
        _ => gap.start,
    }
}

/// Whether the tokens missing before `word` belong after the space there, as an operand does in `(1 + )`.
fn leans_right(reader: &Reader<'_>, word: usize) -> bool {
    let words = &reader.words;
    let Some(kinds) = words.insertion(word).map(|insertion| &insertion.kinds) else { return false };
    let supplied = |kind: u16| (kind, reader.tables.tokens[usize::from(kind)].text);
    let written = |word: usize| (words[word].kind, words.text_of(word));
    &words.text[words.gap_span(word)] == " "
        && !words[word - 1].is_skipped
        && !words.span(word).is_empty()
        && needs_space(reader, word, written(word - 1), supplied(kinds[0]))
        && !needs_space(reader, word, supplied(kinds[kinds.len() - 1]), written(word))
}

fn insert(reader: &Reader<'_>, word: usize, kinds: &[u16]) -> Edit {
    let (text, at) = (reader.words.text, insertion_point(reader, word));
    if reader.words.insertion(word).is_none_or(|insertion| insertion.place != Place::OwnLine) {
        return Edit { span: at..at, text: spell(reader, word..word, at..at, kinds) };
    }
    let indentation = own_indentation(reader, word, kinds[0]);
    let spelled = spell(reader, word..word, at..at, kinds);
    let spelled = spelled.trim_matches(BLANKS);
    match blank_line(reader, word) {
        Some(line) if text[line.clone()] == *indentation => Edit { span: at..at, text: spelled.into() },
        Some(line) => Edit { span: line, text: [indentation, spelled].concat() },
        None => Edit { span: at..at, text: [line_end(text, at), indentation, spelled].concat() },
    }
}

fn replace(reader: &Reader<'_>, words: Range<usize>, kinds: &[u16]) -> Edit {
    let text = reader.words.text;
    let mut span = reader.words.span(words.start).start..reader.words.span(words.end - 1).end;
    if kinds.is_empty() && !span.is_empty() {
        // The token takes the blanks on one side with it, unless another edit is there.
        let after = &text[reader.words.gap_span(words.end)];
        let before = &text[reader.words.gap_span(words.start)];
        let is_blank = |gap: &str| !gap.is_empty() && gap.trim_matches(BLANKS).is_empty();
        let has_space_before = !before.is_empty() || reader.words[words.start].gap == Gap::Line;
        if is_blank(after) && has_space_before && !reader.words.is_edited(words.end) {
            span.end += after.len();
        }
    }
    // What touched a doubled token can touch its twin.
    let is_doubled =
        kinds.is_empty() && words.start > 0 && reader.words.text_of(words.start - 1) == &text[span.clone()];
    Edit { text: if is_doubled { String::new() } else { spell(reader, words, span.clone(), kinds) }, span }
}

/// The text of `kinds` in the place of `words`, which is `span`, with what keeps it apart from its neighbours.
fn spell(reader: &Reader<'_>, words: Range<usize>, span: Range<usize>, kinds: &[u16]) -> String {
    let (text, space) = (reader.words.text, reader.tables.hints.space);
    let touches_left = words.start > 0 && reader.words.gap_span(words.start).start == span.start;
    let mut left = touches_left.then(|| (reader.words[words.start - 1].kind, reader.words.text_of(words.start - 1)));
    let mut out = String::new();
    for &kind in kinds {
        let info = &reader.tables.tokens[usize::from(kind)];
        match reader.tables.hints.layout {
            Some([newline, ..]) if kind == newline => {
                out += line_end(text, span.start);
                left = None;
            }
            _ if reader.is_layout(kind) => left = left.filter(|left| !reader.is_layout(left.0)),
            _ => {
                // A swapped word keeps its own spelling, as in a grammar that ignores letter case.
                let near = words.start.saturating_sub(2)..reader.words.end().min(words.start + 2);
                let moved = near.into_iter().find(|&it| reader.words[it].is_skipped && reader.words[it].kind == kind);
                let spelling = moved.filter(|_| info.is_literal).map_or(info.text, |it| reader.words.text_of(it));
                if left.is_some_and(|left| needs_space(reader, words.start, left, (kind, spelling))) {
                    out += space;
                }
                out += spelling;
                left = Some((kind, spelling));
            }
        }
    }
    if let Some(left) = left.filter(|_| span.end < text.len()) {
        let next = &reader.words[words.end];
        let needs_space = if reader.words.span(words.end).start == span.end {
            needs_space(reader, words.end, left, (next.kind, reader.words.text_of(words.end)))
        } else {
            // A comment can fuse with a token too, as `-` does with `--`.
            !text[span.end..].starts_with(char::is_whitespace)
        };
        if needs_space {
            out += space;
        }
    }
    out
}

/// Whether two tokens could be read as something else if they touched, or look wrong so.
fn needs_space(reader: &Reader<'_>, near: usize, left: (u16, &str), right: (u16, &str)) -> bool {
    let (Some(last), Some(first)) = (left.1.chars().next_back(), right.1.chars().next()) else { return false };
    let tokens = reader.tables.tokens;
    if tokens[usize::from(left.0)].base.is_some() || last.is_whitespace() || first.is_whitespace() {
        return false;
    }
    let joint: String = [last, first].iter().collect();
    if is_word_character(last) && is_word_character(first) || tokens.iter().any(|it| it.text.contains(&joint)) {
        return true;
    }
    let is_solid = |it: char| it.is_alphanumeric() || matches!(it, '"' | '\'');
    if matches!(first, ',' | ';' | ')' | ']' | '}')
        || (first == ':' && (is_solid(last) || matches!(last, ')' | ']')))
        || (matches!(last, '(' | '[' | '{') && is_solid(first))
    {
        return false;
    }
    let words = &reader.words;
    let around = near.saturating_sub(NEIGHBOURHOOD).max(1)..words.end().min(near + NEIGHBOURHOOD);
    let same = around.filter(|&it| words[it - 1].kind == left.0 && words[it].kind == right.0 && !words.is_edited(it));
    let habit: i32 = same.map(|it| if words[it].gap == Gap::None { 1 } else { -1 }).sum();
    if matches!(last, ',' | ';' | ':') && is_solid(first) {
        return habit < 0;
    }
    // Kinds that touch elsewhere prove nothing for a pattern's other texts, as in `a..` and `1..`.
    let is_plain = |(kind, text): (u16, &str)| tokens[usize::from(kind)].is_literal || is_word(text);
    habit <= 0 || !is_plain(left) || !is_plain(right)
}

/// The line end that the text uses near `offset`.
pub(super) fn line_end(text: &str, offset: usize) -> &'static str {
    let near = &text.as_bytes()[offset.saturating_sub(LONGEST_SEARCH)..text.len().min(offset + LONGEST_SEARCH)];
    match near.iter().position(|byte| matches!(byte, b'\n' | b'\r')).map(|at| &near[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', _, ..]) => "\r",
        _ => "\n",
    }
}

/// The white space that opens the line in which `offset` lies.
pub(super) fn indentation_at(text: &str, offset: usize) -> &str {
    let from = offset.saturating_sub(LONGEST_SEARCH);
    let line_end = text.as_bytes()[from..offset].iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    let Some(start) = line_end.map(|at| from + at + 1).or((from == 0).then_some(0)) else { return "" };
    let line = &text[start..offset];
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

/// The indentation for a token that gets a line to itself: its opener's if it closes or divides, or else the next word's.
fn own_indentation<'a>(reader: &Reader<'a>, word: usize, kind: u16) -> &'a str {
    let hints = &reader.tables.hints;
    let is_outdented = hints.dividers.contains(&kind) || reader.is_closer(kind);
    let model = reader.opener_before(word).filter(|_| is_outdented).unwrap_or(word);
    indentation_at(reader.words.text, reader.words.span(model).start)
}

/// The pieces of trivia before `word` that are white space, since a line end in a comment is no place for a token.
fn blank_trivia<'r>(reader: &'r Reader<'_>, word: usize) -> impl Iterator<Item = Range<usize>> + 'r {
    let words = &reader.words;
    let first = word.checked_sub(1).map_or(0, |previous| words[previous].lexeme as usize + 1);
    let pieces = words.lexemes[first..=words[word].lexeme as usize].windows(2);
    pieces
        .map(|pair| pair[0].start as usize..pair[1].start as usize)
        .filter(|it| words.text[it.clone()].trim().is_empty())
}

fn line_end_in_gap(reader: &Reader<'_>, word: usize) -> Option<usize> {
    blank_trivia(reader, word).find_map(|piece| Some(piece.start + reader.words.text[piece].find(LINE_ENDS)?))
}

/// The line before `word` that best suits a token of its own: an empty one, best of all with the right white space.
fn blank_line(reader: &Reader<'_>, word: usize) -> Option<Range<usize>> {
    let text = reader.words.text;
    let wanted = width(own_indentation(reader, word, reader.words.insertion(word)?.kinds[0]).as_bytes());
    let mut lines = Vec::new();
    for piece in blank_trivia(reader, word) {
        let mut start = piece.start;
        for line in text[piece.clone()].split_inclusive(LINE_ENDS) {
            let is_whole = line.ends_with(LINE_ENDS) && text[..start].ends_with(LINE_ENDS);
            if is_whole && !(line == "\n" && text[..start].ends_with('\r')) {
                lines.push(start..start + line.len() - 1);
            }
            start += line.len();
        }
    }
    let misfit = |line: &Range<usize>| width(&text.as_bytes()[line.clone()]).abs_diff(wanted);
    lines.into_iter().min_by_key(|line| (misfit(line) > 1, line.is_empty()))
}

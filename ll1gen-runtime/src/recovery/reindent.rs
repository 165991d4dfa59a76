//! Where indentation is syntax, a repair that adds or drops an INDENT or a DEDENT must move whole lines.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::machine::Origin;
use super::reader::Reader;
use super::rewrite::{indentation_at, insertion_point, line_end};
use super::words::{Gap, MID_LINE, Place, width};
use crate::error::Edit;

/// The most bytes that the edits may add to each byte of the input, so that a flood of new blocks stays linear.
const MAX_GROWTH: usize = 8;

/// Makes the block that is due where the reader stopped, if one is. Returns the words that this touched.
pub(super) fn make_block(reader: &mut Reader<'_>) -> Option<Range<usize>> {
    let layout @ [_, indent, dedent] = reader.tables.hints.layout?;
    let start = reader.position();
    if reader.words[start].is_claimed || reader.machine.expected(reader.history[start].config) != [indent] {
        return None;
    }
    if reader.words[start].kind == dedent { supply_block(reader, dedent) } else { indent_line(reader, layout) }
}

/// An outer block ends here, so this one has yet to be written, and gets the shortest.
fn supply_block(reader: &mut Reader<'_>, dedent: u16) -> Option<Range<usize>> {
    const LONGEST_BLOCK: usize = 32;
    let start = reader.position();
    let mut config = reader.history[start].config;
    let mut kinds = Vec::new();
    while kinds.last() != Some(&dedent) {
        let (kind, next) = reader.machine.supply(config).filter(|_| kinds.len() < LONGEST_BLOCK)?;
        kinds.push(kind);
        config = next;
    }
    reader.take(config, start)?;
    reader.words.insert(start, &kinds, Place::AfterPrevious, MID_LINE);
    Some(start..start)
}

/// The next line is just not indented. That takes two edits a whole line apart, which no search would find.
fn indent_line(reader: &mut Reader<'_>, [newline, indent, dedent]: [u16; 3]) -> Option<Range<usize>> {
    let start = reader.position();
    let mut config = reader.machine.feed(reader.history[start].config, indent, Origin::Recovery)?;
    let mut end = start;
    while end == start || reader.words[end - 1].kind != newline {
        (config, end) = (reader.take(config, end)?.1, end + 1);
    }
    config = reader.machine.feed(config, dedent, Origin::Recovery)?;
    reader.take(config, end).filter(|_| !reader.words[end].is_skipped)?;
    reader.words.insert(start, &[indent], Place::BeforeNext, MID_LINE);
    reader.words.insert(end, &[dedent], Place::AfterPrevious, MID_LINE);
    Some(start..end)
}

/// The edits, in order, after which each line is indented as the repaired layout tokens say.
pub(super) fn edits(reader: &Reader<'_>) -> Vec<Edit> {
    let Some([newline, indent, dedent]) = reader.tables.hints.layout else { return Vec::new() };
    let (words, text) = (&reader.words, reader.words.text);
    let (mut edits, mut room) = (Vec::new(), MAX_GROWTH * text.len() + 1024);
    let mut blocks = Vec::from([String::new()]);
    let (mut is_line_start, mut opens_block) = (true, false);
    // The first word after the last real line end, and whether nothing has been supplied since.
    let mut line = Some(0);
    for word in 0..words.list.len() {
        let supplied = words.insertion(word).map_or(&[][..], |insertion| &insertion.kinds);
        let own = (!words[word].is_skipped && word < words.end()).then_some(words[word].kind);
        for (index, kind) in supplied.iter().copied().chain(own).enumerate() {
            let is_supplied = index < supplied.len();
            if kind == newline {
                (is_line_start, line) = (true, (!is_supplied).then_some(word + 1));
            } else if kind == indent {
                opens_block = true;
            } else if kind == dedent {
                blocks.truncate((blocks.len() - usize::from(!core::mem::take(&mut opens_block))).max(1));
            } else if core::mem::take(&mut is_line_start) {
                let first = line.and_then(|line| (line..=word).find(|&it| !reader.is_layout(words[it].kind)));
                let first = first.or((!is_supplied).then_some(word));
                let is_early = is_supplied && words.insertion(word).is_some_and(|it| it.place != Place::BeforeNext);
                let start = first.filter(|&it| words[it].gap == Gap::Line && !(is_early && it == word));
                let start = start.map(|it| words.span(it).start);
                let written = start.map_or("", |start| indentation_at(text, start));
                let outer = blocks[blocks.len() - 1].as_str();
                if core::mem::take(&mut opens_block) {
                    let is_deeper = width(written.as_bytes()) > width(outer.as_bytes()) && written.len() > outer.len();
                    blocks.push(if is_deeper { written.into() } else { [outer, "    "].concat() });
                }
                let wanted = &blocks[blocks.len() - 1];
                let Some(left) = room.checked_sub(wanted.len()) else { return edits };
                room = left;
                let span = match start {
                    Some(start) if text[..start].ends_with(written) => start - written.len()..start,
                    Some(_) => continue,
                    None if is_supplied => insertion_point(reader, word)..insertion_point(reader, word),
                    None => {
                        // A comment in the gap stays.
                        let gap = words.gap_span(word);
                        gap.start..gap.end - text[gap].trim_start().len()
                    }
                };
                // The line end that closes the last line may be empty.
                let is_unended = is_supplied && line.is_some_and(|line| line > 0 && words.span(line - 1).is_empty());
                let wanted = [if is_unended { line_end(text, span.start) } else { "" }, wanted].concat();
                if text[span.clone()] != wanted {
                    edits.push(Edit { span, text: wanted });
                }
            }
        }
    }
    edits
}

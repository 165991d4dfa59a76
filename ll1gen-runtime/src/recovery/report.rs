//! Makes the list of errors from the mistakes of the parser, the faults of the lexer and the `@error` productions.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::machine::Config;
use super::reader::{Cause, Mistake, Reader};
use super::{message, reindent, rewrite};
use crate::error::{Edit, SyntaxError};
use crate::lexer::{Fault, Lexeme};
use crate::lines::{LineCursor, LineIndex};
use crate::options::{Options, Recovery};

/// All that recovery found. Only what is reported is ever put into words.
pub(crate) struct Findings<'a> {
    reader: Reader<'a>,
    mistakes: Vec<Mistake<'a>>,
    faults: Vec<Fault>,
}

/// Where an error comes from.
enum Finding<'f> {
    Fault(&'f Fault),
    Mistake(&'f Mistake<'f>),
    Complaint(&'f str, Range<usize>),
}

impl<'a> Findings<'a> {
    pub(super) fn new(reader: Reader<'a>, mistakes: Vec<Mistake<'a>>, faults: Vec<Fault>) -> Self {
        Self { reader, mistakes, faults }
    }
}

/// The final list: in order, one error a position, through the user's hook, and capped.
///
/// Each complaint is an `@error` production's message, with its range of `tokens`.
pub(crate) fn report(
    text: &str,
    tokens: &[Lexeme],
    findings: Findings<'_>,
    complaints: Vec<(&str, Range<u32>)>,
    options: &Options,
) -> Vec<SyntaxError> {
    let Findings { mut reader, mistakes, faults } = findings;
    // Each source comes with the position of the error that it goes into.
    let mut sources: Vec<(usize, Finding<'_>)> = faults.iter().map(|it| (it.span.start, Finding::Fault(it))).collect();
    for mistake in mistakes.iter().filter(|mistake| mistake.cause != Cause::Echo) {
        let position = position(&reader, mistake, &faults);
        let [first, end] = [mistake.words.start, mistake.words.end]
            .map(|word| faults.partition_point(|fault| fault.token < reader.words[word].lexeme as usize));
        // A broken token among the words of a mistake is part of that mistake.
        sources[first..end].iter_mut().for_each(|source| source.0 = source.0.min(position));
        sources.push((position, Finding::Mistake(mistake)));
    }
    for (message, range) in complaints {
        let span = tokens[range.start as usize].start as usize..tokens[range.end as usize].start as usize;
        sources.push((span.start, Finding::Complaint(message, span)));
    }
    if options.recovery == Recovery::Stop {
        let first = sources.iter().map(|source| source.0).min().unwrap_or(0);
        sources.iter_mut().for_each(|source| source.0 = first);
    }
    sources.sort_by_key(|source| source.0);

    let (mut lines, mut index) = (LineCursor::new(text), None);
    let limit = options.max_errors;
    let mut errors: Vec<SyntaxError> = Vec::new();
    let mut groups = sources.chunk_by(|left, right| left.0 == right.0).peekable();
    let mut moves = reindent::edits(&reader).into_iter().peekable();
    while let Some(group) = groups.next() {
        // The error that starts first speaks for all. Faults are listed first, so a string closes before what follows.
        let mut parts: Vec<_> = group.iter().map(|source| describe(&mut reader, &source.1, options)).collect();
        let repair = parts.iter_mut().flat_map(|part| core::mem::take(&mut part.repair)).collect();
        let Some(first) = parts.into_iter().min_by_key(|part| part.span.start.abs_diff(group[0].0)) else { continue };
        let mut error = SyntaxError { repair, ..first };
        error.context.position = lines.position(error.span.start);
        let next = groups.peek().map_or(usize::MAX, |next| next[0].0);
        // Indentation goes before a statement that is supplied at the same offset.
        error.repair.splice(..0, core::iter::from_fn(|| moves.next_if(|edit| edit.span.start < next)));
        error.repair.sort_by_key(|edit| (edit.span.start, edit.span.end));
        error.repair.dedup_by(|later, earlier| later.span.start < earlier.span.end || later == earlier);
        let start = error.span.start;
        let kept = match &options.hook {
            Some(hook) => hook(error),
            None => Some(error),
        };
        let Some(mut error) = kept else { continue };
        if error.span.start != start {
            error.context.position = index.get_or_insert_with(|| LineIndex::new(text)).position(error.span.start);
        }
        if errors.len() == limit {
            if let Some(last) = errors.last_mut() {
                last.context.notes.push(format!("there are more errors, but the limit of {limit} has been reached"));
            }
            break;
        }
        errors.push(error);
    }
    errors
}

/// Where a mistake is reported. One that a broken token caused goes with that token's fault.
fn position(reader: &Reader<'_>, mistake: &Mistake<'_>, faults: &[Fault]) -> usize {
    let words = &reader.words;
    let caused = [mistake.words.start, mistake.detected].into_iter().find(|&word| words.follows_flaw(word));
    let caused = caused.or((mistake.cause == Cause::Fault).then_some(mistake.detected));
    let cause = caused.and_then(|word| {
        let before = faults.partition_point(|fault| fault.token < words[word].lexeme as usize);
        faults.get(before.saturating_sub(1))
    });
    cause.map_or_else(|| span(reader, mistake).start, |fault| fault.span.start)
}

fn span(reader: &Reader<'_>, mistake: &Mistake<'_>) -> Range<usize> {
    let Range { start, end } = mistake.words;
    if start == end {
        let at = rewrite::insertion_point(reader, start);
        return at..at;
    }
    // Where much is skipped, the first word is what is known to be wrong.
    let last = if matches!(mistake.cause, Cause::Edit | Cause::Swap) { end - 1 } else { start };
    reader.words.span(start).start..reader.words.span(last).end
}

fn describe(reader: &mut Reader<'_>, finding: &Finding<'_>, options: &Options) -> SyntaxError {
    match finding {
        Finding::Mistake(mistake) => {
            let expected = reader.machine.expected(mistake.config);
            let message = message::message(reader, mistake, &expected, options.max_depth);
            let mut error = SyntaxError::unplaced(span(reader, mistake), message);
            detect(&mut error, reader, reader.words[mistake.detected].kind, &expected);
            error.repair = rewrite::edits(reader, mistake.words.clone());
            error.context.labels = message::labels(reader, mistake);
            error
        }
        Finding::Fault(fault) => {
            let mut error = SyntaxError::unplaced(fault.span.clone(), fault.message.clone());
            let word = reader.words.list.partition_point(|word| (word.lexeme as usize) < fault.token);
            let expected = reader.machine.expected(config_before(reader, word));
            detect(&mut error, reader, reader.words.lexemes[fault.token].kind, &expected);
            let is_skipped = reader.words[word].is_skipped && reader.words[word].lexeme as usize == fault.token;
            let repair = fault.repair.clone().filter(|_| !is_skipped);
            error.repair.extend(repair.map(|(span, text)| Edit { span, text }));
            error
        }
        Finding::Complaint(message, span) => {
            let mut error = SyntaxError::unplaced(span.clone(), (*message).into());
            let words = &reader.words;
            let word = words.list.partition_point(|it| (words.lexemes[it.lexeme as usize].start as usize) < span.start);
            let expected = reader.machine.expected(config_before(reader, word));
            detect(&mut error, reader, reader.words[word].kind, &expected);
            error
        }
    }
}

fn config_before(reader: &Reader<'_>, word: usize) -> Config {
    reader.history[word.min(reader.position())].config
}

fn detect(error: &mut SyntaxError, reader: &Reader<'_>, found: u16, expected: &[u16]) {
    let name = |kind: u16| String::from(reader.tables.tokens[usize::from(kind)].name);
    error.found = name(found);
    error.expected = expected.iter().map(|&kind| name(kind)).collect();
}

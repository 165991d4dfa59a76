//! Says what a mistake is, in the grammar's own words.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::machine::{Config, Origin};
use super::reader::{Cause, Mistake, Reader};
use super::spelling::{is_misspelling, is_synonym, is_word};
use super::words::Gap;
use crate::error::Label;
use crate::lexer::{END, UNKNOWN};

pub(super) const NO_BLOCK: &str = "expected an indented block";

/// The most things that a message lists.
const LONGEST_LIST: usize = 5;
const SHORT_LIST: usize = 3;
/// The most characters of the input that a message quotes.
const LONGEST_QUOTE: usize = 24;
/// How many tokens must do equally well for a message to name their rule and not one of them.
const MANY: usize = 3;

/// `expected` is for the point of detection.
pub(super) fn message(reader: &mut Reader<'_>, mistake: &Mistake<'_>, expected: &[u16], max_depth: usize) -> String {
    let words = mistake.words.clone();
    match mistake.cause {
        Cause::Worded(message) => return message.into(),
        Cause::TooDeep => return format!("the input nests too deeply: more than {max_depth} rules are in progress"),
        Cause::Swap => {
            let (first, second) = (quote(reader, words.start), quote(reader, words.start + 1));
            return format!("{second} belongs before {first}");
        }
        Cause::Edit | Cause::Unexpected | Cause::Fault | Cause::Echo => {}
    }
    if reader.tables.hints.layout.is_some_and(|[_, indent, _]| expected == [indent]) && words.len() <= 1 {
        return NO_BLOCK.into();
    }
    if let Some(earlier) = chained_after(reader, mistake, expected) {
        return format!("{} cannot be chained after {}", quote(reader, mistake.detected), quote(reader, earlier));
    }
    // Only a few tokens are ever named, however many there are.
    let inserted = (words.start..=words.end).filter_map(|word| reader.words.insertion(word));
    let inserted: Vec<u16> = inserted.flat_map(|it| &it.kinds).copied().take(LONGEST_LIST + 1).collect();
    let is_edit = mistake.cause == Cause::Edit;
    match (words.len(), &inserted[..]) {
        (0, &[kind]) if words.start < mistake.detected => missing_earlier(reader, words.start, kind),
        (0, &[kind]) => missing(reader, words.start, kind),
        (0, [_, ..]) if inserted.len() <= LONGEST_LIST && inserted.iter().all(|&kind| reader.is_closer(kind)) => {
            let names: Vec<&str> = inserted.iter().map(|&kind| description(reader, kind)).collect();
            format!("missing {}", list(&names, "and"))
        }
        (1..=3, &[kind]) if is_edit => wrong(reader, words, kind, mistake.detected),
        (1, []) if is_edit || words.start == mistake.detected => stray(reader, mistake, expected),
        (2.., []) if is_edit && words.clone().all(|word| reader.words[word].kind != UNKNOWN) => {
            format!("unexpected {}", quote_all(reader, words))
        }
        _ if is_edit && words.start != mistake.detected && words.is_empty() => {
            let expected = reader.machine.expected(config_before(reader, words.start));
            unexpected(reader, words.start, &expected)
        }
        _ if is_edit && words.start != mistake.detected => format!("unexpected {}", quote(reader, words.start)),
        _ => unexpected(reader, mistake.detected, expected),
    }
}

/// The `nonassoc` operator that keeps the one at the point of detection from fitting, if the repair is at either.
fn chained_after(reader: &mut Reader<'_>, mistake: &Mistake<'_>, expected: &[u16]) -> Option<usize> {
    const LONGEST_OPERAND: usize = 64;
    let level =
        |word: usize| reader.tables.hints.unchained.iter().find(|it| it.0 == reader.words[word].kind).map(|it| it.1);
    let own_level = level(mistake.detected)?;
    let earlier = (0..mistake.detected).rev().take(LONGEST_OPERAND).find(|&word| level(word) == Some(own_level))?;
    if reader.words[earlier].is_skipped && earlier != mistake.words.start {
        return None;
    }
    // Both must stand after an operand, where much the same tokens may come.
    let before_earlier = reader.machine.expected(config_before(reader, earlier));
    let shared = expected.iter().filter(|kind| before_earlier.contains(kind)).count();
    (2 * shared > expected.len().max(before_earlier.len() / 2)
        && [earlier, mistake.detected].contains(&mistake.words.start))
    .then_some(earlier)
}

fn config_before(reader: &Reader<'_>, word: usize) -> Config {
    reader.history[word.min(reader.position())].config
}

fn unexpected(reader: &Reader<'_>, word: usize, expected: &[u16]) -> String {
    match (reader.words[word].kind, summary(reader, expected, LONGEST_LIST)) {
        (UNKNOWN, _) => unknown(reader, word),
        (_, Some(summary)) => format!("expected {summary}, found {}", quote(reader, word)),
        (END, None) => "the input ends too soon".into(),
        (kind, None) if reader.is_layout(kind) => format!("{} cannot come here", quote(reader, word)),
        (_, None) => format!("unexpected {}", quote(reader, word)),
    }
}

fn unknown(reader: &Reader<'_>, word: usize) -> String {
    let text = reader.words.text_of(word);
    let mut characters = text.chars();
    match (characters.next(), characters.next()) {
        _ if text.contains(|it: char| it.is_ascii_alphanumeric()) => format!("unexpected {}", quote_text(text)),
        (Some(only), None) if only.is_ascii_graphic() => format!("unknown character {}", quote_text(text)),
        (Some(only), None) if is_invisible(only) => format!("unknown character U+{:04X}", u32::from(only)),
        (Some(only), None) => format!("unknown character `{only}` (U+{:04X})", u32::from(only)),
        _ => format!("unknown characters {}", quote_text(text)),
    }
}

fn missing(reader: &mut Reader<'_>, word: usize, kind: u16) -> String {
    match stand_in(reader, word, kind, word) {
        Some(wanted) => format!("expected {wanted}, found {}", quote(reader, word)),
        None => format!("missing {}", description(reader, kind)),
    }
}

/// The token at `word` could come there, so the message must not blame it.
fn missing_earlier(reader: &mut Reader<'_>, word: usize, kind: u16) -> String {
    match (!is_literal(reader, kind)).then(|| stand_in(reader, word, kind, word)).flatten() {
        Some(wanted) => format!("expected {wanted} before {}", quote(reader, word)),
        None => format!("missing {}", description(reader, kind)),
    }
}

fn wrong(reader: &mut Reader<'_>, words: Range<usize>, kind: u16, detected: usize) -> String {
    let written: String = words.clone().map(|word| reader.words.text_of(word)).collect();
    let (token, found) = (&reader.tables.tokens[usize::from(kind)], quote_all(reader, words.clone()));
    let wanted = token.description;
    if token.is_literal && words.len() == 1 && written == token.text {
        return format!("the lexer is in a mode that lacks this {wanted}");
    }
    if token.is_literal
        && (words.start < detected
            || written == token.text
            || is_misspelling(&written, token.text)
            || is_synonym(&written, token.text))
    {
        return format!("unexpected {found}; did you mean {wanted}?");
    }
    let wanted = stand_in(reader, words.start, kind, words.end).unwrap_or_else(|| wanted.into());
    if words.len() == 1 && reader.words[words.start].kind == UNKNOWN {
        return format!("{}; expected {wanted}", unknown(reader, words.start));
    }
    format!("expected {wanted}, found {found}")
}

fn stray(reader: &Reader<'_>, mistake: &Mistake<'_>, expected: &[u16]) -> String {
    let word = mistake.words.start;
    let (kind, text) = (reader.words[word].kind, reader.words.text_of(word));
    if kind == UNKNOWN {
        return unknown(reader, word);
    }
    if reader.tables.hints.layout.is_some_and(|layout| layout[1] == kind) {
        return "unexpected indentation".into();
    }
    // The cure is to take the token out, so only a short list of others helps.
    let summary = summary(reader, expected, SHORT_LIST).filter(|_| word == mistake.detected);
    let is_bracket = text.contains(['(', ')', '[', ']', '{', '}'])
        && reader.tables.hints.pairs.iter().any(|pair| pair.0 == kind || pair.1 == kind);
    match summary {
        _ if is_bracket && (reader.is_closer(kind) || word != mistake.detected) => format!("unmatched `{text}`"),
        Some(summary) if reader.is_layout(kind) => format!("expected {summary}, found {}", quote(reader, word)),
        Some(summary) => format!("unexpected {}; expected {summary}", quote(reader, word)),
        None if reader.is_layout(kind) => format!("{} cannot come here", quote(reader, word)),
        None => format!("unexpected {}", quote(reader, word)),
    }
}

/// What was wanted at `word`, if the token of `kind` supplied there is just one of many that would do before `next`.
fn stand_in(reader: &mut Reader<'_>, word: usize, kind: u16, next: usize) -> Option<String> {
    let config = config_before(reader, word);
    let mut successors = Vec::new();
    reader.machine.successors(config, &mut successors);
    let phrase = reader.tables.hints.phrases.iter().find(|phrase| {
        phrase.kinds.contains(&kind) && phrase.kinds.iter().all(|&kind| successors.iter().any(|it| it.0 == kind))
    });
    let end = reader.words.end();
    successors.retain(|&(_, config)| {
        (next..=end).take(MANY).try_fold(config, |config, word| Some(reader.take(config, word)?.1)).is_some()
    });
    let alike: Vec<u16> = successors.iter().map(|successor| successor.0).collect();
    let is_literal = is_literal(reader, kind);
    match phrase {
        Some(phrase) if !is_literal || alike.iter().filter(|it| phrase.kinds.contains(it)).count() >= MANY => {
            Some(phrase.text.into())
        }
        _ if is_literal && (alike.len() < MANY || reader.is_separator(kind) || reader.is_closer(kind)) => None,
        _ => summary(reader, &alike, LONGEST_LIST)
            .filter(|_| alike.contains(&kind))
            .or((!is_literal).then(|| description(reader, kind).into())),
    }
}

/// `expected` in a few words, with a rule's phrase in place of all the tokens that can begin it.
fn summary(reader: &Reader<'_>, expected: &[u16], most: usize) -> Option<String> {
    let mut rest = Vec::from(expected);
    let mut names = Vec::new();
    for phrase in reader.tables.hints.phrases {
        if phrase.kinds.iter().all(|kind| rest.contains(kind)) {
            rest.retain(|kind| !phrase.kinds.contains(kind));
            names.push(phrase.text);
        }
    }
    names.extend(rest.iter().map(|&kind| description(reader, kind)));
    (1..=most).contains(&names.len()).then(|| list(&names, "or"))
}

fn list(names: &[&str], conjunction: &str) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// The opener of a missing closer, and the place where the mistake showed if that is on another line.
pub(super) fn labels(reader: &mut Reader<'_>, mistake: &Mistake<'_>) -> Vec<Label> {
    let mut labels = Vec::new();
    let start = mistake.words.start;
    if let Some((opener, closer)) = unclosed(reader, start) {
        let is_bracket = !is_word(reader.words.text_of(opener));
        let message = if is_bracket {
            format!("to close this {}", quote(reader, opener))
        } else {
            format!("this {} needs its {}", quote(reader, opener), description(reader, closer))
        };
        labels.push(Label { span: reader.words.span(opener), message });
    }
    let (end, detected) = (mistake.words.end, mistake.detected);
    if detected > end
        && detected < reader.words.end()
        && (end + 1..=detected).any(|word| reader.words[word].gap == Gap::Line)
    {
        let message = format!("the mistake shows at this {}", quote(reader, detected));
        labels.push(Label { span: reader.words.span(detected), message });
    }
    labels
}

/// The word that opened what the tokens inserted before `word` close first, and the closer.
fn unclosed(reader: &mut Reader<'_>, word: usize) -> Option<(usize, u16)> {
    /// How far after the word that made a closer owed its own opener is sought, as `{` is after `while`.
    const LONGEST_HEAD: usize = 256;
    let origin = reader.opener_before(word)?;
    let mut config = reader.history[word].config;
    let owed = reader.machine.debt(config).closers;
    let kinds = reader.words.insertion(word)?.kinds.iter().take(LONGEST_LIST);
    let closer = kinds.copied().find(|&kind| {
        config = reader.machine.feed(config, kind, Origin::Recovery).unwrap_or(config);
        reader.machine.debt(config).closers < owed
    })?;
    let pairs = reader.tables.hints.pairs;
    let opens = |word: usize| !reader.words[word].is_skipped && pairs.contains(&(reader.words[word].taken_as, closer));
    let mut head =
        (origin..word.min(origin + LONGEST_HEAD)).filter(|_| !is_word(reader.tables.tokens[usize::from(closer)].text));
    let opener = head.find(|&word| opens(word)).unwrap_or(origin);
    (!reader.words.is_edited(opener) && !reader.words.span(opener).is_empty()).then_some((opener, closer))
}

fn is_literal(reader: &Reader<'_>, kind: u16) -> bool {
    reader.tables.tokens[usize::from(kind)].is_literal
}

fn description<'a>(reader: &Reader<'a>, kind: u16) -> &'a str {
    reader.tables.tokens[usize::from(kind)].description
}

/// A word as a message shows it: its text if that is short and plain, or else what its kind is called.
fn quote(reader: &Reader<'_>, word: usize) -> String {
    let (kind, text) = (reader.words[word].kind, reader.words.text_of(word));
    if text.trim().is_empty() && kind != UNKNOWN { description(reader, kind).into() } else { quote_text(text) }
}

fn quote_all(reader: &Reader<'_>, words: Range<usize>) -> String {
    let text = &reader.words.text[reader.words.span(words.start).start..reader.words.span(words.end - 1).end];
    if text.trim().is_empty() { quote(reader, words.start) } else { quote_text(text) }
}

fn quote_text(text: &str) -> String {
    let mut quoted = String::from("`");
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST_QUOTE || (count > 0 && matches!(character, '\n' | '\r')) {
            quoted.push('…');
            break;
        } else if character != ' ' && is_invisible(character) {
            quoted.extend(character.escape_default());
        } else {
            quoted.push(character);
        }
    }
    quoted + "`"
}

fn is_invisible(character: char) -> bool {
    character.is_control()
        || character.is_whitespace()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

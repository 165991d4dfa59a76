//! Diagnostics as text for a terminal.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::excerpt::excerpts;
use super::{Diagnostic, Label, Severity};
use crate::source::{FileId, Sources};

/// A line of a message is cut after this many characters, since it may quote a name of any length.
const LONGEST_MESSAGE_LINE: usize = 1000;
/// Wide enough that the renderer cuts nothing more from an excerpt.
const WIDTH: usize = 1000;

/// Shows each diagnostic with its lines of source, and a blank line after it.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(WIDTH);
    let mut text = String::new();
    for diagnostic in diagnostics {
        text.push_str(&renderer.render(&[group(diagnostic, sources)]));
        text.push_str("\n\n");
    }
    text
}

/// Escapes the characters that a terminal would act on, line ends included.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Control characters, and those that break a line or reorder it.
pub(super) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

fn group(diagnostic: &Diagnostic, sources: &Sources) -> Group<'static> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(one_line(&diagnostic.message)).id(diagnostic.code));
    let labels: Vec<&Label> = std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary).collect();
    let mut files: Vec<FileId> = Vec::new();
    for first in &labels {
        let file = first.span.file;
        if files.contains(&file) || file.0 as usize >= sources.files.len() {
            continue;
        }
        files.push(file);
        let source = sources.file(file);
        // The place is given apart from the excerpt, whose columns are off where a line was cut.
        let (line, column) = sources.line_column(first.span);
        group = group.element(Origin::path(printable(&source.path.to_string_lossy())).line(line).char_column(column));
        let in_file: Vec<&Label> = labels.iter().copied().filter(|label| label.span.file == file).collect();
        for excerpt in excerpts(source, &in_file) {
            let mut snippet = Snippet::source(excerpt.text).line_start(excerpt.first_line);
            for (label, range) in excerpt.labels {
                let is_primary = std::ptr::eq(label, &diagnostic.primary);
                let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
                let words = (!label.message.is_empty()).then(|| one_line(&label.message));
                snippet = snippet.annotation(kind.span(range).label(words));
            }
            group = group.element(snippet);
        }
    }
    for note in &diagnostic.notes {
        group = group.element(Level::NOTE.message(lines(note)));
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(Level::HELP.message(lines(help)));
    }
    group
}

fn one_line(text: &str) -> String {
    match text.char_indices().nth(LONGEST_MESSAGE_LINE) {
        Some((cut, _)) => printable(&text[..cut]) + "…",
        None => printable(text),
    }
}

fn lines(text: &str) -> String {
    text.split('\n').map(one_line).collect::<Vec<_>>().join("\n")
}

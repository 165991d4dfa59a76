//! Where the lines of a `.ll1` file break. Places are indices of lexemes.

use std::ops::Range;

use super::writer::{Gap, Writer};
use crate::syntax::ll1::ast::{Declaration, DeclarationKind, File};

const LINE_WIDTH: usize = 100;
/// After a wider left side, a rule of several lines has its arrow on the next line.
const WIDEST_HEAD: usize = 24;
/// The least space before a `=>` that lines up with others.
const NAME_GAP: usize = 2;
const BLOCK_INDENT: usize = 2;
const CONTINUATION_INDENT: usize = 4;

pub fn format(file: &File, text: &str) -> String {
    let mut layout = Layout { file, writer: Writer::new(file, text) };
    for declaration in &file.declarations {
        layout.declaration(declaration, 0);
    }
    layout.writer.finish()
}

struct Layout<'a> {
    file: &'a File,
    writer: Writer,
}

impl Layout<'_> {
    fn declaration(&mut self, declaration: &Declaration, indent: usize) {
        let words = self.words_of(declaration.span);
        match &declaration.kind {
            DeclarationKind::Rule(_) => self.rule(words),
            DeclarationKind::Precedence(levels) => {
                self.statement(words.start..words.start + 2, indent);
                for level in levels {
                    self.statement(self.words_of(level.span), indent + BLOCK_INDENT);
                }
                self.close_block(words.end - 1, indent);
            }
            DeclarationKind::Mode { members, .. } => {
                self.statement(words.start..words.start + 3, indent);
                for member in members {
                    self.declaration(member, indent + BLOCK_INDENT);
                }
                self.close_block(words.end - 1, indent);
            }
            _ => self.statement(words, indent),
        }
    }

    fn words_of(&self, span: crate::source::Span) -> Range<usize> {
        let index = |offset| self.file.lexemes.partition_point(|lexeme| lexeme.span.start < offset);
        index(span.start)..index(span.end)
    }

    fn close_block(&mut self, closer: usize, indent: usize) {
        self.writer.write(closer, Gap::Paragraph(indent));
        if self.writer.word(closer + 1) == ";" {
            self.writer.write(closer + 1, Gap::Usual);
        }
    }

    /// Any declaration but a rule. It is never broken next to its `=`, since a long pattern fits no line anyway.
    fn statement(&mut self, words: Range<usize>, indent: usize) {
        self.writer.continuation = indent + CONTINUATION_INDENT;
        self.writer.write(words.start, Gap::Paragraph(indent));
        if words.clone().any(|index| self.writer.word(index) == "=") {
            self.flat(words.start + 1..words.end);
        } else {
            self.fill(words.start + 1..words.end, indent + CONTINUATION_INDENT, false);
        }
    }

    fn flat(&mut self, words: Range<usize>) {
        words.for_each(|index| self.writer.write(index, Gap::Usual));
    }

    fn fits(&self, column: usize, words: Range<usize>) -> bool {
        self.writer.flat_width(words).is_some_and(|width| column + width <= LINE_WIDTH)
    }

    fn rule(&mut self, words: Range<usize>) {
        let arrow = words.clone().find(|&index| self.writer.word(index) == "->").expect("a rule has an arrow");
        self.statement(words.start..arrow, 0);
        // Each alternative starts with its arrow or bar, and the last has the `;`.
        let alternatives = self.split(arrow..words.end, |layout, index| layout.writer.word(index) == "|");
        let names: Vec<Option<usize>> = alternatives.iter().map(|words| self.node_name(words.clone())).collect();
        let is_commented = self.writer.must_break_before(arrow);
        let is_plain = alternatives.len() == 1 || names.iter().all(Option::is_none);
        if is_plain && !is_commented && self.fits(self.writer.column(), arrow..words.end) {
            return self.flat(arrow..words.end);
        }
        let is_arrow_below = is_commented || self.writer.column() > WIDEST_HEAD;
        let bar = if is_arrow_below { BLOCK_INDENT + 1 } else { self.writer.column() + 2 };
        let name_column = self.name_column(&alternatives, &names, bar);
        let is_list_of_symbols = alternatives.iter().all(|it| it.len() <= 2 + usize::from(it.end == words.end));
        let is_filled = is_list_of_symbols && self.writer.flat_width(arrow..words.end).is_some();
        for (alternative, name) in alternatives.iter().zip(names) {
            let gap = match alternative.start == arrow {
                true if is_arrow_below => Gap::Line(bar - 1),
                true => Gap::Usual,
                false if is_filled && self.fits(self.writer.column(), alternative.clone()) => Gap::Usual,
                false => Gap::Line(bar),
            };
            self.writer.write(alternative.start, gap);
            let indent = if alternatives.len() == 1 { bar + 2 } else { bar + 2 + BLOCK_INDENT };
            self.alternative(alternative.start + 1..alternative.end, name, name_column, indent);
        }
    }

    fn node_name(&self, mut alternative: Range<usize>) -> Option<usize> {
        alternative.find(|&index| self.writer.word(index) == "=>")
    }

    /// Where the `=>` of the alternatives line up: after the widest that leaves room for every name.
    fn name_column(&self, alternatives: &[Range<usize>], names: &[Option<usize>], bar: usize) -> Option<usize> {
        let named = || alternatives.iter().zip(names).filter_map(|(words, name)| Some((words, (*name)?)));
        let widest_name = named().filter_map(|(words, name)| self.writer.flat_width(name..words.end)).max()?;
        let ends = named().filter_map(|(words, name)| Some(bar + 1 + self.writer.flat_width(words.start + 1..name)?));
        let end = ends.filter(|end| end + 1 + widest_name <= LINE_WIDTH).max()?;
        (alternatives.len() > 1).then_some(end + NAME_GAP)
    }

    fn alternative(&mut self, words: Range<usize>, name: Option<usize>, name_column: Option<usize>, indent: usize) {
        self.fill(words.start..name.unwrap_or(words.end), indent, true);
        let Some(name) = name else { return };
        let gap = match name_column {
            _ if !self.fits(self.writer.column() + NAME_GAP, name..name + 2) => Gap::Line(indent),
            Some(column) => Gap::Pad(column.max(self.writer.column() + NAME_GAP)),
            None => Gap::Usual,
        };
        self.writer.write(name, gap);
        self.flat(name + 1..words.end);
    }

    /// Puts as many items on each line as fit. With `keeps_first`, the first stays on the current line.
    fn fill(&mut self, words: Range<usize>, indent: usize, keeps_first: bool) {
        for item in self.split(words.clone(), Self::starts_item) {
            self.writer.continuation = indent;
            let stays = keeps_first && item.start == words.start || self.writer.column() <= indent;
            let is_next_line =
                !stays && self.writer.is_spaced(item.start) && !self.fits(self.writer.column(), item.clone());
            self.item(item, if is_next_line { Gap::Line(indent) } else { Gap::Usual });
        }
        self.writer.continuation = indent;
    }

    fn starts_item(&self, index: usize) -> bool {
        let binds = |index| matches!(self.writer.word(index), "**" | "++" | "~");
        self.writer.is_spaced(index) && !binds(index) && !binds(index - 1) && self.writer.word(index) != ";"
    }

    fn item(&mut self, words: Range<usize>, gap: Gap) {
        let mut next = words.start;
        while next < words.end {
            self.writer.write(next, if next == words.start { gap } else { Gap::Usual });
            next += 1;
            if self.writer.word(next - 1) == "(" && !self.fits(self.writer.column(), next..words.end) {
                next = self.group(next - 1);
            }
        }
    }

    /// Writes the inside of a group that is too long for its line, and returns the place of its `)`.
    fn group(&mut self, opener: usize) -> usize {
        let mut depth = 0;
        let closer = (opener..).find(|&index| {
            depth += self.nesting(index);
            depth == 0
        });
        let closer = closer.expect("the brackets of a file without errors match");
        // The bound keeps deep nesting from drifting off the page.
        let (inside, outer) = (self.writer.column().clamp(1, LINE_WIDTH / 2), self.writer.continuation);
        let branches = self.split(opener + 1..closer, |layout, index| layout.writer.word(index) == "|");
        let is_filled = branches.iter().all(|branch| branch.len() <= 2);
        for mut branch in branches {
            if self.writer.word(branch.start) == "|" {
                self.writer.continuation = inside - 1;
                let stays = branch.start == opener + 1 || is_filled && self.fits(self.writer.column(), branch.clone());
                self.writer.write(branch.start, if stays { Gap::Usual } else { Gap::Line(inside - 1) });
                branch.start += 1;
                self.fill(branch, inside + 1, true);
            } else {
                self.fill(branch, inside, true);
            }
        }
        self.writer.continuation = outer;
        closer
    }

    fn nesting(&self, index: usize) -> isize {
        match self.writer.word(index) {
            "(" | "<" => 1,
            ")" | ">" => -1,
            _ => 0,
        }
    }

    /// Cuts before each word outside brackets that `starts_part` picks. No part is empty.
    fn split(&self, words: Range<usize>, starts_part: fn(&Self, usize) -> bool) -> Vec<Range<usize>> {
        let mut parts: Vec<Range<usize>> = Vec::new();
        let mut depth = 0;
        for index in words {
            match parts.last_mut() {
                Some(part) if depth > 0 || !starts_part(self, index) => part.end += 1,
                _ => parts.push(index..index + 1),
            }
            depth += self.nesting(index);
        }
        parts
    }
}

//! Lines and columns, worked out only for those who ask.

use alloc::vec::Vec;
use core::ops::Range;

/// Characters are counted ahead in blocks of this many bytes, so that a column in a huge line is quick to find.
const BLOCK: usize = 512;

/// A place as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// In characters, from 1. A byte-order mark takes no column.
    pub column: usize,
}

/// Turns byte offsets into lines and columns. A line ends with LF, CRLF or CR.
///
/// ```
/// let lines = ll1gen_runtime::LineIndex::new("a\r\nβγ");
/// let position = lines.position(5);
/// assert_eq!((position.line, position.column), (2, 2));
/// assert_eq!([lines.offset(2, 2), lines.offset(1, 9), lines.offset(3, 1)], [Some(5), Some(1), None]);
/// assert_eq!(lines.line_span(1), Some(0..1));
/// ```
#[derive(Clone, Debug)]
pub struct LineIndex<'t> {
    text: &'t str,
    line_starts: Vec<usize>,
    characters_before_block: Vec<usize>,
}

impl<'t> LineIndex<'t> {
    /// Indexes `text` in one pass.
    pub fn new(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let mut line_starts = alloc::vec![text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len()];
        line_starts.extend((0..bytes.len()).filter(|&at| ends_line(bytes, at)).map(|at| at + 1));
        let mut characters_before_block = alloc::vec![0];
        let mut total = 0;
        for block in bytes.chunks_exact(BLOCK) {
            total += count_characters(block);
            characters_before_block.push(total);
        }
        Self { text, line_starts, characters_before_block }
    }

    /// Where the byte at `offset` stands. An offset past the end counts as the end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.clamp(self.line_starts[0], self.text.len());
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.characters_before(offset) - self.characters_before(self.line_starts[line - 1]) + 1;
        Position { line, column }
    }

    /// The offset of a line and a column, both from 1. A column past the end of its line counts as that end.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let span = self.line_span(line)?;
        let found = self.text[span.clone()].char_indices().nth(column.checked_sub(1)?);
        Some(found.map_or(span.end, |(at, _)| span.start + at))
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_span(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.line_starts.get(line.checked_sub(1)?)?;
        let end = self.line_starts.get(line).map_or(self.text.len(), |&next| next);
        Some(start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len())
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.characters_before_block[block] + count_characters(&self.text.as_bytes()[block * BLOCK..offset])
    }
}

/// Finds the positions of rising offsets, which is far cheaper than an index when they are few.
pub(crate) struct LineCursor<'t> {
    text: &'t str,
    offset: usize,
    position: Position,
}

impl<'t> LineCursor<'t> {
    pub fn new(text: &'t str) -> Self {
        let text_start = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        Self { text, offset: text_start, position: Position { line: 1, column: 1 } }
    }

    /// An offset before the last one counts as that one.
    pub fn position(&mut self, offset: usize) -> Position {
        let (bytes, offset) = (self.text.as_bytes(), offset.clamp(self.offset, self.text.len()));
        if let Some(line_end) = (self.offset..offset).rfind(|&at| ends_line(bytes, at)) {
            let passed = &bytes[self.offset..=line_end];
            self.position.line += if passed.contains(&b'\r') {
                (self.offset..=line_end).filter(|&at| ends_line(bytes, at)).count()
            } else {
                // Sums that fit in a byte are what the compiler vectorises best.
                let line_feeds = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
                passed.chunks(192).map(|chunk| usize::from(line_feeds(chunk))).sum()
            };
            (self.offset, self.position.column) = (line_end + 1, 1);
        }
        self.position.column += count_characters(&bytes[self.offset..offset]);
        self.offset = offset;
        self.position
    }
}

/// Whether the byte at `at` is the last one of a line end.
pub(crate) fn ends_line(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

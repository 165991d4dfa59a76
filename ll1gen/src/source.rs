//! The text of a grammar's files, and places in it.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

/// Which of the [`Sources`] a span lies in. The file that the user named is the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    /// The empty span where this one starts.
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span where this one ends.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One file, decoded.
#[derive(Clone, Debug)]
pub struct Source {
    /// The path as the user would write it.
    pub path: PathBuf,
    pub text: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(path: PathBuf, text: String) -> Self {
        Self { line_starts: line_starts(&text), path, text }
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The line that holds a byte, counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// The bytes of a line, without its line end or a byte-order mark.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.line_starts[line];
        let end = self.line_starts.get(line + 1).copied().unwrap_or(self.text.len());
        start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()
    }

    /// Both count from 1, and the column counts characters.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        let before = self.text.get(self.line_starts[line]..offset).unwrap_or_default();
        (line + 1, before.chars().count() + 1)
    }
}

/// A line ends with LF, CRLF or CR.
fn line_starts(text: &str) -> Vec<usize> {
    let bytes = text.as_bytes();
    let mut starts = vec![if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 }];
    let mut next = 0;
    while next < bytes.len() {
        let byte = bytes[next];
        next += 1;
        if byte == b'\n' || byte == b'\r' && bytes.get(next) != Some(&b'\n') {
            starts.push(next);
        }
    }
    starts
}

/// A grammar file and all that it imports.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Vec<Source>,
}

impl Sources {
    pub fn file(&self, id: FileId) -> &Source {
        &self.files[id.0 as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }

    /// Where a span starts. Both count from 1, and the column counts characters.
    pub fn line_column(&self, span: Span) -> (usize, usize) {
        self.file(span.file).line_column(span.start as usize)
    }
}

/// Why bytes are not text, and where.
#[derive(Clone, Debug)]
pub struct DecodeError {
    /// The text up to the fault.
    pub valid: String,
    /// What is wrong, without the place.
    pub cause: String,
}

impl DecodeError {
    pub fn line_column(&self) -> (usize, usize) {
        Source::new(PathBuf::new(), self.valid.clone()).line_column(self.valid.len())
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_column();
        write!(formatter, "{} at line {line}, column {column}", self.cause)
    }
}

/// Reads UTF-8, or UTF-16 with a byte-order mark. The mark is kept, as U+FEFF.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(DecodeError { valid: String::new(), cause: "unsupported UTF-32".into() })
        }
        [0xff, 0xfe, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => std::str::from_utf8(bytes).map(str::to_owned).map_err(|error| DecodeError {
            valid: String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into_owned(),
            cause: format!("invalid UTF-8 (byte 0x{:02X})", bytes[error.valid_up_to()]),
        }),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let mut valid = String::with_capacity(bytes.len() / 2);
    for decoded in char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]))) {
        match decoded {
            Ok(character) => valid.push(character),
            Err(_) => return Err(DecodeError { valid, cause: "invalid UTF-16 (half a surrogate pair)".into() }),
        }
    }
    if bytes.len() % 2 == 1 {
        return Err(DecodeError { valid, cause: "invalid UTF-16 (half a character)".into() });
    }
    Ok(valid)
}

//! The text of a grammar's files, and places in it.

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
}

//! Finds the examples in the manual. The build script of the generated parsers' tests uses this file too.

use std::path::{Path, PathBuf};

/// A block of code in a Markdown page.
pub struct Fence {
    /// The line that opens it, from 1.
    pub line: usize,
    pub language: String,
    /// The word after the language, which makes the block a file.
    pub file: Option<String>,
    pub text: String,
}

/// README.md and the pages under docs/.
pub fn pages(repository: &Path) -> Vec<PathBuf> {
    let mut pages: Vec<_> = repository.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.push(repository.join("README.md"));
    pages.retain(|page| page.is_file() && page.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    pages
}

pub fn fences(page: &Path) -> Vec<Fence> {
    let markdown = std::fs::read_to_string(page).unwrap();
    let (mut lines, mut fences) = (markdown.lines().zip(1..), Vec::new());
    while let Some((opener, line)) = lines.find(|(line, _)| line.trim_start().starts_with("```")) {
        let info = opener.trim_start().trim_start_matches('`');
        let closer = &opener[..opener.len() - info.len()];
        let indent = closer.trim_end_matches('`');
        let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim_end() != closer);
        let text = body.flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"]).collect();
        let mut words = info.split_whitespace().map(str::to_owned);
        fences.push(Fence { line, language: words.next().unwrap_or_default(), file: words.next(), text });
    }
    fences
}

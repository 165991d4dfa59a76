//! Corpus tests: inputs with the trees or errors that they should give.

mod file;

use std::io;
use std::path::{Path, PathBuf};

use ll1gen_runtime::Tree;

pub use file::{Case, Corpus};

use crate::tools::tree_formats::Sexpr;

/// The expectation of a case that only has to be rejected, whatever the errors say.
const ANY_ERROR: &str = "error";

/// The corpus files of `name.ll1`: `name.corpus` and each `name.TOPIC.corpus` beside it.
pub fn files_beside(grammar: &Path) -> io::Result<Vec<PathBuf>> {
    let prefix = format!("{}.", grammar.file_stem().unwrap_or_default().display());
    let mut files = Vec::new();
    for entry in grammar.with_file_name(".").read_dir()? {
        let name = entry?.file_name();
        let text = name.to_string_lossy();
        if text.starts_with(&prefix) && text.ends_with(".corpus") {
            files.push(grammar.with_file_name(&name));
        }
    }
    files.sort();
    Ok(files)
}

/// What a case should expect: the tree of valid input, or else one line for each error.
pub fn result_of(tree: &Tree<'_>) -> String {
    if tree.errors().is_empty() {
        return format!("{:#}\n", Sexpr(tree.syntax()));
    }
    let line = |error| format!("{}\n", crate::diagnostic::printable(&format!("{ANY_ERROR} {error}")));
    tree.errors().iter().map(line).collect()
}

impl Case {
    /// Whether `result` is what the case expects, however its lines are broken and indented.
    pub fn accepts(&self, result: &str) -> bool {
        let joined = |text: &str| text.trim().lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let expected = joined(&self.expected);
        expected == joined(result) || (expected == ANY_ERROR && result.starts_with(ANY_ERROR))
    }

    /// The lines that turn what the case expects into `result`.
    pub fn diff(&self, result: &str) -> String {
        let expected: String = self.expected.trim().lines().flat_map(|line| [line, "\n"]).collect();
        let diff = similar::TextDiff::from_lines(expected.as_str(), result);
        diff.unified_diff().header("expected", "actual").to_string()
    }
}

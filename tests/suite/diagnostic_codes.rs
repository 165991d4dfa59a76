//! The manual lists every code of a diagnostic.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support::repository;

fn codes_in_source(folder: &Path, found: &mut BTreeSet<String>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            codes_in_source(&path, found);
            continue;
        }
        let source = std::fs::read_to_string(path).unwrap();
        for call in ["Diagnostic::error(", "Diagnostic::warning(", "Diagnostic::remark("] {
            let literals = source.split(call).skip(1).filter_map(|rest| rest.trim_start().strip_prefix('"'));
            found.extend(literals.map(|rest| rest.split('"').next().unwrap().to_owned()));
        }
    }
}

#[test]
fn every_code_is_documented() {
    let mut used = BTreeSet::new();
    codes_in_source(&repository("ll1gen/src"), &mut used);
    assert!(used.contains("undefined-name"));
    let page = std::fs::read_to_string(repository("docs/diagnostics.md")).unwrap();
    let first_cells: String = page.lines().filter_map(|line| line.split('|').nth(1)).collect();
    used.retain(|code| !first_cells.contains(&format!("`{code}`")));
    assert!(used.is_empty(), "docs/diagnostics.md does not list {used:?}");
}

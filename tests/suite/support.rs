//! Runs the command line as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;

/// What one run printed, and how it ended.
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The path of a file in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// Runs `ll1gen` in `folder`.
pub fn run_in(folder: &Path, arguments: &[&str]) -> Run {
    let output =
        Command::new(env!("CARGO_BIN_EXE_ll1gen-under-test")).current_dir(folder).args(arguments).output().unwrap();
    Run {
        status: output.status.code().expect("no signal ends the program"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// A new folder that holds `files`, each a name and a text.
pub fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// Runs `ll1gen` in a new folder that holds `files`.
pub fn run_with(files: &[(&str, &str)], arguments: &[&str]) -> Run {
    run_in(folder_with(files).path(), arguments)
}

/// The path of each grammar in grammars/, from the root of the repository.
pub fn shipped_grammars() -> Vec<String> {
    let names =
        repository("grammars").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut paths: Vec<_> =
        names.filter(|name| name.ends_with(".ll1")).map(|name| format!("grammars/{name}")).collect();
    paths.sort();
    paths
}

//! Writes files so that a failed run never damages the old one.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Gives `path` these contents in one step, and says whether it had others before. A file that is already right keeps
/// its time stamp, so that nothing is rebuilt for it.
pub fn write_if_changed(path: &Path, contents: &[u8]) -> io::Result<bool> {
    let old = match fs::metadata(path) {
        Ok(old) => old,
        Err(error) if error.kind() == ErrorKind::NotFound => return replace(path, contents, None).map(|()| true),
        Err(error) => return Err(error),
    };
    if !old.is_file() {
        // A device or a pipe must not be renamed over, and a folder gets the system's own refusal.
        return fs::write(path, contents).map(|()| true);
    }
    if old.len() == contents.len() as u64 && fs::read(path)? == contents {
        return Ok(false);
    }
    if old.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Resolving the path first keeps a symbolic link a link.
    replace(&fs::canonicalize(path)?, contents, Some(old.permissions())).map(|()| true)
}

/// Whether both paths lead to one existing file.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((fs::canonicalize(one), fs::canonicalize(other)), (Ok(one), Ok(other)) if one == other)
}

fn replace(path: &Path, contents: &[u8], permissions: Option<fs::Permissions>) -> io::Result<()> {
    let (draft_path, mut draft) = create_beside(path)?;
    let mut result = draft.write_all(contents);
    if let (Ok(()), Some(permissions)) = (&result, permissions) {
        result = draft.set_permissions(permissions);
    }
    drop(draft);
    let result = result.and_then(|()| fs::rename(&draft_path, path));
    if result.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&draft_path);
    }
    result
}

/// Makes a new file in the folder of `path`, because a rename is atomic only within one file system.
fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0u32;
    loop {
        let draft = path.with_file_name(format!(".ll1gen-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&draft) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (draft, file)),
        }
    }
}

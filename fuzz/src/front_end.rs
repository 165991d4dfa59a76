//! Loading, reporting and formatting a grammar.

use ll1gen::fuzzing::{format, read};

use crate::{EVERYTHING, assert_printable};

/// A grammar is read or gets an error. Formatting it changes no rule, and formatting it again changes nothing.
pub fn check(path: &str, bytes: &[u8], letters: bool) {
    let read = |bytes: &[u8]| read(&[(path, bytes), EVERYTHING[1]], letters);
    let reading = read(bytes);
    assert_printable(&reading.report);
    assert!(reading.rules.is_some() || reading.report.contains("error["), "refused without an error");

    let Some(formatted) = format(path, bytes) else { return };
    assert_eq!(read(formatted.as_bytes()).rules, reading.rules, "formatting changed the grammar:\n{formatted}");
    assert_eq!(format(path, formatted.as_bytes()).as_ref(), Some(&formatted), "formatting does not settle");
}

//! The protocol's way to name files and places: URIs, and columns in UTF-16 code units.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::source::{Source, Sources, Span};

pub fn utf16_length(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.encode_utf16().count() }
}

pub fn position(source: &Source, offset: usize) -> Value {
    let line = source.line_of(offset);
    let before = source.text.get(source.line_range(line).start..offset).unwrap_or_default();
    json!({ "line": line, "character": utf16_length(before) })
}

pub fn range(sources: &Sources, span: Span) -> Value {
    let source = sources.file(span.file);
    json!({ "start": position(source, span.start as usize), "end": position(source, span.end as usize) })
}

/// A position past the end of its line, or of the file, means that end.
pub fn offset(source: &Source, position: &Value) -> usize {
    let number = |key: &str| position[key].as_u64().unwrap_or(0) as usize;
    if number("line") >= source.line_count() {
        return source.text.len();
    }
    let line = source.line_range(number("line"));
    let (wanted, mut units) = (number("character"), 0);
    for (index, character) in source.text[line.clone()].char_indices() {
        units += character.len_utf16();
        if units > wanted {
            return line.start + index;
        }
    }
    line.end
}

/// A document that is not a file, such as `untitled:1`, goes by its URI.
pub fn path(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return PathBuf::from(uri) };
    let rest =
        rest.strip_prefix("//localhost").or(rest.strip_prefix("//").filter(|it| it.starts_with('/'))).unwrap_or(rest);
    let (mut bytes, mut next) = (Vec::new(), 0);
    while let Some(&byte) = rest.as_bytes().get(next) {
        let digits = rest.get(next + 1..next + 3).filter(|_| byte == b'%');
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(byte));
        next += if escaped.is_some() { 3 } else { 1 };
    }
    let has_drive = cfg!(windows) && bytes.get(2) == Some(&b':');
    PathBuf::from(String::from_utf8_lossy(&bytes[usize::from(has_drive)..]).into_owned())
}

pub fn uri(path: &Path) -> String {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    let mut uri = "file://".to_owned();
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            write!(uri, "%{byte:02X}").expect("a string takes any text");
        }
    }
    uri
}

//! Literals to and from their quoted form, with Rust's escapes.

use std::ops::Range;

use crate::diagnostic::printable;

/// Puts `text` in double quotes, so that it reads back as itself.
pub fn quote(text: &str) -> String {
    format!("\"{}\"", printable(&text.replace('\\', "\\\\").replace('"', "\\\"")))
}

/// What stands between the first and the last character.
pub fn between_quotes(quoted: &str) -> &str {
    let mut characters = quoted.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

/// Undoes the escapes. One that is not valid stays as written, and is listed with its place.
pub fn unescape(escaped: &str) -> (String, Vec<Range<usize>>) {
    let (mut text, mut invalid) = (String::new(), Vec::new());
    let mut rest = escaped;
    while let Some((plain, after)) = rest.split_once('\\') {
        text.push_str(plain);
        if let Some((character, length)) = escape(after) {
            text.push(character);
            rest = &after[length..];
        } else {
            let start = escaped.len() - after.len();
            invalid.push(start - 1..start + after.chars().next().map_or(0, char::len_utf8));
            text.push('\\');
            rest = after;
        }
    }
    text.push_str(rest);
    (text, invalid)
}

/// The character and the length of the escape that `text` starts with, after its backslash.
fn escape(text: &str) -> Option<(char, usize)> {
    let from_hex = |digits: &str| {
        let is_plain = !digits.starts_with('+');
        u32::from_str_radix(digits, 16).ok().filter(|_| is_plain).and_then(char::from_u32)
    };
    match text.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        '0' => Some(('\0', 1)),
        same @ ('\\' | '"' | '\'') => Some((same, 1)),
        'x' => Some((from_hex(text.get(1..3)?).filter(char::is_ascii)?, 3)),
        'u' => {
            let inside = text.strip_prefix("u{")?;
            let length = inside.bytes().take_while(|byte| byte.is_ascii_hexdigit() || *byte == b'_').count();
            let character = from_hex(&inside[..length].replace('_', ""))?;
            inside[length..].starts_with('}').then_some((character, length + 3))
        }
        _ => None,
    }
}

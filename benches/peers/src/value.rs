//! The owned JSON value that both ll1gen's actions and lalrpop's build, with the same code for strings and numbers.

#[derive(Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(f64),
    String(String),
    Array(Vec<Value>),
    Object(Vec<(String, Value)>),
}

/// The value of a valid number token.
#[inline]
pub fn number(token: &str) -> Value {
    Value::Number(token.parse().expect("the lexer has checked the number"))
}

/// The contents of a valid string token.
#[inline]
pub fn string(token: &str) -> String {
    let body = &token[1..token.len() - 1];
    if body.contains('\\') { unescape(body) } else { body.to_owned() }
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    let mut units = Vec::new();
    while let Some(backslash) = rest.find('\\') {
        text.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        // A run of `\u` escapes is decoded together, because two of them may be one character.
        while let Some(digits) = rest.strip_prefix("\\u") {
            units.push(u16::from_str_radix(&digits[..4], 16).expect("the lexer has checked the escape"));
            rest = &digits[4..];
        }
        if units.is_empty() {
            text.push(match rest.as_bytes()[1] {
                b'b' => '\u{8}',
                b'f' => '\u{c}',
                b'n' => '\n',
                b'r' => '\r',
                b't' => '\t',
                itself => itself.into(),
            });
            rest = &rest[2..];
        }
        text.extend(char::decode_utf16(units.drain(..)).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)));
    }
    text + rest
}

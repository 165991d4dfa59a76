//! Turns a grammar's names and literals into the words of Rust identifiers.

use super::scripts;

/// Longer names, which only literals and template instances bring about, are cut.
const MAX_WORDS: usize = 24;

/// `UpperCamelCase` for a rule or a node. A name that is written so already, like `HTML`, stays as it is.
pub fn type_name(name: &str) -> String {
    let is_camel = name.starts_with(char::is_uppercase) && name.chars().all(char::is_alphanumeric);
    if is_camel { identifier(name) } else { camel(name) }
}

pub fn camel(name: &str) -> String {
    let words = words(name).into_iter().map(|word| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    });
    identifier(&(lead(name).to_owned() + &words.collect::<String>()))
}

pub fn snake(name: &str) -> String {
    identifier(&(lead(name).to_owned() + &words(name).join("_")))
}

/// A literal's text with its punctuation spelled out: `+=` is `plus_eq`.
pub fn spell(text: &str) -> String {
    match text {
        "->" => return "arrow".into(),
        "=>" => return "fat_arrow".into(),
        "<-" => return "left_arrow".into(),
        _ => {}
    }
    let letters: Vec<char> = text.chars().collect();
    let mut spelled = String::from(if text.starts_with(|it: char| it.is_ascii_digit()) { "digit" } else { "" });
    for (at, &letter) in letters.iter().enumerate() {
        let is_in_word = |at: usize| letters.get(at).is_some_and(|&it| it != '_' && is_word_part(it));
        if is_in_word(at) {
            spelled.push(letter);
        } else if matches!(letter, ' ' | '_') && is_in_word(at.wrapping_sub(1)) && is_in_word(at + 1) {
            spelled.push('_');
        } else {
            spelled += &punctuation(letter).map_or(format!("_u{:04x}_", u32::from(letter)), |name| format!("_{name}_"));
        }
    }
    spelled.trim_matches('_').to_owned()
}

/// A leading underscore stays, as grammars from other tools often have both `_expr` and `expr`.
fn lead(name: &str) -> &str {
    if name.starts_with('_') && name.contains(char::is_alphanumeric) { "_" } else { "" }
}

/// In lower case, and never none.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let mut words = vec![String::new()];
    for (at, &letter) in letters.iter().enumerate() {
        if matches!(letter, '\'' | '′' | '’') {
            words.extend(["prime".into(), String::new()]);
        } else if letter == '_' || !is_word_part(letter) {
            words.push(String::new());
        } else {
            let follows_lower = at > 0 && letters[at - 1].is_lowercase();
            if letter.is_uppercase() && (follows_lower || letters.get(at + 1).is_some_and(|it| it.is_lowercase())) {
                words.push(String::new());
            }
            words.last_mut().expect("there is a word").extend(letter.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    if words.is_empty() {
        words.extend(spell(name).split('_').filter(|word| !word.is_empty()).map(String::from));
    }
    if words.is_empty() {
        words.push("empty".into());
    }
    words.truncate(MAX_WORDS);
    words
}

/// Replaces each character that cannot safely stand in an identifier by its code.
fn identifier(text: &str) -> String {
    if !text.is_ascii()
        && let Some(latin) = scripts::as_latin(text)
    {
        return identifier(&latin);
    }
    let mut identifier = String::new();
    for letter in text.chars() {
        if !is_word_part(letter) || scripts::is_unstable(letter) {
            identifier += &format!("u{:04x}", u32::from(letter));
        } else {
            if identifier.is_empty() && !is_identifier(letter, "") {
                identifier.push('_');
            }
            identifier.push(letter);
        }
    }
    identifier
}

fn is_word_part(letter: char) -> bool {
    letter.is_ascii_digit() || is_identifier(letter, "x")
}

/// Whether `letter` may follow `before` in an identifier.
fn is_identifier(letter: char, before: &str) -> bool {
    if letter.is_ascii() {
        return letter.is_ascii_alphabetic() || letter == '_';
    }
    let text = format!("{before}{letter}");
    syn::parse_str::<syn::Ident>(&text).is_ok_and(|identifier| identifier == text)
}

fn punctuation(letter: char) -> Option<&'static str> {
    Some(match letter {
        '!' => "bang",
        '"' => "double_quote",
        '#' => "hash",
        '$' => "dollar",
        '%' => "percent",
        '&' => "amp",
        '\'' => "quote",
        '(' => "l_paren",
        ')' => "r_paren",
        '*' => "star",
        '+' => "plus",
        ',' => "comma",
        '-' => "minus",
        '.' => "dot",
        '/' => "slash",
        ':' => "colon",
        ';' => "semicolon",
        '<' => "lt",
        '=' => "eq",
        '>' => "gt",
        '?' => "question",
        '@' => "at",
        '[' => "l_bracket",
        '\\' => "backslash",
        ']' => "r_bracket",
        '^' => "caret",
        '_' => "underscore",
        '`' => "backtick",
        '{' => "l_brace",
        '|' => "pipe",
        '}' => "r_brace",
        '~' => "tilde",
        ' ' => "space",
        '\t' => "tab",
        '\n' => "newline",
        '\r' => "carriage_return",
        '←' => "left_arrow",
        '↑' => "up_arrow",
        '→' => "right_arrow",
        '↓' => "down_arrow",
        '¬' => "not",
        '∧' => "and",
        '∨' => "or",
        '×' => "times",
        '÷' => "divide",
        '≠' => "not_eq",
        '≤' => "le",
        '≥' => "ge",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_rust_words() {
        let cases = [
            ("if_stmt", "IfStmt", "if_stmt"),
            ("HTTPServer", "HTTPServer", "http_server"),
            ("E''", "EPrimePrime", "e_prime_prime"),
            ("_expr", "_Expr", "_expr"),
            ("_", "Underscore", "underscore"),
            ("1st rule", "_1stRule", "_1st_rule"),
            ("выражение", "Выражение", "выражение"),
            ("式", "式", "式"),
            ("α", "A", "a"),
            ("λ", "Λ", "λ"),
            ("e\u{301}", "Eu0301", "eu0301"),
        ];
        for (name, as_type, as_method) in cases {
            assert_eq!((type_name(name).as_str(), snake(name).as_str()), (as_type, as_method));
        }
    }

    #[test]
    fn literals_are_spelled_out() {
        let cases = [
            ("+=", "PlusEq"),
            ("(", "LParen"),
            ("not in", "NotIn"),
            ("@media", "AtMedia"),
            ("SELECT", "Select"),
            ("0x", "Digit0x"),
            ("↑", "UpArrow"),
            ("🙂", "U1f642"),
        ];
        for (text, name) in cases {
            assert_eq!(camel(&spell(text)), name);
        }
    }
}

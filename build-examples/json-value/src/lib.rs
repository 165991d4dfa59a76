//! JSON to an owned value through actions, with no tree in between.

use std::ops::Range;

use ll1gen_runtime::{EvaluationError, Options};

mod json {
    ll1gen_runtime::include_parser!("json");
}

use json::Terminal;

/// The parser could take any depth, but dropping or printing a `Value` recurses.
const MAX_DEPTH: usize = 1000;

/// A JSON value.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// `null`
    Null,
    /// `true` or `false`
    Bool(bool),
    /// The nearest `f64`.
    Number(f64),
    /// With its escapes resolved.
    String(String),
    /// `[…]`
    Array(Vec<Value>),
    /// The members as they stand, repeated keys too.
    Object(Vec<(String, Value)>),
}

/// What the grammar lets through but a `Value` cannot hold.
pub type Unfit = &'static str;

/// Reads one JSON text.
pub fn from_str(text: &str) -> Result<Value, EvaluationError<Unfit>> {
    json::evaluate_with(text, &Options::new().max_depth(MAX_DEPTH), &mut Builder)
}

struct Builder;

impl json::Actions<'_> for Builder {
    type Error = Unfit;
    type Document = Value;
    type Value = Value;
    type Object = Vec<(String, Value)>;
    type Member = (String, Value);
    type Array = Vec<Value>;

    fn document(&mut self, value: Value, _: Range<usize>) -> Result<Value, Unfit> {
        Ok(value)
    }

    fn value_object(&mut self, members: Self::Object, _: Range<usize>) -> Result<Value, Unfit> {
        Ok(Value::Object(members))
    }

    fn value_array(&mut self, items: Vec<Value>, _: Range<usize>) -> Result<Value, Unfit> {
        Ok(Value::Array(items))
    }

    fn value_string(&mut self, string: Terminal, _: Range<usize>) -> Result<Value, Unfit> {
        unescape(string.text()).map(Value::String)
    }

    fn value_number(&mut self, number: Terminal, _: Range<usize>) -> Result<Value, Unfit> {
        let number = number.text().parse().ok().filter(|number: &f64| number.is_finite());
        number.map(Value::Number).ok_or("this number is too large")
    }

    fn value_true(&mut self, _: Range<usize>) -> Result<Value, Unfit> {
        Ok(Value::Bool(true))
    }

    fn value_false(&mut self, _: Range<usize>) -> Result<Value, Unfit> {
        Ok(Value::Bool(false))
    }

    fn value_null(&mut self, _: Range<usize>) -> Result<Value, Unfit> {
        Ok(Value::Null)
    }

    fn object(&mut self, members: Self::Object, _: Range<usize>) -> Result<Self::Object, Unfit> {
        Ok(members)
    }

    fn member(&mut self, key: Terminal, value: Value, _: Range<usize>) -> Result<Self::Member, Unfit> {
        Ok((unescape(key.text())?, value))
    }

    fn array(&mut self, items: Vec<Value>, _: Range<usize>) -> Result<Vec<Value>, Unfit> {
        Ok(items)
    }
}

/// The lexer has checked the quotes and the form of each escape.
fn unescape(quoted: &str) -> Result<String, Unfit> {
    let mut rest = &quoted[1..quoted.len() - 1];
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let (character, length) = match escape.as_bytes()[0] {
            b'u' => unicode_escape(escape).ok_or("this string has half of a surrogate pair")?,
            b'b' => ('\u{8}', 1),
            b'f' => ('\u{c}', 1),
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            other => (char::from(other), 1),
        };
        text.push(character);
        rest = &escape[length..];
    }
    text.push_str(rest);
    Ok(text)
}

/// The character of `uXXXX` or of `uXXXX\uXXXX`, and how many bytes that is.
fn unicode_escape(escape: &str) -> Option<(char, usize)> {
    let unit = |text: &str| u16::from_str_radix(text.get(..4)?, 16).ok();
    let (first, second) = (unit(&escape[1..])?, escape[5..].strip_prefix("\\u").and_then(unit));
    let character = char::decode_utf16([first].into_iter().chain(second)).next()?.ok()?;
    Some((character, if character.len_utf16() == 2 { 11 } else { 5 }))
}

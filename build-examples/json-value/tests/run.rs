//! Holds the example's values to serde_json's.

use json_value_example::{Value, from_str};
use ll1gen_runtime::EvaluationError;

/// serde_json keeps the last of the members that share a key.
fn is_same(ours: &Value, theirs: &serde_json::Value) -> bool {
    use serde_json::Value as Theirs;
    match (ours, theirs) {
        (Value::Null, Theirs::Null) => true,
        (Value::Bool(ours), Theirs::Bool(theirs)) => ours == theirs,
        (Value::Number(ours), Theirs::Number(theirs)) => Some(*ours) == theirs.as_f64(),
        (Value::String(ours), Theirs::String(theirs)) => ours == theirs,
        (Value::Array(ours), Theirs::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(ours, theirs)| is_same(ours, theirs))
        }
        (Value::Object(ours), Theirs::Object(theirs)) => {
            let ours: std::collections::HashMap<_, _> = ours.iter().map(|(key, value)| (key, value)).collect();
            ours.len() == theirs.len()
                && theirs.iter().all(|(key, it)| ours.get(key).is_some_and(|ours| is_same(ours, it)))
        }
        _ => false,
    }
}

fn agrees(text: &str) -> bool {
    is_same(&from_str(text).unwrap(), &serde_json::from_str(text).unwrap())
}

#[test]
fn values_are_those_of_serde_json() {
    assert!(agrees(r#"{"a": [1, -2.5e3, [], {}, [[true], false, null]], "": {"k": 1, "k": 2}}"#));
    assert!(agrees(r#"["\"\\\/\b\f\n\r\t", "\u00e9\u0041 \ud83d\ude42é", "\\u0041"]"#));
    assert!(!is_same(&from_str("[1, 2]").unwrap(), &serde_json::json!([2, 1])));
}

#[test]
fn mistakes_have_a_place() {
    assert!(matches!(from_str(r#"[0, "\ud83d"]"#), Err(EvaluationError::Action { span, .. }) if span == (4..12)));
    assert!(matches!(from_str("[1e999]"), Err(EvaluationError::Action { span, .. }) if span == (1..6)));
    assert!(matches!(from_str(&("[".repeat(2000) + &"]".repeat(2000))), Err(EvaluationError::Syntax(_))));
}

#[test]
#[ignore = "needs folders of JSON files, named by JSON_FILES as in PATH"]
fn json_files_are_read_as_by_serde_json() {
    let folders = std::env::var_os("JSON_FILES").expect("JSON_FILES names folders");
    let mut compared = 0;
    for file in std::env::split_paths(&folders).flat_map(|folder| std::fs::read_dir(folder).unwrap()) {
        let file = file.unwrap().path();
        let text = std::fs::read_to_string(&file).unwrap_or_default();
        if serde_json::from_str::<serde_json::Value>(&text).is_ok() {
            assert!(agrees(&text), "{file:?}");
            compared += 1;
        }
    }
    assert!(compared > 0);
}

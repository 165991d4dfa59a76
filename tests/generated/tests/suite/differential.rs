//! A generated parser and `ll1gen parse` give the same tree and the same errors.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use ll1gen_runtime::{Event, Language, Tree};
use serde::Deserialize;
use serde_json::{Value, json};

/// A tree as the list of a walk's events, and then its errors.
type Summary = Vec<Value>;

macro_rules! agreement_test {
    ($parser:ident, $grammar:literal) => {
        #[test]
        fn $parser() {
            use ll1gen_generated::$parser as parser;
            let folder = tempfile::tempdir().unwrap();
            compare($grammar, &valid_and_broken($grammar, folder.path()), |text| {
                let tree = parser::parse(text);
                assert_eq!(parser::validate(text).is_ok(), tree.errors().is_empty(), "{text:?}");
                summarise(&tree)
            });
        }
    };
}

ll1gen_generated::for_each_grammar!(agreement_test);
agreement_test!(textbook, "tests/generated/grammars/textbook.bnf");

#[test]
#[ignore = "needs JSONTestSuite's test_parsing folder, named by JSON_CONFORMANCE"]
fn json_conformance() {
    let folder = std::env::var_os("JSON_CONFORMANCE").expect("JSON_CONFORMANCE names a folder");
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
    assert!(files.len() > 300);
    for (file, result) in files.iter().zip(interpret("grammars/json.ll1", &files)) {
        match &file.file_name().unwrap().to_str().unwrap()[..2] {
            "y_" => assert!(result.is_valid, "{file:?}"),
            "n_" => assert!(!result.is_valid, "{file:?}"),
            _ => {}
        }
        // A generated parser takes a `str`, so other encodings are for the command line alone.
        if let Ok(text) = fs::read_to_string(file) {
            assert!(summarise(&ll1gen_generated::json::parse(&text)) == result.summary, "{file:?}");
            assert_eq!(ll1gen_generated::json::validate(&text).is_ok(), result.is_valid, "{file:?}");
        }
    }
}

fn compare(grammar: &str, files: &[PathBuf], parse: fn(&str) -> Summary) {
    let results = interpret(grammar, files);
    assert!(results.iter().any(|result| result.is_valid) && results.iter().any(|result| !result.is_valid));
    for (file, result) in files.iter().zip(results) {
        let text = fs::read_to_string(file).unwrap();
        assert_eq!(parse(&text), result.summary, "{text:?}");
    }
}

/// Writes sentences of the grammar to `folder`, each also cut short, with a hole, and with something put in.
fn valid_and_broken(grammar: &str, folder: &Path) -> Vec<PathBuf> {
    let samples = ll1gen().args(["sample", grammar, "--count=25", "--seed=1", "--format=json"]).output().unwrap();
    assert!(samples.status.success(), "{}", String::from_utf8_lossy(&samples.stderr));
    let mut texts = vec![String::new()];
    for (index, line) in String::from_utf8(samples.stdout).unwrap().lines().enumerate() {
        let text = serde_json::from_str::<Value>(line).unwrap()["text"].as_str().unwrap().to_owned();
        let characters: Vec<char> = text.chars().collect();
        let (head, tail) = characters.split_at(characters.len() * (index % 7 + 1) / 8);
        let (head, holed): (String, String) = (head.iter().collect(), tail.iter().skip(index % 5 + 1).collect());
        let stray = ["\"", "é\u{0}", ")", "\r\n  ", "\u{feff}", "[[", "{ ,"][index % 7];
        texts.extend([format!("{head}{holed}"), format!("{head}{stray}{}", &text[head.len()..]), head, text]);
    }
    let write = |(index, text): (usize, &String)| {
        let file = folder.join(index.to_string());
        fs::write(&file, text).unwrap();
        file
    };
    texts.iter().enumerate().map(write).collect()
}

fn ll1gen() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ll1gen-reference"));
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
    command
}

struct Interpreted {
    is_valid: bool,
    summary: Summary,
}

fn interpret(grammar: &str, files: &[PathBuf]) -> Vec<Interpreted> {
    let output = ll1gen().args(["parse", grammar, "--format=json"]).args(files).output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    assert_eq!(stdout.lines().count(), files.len(), "{}", String::from_utf8_lossy(&output.stderr));
    // serde_json recurses, and some trees are very deep.
    let reader = std::thread::Builder::new().stack_size(1 << 30);
    reader.spawn(move || stdout.lines().map(read_result).collect()).unwrap().join().unwrap()
}

fn read_result(line: &str) -> Interpreted {
    let mut reader = serde_json::Deserializer::from_str(line);
    reader.disable_recursion_limit();
    let result = Value::deserialize(&mut reader).unwrap();
    let mut summary = Vec::new();
    flatten(&result["tree"], &mut summary);
    for error in result["errors"].as_array().unwrap() {
        let keys = ["start", "end", "line", "column", "message", "found", "expected", "repair", "labels"];
        summary.push(keys.iter().map(|key| error[key].clone()).collect());
    }
    Interpreted { is_valid: result["errors"] == json!([]), summary }
}

fn flatten(element: &Value, summary: &mut Summary) {
    let span = json!([element["start"], element["end"]]);
    if let Some(children) = element["children"].as_array() {
        summary.push(json!([element["node"], span]));
        children.iter().for_each(|child| flatten(child, summary));
        summary.push(Value::Null);
    } else {
        let flags = ["trivia", "missing", "skipped"].map(|flag| element[flag] == true);
        summary.push(json!([element["token"], span, element["text"], flags]));
    }
}

fn summarise<L: Language, R>(tree: &Tree<'_, L, R>) -> Summary {
    let events = tree.syntax().walk().map(|event| match event {
        Event::Enter(node) => json!([node.name(), [node.span().start, node.span().end]]),
        Event::Token(token) => {
            let flags = [token.is_trivia(), token.is_missing(), token.is_skipped()];
            json!([token.name(), [token.span().start, token.span().end], token.text(), flags])
        }
        Event::Leave(_) => Value::Null,
    });
    let errors = tree.errors().iter().map(|it| {
        let repair: Value =
            it.repair.iter().map(|it| json!({ "start": it.span.start, "end": it.span.end, "text": it.text })).collect();
        let labels: Value = it
            .labels
            .iter()
            .map(|it| json!({ "start": it.span.start, "end": it.span.end, "message": it.message }))
            .collect();
        json!([it.span.start, it.span.end, it.line, it.column, it.message, it.found, it.expected, repair, labels])
    });
    events.chain(errors).collect()
}

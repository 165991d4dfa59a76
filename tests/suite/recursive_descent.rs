//! The recursive-descent backend, compiled and held to `trace`.

use std::process::Command;

use serde_json::Value;

use crate::support::{run_in, run_with};
use crate::textbook::{COMMON_PREFIX, DANGLING_ELSE, EXPRESSIONS, LISTS, TYPES};

/// A module's name, its grammar, further options, and a sentence to make the inputs from.
const CASES: [(&str, &str, &[&str], &str); 5] = [
    ("expressions", EXPRESSIONS, &[], "( id + id ) * id + id"),
    ("lists", LISTS, &[], "( a , ( ^ ) , a )"),
    ("types", TYPES, &[], "array [ num dotdot num ] of array [ char ] of ↑ id"),
    ("dangling", DANGLING_ELSE, &["--greedy", "e"], "i b t i b t a e a e a"),
    (
        "names",
        "self → Self 式 \"\\\\\" | ε\nSelf → '\"' self\n式 → */ | \"\\u{202e}\"\n",
        &[],
        "\" \" */ \\ \u{202e} \\",
    ),
];

/// The sentence, and all that come of leaving out or doubling one token.
fn inputs(sentence: &str) -> Vec<String> {
    let tokens: Vec<&str> = sentence.split(' ').collect();
    let edits = (0..tokens.len()).flat_map(|at| [(at, at + 1), (at + 1, at)]);
    edits.chain([(0, 0)]).map(|(end, start)| [&tokens[..end], &tokens[start..]].concat().join(" ")).collect()
}

/// The derivation, or the position of the first error.
fn outcome(trace: &str, input: &str) -> String {
    let trace: Value = serde_json::from_str(trace).unwrap();
    let is_error = |step: &&Value| step["action"].as_str().unwrap().starts_with("error");
    match trace["steps"].as_array().unwrap().iter().find(is_error) {
        Some(step) => format!("error at {}", input.split(' ').count() + 1 - step["input"].as_array().unwrap().len()),
        None => trace["productions"].to_string().replace(',', ", "),
    }
}

#[test]
fn the_compiled_parser_agrees_with_the_trace_and_limits_its_depth() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let (mut modules, mut main, mut wanted) = (String::new(), String::new(), Vec::new());
    for (name, grammar, options, sentence) in CASES {
        write("g.bnf", grammar);
        let generate = ["g.bnf", "--backend", "recursive-descent", "-o", &format!("{name}.rs")];
        let run = run_in(folder.path(), &[&generate, options].concat());
        assert_eq!(run.status, 0, "{}", run.stderr);
        let inputs = inputs(sentence);
        let files: Vec<String> = (0..inputs.len()).map(|number| format!("{number}.txt")).collect();
        files.iter().zip(&inputs).for_each(|(file, input)| write(file, input));
        let files: Vec<&str> = files.iter().map(String::as_str).collect();
        let traces = run_in(folder.path(), &[&["trace", "g.bnf", "--format", "json"], options, &files].concat()).stdout;
        wanted.extend(traces.lines().zip(&inputs).map(|(trace, input)| outcome(trace, input)));
        modules += &format!("mod {name};\n");
        main += &format!(
            "for input in {inputs:?} {{ match {name}::parse(&input.split(' ').collect::<Vec<_>>()) {{
                Ok(derivation) => println!(\"{{derivation:?}}\"),
                Err({name}::Error::Unexpected {{ position, .. }}) => println!(\"error at {{position}}\"),
                Err(other) => println!(\"{{other}}\"),
            }} }}\n"
        );
    }
    main += r#"println!("{}", expressions::parse(&["("].repeat(1_000_000)).unwrap_err());
        println!("{}", expressions::parse(&["+", "id"].repeat(100_000)[1..]).unwrap().len());"#;
    wanted.extend(["nested too deeply at token 667".to_owned(), "400001".to_owned()]);
    write("main.rs", &format!("#![deny(warnings)]\n{modules}fn main() {{\n{main}\n}}\n"));

    let compiled = Command::new("rustc").current_dir(&folder).args(["--edition", "2021", "main.rs"]).output().unwrap();
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
    let printed = String::from_utf8(Command::new(folder.path().join("main")).output().unwrap().stdout).unwrap();
    assert_eq!(printed.lines().collect::<Vec<_>>(), wanted);
}

#[test]
fn a_grammar_that_is_not_ll1_is_refused() {
    let run = run_with(&[("g.bnf", COMMON_PREFIX)], &["g.bnf", "--backend", "recursive-descent"]);
    assert!(run.status == 1 && run.stdout.is_empty() && run.stderr.contains("M[A, a] = {2, 3}"), "{}", run.stderr);
}

//! Classroom grammars, typed as the slides have them, and their known answers.

use serde_json::{Value, json};

use crate::support::{Run, run_with};

pub const SUMS: &str = "S→BA\nA→+BA|ε\nB→DC\nC→*DC|ε\nD→(S)|a\n";
pub const EXPRESSIONS: &str = "E→TE'\nE'→+TE'|ε\nT→FT'\nT'→*FT'|ε\nF→(E)|id\n";
pub const LISTS: &str = "S→a|^|(T)\nT→ST'\nT'→,ST'|ε\n";
pub const DANGLING_ELSE: &str = "S→iCtSS'|a\nS'→eS|ε\nC→b\n";
pub const UNFACTORED_IF: &str = "S → i E t S e S | i E t S | o\nE → b\n";
pub const LEFT_RECURSIVE: &str = "E→E+T|T\nT→T*F|F\nF→(E)|id\n";
pub const INDIRECT: &str = "S → A f | b\nA → A c | S d | e\n";
pub const DOUBLY_INDIRECT: &str = "S → A f | b\nA → A c | S d | B e\nB → A g | S h | k\n";
pub const COMMON_PREFIX: &str = "S → c A d\nA → a b | a\n";
pub const BACKTRACKING: &str = "S → A a | C e\nA → a a B | a a b a\nB → b b b\nC → a a D\nD → b b d\n";
pub const AMBIGUOUS: &str = "E → E + E | E * E | ( E ) | - E | id\n";
pub const OPERATOR_RULE: &str = "E → E O E | ( E ) | id\nO → + | - | * | /\n";
pub const TYPES: &str = "type → simple | ↑ id | array [ simple ] of type\nsimple → integer | char | num dotdot num\n";

/// Runs a subcommand on a `.bnf` grammar.
pub fn run(command: &str, grammar: &str, options: &[&str]) -> Run {
    run_with(&[("g.bnf", grammar)], &[&[command, "g.bnf"], options].concat())
}

/// What a subcommand prints when all is well.
pub fn output(command: &str, grammar: &str, options: &[&str]) -> String {
    let run = run(command, grammar, options);
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stdout
}

pub fn json(command: &str, grammar: &str, options: &[&str]) -> Value {
    let run = run(command, grammar, &[options, &["--format", "json"]].concat());
    assert_eq!(run.stdout.lines().count(), 1, "{}", run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

/// The lines of a text, with each run of spaces made one.
pub fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
pub fn assert_has_lines(text: &str, wanted: &[&str]) {
    let lines = lines(text);
    for line in wanted {
        assert!(lines.iter().any(|it| it == line), "no line `{line}` in\n{text}");
    }
}

fn rules(grammar: &str, options: &[&str]) -> Vec<String> {
    let mut lines = lines(&output("transform", grammar, options));
    lines.retain(|line| !line.is_empty() && !line.starts_with("//"));
    lines
}

fn traced(grammar: &str, input: &str) -> Value {
    let trace = json("trace", grammar, &["--text", input]);
    assert_eq!(trace["accepted"], true);
    trace["productions"].clone()
}

const COMPILES_ANYWAY: &str = "ll1gen can compile it anyway, as written.";

#[test]
fn sums_have_their_sets_round_by_round() {
    assert_eq!(traced(SUMS, "a*(a+a)"), json!([1, 4, 8, 5, 7, 1, 4, 8, 6, 2, 4, 8, 6, 3, 6, 3]));
    let analysis = json("analyze", SUMS, &[]);
    let (operand, last, term) = (json!(["(", "a"]), json!(["$", ")"]), json!(["$", ")", "+"]));
    assert_eq!(analysis["first"], json!({"S": operand, "A": ["+", "ε"], "B": operand, "C": ["*", "ε"], "D": operand}));
    assert_eq!(analysis["follow"], json!({"S": last, "A": last, "B": term, "C": term, "D": ["$", ")", "*", "+"]}));
    let rounds = ["D {(, a} {(, a} {(, a}", "B ∅ {(, a} {(, a}", "S ∅ ∅ {(, a}", "D ∅ {*} {$, +, *} {$, +, *, )}"];
    assert_has_lines(&output("analyze", SUMS, &["--steps"]), &rounds);
}

#[test]
fn expressions_fill_thirteen_cells() {
    let analysis = json("analyze", EXPRESSIONS, &[]);
    let keys: Vec<&String> = analysis.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["start", "productions", "first", "follow", "table", "ll1"]);
    assert_eq!((&analysis["start"], &analysis["ll1"]), (&json!("E"), &json!(true)));
    assert_eq!(analysis["productions"][0], json!({"number": 1, "lhs": "E", "rhs": ["T", "E'"]}));
    assert_eq!(analysis["productions"][2], json!({"number": 3, "lhs": "E'", "rhs": []}));
    let table = json!({
        "E": {"(": [1], "id": [1]}, "E'": {"+": [2], ")": [3], "$": [3]},
        "T": {"(": [4], "id": [4]}, "T'": {"*": [5], "+": [6], ")": [6], "$": [6]}, "F": {"(": [7], "id": [8]},
    });
    assert_eq!(analysis["table"], table);

    let trace = json("trace", EXPRESSIONS, &["--text", "id+id*id"]);
    assert_eq!(trace["productions"], json!([1, 4, 8, 6, 2, 4, 8, 5, 8, 6, 3]));
    // Eleven expansions, five matches, and the acceptance.
    assert_eq!(trace["steps"].as_array().unwrap().len(), 17);
    let first_match =
        json!({"stack": ["$", "E'", "T'", "id"], "input": ["id", "+", "id", "*", "id", "$"], "action": "match id"});
    assert_eq!(trace["steps"][3], first_match);
}

#[test]
fn lists_meet_the_three_conditions() {
    assert_eq!(traced(LISTS, "(a,a)"), json!([3, 4, 1, 5, 1, 6]));
    let conditions = [
        "S yes: {a} {^} {(} yes: none does not apply",
        "T yes: {a, ^, (} yes: none does not apply",
        "T' yes: {\",\"} {ε} yes: 6 yes: {\",\"} ∩ {)} = ∅",
        "The grammar is LL(1).",
    ];
    assert_has_lines(&output("analyze", LISTS, &[]), &conditions);
}

#[test]
fn the_dangling_else_is_one_conflict_and_ambiguous() {
    let verdict = ["The grammar is not LL(1): 1 cell has a conflict.", "Conflict: M[S', e] = {3, 4}"];
    assert_has_lines(&output("analyze", DANGLING_ELSE, &[]), &verdict);
    let (nearest, outer) = (json!([1, 5, 1, 5, 2, 3, 2, 4]), json!([1, 5, 1, 5, 2, 4, 3, 2]));
    assert_eq!(
        json("derive", DANGLING_ELSE, &["--text", "ibtibtaea", "--limit", "9"]),
        json!({"derivations": [nearest, outer]})
    );
    assert_eq!(json("trace", DANGLING_ELSE, &["--text", "ibtibtaea", "--greedy", "e"])["productions"], nearest);

    let undecided = run("trace", DANGLING_ELSE, &["--text", "ibtibtaea"]);
    assert!(undecided.status == 1 && undecided.stderr.contains("--greedy 'e' chooses 3"), "{}", undecided.stderr);
    let found = run("check", DANGLING_ELSE, &["--ambiguity", "9"]).stderr;
    assert!(found.contains("`i b t i b t a e a` has two trees"), "{found}");
    assert!(run("check", DANGLING_ELSE, &["--ambiguity", "8"]).stderr.contains("proves nothing"));
}

#[test]
fn the_if_statement_is_left_factored() {
    assert_eq!(rules(UNFACTORED_IF, &[]), ["S → i E t S S' | o", "S' → e S | ε", "E → b"]);
}

#[test]
fn left_recursive_expressions_become_the_predictive_ones_and_lean_left() {
    let result = output("transform", LEFT_RECURSIVE, &[]);
    assert_eq!(json("analyze", &result, &[]), json("analyze", EXPRESSIONS, &[]));
    assert!(result.ends_with("// This grammar is LL(1).\n"), "{result}");
    assert_eq!(
        json("derive", LEFT_RECURSIVE, &["--text", "id+id+id"])["derivations"],
        json!([[1, 1, 2, 4, 6, 4, 6, 4, 6]])
    );
    assert_has_lines(
        &output("analyze", LEFT_RECURSIVE, &[]),
        &["Left recursion in E, as by 1: E → E + T", COMPILES_ANYWAY],
    );
}

#[test]
fn indirect_left_recursion_is_removed_by_substitution() {
    assert_eq!(rules(INDIRECT, &[]), ["S → A f | b", "A → b d A' | e A'", "A' → c A' | f d A' | ε"]);
    assert!(output("transform", INDIRECT, &[]).contains("// This grammar is not LL(1)"));
    assert_has_lines(&output("analyze", INDIRECT, &[]), &[COMPILES_ANYWAY]);
}

#[test]
fn doubly_indirect_left_recursion_is_removed_in_order() {
    let answer = [
        "S → A f | b",
        "A → b d A' | B e A'",
        "A' → c A' | f d A' | ε",
        "B → b d A' g B' | b d A' f h B' | b h B' | k B'",
        "B' → e A' g B' | e A' f h B' | ε",
    ];
    assert_eq!(rules(DOUBLY_INDIRECT, &["--left-recursion"]), answer);
    assert_has_lines(&output("analyze", DOUBLY_INDIRECT, &[]), &[COMPILES_ANYWAY]);
}

#[test]
fn a_common_prefix_is_not_ll1_but_compiles() {
    let verdict = ["Conflict: M[A, a] = {2, 3}", "It is strong LL(2), and for no smaller k.", COMPILES_ANYWAY];
    assert_has_lines(&output("analyze", COMMON_PREFIX, &[]), &verdict);
    assert_eq!(json("analyze", COMMON_PREFIX, &[])["ll1"], false);
    assert_eq!(json("trace", COMMON_PREFIX, &["--text", "cad", "--lookahead", "2"])["productions"], json!([1, 3]));
}

#[test]
fn a_backtracking_parser_backs_up_twice() {
    let trace = json("trace", BACKTRACKING, &["--text", "aabbde", "--backtrack"]);
    assert_eq!((&trace["accepted"], &trace["productions"]), (&json!(true), &json!([2, 6, 7])));
    let actions = trace["steps"].as_array().unwrap().iter().map(|step| step["action"].as_str().unwrap());
    let story: Vec<&str> =
        actions.filter(|it| !it.starts_with("match")).map(|it| it.split(':').next().unwrap()).collect();
    assert_eq!(
        story,
        ["try 1", "try 3", "try 5", "mismatch", "try 4", "mismatch", "try 2", "try 6", "try 7", "accept"]
    );
    assert_has_lines(&output("analyze", BACKTRACKING, &[]), &[COMPILES_ANYWAY]);
}

#[test]
fn ambiguous_expressions_have_two_derivations_until_they_are_layered() {
    assert_eq!(
        json("derive", AMBIGUOUS, &["--text", "id+id*id"]),
        json!({"derivations": [[1, 5, 2, 5, 5], [2, 1, 5, 5, 5]]})
    );
    let layered = rules(AMBIGUOUS, &["--level", "left +", "--level", "left *"]);
    assert_eq!(layered, ["E → E + P | P", "P → P * Q | Q", "Q → - Q | R", "R → ( E ) | id"]);
}

#[test]
fn one_tree_has_a_leftmost_and_a_rightmost_derivation() {
    assert_eq!(
        json("derive", OPERATOR_RULE, &["--text", "(id+id)*id"])["derivations"],
        json!([[1, 2, 1, 3, 4, 3, 6, 3]])
    );
    let rightmost = ["--text", "(id+id)*id", "--rightmost"];
    assert_eq!(json("derive", OPERATOR_RULE, &rightmost)["derivations"], json!([[1, 3, 6, 2, 1, 3, 4, 3]]));
    let forms = ["⇒ E O id 3: E → id", "⇒ ( E O id ) * id 3: E → id", "⇒ ( id + id ) * id 3: E → id"];
    assert_has_lines(&output("derive", OPERATOR_RULE, &rightmost), &forms);
}

#[test]
fn pascal_types_have_one_procedure_for_each_nonterminal() {
    assert_eq!(json("analyze", TYPES, &[])["first"]["simple"], json!(["char", "integer", "num"]));
    assert_eq!(traced(TYPES, "array [ num dotdot num ] of integer"), json!([3, 6, 1, 4]));
    let code = run_with(&[("g.bnf", TYPES)], &["g.bnf", "--backend", "recursive-descent"]).stdout;
    let procedures: Vec<&str> =
        code.lines().filter_map(|line| line.trim().strip_prefix("fn parse_")?.split('(').next()).collect();
    assert_eq!(procedures, ["type", "simple"]);
    assert!(code.contains("self.match_token(\"dotdot\")?;"), "{code}");
}

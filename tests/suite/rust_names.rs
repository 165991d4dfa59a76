//! Names that collide in Rust, and what else a generated file promises before it is compiled.

use crate::support::run_with;

#[test]
fn a_collision_is_an_error_at_both_places() {
    let cases = [
        ("s -> if_stmt\n  | ifStmt;\nif_stmt -> \"a\";\nifStmt -> \"b\";", "`IfStmt`", [3, 4]),
        ("s -> \"a\" => my_node\n  | \"b\" => MyNode;", "`MyNode`", [1, 2]),
        ("s -> \"a\" => Block | \"b\" block;\nblock -> \"c\";", "`Block`", [1, 2]),
        ("token A_B = \"a\";\ntoken a_b = \"b\";\ns -> A_B a_b;", "`AB`", [1, 2]),
        ("s -> my_key:\"a\"\n  | myKey:\"b\";", "`my_key`", [1, 2]),
    ];
    for (grammar, rust_name, lines) in cases {
        let run = run_with(&[("g.ll1", grammar)], &["check", "g.ll1"]);
        assert_eq!((run.status, run.stderr.matches("error[name-collision]").count()), (1, 1), "{}", run.stderr);
        assert!(run.stderr.contains(rust_name), "{}", run.stderr);
        assert!(lines.iter().all(|line| run.stderr.contains(&format!("\n{line} |"))), "{}", run.stderr);
    }
}

#[test]
fn a_clash_that_the_user_did_not_write_has_a_way_out() {
    let cases = [
        ("g.bnf", "E -> e + E'\ne -> ↑ | E' x\nE' -> y", ["pub struct E<", "pub struct E_<", "pub struct EPrime<"]),
        (
            "g.ll1",
            "s -> \"do\" block => Block | \"x\" => Tree;\nblock -> \"c\";",
            ["pub struct Block<", "Block(Block_<", "Tree(Tree_<"],
        ),
    ];
    for (file, grammar, definitions) in cases {
        let run = run_with(&[(file, grammar)], &[file]);
        assert!(definitions.iter().all(|it| run.stdout.contains(it)), "{}{}", run.stderr, run.stdout);
    }
}

#[test]
fn long_chains_of_rules_get_plainer_views() {
    let rules: String = (0..30).map(|index| format!("r{index} -> r{} | \"k{index}\";\n", index + 1)).collect();
    let run = run_with(&[("g.ll1", &format!("{rules}r30 -> \"end\";"))], &["g.ll1"]);
    assert!(
        ["pub enum R6<", "pub struct R5<", "pub enum R4<"].iter().all(|it| run.stdout.contains(it)),
        "{}",
        run.stderr
    );
}

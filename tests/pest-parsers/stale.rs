//! The front end's parsers are checked in, so that no user has to compile pest's generator.

use std::path::Path;

const REFRESH: &str = "LL1GEN_REFRESH=1 cargo test -p ll1gen-pest-parsers";

/// What pest generates for `grammar`, one function a line and without the attributes that it repeats on each.
fn generate(grammar: &str) -> String {
    let input = format!("#[grammar_inline = {grammar:?}] pub struct Parser;");
    let mut code = pest_generator::derive_parser(input.parse().unwrap(), false).to_string();
    for (long, short) in [
        ("# [inline] ", ""),
        ("# [allow (non_snake_case , unused_variables)] ", ""),
        ("# [allow (dead_code , non_snake_case , unused_variables)] ", ""),
        (":: alloc :: boxed :: Box", "Box"),
        (":: std :: boxed :: Box", "Box"),
        (":: std :: result", ":: core :: result"),
        (" :: ", "::"),
        (":: pest", "::pest"),
        (" . ", "."),
        ("| state |", "|state|"),
        (" (|state|", "(|state|"),
        (" (state)", "(state)"),
        (" pub fn ", "\npub fn "),
    ] {
        code = code.replace(long, short);
    }
    format!(
        "// @generated from grammar.pest. To refresh: {REFRESH}\n\
         #![allow(dead_code, non_snake_case, unused_variables, clippy::all)]\n\
         pub struct Parser;\n{code}\n"
    )
}

#[test]
fn the_checked_in_parsers_match_their_grammars() {
    for notation in ["ll1", "bnf"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../ll1gen/src/syntax").join(notation);
        let read = |name| std::fs::read_to_string(folder.join(name)).unwrap_or_default().replace("\r\n", "\n");
        let fresh = generate(&read("grammar.pest"));
        if std::env::var_os("LL1GEN_REFRESH").is_some() {
            std::fs::write(folder.join("generated.rs"), &fresh).unwrap();
        }
        assert!(read("generated.rs") == fresh, "syntax/{notation}/generated.rs is stale: run `{REFRESH}`");
    }
}

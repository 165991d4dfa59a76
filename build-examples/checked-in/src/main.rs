//! Takes a version number apart: `cargo run -p checked-in-example -- 1.20-beta`.
//!
//! This crate has no build script, so whoever builds it never compiles the generator. After a change to the grammar,
//! run `ll1gen src/version.ll1 -o src/parser.rs`.

use std::process::ExitCode;

mod parser;

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or_default();
    let tree = parser::parse(&text);
    if let Some(error) = tree.errors().first() {
        eprint!("{}", error.render("argument", &text));
        return ExitCode::FAILURE;
    }
    let version = tree.root();
    let patch = version.patch().map_or("0", |patch| patch.text());
    let tag = version.tag().map_or("none", |tag| tag.text());
    println!("major {}, minor {}, patch {patch}, tag {tag}", version.major(), version.minor());
    ExitCode::SUCCESS
}

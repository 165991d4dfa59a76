//! Checks the syntax of Lua files: `cargo run -p lua-example -- FILE…`.

use std::process::ExitCode;

mod lua {
    ll1gen_runtime::include_parser!("lua");
}

fn main() -> ExitCode {
    let paths: Vec<_> = std::env::args().skip(1).collect();
    if paths.is_empty() {
        eprintln!("usage: lua-example FILE…");
        return ExitCode::from(2);
    }
    ExitCode::from(paths.iter().map(|path| check(path)).max().unwrap_or(0))
}

/// Reports on one file, and gives its exit status.
fn check(path: &str) -> u8 {
    let text = match std::fs::read_to_string(path) {
        Ok(text) => text,
        Err(error) => {
            eprintln!("error: {path}: {error}");
            return 2;
        }
    };
    let tree = lua::parse(&text);
    for error in tree.errors() {
        eprint!("{}", error.render(path, &text));
    }
    println!("{path}: tokens: {}, errors: {}", tree.tokens().len(), tree.errors().len());
    u8::from(!tree.errors().is_empty())
}

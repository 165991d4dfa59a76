//! Prints the tree of a JSON file, or its errors: `cargo run -p json-example -- FILE`.

use std::io::{BufWriter, Write};
use std::process::ExitCode;

mod json {
    ll1gen_runtime::include_parser!("json");
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: json-example FILE");
        return ExitCode::from(2);
    };
    show(&path).unwrap_or_else(|error| {
        eprintln!("error: {path}: {error}");
        ExitCode::from(2)
    })
}

fn show(path: &str) -> std::io::Result<ExitCode> {
    let text = std::fs::read_to_string(path)?;
    let tree = json::parse(&text);
    for error in tree.errors() {
        eprint!("{}", error.render(path, &text));
    }
    if !tree.errors().is_empty() {
        return Ok(ExitCode::FAILURE);
    }
    let mut out = BufWriter::new(std::io::stdout());
    write!(out, "{tree}")?;
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

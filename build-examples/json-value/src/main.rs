//! Prints a JSON file as a Rust value, or its errors: `cargo run -p json-value-example -- FILE`.

use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: json-value-example FILE");
        return ExitCode::from(2);
    };
    show(&path).unwrap_or_else(|error| {
        eprintln!("error: {path}: {error}");
        ExitCode::from(2)
    })
}

fn show(path: &str) -> std::io::Result<ExitCode> {
    let text = std::fs::read_to_string(path)?;
    match json_value_example::from_str(&text) {
        Ok(value) => writeln!(std::io::stdout(), "{value:?}").map(|()| ExitCode::SUCCESS),
        Err(error) => {
            eprint!("{}", error.render(path, &text));
            Ok(ExitCode::FAILURE)
        }
    }
}

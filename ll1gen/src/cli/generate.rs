//! The default action: `ll1gen G -o parser.rs`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::{Console, Failure, GrammarArguments, Outcome, Status};
use crate::codegen;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,

    /// Write the parser to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Write nothing, and fail if the file is out of date
    #[arg(long, requires = "output")]
    check: bool,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let (sources, grammar, compiled) = arguments.grammar.compile(None, console)?;
    let parser = codegen::generate(&grammar, &compiled);
    match arguments.output.as_deref() {
        Some(path) if arguments.check => compare(path, &parser)?,
        output => console.deliver(&parser, output, &sources)?,
    }
    Ok(Status::Fine)
}

fn compare(path: &Path, parser: &str) -> Result<(), Failure> {
    let fault = match std::fs::read(path) {
        // Git may check a file out with CRLF line ends.
        Ok(old) if String::from_utf8_lossy(&old).replace("\r\n", "\n") == parser => return Ok(()),
        Ok(_) => "is out of date",
        Err(error) if error.kind() == ErrorKind::NotFound => "does not exist",
        Err(error) => return Err(Failure::reading(path, &error)),
    };
    Err(Failure::errors(format_args!("{} {fault}; run this command without --check to write it", path.display())))
}

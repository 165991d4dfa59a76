//! The default action: `ll1gen G -o parser.rs`.

use std::path::PathBuf;

use clap::ValueHint;

use super::{Console, Failure, GrammarArguments, Outcome};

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

pub fn run(_arguments: &Arguments, _console: &mut Console) -> Outcome {
    Err(Failure::usage("generating a parser is not built yet"))
}

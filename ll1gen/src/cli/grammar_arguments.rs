//! The grammar that a command works on.

use std::path::PathBuf;

use clap::ValueHint;

#[derive(clap::Args)]
pub struct GrammarArguments {
    /// The grammar: a .ll1 file, or a .bnf file in textbook notation
    #[arg(id = "grammar", value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// Where TOKEN may continue a construct or follow it, let it continue (may be repeated)
    #[arg(long, value_name = "TOKEN", allow_hyphen_values = true, display_order = 900)]
    greedy: Vec<String>,

    /// Let the decisions that need it look up to N tokens ahead (1 to 4)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=4), display_order = 901)]
    lookahead: Option<u8>,

    /// In a .bnf file, read each lower-case letter as a terminal of its own
    #[arg(long, display_order = 902)]
    letters: bool,
}

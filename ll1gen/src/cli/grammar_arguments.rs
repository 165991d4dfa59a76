//! The grammar that a command works on.

use std::path::PathBuf;

use clap::ValueHint;

use super::{Console, Failure};
use crate::compiled::Compiled;
use crate::diagnostic;
use crate::grammar::{self, Grammar, LoadOptions, Loaded};
use crate::pipeline;
use crate::source::Sources;
use crate::tools::start::add_start;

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

impl GrammarArguments {
    pub fn options(&self) -> LoadOptions {
        LoadOptions { letters: self.letters, greedy: self.greedy.clone(), lookahead: self.lookahead.map(usize::from) }
    }

    /// Reads the grammar and prints nothing.
    pub fn read(&self) -> Result<Loaded, Failure> {
        grammar::load(&self.path, &self.options()).map_err(|error| Failure::reading(&self.path, &error))
    }

    /// Reads the grammar, prints its diagnostics, and fails if any is an error. It may still have conflicts.
    pub fn load(&self, console: &mut Console) -> Result<(Sources, Grammar), Failure> {
        let Loaded { sources, grammar, diagnostics } = self.read()?;
        console.show_diagnostics(&diagnostics, &sources);
        let grammar = grammar.filter(|_| !diagnostic::has_errors(&diagnostics)).ok_or_else(Failure::reported)?;
        Ok((sources, grammar))
    }

    /// Reads and compiles the grammar, with `start` as its first start rule. Prints and fails as [`Self::load`] does.
    pub fn compile(&self, start: Option<&str>, console: &mut Console) -> Result<(Sources, Grammar, Compiled), Failure> {
        let mut loaded = self.read()?;
        if let (Some(grammar), Some(start), false) =
            (&mut loaded.grammar, start, diagnostic::has_errors(&loaded.diagnostics))
        {
            let index = add_start(grammar, start).map_err(Failure::usage)?;
            grammar.starts.swap(0, index);
        }
        compile(loaded, console)
    }
}

pub fn compile(loaded: Loaded, console: &mut Console) -> Result<(Sources, Grammar, Compiled), Failure> {
    let Loaded { sources, grammar, mut diagnostics } = loaded;
    let compiled = grammar.as_ref().and_then(|grammar| pipeline::compile(grammar, &mut diagnostics));
    console.show_diagnostics(&diagnostics, &sources);
    let (grammar, compiled) = grammar.zip(compiled).ok_or_else(Failure::reported)?;
    Ok((sources, grammar, compiled))
}

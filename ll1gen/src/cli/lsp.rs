//! `ll1gen lsp`.

use super::{Failure, Outcome, Status};

/// Run the language server on standard input and output
#[derive(clap::Args)]
#[command(after_help = "\
An editor starts this command. In Neovim:
  :lua vim.lsp.start({ name = 'll1gen', cmd = { 'll1gen', 'lsp' } })")]
pub struct Arguments {
    /// Changes nothing; some editors pass it to every server
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: &Arguments) -> Outcome {
    let was_shut_down = crate::tools::lsp::serve().map_err(|error| Failure::usage(format_args!("lsp: {error}")))?;
    Ok(Status::errors_if(!was_shut_down))
}

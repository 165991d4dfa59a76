//! `ll1gen completions`.

use clap_complete::Shell;

use super::{Console, Outcome, Status};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ll1gen completions bash > ~/.local/share/bash-completion/completions/ll1gen
  ll1gen completions fish > ~/.config/fish/completions/ll1gen.fish")]
pub struct Arguments {
    /// The shell to complete in
    shell: Shell,
}

pub fn run(arguments: &Arguments, definition: &clap::Command, console: &mut Console) -> Outcome {
    // The generator panics when a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut definition.clone(), "ll1gen", &mut script);
    console.print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Fine)
}

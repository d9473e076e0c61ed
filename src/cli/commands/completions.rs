use anyhow::Result;
use clap::CommandFactory;

use crate::cli::{Cli, ExitStatus, console};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff completions bash > ~/.local/share/bash-completion/completions/evaldiff
  evaldiff completions fish > ~/.config/fish/completions/evaldiff.fish")]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "evaldiff", &mut script);
    console::print(&String::from_utf8_lossy(&script))?;
    Ok(ExitStatus::Fine)
}

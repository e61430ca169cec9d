//! `afe completions`.

use std::io::{self, Write};

use anyhow::Result;

const EXAMPLE: &str = "Example:
  afe completions bash > ~/.local/share/bash-completion/completions/afe";

/// Prints a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    /// `afe` is the whole command line, of which this subcommand is a part.
    pub fn run(self, mut afe: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut afe, "afe", &mut script);
        Ok(io::stdout().write_all(&script)?)
    }
}

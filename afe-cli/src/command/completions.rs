use std::io::{self, Write};

use anyhow::Result;
use clap::CommandFactory;

/// Prints a completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  afe completions bash > ~/.local/share/bash-completion/completions/afe"
)]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "afe", &mut script);
        Ok(io::stdout().write_all(&script)?)
    }
}

//! The subcommands: one file each.

mod check;
mod chips;
mod completions;
mod encode;
mod explain;
mod generate;
mod new;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Chips(chips::Args),
    New(new::Args),
    Check(check::Args),
    Gen(generate::Args),
    Encode(encode::Args),
    Explain(explain::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Chips(args) => args.run(),
            Self::New(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Gen(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Explain(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}

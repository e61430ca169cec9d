//! The subcommands: one file each.

mod calibrate;
mod capacitor;
mod check;
mod chips;
mod completions;
mod decode;
mod encode;
mod explain;
mod generate;
mod new;
mod simulate;
mod trace;

use anyhow::Result;

#[derive(clap::Subcommand)]
#[allow(
    clippy::large_enum_variant,
    reason = "there is one value, for the whole run"
)]
pub enum Command {
    Chips(chips::Args),
    New(new::Args),
    Check(check::Args),
    Gen(generate::Args),
    Encode(encode::Args),
    Explain(explain::Args),
    Decode(decode::Args),
    Simulate(simulate::Args),
    Trace(trace::Args),
    Calibrate(calibrate::Args),
    Capacitor(capacitor::Args),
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
            Self::Decode(args) => args.run(),
            Self::Simulate(args) => args.run(),
            Self::Trace(args) => args.run(),
            Self::Calibrate(args) => args.run(),
            Self::Capacitor(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}

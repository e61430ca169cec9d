//! The whole command line, and the choice of a subcommand.

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use super::{
    calibrate, capacitor, check, chips, completions, decode, encode, exit, explain, generate, new,
    simulate, timing, trace,
};

const AFTER_HELP: &str =
    "PART is a built-in name or a YAML file; FILE:part picks one of a family. `-` is standard
input or output. Exit status: 0 done, 1 the input is at fault, 2 wrong usage.";

/// Drivers, decoders and tools for image-sensor analog front ends, from one YAML file a family.
#[derive(Parser)]
#[command(name = "afe", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
#[allow(
    clippy::large_enum_variant,
    reason = "there is one value, for the whole run"
)]
enum Command {
    Chips(chips::Args),
    New(new::Args),
    Check(check::Args),
    Gen(generate::Args),
    Encode(encode::Args),
    Explain(explain::Args),
    Timing(timing::Args),
    Decode(decode::Args),
    Simulate(simulate::Args),
    Trace(trace::Args),
    Calibrate(calibrate::Args),
    Capacitor(capacitor::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Chips(args) => args.run(),
            Self::New(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Gen(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Explain(args) => args.run(),
            Self::Timing(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Simulate(args) => args.run(),
            Self::Trace(args) => args.run(),
            Self::Calibrate(args) => args.run(),
            Self::Capacitor(args) => args.run(),
            Self::Completions(args) => args.run(Cli::command()),
        }
    }
}

/// Runs `afe` with the arguments of this process.
pub fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => exit::with_error(&error),
    }
}

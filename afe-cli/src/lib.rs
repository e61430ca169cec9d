//! The `afe` command. It is a library only so that the workspace's tests can link it.

mod assign;
mod calibration;
#[doc(hidden)]
pub mod capture;
mod clamp;
mod command;
mod dump;
mod files;
mod image;
mod narrate;
mod parts;
mod runtime_copy;
mod traffic;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;

/// Drivers, decoders and tools for image-sensor analog front ends, from one YAML file a family.
#[derive(Parser)]
#[command(name = "afe", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: command::Command,
}

const AFTER_HELP: &str =
    "PART is a built-in name or a YAML file; FILE:part picks one of a family. `-` is standard
input or output. Exit status: 0 done, 1 the input is at fault, 2 wrong usage.";

/// Ends the run for wrong usage that clap cannot see.
fn misuse(message: &str) -> ! {
    let message = format!("{message}\n\nFor more information, try '--help'.\n");
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message).exit()
}

/// An error whose messages have been printed already.
#[derive(Debug)]
struct Reported;

impl std::fmt::Display for Reported {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("see the messages above")
    }
}

impl std::error::Error for Reported {}

#[doc(hidden)]
pub fn main() -> ExitCode {
    let Err(error) = Cli::parse().command.run() else {
        return ExitCode::SUCCESS;
    };
    let mut causes = error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>());
    if causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe) {
        // The reader, such as `head`, has all that it wants.
        return ExitCode::SUCCESS;
    }
    if !error.is::<Reported>() {
        eprintln!("error: {error:#}");
    }
    ExitCode::FAILURE
}

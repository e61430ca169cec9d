//! The project's own tasks: `cargo xtask --help`.

mod cross;
mod firmware;
mod generate;
mod shell;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "The project's own tasks")]
enum Task {
    /// Writes chips/generated/ and chips/schema.json from chips/*.yaml
    Gen {
        /// Writes nothing, and fails if anything is out of date
        #[arg(long)]
        check: bool,
    },
    /// Builds for microcontrollers, runs firmware under QEMU, and prints its size
    Firmware,
}

fn main() -> std::process::ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            1.into()
        },
        |()| 0.into(),
    )
}

fn run() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    match Task::parse() {
        Task::Gen { check } => generate::run(check),
        Task::Firmware => firmware::run(),
    }
}

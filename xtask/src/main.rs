//! The project's own tasks: `cargo xtask --help`.

mod api;
mod bench;
mod ci;
mod cross;
mod files;
mod firmware;
mod frozen;
mod generate;
mod install;
mod keys;
mod layers;
mod runtime;
mod shell;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "The project's own tasks")]
enum Task {
    /// Writes chips/generated/, the schema, the reference of keys and the runtime's derived files
    Gen {
        /// Writes nothing, and fails if anything is out of date
        #[arg(long)]
        check: bool,
    },
    /// Adds new public items to tests/public-items/, and fails if any has gone
    Api,
    /// Checks that imports run one way
    Layers,
    /// Builds for microcontrollers, runs firmware under QEMU, and prints its size
    Firmware,
    /// Scans a test chart with a modelled part, and writes target/demo.png
    Demo,
    /// Measures speed and memory beside other programs, and prints one table
    Bench {
        /// What to measure [default: all]
        sections: Vec<bench::Section>,
    },
    /// Runs every check but `cargo test --workspace`. .ci/run installs what it needs
    Ci,
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    match Task::parse() {
        Task::Gen { check } => generate::run(check),
        Task::Api => api::run(false),
        Task::Layers => layers::check(),
        Task::Firmware => firmware::run(),
        Task::Demo => ci::demo(),
        Task::Bench { sections } => bench::run(&sections),
        Task::Ci => ci::run_all(),
    }
}

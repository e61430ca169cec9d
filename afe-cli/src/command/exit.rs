//! The ways in which a run ends badly.

use std::process::ExitCode;
use std::{error, fmt, io};

/// An error whose messages have been printed already.
#[derive(Debug)]
pub struct Reported;

impl fmt::Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("see the messages above")
    }
}

impl error::Error for Reported {}

/// Ends the run for wrong usage that clap cannot see.
pub fn misuse(message: &str) -> ! {
    let message = format!("{message}\n\nFor more information, try '--help'.\n");
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message).exit()
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// Prints the error that ended a run, and gives the exit status for it.
pub fn with_error(error: &anyhow::Error) -> ExitCode {
    if is_broken_pipe(error) {
        // The reader, such as `head`, has all that it wants.
        return ExitCode::SUCCESS;
    }
    if !error.is::<Reported>() {
        eprintln!("error: {error:#}");
    }
    ExitCode::FAILURE
}

//! The flags of every subcommand that reads a logic capture.

use super::values;
use crate::capture::Options;

#[derive(clap::Args)]
#[group(skip)]
pub struct CaptureArgs {
    /// The capture's sample rate, where the file gives none or a wrong one
    #[arg(long, value_name = "RATE", value_parser = values::amount_in("Hz"))]
    sample_rate: Option<f64>,
    /// Refuses a .sr file that unpacks to more than this
    #[arg(long, value_name = "MIB", default_value_t = 8192)]
    max_unpacked: u64,
}

impl CaptureArgs {
    pub fn options(&self) -> Options {
        Options {
            sample_rate: self.sample_rate,
            max_unpacked: self.max_unpacked,
        }
    }
}

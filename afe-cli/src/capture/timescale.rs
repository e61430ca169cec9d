//! What the times of a simulator's dump count.

use anyhow::Result;

use super::options::Options;
use super::rate::{self, Unit};

/// What a dump says of that.
#[derive(Default)]
pub struct Timescale {
    pub unit: Option<Unit>,
    /// That of the analyser that it came from, if any.
    pub rate: Option<i128>,
    /// Whether its times are the numbers of samples, whatever its unit.
    counts_samples: bool,
}

impl Timescale {
    /// Takes the name of the program that wrote the dump.
    pub fn take_version(&mut self, version: &str) {
        // The ILA writes a picosecond for each sample. Vivado's simulator gives only a number here.
        self.counts_samples = version.trim_start().starts_with("Vivado v");
    }

    /// The unit of the times, and the picoseconds between samples.
    pub fn settle(&self, options: &Options) -> Result<(Unit, i128)> {
        let own = self.unit.filter(|_| !self.counts_samples);
        let cause = if self.counts_samples {
            "the times of Vivado's ILA count samples"
        } else {
            "it has no `$timescale`, so its times are taken to count samples"
        };
        let unit = match options.unit()?.or(own) {
            Some(unit) => unit,
            None => Unit::of_rate(options.rate_or(None, cause)?),
        };
        let period = options.rate()?.or(self.rate).map_or(0, rate::period);
        Ok((unit, period.max(unit.length())))
    }
}

//! What the user may say of a capture's file.

use anyhow::{Context, Result};

use super::rate;

/// How the value of a bus is written in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Radix {
    Binary,
    Octal,
    Decimal,
    Hex,
}

/// The level that parts high from low in a column of volts.
#[derive(Clone, Debug)]
pub struct Threshold {
    /// `None` for all that no other names.
    pub channel: Option<String>,
    pub volts: f64,
}

/// Each is for the formats that have a use for it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// In hertz. It replaces the rate that the file gives.
    pub sample_rate: Option<f64>,
    /// In seconds. It replaces the unit of the file's times.
    pub time_unit: Option<f64>,
    /// Whether only the order of the changes matters, so that a file needs no rate.
    pub ignores_time: bool,
    /// The most that a packed file may unpack to, in MiB.
    pub max_unpacked: u64,
    pub radix: Option<Radix>,
    pub thresholds: Vec<Threshold>,
    /// In volts, from the lower switching level to the upper.
    pub hysteresis: Option<f64>,
}

impl Options {
    /// The sample rate that the user gave, in whole hertz.
    pub fn rate(&self) -> Result<Option<i128>> {
        let whole =
            |hz: f64| rate::whole_hertz(hz).context("the sample rate must be from 1 Hz to 1 THz");
        self.sample_rate.map(whole).transpose()
    }

    /// That, or else the file's `own`. With neither, the error begins with `cause`.
    pub fn rate_or(&self, own: Option<i128>, cause: &str) -> Result<i128> {
        let any = self.ignores_time.then_some(1_000_000);
        let found = self.rate()?.or(own).or(any);
        found.with_context(|| format!("{cause}; give the rate with --sample-rate"))
    }

    /// The unit of times that the user gave.
    pub fn unit(&self) -> Result<Option<rate::Unit>> {
        let unit = |seconds: f64| {
            rate::Unit::of_seconds(seconds).context("--time-unit must be from 1 fs to 1000 s")
        };
        self.time_unit.map(unit).transpose()
    }

    pub fn past_limit(&self) -> String {
        let limit = self.max_unpacked;
        format!("it unpacks past the limit of {limit} MiB; --max-unpacked raises it")
    }

    pub fn max_unpacked_bytes(&self) -> u64 {
        self.max_unpacked.saturating_mul(1 << 20)
    }
}

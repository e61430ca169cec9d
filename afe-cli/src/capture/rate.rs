//! Sample rates, in whole hertz, and the times that they give.

use afe_codegen::settings::amount;

pub const PICOS_A_SECOND: i128 = 1_000_000_000_000;

/// Reads a rate such as `24 MHz` or `1000`.
pub fn parse_hertz(text: &str) -> Option<i128> {
    let rate = amount::positive(text.trim(), "Hz").ok()?;
    whole_hertz(rate)
}

/// `None` unless the rate is from 1 Hz to 1 THz.
pub fn whole_hertz(rate: f64) -> Option<i128> {
    (1.0..=1e12).contains(&rate).then(|| rate.round() as i128)
}

/// The time of a sample, in picoseconds.
pub fn time_of(sample: i128, rate: i128) -> i128 {
    sample * PICOS_A_SECOND / rate
}

/// The picoseconds between samples, rounded up.
pub fn period(rate: i128) -> i128 {
    (PICOS_A_SECOND + rate - 1) / rate
}

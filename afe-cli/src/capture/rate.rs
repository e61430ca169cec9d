//! Sample rates, in whole hertz; units of time; and the picoseconds that they give.

use afe_codegen::number::Fraction;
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

/// Later times are refused, so that no sum of them overflows.
const LATEST: i128 = 1 << 100;

/// `None` for a time that is too far from zero, or no number.
pub fn picos_of(seconds: f64) -> Option<i128> {
    let picos = (seconds * 1e12).round();
    (picos.abs() < LATEST as f64).then_some(picos as i128)
}

/// What a file's times count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    picos: Fraction,
}

impl Unit {
    pub const SECOND: Self = Self {
        picos: Fraction::whole(PICOS_A_SECOND),
    };

    /// `None` unless it is from 1 fs to 1000 s.
    pub fn of_seconds(seconds: f64) -> Option<Self> {
        let femtos = (seconds * 1e15).round();
        let picos = Fraction {
            top: femtos as i128,
            bottom: 1_000,
        };
        (1.0..=1e18).contains(&femtos).then_some(Self { picos })
    }

    /// One that comes `rate` times in a second.
    pub fn of_rate(rate: i128) -> Self {
        let picos = Fraction {
            top: PICOS_A_SECOND,
            bottom: rate,
        };
        Self { picos }
    }

    /// The same for so many that make one sample.
    pub fn split(self, count: i128) -> Self {
        let bottom = self.picos.bottom.saturating_mul(count);
        Self {
            picos: Fraction {
                bottom,
                ..self.picos
            },
        }
    }

    /// The one with a symbol such as `ns`.
    pub fn named(symbol: &str) -> Option<Self> {
        let symbols = ["s", "ms", "us", "ns", "ps", "fs"];
        let is_own = |known: &&str| known.eq_ignore_ascii_case(symbol);
        let thousands = symbols.iter().position(is_own)?;
        Some(Self::of_rate(1_000i128.pow(thousands as u32)))
    }

    pub fn seconds(self) -> f64 {
        self.picos.to_f64() / 1e12
    }

    /// The picoseconds in so many of it; `None` if that is too far from zero.
    pub fn times(self, count: Fraction) -> Option<i128> {
        let product = Fraction {
            top: count.top.checked_mul(self.picos.top)?,
            bottom: count.bottom.checked_mul(self.picos.bottom)?,
        };
        let picos = product.round();
        (picos.abs() < LATEST).then_some(picos)
    }

    /// Its length in whole picoseconds, rounded up.
    pub fn length(self) -> i128 {
        self.picos.ceil()
    }
}

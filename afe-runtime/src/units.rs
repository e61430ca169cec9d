//! Gains, voltages and clock rates as integers.
//!
//! ```
//! use afe_runtime::units::{Decibels, Ratio};
//!
//! assert_eq!(Ratio::from(Decibels::from_milli(20_000)), Ratio::from_milli(10_000));
//! assert_eq!(Ratio::from_milli(2_500).to_string(), "2.5 V/V");
//! ```

use core::fmt;

pub(crate) const MICRO: i64 = 1_000_000;

/// Division to the nearest, halves away from zero. Nothing divided by zero is zero.
pub(crate) const fn divide(top: i64, bottom: i64) -> i64 {
    let size = top.unsigned_abs();
    let by = bottom.unsigned_abs();
    let Some(quotient) = (size + by / 2).checked_div(by) else {
        return 0;
    };
    if (top < 0) == (bottom < 0) {
        quotient as i64
    } else {
        (quotient as i64).wrapping_neg()
    }
}

/// The unit of an amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Unit {
    /// Millionths of a volt per volt.
    Ratio,
    /// Millionths of a decibel.
    Decibels,
    /// Microvolts.
    Volts,
    /// A plain number.
    Code,
}

impl Unit {
    /// The symbol in which amounts are shown, and the decimal places that it leaves.
    #[doc(hidden)]
    #[must_use]
    pub const fn shown(self) -> (&'static str, u32) {
        match self {
            Self::Ratio => ("V/V", 6),
            Self::Decibels => ("dB", 6),
            Self::Volts => ("mV", 3),
            Self::Code => ("", 0),
        }
    }

    /// Shows an amount exactly, with its unit.
    #[doc(hidden)]
    #[must_use]
    pub fn display(self, amount: i64) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let (symbol, mut places) = self.shown();
            let sign = if amount < 0 { "-" } else { "" };
            let size = amount.unsigned_abs();
            let one = 10u64.pow(places);
            write!(f, "{sign}{}", size / one)?;
            let mut fraction = size % one;
            if fraction != 0 {
                while fraction.is_multiple_of(10) {
                    fraction /= 10;
                    places -= 1;
                }
                write!(f, ".{fraction:0width$}", width = places as usize)?;
            }
            if symbol.is_empty() {
                Ok(())
            } else {
                write!(f, " {symbol}")
            }
        })
    }
}

macro_rules! amount {
    ($(#[$doc:meta])* $name:ident, $unit:ident, $of:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct $name(i64);

        impl $name {
            #[doc = concat!("From thousandths of ", $of, ".")]
            #[must_use]
            pub const fn from_milli(milli: i32) -> Self {
                Self(milli as i64 * 1_000)
            }

            #[doc = concat!("From millionths of ", $of, ".")]
            #[must_use]
            pub const fn from_micro(micro: i64) -> Self {
                Self(micro)
            }

            #[doc = concat!("In thousandths of ", $of, ", to the nearest.")]
            #[must_use]
            pub const fn milli(self) -> i64 {
                divide(self.0, 1_000)
            }

            #[doc = concat!("In millionths of ", $of, ".")]
            #[must_use]
            pub const fn micro(self) -> i64 {
                self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Unit::$unit.display(self.0).fmt(f)
            }
        }
    };
}

amount!(
    /// A gain in volts per volt.
    Ratio, Ratio, "a volt per volt"
);
amount!(
    /// A voltage gain in decibels.
    Decibels, Decibels, "a decibel"
);
amount!(
    /// A voltage.
    Voltage, Volts, "a volt"
);

/// The fixed-point logarithms have this many fraction bits.
const POINT: u32 = 30;
const ONE: i64 = 1 << POINT;
/// 20 log10(2), in billionths of a decibel.
const OCTAVE: i64 = 6_020_599_913;
const LN_2: i64 = 744_261_118;

/// e to the power of a fixed-point number from 0 to ln 2.
const fn exp(exponent: i64) -> i64 {
    // With so small an exponent, twelve terms of the series reach the last bit.
    let mut sum = ONE;
    let mut term = ONE;
    let mut power = 1;
    while power <= 12 {
        term = divide(term * exponent, ONE * power);
        sum += term;
        power += 1;
    }
    sum
}

/// The logarithm to base two of a fixed-point number from 1 to 2.
const fn log2(mut mantissa: u64) -> i64 {
    // Squaring the number doubles its logarithm, which yields one bit at a time.
    let mut fraction = 0;
    let mut bits = 0;
    while bits < POINT {
        mantissa = (mantissa * mantissa + (ONE as u64 >> 1)) >> POINT;
        let carry = mantissa >> (POINT + 1);
        fraction = fraction << 1 | carry as i64;
        mantissa >>= carry & 1;
        bits += 1;
    }
    fraction
}

impl Decibels {
    /// The same gain as a ratio. Gains past 180 dB count as 180 dB, far out of any part's range.
    #[must_use]
    pub const fn to_ratio(self) -> Ratio {
        const LIMIT: i64 = 180 * MICRO;
        let micro = if self.0.unsigned_abs() > LIMIT as u64 {
            self.0.signum() * LIMIT
        } else {
            self.0
        };
        let nano = micro * 1_000;
        let octaves = nano.div_euclid(OCTAVE);
        let rest = nano.rem_euclid(OCTAVE);
        let mantissa = exp(divide(rest * LN_2, OCTAVE));
        let scale = 1i64.wrapping_shl((POINT as i64 - octaves) as u32);
        Ratio(divide(mantissa * MICRO, scale))
    }
}

impl Ratio {
    /// The same gain in decibels; `None` unless it is above zero.
    #[must_use]
    pub const fn to_decibels(self) -> Option<Decibels> {
        let Some(octaves) = self.0.checked_ilog2() else {
            return None;
        };
        let mantissa = (self.0 as u64).wrapping_shl(63 - octaves) >> (63 - POINT);
        let whole = (octaves & 63) as i64 * OCTAVE;
        let nano = whole + divide(log2(mantissa) * OCTAVE, ONE);
        // The ratio is in millionths, which are 120 dB.
        Some(Decibels(divide(nano, 1_000) - 120 * MICRO))
    }
}

impl From<Decibels> for Ratio {
    fn from(gain: Decibels) -> Self {
        gain.to_ratio()
    }
}

/// A ratio of zero or less becomes the lowest number of decibels, which no part can be set to.
impl From<Ratio> for Decibels {
    fn from(gain: Ratio) -> Self {
        gain.to_decibels().unwrap_or(Self(i64::MIN))
    }
}

/// A clock rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Hertz(u32);

impl Hertz {
    /// From hertz.
    #[must_use]
    pub const fn from_hz(hz: u32) -> Self {
        Self(hz)
    }

    /// From kilohertz. A rate past 4.29 GHz counts as that, which no part accepts.
    #[must_use]
    pub const fn from_khz(khz: u32) -> Self {
        Self(khz.saturating_mul(1_000))
    }

    /// From megahertz. A rate past 4.29 GHz counts as that, which no part accepts.
    #[must_use]
    pub const fn from_mhz(mhz: u32) -> Self {
        Self(mhz.saturating_mul(1_000_000))
    }

    /// In hertz.
    #[must_use]
    pub const fn hz(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Hertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} Hz", self.0)
    }
}

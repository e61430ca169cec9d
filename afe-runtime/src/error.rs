//! What a driver refuses, and why.

use core::fmt;

use crate::units::{Hertz, Unit};

/// Why a driver call failed. Only [`Error::Transport`] and [`Error::Invalid`] come after something
/// was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The HAL failed. The driver no longer trusts what the frame may have reached; `resync`
    /// mends that.
    Transport(E),
    /// The call depends on a register whose value in the chip is not known. Call `init` or
    /// `resync`, or write the whole register.
    #[non_exhaustive]
    Unknown {
        /// The register's address.
        address: u32,
    },
    /// The settings would break one of the part's rules.
    Rule(BrokenRule),
    /// No code gives the amount asked for.
    OutOfRange(OutOfRange),
    /// A clock is too fast for the output mode.
    Clock(ClockError),
    /// The chip answered a read with a value that the register cannot hold.
    #[non_exhaustive]
    Invalid {
        /// The register's address.
        address: u32,
        /// What the chip answered.
        value: u32,
    },
}

impl<E> From<BrokenRule> for Error<E> {
    fn from(rule: BrokenRule) -> Self {
        Self::Rule(rule)
    }
}

impl<E> From<OutOfRange> for Error<E> {
    fn from(range: OutOfRange) -> Self {
        Self::OutOfRange(range)
    }
}

impl<E> From<ClockError> for Error<E> {
    fn from(clock: ClockError) -> Self {
        Self::Clock(clock)
    }
}

/// HAL errors are only sure to be `Debug`, so they are shown that way.
impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Transport(error) => write!(f, "the transport failed: {error:?}"),
            Self::Unknown { address } => {
                write!(
                    f,
                    "the value of register {address:#x} is not known; call init or resync"
                )
            }
            Self::Rule(rule) => rule.fmt(f),
            Self::OutOfRange(range) => range.fmt(f),
            Self::Clock(clock) => clock.fmt(f),
            Self::Invalid { address, value } => {
                write!(
                    f,
                    "register {address:#x} read as {value:#x}, which it cannot hold"
                )
            }
        }
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}

/// A clock runs outside its limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct ClockError {
    /// The clock's name in the part's description.
    pub clock: &'static str,
    /// The limit that it passes.
    pub limit: Hertz,
    /// Whether that is the upper limit.
    pub too_fast: bool,
}

impl fmt::Display for ClockError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = if self.too_fast { "most" } else { "least" };
        write!(f, "{} must run at {} at {side}", self.clock, self.limit)
    }
}

impl core::error::Error for ClockError {}

/// A combination of settings that the part does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct BrokenRule(pub(crate) &'static str);

impl BrokenRule {
    /// The rule, in the words of the part's description.
    #[must_use]
    pub const fn message(self) -> &'static str {
        self.0
    }
}

impl fmt::Display for BrokenRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl core::error::Error for BrokenRule {}

/// A value lies outside what a field or a quantity can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct OutOfRange {
    /// The lowest value allowed.
    pub min: i32,
    /// The highest value allowed.
    pub max: i32,
    /// The unit of both.
    pub unit: Unit,
}

impl OutOfRange {
    pub(crate) const fn new(min: i32, max: i32, unit: Unit) -> Self {
        Self { min, max, unit }
    }
}

impl fmt::Display for OutOfRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let min = self.unit.display(self.min.into());
        let max = self.unit.display(self.max.into());
        write!(f, "the value must be from {min} to {max}")
    }
}

impl core::error::Error for OutOfRange {}

/// Why a register cannot take some bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum InvalidValue {
    /// A bit that belongs to no field was changed.
    UnusedBit {
        /// The lowest such bit.
        bit: u8,
    },
    /// A bit that must hold one value has the other.
    FixedBit {
        /// The lowest such bit.
        bit: u8,
    },
    /// A field holds a reserved code.
    ReservedCode {
        /// The field's lowest bit.
        low_bit: u8,
        /// The code.
        code: u32,
    },
}

impl fmt::Display for InvalidValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnusedBit { bit } => write!(f, "bit {bit} belongs to no field"),
            Self::FixedBit { bit } => write!(f, "bit {bit} must keep its fixed value"),
            Self::ReservedCode { low_bit, code } => {
                write!(f, "code {code} of the field at bit {low_bit} is reserved")
            }
        }
    }
}

impl core::error::Error for InvalidValue {}

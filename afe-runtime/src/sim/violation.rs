//! What can go wrong on the modelled board.

use core::fmt;

use embedded_hal::{digital, spi};

/// Something that the host did and that the part does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Violation {
    /// A time was too short or too long, or a sample was outside its window.
    #[non_exhaustive]
    Timing {
        /// The limit's key in the description.
        limit: &'static str,
    },
    /// A frame had too few clocks, or too many for a part that allows no padding.
    #[non_exhaustive]
    FrameLength {
        /// The clocks that it had.
        clocks: u64,
    },
    /// Too few clocks followed the latch, so the frame was lost.
    MissingLatchClocks,
    /// A frame had a wrong fixed bit or a reserved code, or went where it cannot.
    #[non_exhaustive]
    BadFrame {
        /// The address in it.
        address: u32,
    },
    /// The host and the chip drove one pin at once.
    Contention,
    /// Pixels were captured while the chip had its bus off or was using it for a read.
    BusBusy,
    /// Pixels were captured in a mode that the registers do not select, or with a rule broken.
    #[non_exhaustive]
    Rule {
        /// The rule.
        message: &'static str,
    },
    /// Something was converted while the chip was powered down, or before it had woken.
    PoweredDown,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timing { limit } => write!(f, "the limit `{limit}` was not met"),
            Self::FrameLength { clocks } => write!(f, "a frame had {clocks} clocks"),
            Self::MissingLatchClocks => f.write_str("too few clocks followed the latch"),
            Self::BadFrame { address } => {
                write!(f, "a frame to address {address:#x} is not allowed")
            }
            Self::Contention => f.write_str("the host and the chip drove one pin at once"),
            Self::BusBusy => f.write_str("pixels were captured while the bus did not carry them"),
            Self::Rule { message } => f.write_str(message),
            Self::PoweredDown => {
                f.write_str("pixels were converted while the chip was powered down or waking")
            }
        }
    }
}

impl core::error::Error for Violation {}

/// The failure that [`Model::fail_after`](super::Model::fail_after) plans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Injected;

impl fmt::Display for Injected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a failure that the test planned")
    }
}

impl core::error::Error for Injected {}

impl digital::Error for Injected {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl spi::Error for Injected {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

//! What a scanner refuses or reports.

use core::fmt;
use core::time::Duration;

use crate::units::Hertz;

/// What a [`Scanner`](super::Scanner) refuses or reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ScanError {
    /// Lines went by while both buffers were full. The next call gives the line after them.
    #[non_exhaustive]
    Lost {
        /// How many.
        lines: u32,
    },
    /// DMA kept a state machine waiting, so its timing is off. The scanner has stopped.
    Stalled,
    /// The scanner has not been started.
    Stopped,
    /// The system clock cannot be divided down to the rate of the state machines.
    #[non_exhaustive]
    SystemClock {
        /// That rate.
        needed: Hertz,
    },
    /// The exposure is out of range.
    #[non_exhaustive]
    Exposure {
        /// The shortest that the board has.
        shortest: Duration,
        /// The longest.
        longest: Duration,
    },
}

impl fmt::Display for ScanError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lost { lines } => write!(f, "{lines} lines were lost"),
            Self::Stalled => f.write_str("DMA fell behind the state machines"),
            Self::Stopped => f.write_str("the scanner is not started"),
            Self::SystemClock { needed } => {
                write!(f, "the system clock must be from 1 to 65535 times {needed}")
            }
            Self::Exposure { shortest, longest } => write!(
                f,
                "the exposure must be from {} to {} us",
                shortest.as_nanos().div_ceil(1_000),
                longest.as_micros()
            ),
        }
    }
}

impl core::error::Error for ScanError {}

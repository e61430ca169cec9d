//! Why calibration fails.

use core::error::Error as StdError;
use core::fmt;

use crate::error::Error;

/// Why one channel cannot meet the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Problem {
    /// White is hardly brighter than dark: the lamp is dead, or the polarity is wrong.
    NoLight,
    /// The highest gain leaves white more than a sixteenth short of its target.
    TooDim,
    /// The lowest gain leaves white above its target.
    TooBright,
    /// No offset brings dark to the black level at the gain that white needs.
    OffsetOutOfRange,
    /// The lines do not follow the settings, or keep changing.
    Unsteady,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoLight => {
                "white is hardly brighter than dark: the lamp is dead, or the polarity is wrong"
            }
            Self::TooDim => "white is too dim for the highest gain",
            Self::TooBright => "white is too bright for the lowest gain",
            Self::OffsetOutOfRange => "the offset that dark needs is out of range",
            Self::Unsteady => "the lines do not follow the settings, or keep changing",
        })
    }
}

/// Why calibration failed. `C` is the part's channel, `T` the HAL's error and `E` that of the
/// capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum CalibrationError<C, T, E> {
    /// The goal is not `0 < black < white <` the highest code.
    Goal,
    /// A capture added no samples, or none for a channel that had some before.
    NoSamples,
    /// A channel cannot meet the goal.
    Channel(C, Problem),
    /// Settings could not be sent.
    Driver(Error<T>),
    /// The capture failed.
    Capture(E),
}

impl<C, T, E> From<Error<T>> for CalibrationError<C, T, E> {
    fn from(error: Error<T>) -> Self {
        Self::Driver(error)
    }
}

impl<C: fmt::Debug, T: fmt::Debug, E: fmt::Debug> fmt::Display for CalibrationError<C, T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Goal => f.write_str(
                "the goal must have black above zero, and white between that and the highest code",
            ),
            Self::NoSamples => f.write_str("a capture gave no samples"),
            Self::Channel(channel, problem) => write!(f, "channel {channel:?}: {problem}"),
            Self::Driver(error) => error.fmt(f),
            Self::Capture(error) => write!(f, "a capture failed: {error:?}"),
        }
    }
}

impl<C: fmt::Debug, T: fmt::Debug, E: fmt::Debug> StdError for CalibrationError<C, T, E> {}

//! Finding each channel's gain and offset, as the datasheets say to: the lowest offset that keeps
//! every dark pixel at or above a black level, and the highest gain that keeps the brightest white
//! pixel at or under a target.
//!
//! A driver's `calibrate` does this. It solves the part's signal chain for the settings, and so needs
//! about six lines, wherever the settings were before.

mod chain;
#[doc(hidden)]
pub mod solver;

use core::fmt;
use core::marker::PhantomData;

use crate::Error;
use crate::part::{Mode, Part};

/// The most channels that a description may have.
pub(crate) const CHANNELS: usize = 16;

/// The codes that calibration aims for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Goal {
    /// The lowest code that a dark pixel may have.
    pub black: u16,
    /// The highest code that a white pixel may have.
    pub white: u16,
}

impl Goal {
    /// With `black` at 1 every dark pixel is just above zero.
    #[must_use]
    pub const fn new(black: u16, white: u16) -> Self {
        Self { black, white }
    }

    /// Whether both codes are clear of the ends of the range, where clipping would hide them.
    #[doc(hidden)]
    #[must_use]
    pub const fn suits(self, max_code: u16) -> bool {
        0 < self.black && self.black < self.white && self.white < max_code
    }
}

/// What the sensor is to see for a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Light {
    /// Nothing: the lamp is off, or the target is black.
    Dark,
    /// The white reference.
    White,
}

/// The samples of one channel, summed up.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub min: u16,
    pub max: u16,
    pub sum: u64,
    pub count: u64,
}

#[doc(hidden)]
impl Tally {
    pub const EMPTY: Self = Self {
        min: u16::MAX,
        max: 0,
        sum: 0,
        count: 0,
    };

    pub fn add(&mut self, sample: u16) {
        let (min, max) = (self.min.min(sample), self.max.max(sample));
        *self = Self {
            min,
            max,
            sum: self.sum + u64::from(sample),
            count: self.count + 1,
        };
    }
}

/// What one line showed. Add only pixels that see the target. A channel that gets no samples is
/// left as it is.
#[derive(Clone, Debug)]
pub struct Levels<P>(pub(crate) [Tally; CHANNELS], PhantomData<P>);

impl<P: Part> Levels<P> {
    pub(crate) const EMPTY: Self = Self([Tally::EMPTY; CHANNELS], PhantomData);

    /// Adds samples of one channel.
    pub fn add(&mut self, channel: P::Channel, samples: &[u16]) {
        if let Some((tally, _)) = self
            .0
            .iter_mut()
            .zip(P::CHANNELS)
            .find(|(_, one)| **one == channel)
        {
            samples.iter().for_each(|sample| tally.add(*sample));
        }
    }

    /// Adds interleaved pixels as the mode `D` decodes them. It must be a mode with more than one
    /// sample in a pixel, or this does not compile.
    pub fn add_pixels<D: Mode<P>>(&mut self, samples: &[u16]) {
        let channels = const {
            let channels = P::CHIP.modes[D::INDEX].channels;
            assert!(
                !channels.is_empty(),
                "in this mode the colour sequence gives the channels: use `add`"
            );
            channels
        };
        for (channel, sample) in channels.iter().cycle().zip(samples) {
            if let Some(tally) = self.0.get_mut(usize::from(*channel)) {
                tally.add(*sample);
            }
        }
    }
}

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

/// Why calibration failed. `C` is the part's channel, `T` the HAL's error and `E` that of the capture.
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

impl<C: fmt::Debug, T: fmt::Debug, E: fmt::Debug> core::error::Error for CalibrationError<C, T, E> {}

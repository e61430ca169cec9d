//! What a decoder refuses.

use core::fmt;

/// A buffer has the wrong length. Nothing was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LengthError {
    /// The input ends inside a pixel.
    PartialPixel {
        /// The words in the input.
        words: usize,
        /// The words in one pixel.
        pixel: usize,
    },
    /// An output or a table does not hold exactly the samples that there are for it.
    Output {
        /// The samples that it must hold.
        needed: usize,
        /// The samples that it holds.
        found: usize,
    },
    /// There is not one plane, or one correction, for each channel.
    Planes {
        /// The channels of the mode.
        needed: usize,
        /// The planes given.
        found: usize,
    },
    /// A stream's line buffer holds no pixel.
    EmptyLine,
    /// The input ends inside a line of a correction.
    PartialLine {
        /// The samples that the input has for an output.
        samples: usize,
        /// The samples in the correction's tables.
        line: usize,
    },
}

impl fmt::Display for LengthError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PartialPixel { words, pixel } => {
                write!(f, "{words} words are not whole pixels of {pixel} words")
            }
            Self::Output { needed, found } => {
                write!(f, "an output holds {found} samples, but must hold {needed}")
            }
            Self::Planes { needed, found } => {
                write!(f, "{found} planes were given for {needed} channels")
            }
            Self::EmptyLine => f.write_str("the line buffer holds no pixel"),
            Self::PartialLine { samples, line } => {
                write!(
                    f,
                    "{samples} samples are not whole lines of the {line} that are corrected"
                )
            }
        }
    }
}

impl core::error::Error for LengthError {}

/// Fails unless an output holds exactly `needed` samples.
#[inline(always)]
pub fn check_output(needed: usize, output: &[u16]) -> Result<(), LengthError> {
    if output.len() == needed {
        Ok(())
    } else {
        Err(LengthError::Output {
            needed,
            found: output.len(),
        })
    }
}

/// Why a pin map was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum PinMapError {
    /// It does not have one entry for each pin of the bus.
    Length {
        /// The pins of the bus.
        needed: u8,
    },
    /// It names a bit that a word does not have.
    NoSuchBit {
        /// That bit.
        bit: u8,
    },
    /// It puts two pins on one bit.
    Twice {
        /// That bit.
        bit: u8,
    },
    /// It names a sample that a pixel does not have.
    #[non_exhaustive]
    NoSuchSample {
        /// That sample's place.
        place: u8,
    },
    /// It leaves a pixel no sample, or more than 16.
    SampleCount,
    /// It does not have the pins of each lane in the same pattern.
    Lanes,
}

impl fmt::Display for PinMapError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length { needed } => write!(f, "the map needs one bit for each of {needed} pins"),
            Self::NoSuchBit { bit } => write!(f, "a word has no bit {bit}"),
            Self::Twice { bit } => write!(f, "two pins are on bit {bit}"),
            Self::NoSuchSample { place } => write!(f, "a pixel has no sample {place}"),
            Self::SampleCount => f.write_str("a pixel must have from 1 to 16 samples"),
            Self::Lanes => f.write_str("the pins of each lane must arrive in the same pattern"),
        }
    }
}

impl core::error::Error for PinMapError {}

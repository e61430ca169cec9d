//! From the words on the pixel bus to samples.
//!
//! A *word* is one capture of the bus, with the lowest pin at bit 0; bits above the bus are ignored.
//! A *sample* is one ADC code, unscaled. A *pixel* has one sample for each channel of the mode,
//! which come out in the part's channel order whatever their order on the bus.
//!
//! - A [`Decoder`] decodes whole lines. A generated crate has one for each mode.
//! - A [`Stream`] takes words in pieces of any size, such as DMA half-buffers.
//! - A [`Plan`] is a decoder for a bus that is wired in another order.
//! - A [`Pattern`] gives each pixel's colour where a pixel is one sample.
//!
//! All of them use AVX2, AVX-512 VBMI or NEON where there is one. With the `std` feature that is found
//! out at run time, and without it from the target features of the build.

mod decoder;
mod pattern;
mod plan;
#[doc(hidden)]
pub mod reference;
mod scalar;
mod stream;
mod vector;

use core::fmt;

pub use decoder::Decoder;
pub use pattern::Pattern;
pub use plan::{PinMapError, Plan};
pub use stream::{Line, Stream};
#[doc(hidden)]
pub use stream::{Output, Unpack};
#[doc(hidden)]
pub use vector::Kernel;

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
}

/// One capture of the bus: `u8` or `u16`.
pub trait Word: Copy + Default + fmt::Debug + sealed::Sealed + 'static {
    #[doc(hidden)]
    const BITS: u8;
    #[doc(hidden)]
    fn widen(self) -> u16;
    #[doc(hidden)]
    fn narrow(word: u16) -> Self;
}

impl Word for u8 {
    const BITS: u8 = 8;

    #[inline(always)]
    fn widen(self) -> u16 {
        self.into()
    }

    fn narrow(word: u16) -> Self {
        word as u8
    }
}

impl Word for u16 {
    const BITS: u8 = 16;

    #[inline(always)]
    fn widen(self) -> u16 {
        self
    }

    fn narrow(word: u16) -> Self {
        word
    }
}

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
    /// An output does not hold exactly the samples that the input has for it.
    Output {
        /// The samples that it must hold.
        needed: usize,
        /// The samples that it holds.
        found: usize,
    },
    /// There is not one plane for each channel.
    Planes {
        /// The channels of the mode.
        needed: usize,
        /// The planes given.
        found: usize,
    },
    /// A stream's line buffer holds no pixel.
    EmptyLine,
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
        }
    }
}

impl core::error::Error for LengthError {}

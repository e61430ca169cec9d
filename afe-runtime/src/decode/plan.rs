//! Steps and a kernel, as a decoder of whole pixels.

use core::marker::PhantomData;

use super::error::{LengthError, PinMapError, check_output};
use super::scalar;
use super::steps::Steps;
use super::vector::kernel::Kernel;
use super::vector::recipe::Recipe;
use crate::describe::mode::Layout;
use crate::describe::slices::each;
use crate::word::Word;

/// A decoder that is a value: from [`Decoder::rewired`](super::Decoder::rewired).
#[derive(Clone, Copy, Debug)]
pub struct Plan<W> {
    steps: Steps,
    recipe: Recipe,
    word: PhantomData<W>,
}

impl<W: Word> Plan<W> {
    /// Each pin on the bit of its own number.
    #[doc(hidden)]
    pub const STRAIGHT: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// For a bus whose pin `n` arrives at bit `pins[n]` of a word.
    #[doc(hidden)]
    pub const fn new(layout: &Layout<'_>, pins: &[u8]) -> Result<Self, PinMapError> {
        if pins.len() != layout.pins as usize {
            return Err(PinMapError::Length {
                needed: layout.pins,
            });
        }
        let mut seen = 0u16;
        each!(bit in pins => {
            let bit = *bit;
            if bit >= W::BITS {
                return Err(PinMapError::NoSuchBit { bit });
            }
            if seen >> bit & 1 != 0 {
                return Err(PinMapError::Twice { bit });
            }
            seen |= 1 << bit;
        });
        Ok(Self::wired(layout, pins))
    }

    /// As `new`, for pins that are known to be good.
    pub(super) const fn wired(layout: &Layout<'_>, pins: &[u8]) -> Self {
        let steps = Steps::new(layout, pins);
        Self {
            steps,
            recipe: Recipe::new(&steps, size_of::<W>()),
            word: PhantomData,
        }
    }

    /// The words in one pixel.
    #[must_use]
    pub const fn words(&self) -> usize {
        self.steps.words
    }

    /// The samples in one pixel.
    #[must_use]
    pub const fn channels(&self) -> usize {
        self.steps.channels
    }

    /// How many pixels some words are.
    #[inline(always)]
    fn pixels(&self, words: &[W]) -> Result<usize, LengthError> {
        match words.len().checked_div(self.words()) {
            Some(pixels) if pixels * self.words() == words.len() => Ok(pixels),
            _ => Err(LengthError::PartialPixel {
                words: words.len(),
                pixel: self.words(),
            }),
        }
    }

    /// As [`Decoder::decode`](super::Decoder::decode).
    ///
    /// # Errors
    /// If a buffer has the wrong length.
    #[inline(always)]
    pub fn decode(&self, words: &[W], samples: &mut [u16]) -> Result<(), LengthError> {
        self.decode_with(Kernel::best(), words, samples)
    }

    /// As `decode`. The kernel takes the first pixels, and the scalar code the rest.
    #[doc(hidden)]
    #[inline(always)]
    pub fn decode_with(
        &self,
        kernel: Kernel,
        words: &[W],
        samples: &mut [u16],
    ) -> Result<(), LengthError> {
        check_output(self.pixels(words)? * self.channels(), samples)?;
        let done = kernel.decode(&self.recipe, words, &mut [&mut *samples]);
        let words = words.get(done * self.words()..).unwrap_or_default();
        let samples = samples
            .get_mut(done * self.channels()..)
            .unwrap_or_default();
        scalar::interleaved(&self.steps, words, samples);
        Ok(())
    }

    /// As [`Decoder::decode_planar`](super::Decoder::decode_planar).
    ///
    /// # Errors
    /// If a buffer has the wrong length, or there is not one plane for each channel.
    #[inline(always)]
    pub fn decode_planar(&self, words: &[W], planes: &mut [&mut [u16]]) -> Result<(), LengthError> {
        self.decode_planar_with(Kernel::best(), words, planes)
    }

    /// As `decode_with`, into planes.
    #[doc(hidden)]
    #[inline(always)]
    pub fn decode_planar_with(
        &self,
        kernel: Kernel,
        words: &[W],
        planes: &mut [&mut [u16]],
    ) -> Result<(), LengthError> {
        let pixels = self.pixels(words)?;
        if planes.len() != self.channels() {
            return Err(LengthError::Planes {
                needed: self.channels(),
                found: planes.len(),
            });
        }
        for plane in planes.iter() {
            check_output(pixels, plane)?;
        }
        let done = kernel.decode(&self.recipe, words, planes);
        let words = words.get(done * self.words()..).unwrap_or_default();
        scalar::planar(&self.steps, words, planes, done);
        Ok(())
    }
}

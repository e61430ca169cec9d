//! Steps and a kernel, as a decoder of whole pixels.

use core::marker::PhantomData;

use super::error::{LengthError, PinMapError, check_output};
use super::scalar;
use super::steps::{NOT_WIRED, Steps, are_lanes_alike};
use super::vector::kernel::Kernel;
use super::vector::recipe::Recipe;
use crate::describe::mode::Layout;
use crate::describe::slices::each;
use crate::word::Word;

/// A decoder that is a value: from [`Decoder::rewired`](super::Decoder::rewired).
#[derive(Clone, Copy, Debug)]
pub struct Plan<W> {
    pub(super) steps: Steps,
    pub(super) recipe: Recipe,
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
            if bit != NOT_WIRED {
                if bit >= W::BITS {
                    return Err(PinMapError::NoSuchBit { bit });
                }
                if seen >> bit & 1 != 0 {
                    return Err(PinMapError::Twice { bit });
                }
                seen |= 1 << bit;
            }
        });
        if !are_lanes_alike(layout, pins) {
            return Err(PinMapError::Lanes);
        }
        Ok(Self::wired(layout, pins))
    }

    /// As `new`, for pins that are known to be good.
    pub(super) const fn wired(layout: &Layout<'_>, pins: &[u8]) -> Self {
        Self::of(Steps::new(layout, pins))
    }

    const fn of(steps: Steps) -> Self {
        Self {
            steps,
            recipe: Recipe::new(&steps, size_of::<W>()),
            word: PhantomData,
        }
    }

    /// A decoder for several chips on the same clocks, whose buses lie side by side in one word.
    /// Each is `spacing` bits above the last. A pixel has the samples of the first chip, then those
    /// of the second, and so on.
    ///
    /// # Errors
    /// If the buses overlap or do not fit in a word, or a pixel would have more than 16 samples.
    pub const fn side_by_side(&self, chips: u8, spacing: u8) -> Result<Self, PinMapError> {
        let used = self.steps.used_bits() as u32;
        let mut taken = 0u32;
        let mut steps = self.steps.emptied();
        let mut chip = 0;
        while chip < chips {
            let mut index = 0;
            let mut own = 0;
            while index < self.steps.channels && index < self.steps.lanes.len() {
                let lane = chip.saturating_mul(spacing);
                let lane = lane.saturating_add(self.steps.lanes[index]);
                let highest = lane.saturating_add((used | 1).ilog2() as u8);
                if highest >= W::BITS {
                    return Err(PinMapError::NoSuchBit { bit: highest });
                }
                if !steps.push(self.steps.starts[index], lane) {
                    return Err(PinMapError::SampleCount);
                }
                own |= used.wrapping_shl(lane as u32);
                index += 1;
            }
            if taken & own != 0 {
                let bit = (taken & own).trailing_zeros() as u8;
                return Err(PinMapError::Twice { bit });
            }
            taken |= own;
            chip += 1;
        }
        Self::unless_empty(steps)
    }

    /// A decoder that gives only some samples of each pixel, in another order: `order` has their
    /// places in this one's pixel.
    ///
    /// With the sample of a sensor's odd pixels before that of its even ones, [`Self::decode`]
    /// gives the line in order.
    ///
    /// # Errors
    /// If `order` is empty or longer than 16, or a pixel has no such sample.
    pub const fn picking(&self, order: &[u8]) -> Result<Self, PinMapError> {
        let mut steps = self.steps.emptied();
        each!(place in order => {
            let index = *place as usize;
            if index >= self.steps.channels || index >= self.steps.starts.len() {
                return Err(PinMapError::NoSuchSample { place: *place });
            }
            if !steps.push(self.steps.starts[index], self.steps.lanes[index]) {
                return Err(PinMapError::SampleCount);
            }
        });
        Self::unless_empty(steps)
    }

    const fn unless_empty(steps: Steps) -> Result<Self, PinMapError> {
        if steps.channels == 0 {
            Err(PinMapError::SampleCount)
        } else {
            Ok(Self::of(steps))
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
    pub(super) fn pixels(&self, words: &[W]) -> Result<usize, LengthError> {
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
        let kernel = kernel.for_job(size_of_val(words).max(size_of_val(samples)));
        let done = kernel.decode(&self.recipe, words, &mut [&mut *samples], &[]);
        self.decode_rest(words, samples, done);
        Ok(())
    }

    /// Decodes from pixel `from` on, without vector instructions.
    #[inline(always)]
    pub(super) fn decode_rest(&self, words: &[W], samples: &mut [u16], from: usize) {
        let words = words.get(from * self.words()..).unwrap_or_default();
        let samples = samples
            .get_mut(from * self.channels()..)
            .unwrap_or_default();
        scalar::interleaved(&self.steps, words, samples);
    }

    /// Runs only the kernel, into one output or into planes, and returns how many pixels it took.
    #[doc(hidden)]
    pub fn vector_pixels(&self, kernel: Kernel, words: &[W], outputs: &mut [&mut [u16]]) -> usize {
        kernel.decode(&self.recipe, words, outputs, &[])
    }

    /// As [`Decoder::decode_planar`](super::Decoder::decode_planar).
    ///
    /// # Errors
    /// If a buffer has the wrong length, or there is not one plane for each channel.
    #[inline(always)]
    pub fn decode_planar(&self, words: &[W], planes: &mut [&mut [u16]]) -> Result<(), LengthError> {
        self.decode_planar_with(Kernel::best(), words, planes)
    }

    /// As [`Decoder::decode_segments`](super::Decoder::decode_segments).
    ///
    /// # Errors
    /// If a buffer has the wrong length.
    #[inline(always)]
    pub fn decode_segments(&self, words: &[W], line: &mut [u16]) -> Result<(), LengthError> {
        let pixels = self.pixels(words)?;
        check_output(pixels * self.channels(), line)?;
        let mut segments: [&mut [u16]; Layout::MAX_CHANNELS] = Default::default();
        for (segment, own) in segments.iter_mut().zip(line.chunks_mut(pixels.max(1))) {
            *segment = own;
        }
        self.decode_planar(
            words,
            segments.get_mut(..self.channels()).unwrap_or_default(),
        )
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
        let pixels = self.check_planes(words, planes)?;
        let kernel = kernel.for_job(size_of_val(words).max(2 * pixels * self.channels()));
        let done = kernel.decode(&self.recipe, words, planes, &[]);
        let words = words.get(done * self.words()..).unwrap_or_default();
        scalar::planar(&self.steps, words, planes, done);
        Ok(())
    }

    /// Fails unless `found` things are one for each channel.
    #[inline(always)]
    pub(super) fn check_channels(&self, found: usize) -> Result<(), LengthError> {
        let needed = self.channels();
        if found == needed {
            Ok(())
        } else {
            Err(LengthError::Planes { needed, found })
        }
    }

    /// How many pixels some words are, if the planes hold just those.
    #[inline(always)]
    pub(super) fn check_planes(
        &self,
        words: &[W],
        planes: &[&mut [u16]],
    ) -> Result<usize, LengthError> {
        let pixels = self.pixels(words)?;
        self.check_channels(planes.len())?;
        for plane in planes {
            check_output(pixels, plane)?;
        }
        Ok(pixels)
    }
}

//! A layout and a wiring, worked into the masks and shifts that decode them.

use core::fmt;
use core::marker::PhantomData;

use super::vector::{Kernel, Recipe};
use super::{LengthError, Stream, Word, scalar};
use crate::describe::{Layout, at, each};

/// Takes some bits of one word of a sample to their place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub word: u8,
    /// The bits, as they lie in the word.
    pub mask: u16,
    /// How far left they go; negative for right.
    pub shift: i8,
}

/// The part of a plan that does not depend on the type of a word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    pub words: usize,
    pub channels: usize,
    pub starts: [u8; Layout::MAX_CHANNELS],
    /// The distance between samples, if it is the same from each to the next.
    pub even_stride: Option<usize>,
    pub count: usize,
    pub moves: [Move; 16],
}

impl Steps {
    /// Whether a sample is a high byte and then a low byte, on a bus of eight pins.
    #[inline(always)]
    pub const fn is_two_bytes(&self) -> bool {
        let [low, high, ..] = self.moves;
        self.count == 2
            && matches!(
                high,
                Move {
                    word: 0,
                    mask: 0xFF,
                    shift: 8
                }
            )
            && matches!(
                low,
                Move {
                    word: 1,
                    mask: 0xFF,
                    shift: 0
                }
            )
    }

    pub const fn find_even_stride(&self) -> Option<usize> {
        let Some(stride) = self.words.checked_div(self.channels) else {
            return None;
        };
        let mut channel = 0;
        while channel < self.channels && channel < self.starts.len() {
            if self.starts[channel] as usize != channel * stride {
                return None;
            }
            channel += 1;
        }
        if stride * self.channels == self.words {
            Some(stride)
        } else {
            None
        }
    }

    /// Adds one bit to the move that has its word and shift, or to a new one.
    const fn add(&mut self, word: u8, from: u8, to: u8) {
        let shift = to as i8 - from as i8;
        let mut index = 0;
        while index < self.moves.len() {
            let step = &mut self.moves[index];
            if index == self.count {
                *step = Move {
                    word,
                    mask: 0,
                    shift,
                };
                self.count += 1;
            }
            if step.word == word && step.shift == shift {
                step.mask |= 1 << (from & 15);
                return;
            }
            index += 1;
        }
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
}

impl fmt::Display for PinMapError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length { needed } => write!(f, "the map needs one bit for each of {needed} pins"),
            Self::NoSuchBit { bit } => write!(f, "a word has no bit {bit}"),
            Self::Twice { bit } => write!(f, "two pins are on bit {bit}"),
        }
    }
}

impl core::error::Error for PinMapError {}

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

    pub(super) const fn wired(layout: &Layout<'_>, pins: &[u8]) -> Self {
        let mut steps = Steps {
            words: layout.words as usize,
            channels: 0,
            starts: [0; Layout::MAX_CHANNELS],
            even_stride: None,
            count: 0,
            moves: [Move {
                word: 0,
                mask: 0,
                shift: 0,
            }; 16],
        };
        each!(start in layout.starts => {
            if steps.channels < steps.starts.len() {
                steps.starts[steps.channels] = *start;
                steps.channels += 1;
            }
        });
        steps.even_stride = steps.find_even_stride();
        let mut bit = 0;
        while bit < 16 {
            let mut source = None;
            each!(piece in layout.pieces => {
                if piece.bit <= bit && bit - piece.bit < piece.width {
                    source = Some((piece.word, piece.pin as usize + (bit - piece.bit) as usize));
                }
            });
            if let Some((word, pin)) = source
                && let Some(from) = at(pins, pin)
            {
                steps.add(word, *from, bit);
            }
            bit += 1;
        }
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
        let (words, samples) = (
            words.get(done * self.words()..),
            samples.get_mut(done * self.channels()..),
        );
        scalar::interleaved(
            &self.steps,
            words.unwrap_or_default(),
            samples.unwrap_or_default(),
        );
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
        scalar::planar(
            &self.steps,
            words.get(done * self.words()..).unwrap_or_default(),
            planes,
            done,
        );
        Ok(())
    }

    /// As [`Decoder::stream`](super::Decoder::stream).
    ///
    /// # Errors
    /// If `line` does not hold one or more whole pixels.
    pub fn stream<'a>(
        &self,
        line: &'a mut [u16],
    ) -> Result<Stream<&Self, &'a mut [u16]>, LengthError> {
        Stream::new(self, line)
    }

    /// As [`Decoder::stream_planar`](super::Decoder::stream_planar).
    ///
    /// # Errors
    /// If the planes are empty, differ in length, or are not one for each channel.
    pub fn stream_planar<'a, const CHANNELS: usize>(
        &self,
        planes: [&'a mut [u16]; CHANNELS],
    ) -> Result<Stream<&Self, [&'a mut [u16]; CHANNELS]>, LengthError> {
        Stream::new(self, planes)
    }
}

#[inline(always)]
pub(super) fn check_output(needed: usize, output: &[u16]) -> Result<(), LengthError> {
    if output.len() == needed {
        Ok(())
    } else {
        Err(LengthError::Output {
            needed,
            found: output.len(),
        })
    }
}

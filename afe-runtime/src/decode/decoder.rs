//! The decoder of one mode of one part, as a type.

use core::marker::PhantomData;

use super::correction::Correction;
use super::error::{LengthError, PinMapError};
use super::plan::Plan;
use super::stream::{Stream, Unpack};
use crate::describe::mode::Layout;
use crate::part::{Mode, Part};
use crate::word::Word;

/// Decodes output mode number `MODE` of the part `P`, in which a pixel is `WORDS` words of type `W`
/// and has `CHANNELS` samples. A generated crate names each of its modes as one of these.
#[derive(Clone, Copy, Debug)]
pub struct Decoder<P, W, const MODE: usize, const WORDS: usize, const CHANNELS: usize>(
    PhantomData<(P, W)>,
);

impl<P: Part, W: Word, const MODE: usize, const WORDS: usize, const CHANNELS: usize>
    Decoder<P, W, MODE, WORDS, CHANNELS>
{
    /// The words in one pixel, idle ones too.
    pub const WORDS: usize = WORDS;
    /// The samples in one pixel.
    pub const CHANNELS: usize = CHANNELS;

    const LAYOUT: &'static Layout<'static> = &P::CHIP.modes[MODE].layout;
    const PLAN: &'static Plan<W> = &Plan::wired(Self::LAYOUT, &Plan::<W>::STRAIGHT);

    /// Decodes whole pixels, and puts each pixel's samples side by side.
    ///
    /// # Errors
    /// If `words` ends inside a pixel, or `samples` does not hold exactly their samples.
    pub fn decode(words: &[W], samples: &mut [u16]) -> Result<(), LengthError> {
        Self::PLAN.decode(words, samples)
    }

    /// Decodes whole pixels into one plane for each channel.
    ///
    /// # Errors
    /// If `words` ends inside a pixel, or a plane does not hold exactly one sample for each.
    pub fn decode_planar(
        words: &[W],
        mut planes: [&mut [u16]; CHANNELS],
    ) -> Result<(), LengthError> {
        Self::PLAN.decode_planar(words, &mut planes)
    }

    /// As [`Self::decode`] and then [`Correction::apply`] to each line. With vector instructions
    /// that is one pass, and quickest when it is given many lines at once.
    ///
    /// # Errors
    /// As `decode`, or if the tables are not whole pixels or `words` ends inside a line of theirs.
    pub fn decode_corrected(
        words: &[W],
        samples: &mut [u16],
        correction: &Correction<'_>,
    ) -> Result<(), LengthError> {
        Self::PLAN.decode_corrected(words, samples, correction)
    }

    /// As [`Self::decode_corrected`], with a plane and a correction for each channel.
    ///
    /// # Errors
    /// As `decode_planar`, or if the tables differ in length or `words` ends inside a line of theirs.
    pub fn decode_planar_corrected(
        words: &[W],
        mut planes: [&mut [u16]; CHANNELS],
        corrections: &[Correction<'_>; CHANNELS],
    ) -> Result<(), LengthError> {
        Self::PLAN.decode_planar_corrected(words, &mut planes, corrections)
    }

    /// Decodes a whole line whose channels are its segments, as on a wide contact image sensor.
    /// All samples of the first channel come first in `line`, then those of the second, and so on.
    ///
    /// # Errors
    /// If `words` ends inside a pixel, or `line` does not hold exactly their samples.
    pub fn decode_segments(words: &[W], line: &mut [u16]) -> Result<(), LengthError> {
        Self::PLAN.decode_segments(words, line)
    }

    /// Starts a stream that fills `line` again and again. Its length sets the width of a line.
    ///
    /// # Errors
    /// If `line` does not hold one or more whole pixels.
    pub fn stream(line: &mut [u16]) -> Result<Stream<Self, &mut [u16]>, LengthError> {
        Stream::new(Self(PhantomData), line)
    }

    /// Starts a stream that fills `planes` again and again. Their length is the width of a line.
    ///
    /// # Errors
    /// If the planes are empty or differ in length.
    pub fn stream_planar(
        planes: [&mut [u16]; CHANNELS],
    ) -> Result<Stream<Self, [&mut [u16]; CHANNELS]>, LengthError> {
        Stream::new(Self(PhantomData), planes)
    }

    /// A decoder for a bus that is wired in another order, or into a wider port: pin `n` of the
    /// chip arrives at bit `pins[n]` of a word of type `V`.
    ///
    /// # Errors
    /// If `pins` does not give each pin of the bus a bit of its own.
    pub const fn rewired<V: Word>(pins: &[u8]) -> Result<Plan<V>, PinMapError> {
        Plan::new(Self::LAYOUT, pins)
    }
}

impl<P: Part, W: Word, const MODE: usize, const WORDS: usize, const CHANNELS: usize> Mode<P>
    for Decoder<P, W, MODE, WORDS, CHANNELS>
{
    type Word = W;
    const INDEX: usize = MODE;
}

impl<P: Part, W: Word, const MODE: usize, const WORDS: usize, const CHANNELS: usize> Unpack
    for Decoder<P, W, MODE, WORDS, CHANNELS>
{
    type Word = W;
    type Pixel = [W; WORDS];

    #[inline(always)]
    fn plan(&self) -> &Plan<W> {
        Self::PLAN
    }

    fn empty_pixel() -> [W; WORDS] {
        [W::default(); WORDS]
    }
}

//! Decoding words that come in pieces of any size.

use core::ops::Range;

use super::error::{LengthError, check_output};
use super::plan::Plan;
use crate::describe::mode::Layout;
use crate::pattern::Pattern;
use crate::word::Word;

/// What a [`Stream`] decodes with: a [`Decoder`](super::Decoder), or a reference to a [`Plan`].
/// Use it in bounds; only this crate implements it.
pub trait Unpack {
    /// One capture of the bus.
    type Word: Word;
    /// Room for the words of one pixel.
    type Pixel: AsMut<[Self::Word]> + Copy + core::fmt::Debug;
    /// The plan that it follows.
    fn plan(&self) -> &Plan<Self::Word>;
    /// A pixel of zeros.
    fn empty_pixel() -> Self::Pixel;
}

impl<W: Word> Unpack for &Plan<W> {
    type Word = W;
    type Pixel = [W; Layout::MAX_WORDS];

    fn plan(&self) -> &Plan<W> {
        self
    }

    fn empty_pixel() -> Self::Pixel {
        [W::default(); Layout::MAX_WORDS]
    }
}

/// The buffer for one line of a [`Stream`]: a slice, or an array of planes. Use it in bounds; only
/// this crate implements it.
pub trait Output {
    /// How many pixels it holds.
    #[doc(hidden)]
    fn width(&self, channels: usize) -> Result<usize, LengthError>;
    /// Decodes `words` into some of those pixels.
    #[doc(hidden)]
    fn fill<W: Word>(
        &mut self,
        plan: &Plan<W>,
        words: &[W],
        pixels: Range<usize>,
    ) -> Result<(), LengthError>;
}

impl Output for &mut [u16] {
    fn width(&self, channels: usize) -> Result<usize, LengthError> {
        let width = self.len().div_ceil(channels.max(1));
        check_output(width * channels, self)?;
        Ok(width)
    }

    #[inline(always)]
    fn fill<W: Word>(
        &mut self,
        plan: &Plan<W>,
        words: &[W],
        pixels: Range<usize>,
    ) -> Result<(), LengthError> {
        let samples = pixels.start * plan.channels()..pixels.end * plan.channels();
        plan.decode(words, self.get_mut(samples).unwrap_or_default())
    }
}

impl<const CHANNELS: usize> Output for [&mut [u16]; CHANNELS] {
    fn width(&self, channels: usize) -> Result<usize, LengthError> {
        if channels != CHANNELS {
            return Err(LengthError::Planes {
                needed: channels,
                found: CHANNELS,
            });
        }
        let width = self.first().map_or(0, |plane| plane.len());
        for plane in self {
            check_output(width, plane)?;
        }
        Ok(width)
    }

    #[inline(always)]
    fn fill<W: Word>(
        &mut self,
        plan: &Plan<W>,
        words: &[W],
        pixels: Range<usize>,
    ) -> Result<(), LengthError> {
        let mut parts = self
            .each_mut()
            .map(|plane| plane.get_mut(pixels.clone()).unwrap_or_default());
        plan.decode_planar(words, &mut parts)
    }
}

impl<W: Word> Plan<W> {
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

/// Takes the first `count` words off `words`, or all that there are.
#[inline(always)]
fn take<'a, W>(words: &mut &'a [W], count: usize) -> &'a [W] {
    let (head, tail) = words.split_at_checked(count).unwrap_or((words, &[]));
    *words = tail;
    head
}

/// Decodes a bus that is captured in pieces, and hands on each line as it is completed.
///
/// A piece may end anywhere: inside the latency, a pixel or the blanking.
#[derive(Debug)]
pub struct Stream<U: Unpack, O> {
    unpack: U,
    output: O,
    /// The pixels in a line.
    width: usize,
    /// Words still to be dropped.
    skip: usize,
    /// Words to be dropped after each line.
    blanking: usize,
    /// The number of this line.
    line: usize,
    /// Whole pixels of this line so far.
    pixel: usize,
    /// The words of a pixel that a piece ended in.
    carry: U::Pixel,
    /// How many of those there are.
    carried: usize,
}

impl<U: Unpack, O: Output> Stream<U, O> {
    pub(super) fn new(unpack: U, output: O) -> Result<Self, LengthError> {
        let width = output.width(unpack.plan().channels())?;
        if width == 0 {
            return Err(LengthError::EmptyLine);
        }
        let carry = U::empty_pixel();
        Ok(Self {
            unpack,
            output,
            width,
            skip: 0,
            blanking: 0,
            line: 0,
            pixel: 0,
            carry,
            carried: 0,
        })
    }

    /// Drops the next `words` words, such as `Settings::latency`.
    #[must_use]
    pub fn skip(mut self, words: usize) -> Self {
        self.skip = self.skip.saturating_add(words);
        self
    }

    /// Drops `words` words after each line.
    #[must_use]
    pub fn blanking(mut self, words: usize) -> Self {
        self.blanking = words;
        self
    }

    /// How many words of an unfinished line the stream holds.
    #[must_use]
    pub fn pending(&self) -> usize {
        self.pixel * self.unpack.plan().words() + self.carried
    }

    /// Decodes `pixels` whole pixels. This is one function, so that the decoder is compiled once.
    #[inline(never)]
    fn put(&mut self, words: &[U::Word], pixels: usize) {
        let end = self.pixel + pixels;
        let filled = self.output.fill(self.unpack.plan(), words, self.pixel..end);
        debug_assert!(
            filled.is_ok(),
            "`feed` passes whole pixels that fit the line"
        );
        self.pixel = end;
    }

    /// Keeps words of a pixel of `size` words, and decodes it when it is whole.
    #[inline(always)]
    fn carry(&mut self, words: &[U::Word], size: usize) {
        let free = self.carry.as_mut().iter_mut().skip(self.carried);
        for (place, word) in free.zip(words) {
            *place = *word;
        }
        self.carried += words.len();
        if self.carried == size {
            let mut pixel = self.carry;
            self.put(pixel.as_mut().get(..size).unwrap_or_default(), 1);
            self.carried = 0;
        }
    }

    /// Takes the next words, and calls `on_line` for each line that they complete.
    pub fn feed(&mut self, mut words: &[U::Word], mut on_line: impl FnMut(Line<'_, O>)) {
        let size = self.unpack.plan().words().max(1);
        while !words.is_empty() {
            if self.skip > 0 {
                self.skip -= take(&mut words, self.skip).len();
                continue;
            }
            let partial = if self.carried > 0 {
                take(&mut words, size - self.carried)
            } else {
                let mut piece = take(&mut words, (self.width - self.pixel) * size);
                let pixels = piece.len() / size;
                self.put(take(&mut piece, pixels * size), pixels);
                piece
            };
            self.carry(partial, size);
            if self.pixel == self.width {
                on_line(Line {
                    number: self.line,
                    output: &self.output,
                });
                self.line = self.line.wrapping_add(1);
                self.pixel = 0;
                self.skip = self.blanking;
            }
        }
    }
}

/// A line that a [`Stream`] has completed.
#[derive(Debug)]
pub struct Line<'a, O> {
    number: usize,
    output: &'a O,
}

impl<O> Line<'_, O> {
    /// Its number, from 0.
    #[must_use]
    pub fn number(&self) -> usize {
        self.number
    }
}

impl Line<'_, &mut [u16]> {
    /// Its samples, pixel by pixel.
    #[must_use]
    pub fn samples(&self) -> &[u16] {
        self.output
    }

    /// Each sample with its channel, in a mode where a pixel is one sample.
    pub fn label<'a, C: Copy>(
        &'a self,
        pattern: &'a Pattern<C>,
    ) -> impl Iterator<Item = (C, u16)> + 'a {
        pattern.label(self.number, self.samples())
    }
}

impl<const CHANNELS: usize> Line<'_, [&mut [u16]; CHANNELS]> {
    /// Its samples, channel by channel.
    #[must_use]
    pub fn planes(&self) -> [&[u16]; CHANNELS] {
        self.output.each_ref().map(|plane| &**plane)
    }
}

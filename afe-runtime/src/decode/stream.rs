//! Decoding words that come in pieces of any size.

use core::ops::Range;

use super::plan::check_output;
use super::{LengthError, Pattern, Plan, Word};
use crate::describe::Layout;

/// A plan, known at compile time or not.
#[allow(missing_docs)]
pub trait Unpack {
    type Word: Word;
    /// Room for the words of one pixel.
    type Pixel: AsMut<[Self::Word]> + Copy + core::fmt::Debug;
    fn plan(&self) -> &Plan<Self::Word>;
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

/// The buffer for one line: interleaved or planar.
#[allow(missing_docs)]
pub trait Output {
    fn width(&self, channels: usize) -> Result<usize, LengthError>;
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
        check_output(width * channels, self).map(|()| width)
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
        self.iter()
            .try_for_each(|plane| check_output(width, plane))
            .map(|()| width)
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

/// Decodes a bus that is captured in pieces, and hands on each line as it is completed.
///
/// A piece may end anywhere: inside the latency, a pixel or the blanking.
#[derive(Debug)]
pub struct Stream<U: Unpack, O> {
    unpack: U,
    output: O,
    width: usize,
    /// Words still to be dropped.
    skip: usize,
    blanking: usize,
    line: usize,
    /// Whole pixels of this line so far.
    pixel: usize,
    /// The words of a pixel that a piece ended in.
    carry: U::Pixel,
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

    /// Takes the next words, and calls `on_line` for each line that they complete.
    pub fn feed(&mut self, mut words: &[U::Word], mut on_line: impl FnMut(Line<'_, O>)) {
        let size = self.unpack.plan().words().max(1);
        while !words.is_empty() {
            let mut take = |count: usize| {
                let (head, tail) = words.split_at_checked(count).unwrap_or((words, &[]));
                words = tail;
                head
            };
            if self.skip > 0 {
                self.skip -= take(self.skip).len();
                continue;
            }
            let piece = take(if self.carried > 0 {
                size - self.carried
            } else {
                (self.width - self.pixel) * size
            });
            let whole = if self.carried > 0 {
                0
            } else {
                piece.len() / size
            };
            let (pixels, rest) = piece.split_at_checked(whole * size).unwrap_or((piece, &[]));
            self.put(pixels, whole);
            for (place, word) in self.carry.as_mut().iter_mut().skip(self.carried).zip(rest) {
                *place = *word;
            }
            self.carried += rest.len();
            if self.carried == size {
                let mut pixel = self.carry;
                self.put(pixel.as_mut().get(..size).unwrap_or_default(), 1);
                self.carried = 0;
            }
            if self.pixel == self.width {
                on_line(Line {
                    number: self.line,
                    output: &self.output,
                });
                (self.line, self.pixel, self.skip) = (self.line.wrapping_add(1), 0, self.blanking);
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

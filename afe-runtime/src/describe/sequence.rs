//! Colour sequences: which channel each pixel gets when a pixel is one sample.

use super::{Bits, Chip, Test};
use crate::decode::Pattern;

/// The channels of one line, repeated along it.
#[derive(Clone, Copy, Debug)]
pub enum Line<'a> {
    Fixed(&'a [u8]),
    /// `length` holds how many of `pixels` are used, less `bias`.
    Programmed {
        length: Bits,
        bias: u8,
        pixels: &'a [Bits],
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Sequence<'a> {
    pub when: &'a [Test<'a>],
    pub lines: &'a [Line<'a>],
}

impl<'a> Sequence<'a> {
    pub const MAX_LINES: usize = 8;
    pub const MAX_PIXELS: usize = 8;

    pub const fn new(when: &'a [Test<'a>], lines: &'a [Line<'a>]) -> Self {
        Self { when, lines }
    }
}

impl Chip<'_> {
    /// The first sequence that these settings select, with each channel taken from `channels`.
    pub fn pattern<C: Copy>(&self, image: &[u8], channels: &[C]) -> Option<Pattern<C>> {
        let sequence = self
            .sequences
            .iter()
            .find(|sequence| self.holds(image, sequence.when))?;
        let mut pattern = Pattern::filled(*channels.first()?, sequence.lines.len());
        for (number, line) in sequence.lines.iter().enumerate() {
            let length = match *line {
                Line::Fixed(fixed) => fixed.len(),
                Line::Programmed { length, bias, .. } => {
                    self.get_bits(image, length) as usize + usize::from(bias)
                }
            };
            for (pixel, place) in pattern.line_mut(number, length)?.iter_mut().enumerate() {
                let index = match *line {
                    Line::Fixed(fixed) => usize::from(*fixed.get(pixel)?),
                    Line::Programmed { pixels, .. } => {
                        self.get_bits(image, *pixels.get(pixel)?) as usize
                    }
                };
                *place = *channels.get(index)?;
            }
        }
        Some(pattern)
    }
}

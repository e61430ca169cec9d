//! Colour sequences: which channel each pixel gets when a pixel is one sample.

use super::bits::{Bits, Test};
use crate::pattern;

/// The channels of one line, repeated along it.
#[derive(Clone, Copy, Debug)]
pub enum Line<'a> {
    /// Always these channels.
    Fixed(&'a [u8]),
    /// Registers hold them.
    Programmed {
        /// The field that holds how many of `pixels` are used, less `bias`.
        length: Bits,
        /// What is added to that field's code.
        bias: u8,
        /// The field that holds each pixel's channel.
        pixels: &'a [Bits],
    },
}

/// The order of the channels under some settings.
#[derive(Clone, Copy, Debug)]
pub struct Sequence<'a> {
    /// It is in force while all of these hold.
    pub when: &'a [Test<'a>],
    /// Its lines, which repeat.
    pub lines: &'a [Line<'a>],
}

impl<'a> Sequence<'a> {
    /// The most lines that it may have.
    pub const MAX_LINES: usize = pattern::MAX_LINES;
    /// The most pixels after which a line may repeat.
    pub const MAX_PIXELS: usize = pattern::MAX_PIXELS;

    /// From its conditions and its lines.
    pub const fn new(when: &'a [Test<'a>], lines: &'a [Line<'a>]) -> Self {
        Self { when, lines }
    }
}

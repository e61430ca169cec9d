//! Output modes: how pixels lie on the bus.

use super::bits::Bits;
use super::recoding::Recoding;
use super::slices::at;
use crate::coding::ones;

/// Neighbouring bits of a value that lie on neighbouring pins of one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The word, counted from the value's first.
    pub word: u8,
    /// The lowest pin.
    pub pin: u8,
    /// The lowest bit of the value.
    pub bit: u8,
    /// How many bits there are.
    pub width: u8,
}

impl Piece {
    /// Bits `high` down to `low` of a value, in `word`, with `low` on `pin`.
    pub const fn new(high: u8, low: u8, word: u8, pin: u8) -> Self {
        Self {
            word,
            pin,
            bit: low,
            width: high.saturating_sub(low) + 1,
        }
    }

    /// These bits of a value, on their pins.
    pub const fn place(self, value: u32) -> u16 {
        let bits = value.wrapping_shr(self.bit as u32) & ones(self.width);
        bits.wrapping_shl(self.pin as u32) as u16
    }

    /// The inverse of [`Self::place`].
    pub const fn take(self, word: u16) -> u32 {
        let bits = (word as u32).wrapping_shr(self.pin as u32) & ones(self.width);
        bits.wrapping_shl(self.bit as u32)
    }
}

/// The words of one pixel.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    /// The width of the bus.
    pub pins: u8,
    /// Words for each pixel, idle ones too.
    pub words: u8,
    /// The word at which each sample begins, in the order of the part's channels.
    pub starts: &'a [u8],
    /// For each sample, the pin at which its lane begins. Empty where the bus is one lane.
    pub lanes: &'a [u8],
    /// One sample in its lane, in time order. Of a bit that is sent twice the later copy counts, since it
    /// has had longer to settle.
    pub pieces: &'a [Piece],
    /// What is done to a sample before it is cut into those pieces.
    pub recoding: Recoding,
}

impl Layout<'static> {
    /// The most words that a pixel may have.
    pub const MAX_WORDS: usize = 64;
    /// The most samples that a pixel may have.
    pub const MAX_CHANNELS: usize = 16;
    /// One word of eight pins, which carries nothing.
    pub const BASE: Self = Self {
        pins: 8,
        words: 1,
        starts: &[0],
        lanes: &[],
        pieces: &[],
        recoding: Recoding::NONE,
    };
}

impl Layout<'_> {
    /// The pin at which a sample's lane begins.
    pub const fn lane(&self, sample: usize) -> u8 {
        match at(self.lanes, sample) {
            Some(pin) => *pin,
            None => 0,
        }
    }

    /// The bits of a sample that the bus carries.
    pub fn present_bits(&self) -> u16 {
        let pieces = self.pieces.iter();
        pieces.fold(0, |bits, piece| bits | piece.take(u16::MAX) as u16)
    }

    /// Word `index` of a pixel. Idle words and pins are zero.
    pub fn word(&self, pixel: &[u16], index: usize) -> u16 {
        let carried = pixel.iter().map(|sample| self.recoding.encode(*sample));
        self.placed(carried, index)
    }

    /// The pins that carry a bit of a sample in word `index` of a pixel.
    pub fn used_pins(&self, index: usize) -> u16 {
        self.placed(core::iter::repeat(u16::MAX), index)
    }

    fn placed(&self, carried: impl Iterator<Item = u16>, index: usize) -> u16 {
        let mut word = 0;
        for (place, (&start, value)) in self.starts.iter().zip(carried).enumerate() {
            for piece in self.pieces {
                if usize::from(start) + usize::from(piece.word) == index {
                    word |= piece
                        .place(value.into())
                        .wrapping_shl(self.lane(place).into());
                }
            }
        }
        word
    }
}

/// One way in which the chip puts pixels on its bus.
#[derive(Clone, Copy, Debug)]
pub struct Mode<'a> {
    /// Its name in the description.
    pub name: &'a str,
    /// The words of one pixel.
    pub layout: Layout<'a>,
    /// The channel of each sample of a pixel. Empty where a pixel is one sample, whose channel
    /// the colour sequence gives.
    pub channels: &'a [u8],
    /// Whether those channels are the segments of one line, from its start on.
    pub has_segments: bool,
    /// The pipeline delay in whole words; `None` if it is not known.
    pub latency: Option<u32>,
    /// A field that adds so many words of delay for each step of its code.
    pub delay: Option<(Bits, u32)>,
    /// The words that each code of that field adds besides. It may be empty.
    pub delays: &'a [u32],
    /// A clock that this mode limits, and its top rate.
    pub max_clock: Option<(u8, u32)>,
    /// Where a register's bits are on the bus in read-back mode.
    pub read_back: &'a [Piece],
}

impl Mode<'static> {
    /// A mode of which nothing is known.
    pub const BASE: Self = Self {
        name: "",
        layout: Layout::BASE,
        channels: &[],
        has_segments: false,
        latency: None,
        delay: None,
        delays: &[],
        max_clock: None,
        read_back: &[],
    };
}

impl Mode<'_> {
    /// How many words a register takes in read-back mode.
    pub fn read_back_words(&self) -> usize {
        self.read_back
            .iter()
            .map(|piece| usize::from(piece.word) + 1)
            .max()
            .unwrap_or(0)
    }
}

//! A layout and a wiring, worked into the masks and shifts that decode them.

use crate::describe::mode::Layout;
use crate::describe::recoding::Recoding;
use crate::describe::slices::{at, each};

/// The most bits in a sample, and so the most moves that it can take.
pub const SAMPLE_BITS: usize = 16;

/// Stands for a pin's bit in a word where the pin is not wired. Its bits of a sample are then 0.
pub const NOT_WIRED: u8 = u8::MAX;

/// Takes some bits of one word of a sample to their place.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The word, counted from the sample's first.
    pub word: u8,
    /// The bits, as they lie in the word.
    pub mask: u16,
    /// How far left they go; negative for right.
    pub shift: i8,
}

impl Move {
    const NONE: Self = Self {
        word: 0,
        mask: 0,
        shift: 0,
    };

    /// Whether it takes the whole low byte of `word` left by `shift`.
    #[inline(always)]
    const fn is_byte(self, word: u8, shift: i8) -> bool {
        self.word == word && self.mask == 0xFF && self.shift == shift
    }
}

/// The part of a plan that does not depend on the type of a word.
#[derive(Clone, Copy, Debug)]
pub struct Steps {
    /// The words in a pixel.
    pub words: usize,
    /// The samples in a pixel.
    pub channels: usize,
    /// The word at which each sample begins.
    pub starts: [u8; Layout::MAX_CHANNELS],
    /// For each sample, how many bits up in a word its lane lies.
    pub lanes: [u8; Layout::MAX_CHANNELS],
    /// The distance between samples, if it is the same from each to the next.
    pub even_stride: Option<usize>,
    /// How many of `moves` are used. The others move nothing.
    pub count: usize,
    /// What makes one sample, from its lowest bit up.
    pub moves: [Move; SAMPLE_BITS],
    /// What is then undone.
    pub recoding: Recoding,
    /// The bits of a sample that arrive.
    pub present: u16,
}

/// The word and the pin that carry one bit of a sample. Of two copies, the later counts.
const fn carrier(layout: &Layout<'_>, bit: u8) -> Option<(u8, usize)> {
    let mut carrier = None;
    each!(piece in layout.pieces => {
        if piece.bit <= bit && bit - piece.bit < piece.width {
            let pin = piece.pin as usize + (bit - piece.bit) as usize;
            carrier = Some((piece.word, pin));
        }
    });
    carrier
}

/// The bit of a word at which a bit of a sample arrives; `None` if it does not.
const fn arrival(layout: &Layout<'_>, pins: &[u8], sample: usize, bit: u8) -> Option<u8> {
    if let Some((_, pin)) = carrier(layout, bit)
        && let Some(from) = at(pins, layout.lane(sample) as usize + pin)
        && *from != NOT_WIRED
    {
        Some(*from)
    } else {
        None
    }
}

/// How many bits further up in a word one sample arrives than `base`; `None` unless that is the
/// same for each of its bits.
const fn distance(layout: &Layout<'_>, pins: &[u8], base: usize, sample: usize) -> Option<i8> {
    let mut distance = None;
    let mut bit = 0;
    while bit < SAMPLE_BITS as u8 {
        let own = arrival(layout, pins, sample, bit);
        match (arrival(layout, pins, base, bit), own, distance) {
            (None, None, _) => {}
            (Some(low), Some(high), None) => distance = Some(high.wrapping_sub(low) as i8),
            (Some(low), Some(high), Some(known)) if high.wrapping_sub(low) as i8 == known => {}
            _ => return None,
        }
        bit += 1;
    }
    match distance {
        None => Some(0),
        known => known,
    }
}

/// Whether one set of moves serves every lane.
pub const fn are_lanes_alike(layout: &Layout<'_>, pins: &[u8]) -> bool {
    let mut sample = 0;
    while sample < layout.lanes.len() {
        if distance(layout, pins, 0, sample).is_none() {
            return false;
        }
        sample += 1;
    }
    true
}

/// A sample of the lane that arrives lowest in a word.
const fn lowest_sample(layout: &Layout<'_>, pins: &[u8]) -> usize {
    let mut lowest = 0;
    let mut sample = 0;
    while sample < layout.lanes.len() {
        if let Some(..0) = distance(layout, pins, lowest, sample) {
            lowest = sample;
        }
        sample += 1;
    }
    lowest
}

impl Steps {
    /// For a bus whose pin `n` arrives at bit `pins[n]` of a word.
    pub const fn new(layout: &Layout<'_>, pins: &[u8]) -> Self {
        let mut steps = Self {
            words: layout.words as usize,
            channels: 0,
            starts: [0; Layout::MAX_CHANNELS],
            lanes: [0; Layout::MAX_CHANNELS],
            even_stride: None,
            count: 0,
            moves: [Move::NONE; SAMPLE_BITS],
            recoding: layout.recoding,
            present: 0,
        };
        let base = lowest_sample(layout, pins);
        each!(start in layout.starts => {
            if steps.channels < steps.starts.len() {
                if !layout.lanes.is_empty()
                    && let Some(lane) = distance(layout, pins, base, steps.channels)
                {
                    steps.lanes[steps.channels] = lane as u8;
                }
                steps.starts[steps.channels] = *start;
                steps.channels += 1;
            }
        });
        steps.even_stride = steps.find_even_stride();
        let mut bit = 0;
        while bit < SAMPLE_BITS as u8 {
            if let Some((word, _)) = carrier(layout, bit)
                && let Some(from) = arrival(layout, pins, base, bit)
            {
                steps.add(word, from, bit);
                steps.present |= 1 << bit;
            }
            bit += 1;
        }
        steps
    }

    /// Whether a sample is a high byte and then a low byte, on a bus of eight pins.
    #[inline(always)]
    pub const fn is_two_bytes(&self) -> bool {
        let [low, high, ..] = self.moves;
        self.count == 2 && high.is_byte(0, 8) && low.is_byte(1, 0)
    }

    /// Whether any sample is in another lane than the first.
    #[inline(always)]
    pub const fn has_lanes(&self) -> bool {
        u128::from_ne_bytes(self.lanes) != 0
    }

    /// The moves that move something.
    pub const fn used_moves(&self) -> &[Move] {
        match self.moves.split_at_checked(self.count) {
            Some((used, _)) => used,
            None => &self.moves,
        }
    }

    /// The bits of a word that the first lane uses.
    pub const fn used_bits(&self) -> u16 {
        let mut used = 0;
        each!(step in self.moves.as_slice() => {
            used |= step.mask;
        });
        used
    }

    /// Adds a sample to the pixel, and returns whether there was room for it.
    pub const fn push(&mut self, start: u8, lane: u8) -> bool {
        if self.channels >= Layout::MAX_CHANNELS {
            return false;
        }
        self.starts[self.channels] = start;
        self.lanes[self.channels] = lane;
        self.channels += 1;
        self.even_stride = self.find_even_stride();
        true
    }

    /// The same words, with no sample taken from them yet.
    pub const fn emptied(&self) -> Self {
        Self {
            channels: 0,
            starts: [0; Layout::MAX_CHANNELS],
            lanes: [0; Layout::MAX_CHANNELS],
            ..*self
        }
    }

    /// What `even_stride` must be, from the other fields.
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
        if stride * self.channels == self.words && !self.has_lanes() {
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

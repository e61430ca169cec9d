//! A plan's moves, as gathers and terms.

use super::super::plan::{Move, Steps};
use crate::describe::Layout;

/// The samples in the widest vector.
pub const WIDEST: usize = 32;

/// Keeps the bits of `mask`, and moves them left by `shift`. No bit leaves its lane.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub mask: u16,
    pub shift: i8,
}

#[derive(Clone, Copy, Debug)]
pub struct Gather {
    /// Where the low and the high byte of a lane are, from the start of a sample.
    pub bytes: [u16; 2],
    pub count: usize,
    pub terms: [Term; 16],
}

impl Gather {
    const fn add(&mut self, mask: u16, shift: i8) {
        let mut index = 0;
        while index < self.terms.len() {
            if index == self.count || self.terms[index].shift == shift {
                self.terms[index] = Term {
                    mask: self.terms[index].mask | mask,
                    shift,
                };
                self.count = if index == self.count {
                    index + 1
                } else {
                    self.count
                };
                return;
            }
            index += 1;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// For a bus of nibbles, their lowest pin. They are packed into bytes as they are loaded, and
    /// all else here is about those bytes.
    pub nibble_pin: Option<u8>,
    pub channels: usize,
    /// The bytes in a pixel, and between its samples if they are evenly spaced.
    pub stride: usize,
    pub even_stride: Option<usize>,
    /// The first and the last byte that is gathered, from the start of a sample.
    pub reach: (u16, u16),
    /// 0 if no kernel can decode this layout.
    pub count: usize,
    pub gathers: [Gather; if super::ANY { 2 } else { 0 }],
    /// Where each sample of interleaved output starts, in bytes, for [`WIDEST`] pixels.
    pub offsets: [u16; if super::ANY {
        WIDEST * Layout::MAX_CHANNELS
    } else {
        0
    }],
}

impl Recipe {
    pub const fn new(steps: &Steps, word_bytes: usize) -> Self {
        if word_bytes == 1
            && let Some((packed, pin)) = packed(steps)
        {
            let recipe = Self::gathering(&packed, 1);
            if recipe.is_plain() {
                return Self {
                    nibble_pin: Some(pin),
                    ..recipe
                };
            }
        }
        Self::gathering(steps, word_bytes)
    }

    /// The bytes of input for each byte that is gathered from.
    pub const fn scale(&self) -> usize {
        if self.nibble_pin.is_some() { 2 } else { 1 }
    }

    /// Whether one gather and a mask are all that it takes.
    pub const fn is_plain(&self) -> bool {
        matches!(self.gathers.as_slice(), [one, _] if self.count == 1 && one.count == 1 && one.terms[0].shift == 0)
    }

    const fn gathering(steps: &Steps, word_bytes: usize) -> Self {
        let gather = Gather {
            bytes: [0; 2],
            count: 0,
            terms: [Term { mask: 0, shift: 0 }; 16],
        };
        let mut recipe = Self {
            nibble_pin: None,
            channels: steps.channels,
            stride: steps.words * word_bytes,
            even_stride: if let Some(words) = steps.even_stride {
                Some(words * word_bytes)
            } else {
                None
            },
            reach: (u16::MAX, 0),
            count: 0,
            gathers: [gather; _],
            offsets: [0; _],
        };
        let mut sample = 0;
        while sample < recipe.offsets.len() && steps.channels > 0 {
            let start = steps.starts[sample % steps.channels % Layout::MAX_CHANNELS] as usize;
            recipe.offsets[sample] =
                ((sample / steps.channels * steps.words + start) * word_bytes) as u16;
            sample += 1;
        }
        // The moves come from the lowest bit up, so words fill the low half of a lane first.
        let (mut words, mut used, mut index) = ([0; 4], 0, 0);
        while index < steps.count && index < steps.moves.len() {
            let step = steps.moves[index];
            let mut place = 0;
            while place < used && words[place % 4] != step.word {
                place += 1;
            }
            let which = place * word_bytes / 2;
            if which >= recipe.gathers.len() {
                return Self { count: 0, ..recipe };
            }
            let (gather, byte) = (
                &mut recipe.gathers[which],
                step.word as u16 * word_bytes as u16,
            );
            if word_bytes == 2 {
                gather.bytes = [byte, byte + 1];
                gather.add(step.mask, step.shift);
            } else if place % 2 == 1 || steps.count == 1 && step.shift == 8 {
                gather.bytes = [
                    if place % 2 == 1 {
                        gather.bytes[0]
                    } else {
                        byte
                    },
                    byte,
                ];
                gather.add(step.mask << 8, step.shift - 8);
            } else {
                gather.bytes = [byte, if place == used { byte } else { gather.bytes[1] }];
                gather.add(step.mask, step.shift);
            }
            let ((first, last), end) = (recipe.reach, byte + word_bytes as u16 - 1);
            recipe.reach = (
                if byte < first { byte } else { first },
                if end > last { end } else { last },
            );
            if place == used {
                (words[place % 4], used, recipe.count) = (step.word, used + 1, which + 1);
            }
            index += 1;
        }
        recipe
    }
}

/// The same steps over bytes, and the lowest pin, if the words come as pairs of nibbles, high first.
const fn packed(steps: &Steps) -> Option<(Steps, u8)> {
    let pin = steps.moves[0].mask.trailing_zeros() % 8;
    let mut packed = Steps {
        words: steps.words / 2,
        count: steps.count / 2,
        ..*steps
    };
    let (mut odd, mut index) = (steps.words | steps.count, 0);
    while index < steps.starts.len() {
        (odd, packed.starts[index]) = (odd | steps.starts[index] as usize, steps.starts[index] / 2);
        let (low, high) = (steps.moves[2 * index], steps.moves[2 * index + 1]);
        let pair = low.mask == 0xF << pin && high.mask == low.mask && high.shift == low.shift + 4;
        if index < packed.count && !(pair && high.word % 2 == 0 && low.word == high.word + 1) {
            return None;
        }
        let shift = low.shift + pin as i8;
        packed.moves[index] = Move {
            word: high.word / 2,
            mask: if index < packed.count { 0xFF } else { 0 },
            shift,
        };
        index += 1;
    }
    packed.even_stride = packed.find_even_stride();
    if odd % 2 == 0 {
        Some((packed, pin as u8))
    } else {
        None
    }
}

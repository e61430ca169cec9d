//! A plan's moves, as gathers and terms.

use super::super::plan::Steps;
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
                self.terms[index] = Term { mask: self.terms[index].mask | mask, shift };
                self.count = if index == self.count { index + 1 } else { self.count };
                return;
            }
            index += 1;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub word_bytes: usize,
    /// 0 if no kernel can decode this layout.
    pub count: usize,
    pub gathers: [Gather; if super::ANY { 2 } else { 0 }],
    /// Where each sample of interleaved output starts, in bytes, for [`WIDEST`] pixels.
    pub offsets: [u16; if super::ANY { WIDEST * Layout::MAX_CHANNELS } else { 0 }],
}

impl Recipe {
    pub const fn new(steps: &Steps, word_bytes: usize) -> Self {
        let gather = Gather { bytes: [0; 2], count: 0, terms: [Term { mask: 0, shift: 0 }; 16] };
        let mut recipe = Self { word_bytes, count: 0, gathers: [gather; _], offsets: [0; _] };
        let mut sample = 0;
        while sample < recipe.offsets.len() && steps.channels > 0 {
            let start = steps.starts[sample % steps.channels % Layout::MAX_CHANNELS] as usize;
            recipe.offsets[sample] = ((sample / steps.channels * steps.words + start) * word_bytes) as u16;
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
            let (gather, byte) = (&mut recipe.gathers[which], step.word as u16 * word_bytes as u16);
            if word_bytes == 2 {
                gather.bytes = [byte, byte + 1];
                gather.add(step.mask, step.shift);
            } else if place % 2 == 1 || steps.count == 1 && step.shift == 8 {
                gather.bytes = [if place % 2 == 1 { gather.bytes[0] } else { byte }, byte];
                gather.add(step.mask << 8, step.shift - 8);
            } else {
                gather.bytes = [byte, if place == used { byte } else { gather.bytes[1] }];
                gather.add(step.mask, step.shift);
            }
            if place == used {
                (words[place % 4], used, recipe.count) = (step.word, used + 1, which + 1);
            }
            index += 1;
        }
        recipe
    }
}

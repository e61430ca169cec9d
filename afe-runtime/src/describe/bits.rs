//! Bits of registers: where a field lies, and a condition on its code.

use super::slices::each;
use crate::coding::{Coding, ones};

/// A run of bits in one slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits {
    /// The slot that holds them.
    pub slot: u16,
    /// The lowest of them.
    pub shift: u8,
    /// How many there are.
    pub width: u8,
}

impl Bits {
    /// No bits at all, which read as zero.
    pub const NONE: Self = Self {
        slot: 0,
        shift: 0,
        width: 0,
    };

    /// Bits `high` down to `low` of a slot.
    pub const fn new(slot: u16, high: u8, low: u8) -> Self {
        Self {
            slot,
            shift: low,
            width: high.saturating_sub(low) + 1,
        }
    }

    /// A register's value with just these bits set.
    pub const fn mask(self) -> u32 {
        ones(self.width).wrapping_shl(self.shift as u32)
    }

    /// Their code in a register's value.
    pub const fn extract(self, value: u32) -> u32 {
        value.wrapping_shr(self.shift as u32) & ones(self.width)
    }

    /// A register's value with their code replaced.
    pub const fn insert(self, value: u32, code: u32) -> u32 {
        let others = value & !self.mask();
        let own = code.wrapping_shl(self.shift as u32) & self.mask();
        others | own
    }
}

/// A number held in one run of bits, or spread over several.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// Its runs of bits, highest first.
    pub pieces: &'a [Bits],
    /// How all those bits together stand for a number.
    pub coding: Coding,
}

impl<'a> Field<'a> {
    /// From its pieces, highest first.
    pub const fn new(pieces: &'a [Bits], coding: Coding) -> Self {
        Self { pieces, coding }
    }

    /// The bits in all its pieces.
    pub const fn width(&self) -> u8 {
        let mut width: u8 = 0;
        each!(piece in self.pieces => {
            width = width.saturating_add(piece.width);
        });
        width
    }

    /// The bits of `slot` that belong to this field.
    pub fn mask_in(&self, slot: usize) -> u32 {
        let is_here = |piece: &&Bits| usize::from(piece.slot) == slot;
        let here = self.pieces.iter().filter(is_here);
        here.fold(0, |mask, piece| mask | piece.mask())
    }
}

/// Holds when a field's code lies in one of some ranges.
#[derive(Clone, Copy, Debug)]
pub struct Test<'a> {
    /// The field.
    pub bits: Bits,
    /// The lowest and the highest code of each range.
    pub codes: &'a [(u32, u32)],
}

impl<'a> Test<'a> {
    /// From a field and its ranges.
    pub const fn new(bits: Bits, codes: &'a [(u32, u32)]) -> Self {
        Self { bits, codes }
    }

    /// Whether a code passes.
    pub const fn admits(&self, code: u32) -> bool {
        each!((low, high) in self.codes => {
            if *low <= code && code <= *high {
                return true;
            }
        });
        false
    }

    /// The lowest code from `code` on that fails this test.
    pub(super) const fn first_refused(&self, mut code: u32) -> Option<u32> {
        while self.admits(code) {
            each!((low, high) in self.codes => {
                if *low <= code && code <= *high {
                    let Some(next) = high.checked_add(1) else {
                        return None;
                    };
                    code = next;
                }
            });
        }
        Some(code)
    }
}

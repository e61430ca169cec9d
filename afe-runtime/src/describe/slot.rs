//! Registers and the fields in them.

use super::{Test, each, ones};
use crate::InvalidValue;

/// A run of bits in one slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits {
    pub slot: u16,
    pub shift: u8,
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

    pub const fn mask(self) -> u32 {
        ones(self.width).wrapping_shl(self.shift as u32)
    }

    pub const fn extract(self, value: u32) -> u32 {
        value.wrapping_shr(self.shift as u32) & ones(self.width)
    }

    pub const fn insert(self, value: u32, code: u32) -> u32 {
        value & !self.mask() | code.wrapping_shl(self.shift as u32) & self.mask()
    }
}

/// How a field's code stands for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Unsigned,
    TwosComplement,
    /// The top bit is set for a negative number.
    SignMagnitude,
    /// The number plus half the range.
    OffsetBinary,
}

impl Coding {
    const fn half(width: u8) -> i64 {
        ones(width.saturating_sub(1)) as i64 + 1
    }

    /// The lowest and highest number.
    pub const fn range(self, width: u8) -> (i64, i64) {
        let half = Self::half(width);
        match self {
            Self::Unsigned => (0, 2 * half - 1),
            Self::TwosComplement | Self::OffsetBinary => (-half, half - 1),
            Self::SignMagnitude => (1 - half, half - 1),
        }
    }

    #[inline(always)]
    pub const fn decode(self, code: u32, width: u8) -> i64 {
        let (code, half) = ((code & ones(width)) as i64, Self::half(width));
        match self {
            Self::OffsetBinary => code - half,
            Self::TwosComplement if code >= half => code - 2 * half,
            Self::SignMagnitude if code >= half => half - code,
            _ => code,
        }
    }

    /// The code of a number that lies in [`Self::range`].
    #[inline(always)]
    pub const fn encode(self, number: i64, width: u8) -> u32 {
        let half = Self::half(width);
        let code = match self {
            Self::OffsetBinary => number + half,
            Self::SignMagnitude if number < 0 => half - number,
            _ => number,
        };
        code as u32 & ones(width)
    }
}

/// A number held in one run of bits, or spread over several, highest first.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub pieces: &'a [Bits],
    pub coding: Coding,
}

impl<'a> Field<'a> {
    pub const fn new(pieces: &'a [Bits], coding: Coding) -> Self {
        Self { pieces, coding }
    }

    pub const fn width(&self) -> u8 {
        let mut width: u8 = 0;
        each!(piece in self.pieces => { width = width.saturating_add(piece.width); });
        width
    }

    /// The bits of `slot` that belong to this field.
    pub fn mask_in(&self, slot: usize) -> u32 {
        let here = self
            .pieces
            .iter()
            .filter(|piece| usize::from(piece.slot) == slot);
        here.fold(0, |mask, piece| mask | piece.mask())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    ReadWrite,
    WriteOnly,
    ReadOnly,
    /// A write does something, and nothing is stored.
    Command,
    /// A write goes to `count` slots from `first` on.
    Broadcast {
        first: u16,
        count: u16,
    },
}

/// What lies at one address.
#[derive(Clone, Copy, Debug)]
pub struct Slot<'a> {
    pub name: &'a str,
    pub address: u32,
    pub access: Access,
    /// What `init` writes.
    pub init: u32,
    pub reset: u32,
    /// The bits whose reset value is not known.
    pub reset_unknown: u32,
    /// The bits that belong to a field.
    pub fields: u32,
    /// The bits that must always be written as they are in `init`.
    pub fixed: u32,
    /// The bits that the chip changes by itself.
    pub volatile: u32,
    pub self_clearing: u32,
    /// A write with all these bits set resets the chip.
    pub resets_on: Option<u32>,
    /// Whether a write starts the colour sequence again.
    pub restarts_sequence: bool,
    /// For each field with reserved codes, the other codes.
    pub allowed: &'a [Test<'a>],
}

impl Slot<'static> {
    pub const BASE: Self = Self {
        name: "",
        address: 0,
        access: Access::ReadWrite,
        init: 0,
        reset: 0,
        reset_unknown: 0,
        fields: 0,
        fixed: 0,
        volatile: 0,
        self_clearing: 0,
        resets_on: None,
        restarts_sequence: false,
        allowed: &[],
    };
}

impl Slot<'_> {
    pub const fn is_readable(&self) -> bool {
        matches!(self.access, Access::ReadWrite | Access::ReadOnly)
    }

    /// The bits that mean something.
    pub const fn used(&self) -> u32 {
        self.fields | self.fixed
    }

    /// The bits that read back as they were written.
    pub const fn stable(&self) -> u32 {
        self.used() & !self.volatile & !self.self_clearing
    }

    pub const fn resets(&self, value: u32) -> bool {
        matches!(self.resets_on, Some(mask) if value & mask == mask)
    }

    pub const fn after_reset(&self) -> u32 {
        self.reset & !self.reset_unknown | self.init & self.reset_unknown
    }

    /// Checks a whole value, of which the bits in `settable` are the user's to choose.
    pub const fn validate(&self, value: u32, settable: u32) -> Result<(), InvalidValue> {
        let wrong = (value ^ self.init) & !settable;
        if wrong != 0 {
            let bit = wrong.trailing_zeros() as u8;
            return Err(if wrong & wrong.wrapping_neg() & self.used() != 0 {
                InvalidValue::FixedBit { bit }
            } else {
                InvalidValue::UnusedBit { bit }
            });
        }
        each!(test in self.allowed => {
            let code = test.bits.extract(value);
            if !test.admits(code) {
                return Err(InvalidValue::ReservedCode { low_bit: test.bits.shift, code });
            }
        });
        Ok(())
    }
}

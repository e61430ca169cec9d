//! Registers.

use super::bits::Test;
use super::slices::each;
use crate::error::InvalidValue;

/// What reads and writes do at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// A write is stored, and can be read back.
    ReadWrite,
    /// A write is stored, and cannot be read back.
    WriteOnly,
    /// The chip sets it.
    ReadOnly,
    /// A write does something, and nothing is stored.
    Command,
    /// A write goes to `count` slots from `first` on.
    Broadcast {
        /// The first slot that it reaches.
        first: u16,
        /// How many it reaches.
        count: u16,
    },
}

/// What lies at one address.
#[derive(Clone, Copy, Debug)]
pub struct Slot<'a> {
    /// Its name in the description, such as `gain.red`.
    pub name: &'a str,
    /// Its address in a frame, with any page above that.
    pub address: u32,
    /// The page that must be selected to reach it; `None` if it is on every one.
    pub page: Option<u8>,
    /// The bits that it takes in a burst; 0 where the port has none.
    pub burst_width: u8,
    /// Whether a driver may go on from it to the next address in one burst.
    pub runs_on: bool,
    /// What reads and writes do.
    pub access: Access,
    /// What `init` writes.
    pub init: u32,
    /// What it holds after power-on or a reset.
    pub reset: u32,
    /// The bits whose reset value is not known.
    pub reset_unknown: u32,
    /// The bits that belong to a field.
    pub fields: u32,
    /// The bits that must always be written as they are in `init`.
    pub fixed: u32,
    /// The bits that the chip changes by itself.
    pub volatile: u32,
    /// The bits that start something when they are set, and then return to zero.
    pub self_clearing: u32,
    /// A write with all these bits set resets the chip.
    pub resets_on: Option<u32>,
    /// Whether a write starts the colour sequence again.
    pub restarts_sequence: bool,
    /// For each field with reserved codes, the other codes.
    pub allowed: &'a [Test<'a>],
}

impl Slot<'static> {
    /// A plain register with no fields.
    pub const BASE: Self = Self {
        name: "",
        address: 0,
        page: None,
        burst_width: 0,
        runs_on: false,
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
    /// Whether the chip answers a read of it.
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

    /// Whether a write of `value` resets the chip.
    pub const fn resets(&self, value: u32) -> bool {
        matches!(self.resets_on, Some(mask) if value & mask == mask)
    }

    /// Its reset value, with the bits that are not known as `init` writes them.
    pub const fn after_reset(&self) -> u32 {
        (self.reset & !self.reset_unknown) | (self.init & self.reset_unknown)
    }

    /// Checks a whole value, of which the bits in `settable` are the user's to choose.
    pub const fn validate(&self, value: u32, settable: u32) -> Result<(), InvalidValue> {
        let wrong = (value ^ self.init) & !settable;
        if wrong != 0 {
            let bit = wrong.trailing_zeros() as u8;
            let is_used = self.used().wrapping_shr(bit as u32) & 1 != 0;
            return Err(if is_used {
                InvalidValue::FixedBit { bit }
            } else {
                InvalidValue::UnusedBit { bit }
            });
        }
        each!(test in self.allowed => {
            let code = test.bits.extract(value);
            if !test.admits(code) {
                let low_bit = test.bits.shift;
                return Err(InvalidValue::ReservedCode { low_bit, code });
            }
        });
        Ok(())
    }
}

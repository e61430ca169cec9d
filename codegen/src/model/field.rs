//! The fields of a register, and numbers that are joined from several.

use afe_runtime::describe::{self, Bits, Coding, ones};

use super::named::Named;

/// Who decides what a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The user or the chip chooses.
    Value,
    /// It must hold this code.
    Fixed(u32),
    /// A gap that keeps its reset value.
    Reserved,
    /// A self-clearing bit.
    Trigger,
    /// The flag of read-back mode, which the driver owns.
    ReadBack,
}

/// What a field's codes stand for.
#[derive(Clone, Debug)]
pub enum Kind {
    /// One bit that is true or false.
    Flag,
    Number(Coding),
    /// Named values. A code with no name is reserved.
    Enum {
        type_name: String,
        variants: Vec<Variant>,
    },
}

/// A named value of a field.
#[derive(Clone, Debug)]
pub struct Variant {
    pub named: Named,
    /// The first is the one written.
    pub codes: Vec<u32>,
}

/// Some neighbouring bits of a register.
#[derive(Clone, Debug)]
pub struct Field {
    /// The identifier is that of the getter, or of the driver's method for a trigger.
    pub named: Named,
    /// The number of its lowest bit.
    pub shift: u8,
    /// In bits.
    pub width: u8,
    pub role: Role,
    pub kind: Kind,
}

impl Field {
    /// Its bits in the register at `slot`.
    pub fn bits(&self, slot: usize) -> Bits {
        Bits {
            slot: slot as u16,
            shift: self.shift,
            width: self.width,
        }
    }

    /// Its bits within its register.
    pub fn mask(&self) -> u32 {
        self.bits(0).mask()
    }

    /// How its code stands for a number. That of a flag or an enum is unsigned.
    pub fn coding(&self) -> Coding {
        match self.kind {
            Kind::Number(coding) => coding,
            _ => Coding::Unsigned,
        }
    }

    /// Its named values; none unless it is an enum.
    pub fn variants(&self) -> &[Variant] {
        match &self.kind {
            Kind::Enum { variants, .. } => variants,
            _ => &[],
        }
    }

    /// Every code of every named value.
    pub(crate) fn named_codes(&self) -> impl Iterator<Item = u32> {
        let variants = self.variants().iter();
        variants.flat_map(|variant| &variant.codes).copied()
    }

    /// Whether it is an enum in which some code has no name.
    pub fn has_reserved_codes(&self) -> bool {
        let named = self.named_codes().count() as u64;
        let possible = u64::from(ones(self.width)) + 1;
        named > 0 && named < possible
    }

    /// `4..0` or `5`.
    pub fn place(&self) -> String {
        match self.width {
            1 => self.shift.to_string(),
            width => format!("{}..{}", self.shift + width - 1, self.shift),
        }
    }
}

/// A number that is spread over several fields.
#[derive(Clone, Debug)]
pub struct Joined<'a> {
    pub named: Named,
    /// Its pieces and its coding: once, or for each channel.
    pub fields: Vec<describe::Field<'a>>,
    /// The index of the first of those among the chip's.
    pub first: usize,
}

impl Joined<'_> {
    pub fn width(&self) -> u8 {
        self.fields[0].width()
    }

    pub fn coding(&self) -> Coding {
        self.fields[0].coding
    }

    pub fn is_per_channel(&self) -> bool {
        self.fields.len() > 1
    }

    /// The lowest and the highest number.
    pub fn range(&self) -> (i128, i128) {
        let count = 1i128 << self.width();
        match self.coding() {
            Coding::Unsigned => (0, count - 1),
            Coding::SignMagnitude => (1 - count / 2, count / 2 - 1),
            Coding::TwosComplement | Coding::OffsetBinary => (-count / 2, count / 2 - 1),
        }
    }
}

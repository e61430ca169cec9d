//! A register, or an array of them.

use std::ops::Range;

use afe_runtime::describe::Access;

use super::field::{Field, Role};
use super::named::Named;

/// How many registers share one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elements {
    /// It is no array.
    One,
    /// One for each of so many channels.
    Channels(usize),
    /// So many, numbered from 0.
    Indexed(usize),
}

impl Elements {
    pub fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Channels(count) | Self::Indexed(count) => count,
        }
    }
}

/// A register, or an array of registers that have the same fields.
#[derive(Clone, Debug)]
pub struct Register {
    /// The identifier is that of the driver's method.
    pub named: Named,
    /// `None` if nothing in it can be set or read. A broadcast has the type of its target.
    pub type_name: Option<String>,
    /// The index of its first element in the chip's slots.
    pub first_slot: usize,
    pub elements: Elements,
    pub access: Access,
    /// In bits.
    pub width: u8,
    /// From the highest bits down.
    pub fields: Vec<Field>,
}

impl Register {
    /// The indices of its elements in the chip's slots.
    pub fn slots(&self) -> Range<usize> {
        self.first_slot..self.first_slot + self.elements.count()
    }

    /// Whether the chip keeps what is written, so that the shadow has a copy.
    pub fn is_stored(&self) -> bool {
        matches!(self.access, Access::ReadWrite | Access::WriteOnly)
    }

    /// The fields that hold a value of the user's or the chip's choosing.
    pub fn values(&self) -> impl Iterator<Item = &Field> + Clone {
        self.fields.iter().filter(|field| field.role == Role::Value)
    }

    /// The bits of [`Self::values`].
    pub fn value_mask(&self) -> u32 {
        self.mask_of(Role::Value)
    }

    /// The bits of the fields that have a role.
    pub(crate) fn mask_of(&self, role: Role) -> u32 {
        let fields = self.fields.iter().filter(|field| field.role == role);
        fields.fold(0, |mask, field| mask | field.mask())
    }

    pub(crate) fn has_read_back_flag(&self) -> bool {
        self.mask_of(Role::ReadBack) != 0
    }
}

//! The parameter by which a method picks one element of a register, or one channel of a quantity.

use afe_runtime::describe::Quantity;
use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::number;
use crate::model::{Elements, Joined, Register};

pub struct Selector {
    /// It begins with a comma, to follow `self`. It is empty if there is nothing to pick.
    pub parameter: TokenStream,
    /// The expression for what is picked: a slot, a joined value, or a quantity's channel.
    pub index: TokenStream,
}

impl Selector {
    pub fn of_register(register: &Register) -> Self {
        let element = match register.elements {
            Elements::One => return Self::fixed(register.first_slot),
            Elements::Channels(_) => Self::by_channel(),
            Elements::Indexed(count) => Self::by_index(count),
        };
        element.counted_from(register.first_slot)
    }

    pub fn of_quantity(quantity: &Quantity<'_>) -> Self {
        if quantity.is_per_channel() {
            Self::by_channel()
        } else {
            Self::fixed(0)
        }
    }

    pub fn of_joined(joined: &Joined<'_>) -> Self {
        if joined.is_per_channel() {
            Self::by_channel().counted_from(joined.first)
        } else {
            Self::fixed(joined.first)
        }
    }

    fn fixed(index: usize) -> Self {
        Self {
            parameter: quote!(),
            index: number(index),
        }
    }

    fn by_channel() -> Self {
        Self {
            parameter: quote!(, channel: Channel),
            index: quote!(channel as usize),
        }
    }

    fn by_index(count: usize) -> Self {
        let count = number(count);
        Self {
            parameter: quote!(, index: Index<#count>),
            index: quote!(index.value()),
        }
    }

    fn counted_from(self, first: usize) -> Self {
        if first == 0 {
            return self;
        }
        let first = number(first);
        let index = self.index;
        Self {
            parameter: self.parameter,
            index: quote!(#first + #index),
        }
    }
}

//! The Rust types of numbers, and the conversions between a number and its code.

use afe_runtime::describe::{Coding, Unit, ones};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::tokens::{hex, number};
use crate::model::Joined;

/// The bits of the narrowest integer that holds `width` bits.
pub fn storage(width: u8) -> u8 {
    width.next_power_of_two().max(8)
}

pub fn unsigned(bits: u8) -> Ident {
    format_ident!("u{bits}")
}

/// `value`, of an integer type of `from` bits, as one of `to` bits. Masking shows that it fits.
pub fn cast(value: TokenStream, from: u8, to: u8, mask: Option<u32>) -> TokenStream {
    let target = unsigned(to);
    match mask.map(hex) {
        None if from == to => value,
        None => quote!(#value as #target),
        Some(mask) if from == to => quote!(#value & #mask),
        Some(mask) => quote!((#value & #mask) as #target),
    }
}

/// `value`, of an integer type of `bits` bits, as a `u32`.
pub fn widened(value: TokenStream, bits: u8) -> TokenStream {
    cast(value, bits, 32, None)
}

/// `value`, a `u32`, as an integer of `bits` bits.
pub fn narrowed(value: TokenStream, bits: u8) -> TokenStream {
    let mask = (bits < 32).then_some(ones(bits));
    cast(value, 32, bits, mask)
}

/// The runtime's type for the amounts of a quantity.
pub fn amount_type(unit: Unit) -> TokenStream {
    match unit {
        Unit::Decibels => quote!(Decibels),
        Unit::Volts => quote!(Voltage),
        _ => quote!(Ratio),
    }
}

/// How a number of some coding and width is typed in Rust.
pub struct Number {
    pub coding: Coding,
    pub width: u8,
}

impl Number {
    pub fn of_joined(joined: &Joined<'_>) -> Self {
        Self {
            coding: joined.coding(),
            width: joined.width(),
        }
    }

    /// Whether Rust has an integer of just this width.
    fn is_native(&self) -> bool {
        self.width == storage(self.width)
    }

    pub fn sign_bit(&self) -> Literal {
        hex(1u32 << (self.width - 1))
    }

    /// The bits of the integer that holds its code.
    pub fn code_bits(&self) -> u8 {
        if self.coding == Coding::SignMagnitude {
            32
        } else {
            storage(self.width)
        }
    }

    pub fn rust_type(&self) -> TokenStream {
        let name = match self.coding {
            Coding::SignMagnitude => {
                let width = number(self.width);
                return quote!(SignMagnitude<#width>);
            }
            Coding::Unsigned => unsigned(self.width),
            Coding::TwosComplement | Coding::OffsetBinary => format_ident!("i{}", self.width),
        };
        quote!(#name)
    }

    /// The number that `code` stands for.
    pub fn decode(&self, code: TokenStream) -> TokenStream {
        let rust_type = self.rust_type();
        match self.coding {
            Coding::SignMagnitude => quote!(SignMagnitude::from_code(#code)),
            Coding::Unsigned if self.is_native() => code,
            Coding::Unsigned => quote!(#rust_type::new(#code)),
            Coding::TwosComplement => self.decode_twos_complement(&code),
            Coding::OffsetBinary => {
                let sign = self.sign_bit();
                self.decode_twos_complement(&quote!((#code) ^ #sign))
            }
        }
    }

    fn decode_twos_complement(&self, code: &TokenStream) -> TokenStream {
        if self.is_native() {
            let code_type = unsigned(self.width);
            quote!(#code_type::cast_signed(#code))
        } else {
            let rust_type = self.rust_type();
            quote!(#rust_type::from_bits(#code))
        }
    }

    /// The code of a variable called `value`.
    pub fn encode(&self) -> TokenStream {
        match self.coding {
            Coding::SignMagnitude => quote!(value.code()),
            Coding::Unsigned => self.as_primitive(),
            Coding::TwosComplement => self.encode_twos_complement(),
            Coding::OffsetBinary => {
                let code = self.encode_twos_complement();
                let sign = self.sign_bit();
                quote!((#code ^ #sign))
            }
        }
    }

    fn encode_twos_complement(&self) -> TokenStream {
        if self.is_native() {
            quote!(value.cast_unsigned())
        } else {
            quote!(value.to_bits())
        }
    }

    /// The number in a variable called `value`, as the runtime takes that of a joined value.
    pub fn as_i64(&self) -> TokenStream {
        let primitive = self.as_primitive();
        match (self.width, self.coding) {
            (..=32, _) => quote!(#primitive as i64),
            (_, Coding::Unsigned) => quote!(#primitive.cast_signed()),
            _ => primitive,
        }
    }

    /// The number in a variable called `value`, as one of Rust's own integers.
    pub fn as_primitive(&self) -> TokenStream {
        if self.is_native() && self.coding != Coding::SignMagnitude {
            quote!(value)
        } else {
            quote!(value.value())
        }
    }
}

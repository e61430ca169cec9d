//! A type for each register, and an enum for each field with named values.

use afe_runtime::describe::{Access, Coding, ones};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::imports::with_imports;
use super::{Emitter, doc, hex, ident, module_doc, number, prose};
use crate::model::{Field, Kind, Register};
use crate::names;

/// The bits of the narrowest integer that holds `width` bits.
pub fn storage(width: u8) -> u8 {
    width.next_power_of_two().max(8)
}

fn unsigned(bits: u8) -> Ident {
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

/// How a number of some coding and width is typed in Rust.
pub struct Number {
    pub coding: Coding,
    pub width: u8,
}

impl Number {
    fn is_native(&self) -> bool {
        self.width == storage(self.width)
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
        let width = number(self.width);
        let name = format_ident!(
            "{}{}",
            if self.coding == Coding::Unsigned {
                'u'
            } else {
                'i'
            },
            self.width
        );
        if self.coding == Coding::SignMagnitude {
            quote!(SignMagnitude<#width>)
        } else {
            quote!(#name)
        }
    }

    pub fn decode(&self, code: TokenStream) -> TokenStream {
        let (name, sign) = (self.rust_type(), hex(1u32 << (self.width - 1)));
        let code = if self.coding == Coding::OffsetBinary {
            quote!((#code) ^ #sign)
        } else {
            code
        };
        match (self.coding, self.is_native()) {
            (Coding::SignMagnitude, _) => quote!(SignMagnitude::from_code(#code)),
            (Coding::Unsigned, true) => code,
            (Coding::Unsigned, false) => quote!(#name::new(#code)),
            (_, true) => {
                let plain = unsigned(self.width);
                quote!(#plain::cast_signed(#code))
            }
            (_, false) => quote!(#name::from_bits(#code)),
        }
    }

    /// The code of a variable called `value`.
    pub fn encode(&self) -> TokenStream {
        let sign = hex(1u32 << (self.width - 1));
        let code = match (self.coding, self.is_native()) {
            (Coding::SignMagnitude, _) => quote!(value.code()),
            (Coding::Unsigned, true) => quote!(value),
            (Coding::Unsigned, false) => quote!(value.value()),
            (_, true) => quote!(value.cast_unsigned()),
            (_, false) => quote!(value.to_bits()),
        };
        if self.coding == Coding::OffsetBinary {
            quote!((#code ^ #sign))
        } else {
            code
        }
    }
}

/// A field's type, and the bodies of its getter and its setter.
fn accessors(field: &Field, register_bits: u8) -> (TokenStream, TokenStream, TokenStream) {
    let (shift, mask) = (number(field.shift), hex(field.mask()));
    let shifted = if field.shift == 0 {
        quote!(self.0)
    } else {
        quote!((self.0 >> #shift))
    };
    let whole = field.width == register_bits;
    let code_as = |bits| {
        cast(
            shifted.clone(),
            register_bits,
            bits,
            (!whole).then_some(ones(field.width)),
        )
    };
    let target = unsigned(register_bits);
    let (rust_type, getter, code) = match &field.kind {
        Kind::Flag => (
            quote!(bool),
            quote!(self.0 & #mask != 0),
            quote!(value as #target),
        ),
        Kind::Enum {
            type_name,
            variants,
        } => {
            let name = ident(type_name);
            let arms = variants.iter().enumerate().map(|(index, variant)| {
                let variant_name = ident(&variant.named.ident);
                let codes = variant
                    .codes
                    .chunk_by(|a, b| a.checked_add(1) == Some(*b))
                    .map(|run| {
                        let (first, last) = (number(run[0]), number(run[run.len() - 1]));
                        if run.len() == 1 {
                            first
                        } else {
                            quote!(#first..=#last)
                        }
                    });
                // No value of this type holds a reserved code, so the last arm takes only its own.
                if index + 1 == variants.len() {
                    quote!(_ => #name::#variant_name)
                } else {
                    quote!(#(#codes)|* => #name::#variant_name)
                }
            });
            let (code, only) = (code_as(register_bits), ident(&variants[0].named.ident));
            let getter = if variants.len() == 1 {
                quote!(#name::#only)
            } else {
                quote!(match #code { #(#arms,)* })
            };
            (quote!(#name), getter, quote!(value as #target))
        }
        Kind::Number(coding) => {
            let kind = Number {
                coding: *coding,
                width: field.width,
            };
            let narrows = (kind.code_bits() > register_bits).then_some(ones(field.width));
            let code = cast(kind.encode(), kind.code_bits(), register_bits, narrows);
            (
                kind.rust_type(),
                kind.decode(code_as(kind.code_bits())),
                code,
            )
        }
    };
    let is_cast = code
        .clone()
        .into_iter()
        .any(|token| token.to_string() == "as");
    let placed = match (field.shift, is_cast) {
        (0, _) => code,
        (_, true) => quote!(((#code) << #shift)),
        (_, false) => quote!((#code << #shift)),
    };
    let setter = match field.kind {
        Kind::Number(Coding::OffsetBinary) if whole => {
            let sign = hex(1u32 << (field.width - 1));
            quote!(Self(value.cast_unsigned() ^ #sign))
        }
        _ if whole => quote!(Self(#placed)),
        _ => quote!(Self((self.0 & !#mask) | #placed)),
    };
    (rust_type, getter, setter)
}

fn methods(emitter: &Emitter<'_, '_>, register: &Register, field: &Field) -> TokenStream {
    let (rust_type, getter, setter) = accessors(field, storage(register.width));
    let (get, with) = (
        ident(&field.named.ident),
        ident(&names::setter(&field.named.name)),
    );
    let coding = match field.coding() {
        Coding::Unsigned => "",
        Coding::TwosComplement => ", in two's complement",
        Coding::SignMagnitude => ", as sign and magnitude",
        Coding::OffsetBinary => ", in offset binary",
    };
    let place = format!(
        "Bit{} {}{coding}.",
        if field.width == 1 { "" } else { "s" },
        field.place()
    );
    let path = [
        "registers",
        &register.named.name,
        "fields",
        &field.named.name,
    ];
    let get_doc = doc(&emitter.described(&field.named.doc, &place, &path));
    let with_doc = doc(&format!("This value with another [`{get}`](Self::{get})."));
    let setter = (register.access != Access::ReadOnly).then(|| {
        quote! {
            #with_doc
            #[must_use]
            pub const fn #with(self, value: #rust_type) -> Self { #setter }
        }
    });
    quote! {
        #get_doc
        #[must_use]
        pub const fn #get(self) -> #rust_type { #getter }
        #setter
    }
}

fn enumeration(
    emitter: &Emitter<'_, '_>,
    register: &Register,
    field: &Field,
) -> Option<TokenStream> {
    let Kind::Enum {
        type_name,
        variants,
    } = &field.kind
    else {
        return None;
    };
    let (name, repr, format) = (
        ident(type_name),
        unsigned(storage(field.width)),
        emitter.format_derive(),
    );
    let ours = format!(
        "The values of [`{}::{}`].",
        register.type_name.as_ref()?,
        field.named.ident
    );
    let about = doc(&emitter.described(&field.named.doc, &ours, &["none"]));
    let variants = variants.iter().map(|variant| {
        let codes: Vec<String> = variant.codes.iter().map(u32::to_string).collect();
        let fallback = || format!("Code {}.", codes.join(" or "));
        let about = doc(&variant
            .named
            .doc
            .as_deref()
            .map_or_else(fallback, prose::escape));
        let (name, code) = (ident(&variant.named.ident), number(variant.codes[0]));
        quote!(#about #name = #code)
    });
    Some(quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #format
        #[repr(#repr)]
        pub enum #name { #(#variants,)* }
    })
}

fn register(emitter: &Emitter<'_, '_>, register: &Register) -> Option<TokenStream> {
    let type_name = register
        .type_name
        .as_ref()
        .filter(|_| !matches!(register.access, Access::Broadcast { .. }))?;
    let (name, bits, format) = (
        ident(type_name),
        storage(register.width),
        emitter.format_derive(),
    );
    let slots = &emitter.part.chip.slots[register.slots()];
    let (slot, integer) = (&slots[0], unsigned(bits));
    let addresses = match slots {
        [only] => format!("Address {:#04X}.", only.address),
        _ => format!("Addresses {}.", crate::emit::prose::addresses(slots)),
    };
    let about = doc(&emitter.described(
        &register.named.doc,
        &addresses,
        &["registers", &register.named.name],
    ));
    let reset =
        (register.access != Access::Command && slot.reset_unknown & slot.used() == 0).then(|| {
            let value = hex(slot.after_reset());
            quote! {
                /// The value after a reset.
                pub const RESET: Self = Self(#value);
            }
        });
    let init = (register.access != Access::ReadOnly).then(|| {
        let (about, value) = (
            if register.is_stored() {
                "The value that `init` writes."
            } else {
                "A value to start from."
            },
            hex(slot.init),
        );
        let about = doc(about);
        quote!(#about pub const INIT: Self = Self(#value);)
    });
    let (first, end, fields) = (
        number(register.first_slot),
        number(register.slots().end),
        hex(register.value_mask()),
    );
    let widened = cast(quote!(bits), bits, 32, None);
    let narrowed = cast(quote!(raw), 32, bits, (bits < 32).then_some(ones(bits)));
    let raw = if bits == 32 {
        quote!(self.0)
    } else {
        quote!(self.0.into())
    };
    let methods = register
        .values()
        .map(|field| methods(emitter, register, field));
    let shown = register.values().map(|field| {
        let (label, get) = (
            field.named.ident.trim_matches('_'),
            ident(&field.named.ident),
        );
        quote!(.field(#label, &self.#get()))
    });
    let enums = register
        .values()
        .filter_map(|field| enumeration(emitter, register, field));
    Some(quote! {
        #about
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #format
        pub struct #name(pub(super) #integer);

        impl #name {
            #reset
            #init

            /// The value with these bits.
            ///
            /// # Errors
            /// If they hold a reserved code, or change a bit that is fixed or not used.
            pub const fn from_bits(bits: #integer) -> Result<Self, InvalidValue> {
                match const { CHIP.slots[#first] }.validate(#widened, #fields) {
                    Ok(()) => Ok(Self(bits)),
                    Err(error) => Err(error),
                }
            }

            /// The bits of this value.
            #[must_use]
            pub const fn bits(self) -> #integer { self.0 }

            #(#methods)*
        }

        impl Register for #name {
            type Part = Spec;
            const SLOTS: ::core::ops::Range<usize> = #first..#end;
            const FIELDS: u32 = #fields;
            fn from_raw(raw: u32) -> Self { Self(#narrowed) }
            fn raw(self) -> u32 { #raw }
        }

        impl ::core::fmt::Debug for #name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.debug_struct(#type_name) #(#shown)* .finish()
            }
        }

        #(#enums)*
    })
}

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let about = module_doc("The value of each register, and the named values of its fields.");
    let registers = emitter
        .part
        .registers
        .in_address_order(emitter.part.chip)
        .filter_map(|one| register(emitter, one));
    let body = with_imports(
        emitter,
        quote!(#(#registers)*),
        &[
            (quote!(super), &["Spec"]),
            (quote!(super::description), &["CHIP"]),
        ],
    );
    quote!(#about #body)
}

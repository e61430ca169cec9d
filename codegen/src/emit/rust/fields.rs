//! A field's getter and setter, and the enum of its named values.

use afe_runtime::describe::{Access, Coding, ones};
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::{Emitter, users_words_then};
use super::integer::{Number, cast, storage, unsigned};
use super::tokens::{doc, hex, ident, number};
use crate::emit::prose;
use crate::model::{Field, Kind, Register, Variant};
use crate::names;

/// A field in the integer that holds its register, which generated code calls `self.0`.
struct Accessor<'f> {
    field: &'f Field,
    register_bits: u8,
}

impl Accessor<'_> {
    fn fills_register(&self) -> bool {
        self.field.width == self.register_bits
    }

    fn number(&self) -> Number {
        Number {
            coding: self.field.coding(),
            width: self.field.width,
        }
    }

    fn rust_type(&self) -> TokenStream {
        match &self.field.kind {
            Kind::Flag => quote!(bool),
            Kind::Enum { type_name, .. } => {
                let name = ident(type_name);
                quote!(#name)
            }
            Kind::Number(_) => self.number().rust_type(),
        }
    }

    /// The code that the field holds, as an integer of so many bits.
    fn stored_code(&self, bits: u8) -> TokenStream {
        let shifted = if self.field.shift == 0 {
            quote!(self.0)
        } else {
            let shift = number(self.field.shift);
            quote!((self.0 >> #shift))
        };
        let mask = (!self.fills_register()).then_some(ones(self.field.width));
        cast(shifted, self.register_bits, bits, mask)
    }

    fn getter_body(&self) -> TokenStream {
        match &self.field.kind {
            Kind::Flag => {
                let mask = hex(self.field.mask());
                quote!(self.0 & #mask != 0)
            }
            Kind::Enum {
                type_name,
                variants,
            } => variant_of(&self.stored_code(self.register_bits), type_name, variants),
            Kind::Number(_) => {
                let number = self.number();
                number.decode(self.stored_code(number.code_bits()))
            }
        }
    }

    /// The code of the setter's `value`, in the register's integer type.
    fn new_code(&self) -> TokenStream {
        let Kind::Number(_) = self.field.kind else {
            let integer = unsigned(self.register_bits);
            return quote!(value as #integer);
        };
        let number = self.number();
        let narrows = number.code_bits() > self.register_bits;
        let mask = narrows.then_some(ones(self.field.width));
        cast(
            number.encode(),
            number.code_bits(),
            self.register_bits,
            mask,
        )
    }

    fn new_code_in_place(&self) -> TokenStream {
        let code = self.new_code();
        let shift = number(self.field.shift);
        if self.field.shift == 0 {
            code
        } else if is_cast(&code) {
            // Rust would take `u8 <<` for the start of a type's arguments.
            quote!(((#code) << #shift))
        } else {
            quote!((#code << #shift))
        }
    }

    fn setter_body(&self) -> TokenStream {
        let code = self.new_code_in_place();
        if !self.fills_register() {
            let mask = hex(self.field.mask());
            quote!(Self((self.0 & !#mask) | #code))
        } else if self.field.coding() == Coding::OffsetBinary {
            // `code` is in parentheses, which the compiler would warn of here.
            let sign = self.number().sign_bit();
            quote!(Self(value.cast_unsigned() ^ #sign))
        } else {
            quote!(Self(#code))
        }
    }
}

fn is_cast(expression: &TokenStream) -> bool {
    let mut tokens = expression.clone().into_iter();
    tokens.any(|token| token.to_string() == "as")
}

/// A pattern that matches `codes`, with neighbours as ranges.
fn pattern(codes: &[u32]) -> TokenStream {
    let runs = codes.chunk_by(|code, next| code.checked_add(1) == Some(*next));
    let alternatives = runs.map(|run| {
        let first = number(run[0]);
        if run.len() == 1 {
            return first;
        }
        let last = number(run[run.len() - 1]);
        quote!(#first..=#last)
    });
    quote!(#(#alternatives)|*)
}

/// The expression for the variant that `code` stands for.
fn variant_of(code: &TokenStream, type_name: &str, variants: &[Variant]) -> TokenStream {
    let path_of = |variant: &Variant| {
        let type_name = ident(type_name);
        let name = ident(&variant.named.ident);
        quote!(#type_name::#name)
    };
    let (others, last) = variants.split_at(variants.len() - 1);
    let last = path_of(&last[0]);
    if others.is_empty() {
        return last;
    }
    let patterns = others.iter().map(|variant| pattern(&variant.codes));
    let paths = others.iter().map(path_of);
    // No value of a register's type holds a reserved code, so the last arm takes only its own.
    quote! {
        match #code {
            #(#patterns => #paths,)*
            _ => #last,
        }
    }
}

/// Where a field is and how it is coded, in a sentence.
fn place(field: &Field) -> String {
    let bits = if field.width == 1 { "Bit" } else { "Bits" };
    let coding = match field.coding() {
        Coding::Unsigned => "",
        Coding::TwosComplement => ", in two's complement",
        Coding::SignMagnitude => ", as sign and magnitude",
        Coding::OffsetBinary => ", in offset binary",
    };
    format!("{bits} {}{coding}.", field.place())
}

fn getter(emitter: &Emitter<'_, '_>, register: &Register, accessor: &Accessor<'_>) -> TokenStream {
    let named = &accessor.field.named;
    let path = ["registers", &register.named.name, "fields", &named.name];
    let about = doc(&emitter.described(named, &place(accessor.field), &path));
    let name = ident(&named.ident);
    let rust_type = accessor.rust_type();
    let body = accessor.getter_body();
    quote! {
        #about
        #[must_use]
        pub const fn #name(self) -> #rust_type {
            #body
        }
    }
}

fn setter(accessor: &Accessor<'_>) -> TokenStream {
    let named = &accessor.field.named;
    let getter = &named.ident;
    let about = doc(&format!(
        "This value with another [`{getter}`](Self::{getter})."
    ));
    let name = ident(&names::setter(&named.name));
    let rust_type = accessor.rust_type();
    let body = accessor.setter_body();
    quote! {
        #about
        #[must_use]
        pub const fn #name(self, value: #rust_type) -> Self {
            #body
        }
    }
}

/// The field's methods on the type of its register.
pub fn methods(emitter: &Emitter<'_, '_>, register: &Register, field: &Field) -> TokenStream {
    let accessor = Accessor {
        field,
        register_bits: storage(register.width),
    };
    let getter = getter(emitter, register, &accessor);
    let setter = (register.access != Access::ReadOnly).then(|| setter(&accessor));
    quote!(#getter #setter)
}

fn variant_definition(variant: &Variant) -> TokenStream {
    let about = match &variant.named.doc {
        Some(text) => doc(&prose::escape(text)),
        None => {
            let codes: Vec<String> = variant.codes.iter().map(u32::to_string).collect();
            doc(&format!("Code {}.", codes.join(" or ")))
        }
    };
    let name = ident(&variant.named.ident);
    let code = number(variant.codes[0]);
    quote! {
        #about
        #name = #code
    }
}

/// The enum of a field's named values, if it has any.
pub fn enumeration(
    emitter: &Emitter<'_, '_>,
    register_type: &str,
    field: &Field,
) -> Option<TokenStream> {
    let Kind::Enum { type_name, .. } = &field.kind else {
        return None;
    };
    let ours = format!("The values of [`{register_type}::{}`].", field.named.ident);
    let about = doc(&users_words_then(&field.named, &ours));
    let derive_format = emitter.derive_format();
    let integer = unsigned(storage(field.width));
    let name = ident(type_name);
    let variants = field.variants().iter().map(variant_definition);
    Some(quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #derive_format
        #[repr(#integer)]
        pub enum #name {
            #(#variants,)*
        }
    })
}

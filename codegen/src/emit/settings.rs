//! `Settings`: the values of all registers, built without a chip.

use afe_runtime::describe::{Coding, Quantity, Unit, ones};
use proc_macro2::TokenStream;
use quote::quote;

use super::imports::with_imports;
use super::registers::{Number, cast, storage};
use super::{Emitter, doc, element, ident, module_doc, number};
use crate::model::{Joined, Register};
use crate::names;

/// A quantity's type, the parameter that picks a channel, and that channel's number.
pub fn quantity_parts(quantity: &Quantity<'_>) -> (TokenStream, TokenStream, TokenStream) {
    let unit = match quantity.unit {
        Unit::Decibels => quote!(Decibels),
        Unit::Volts => quote!(Voltage),
        _ => quote!(Ratio),
    };
    if quantity.is_per_channel() {
        (unit, quote!(, channel: Channel), quote!(channel as usize))
    } else {
        (unit, quote!(), quote!(0))
    }
}

/// A joined value's type, and the number that a variable called `value` holds.
pub fn joined_parts(joined: &Joined<'_>) -> (Number, TokenStream) {
    let (coding, width) = (joined.field.coding, joined.field.width());
    let plain = width == storage(width) && coding != Coding::SignMagnitude;
    (
        Number { coding, width },
        if plain {
            quote!(value as i64)
        } else {
            quote!(value.value() as i64)
        },
    )
}

fn register(register: &Register) -> Option<TokenStream> {
    let name = ident(
        register
            .type_name
            .as_ref()
            .filter(|_| register.is_stored())?,
    );
    let (get, with) = (
        ident(&register.named.ident),
        ident(&names::prefixed("with", &register.named.name)),
    );
    let ((parameter, slot), bits) = (element(register), storage(register.width));
    let value = cast(
        quote!(CHIP.get(&self.0, #slot)),
        32,
        bits,
        (bits < 32).then_some(ones(bits)),
    );
    let raw = cast(quote!(value.0), bits, 32, None);
    let get_doc = doc(&format!("The value of `{}`.", register.named.name));
    let with_doc = doc(&format!(
        "These settings with another value of `{}`.",
        register.named.name
    ));
    Some(quote! {
        #get_doc
        #[must_use]
        pub const fn #get(&self #parameter) -> registers::#name { registers::#name(#value) }

        #with_doc
        #[must_use]
        pub const fn #with(mut self #parameter, value: registers::#name) -> Self {
            CHIP.set(&mut self.0, #slot, #raw);
            self
        }
    })
}

fn joined(emitter: &Emitter<'_, '_>, index: usize, joined: &Joined<'_>) -> TokenStream {
    let ((kind, amount), index, named) = (joined_parts(joined), number(index), &joined.named);
    let (get, with, rust_type) = (
        ident(&named.ident),
        ident(&names::prefixed("with", &named.name)),
        kind.rust_type(),
    );
    let bits = kind.code_bits();
    let value = kind.decode(cast(
        quote!(CHIP.get_code(&self.0, &CHIP.joined[#index])),
        32,
        bits,
        (bits < 32).then_some(ones(bits)),
    ));
    let get_doc = doc(&emitter.described(
        &named.doc,
        "It is spread over several fields.",
        &["joined", &named.name],
    ));
    let with_doc = doc(&format!(
        "These settings with another value of `{}`.",
        named.name
    ));
    quote! {
        #get_doc
        #[must_use]
        pub const fn #get(&self) -> #rust_type { #value }

        #with_doc
        #[must_use]
        pub const fn #with(mut self, value: #rust_type) -> Self {
            CHIP.set_field(&mut self.0, &CHIP.joined[#index], #amount);
            self
        }
    }
}

fn quantity(emitter: &Emitter<'_, '_>, index: usize) -> TokenStream {
    let named = &emitter.part.quantities[index].named;
    let (unit, parameter, channel) = quantity_parts(&emitter.part.chip.quantities[index]);
    let (get, set, index) = (
        ident(&names::prefixed("actual", &named.name)),
        ident(&named.ident),
        number(index),
    );
    let get_doc = doc(&format!("The `{}` that these settings give.", named.name));
    let set_doc = doc(&format!(
        "Sets the codes whose `{}` is nearest to `target`, and returns what they give.\n\n# Errors\nIf `target` is out of range.",
        named.name
    ));
    quote! {
        #get_doc
        #[must_use]
        pub const fn #get(&self #parameter) -> #unit { #unit::from_micro(CHIP.quantity(&self.0, #index, #channel)) }

        #set_doc
        pub const fn #set(&mut self #parameter, target: #unit) -> Result<#unit, OutOfRange> {
            match CHIP.set_quantity(&mut self.0, #index, #channel, target.micro()) {
                Ok(amount) => Ok(#unit::from_micro(amount)),
                Err(error) => Err(error),
            }
        }
    }
}

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let part = emitter.part;
    let (length, format) = (number(part.chip.image_len()), emitter.format_derive());
    let registers = part
        .registers
        .in_address_order(part.chip)
        .filter_map(register);
    let joined = part
        .registers
        .joined
        .iter()
        .enumerate()
        .map(|(index, one)| joined(emitter, index, one));
    let quantities = (0..part.quantities.len()).map(|index| quantity(emitter, index));
    let modes = (!part.modes.is_empty()).then(|| {
        quote! {
            /// These settings with an output mode chosen, and the fields set that it and its rules need.
            #[must_use]
            pub const fn with_mode<D: Mode<Spec>>(mut self) -> Self {
                CHIP.select_mode(&mut self.0, D::INDEX);
                self
            }

            /// The words before the first pixel, in a capture that starts with the first word to begin at or
            /// after that pixel is sampled. `None` if the latency is not known.
            #[must_use]
            pub const fn latency<D: Mode<Spec>>(&self) -> Option<usize> { CHIP.latency(&self.0, D::INDEX) }
        }
    });
    let pattern = (!part.sequences.is_empty()).then(|| {
        quote! {
            /// The channel of each pixel; `None` if these settings select no colour sequence.
            #[must_use]
            pub fn pattern(&self) -> Option<Pattern<Channel>> { CHIP.pattern(&self.0, &Channel::ALL) }
        }
    });
    let body = quote! {
        /// A value for every register, and perhaps an output mode. It may break the part's rules
        /// while it is being built: [`check`](Self::check) or [`config!`](super::runtime::config) makes
        /// it a [`Config`] that a driver takes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #format
        pub struct Settings(pub(super) [u8; #length]);

        impl Settings {
            /// What `init` writes.
            pub const INIT: Self = Self(CHIP.initial());

            /// Checks the part's rules.
            ///
            /// # Errors
            /// The first rule that is broken.
            pub const fn check(self) -> Result<Config, BrokenRule> { Config::check(self.0) }

            #modes
            #pattern
            #(#registers)*
            #(#joined)*
            #(#quantities)*
        }
    };
    let local: [(_, &[_]); 2] = [
        (quote!(super::description), &["CHIP"]),
        (quote!(super), &["Channel", "Config", "Spec", "registers"]),
    ];
    let (about, body) = (
        module_doc("Settings for the whole chip."),
        with_imports(emitter, body, &local),
    );
    quote!(#about #body)
}

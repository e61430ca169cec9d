//! `Settings`: the values of all registers, built without a chip.

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::imports::with_imports;
use super::integer::{Number, amount_type, narrowed, storage, widened};
use super::selector::Selector;
use super::tokens::{doc, doc_as_written, ident, module_doc, number};
use crate::model::{Named, Register};
use crate::names;

fn setter_doc(named: &Named) -> TokenStream {
    let name = &named.name;
    doc(&format!("These settings with another value of `{name}`."))
}

fn register_methods(register: &Register) -> Option<TokenStream> {
    if !register.is_stored() {
        return None;
    }
    let named = &register.named;
    let type_name = ident(register.type_name.as_ref()?);
    let bits = storage(register.width);
    let Selector {
        parameter,
        index: slot,
    } = Selector::of_register(register);

    let getter_doc = doc(&format!("The value of `{}`.", named.name));
    let getter = ident(&named.ident);
    let stored = narrowed(quote!(CHIP.get(&self.0, #slot)), bits);

    let setter_doc = setter_doc(named);
    let setter = ident(&names::prefixed("with", &named.name));
    let raw = widened(quote!(value.0), bits);
    Some(quote! {
        #getter_doc
        #[must_use]
        pub const fn #getter(&self #parameter) -> registers::#type_name {
            registers::#type_name(#stored)
        }

        #setter_doc
        #[must_use]
        pub const fn #setter(mut self #parameter, value: registers::#type_name) -> Self {
            CHIP.set(&mut self.0, #slot, #raw);
            self
        }
    })
}

fn joined_methods(emitter: &Emitter<'_, '_>, index: usize) -> TokenStream {
    let joined = &emitter.part.registers.joined[index];
    let named = &joined.named;
    let kind = Number::of_joined(joined);
    let rust_type = kind.rust_type();
    let Selector { parameter, index } = Selector::of_joined(joined);

    let ours = "It is spread over several fields.";
    let getter_doc = doc(&emitter.described(named, ours, &["joined", &named.name]));
    let getter = ident(&named.ident);
    let arguments = quote!(&self.0, &CHIP.joined[#index]);
    let stored = kind.decode(match kind.code_bits() {
        64 => quote!(CHIP.get_wide_code(#arguments)),
        bits => narrowed(quote!(CHIP.get_code(#arguments)), bits),
    });

    let setter_doc = setter_doc(named);
    let setter = ident(&names::prefixed("with", &named.name));
    let given = kind.as_i64();
    quote! {
        #getter_doc
        #[must_use]
        pub const fn #getter(&self #parameter) -> #rust_type {
            #stored
        }

        #setter_doc
        #[must_use]
        pub const fn #setter(mut self #parameter, value: #rust_type) -> Self {
            CHIP.set_field(&mut self.0, &CHIP.joined[#index], #given);
            self
        }
    }
}

fn quantity_methods(emitter: &Emitter<'_, '_>, index: usize) -> TokenStream {
    let named = &emitter.part.quantities[index].named;
    let quantity = &emitter.part.chip.quantities[index];
    let amount_type = amount_type(quantity.unit);
    let index = number(index);
    let Selector {
        parameter,
        index: channel,
    } = Selector::of_quantity(quantity);

    let getter_doc = doc(&format!("The `{}` that these settings give.", named.name));
    let getter = ident(&names::prefixed("actual", &named.name));

    let setter_doc = doc(&format!(
        "Sets the codes whose `{}` is nearest to `target`, and returns what they give.\n\n\
         # Errors\n\
         If `target` is out of range.",
        named.name
    ));
    let setter = ident(&named.ident);
    quote! {
        #getter_doc
        #[must_use]
        pub const fn #getter(&self #parameter) -> #amount_type {
            #amount_type::from_micro(CHIP.quantity(&self.0, #index, #channel))
        }

        #setter_doc
        pub const fn #setter(
            &mut self #parameter,
            target: #amount_type
        ) -> Result<#amount_type, OutOfRange> {
            match CHIP.set_quantity(&mut self.0, #index, #channel, target.micro()) {
                Ok(amount) => Ok(#amount_type::from_micro(amount)),
                Err(error) => Err(error),
            }
        }
    }
}

fn mode_methods() -> TokenStream {
    let with_mode_doc = doc_as_written(
        "These settings with an output mode chosen, and the fields set that it and its rules need.",
    );
    let latency_doc = doc_as_written(
        "The words before the first pixel, in a capture that starts with the first word to begin \
         at or\n\
         after that pixel is sampled. `None` if the latency is not known.",
    );
    quote! {
        #with_mode_doc
        #[must_use]
        pub const fn with_mode<D: Mode<Spec>>(mut self) -> Self {
            CHIP.select_mode(&mut self.0, D::INDEX);
            self
        }

        #latency_doc
        #[must_use]
        pub const fn latency<D: Mode<Spec>>(&self) -> Option<usize> {
            CHIP.latency(&self.0, D::INDEX)
        }
    }
}

fn pattern_method() -> TokenStream {
    quote! {
        /// The channel of each pixel; `None` if these settings select no colour sequence.
        #[must_use]
        pub fn pattern(&self) -> Option<Pattern<Channel>> {
            CHIP.pattern(&self.0, &Channel::ALL)
        }
    }
}

fn settings(emitter: &Emitter<'_, '_>) -> TokenStream {
    let part = emitter.part;
    let about = doc_as_written(
        "A value for every register, and perhaps an output mode. It may break the part's rules\n\
         while it is being built: [`check`](Self::check) or [`config!`](super::runtime::config) \
         makes\n\
         it a [`Config`] that a driver takes.",
    );
    let derive_format = emitter.derive_format();
    let image_len = number(part.chip.image_len());
    let modes = (!part.modes.is_empty()).then(mode_methods);
    let pattern = (!part.sequences.is_empty()).then(pattern_method);
    let registers = emitter.registers().filter_map(register_methods);
    let joined = (0..part.registers.joined.len()).map(|index| joined_methods(emitter, index));
    let quantities = (0..part.quantities.len()).map(|index| quantity_methods(emitter, index));
    quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #derive_format
        pub struct Settings(pub(super) [u8; #image_len]);

        impl Settings {
            /// What `init` writes.
            pub const INIT: Self = Self(CHIP.initial());

            /// Checks the part's rules.
            ///
            /// # Errors
            /// The first rule that is broken.
            pub const fn check(self) -> Result<Config, BrokenRule> {
                Config::check(self.0)
            }

            #modes
            #pattern
            #(#registers)*
            #(#joined)*
            #(#quantities)*
        }
    }
}

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let about = module_doc("Settings for the whole chip.");
    let local: [(_, &[_]); 2] = [
        (quote!(super::description), &["CHIP"]),
        (quote!(super), &["Channel", "Config", "Spec", "registers"]),
    ];
    let body = with_imports(emitter, settings(emitter), &local);
    quote!(#about #body)
}

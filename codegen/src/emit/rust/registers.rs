//! A type for each register.

use afe_runtime::describe::{Access, Slot};
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::fields;
use super::imports::with_imports;
use super::integer::{narrowed, storage, unsigned, widened};
use super::tokens::{doc, hex, ident, module_doc, number};
use crate::emit::prose;
use crate::model::Register;

fn definition(emitter: &Emitter<'_, '_>, register: &Register, type_name: &str) -> TokenStream {
    let addresses = match &emitter.part.chip.slots[register.slots()] {
        [only] => format!("Address {:#04X}.", only.address),
        several => format!("Addresses {}.", prose::addresses(several)),
    };
    let path = ["registers", &register.named.name];
    let about = doc(&emitter.described(&register.named, &addresses, &path));
    let derive_format = emitter.derive_format();
    let name = ident(type_name);
    let integer = unsigned(storage(register.width));
    quote! {
        #about
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #derive_format
        pub struct #name(pub(super) #integer);
    }
}

fn reset_constant(register: &Register, slot: &Slot<'_>) -> Option<TokenStream> {
    let is_known = slot.reset_unknown & slot.used() == 0;
    if register.access == Access::Command || !is_known {
        return None;
    }
    let value = hex(slot.after_reset());
    Some(quote! {
        /// The value after a reset.
        pub const RESET: Self = Self(#value);
    })
}

fn init_constant(register: &Register, slot: &Slot<'_>) -> Option<TokenStream> {
    if register.access == Access::ReadOnly {
        return None;
    }
    let about = if register.is_stored() {
        doc("The value that `init` writes.")
    } else {
        doc("A value to start from.")
    };
    let value = hex(slot.init);
    Some(quote! {
        #about
        pub const INIT: Self = Self(#value);
    })
}

fn inherent_impl(emitter: &Emitter<'_, '_>, register: &Register, type_name: &str) -> TokenStream {
    let name = ident(type_name);
    let slot = &emitter.part.chip.slots[register.first_slot];
    let reset = reset_constant(register, slot);
    let init = init_constant(register, slot);
    let integer = unsigned(storage(register.width));
    let first_slot = number(register.first_slot);
    let raw = widened(quote!(bits), storage(register.width));
    let value_mask = hex(register.value_mask());
    let methods = register
        .values()
        .map(|field| fields::methods(emitter, register, field));
    quote! {
        impl #name {
            #reset
            #init

            /// The value with these bits.
            ///
            /// # Errors
            /// If they hold a reserved code, or change a bit that is fixed or not used.
            pub const fn from_bits(bits: #integer) -> Result<Self, InvalidValue> {
                match const { CHIP.slots[#first_slot] }.validate(#raw, #value_mask) {
                    Ok(()) => Ok(Self(bits)),
                    Err(error) => Err(error),
                }
            }

            /// The bits of this value.
            #[must_use]
            pub const fn bits(self) -> #integer {
                self.0
            }

            #(#methods)*
        }
    }
}

fn register_impl(register: &Register, type_name: &str) -> TokenStream {
    let name = ident(type_name);
    let first_slot = number(register.slots().start);
    let end_slot = number(register.slots().end);
    let value_mask = hex(register.value_mask());
    let bits = storage(register.width);
    let from_raw = narrowed(quote!(raw), bits);
    let to_raw = if bits == 32 {
        quote!(self.0)
    } else {
        quote!(self.0.into())
    };
    quote! {
        impl Register for #name {
            type Part = Spec;
            const SLOTS: ::core::ops::Range<usize> = #first_slot..#end_slot;
            const FIELDS: u32 = #value_mask;

            fn from_raw(raw: u32) -> Self {
                Self(#from_raw)
            }

            fn raw(self) -> u32 {
                #to_raw
            }
        }
    }
}

fn debug_impl(register: &Register, type_name: &str) -> TokenStream {
    let name = ident(type_name);
    let fields = register.values().map(|field| {
        let label = field.named.ident.trim_matches('_');
        let getter = ident(&field.named.ident);
        quote!(.field(#label, &self.#getter()))
    });
    quote! {
        impl ::core::fmt::Debug for #name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.debug_struct(#type_name) #(#fields)* .finish()
            }
        }
    }
}

fn register_items(emitter: &Emitter<'_, '_>, register: &Register) -> Option<TokenStream> {
    // A broadcast has the type of its target.
    if let Access::Broadcast { .. } = register.access {
        return None;
    }
    let type_name = register.type_name.as_ref()?;
    let definition = definition(emitter, register, type_name);
    let inherent_impl = inherent_impl(emitter, register, type_name);
    let register_impl = register_impl(register, type_name);
    let debug_impl = debug_impl(register, type_name);
    let enums = register
        .values()
        .filter_map(|field| fields::enumeration(emitter, type_name, field));
    Some(quote! {
        #definition
        #inherent_impl
        #register_impl
        #debug_impl
        #(#enums)*
    })
}

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let about = module_doc("The value of each register, and the named values of its fields.");
    let items = emitter
        .registers()
        .filter_map(|register| register_items(emitter, register));
    let local: [(_, &[_]); 2] = [
        (quote!(super), &["Spec"]),
        (quote!(super::description), &["CHIP"]),
    ];
    let body = with_imports(emitter, items.collect(), &local);
    quote!(#about #body)
}

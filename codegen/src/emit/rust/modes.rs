//! A decoder type for each output mode.

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::imports::with_imports;
use super::tokens::{doc, ident, module_doc, number};
use crate::emit::prose;

fn decoder(emitter: &Emitter<'_, '_>, index: usize) -> TokenStream {
    let part = emitter.part;
    let named = &part.modes[index].named;
    let layout = &part.chip.modes[index].layout;

    let path = ["output", "modes", &named.name];
    let about = doc(&emitter.described(named, &prose::mode(part, index), &path));
    let name = ident(&named.ident);
    let word = ident(if layout.pins > 8 { "u16" } else { "u8" });
    let index = number(index);
    let words = number(layout.words);
    let channels = number(layout.starts.len());
    quote! {
        #about
        pub type #name = Decoder<Spec, #word, #index, #words, #channels>;
    }
}

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let about =
        module_doc("A decoder for each output mode. The driver's `set_mode` takes the same types.");
    let decoders = (0..emitter.part.modes.len()).map(|index| decoder(emitter, index));
    let body = with_imports(emitter, decoders.collect(), &[(quote!(super), &["Spec"])]);
    quote!(#about #body)
}

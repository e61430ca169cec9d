//! A decoder type for each output mode.

use proc_macro2::TokenStream;
use quote::quote;

use super::imports::with_imports;
use super::{Emitter, doc, ident, module_doc, number, prose};

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let part = emitter.part;
    let modes =
        part.chip
            .modes
            .iter()
            .zip(&part.modes)
            .enumerate()
            .map(|(index, (mode, model))| {
                let named = &model.named;
                let about = doc(&emitter.described(
                    &named.doc,
                    &prose::mode(part, index),
                    &["output", "modes", &named.name],
                ));
                let (name, word) = (
                    ident(&named.ident),
                    ident(if mode.layout.pins > 8 { "u16" } else { "u8" }),
                );
                let [index, words, channels] =
                    [index, mode.layout.words.into(), mode.layout.starts.len()].map(number);
                quote!(#about pub type #name = Decoder<Spec, #word, #index, #words, #channels>;)
            });
    let about =
        module_doc("A decoder for each output mode. The driver's `set_mode` takes the same types.");
    let body = with_imports(emitter, quote!(#(#modes)*), &[(quote!(super), &["Spec"])]);
    quote!(#about #body)
}

//! The modules of a part's code, put together.

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::{Defmt, Emitter};
use super::tokens::{ident, module_doc};
use super::{description, modes, registers, root, settings};
use crate::emit::prose;
use crate::model::Part;
use crate::names;

/// A part's code.
pub struct Code {
    /// The doc comment of the top module.
    pub about: TokenStream,
    pub modules: Vec<Module>,
    /// The other items of the top module.
    pub root: TokenStream,
}

pub struct Module {
    pub name: &'static str,
    is_public: bool,
    pub contents: TokenStream,
}

impl Module {
    fn public(name: &'static str, contents: TokenStream) -> Self {
        Self {
            name,
            is_public: true,
            contents,
        }
    }

    fn private(name: &'static str, contents: TokenStream) -> Self {
        Self {
            name,
            is_public: false,
            contents,
        }
    }

    /// What stands before the `;` or the braces.
    pub fn head(&self) -> TokenStream {
        let name = ident(self.name);
        let visibility = self.is_public.then(|| quote!(pub));
        quote!(#visibility mod #name)
    }
}

impl Code {
    pub fn new(part: &Part<'_>, defmt: Defmt, runtime: &str) -> Self {
        let emitter = &Emitter::new(part, defmt, runtime);
        let mut modules = vec![Module::private("description", description::module(emitter))];
        if !part.modes.is_empty() {
            modules.push(Module::public("modes", modes::module(emitter)));
        }
        modules.push(Module::public("registers", registers::module(emitter)));
        modules.push(Module::private("settings", settings::module(emitter)));
        Self {
            about: about(emitter),
            modules,
            root: root::items(emitter),
        }
    }
}

fn about(emitter: &Emitter<'_, '_>) -> TokenStream {
    let part = emitter.part;
    let ours = format!(
        "A driver for the {}. Start at [`{}`], with a transport from [`runtime::transport`].",
        prose::escape(&part.title()),
        part.named.ident
    );
    module_doc(&emitter.described(&part.named, &ours, &[]))
}

/// The names and words in generated code are the description's, so Clippy's advice is of no use
/// to one who cannot edit it.
pub fn no_clippy() -> TokenStream {
    quote! {
        #![allow(
            clippy::all,
            clippy::pedantic,
            clippy::nursery,
            clippy::restriction,
            reason = "this is generated"
        )]
    }
}

/// A part's code as one inline module, named after the part.
pub fn module(part: &Part<'_>, defmt: Defmt, runtime: &str) -> TokenStream {
    let Code {
        about,
        modules,
        root,
    } = Code::new(part, defmt, runtime);
    let name = ident(&names::getter(&part.named.name));
    let no_clippy = no_clippy();
    let modules = modules.iter().map(|module| {
        let head = module.head();
        let contents = &module.contents;
        quote!(#head { #contents })
    });
    quote! {
        pub mod #name {
            #about
            #no_clippy
            #![allow(dead_code, unused_imports, reason = "a program need not use all of a driver")]
            #(#modules)*
            #root
        }
    }
}

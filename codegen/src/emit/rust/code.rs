//! The modules of a part's code, put together.

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::{Defmt, Emitter, users_words_then};
use super::tokens::{ident, module_doc};
use super::{description, modes, registers, root, settings};
use crate::emit::prose;
use crate::model::{Part, Sensor};
use crate::names;

/// The code of a part, a sensor or a board.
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

    pub fn private(name: &'static str, contents: TokenStream) -> Self {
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
        if let Some(side) = &part.pixel_side {
            let timing = description::timing_module(emitter, side.timing);
            modules.push(Module::private("timing", timing));
        }
        Self {
            about: about(emitter),
            modules,
            root: root::items(emitter),
        }
    }

    pub fn of_sensor(sensor: &Sensor<'_>, runtime: &str) -> Self {
        let runtime = ident(runtime);
        let runtime = quote!(::#runtime);
        let title = prose::escape(&sensor.title());
        let ours = format!("The {title}, for the model of a part. Start at [`SENSOR`].");
        let description = description::sensor_module(&runtime, sensor.sensor);
        Self {
            about: module_doc(&users_words_then(&sensor.named, &ours)),
            modules: vec![Module::private("description", description)],
            root: quote! {
                pub use #runtime as runtime;

                /// This sensor: its line, its signals and their limits.
                pub const SENSOR: runtime::Sensor = runtime::Sensor::new(description::SENSOR);
            },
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
    inline(
        &names::getter(&part.named.name),
        Code::new(part, defmt, runtime),
    )
}

/// A sensor's code as one inline module, named after the sensor.
pub fn sensor_module(sensor: &Sensor<'_>, runtime: &str) -> TokenStream {
    inline(
        &names::getter(&sensor.named.name),
        Code::of_sensor(sensor, runtime),
    )
}

pub fn inline(name: &str, code: Code) -> TokenStream {
    let Code {
        about,
        modules,
        root,
    } = code;
    let name = ident(name);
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

//! [`chip!`] gives the same driver as `afe gen`, without a generated crate.

use std::path::Path;
use std::{env, fs};

use afe_codegen::emit::{self, Defmt};
use afe_codegen::{Arena, Severity, text};
use proc_macro_crate::FoundCrate;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Token, parse_macro_input};

struct Arguments {
    path: LitStr,
    defmt: Defmt,
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let path = input.parse()?;
        let mut defmt = Defmt::Never;
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let option: Ident = input.parse()?;
            if option != "defmt" {
                return Err(syn::Error::new(option.span(), "the only option is `defmt`"));
            }
            defmt = Defmt::Always;
        }
        Ok(Self { path, defmt })
    }
}

/// The name that the calling crate has for the runtime. Where its manifest does not say, as when
/// it is built without Cargo, the usual name is tried.
fn runtime_name() -> String {
    match proc_macro_crate::crate_name("afe-runtime") {
        Ok(FoundCrate::Name(name)) => name,
        Ok(FoundCrate::Itself) | Err(_) => emit::RUNTIME.to_owned(),
    }
}

fn compile_error(path: &LitStr, message: &str) -> TokenStream {
    quote_spanned!(path.span()=> ::core::compile_error!(#message);)
}

fn expand(Arguments { path, defmt }: &Arguments) -> TokenStream {
    let name = path.value();
    let crate_folder = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let file = Path::new(&crate_folder).join(&name);
    let bytes = match fs::File::open(&file).and_then(text::read) {
        Ok(bytes) => bytes,
        Err(error) => {
            let message =
                format!("cannot read `{name}`, relative to this crate's Cargo.toml: {error}");
            return compile_error(path, &message);
        }
    };

    let arena = Arena::new();
    let loaded = afe_codegen::load(&arena, &name, &bytes);
    let messages = loaded.report.render(Severity::Error, false);
    let errors = messages
        .iter()
        .map(|message| compile_error(path, message.trim_start_matches("error: ")));
    let runtime = runtime_name();
    let modules = loaded
        .parts
        .iter()
        .map(|part| emit::module(part, *defmt, &runtime));
    let sensor = loaded.sensor.as_ref();
    let sensor = sensor.map(|sensor| emit::sensor_module(sensor, &runtime));
    let board = loaded.board.as_ref().map(|_| {
        compile_error(
            path,
            "this file describes a board; give that of its part or its sensor",
        )
    });
    let file = file.to_string_lossy();
    quote! {
        // Including the file tells the compiler to run this macro again when it changes.
        const _: &[u8] = ::core::include_bytes!(#file);
        #(#errors)*
        #(#modules)*
        #sensor
        #board
    }
}

/// Makes a public module for each part in a description, or for its sensor, named after that. Each
/// has what a generated crate has.
///
/// The path is relative to the calling crate's `Cargo.toml`, and that crate must depend on
/// `afe-runtime`, under any name. With `chip!("my-afe.yaml", defmt)` the types implement
/// `defmt::Format`, for which the crate needs `defmt` and the runtime's feature of that name.
///
/// ```text
/// afe_macros::chip!("my-afe.yaml");
/// use my_afe::{Channel, MyAfe, registers::Gain};
/// ```
#[proc_macro]
pub fn chip(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(&parse_macro_input!(input)).into()
}

//! [`chip!`] and [`board!`] give the same code as `afe gen`, without a generated crate.

mod files;

mod board;

use std::env;
use std::path::Path;

use afe_codegen::emit::{self, Defmt};
use afe_codegen::{Arena, Loaded};
use proc_macro_crate::FoundCrate;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Token, parse_macro_input};

use crate::files::{Failure, Files};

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

/// What is made of a file that is sound. It is given the file, its folder, and the runtime's name.
type Emit = fn(&mut Files<'_>, Loaded<'_>, &Path, Defmt, &str) -> Result<TokenStream, Failure>;

fn chip_modules(
    _: &mut Files<'_>,
    loaded: Loaded<'_>,
    _: &Path,
    defmt: Defmt,
    runtime: &str,
) -> Result<TokenStream, Failure> {
    if loaded.board.is_some() {
        return Err(vec!["this file describes a board; use `board!`".to_owned()]);
    }
    let parts = loaded.parts.iter();
    let parts = parts.map(|part| emit::module(part, defmt, runtime));
    let sensor = loaded.sensor.as_ref();
    let sensor = sensor.map(|sensor| emit::sensor_module(sensor, runtime));
    Ok(quote!(#(#parts)* #sensor))
}

fn expand(Arguments { path, defmt }: &Arguments, emit: Emit) -> TokenStream {
    let name = path.value();
    let crate_folder = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let file = Path::new(&crate_folder).join(&name);
    let arena = Arena::new();
    let mut files = Files::new(&arena);
    let loaded = files.load(&file, &name, "this crate's Cargo.toml");
    let folder = file.parent().unwrap_or(&file);
    let code = loaded.and_then(|one| emit(&mut files, one, folder, *defmt, &runtime_name()));
    let code = code.unwrap_or_else(|messages| {
        let messages = messages.iter().map(|one| one.trim_start_matches("error: "));
        quote_spanned!(path.span()=> #(::core::compile_error!(#messages);)*)
    });
    let read = files.read.iter();
    quote! {
        // Including a file tells the compiler to run this macro again when it changes.
        #(const _: &[u8] = ::core::include_bytes!(#read);)*
        #code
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
    expand(&parse_macro_input!(input), chip_modules).into()
}

/// Makes a public module for a board, named after it, with what a generated crate has. The part's
/// driver is its module `part`.
///
/// The path and the option are as for [`chip!`]. Warnings are not shown; `afe check` has them.
///
/// ```text
/// afe_macros::board!("my-board.yaml");
/// let mut scanner = my_board::Scanner::new(hardware)?;
/// ```
#[proc_macro]
pub fn board(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(&parse_macro_input!(input), board::module).into()
}

//! The `use` lines for the names that some code mentions.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::{Emitter, ident};

const RUNTIME: &[(&str, &str)] = &[
    (
        "",
        "Async Blocking BrokenRule ClockError Clocks Driver Error Handle InvalidValue OutOfRange VerifyError",
    ),
    ("", "asynch blocking describe"),
    ("calibrate", "CalibrationError Goal Levels Light"),
    ("decode", "Decoder Pattern"),
    ("int", "Index SignMagnitude"),
    ("part", "Mode Part Register access"),
    ("transport", "Streaming"),
    ("units", "Decibels Hertz Ratio Voltage"),
];

/// The identifiers that begin a path, leaving out those that are being declared.
fn collect(tokens: TokenStream, names: &mut BTreeSet<String>) {
    let mut before = [String::new(), String::new()];
    let mut in_enum = false;
    for token in tokens {
        let text = match token {
            TokenTree::Group(group) => {
                if !std::mem::take(&mut in_enum) {
                    collect(group.stream(), names);
                }
                String::new()
            }
            TokenTree::Ident(name) => {
                let name = name.to_string();
                in_enum |= name == "enum";
                if before != [":", ":"]
                    && !["fn", "."].contains(&before[1].as_str())
                    && before[1] != "type"
                {
                    names.insert(name.clone());
                }
                name
            }
            TokenTree::Punct(punct) => punct.as_char().to_string(),
            TokenTree::Literal(_) => String::new(),
        };
        before = [std::mem::take(&mut before[1]), text];
    }
}

/// Whether this is a type of `arbitrary-int`, such as `u5`.
fn is_narrow_int(name: &str) -> bool {
    let bits = name
        .strip_prefix(['u', 'i'])
        .and_then(|bits| bits.parse::<u8>().ok());
    bits.is_some_and(|bits| bits < 32 && bits != 8 && bits != 16)
}

pub fn use_line(path: TokenStream, names: &[&str]) -> TokenStream {
    match &names.iter().map(|name| ident(name)).collect::<Vec<_>>()[..] {
        [] => quote!(),
        [only] => quote!(use #path::#only;),
        names => quote!(use #path::{#(#names),*};),
    }
}

/// `body` with its imports before it. `local` lists the paths and names that its crate offers.
pub fn with_imports(
    emitter: &Emitter<'_, '_>,
    body: TokenStream,
    local: &[(TokenStream, &[&str])],
) -> TokenStream {
    let runtime = &emitter.runtime;
    let mut used = BTreeSet::new();
    collect(body.clone(), &mut used);
    let mut lines = TokenStream::new();
    for module in [
        "calibrate",
        "decode",
        "int",
        "part",
        "transport",
        "units",
        "",
    ] {
        let offers = |name: &str| {
            let mut offered = RUNTIME
                .iter()
                .filter(|(one, _)| *one == module)
                .flat_map(|(_, names)| names.split(' '));
            offered.any(|one| one == name) || (module == "int" && is_narrow_int(name))
        };
        let names: Vec<&str> = used
            .iter()
            .map(String::as_str)
            .filter(|name| offers(name))
            .collect();
        let module = (!module.is_empty()).then(|| ident(module)).into_iter();
        lines.extend(use_line(quote!(#runtime #(::#module)*), &names));
    }
    for (path, names) in local {
        let names: Vec<&str> = names
            .iter()
            .copied()
            .filter(|name| used.contains(*name))
            .collect();
        lines.extend(use_line(path.clone(), &names));
    }
    quote!(#lines #body)
}

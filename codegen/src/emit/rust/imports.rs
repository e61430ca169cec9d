//! The `use` lines for the names that some code mentions.

use std::collections::BTreeSet;
use std::mem;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::emitter::Emitter;
use super::tokens::ident;

/// The names that generated code takes from each module of the runtime.
const RUNTIME_MODULES: [(&str, &[&str]); 6] = [
    (
        "calibrate",
        &["CalibrationError", "Goal", "Levels", "Light"],
    ),
    ("decode", &["Decoder", "Pattern"]),
    ("int", &["Index", "SignMagnitude"]),
    ("part", &["Mode", "Part", "Register", "access"]),
    ("transport", &["Streaming"]),
    ("units", &["Decibels", "Hertz", "Ratio", "Voltage"]),
];

/// The names that generated code takes from the runtime's root.
const RUNTIME_ROOT: &[&str] = &[
    "Async",
    "Blocking",
    "BrokenRule",
    "ClockError",
    "Clocks",
    "Driver",
    "Error",
    "Handle",
    "InvalidValue",
    "OutOfRange",
    "VerifyError",
    "asynch",
    "blocking",
    "describe",
];

/// Whether an identifier after these two tokens may need an import: it does not go on with a path,
/// is no field or method, and is not being declared.
fn begins_path(before: &[String; 2]) -> bool {
    let continues_path = *before == [":", ":"];
    !continues_path && !["fn", "type", "."].contains(&before[1].as_str())
}

/// Adds the identifiers that begin a path.
fn collect(tokens: TokenStream, names: &mut BTreeSet<String>) {
    let mut before = [String::new(), String::new()];
    // An enum's variants are the user's names, and may be spelled like an import.
    let mut variants_are_next = false;
    for token in tokens {
        let text = match token {
            TokenTree::Group(group) => {
                if !variants_are_next {
                    collect(group.stream(), names);
                }
                variants_are_next = false;
                String::new()
            }
            TokenTree::Ident(name) => {
                let name = name.to_string();
                variants_are_next |= name == "enum";
                if begins_path(&before) {
                    names.insert(name.clone());
                }
                name
            }
            TokenTree::Punct(punct) => punct.as_char().to_string(),
            TokenTree::Literal(_) => String::new(),
        };
        before = [mem::take(&mut before[1]), text];
    }
}

/// Whether this is a type of `arbitrary-int`, such as `u5`.
fn is_narrow_int(name: &str) -> bool {
    let Some(digits) = name.strip_prefix(['u', 'i']) else {
        return false;
    };
    let bits = digits.parse::<u8>();
    bits.is_ok_and(|bits| bits < 64 && ![8, 16, 32].contains(&bits))
}

/// Imports `names` from `path`. With no names there is no line.
pub fn use_line(path: TokenStream, names: &[&str]) -> TokenStream {
    let names: Vec<_> = names.iter().map(|name| ident(name)).collect();
    match &names[..] {
        [] => quote!(),
        [only] => quote!(use #path::#only;),
        several => quote!(use #path::{#(#several),*};),
    }
}

/// `body` with its imports before it. `local` lists the paths and names that its crate offers.
pub fn with_imports(
    emitter: &Emitter<'_, '_>,
    body: TokenStream,
    local: &[(TokenStream, &[&str])],
) -> TokenStream {
    let mut used = BTreeSet::new();
    collect(body.clone(), &mut used);
    let import = |path: TokenStream, offers: &dyn Fn(&str) -> bool| {
        let mut names: Vec<&str> = used.iter().map(String::as_str).collect();
        names.retain(|name| offers(name));
        use_line(path, &names)
    };

    let runtime = &emitter.runtime;
    let mut lines = Vec::new();
    for (module, names) in RUNTIME_MODULES {
        let offers = |name: &str| names.contains(&name) || (module == "int" && is_narrow_int(name));
        let module = ident(module);
        lines.push(import(quote!(#runtime::#module), &offers));
    }
    lines.push(import(runtime.clone(), &|name| {
        RUNTIME_ROOT.contains(&name)
    }));
    for (path, names) in local {
        lines.push(import(path.clone(), &|name| names.contains(&name)));
    }
    quote!(#(#lines)* #body)
}

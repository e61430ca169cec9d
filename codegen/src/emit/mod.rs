//! From the model to tokens. The model is checked, so nothing here can fail.

mod description;
mod driver;
mod imports;
mod modes;
#[cfg(feature = "package")]
pub mod package;
pub mod prose;
mod registers;
mod settings;

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::model::{Assumption, Elements, Part, Register};
use crate::names;

/// When generated types implement `defmt::Format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defmt {
    Never,
    Always,
    /// With the generated crate's feature `defmt`.
    Feature,
}

/// A part's code: the contents of its top module, and of the modules in that.
pub struct Code {
    pub root: TokenStream,
    /// Each module's name, whether it is public, and its contents.
    pub modules: Vec<(&'static str, bool, TokenStream)>,
}

struct Emitter<'p, 'a> {
    part: &'p Part<'a>,
    defmt: Defmt,
    /// The path of the runtime's crate.
    runtime: TokenStream,
    assumptions: HashMap<Vec<&'p str>, Vec<&'p Assumption>>,
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn literal(text: String) -> Literal {
    text.parse()
        .unwrap_or_else(|_| unreachable!("`{text}` is made of digits"))
}

/// Puts `_` between groups of digits, in a number long enough to need it.
fn grouped(digits: &str, group: usize) -> String {
    if digits.len() <= 4 {
        return digits.to_owned();
    }
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(group)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join("_")
}

fn hex(value: impl Into<u64>) -> Literal {
    literal(format!(
        "0x{}",
        grouped(&format!("{:02X}", value.into()), 4)
    ))
}

fn number(value: impl TryInto<i128>) -> TokenStream {
    let value = value.try_into().unwrap_or_default();
    let size = literal(grouped(&value.unsigned_abs().to_string(), 3));
    if value < 0 {
        quote!(-#size)
    } else {
        quote!(#size)
    }
}

/// Doc attributes for lines of Markdown.
fn doc_lines(text: &str, inner: bool) -> TokenStream {
    let lines = text.lines().map(|line| {
        if line.is_empty() {
            String::new()
        } else {
            format!(" {line}")
        }
    });
    if inner {
        quote!(#(#![doc = #lines])*)
    } else {
        quote!(#(#[doc = #lines])*)
    }
}

fn doc(text: &str) -> TokenStream {
    doc_lines(&prose::wrap(text), false)
}

fn module_doc(text: &str) -> TokenStream {
    doc_lines(&prose::wrap(text), true)
}

/// The name of the runtime's crate, unless a manifest gives it another.
pub const RUNTIME: &str = "afe_runtime";

/// The names and words in generated code are the description's, so Clippy's advice is of no use
/// to one who cannot edit it.
pub fn no_clippy() -> TokenStream {
    quote!(#![allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction, reason = "this is generated")])
}

impl<'p, 'a> Emitter<'p, 'a> {
    fn new(part: &'p Part<'a>, defmt: Defmt, runtime: &str) -> Self {
        let runtime = ident(runtime);
        Self {
            part,
            defmt,
            runtime: quote!(::#runtime),
            assumptions: part.assumptions_by_item(),
        }
    }

    /// The user's words, then ours, then what is assumed under `path`.
    fn described(&self, users: &Option<String>, ours: &str, path: &[&str]) -> String {
        let assumed = self.assumptions.get(path).into_iter().flatten();
        let assumed = assumed.map(|assumption| prose::assumption(assumption, path.len()));
        let paragraphs = users
            .iter()
            .map(|text| prose::escape(text))
            .chain([ours.to_owned()])
            .chain(assumed);
        paragraphs
            .filter(|paragraph| !paragraph.is_empty())
            .collect::<Vec<_>>()
            .join("\n\n")
    }

    fn format_derive(&self) -> TokenStream {
        match self.defmt {
            Defmt::Never => quote!(),
            Defmt::Always => quote!(#[derive(::defmt::Format)]),
            Defmt::Feature => quote!(#[cfg_attr(feature = "defmt", derive(defmt::Format))]),
        }
    }
}

/// The parameter that picks an element of a register, and the slot that results.
fn element(register: &Register) -> (TokenStream, TokenStream) {
    let first = number(register.first_slot);
    let (parameter, index) = match register.elements {
        Elements::One => return (quote!(), first),
        Elements::Channels(_) => (quote!(, channel: Channel), quote!(channel as usize)),
        Elements::Indexed(count) => {
            let count = number(count);
            (quote!(, index: Index<#count>), quote!(index.value()))
        }
    };
    (
        parameter,
        if register.first_slot == 0 {
            index
        } else {
            quote!(#first + #index)
        },
    )
}

pub fn code(part: &Part<'_>, defmt: Defmt, runtime: &str) -> Code {
    let emitter = Emitter::new(part, defmt, runtime);
    let mut modules = vec![("description", false, description::module(&emitter))];
    if !part.modes.is_empty() {
        modules.push(("modes", true, modes::module(&emitter)));
    }
    modules.push(("registers", true, registers::module(&emitter)));
    modules.push(("settings", false, settings::module(&emitter)));
    Code {
        root: driver::root(&emitter),
        modules,
    }
}

/// The doc comment and the lint settings at the top of a part's code.
pub fn header(part: &Part<'_>, lints: TokenStream) -> TokenStream {
    let emitter = Emitter::new(part, Defmt::Never, RUNTIME);
    let ours = format!(
        "A driver for the {}. Start at [`{}`], with a transport from [`runtime::transport`].",
        prose::escape(&part.title()),
        part.named.ident
    );
    let doc = module_doc(&emitter.described(&part.named.doc, &ours, &[]));
    quote! {
        #doc
        #lints
    }
}

/// A part's code as one inline module, named after the part.
pub fn module(part: &Part<'_>, defmt: Defmt, runtime: &str) -> TokenStream {
    let Code { root, modules } = code(part, defmt, runtime);
    let modules = modules.into_iter().map(|(name, public, tokens)| {
        let (name, public) = (ident(name), public.then(|| quote!(pub)));
        quote!(#public mod #name { #tokens })
    });
    let (name, header) = (
        ident(&names::getter(&part.named.name)),
        header(part, no_clippy()),
    );
    quote! {
        pub mod #name {
            #header
            #![allow(dead_code, unused_imports, reason = "a program need not use all of a driver")]
            #(#modules)*
            #root
        }
    }
}

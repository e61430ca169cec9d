//! Literals of structs, slices and plain values.

use std::fmt::Debug;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::emit::rust::tokens::{self, ident};

/// Spells a struct in full. Each field is given with the function that spells it. Every field
/// must be listed, so one that is added to the runtime and forgotten here does not compile.
macro_rules! in_full {
    ($value:expr, $type:ident { $($field:ident: $spell:expr),* $(,)? }) => {{
        let $type { $($field: _),* } = $value;
        let mut literal = $crate::emit::rust::description::literal::Struct::new(stringify!($type));
        $(literal.field(stringify!($field), $value.$field, $spell);)*
        literal.finish()
    }};
}
pub(super) use in_full;

/// As [`in_full`], but leaves to `..BASE` each field that is as it is there. A third argument
/// lists fields that are spelled even then.
macro_rules! over_base {
    ($value:expr, $type:ident { $($field:ident: $spell:expr),* $(,)? } $(, $always:expr)?) => {{
        let $type { $($field: _),* } = $value;
        let mut literal = $crate::emit::rust::description::literal::Struct::new(stringify!($type));
        $(literal.always = &$always;)?
        $(literal.unless_usual(stringify!($field), $value.$field, $type::BASE.$field, $spell);)*
        literal.finish()
    }};
}
pub(super) use over_base;

/// A struct literal that is being put together.
pub struct Struct {
    name: &'static str,
    /// The fields that are never left to `BASE`.
    pub always: &'static [&'static str],
    fields: Vec<TokenStream>,
    needs_base: bool,
}

impl Struct {
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            always: &[],
            fields: Vec::new(),
            needs_base: false,
        }
    }

    pub fn field<T>(&mut self, name: &str, value: T, spell: impl Fn(T) -> TokenStream) {
        self.push(name, spell(value));
    }

    /// Not every descriptor has `==`, so the two values are compared by their spelling.
    pub fn unless_usual<T>(
        &mut self,
        name: &str,
        value: T,
        usual: T,
        spell: impl Fn(T) -> TokenStream,
    ) {
        let value = spell(value);
        if self.always.contains(&name) || value.to_string() != spell(usual).to_string() {
            self.push(name, value);
        } else {
            self.needs_base = true;
        }
    }

    fn push(&mut self, name: &str, value: TokenStream) {
        let name = ident(name);
        self.fields.push(quote!(#name: #value));
    }

    pub fn finish(self) -> TokenStream {
        let name = ident(self.name);
        let fields = self.fields;
        if fields.is_empty() {
            quote!(#name::BASE)
        } else if self.needs_base {
            quote!(#name { #(#fields,)* ..#name::BASE })
        } else {
            quote!(#name { #(#fields),* })
        }
    }
}

/// A string or a `bool`.
pub fn plain(value: impl ToTokens) -> TokenStream {
    value.into_token_stream()
}

pub fn hex(value: impl Into<u64>) -> TokenStream {
    plain(tokens::hex(value))
}

/// A variant with no fields, of the enum called `name`.
pub fn variant(name: &str, variant: impl Debug) -> TokenStream {
    let name = ident(name);
    let variant = ident(&format!("{variant:?}"));
    quote!(#name::#variant)
}

pub fn slice<T: Copy>(items: &[T], spell: impl Fn(T) -> TokenStream) -> TokenStream {
    let items = items.iter().copied().map(spell);
    quote!(&[#(#items),*])
}

pub fn option<T>(value: Option<T>, spell: impl Fn(T) -> TokenStream) -> TokenStream {
    match value.map(spell) {
        Some(value) => quote!(Some(#value)),
        None => quote!(None),
    }
}

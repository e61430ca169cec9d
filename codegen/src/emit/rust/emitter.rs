//! What every piece of a part's code is made from: the model, and the caller's choices.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::ident;
use crate::emit::prose;
use crate::model::{Assumption, Named, Part, Register};

/// The name of the runtime's crate, unless a manifest gives it another.
pub const RUNTIME: &str = "afe_runtime";

/// When generated types implement `defmt::Format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defmt {
    Never,
    Always,
    /// With the generated crate's feature `defmt`.
    Feature,
}

pub struct Emitter<'p, 'a> {
    pub part: &'p Part<'a>,
    /// The path of the runtime's crate.
    pub runtime: TokenStream,
    defmt: Defmt,
    assumptions: HashMap<Vec<&'p str>, Vec<&'p Assumption>>,
}

impl<'p, 'a> Emitter<'p, 'a> {
    pub fn new(part: &'p Part<'a>, defmt: Defmt, runtime: &str) -> Self {
        let runtime = ident(runtime);
        Self {
            part,
            runtime: quote!(::#runtime),
            defmt,
            assumptions: part.assumptions_by_item(),
        }
    }

    /// The part's registers, in the order of their addresses.
    pub fn registers(&self) -> impl Iterator<Item = &Register> {
        self.part.registers.in_address_order(self.part.chip)
    }

    /// The user's words on an item, then ours, then what is assumed under `path`.
    pub fn described(&self, item: &Named, ours: &str, path: &[&str]) -> String {
        let mut text = users_words_then(item, ours);
        for assumption in self.assumptions.get(path).into_iter().flatten() {
            text += "\n\n";
            text += &prose::assumption(assumption, path.len());
        }
        text
    }

    pub fn derive_format(&self) -> TokenStream {
        match self.defmt {
            Defmt::Never => quote!(),
            Defmt::Always => quote!(#[derive(::defmt::Format)]),
            Defmt::Feature => quote!(#[cfg_attr(feature = "defmt", derive(defmt::Format))]),
        }
    }
}

/// The user's words on an item, if there are any, and then a paragraph of ours.
pub fn users_words_then(item: &Named, ours: &str) -> String {
    let users = prose::escape(item.doc.as_deref().unwrap_or_default());
    if users.is_empty() {
        ours.to_owned()
    } else {
        format!("{users}\n\n{ours}")
    }
}

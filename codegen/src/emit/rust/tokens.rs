//! Identifiers, numbers and doc comments as tokens.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::emit::prose;

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn literal(text: &str) -> Literal {
    text.parse()
        .unwrap_or_else(|_| unreachable!("`{text}` is made of digits"))
}

/// Puts `_` between groups of digits, in a number long enough to need it.
fn grouped(digits: &str, group_size: usize) -> String {
    if digits.len() <= 4 {
        return digits.to_owned();
    }
    let groups = digits.as_bytes().rchunks(group_size).rev();
    let groups: Vec<_> = groups.map(String::from_utf8_lossy).collect();
    groups.join("_")
}

pub fn hex(value: impl Into<u64>) -> Literal {
    let digits = format!("{:02X}", value.into());
    literal(&format!("0x{}", grouped(&digits, 4)))
}

/// As [`hex`], with four digits at least.
pub fn wide_hex(value: impl Into<u64>) -> Literal {
    let digits = format!("{:04X}", value.into());
    literal(&format!("0x{}", grouped(&digits, 4)))
}

pub fn number(value: impl TryInto<i128>) -> TokenStream {
    let value = value.try_into().unwrap_or_default();
    let digits = value.unsigned_abs().to_string();
    let magnitude = literal(&grouped(&digits, 3));
    if value < 0 {
        quote!(-#magnitude)
    } else {
        quote!(#magnitude)
    }
}

/// Each line of some Markdown as it stands after `///`.
fn comment_lines(text: &str) -> impl Iterator<Item = String> {
    text.lines().map(|line| {
        if line.is_empty() {
            String::new()
        } else {
            format!(" {line}")
        }
    })
}

/// A doc comment with its lines broken to fit.
pub fn doc(text: &str) -> TokenStream {
    doc_as_written(&prose::wrap(text))
}

/// A doc comment with the line breaks of `text`.
pub fn doc_as_written(text: &str) -> TokenStream {
    let lines = comment_lines(text);
    quote!(#(#[doc = #lines])*)
}

pub fn module_doc(text: &str) -> TokenStream {
    let text = prose::wrap(text);
    let lines = comment_lines(&text);
    quote!(#(#![doc = #lines])*)
}

//! Tokens as text that is laid out for people.

use proc_macro2::TokenStream;

fn starts_with_any(line: &str, words: &[&str]) -> bool {
    words.iter().any(|word| line.starts_with(word))
}

fn is_import(line: &str) -> bool {
    starts_with_any(line, &["use ", "pub use ", "mod ", "pub mod "])
}

/// Whether a blank line goes between two lines, which come without their indentation.
fn needs_gap(previous: &str, line: &str) -> bool {
    if previous.starts_with("//!") {
        return !line.starts_with("//!");
    }
    // `prettyplease` breaks a long inner attribute over lines, the last of which is `)]`.
    let ends_attribute = starts_with_any(previous, &["#![", ")]"]) && previous.ends_with(']');
    if ends_attribute && !line.starts_with("#![") {
        return !line.starts_with("//!");
    }
    if is_import(previous) && is_import(line) {
        return previous.contains("mod ") != line.contains("mod ");
    }
    let ends_item = previous.ends_with(['}', ';']) && !previous.starts_with("///");
    let begins_item = starts_with_any(line, &["///", "#[", "impl", "pub ", "fn "]);
    let both_empty = previous.ends_with("{}") && line.ends_with("{}");
    ends_item && begins_item && !both_empty
}

/// `prettyplease` leaves no blank lines, so this puts one before each item that follows another.
fn spaced(code: &str) -> String {
    let mut text = String::new();
    let mut previous = "";
    for line in code.lines() {
        if needs_gap(previous, line.trim_start()) {
            text.push('\n');
        }
        text.push_str(line);
        text.push('\n');
        previous = line.trim_start();
    }
    text
}

pub fn text(tokens: TokenStream) -> String {
    let file = syn::parse2(tokens)
        .unwrap_or_else(|error| unreachable!("the emitter writes Rust: {error}"));
    spaced(&prettyplease::unparse(&file))
}

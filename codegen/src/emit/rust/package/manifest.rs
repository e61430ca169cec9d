//! A generated crate's `Cargo.toml`.

use crate::model::Named;

const INHERITED_KEYS: &str = "\
version.workspace = true
edition.workspace = true
rust-version.workspace = true
license.workspace = true
keywords.workspace = true
categories.workspace = true
";

/// Only the manifest of a board has this line.
pub const EMBASSY_FEATURE: &str = r#"embassy-rp = ["afe-runtime/embassy-rp"]"#;

/// Text as a TOML string on one line.
pub fn toml_string(text: &str) -> String {
    let escaped = text.chars().map(|char| match char {
        '"' | '\\' => format!("\\{char}"),
        _ if char.is_control() => format!("\\u{:04X}", u32::from(char)),
        _ => char.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// A sentence of ours and the user's first paragraph, on one line.
fn description(named: &Named, ours: &str) -> String {
    let users = named.doc.as_deref().unwrap_or_default();
    let first_paragraph = users.split("\n\n").next().unwrap_or_default();
    let mut words = vec![ours];
    words.extend(first_paragraph.split_whitespace());
    words.join(" ")
}

fn standalone_keys() -> String {
    let rust_version = env!("CARGO_PKG_RUST_VERSION");
    format!(
        "version = \"0.1.0\"\n\
         edition = \"2024\"\n\
         rust-version = \"{rust_version}\"\n"
    )
}

/// `runtime` is the dependency on `afe-runtime`, or `None` for a crate of this workspace. A board
/// gives the name of its `part`, whose crate is beside its own.
pub fn manifest(
    named: &Named,
    ours: &str,
    runtime: Option<&str>,
    notice: &str,
    part: Option<&str>,
) -> String {
    let (features, dependency) = match part {
        Some(part) => (
            format!("defmt = [\"afe-{part}/defmt\"]\n{EMBASSY_FEATURE}"),
            format!(r#"afe-{part} = {{ version = "0.1", path = "../afe-{part}" }}"#),
        ),
        None => (
            r#"defmt = ["dep:defmt", "afe-runtime/defmt"]"#.to_owned(),
            r#"defmt = { version = "1", optional = true }"#.to_owned(),
        ),
    };
    let name = &named.name;
    let description = toml_string(&description(named, ours));
    let package_keys = match runtime {
        Some(_) => standalone_keys(),
        None => INHERITED_KEYS.to_owned(),
    };
    let runtime = runtime.unwrap_or("{ workspace = true }");
    format!(
        r#"# {notice}

[package]
name = "afe-{name}"
description = {description}
{package_keys}
[lib]
test = false
doctest = false

[features]
async = ["afe-runtime/async"]
{features}
sim = ["afe-runtime/sim"]
std = ["afe-runtime/std"]

[dependencies]
afe-runtime = {runtime}
{dependency}
"#
    )
}

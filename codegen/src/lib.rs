//! From the YAML description of an analog front end to a checked model, and from that to Rust.
//!
//! ```text
//! bytes --text--> string --yaml--> nodes --syntax--> syntax --check--> model --emit--> tokens
//! ```
//!
//! This crate serves the `afe` command and `afe_macros::chip!`, and its interface changes with them.
//! It does no I/O.
#![allow(missing_docs, reason = "the interface is internal")]

mod check;
mod diagnostic;
pub mod emit;
mod family;
pub mod limits;
pub mod model;
pub mod names;
pub mod number;
mod syntax;
pub mod text;
mod yaml;

pub use bumpalo::Bump as Arena;
pub use diagnostic::{Diagnostic, Report, Severity, closest, list};
#[cfg(feature = "package")]
pub use emit::package;
pub use names::{key, part_name_fault};
#[cfg(feature = "schema")]
pub use syntax::schema::schema;

use model::Part;

/// The version of the description language.
pub const FORMAT: u64 = 1;

/// What came of reading one file.
#[derive(Debug)]
pub struct Loaded<'a> {
    /// Every part of the family; none if there is any error.
    pub parts: Vec<Part<'a>>,
    pub report: Report,
}

/// Reads and checks a description. `path` is only for messages; descriptors go in `arena`.
pub fn load<'a>(arena: &'a Arena, path: &str, bytes: &[u8]) -> Loaded<'a> {
    let mut found = Vec::new();
    let mut parts = Vec::new();
    let source = text::source(bytes, &mut found);
    if found.is_empty()
        && let Some(root) = yaml::parse(&source, &mut found)
    {
        for member in family::members(root, &mut found) {
            let (description, assumptions, whole) = syntax::read(&member.node, &mut found);
            if let Some(description) = description {
                let earlier = found.len();
                parts.extend(check::part(
                    arena,
                    &member.name,
                    &description,
                    assumptions,
                    whole,
                    &mut found,
                ));
                for diagnostic in &mut found[earlier..] {
                    diagnostic.stage = diagnostic::Stage::Meaning;
                }
            }
        }
    }
    let report = Report::new(path, source, found);
    if report.has_errors() {
        parts.clear();
    }
    Loaded { parts, report }
}

//! From the YAML description of an analog front end to a checked model, and from that to Rust.
//!
//! ```text
//! bytes --text--> string --yaml--> nodes --syntax--> syntax --check--> model --emit--> tokens
//! ```
//!
//! This crate serves the `afe` command and `afe_macros::chip!`, and its interface changes with
//! them. It does no I/O.
#![allow(missing_docs, reason = "the interface is internal")]

mod check;
mod diagnostic;
pub mod emit;
pub mod limits;
pub mod model;
pub mod names;
pub mod number;
mod syntax;

pub use bumpalo::Bump as Arena;
pub use diagnostic::{Diagnostic, Report, Severity, closest, list};
#[cfg(feature = "package")]
pub use emit::package;
pub use names::{key, part_name_fault};
#[cfg(feature = "schema")]
pub use syntax::json_schema as schema;
pub use syntax::{FORMAT, text};

use model::Part;

/// What came of reading one file.
#[derive(Debug)]
pub struct Loaded<'a> {
    /// Every part of the family; none if there is any error.
    pub parts: Vec<Part<'a>>,
    /// The errors, warnings and assumptions.
    pub report: Report,
}

/// Reads and checks a description. `path` is only for messages; descriptors go in `arena`.
pub fn load<'a>(arena: &'a Arena, path: &str, bytes: &[u8]) -> Loaded<'a> {
    let mut diagnostics = Vec::new();
    let source = text::source(bytes, &mut diagnostics);
    let is_text = diagnostics.is_empty();
    let mut parts = if is_text {
        checked_parts(arena, &source, &mut diagnostics)
    } else {
        Vec::new()
    };
    let report = Report::new(path, source, diagnostics);
    if report.has_errors() {
        parts.clear();
    }
    Loaded { parts, report }
}

/// Reads and checks each part of the family by itself, and leaves out those that fail.
fn checked_parts<'a>(
    arena: &'a Arena,
    source: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Part<'a>> {
    let Some(root) = syntax::parse_yaml(source, diagnostics) else {
        return Vec::new();
    };
    let mut parts = Vec::new();
    for member in syntax::members(&root, diagnostics) {
        if let Some(parsed) = syntax::read(member, diagnostics) {
            parts.extend(check::part(arena, parsed, diagnostics));
        }
    }
    parts
}

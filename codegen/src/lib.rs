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
pub mod host;
pub mod limits;
pub mod model;
pub mod names;
pub mod number;
pub mod settings;
mod syntax;
pub mod timing;

pub use bumpalo::Bump as Arena;
pub use diagnostic::{At, Diagnostic, Report, Severity, Span, closest, list};
#[cfg(feature = "package")]
pub use emit::package;
pub use names::{key, part_name_fault};
#[cfg(feature = "schema")]
pub use syntax::json_schema as schema;
pub use syntax::{FORMAT, FileKind, text};

use model::{Board, Part, Sensor};
use syntax::Node;

/// What came of reading one file. It describes parts, a sensor or a board, and none of them if
/// there is any error.
#[derive(Debug)]
pub struct Loaded<'a> {
    /// Every part of the family.
    pub parts: Vec<Part<'a>>,
    pub sensor: Option<Sensor<'a>>,
    /// Its part and its sensor are still only names.
    pub board: Option<Board>,
    /// The errors, warnings and assumptions.
    pub report: Report,
}

/// Reads and checks a description. `path` is only for messages; descriptors go in `arena`.
pub fn load<'a>(arena: &'a Arena, path: &str, bytes: &[u8]) -> Loaded<'a> {
    let mut diagnostics = Vec::new();
    let source = text::source(bytes, &mut diagnostics);
    let is_text = diagnostics.is_empty();
    let root = is_text.then(|| syntax::parse_yaml(&source, &mut diagnostics));

    let mut parts = Vec::new();
    let mut sensor = None;
    let mut board = None;
    if let Some(root) = &root.flatten() {
        let diagnostics = &mut diagnostics;
        match FileKind::of(root) {
            FileKind::Parts => parts = checked_parts(arena, root, diagnostics),
            FileKind::Sensor => {
                let whole = syntax::read_whole(root, diagnostics);
                sensor = whole.and_then(|whole| check::sensor(arena, whole, diagnostics));
            }
            FileKind::Board => {
                let whole = syntax::read_whole(root, diagnostics);
                board = whole.and_then(|whole| check::board(arena, whole, diagnostics));
            }
        }
    }
    let report = Report::new(path, source, diagnostics);
    let is_sound = !report.has_errors();
    parts.retain(|_| is_sound);
    Loaded {
        parts,
        sensor: sensor.filter(|_| is_sound),
        board: board.filter(|_| is_sound),
        report,
    }
}

/// Reads and checks each part of the family by itself, and leaves out those that fail.
fn checked_parts<'a>(
    arena: &'a Arena,
    root: &Node,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    for member in syntax::members(root, diagnostics) {
        if let Some(parsed) = syntax::read(member, diagnostics) {
            parts.extend(check::part(arena, parsed, diagnostics));
        }
    }
    parts
}

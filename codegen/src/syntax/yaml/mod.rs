//! From YAML to nodes. Only this module knows `serde_yaml`.
//!
//! Scalars are kept as they were typed, since `010`, `1.10` and `null` mean other things to us than
//! to YAML. `serde_yaml` gives a scalar's text only to one who asks for a string, so a first pass
//! learns the shape of the tree and a second asks. It lends out slices of the source wherever it
//! can, and their addresses are the places.

mod build;
mod explain;
mod survey;

use super::node::Node;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// Finds brackets nested too deep before the scanner does, whose time grows with the square of
/// the depth. This does not know quotes, so it allows for many stray brackets in text.
fn deep_bracket(source: &str) -> Option<usize> {
    let mut depth = 0usize;
    source.bytes().position(|byte| {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > 8 * limits::DEPTH
    })
}

/// The tree of a file; `None` after its first fault.
pub fn parse(source: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Node> {
    if let Some(offset) = deep_bracket(source) {
        let message = format!(
            "the file is past the limit of {} levels of nesting",
            limits::DEPTH
        );
        diagnostics.push(Diagnostic::error(Span::at(offset), message));
        return None;
    }
    match survey::shape(source).and_then(|shape| build::tree(source, &shape)) {
        Ok(root) => Some(root),
        Err(error) => {
            diagnostics.push(explain::diagnostic(source, &error));
            None
        }
    }
}

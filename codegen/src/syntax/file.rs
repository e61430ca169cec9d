//! The three kinds of file, and the syntax of one that is a sensor or a board.

use super::family::check_format;
use super::merge;
use super::node::Node;
use super::reader::{Assumption, Read, Reader};
use crate::diagnostic::Diagnostic;

/// What a file describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Parts,
    Sensor,
    Board,
}

impl FileKind {
    /// By the key that names what is described.
    pub(crate) fn of(root: &Node) -> Self {
        let has = |key: &str| root.get(key).is_some();
        if has("parts") {
            Self::Parts
        } else if has("board") || has("afe") {
            Self::Board
        } else if has("sensor") {
            Self::Sensor
        } else {
            Self::Parts
        }
    }
}

/// A whole file that has been read, but not yet checked.
pub struct Whole<T> {
    pub syntax: T,
    pub assumptions: Vec<Assumption>,
    /// Whether nothing was left out for a fault.
    pub complete: bool,
}

/// `None` if the faults leave too little to check.
pub fn read_whole<T: Read>(root: &Node, diagnostics: &mut Vec<Diagnostic>) -> Option<Whole<T>> {
    let root = merge::flatten(root, "", diagnostics);
    if let Err(error) = check_format(&root) {
        diagnostics.push(error);
        return None;
    }
    let mut entries = root.entries().unwrap_or_default().to_vec();
    entries.retain(|entry| &*entry.key != "format");
    let root = Node::map(root.span, entries);
    let mut reader = Reader::new(diagnostics);
    let syntax = T::read(&root, &mut reader)?;
    Some(Whole {
        syntax,
        assumptions: reader.assumptions,
        complete: reader.complete,
    })
}

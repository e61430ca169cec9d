//! From the nodes of one part to its syntax.

use super::family::Member;
use super::language::Description;
use super::reader::{Assumption, Read, Reader};
use crate::diagnostic::{At, Diagnostic};

/// One part that has been read, but not yet checked.
pub struct Parsed {
    /// In lower case.
    pub name: At<String>,
    pub description: Description,
    pub assumptions: Vec<Assumption>,
    /// Whether nothing was left out for a fault.
    pub complete: bool,
}

/// `None` if the faults leave too little to check.
pub fn read(member: Member, diagnostics: &mut Vec<Diagnostic>) -> Option<Parsed> {
    let mut reader = Reader::new(diagnostics);
    let description = Description::read(&member.node, &mut reader)?;
    Some(Parsed {
        name: member.name,
        description,
        assumptions: reader.assumptions,
        complete: reader.complete,
    })
}

//! From the tree of a file to one tree for each part: what a part says is laid over what the
//! family says.

use std::collections::{HashMap, HashSet};

use super::merge;
use super::node::{Entry, Kind, Node};
use crate::diagnostic::{At, Diagnostic};
use crate::names::{self, Scope};
use crate::{limits, number};

/// The version of the description language.
pub const FORMAT: u64 = 1;

/// The value with which a part takes away something that the family has.
const ABSENT: &str = "absent";

/// One part of a family.
pub struct Member {
    /// In lower case.
    pub name: At<String>,
    /// All that the file says of it.
    pub node: Node,
}

/// Whether an entry is a `reserved` field of its own, and so not a change to one of the family's.
fn is_new_gap(entry: &Entry) -> bool {
    names::is_reserved(&entry.key) && entry.value.get("bits").is_some()
}

/// Maps are merged key by key; anything else is replaced, and so is a `{ value, assumed }` pair.
fn overlay(family: &Node, part: &Node) -> Node {
    let (Some(family_entries), Some(part_entries)) = (family.entries(), part.entries()) else {
        return part.clone();
    };
    if family.as_assumed().is_some() || part.as_assumed().is_some() {
        return part.clone();
    }
    let mut changes: HashMap<&str, &Entry> = part_entries
        .iter()
        .map(|entry| (&*entry.key, entry))
        .collect();
    changes.retain(|_, change| !is_new_gap(change));

    let mut changed = HashSet::new();
    let mut entries = Vec::new();
    for entry in family_entries {
        let Some(change) = changes.get(&*entry.key) else {
            entries.push(entry.clone());
            continue;
        };
        changed.insert(&*entry.key);
        if change.value.text() != Some(ABSENT) {
            entries.push(entry.with_value(overlay(&entry.value, &change.value)));
        }
    }
    let added = part_entries
        .iter()
        .filter(|entry| !changed.contains(&*entry.key));
    entries.extend(added.cloned());
    Node::map(family.span, entries)
}

pub(super) fn check_format(root: &Node) -> Result<(), Diagnostic> {
    let Some(entry) = root.get("format") else {
        let message = "this is not a description: it has no `format`";
        let help = format!("begin the file with `format: {FORMAT}`; `afe new` writes a starter");
        return Err(Diagnostic::error(root.span, message).help(help));
    };
    let span = entry.value.span;
    match entry.value.text().map(number::unsigned) {
        Some(Ok(FORMAT)) => Ok(()),
        Some(Ok(newer)) if newer > FORMAT => {
            let message = format!(
                "this file is in format {newer}, and this version reads up to format {FORMAT}"
            );
            Err(Diagnostic::error(span, message).help("install a newer version"))
        }
        _ => Err(Diagnostic::error(
            span,
            format!("the format must be {FORMAT}"),
        )),
    }
}

/// The entries under `parts`: at least one, and within the limits.
fn part_entries(root: &Node) -> Result<&[Entry], Diagnostic> {
    let parts = root.get("parts");
    let entries = parts.and_then(|parts| parts.value.entries());
    let entries = entries.unwrap_or_default();
    if entries.is_empty() {
        let span = parts.map_or(root.span, |parts| parts.span);
        let error = Diagnostic::error(span, "the file names no parts");
        return Err(error.help("add `parts: { my-part: {} }`"));
    }
    let node_limit = 2 * limits::NODES;
    if entries.len() > limits::PARTS || entries.len() * root.size() > node_limit {
        let message = format!(
            "the family is past the limit of {} parts, or of {node_limit} keys and values in all \
             its parts",
            limits::PARTS,
        );
        return Err(Diagnostic::error(entries[0].span, message));
    }
    Ok(entries)
}

/// What the file says of all its parts.
fn shared(root: &Node) -> Node {
    let mut entries = root.entries().unwrap_or_default().to_vec();
    entries.retain(|entry| !matches!(&*entry.key, "format" | "parts"));
    Node::map(root.span, entries)
}

/// A fault that spoils the whole file is returned, and one in a part's name is added to the rest.
fn split(root: &Node, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<Member>, Diagnostic> {
    check_format(root)?;
    let family = shared(root);
    let mut crate_names = Scope::default();
    let mut members = Vec::new();
    for entry in part_entries(root)? {
        let name = At::new(entry.key.to_lowercase(), entry.span);
        if let Some(fault) = names::part_name_fault(&name) {
            diagnostics.push(Diagnostic::error(name.span, fault));
            continue;
        }
        let as_written = At::new(entry.key.to_string(), entry.span);
        crate_names.claim(&names::key(&name), &as_written, diagnostics);

        let mut node = match &entry.value.kind {
            Kind::Map(_) => overlay(&family, &entry.value),
            Kind::Scalar(text) if text.is_empty() => family.clone(),
            _ => {
                let message = "a part is a map of what differs from its family";
                return Err(Diagnostic::error(entry.value.span, message));
            }
        };
        node.span = name.span;
        members.push(Member { name, node });
    }
    Ok(members)
}

/// The parts that a file describes, in the order written.
pub fn members(root: &Node, diagnostics: &mut Vec<Diagnostic>) -> Vec<Member> {
    let root = merge::flatten(root, "", diagnostics);
    split(&root, diagnostics).unwrap_or_else(|error| {
        diagnostics.push(error);
        Vec::new()
    })
}

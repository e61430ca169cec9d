//! From the tree of a file to one tree for each part: `<<` merges are carried out, and what a part
//! says is laid over what the family says.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Diagnostic;
use crate::syntax::At;
use crate::yaml::{Entry, Kind, Node};
use crate::{FORMAT, limits, names, number};

/// The value with which a part takes away something that the family has.
const ABSENT: &str = "absent";

pub struct Member {
    pub name: At<String>,
    pub node: Node,
}

fn map(like: &Node, entries: Vec<Entry>) -> Node {
    Node {
        span: like.span,
        kind: Kind::Map(entries.into()),
    }
}

/// Carries out merges and reports keys given twice. `key` is the one that `node` is the value of.
fn flatten(node: &Node, key: &str, found: &mut Vec<Diagnostic>) -> Node {
    let entries = match &node.kind {
        Kind::Scalar(_) => return node.clone(),
        Kind::List(items) => {
            let items = items.iter().map(|item| flatten(item, key, found));
            return Node {
                span: node.span,
                kind: Kind::List(items.collect()),
            };
        }
        Kind::Map(entries) => entries,
    };
    let mut own = HashMap::new();
    let (mut kept, mut merged) = (Vec::new(), Vec::new());
    for entry in entries.iter() {
        let repeats = key == "fields" && names::is_reserved(&entry.key);
        if let Some(first) = own
            .insert(entry.key.clone(), entry.span)
            .filter(|_| !repeats)
        {
            let twice = Diagnostic::error(entry.span, format!("`{}` is given twice", entry.key));
            found.push(
                twice
                    .also(first, "first given here")
                    .help("remove or rename one of them"),
            );
        } else if &*entry.key == "<<" {
            let value = flatten(&entry.value, key, found);
            merged = if let Kind::List(items) = &value.kind {
                items.to_vec()
            } else {
                vec![value]
            };
        } else {
            kept.push(Entry {
                value: flatten(&entry.value, &entry.key, found),
                ..entry.clone()
            });
        }
    }
    let mut taken: HashSet<_> = own.into_keys().collect();
    let mut inherited = Vec::new();
    for source in &merged {
        let Some(entries) = source.entries() else {
            found.push(Diagnostic::error(
                source.span,
                "`<<` merges a map or a list of maps",
            ));
            continue;
        };
        inherited.extend(
            entries
                .iter()
                .filter(|entry| !taken.contains(&entry.key))
                .cloned(),
        );
        taken.extend(entries.iter().map(|entry| entry.key.clone()));
    }
    inherited.append(&mut kept);
    map(node, inherited)
}

/// Maps are merged key by key; anything else is replaced, and so is a `{ value, assumed }` pair.
fn overlay(base: &Node, over: &Node) -> Node {
    let (Some(under), Some(above)) = (base.entries(), over.entries()) else {
        return over.clone();
    };
    if [base, over]
        .into_iter()
        .any(|node| crate::syntax::doubted(node).is_some())
    {
        return over.clone();
    }
    let mut changes: HashMap<&str, &Entry> =
        above.iter().map(|entry| (&*entry.key, entry)).collect();
    changes.retain(|key, change| !(names::is_reserved(key) && change.value.get("bits").is_some()));
    let mut used = HashSet::new();
    let mut entries = Vec::new();
    for entry in under {
        let Some(change) = changes.get(&*entry.key) else {
            entries.push(entry.clone());
            continue;
        };
        used.insert(&*entry.key);
        if change.value.text() != Some(ABSENT) {
            entries.push(Entry {
                value: overlay(&entry.value, &change.value),
                ..entry.clone()
            });
        }
    }
    entries.extend(
        above
            .iter()
            .filter(|entry| !used.contains(&*entry.key))
            .cloned(),
    );
    map(base, entries)
}

fn check_format(root: &Node) -> Result<(), Diagnostic> {
    let Some(entry) = root.get("format") else {
        let help = format!("begin the file with `format: {FORMAT}`; `afe new` writes a starter");
        return Err(
            Diagnostic::error(root.span, "this is not a description: it has no `format`")
                .help(help),
        );
    };
    match entry.value.text().map(number::unsigned) {
        Some(Ok(FORMAT)) => Ok(()),
        Some(Ok(newer)) if newer > FORMAT => {
            let message = format!(
                "this file is in format {newer}, and this version reads up to format {FORMAT}"
            );
            Err(Diagnostic::error(entry.value.span, message).help("install a newer version"))
        }
        _ => Err(Diagnostic::error(
            entry.value.span,
            format!("the format must be {FORMAT}"),
        )),
    }
}

fn split(root: &Node, found: &mut Vec<Diagnostic>) -> Result<Vec<Member>, Diagnostic> {
    check_format(root)?;
    let parts = root.get("parts");
    let Some(entries) = parts
        .and_then(|parts| parts.value.entries())
        .filter(|parts| !parts.is_empty())
    else {
        let error = Diagnostic::error(
            parts.map_or(root.span, |parts| parts.span),
            "the file names no parts",
        );
        return Err(error.help("add `parts: { my-part: {} }`"));
    };
    if entries.len() > limits::PARTS || entries.len() * root.size() > 2 * limits::NODES {
        let message = format!(
            "the family is past the limit of {} parts, or of {} keys and values in all its parts",
            limits::PARTS,
            2 * limits::NODES
        );
        return Err(Diagnostic::error(entries[0].span, message));
    }
    let shared = root
        .entries()
        .into_iter()
        .flatten()
        .filter(|entry| !["format", "parts"].contains(&&*entry.key));
    let family = map(root, shared.cloned().collect());
    let mut crates = names::Scope::default();
    let mut members = Vec::new();
    for entry in entries {
        let name = At {
            value: entry.key.to_lowercase(),
            span: entry.span,
        };
        if let Some(fault) = names::part_name_fault(&name) {
            found.push(Diagnostic::error(name.span, fault));
            continue;
        }
        crates.claim(
            &names::key(&name),
            &At {
                value: entry.key.to_string(),
                span: entry.span,
            },
            found,
        );
        let node = match &entry.value.kind {
            Kind::Map(_) => overlay(&family, &entry.value),
            Kind::Scalar(text) if text.is_empty() => family.clone(),
            _ => {
                return Err(Diagnostic::error(
                    entry.value.span,
                    "a part is a map of what differs from its family",
                ));
            }
        };
        members.push(Member {
            node: Node {
                span: name.span,
                ..node
            },
            name,
        });
    }
    Ok(members)
}

pub fn members(root: Node, found: &mut Vec<Diagnostic>) -> Vec<Member> {
    let root = flatten(&root, "", found);
    split(&root, found).unwrap_or_else(|error| {
        found.push(error);
        Vec::new()
    })
}

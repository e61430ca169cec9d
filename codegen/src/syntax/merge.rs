//! YAML's `<<` merges are carried out, and keys that are given twice are reported.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::node::{Entry, Kind, Node};
use crate::diagnostic::Diagnostic;
use crate::names;

/// A tree with no `<<` and no key twice. `parent_key` is the key that `node` is the value of.
pub fn flatten(node: &Node, parent_key: &str, diagnostics: &mut Vec<Diagnostic>) -> Node {
    match &node.kind {
        Kind::Scalar(_) => node.clone(),
        Kind::List(items) => {
            let items = items
                .iter()
                .map(|item| flatten(item, parent_key, diagnostics));
            Node::list(node.span, items.collect())
        }
        Kind::Map(entries) => Node::map(node.span, flatten_map(entries, parent_key, diagnostics)),
    }
}

/// The entries that a map inherits, and then its own.
fn flatten_map(
    entries: &[Entry],
    parent_key: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Entry> {
    let mut places = HashMap::new();
    let mut own = Vec::new();
    let mut sources = Vec::new();
    for entry in entries {
        let may_repeat = parent_key == "fields" && names::is_reserved(&entry.key);
        let earlier = places.insert(entry.key.clone(), entry.span);
        if let Some(earlier) = earlier
            && !may_repeat
        {
            let error = Diagnostic::error(entry.span, format!("`{}` is given twice", entry.key))
                .also(earlier, "first given here")
                .help("remove or rename one of them");
            diagnostics.push(error);
        } else if &*entry.key == "<<" {
            let value = flatten(&entry.value, parent_key, diagnostics);
            sources = match &value.kind {
                Kind::List(items) => items.to_vec(),
                _ => vec![value],
            };
        } else {
            own.push(entry.with_value(flatten(&entry.value, &entry.key, diagnostics)));
        }
    }
    let mut entries = inherited(&sources, places.into_keys().collect(), diagnostics);
    entries.extend(own);
    entries
}

/// The entries of `sources` whose keys are not `taken`. Of two sources, the earlier wins.
fn inherited(
    sources: &[Node],
    mut taken: HashSet<Rc<str>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Entry> {
    let mut inherited = Vec::new();
    for source in sources {
        let Some(entries) = source.entries() else {
            let message = "`<<` merges a map or a list of maps";
            diagnostics.push(Diagnostic::error(source.span, message));
            continue;
        };
        let new = entries.iter().filter(|entry| !taken.contains(&entry.key));
        inherited.extend(new.cloned());
        taken.extend(entries.iter().map(|entry| entry.key.clone()));
    }
    inherited
}

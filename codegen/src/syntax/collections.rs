//! The values that hold other values: lists, maps of the user's names, and short and long forms.

use super::node::{Entry, Kind, Node};
use super::reader::{Read, Reader};
use crate::diagnostic::{At, Diagnostic};
use crate::number;

/// Reads every item of a list. A faulty one is `None`.
fn read_items<T: Read>(node: &Node, reader: &mut Reader<'_>) -> Option<Vec<Option<At<T>>>> {
    let Kind::List(nodes) = &node.kind else {
        return reader.expected(node, "a list");
    };
    let mut items = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        items.push(reader.child(&index.to_string(), node));
    }
    Some(items)
}

/// A list that one faulty item spoils.
pub type List<T> = Vec<At<T>>;

impl<T: Read> Read for List<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        read_items(node, reader)?.into_iter().collect()
    }
}

/// A list that is still of use without its faulty items.
#[derive(Debug)]
pub struct Items<T> {
    pub items: List<T>,
}

impl<T: Read> Read for Items<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        let items = read_items(node, reader)?.into_iter().flatten().collect();
        Some(Self { items })
    }
}

/// One value, or a list of them.
#[derive(Debug)]
pub struct Many<T> {
    /// Never empty.
    pub items: List<T>,
}

impl<T: Read> Read for Many<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        let items = match &node.kind {
            Kind::List(items) if items.is_empty() => {
                return reader.fail(Diagnostic::error(node.span, "this list is empty"));
            }
            Kind::List(_) => List::read(node, reader)?,
            _ => vec![At::new(T::read(node, reader)?, node.span)],
        };
        Some(Self { items })
    }
}

/// A map from the user's own names.
#[derive(Debug)]
pub struct Map<T> {
    /// In the order written. Faulty entries are left out.
    pub entries: Vec<(At<String>, At<T>)>,
}

/// Fields, each with the values that it may have.
pub type Tests = Map<Many<String>>;

impl<T: Read> Read for Map<T> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        let Some(written) = node.entries() else {
            return reader.expected(node, "a map");
        };
        let mut entries = Vec::new();
        for entry in written {
            if &*entry.key == "assumed" && entry.value.text().is_some() {
                reader.assume(entry);
            } else if let Some(value) = reader.child(&entry.key, &entry.value) {
                let name = At::new(entry.key.trim().to_owned(), entry.span);
                entries.push((name, value));
            } else {
                help_if_code_comes_first(entry, reader);
            }
        }
        Some(Self { entries })
    }
}

/// Datasheets list a field's values as `0: off`, which is the other way round from `values`.
fn help_if_code_comes_first(faulty: &Entry, reader: &mut Reader<'_>) {
    let code = &faulty.key;
    if let Some(name) = faulty.value.text()
        && reader.is_under("values")
        && number::unsigned(code).is_ok()
    {
        reader.help_last(format!("the name comes first: write `{name}: {code}`"));
    }
}

/// A short form, or a map that says more.
#[derive(Debug)]
pub enum Either<S, L> {
    /// Written as a scalar or a list.
    Short(S),
    /// Written as a map.
    Long(L),
}

impl<S: Read, L: Read> Read for Either<S, L> {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        match node.kind {
            Kind::Map(_) => L::read(node, reader).map(Self::Long),
            _ => S::read(node, reader).map(Self::Short),
        }
    }
}

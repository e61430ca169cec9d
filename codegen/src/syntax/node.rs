//! A file as a tree of text with places. The parts of a family share its branches.

use std::rc::Rc;

use crate::diagnostic::Span;

/// A value and its place.
#[derive(Clone, Debug)]
pub struct Node {
    /// The text of a scalar. A list, a map or an empty value has the place of a key near it.
    pub span: Span,
    pub kind: Kind,
}

/// What a node holds.
#[derive(Clone, Debug)]
pub enum Kind {
    /// The text as it was typed.
    Scalar(Rc<str>),
    List(Rc<[Node]>),
    /// In the order written. A key may be there twice.
    Map(Rc<[Entry]>),
}

/// A key of a map, and its value.
#[derive(Clone, Debug)]
pub struct Entry {
    pub key: Rc<str>,
    /// The place of the key.
    pub span: Span,
    pub value: Node,
}

impl Entry {
    /// The same key in the same place, with another value.
    pub fn with_value(&self, value: Node) -> Self {
        Self {
            key: self.key.clone(),
            span: self.span,
            value,
        }
    }
}

/// A value written as `{ value: ..., assumed: ... }`.
pub struct Assumed<'n> {
    pub value: &'n Node,
    /// The `assumed` entry, which says why the value is believed.
    pub reason: &'n Entry,
}

impl Node {
    pub fn list(span: Span, items: Vec<Node>) -> Self {
        Self {
            span,
            kind: Kind::List(items.into()),
        }
    }

    pub fn map(span: Span, entries: Vec<Entry>) -> Self {
        Self {
            span,
            kind: Kind::Map(entries.into()),
        }
    }

    /// The text, if this is a scalar.
    pub fn text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Scalar(text) => Some(text),
            _ => None,
        }
    }

    /// The entries, if this is a map.
    pub fn entries(&self) -> Option<&[Entry]> {
        match &self.kind {
            Kind::Map(entries) => Some(entries),
            _ => None,
        }
    }

    /// The entry for `key`, if this is a map that has one.
    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.entries()?.iter().find(|entry| &*entry.key == key)
    }

    /// The two halves, if this is exactly `{ value: ..., assumed: ... }`.
    pub fn as_assumed(&self) -> Option<Assumed<'_>> {
        if self.entries()?.len() != 2 {
            return None;
        }
        let value = &self.get("value")?.value;
        let reason = self.get("assumed")?;
        reason.value.text().map(|_| Assumed { value, reason })
    }

    /// How many nodes this is.
    pub fn size(&self) -> usize {
        1 + match &self.kind {
            Kind::Scalar(_) => 0,
            Kind::List(items) => items.iter().map(Self::size).sum(),
            Kind::Map(entries) => entries.iter().map(|entry| 1 + entry.value.size()).sum(),
        }
    }
}

//! The second pass builds the nodes, and asks for a string wherever the first found a scalar.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::survey::Shape;
use crate::diagnostic::Span;
use crate::syntax::node::{Entry, Kind, Node};

/// The tree of a document whose shape is known.
pub fn tree(source: &str, shape: &Shape) -> Result<Node, serde_yaml::Error> {
    let build = Build {
        source,
        shape,
        near: Span::at(0),
    };
    build.deserialize(serde_yaml::Deserializer::from_str(source))
}

/// The visitor of one node.
#[derive(Clone, Copy)]
struct Build<'a> {
    source: &'a str,
    shape: &'a Shape,
    /// The place of a node that has none of its own: that of the nearest key.
    near: Span,
}

impl Build<'_> {
    /// Where `text` is, if it is a slice of the source.
    fn place_of(self, text: &str) -> Option<Span> {
        let source_address = self.source.as_ptr().addr();
        let start = text.as_ptr().addr().wrapping_sub(source_address);
        if text.is_empty() || start >= self.source.len() {
            return None;
        }
        Some(Span {
            start,
            end: start + text.len(),
        })
    }
}

impl<'de> DeserializeSeed<'de> for Build<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        match self.shape {
            Shape::Scalar => deserializer.deserialize_str(self),
            _ => deserializer.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Build<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("what the first pass found")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        Ok(Node {
            span: self.near,
            kind: Kind::Scalar(text.into()),
        })
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Node, E> {
        Ok(Node {
            span: self.place_of(text).unwrap_or(self.near),
            kind: Kind::Scalar(text.into()),
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let Shape::List(shapes) = self.shape else {
            return Ok(Node::list(self.near, Vec::new()));
        };
        let mut items = Vec::new();
        for shape in shapes {
            let Some(mut item) = list.next_element_seed(Self { shape, ..self })? else {
                continue;
            };
            // A map in a list has no key to stand for it, so its own first key does.
            if let Some([first, ..]) = item.entries() {
                item.span = first.span;
            }
            items.push(item);
        }
        Ok(Node::list(self.near, items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let Shape::Map(shapes) = self.shape else {
            return Ok(Node::map(self.near, Vec::new()));
        };
        let build_key = Self {
            shape: &Shape::Scalar,
            ..self
        };
        let mut entries = Vec::new();
        for shape in shapes {
            let Some(Node { span, kind }) = map.next_key_seed(build_key)? else {
                break;
            };
            let Kind::Scalar(key) = kind else {
                break;
            };
            let build_value = Self {
                shape,
                near: span,
                ..self
            };
            let value = map.next_value_seed(build_value)?;
            entries.push(Entry { key, span, value });
        }
        Ok(Node::map(self.near, entries))
    }
}

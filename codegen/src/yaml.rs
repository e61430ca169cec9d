//! YAML as a tree of text with places. Only this module knows `serde_yaml`.
//!
//! Scalars are kept as they were typed, since `010`, `1.10` and `null` mean other things to us than
//! to YAML. `serde_yaml` gives a scalar's text only to one who asks for a string, so a first pass
//! learns the shape of the tree and a second asks. It lends out slices of the source wherever it
//! can, and their addresses are the places.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

#[derive(Clone, Debug)]
pub struct Node {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Scalar(Rc<str>),
    List(Rc<[Node]>),
    Map(Rc<[Entry]>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: Rc<str>,
    pub span: Span,
    pub value: Node,
}

impl Node {
    pub fn text(&self) -> Option<&str> {
        if let Kind::Scalar(text) = &self.kind {
            Some(text)
        } else {
            None
        }
    }

    pub fn entries(&self) -> Option<&[Entry]> {
        if let Kind::Map(entries) = &self.kind {
            Some(entries)
        } else {
            None
        }
    }

    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.entries()?.iter().find(|entry| &*entry.key == key)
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

enum Shape {
    Scalar,
    List(Vec<Shape>),
    /// The shapes of the values.
    Map(Vec<Shape>),
}

#[derive(Default)]
struct Budget {
    nodes: Cell<usize>,
    bytes: Cell<usize>,
}

/// The first pass. It also holds the file to the limits.
#[derive(Clone, Copy)]
struct Survey<'a> {
    budget: &'a Budget,
    depth: usize,
}

impl Survey<'_> {
    fn count<E: de::Error>(self, bytes: usize) -> Result<Shape, E> {
        self.budget.nodes.update(|nodes| nodes + 1);
        self.budget.bytes.update(|total| total + bytes);
        let (limit, what) = if self.depth > limits::DEPTH {
            (limits::DEPTH, "levels of nesting")
        } else if self.budget.nodes.get() > limits::NODES {
            (limits::NODES, "keys and values, with aliases written out")
        } else if self.budget.bytes.get() > limits::TEXT_BYTES {
            (
                limits::TEXT_BYTES,
                "bytes of text, with aliases written out",
            )
        } else {
            return Ok(Shape::Scalar);
        };
        Err(E::custom(format!(
            "the file is past the limit of {limit} {what}"
        )))
    }

    fn deeper(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }
}

impl<'de> DeserializeSeed<'de> for Survey<'_> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Shape, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($type:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, _: $type)?) -> Result<Shape, E> {
            self.count(0)
        }
    )*};
}

impl<'de> Visitor<'de> for Survey<'_> {
    type Value = Shape;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a description")
    }

    scalars!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128)
    );
    scalars!(visit_f64(f64), visit_unit());

    fn visit_none<E: de::Error>(self) -> Result<Shape, E> {
        Err(E::custom("the file is empty"))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Shape, E> {
        self.count(text.len())
    }

    fn visit_enum<A: EnumAccess<'de>>(self, _: A) -> Result<Shape, A::Error> {
        Err(de::Error::custom(
            "descriptions have no `!tags`; put text that begins with `!` in quotes",
        ))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Shape, A::Error> {
        self.count(0)?;
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self.deeper())? {
            items.push(item);
        }
        Ok(Shape::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Shape, A::Error> {
        self.count(0)?;
        let mut values = Vec::new();
        while let Some(key) = map.next_key_seed(self.deeper())? {
            if !matches!(key, Shape::Scalar) {
                return Err(de::Error::custom(
                    "a key must be a name, not a list or a map",
                ));
            }
            values.push(map.next_value_seed(self.deeper())?);
        }
        Ok(Shape::Map(values))
    }
}

/// The second pass.
#[derive(Clone, Copy)]
struct Build<'a> {
    source: &'a str,
    shape: &'a Shape,
    /// The place of a node that has none of its own: that of the nearest key.
    near: Span,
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
        let start = text
            .as_ptr()
            .addr()
            .wrapping_sub(self.source.as_ptr().addr());
        let lent = !text.is_empty() && start < self.source.len();
        Self {
            near: if lent {
                Span {
                    start,
                    end: start + text.len(),
                }
            } else {
                self.near
            },
            ..self
        }
        .visit_str(text)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        if let Shape::List(shapes) = self.shape {
            for shape in shapes {
                let mut item = list.next_element_seed(Self { shape, ..self })?;
                if let Some(Node {
                    span,
                    kind: Kind::Map(entries),
                }) = &mut item
                {
                    *span = entries.first().map_or(*span, |entry| entry.span);
                }
                items.extend(item);
            }
        }
        Ok(Node {
            span: self.near,
            kind: Kind::List(items.into()),
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let mut entries = Vec::new();
        if let Shape::Map(shapes) = self.shape {
            for shape in shapes {
                let key = map.next_key_seed(Self {
                    shape: &Shape::Scalar,
                    ..self
                })?;
                let Some(Node {
                    span,
                    kind: Kind::Scalar(key),
                }) = key
                else {
                    break;
                };
                entries.push(Entry {
                    key,
                    span,
                    value: map.next_value_seed(Self {
                        shape,
                        near: span,
                        ..self
                    })?,
                });
            }
        }
        Ok(Node {
            span: self.near,
            kind: Kind::Map(entries.into()),
        })
    }
}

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

fn explain(source: &str, error: &serde_yaml::Error) -> Diagnostic {
    let offset =
        source.floor_char_boundary(error.location().map_or(0, |location| location.index()));
    let offset = offset.min(source.trim_end().len().saturating_sub(1));
    let line_start = source.as_bytes()[..offset]
        .iter()
        .rposition(|byte| *byte == b'\n')
        .map_or(0, |at| at + 1);
    let line = source[line_start..].lines().next().unwrap_or("");
    let indent = &line[..line.len() - line.trim_start().len()];
    let span = Span::at(offset);
    let text = error.to_string();
    if indent.contains('\t') {
        return Diagnostic::error(span, "this line is indented with a tab")
            .help("YAML is indented with spaces");
    } else if indent.contains('\u{A0}') {
        return Diagnostic::error(span, "this line is indented with no-break spaces")
            .help("use plain spaces");
    } else if text.contains("repetition limit") {
        return Diagnostic::error(
            span,
            "aliases here are past the limit of 100 uses for each value in the file",
        );
    } else if text.contains("more than one document") {
        let second = source
            .trim_start_matches("---")
            .rfind("\n---")
            .map_or(0, |at| at + 1);
        let span = Span::at(second + source.len() - source.trim_start_matches("---").len());
        return Diagnostic::error(
            span,
            "a file holds one description, but another starts here",
        );
    }
    // The message comes with a key path before it and a place after it; the excerpt shows both.
    let text = text.split(" at line ").next().unwrap_or(&text);
    let ours = ["the file is", "descriptions have", "a key must"]
        .iter()
        .find_map(|start| text.find(start));
    match ours {
        Some(start) => Diagnostic::error(span, &text[start..]),
        None => Diagnostic::error(span, format!("this is not YAML: {text}")).help(
            "check the indentation and brackets, and put text with `: `, `#` or a leading symbol in quotes",
        ),
    }
}

pub fn parse(source: &str, found: &mut Vec<Diagnostic>) -> Option<Node> {
    if let Some(offset) = deep_bracket(source) {
        let message = format!(
            "the file is past the limit of {} levels of nesting",
            limits::DEPTH
        );
        found.push(Diagnostic::error(Span::at(offset), message));
        return None;
    }
    let document = || serde_yaml::Deserializer::from_str(source);
    let shape = Survey {
        budget: &Budget::default(),
        depth: 0,
    }
    .deserialize(document());
    let node = shape.and_then(|shape| {
        Build {
            source,
            shape: &shape,
            near: Span::at(0),
        }
        .deserialize(document())
    });
    node.map_err(|error| found.push(explain(source, &error)))
        .ok()
}

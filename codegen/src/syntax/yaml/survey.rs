//! The first pass learns the shape of the tree, and holds the file to the limits.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};

use crate::limits;

/// A tree without its text.
pub enum Shape {
    Scalar,
    List(Vec<Shape>),
    /// The shapes of the values.
    Map(Vec<Shape>),
}

/// The shape of a document.
pub fn shape(source: &str) -> Result<Shape, serde_yaml::Error> {
    let survey = Survey {
        totals: &Totals::default(),
        depth: 0,
    };
    survey.deserialize(serde_yaml::Deserializer::from_str(source))
}

/// What has been seen so far, with every alias written out.
#[derive(Default)]
struct Totals {
    nodes: Cell<usize>,
    text_bytes: Cell<usize>,
}

/// The visitor of one node.
#[derive(Clone, Copy)]
struct Survey<'a> {
    totals: &'a Totals,
    /// How many lists and maps the node is in.
    depth: usize,
}

fn hold_to<E: de::Error>(count: usize, limit: usize, what: &str) -> Result<(), E> {
    if count > limit {
        let message = format!("the file is past the limit of {limit} {what}");
        return Err(E::custom(message));
    }
    Ok(())
}

impl Survey<'_> {
    /// Counts one node that has so much text, and fails if that passes a limit.
    fn count<E: de::Error>(self, text_bytes: usize) -> Result<(), E> {
        let totals = self.totals;
        totals.nodes.update(|total| total + 1);
        totals.text_bytes.update(|total| total + text_bytes);
        hold_to(self.depth, limits::DEPTH, "levels of nesting")?;
        hold_to(
            totals.nodes.get(),
            limits::NODES,
            "keys and values, with aliases written out",
        )?;
        hold_to(
            totals.text_bytes.get(),
            limits::TEXT_BYTES,
            "bytes of text, with aliases written out",
        )
    }

    fn scalar<E: de::Error>(self, text_bytes: usize) -> Result<Shape, E> {
        self.count(text_bytes)?;
        Ok(Shape::Scalar)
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

impl<'de> Visitor<'de> for Survey<'_> {
    type Value = Shape;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a description")
    }

    fn visit_bool<E: de::Error>(self, _: bool) -> Result<Shape, E> {
        self.scalar(0)
    }

    fn visit_i64<E: de::Error>(self, _: i64) -> Result<Shape, E> {
        self.scalar(0)
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<Shape, E> {
        self.scalar(0)
    }

    fn visit_i128<E: de::Error>(self, _: i128) -> Result<Shape, E> {
        self.scalar(0)
    }

    fn visit_u128<E: de::Error>(self, _: u128) -> Result<Shape, E> {
        self.scalar(0)
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<Shape, E> {
        self.scalar(0)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Shape, E> {
        self.scalar(0)
    }

    fn visit_none<E: de::Error>(self) -> Result<Shape, E> {
        Err(E::custom("the file is empty"))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Shape, E> {
        self.scalar(text.len())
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

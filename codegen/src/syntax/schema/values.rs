//! The schemas of scalars and collections, and the means to declare those of maps and choices.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::json;

use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Either, Items, Many, Map};
use crate::syntax::notation::{BitRange, Notation};
use crate::syntax::scalar::Reset;

/// Gives a type a schema, which is defined once under the type's name.
macro_rules! describe {
    ($name:ident, |$generator:pat_param| $schema:expr) => {
        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema($generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                $schema
            }
        }
    };
}
pub(crate) use describe;

/// What an editor shows for the key `assumed`.
const ASSUMED: &str = "Marks this as not stated by the datasheet, and says why it is believed.";

/// One key of a map with fixed keys.
pub struct Key {
    pub name: &'static str,
    pub doc: &'static str,
    /// The schema says this only in words, since a part may leave to its family what it must have.
    pub is_required: bool,
    /// That of its value.
    pub schema: Schema,
}

/// The schema of a map that takes only `keys` and `assumed`.
pub fn map(doc: &str, keys: Vec<Key>) -> Schema {
    let mut properties = serde_json::Map::new();
    for mut key in keys {
        let need = if key.is_required { " Required." } else { "" };
        let about = format!("{}{need}", key.doc.trim());
        key.schema.insert("description".to_owned(), about.into());
        properties.insert(key.name.to_owned(), key.schema.into());
    }
    properties.insert(
        "assumed".to_owned(),
        json!({ "type": "string", "description": ASSUMED }),
    );
    json_schema!({
        "type": "object",
        "description": doc.trim(),
        "properties": properties,
        "additionalProperties": false,
    })
}

describe!(Amount, |_| json_schema!({ "type": ["number", "string"] }));
describe!(Reset, |_| json_schema!({ "type": ["integer", "string"] }));
describe!(
    Notation,
    |_| json_schema!({ "type": ["string", "integer"] })
);
describe!(
    BitRange,
    |_| json_schema!({ "type": ["integer", "string", "array"] })
);

/// The schema of a value as a YAML editor sees it, where `62h` is a string and the name `0` a
/// number.
fn loose<T: JsonSchema>(generator: &mut SchemaGenerator) -> Schema {
    match &*T::schema_name() {
        "uint64" => {
            json_schema!({ "type": ["integer", "string"], "minimum": 0, "pattern": "^[0-9A-Fa-f]" })
        }
        "string" => json_schema!({ "type": ["string", "number", "boolean"] }),
        _ => generator.subschema_for::<T>(),
    }
}

/// Gives a generic type a schema, which is written out wherever it is used.
macro_rules! generic {
    ($name:ident<$($type:ident),*>, |$generator:ident| $schema:tt) => {
        impl<$($type: JsonSchema),*> JsonSchema for $name<$($type),*> {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                [stringify!($name).into(), $($type::schema_name()),*].join("_").into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

generic!(At<T>, |generator| {
    "anyOf": [loose::<T>(generator), generator.subschema_for::<Doubted>()],
});
generic!(Items<T>, |generator| {
    "type": "array",
    "items": generator.subschema_for::<At<T>>(),
});
generic!(Many<T>, |generator| {
    "anyOf": [loose::<T>(generator), generator.subschema_for::<Items<T>>()],
});
generic!(Either<S, L>, |generator| {
    "anyOf": [loose::<S>(generator), loose::<L>(generator)],
});
generic!(Map<T>, |generator| {
    "type": "object",
    "properties": { "assumed": { "description": ASSUMED } },
    "additionalProperties": generator.subschema_for::<At<T>>(),
});

/// What may stand in place of any value: `{ value, assumed }`, or `absent`.
struct Doubted;

describe!(Doubted, |_| json_schema!({
    "anyOf": [
        {
            "type": "object",
            "properties": {
                "value": { "description": "The value that is assumed." },
                "assumed": { "type": "string", "description": ASSUMED },
            },
            "required": ["value", "assumed"],
            "additionalProperties": false,
        },
        { "const": "absent", "description": "In a part: takes away what the family has here." },
    ],
}));

//! The JSON Schema of a description, from the same declarations as the reader.
//!
//! Any key may be given by a part or by its family, so the schema requires almost none. The
//! checker does that.

use std::borrow::Cow;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Value, json};

use super::Description;
use super::read::{At, Either, Items, Many, Map};
use super::scalar::{BitRange, Notation, Reset};
use crate::FORMAT;
use crate::number::Amount;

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
pub(super) use describe;

const ASSUMED: &str = "Marks this as not stated by the datasheet, and says why it is believed.";

pub(super) fn map(doc: &str, keys: Vec<(&str, &str, Schema)>) -> Schema {
    let mut properties = serde_json::Map::new();
    for (key, doc, mut schema) in keys {
        schema.insert("description".to_owned(), doc.trim().into());
        properties.insert(key.trim_start_matches("r#").to_owned(), schema.into());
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

/// The schema of a value as a YAML editor sees it, where `62h` is a string and the name `0` a number.
fn loose<T: JsonSchema>(generator: &mut SchemaGenerator) -> Schema {
    match &*T::schema_name() {
        "uint64" => {
            json_schema!({ "type": ["integer", "string"], "minimum": 0, "pattern": "^[0-9A-Fa-f]" })
        }
        "string" => json_schema!({ "type": ["string", "number", "boolean"] }),
        _ => generator.subschema_for::<T>(),
    }
}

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

generic!(At<T>, |generator| { "anyOf": [loose::<T>(generator), generator.subschema_for::<Doubted>()] });
generic!(Items<T>, |generator| { "type": "array", "items": generator.subschema_for::<At<T>>() });
generic!(Many<T>, |generator| { "anyOf": [loose::<T>(generator), generator.subschema_for::<Items<T>>()] });
generic!(Either<S, L>, |generator| { "anyOf": [loose::<S>(generator), loose::<L>(generator)] });
generic!(Map<T>, |generator| {
    "type": "object",
    "properties": { "assumed": { "description": ASSUMED } },
    "additionalProperties": generator.subschema_for::<At<T>>(),
});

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

/// The text of `schema.json`.
pub fn schema() -> String {
    let mut generator = SchemaSettings::draft07().into_generator();
    let part = generator.subschema_for::<Description>();
    let mut root: Value = generator.into_root_schema_for::<Description>().into();
    root["title"] = "AFE description".into();
    root["required"] = json!(["format", "parts"]);
    root["properties"]["format"] =
        json!({ "const": FORMAT, "description": "The version of the language." });
    root["properties"]["parts"] = json!({
        "type": "object",
        "description": "The parts, each with what it adds to the rest of the file or changes in it.",
        "additionalProperties": { "anyOf": [part, { "type": "null" }] },
    });
    format!("{root:#}\n")
}

//! The schema of a whole file: a description, with `format` and `parts` beside it.

use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use crate::syntax::family::FORMAT;
use crate::syntax::language::Description;

/// The text of `schema.json`.
pub fn json_schema() -> String {
    let mut generator = SchemaSettings::draft07().into_generator();
    let part = generator.subschema_for::<Description>();
    let parts_doc = "The parts, each with what it adds to the rest of the file or changes in it.";

    let mut root: Value = generator.into_root_schema_for::<Description>().into();
    root["title"] = "AFE description".into();
    root["required"] = json!(["format", "parts"]);
    root["properties"]["format"] = json!({
        "const": FORMAT,
        "description": "The version of the language.",
    });
    root["properties"]["parts"] = json!({
        "type": "object",
        "description": parts_doc,
        "additionalProperties": { "anyOf": [part, { "type": "null" }] },
    });
    format!("{root:#}\n")
}

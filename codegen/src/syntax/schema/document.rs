//! The schema of each kind of file.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use crate::syntax::family::FORMAT;
use crate::syntax::file::FileKind;
use crate::syntax::language::{Board, Description, Sensor};

/// The text of the schema.
pub fn json_schema(kind: FileKind) -> String {
    let mut root = match kind {
        FileKind::Parts => parts(),
        FileKind::Sensor => {
            let required = ["format", "sensor", "outputs", "polarity", "line", "timing"];
            whole::<Sensor>("Sensor", &required)
        }
        FileKind::Board => whole::<Board>("Board", &["format", "board", "afe", "tick"]),
    };
    root["properties"]["format"] = json!({
        "const": FORMAT,
        "description": "The version of the language.",
    });
    format!("{root:#}\n")
}

fn whole<T: JsonSchema>(title: &str, required: &[&str]) -> Value {
    let generator = SchemaSettings::draft07().into_generator();
    let mut root: Value = generator.into_root_schema_for::<T>().into();
    root["title"] = title.into();
    root["required"] = required.into();
    root
}

/// A description, with `format` and `parts` beside it.
fn parts() -> Value {
    let mut generator = SchemaSettings::draft07().into_generator();
    let part = generator.subschema_for::<Description>();
    let parts_doc = "The parts, each with what it adds to the rest of the file or changes in it.";

    let mut root: Value = generator.into_root_schema_for::<Description>().into();
    root["title"] = "Description".into();
    root["required"] = json!(["format", "parts"]);
    // It is filled in later, but belongs before `parts`.
    root["properties"]["format"] = Value::Null;
    root["properties"]["parts"] = json!({
        "type": "object",
        "description": parts_doc,
        "additionalProperties": { "anyOf": [part, { "type": "null" }] },
    });
    root
}

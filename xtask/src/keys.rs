//! The reference of every key, from the schema.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use serde_json::Value;

const HEAD: &str =
    "<!-- @generated from codegen/src/syntax/language. Edit there, and run `cargo xtask gen`. -->
# Keys

Every key of a [part](#description), a [sensor](#sensor) and a [board](#board).
[Descriptions](descriptions.md) and [Timing](timing.md) have examples, and the first says how values
are written. Any map can also take `assumed`.
";

/// The definitions that a schema refers to, at any depth.
fn references<'a>(schema: &'a Value, found: &mut Vec<&'a str>) {
    match schema {
        Value::Array(items) => items.iter().for_each(|item| references(item, found)),
        Value::Object(map) => {
            let path = map.get("$ref").and_then(Value::as_str);
            found.extend(path.and_then(|path| path.rsplit('/').next()));
            map.values().for_each(|value| references(value, found));
        }
        _ => {}
    }
}

/// The maps and the words that a key takes.
fn takes(schema: &Value, definitions: &Value) -> String {
    let mut names = Vec::new();
    references(schema, &mut names);
    let mut shown: Vec<String> = Vec::new();
    for name in names {
        let choices = definitions[name]["enum"].as_array();
        let words = choices.into_iter().flatten().filter_map(Value::as_str);
        shown.extend(words.map(|word| format!("`{word}`")));
        if definitions[name]["properties"].is_object() {
            shown.push(format!("[{name}](#{})", name.to_lowercase()));
        }
    }
    shown.dedup();
    shown.join(", ")
}

fn meaning(schema: &Value) -> &str {
    schema["description"].as_str().unwrap_or_default()
}

/// The heading and the table of a definition, if it is a map.
fn section(name: &str, definition: &Value, definitions: &Value) -> Option<String> {
    let keys = definition["properties"].as_object()?;
    let mut text = format!(
        "\n## {name}\n\n{}\n\n| Key | Meaning | Takes |\n|---|---|---|\n",
        meaning(definition)
    );
    for (key, schema) in keys.iter().filter(|(key, _)| *key != "assumed") {
        let takes = takes(schema, definitions);
        text += &format!("| `{key}` | {} | {takes} |\n", meaning(schema));
    }
    Some(text)
}

/// `schemas` has that of each kind of file.
pub fn page(schemas: &[String]) -> Result<String> {
    let mut page = HEAD.to_owned();
    let mut listed = BTreeSet::new();
    for schema in schemas {
        let schema: Value = serde_json::from_str(schema)?;
        let definitions = &schema["definitions"];
        let by_name = definitions
            .as_object()
            .context("the schema has no definitions")?;
        let title = schema["title"]
            .as_str()
            .context("the schema has no title")?;
        page.extend(section(title, &schema, definitions));
        for (name, definition) in by_name {
            // The top of a file of parts is a description with two more keys.
            if name != "Description" && listed.insert(name.clone()) {
                page.extend(section(name, definition, definitions));
            }
        }
    }
    Ok(page)
}

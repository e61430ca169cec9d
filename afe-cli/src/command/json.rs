//! Values that several subcommands put in JSON.

use serde_json::{Value, json};

/// A whole number where that is exact.
pub fn nanoseconds(picos: impl Into<i128>) -> Value {
    let picos = picos.into();
    match i64::try_from(picos / 1_000) {
        Ok(whole) if picos % 1_000 == 0 => json!(whole),
        _ => json!(picos as f64 / 1e3),
    }
}

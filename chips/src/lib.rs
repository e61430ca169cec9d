//! The text of each description in this folder, so that an installed `afe` has them.
#![no_std]

/// Each file's name and contents, in the order of the names.
pub const FILES: &[(&str, &[u8])] = &include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The JSON Schema of a description.
pub const SCHEMA: &str = include_str!("../schema.json");

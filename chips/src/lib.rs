//! The text of each description in this folder, so that an installed `afe` has them.
#![no_std]

/// The name and contents of each file of parts, in the order of the names.
pub const FILES: &[(&str, &[u8])] = &include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The same for the sensors.
pub const SENSORS: &[(&str, &[u8])] = &include!(concat!(env!("OUT_DIR"), "/sensors.rs"));

/// The JSON Schema of a file of parts.
pub const SCHEMA: &str = include_str!("../schema.json");

/// That of a sensor.
pub const SENSOR_SCHEMA: &str = include_str!("../sensor.schema.json");

/// That of a board.
pub const BOARD_SCHEMA: &str = include_str!("../board.schema.json");

//! A part's driver in Rust: as tokens for the macro, or as the files of a crate.

mod board;
mod code;
mod description;
mod driver;
mod emitter;
mod fields;
mod imports;
mod integer;
mod modes;
#[cfg(feature = "package")]
pub mod package;
mod registers;
mod root;
mod selector;
mod settings;
mod tokens;

pub use board::board_module;
pub use code::{module, sensor_module};
pub use emitter::{Defmt, RUNTIME};

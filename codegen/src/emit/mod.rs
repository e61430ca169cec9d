//! From the model to code and pages. The model is checked, so nothing here can fail.

#[cfg(feature = "package")]
mod page;
pub mod prose;
mod rust;

#[cfg(feature = "package")]
pub use rust::package;
pub use rust::{Defmt, RUNTIME, module};

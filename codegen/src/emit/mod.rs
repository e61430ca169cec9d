//! From the model and the schedule to code, pages and diagrams. They are checked, so nothing here
//! can fail.

#[cfg(feature = "package")]
pub mod c;
#[cfg(feature = "package")]
pub mod diagram;
#[cfg(feature = "package")]
mod notice;
#[cfg(feature = "package")]
mod page;
pub mod prose;
mod rust;
#[cfg(feature = "package")]
mod template;
#[cfg(feature = "package")]
mod verilog;

#[cfg(feature = "package")]
pub use rust::package;
pub use rust::{Defmt, RUNTIME, board_module, module, sensor_module};

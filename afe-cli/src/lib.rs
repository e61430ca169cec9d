//! The `afe` command. It is a library only so that the tests and the fuzzers can link it.
//!
//! A module imports only from its own row and those above:
//!
//! | Modules | Job |
//! |---|---|
//! | `files`, `parts` | Inputs and outputs; descriptions by name |
//! | `capture` | Logic captures |
//! | `clocking`, `dump`, `image`, `traffic` | The pixel clocks; the pixel bus; pictures; the serial port |
//! | `analog`, `generate` | Calibration and capacitors; crates |
//! | `command` | Arguments in, messages out. Nothing else prints |

mod analog;
#[doc(hidden)]
pub mod capture;
mod clocking;
mod command;
mod dump;
mod files;
mod generate;
mod image;
mod parts;
mod traffic;

#[doc(hidden)]
pub use command::main;
#[doc(hidden)]
pub use dump::{npy, text};

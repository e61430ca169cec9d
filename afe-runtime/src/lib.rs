//! Everything that a generated driver for an image-sensor analog front end (AFE) does at run time.
//!
//! A generated crate holds types and constants. The logic is here, once, for every part:
//!
//! - [`transport`] carries frames to the chip. Start there to pick one for your wiring.
//! - [`blocking`] and [`asynch`] hold the traits that transports implement.
//! - [`decode`] turns the words on the pixel bus into samples.
//! - [`calibrate`] finds gains and offsets, and [`correct`] evens out single pixels.
//! - `sim`, with the feature of that name, models a chip at its pins.
//! - [`units`] and [`int`] hold the values that registers and quantities take.
//!
//! Nothing here allocates, panics or uses floating point.

#![no_std]
#![warn(clippy::float_arithmetic, clippy::unwrap_used, clippy::expect_used)]

#[cfg(feature = "std")]
extern crate std;

pub mod asynch;
pub mod blocking;
pub mod calibrate;
mod clocks;
mod config;
pub mod correct;
pub mod decode;
#[doc(hidden)]
pub mod describe;
mod driver;
mod error;
pub mod int;
pub mod part;
mod shadow;
#[cfg(feature = "sim")]
pub mod sim;
#[cfg(feature = "source")]
mod source;
pub mod transport;
pub mod units;
mod verify;

pub use clocks::{ClockError, Clocks};
pub use config::Config;
pub use describe::frame::Frame;
#[doc(hidden)]
pub use driver::Driver;
pub use driver::{Async, Blocking, Handle};
pub use embedded_hal;
pub use error::{BrokenRule, Error, InvalidValue, OutOfRange};
#[cfg(feature = "source")]
#[doc(hidden)]
pub use source::SOURCE;
pub use verify::{Difference, Differences, VerifyError};

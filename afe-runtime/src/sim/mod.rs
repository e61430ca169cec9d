//! A pin-level model of any described part, for testing firmware with no board.
//!
//! A [`Model`] hands out embedded-hal pins, SPI and a delay that all run on virtual time. It
//! shifts, latches, resets and answers reads as its description says, and records each
//! [`Violation`]. A pin changes in no time at all, so only the driver's own waits can meet a timing
//! limit.
//!
//! With the feature `std`, `Model::pixel_side` adds the pins that clock pixels, and a sensor.
//!
//! The model knows what the description knows, and no more: it cannot show that a description is
//! right.

// The chip.
mod analog;
mod power;
mod random;
#[cfg_attr(not(clippy), doc(hidden))]
pub mod receiver;
mod registers;
mod violation;

// The wires around it.
mod board;
#[cfg(feature = "std")]
mod recording;
#[cfg(feature = "std")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod vcd;

// The checker of the pixel side.
#[cfg(feature = "std")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod watch;

// What a test holds.
mod bus;
mod model;
mod pins;
#[cfg(feature = "std")]
mod pixel;
mod signal;
mod spi;

pub use bus::PixelPort;
pub use model::Model;
pub use pins::{Delay, InputPin, Pin};
#[cfg(feature = "std")]
pub use pixel::{NoSuchPin, PixelPin, PixelSide, Spot};
pub use spi::{SpiBus, SpiDevice};
pub use violation::{Injected, Violation};

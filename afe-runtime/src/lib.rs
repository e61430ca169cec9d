//! Everything that a generated driver for an image-sensor analog front end (AFE) does at run time.
//!
//! A generated crate holds types and constants. The logic is here, once, for every part:
//!
//! - [`transport`] carries frames to the chip. Start there to pick one for your wiring.
//! - [`blocking`] and [`asynch`] hold the traits that transports implement.
//! - [`decode`] turns the words on the pixel bus into samples.
//! - [`calibrate`] finds gains and offsets, and [`correct`] evens out single pixels.
//! - [`rp`] runs a board's clocks and capture on an RP2040 or RP2350, and [`port`] on any pins.
//! - [`link`] frames lines for `afe decode`.
//! - `sim`, with the feature of that name, models a chip at its pins.
//! - [`units`] and [`int`] hold the values that registers and quantities take.
//!
//! Nothing here allocates, panics or uses floating point.

#![no_std]
#![warn(clippy::float_arithmetic, clippy::unwrap_used, clippy::expect_used)]
#![allow(
    async_fn_in_trait,
    reason = "as in embedded-hal-async, futures need not be `Send`"
)]

#[cfg(feature = "std")]
extern crate std;

// The layers, lowest first. Each imports only from those before it.
mod coding;
mod color;
mod error;
mod frame;
pub mod int;
mod pattern;
#[cfg(feature = "source")]
mod source;
pub mod units;
mod word;

// Clippy is shown what rustdoc is not, so that it finds an item with no docs.
#[cfg_attr(not(clippy), doc(hidden))]
pub mod describe;

mod clocks;
pub mod part;
mod sensor;

pub mod transport;

mod driver;

pub mod decode;

pub mod calibrate;

pub mod link;
pub mod port;
pub mod rp;

#[cfg(feature = "sim")]
pub mod sim;

pub use clocks::Clocks;
pub use color::Color;
pub use driver::config::Config;
#[doc(hidden)]
pub use driver::state::Driver;
pub use driver::state::Handle;
pub use driver::verify::{Difference, Differences, VerifyError};
pub use embedded_hal;
pub use error::{BrokenRule, ClockError, Error, InvalidValue, OutOfRange};
pub use frame::Frame;
pub use sensor::Sensor;
#[cfg(feature = "source")]
#[doc(hidden)]
pub use source::SOURCE;
pub use transport::traits::{Async, Blocking};

/// The traits of async transports. The transports in [`transport`] implement them with the `async`
/// feature.
///
/// Dropping a future is safe: the registers that its frame may have reached count as unknown.
pub mod asynch {
    pub use crate::transport::traits::asynch::{PixelBus, Readable, Shares, Transport};
    #[cfg(feature = "async")]
    pub use crate::transport::wires::traits::asynch::{Listens, Wires};
}

/// The traits of blocking transports. Implement [`Transport`](blocking::Transport) to reach a chip
/// in a way that [`transport`] does not offer, such as through an FPGA.
pub mod blocking {
    pub use crate::transport::traits::blocking::{PixelBus, Readable, Shares, Transport};
    pub use crate::transport::wires::traits::blocking::{Listens, Wires};
}

/// Dark and flat correction of each pixel, in fixed point.
///
/// ```
/// use afe_runtime::correct::Correction;
///
/// let (dark, white) = ([100, 120], [2_100, 4_120]);
/// let factors = [0, 1].map(|at| Correction::factor(dark[at], white[at], 4_000).unwrap());
/// let mut line = [1_100, 2_120];
/// Correction::new(&dark, &factors, 4_095)?.apply(&mut line)?;
/// assert_eq!(line, [2_000, 2_000]);
/// # Ok::<(), afe_runtime::decode::LengthError>(())
/// ```
pub mod correct {
    pub use crate::decode::correction::Correction;
}

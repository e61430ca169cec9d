//! Ways to carry frames to a chip. The part's description decides levels, edges and waits; a
//! transport that cannot make a part's waveform does not compile with it.
//!
//! | Wiring | Transport |
//! |---|---|
//! | An SPI controller, and a true chip select | [`Spi`] |
//! | An SPI controller, and a latch pulse or latch clocks | [`Latched`] with [`wires::Bus`] |
//! | Plain GPIO pins | [`Latched`] with [`wires::BitBang`] |
//! | One data pin in both directions | [`Latched`] with [`wires::TwoWay`] |
//! | Serial pins that are also pixel-bus pins | [`Shared`] around a [`Latched`] |
//! | Reads that come back on the pixel bus | [`ReadBack`] around any of these |
//!
//! SPI controllers need only 8-bit words, highest bit first. Set them to the generated crate's
//! `SPI_MODE`, at no more than
//! [`Clocks::max_serial_clock`](crate::Clocks::max_serial_clock).

mod heard;
mod latched;
mod on_board;
mod read_back;
mod shared;
mod spi;
pub(crate) mod streaming;
pub(crate) mod traits;
pub mod wires;

#[doc(hidden)]
pub use heard::Heard;
pub use latched::{Latched, LatchedError};
pub use on_board::{BetweenScans, BetweenScansError, BoardPin, ClockedGate};
pub use read_back::{ReadBack, ReadBackError};
pub use shared::{Gate, Select, Shared};
pub use spi::Spi;
pub use streaming::Streaming;

//! Ways to carry frames to a chip. The part's description decides levels, edges and waits; a
//! transport that cannot make a part's waveform does not compile with it.
//!
//! | Wiring | Transport |
//! |---|---|
//! | An SPI controller, and the part has a true chip select | [`Spi`] |
//! | An SPI controller, and the part has a latch pulse or needs clocks after the latch | [`Latched`] with [`wires::Bus`] |
//! | Plain GPIO pins | [`Latched`] with [`wires::BitBang`] |
//! | One data pin in both directions | [`Latched`] with [`wires::TwoWay`] |
//! | Serial pins that are also pixel-bus pins | [`Shared`] around a [`Latched`] |
//! | Reads that come back on the pixel bus | [`ReadBack`] around any of these |
//!
//! SPI controllers need only 8-bit words, highest bit first. Set them to the generated crate's
//! `SPI_MODE`, at no more than [`Clocks::max_serial_clock`].

mod heard;
mod read_back;
mod shared;
pub mod wires;

use core::fmt;

#[doc(hidden)]
pub use heard::Heard;
pub(crate) use heard::byte_count;
pub use read_back::{ReadBack, ReadBackError};
pub(crate) use shared::Owner;
pub use shared::{Gate, Select, Shared, Streaming};

use crate::Clocks;
use crate::part::{HasSelect, Part, TakesBytes};

/// Frames through an `SpiDevice`, whose chip select is the part's select.
///
/// A device drives its select low during a frame, and cannot be asked which way it is wired. For a
/// part whose select is active high, give it a [`wires::Inverted`] pin or put an inverter on the board.
///
/// To read a part whose data pin is two-way, wire MISO to that pin and MOSI to it through a
/// resistor of a few kilohms, since the controller drives MOSI throughout.
#[derive(Debug)]
pub struct Spi<P: Part, S, D> {
    pub(crate) device: S,
    pub(crate) delay: D,
    pub(crate) clocks: Clocks<P>,
    /// Whether a dropped future may have left the select held.
    pub(crate) unsettled: bool,
}

impl<P: HasSelect + TakesBytes, S, D> Spi<P, S, D> {
    /// `delay` keeps the select released for long enough between frames, which an `SpiDevice`
    /// cannot be asked to do.
    pub const fn new(device: S, delay: D, clocks: Clocks<P>) -> Self {
        Self {
            device,
            delay,
            clocks,
            unsettled: false,
        }
    }

    /// Gives back the device and the delay.
    pub fn release(self) -> (S, D) {
        (self.device, self.delay)
    }
}

/// Frames over [`wires`], ended by a latch or select pin that this transport drives itself.
#[derive(Debug)]
pub struct Latched<P: Part, W, L, D> {
    pub(crate) wires: W,
    pub(crate) latch: L,
    pub(crate) delay: D,
    pub(crate) clocks: Clocks<P>,
    /// Whether the pins may be away from idle: at first, and after a cut frame.
    pub(crate) unsettled: bool,
}

impl<P: Part, W, L, D> Latched<P, W, L, D> {
    /// No pin moves until the first frame. Create `latch` at its idle level.
    pub const fn new(wires: W, latch: L, delay: D, clocks: Clocks<P>) -> Self {
        Self {
            wires,
            latch,
            delay,
            clocks,
            unsettled: true,
        }
    }

    /// Gives back the wires, the latch pin and the delay.
    pub fn release(self) -> (W, L, D) {
        (self.wires, self.latch, self.delay)
    }
}

/// The HAL's error from a [`Latched`] or [`Shared`] transport.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LatchedError<W, L> {
    /// From the clock and data wires, or the SPI bus.
    Wires(W),
    /// From the latch or gate pin.
    Pin(L),
}

impl<W: fmt::Debug, L: fmt::Debug> fmt::Display for LatchedError<W, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Wires(error) => write!(f, "the clock and data wires failed: {error:?}"),
            Self::Pin(error) => write!(f, "the latch or gate pin failed: {error:?}"),
        }
    }
}

impl<W: fmt::Debug, L: fmt::Debug> core::error::Error for LatchedError<W, L> {}

//! A pin-level model of any described part, for testing firmware with no board.
//!
//! A [`Model`] hands out embedded-hal pins, SPI and a delay that all run on virtual time. It shifts,
//! latches, resets and answers reads as its description says, and records each [`Violation`]. A pin
//! changes in no time at all, so only the driver's own waits can meet a timing limit.
//!
//! The model knows what the description knows, and no more: it cannot show that a description is
//! right.

mod analog;
mod bus;
mod chip;
mod hal;
mod power;
mod random;
#[doc(hidden)]
pub mod receiver;
#[cfg(feature = "std")]
#[doc(hidden)]
pub mod vcd;
mod wiring;

use core::cell::RefCell;
use core::fmt;

pub use hal::{Delay, Injected, InputPin, Pin, PixelPort, SpiBus, SpiDevice};
use wiring::{Board, Wire};

use crate::Clocks;
use crate::describe::{Latch, Level};
use crate::part::Part;
use crate::units::Hertz;

/// Something that the host did and that the part does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Violation {
    /// A time was too short.
    #[non_exhaustive]
    Timing {
        /// The limit's key in the description.
        limit: &'static str,
    },
    /// A frame had too few clocks, or too many for a part that allows no padding.
    #[non_exhaustive]
    FrameLength {
        /// The clocks that it had.
        clocks: u64,
    },
    /// Too few clocks followed the latch, so the frame was lost.
    MissingLatchClocks,
    /// A frame had a wrong fixed bit or a reserved code, or went where it cannot.
    #[non_exhaustive]
    BadFrame {
        /// The address in it.
        address: u32,
    },
    /// The host and the chip drove one pin at once.
    Contention,
    /// Pixels were captured while the chip had its bus off or was using it for a read.
    BusBusy,
    /// Pixels were captured in a mode that the registers do not select, or with a rule broken.
    #[non_exhaustive]
    Rule {
        /// The rule.
        message: &'static str,
    },
    /// Something was converted while the chip was powered down, or before it had woken.
    PoweredDown,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timing { limit } => write!(f, "the limit `{limit}` was not met"),
            Self::FrameLength { clocks } => write!(f, "a frame had {clocks} clocks"),
            Self::MissingLatchClocks => f.write_str("too few clocks followed the latch"),
            Self::BadFrame { address } => {
                write!(f, "a frame to address {address:#x} is not allowed")
            }
            Self::Contention => f.write_str("the host and the chip drove one pin at once"),
            Self::BusBusy => f.write_str("pixels were captured while the bus did not carry them"),
            Self::Rule { message } => f.write_str(message),
            Self::PoweredDown => {
                f.write_str("pixels were converted while the chip was powered down or waking")
            }
        }
    }
}

impl core::error::Error for Violation {}

/// One chip of the part `P`, on a board of its own.
#[derive(Debug)]
pub struct Model<P: Part>(RefCell<Board<P>>);

impl<P: Part> Model<P> {
    /// A typical chip that has just been powered. Bits with no known reset value hold junk.
    #[must_use]
    pub fn new(clocks: Clocks<P>) -> Self {
        Self(RefCell::new(Board::new(clocks)))
    }

    /// No method calls out while it holds the board, so this borrow is the only one.
    fn with<T: Default>(&self, act: impl FnOnce(&mut Board<P>) -> T) -> T {
        self.0
            .try_borrow_mut()
            .map(|mut board| act(&mut board))
            .unwrap_or_default()
    }

    /// Straps a part whose port can be on pins of its own to share the pixel bus instead.
    #[must_use]
    pub fn sharing_pins(mut self) -> Self {
        self.0.get_mut().share_pins();
        self
    }

    /// Puts a resistor between the host's output and a two-way data pin, so that both may drive.
    #[must_use]
    pub fn with_data_resistor(mut self) -> Self {
        self.0.get_mut().data_resistor = true;
        self
    }

    /// The serial clock pin.
    pub fn clock(&self) -> Pin<'_, P> {
        Pin {
            model: self,
            wire: Wire::Clock,
        }
    }

    /// The chip's data input, which for some parts is two-way.
    pub fn data(&self) -> Pin<'_, P> {
        Pin {
            model: self,
            wire: Wire::Data,
        }
    }

    /// The select or latch pin.
    pub fn latch(&self) -> Pin<'_, P> {
        Pin {
            model: self,
            wire: Wire::Latch,
        }
    }

    /// The pin that frees shared serial pins.
    pub fn gate(&self) -> Pin<'_, P> {
        Pin {
            model: self,
            wire: Wire::Gate,
        }
    }

    /// The chip's data output.
    pub fn data_out(&self) -> InputPin<'_, P> {
        InputPin(self)
    }

    /// A delay that moves virtual time on.
    pub fn delay(&self) -> Delay<'_, P> {
        Delay(self)
    }

    /// An SPI controller on the clock and data pins, with 8-bit words and the highest bit first.
    pub fn spi_bus(&self, mode: embedded_hal::spi::Mode, rate: Hertz) -> SpiBus<'_, P> {
        SpiBus::new(self, mode, rate)
    }

    /// As [`Self::spi_bus`], with the latch pin as its chip select, on a board that suits the part:
    /// where the select is active high, there is an inverter in the wire.
    pub fn spi_device(&self, mode: embedded_hal::spi::Mode, rate: Hertz) -> SpiDevice<'_, P> {
        let inverted = P::CHIP.port.latch == Latch::Select(Level::High);
        SpiDevice {
            bus: self.spi_bus(mode, rate),
            inverted,
        }
    }

    /// As [`Self::spi_device`] with no inverter, as a HAL's device is: the select idles high and is
    /// low during a frame, whatever the part needs.
    pub fn spi_device_select_low(
        &self,
        mode: embedded_hal::spi::Mode,
        rate: Hertz,
    ) -> SpiDevice<'_, P> {
        let device = SpiDevice {
            bus: self.spi_bus(mode, rate),
            inverted: false,
        };
        device.select(false);
        device
    }

    /// The pixel bus in the mode `D`, for reading registers back on it.
    pub fn pixel_port<D>(&self) -> PixelPort<'_, P, D> {
        PixelPort(self, core::marker::PhantomData)
    }

    /// What the chip holds at an address; `None` if nothing is stored there.
    pub fn register(&self, address: u32) -> Option<u32> {
        self.with(|board| board.chip.register(address))
    }

    /// Changes a register behind the driver's back. Returns whether one is stored at that address.
    pub fn corrupt(&self, address: u32, value: u32) -> bool {
        self.with(|board| board.chip.corrupt(address, value))
    }

    /// Takes the power away and gives it back.
    pub fn power_cycle(&self) {
        self.with(|board| {
            board.chip.power_on();
            board.awake_at.fill(0);
        });
    }

    /// How many frames have been latched.
    pub fn frames(&self) -> usize {
        self.with(|board| board.frames)
    }

    /// Virtual time, in nanoseconds.
    pub fn now(&self) -> u64 {
        self.with(|board| board.now)
    }

    /// The first violation since this was last called, if there was any.
    ///
    /// # Errors
    /// That violation.
    pub fn check(&self) -> Result<(), Violation> {
        self.with(|board| board.violation.take())
            .map_or(Ok(()), Err)
    }

    /// Lets so many steps pass, and makes the next one fail with [`Injected`]. A step is one call
    /// on a pin, or one byte on SPI. `None` calls a planned failure off.
    pub fn fail_after(&self, steps: Option<usize>) {
        self.with(|board| board.steps_left = steps);
    }

    /// The waveform so far, as the text of a VCD file.
    #[cfg(feature = "std")]
    pub fn vcd(&self) -> std::string::String {
        self.with(|board| board.vcd())
    }
}

//! The clock and data wires of a [`Latched`](super::Latched) transport.

use embedded_hal::digital::{ErrorType, OutputPin};

/// A pin, or a group of pins, that the host can stop driving. embedded-hal has no trait for
/// this, so implement it on a wrapper around your HAL's flexible pin. `E` is the pin's error.
pub trait Tristate<E> {
    /// Makes it an output, at the level last set. A level set while it is released must be
    /// remembered, and must not reach the wire until this call.
    ///
    /// # Errors
    /// If the HAL fails.
    fn drive(&mut self) -> Result<(), E>;

    /// Makes it an input.
    ///
    /// # Errors
    /// If the HAL fails.
    fn release(&mut self) -> Result<(), E>;
}

/// Stands where a [`BitBang`] has no input pin.
#[derive(Debug)]
#[non_exhaustive]
pub struct NoPin;

/// A clock and a data pin that software toggles, and perhaps an input for the chip's answers.
#[derive(Debug)]
pub struct BitBang<C, D, I = NoPin> {
    pub(crate) clock: C,
    pub(crate) data: D,
    pub(crate) input: I,
}

impl<C, D> BitBang<C, D> {
    /// Wires that only write.
    pub const fn new(clock: C, data: D) -> Self {
        Self {
            clock,
            data,
            input: NoPin,
        }
    }
}

impl<C, D, I> BitBang<C, D, I> {
    /// Wires that also read, with `input` on the chip's data output.
    pub const fn with_input(clock: C, data: D, input: I) -> Self {
        Self { clock, data, input }
    }

    /// Gives back the clock, data and input pins.
    pub fn into_pins(self) -> (C, D, I) {
        (self.clock, self.data, self.input)
    }
}

impl<E, C: Tristate<E>, D: Tristate<E>, I> Tristate<E> for BitBang<C, D, I> {
    fn drive(&mut self) -> Result<(), E> {
        self.clock.drive()?;
        self.data.drive()
    }

    fn release(&mut self) -> Result<(), E> {
        self.clock.release()?;
        self.data.release()
    }
}

/// A clock pin, and a data pin that turns around when the chip answers. The data pin must be an
/// `OutputPin`, an `InputPin` and [`Tristate`].
#[derive(Debug)]
pub struct TwoWay<C, D> {
    pub(crate) clock: C,
    pub(crate) data: D,
}

impl<C, D> TwoWay<C, D> {
    /// Takes the two pins.
    pub const fn new(clock: C, data: D) -> Self {
        Self { clock, data }
    }

    /// Gives back the clock and data pins.
    pub fn into_pins(self) -> (C, D) {
        (self.clock, self.data)
    }
}

/// An `SpiBus` that this chip has to itself. Frames are padded in front to whole bytes, and
/// clocks that the latch needs are sent as bytes of zeros.
#[derive(Debug)]
pub struct Bus<S>(pub(crate) S);

impl<S> Bus<S> {
    /// Takes the bus.
    pub const fn new(bus: S) -> Self {
        Self(bus)
    }

    /// Gives back the bus.
    pub fn into_inner(self) -> S {
        self.0
    }
}

impl<E, S: Tristate<E>> Tristate<E> for Bus<S> {
    fn drive(&mut self) -> Result<(), E> {
        self.0.drive()
    }

    fn release(&mut self) -> Result<(), E> {
        self.0.release()
    }
}

/// An output pin with its levels turned over.
///
/// An `SpiDevice` drives its chip select low during a frame. For a part whose select is active
/// high, give the device `Inverted::new(pin)`.
#[derive(Debug)]
pub struct Inverted<O>(O);

impl<O> Inverted<O> {
    /// Takes the pin, and leaves it at its level.
    pub const fn new(pin: O) -> Self {
        Self(pin)
    }

    /// Gives back the pin.
    pub fn into_inner(self) -> O {
        self.0
    }
}

impl<O: ErrorType> ErrorType for Inverted<O> {
    type Error = O::Error;
}

impl<O: OutputPin> OutputPin for Inverted<O> {
    fn set_low(&mut self) -> Result<(), O::Error> {
        self.0.set_high()
    }

    fn set_high(&mut self) -> Result<(), O::Error> {
        self.0.set_low()
    }
}

//! What embedded-hal lacks for single pins.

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

// @generated from `mod asynch` in ../traits.rs. Edit that, and run `cargo xtask gen`.

use crate::clocks::Clocks;
use crate::describe::burst::Burst;
use crate::frame::Frame;
use crate::part::Part;

/// Carries frames to a chip of the part `P`.
pub trait Transport<P: Part> {
    /// The HAL's error.
    type Error;

    /// Whether a frame that is cut short can only reach the register that it was meant for.
    ///
    /// A transport that lets go of the select after half a frame makes the chip latch old and
    /// new bits together, at any address. The driver then trusts none of its shadow.
    const CONTAINS_FAULTS: bool = false;

    /// The bits of a burst must be a multiple of this.
    #[doc(hidden)]
    const BURST_STEP: usize = 1;

    /// The rates of the chip's clocks.
    fn clocks(&self) -> &Clocks<P>;

    /// Sends and latches one frame, within the part's timing limits.
    ///
    /// # Errors
    /// If the HAL fails. The next call must work whatever state this one left the pins in.
    fn send(&mut self, frame: Frame) -> Result<(), Self::Error>;

    /// Sends and latches a burst; or else the same writes, a frame each.
    #[doc(hidden)]
    fn send_burst(&mut self, burst: &Burst) -> Result<(), Self::Error> {
        for frame in burst.frames(P::CHIP) {
            self.send(frame)?;
        }
        Ok(())
    }

    /// Waits at least this long.
    fn pause(&mut self, ns: u32);
}

/// A transport that can bring back the value of a register.
#[diagnostic::on_unimplemented(
    message = "this transport cannot read this part",
    note = "bit-banged wires need an input pin, and a part that answers on its pixel bus \
            needs `ReadBack`"
)]
pub trait Readable<P: Part>: Transport<P> {
    /// Sends a frame and returns the value that the chip put out for it. For a part that
    /// answers in the next frame, that is the answer to the frame before.
    ///
    /// With `latch` false the frame is only sent to fetch such an answer, and need not take
    /// effect.
    ///
    /// # Errors
    /// If the HAL fails.
    fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Self::Error>;
}

/// A transport whose pins belong to the pixel bus while the chip streams.
#[diagnostic::on_unimplemented(
    message = "this part's serial pins are also pins of its pixel bus",
    note = "wrap the transport in `Shared`"
)]
pub trait Shares<P: Part>: Transport<P> {
    /// Stops driving the shared pins, and lets the chip drive them.
    ///
    /// # Errors
    /// If the HAL fails.
    fn hand_over(&mut self) -> Result<(), Self::Error>;

    /// Makes the chip let go of the shared pins, where a gate pin can, without driving them.
    ///
    /// # Errors
    /// If the HAL fails.
    fn hold_off(&mut self) -> Result<(), Self::Error>;
}

/// Samples the pixel bus, for parts that answer reads on it.
pub trait PixelBus<W> {
    /// The HAL's error.
    type Error;

    /// Fills `words` with the words of one register, in the order that the part's page gives.
    /// The lowest pin of the output mode is bit 0.
    ///
    /// # Errors
    /// If the HAL fails.
    fn sample(&mut self, words: &mut [W]) -> Result<(), Self::Error>;
}

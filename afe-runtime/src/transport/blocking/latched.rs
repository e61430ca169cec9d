// @generated from `mod asynch` in ../latched.rs. Edit that, and run `cargo xtask gen`.

use embedded_hal::digital::{ErrorType, OutputPin};
use embedded_hal::delay::DelayNs;

use super::{Latched, LatchedError};
use crate::clocks::Clocks;
use crate::describe::burst::Burst;
use crate::describe::time::Time;
use crate::frame::Frame;
use crate::part::Part;
use crate::transport::traits::blocking::{Readable, Transport};
use crate::transport::wires::traits::blocking::{Listens, Wires};

/// What a step of a frame returns.
pub type Outcome<P, W, L> =
    Result<(), LatchedError<<W as Wires<P>>::Error, <L as ErrorType>::Error>>;

/// Waits out a limit, if the part has it.
pub fn wait_for<P: Part, W, L, D: DelayNs>(port: &mut Latched<P, W, L, D>, time: Time) {
    if time != Time::NONE {
        port.delay.delay_ns(port.clocks.ns(time));
    }
}

/// Returns the clock and data wires to idle.
pub fn idle<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
    port: &mut Latched<P, W, L, D>,
) -> Outcome<P, W, L> {
    let idled = port.wires.idle(&mut port.delay, &port.clocks);
    idled.map_err(LatchedError::Wires)
}

/// Brings the latch pin to its shifting level, from whatever a cut frame left.
///
/// Where only the last bits count, a select that is still held stays held: letting go would
/// latch half a frame, while the next whole frame pushes that half out.
pub fn open<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
    port: &mut Latched<P, W, L, D>,
) -> Outcome<P, W, L> {
    let spec = &P::CHIP.port;
    if core::mem::replace(&mut port.unsettled, true) {
        if !spec.padding {
            wait_for(port, spec.timing.latch_setup);
            port.set_latch(!spec.latch.shifts_high())?;
        }
        wait_for(port, spec.timing.latch_hold);
        idle(port)?;
        wait_for(port, spec.timing.latch_width);
    }
    port.set_latch(spec.latch.shifts_high())?;
    wait_for(port, spec.timing.select_setup);
    Ok(())
}

/// Clocks out the lowest `count` bits.
pub fn shift<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
    port: &mut Latched<P, W, L, D>,
    bits: u64,
    count: u8,
) -> Outcome<P, W, L> {
    let shifted = port.wires.shift(bits, count, &mut port.delay, &port.clocks);
    shifted.map_err(LatchedError::Wires)
}

/// Latches the frame and returns the pin to idle.
pub fn close<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
    port: &mut Latched<P, W, L, D>,
) -> Outcome<P, W, L> {
    let spec = &P::CHIP.port;
    wait_for(port, spec.timing.latch_setup);
    port.set_latch(!spec.latch.shifts_high())?;
    wait_for(port, spec.timing.latch_hold);
    if spec.latch_clocks > 0 {
        shift(port, 0, spec.latch_clocks)?;
    }
    // Where the datasheet gives no width, the pulse is at least as long as one of the clock.
    let width = port.clocks.ns(spec.timing.latch_width);
    let half_period = port.clocks.half_period_ns();
    port.delay.delay_ns(width.max(half_period));
    if spec.latch.is_pulse() {
        port.set_latch(spec.latch.idles_high())?;
    }
    port.unsettled = false;
    Ok(())
}

impl<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs> Transport<P> for Latched<P, W, L, D> {
    type Error = LatchedError<W::Error, L::Error>;
    const CONTAINS_FAULTS: bool = P::CHIP.port.padding;
    const BURST_STEP: usize = W::BURST_STEP;

    fn clocks(&self) -> &Clocks<P> {
        &self.clocks
    }

    fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
        open(self)?;
        shift(self, frame.bits(), frame.width())?;
        close(self)
    }

    fn send_burst(&mut self, burst: &Burst) -> Result<(), Self::Error> {
        open(self)?;
        let shifted = self.wires.shift_burst(burst, &mut self.delay, &self.clocks);
        shifted.map_err(LatchedError::Wires)?;
        close(self)
    }

    fn pause(&mut self, ns: u32) {
        self.delay.delay_ns(ns);
    }
}

impl<P: Part, W: Listens<P>, L: OutputPin, D: DelayNs> Readable<P> for Latched<P, W, L, D> {
    fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Self::Error> {
        let spec = &P::CHIP.port;
        open(self)?;
        let heard = self
            .wires
            .listen(frame.bits(), &mut self.delay, &self.clocks);
        let value = heard.map_err(LatchedError::Wires)?.value(spec);
        // Latching would ask for one more answer, which may take a pin from the pixel bus.
        if latch || !spec.latch.is_pulse() || !spec.padding {
            close(self)?;
        }
        self.unsettled = false;
        Ok(value)
    }
}

//! Frames over wires and a latch pin.

use embedded_hal::digital::OutputPin;

use super::hal::delay::DelayNs;
use super::{Listens, Readable, Transport, Wires};
use crate::describe::Time;
use crate::part::Part;
use crate::transport::{Latched, LatchedError};
use crate::{Clocks, Frame};

pub(super) type Outcome<P, W, L> = Result<
    (),
    LatchedError<<W as Wires<P>>::Error, <L as embedded_hal::digital::ErrorType>::Error>,
>;

waits! {
    pub(super) async fn wait_for<P: Part, W: Sized, L: Sized, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
        time: Time,
    ) -> () {
        if time != Time::NONE {
            wait!(port.delay.delay_ns(port.clocks.ns(time)));
        }
    }

    /// Brings the latch pin to its shifting level, from whatever a cut frame left.
    ///
    /// Where only the last bits count, a select that is still held stays held: letting go would
    /// latch half a frame, while the next whole frame pushes that half out.
    pub(super) async fn open<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
    ) -> Outcome<P, W, L> {
        let spec = &P::CHIP.port;
        if core::mem::replace(&mut port.unsettled, true) {
            if !spec.padding {
                wait!(wait_for(port, spec.timing.latch_setup));
                port.latch.set_state((!spec.latch.shifts_high()).into()).map_err(LatchedError::Pin)?;
            }
            wait!(wait_for(port, spec.timing.latch_hold));
            wait!(port.wires.idle(&mut port.delay, &port.clocks)).map_err(LatchedError::Wires)?;
            wait!(wait_for(port, spec.timing.latch_width));
        }
        port.latch.set_state(spec.latch.shifts_high().into()).map_err(LatchedError::Pin)?;
        wait!(wait_for(port, spec.timing.select_setup));
        Ok(())
    }

    pub(super) async fn shift<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
        bits: u64,
        count: u8,
    ) -> Outcome<P, W, L> {
        wait!(port.wires.shift(bits, count, &mut port.delay, &port.clocks)).map_err(LatchedError::Wires)
    }

    /// Latches the frame and returns the pin to idle.
    pub(super) async fn close<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
    ) -> Outcome<P, W, L> {
        let spec = &P::CHIP.port;
        wait!(wait_for(port, spec.timing.latch_setup));
        port.latch.set_state((!spec.latch.shifts_high()).into()).map_err(LatchedError::Pin)?;
        wait!(wait_for(port, spec.timing.latch_hold));
        if spec.latch_clocks > 0 {
            wait!(shift(port, 0, spec.latch_clocks))?;
        }
        // Where the datasheet gives no width, the pulse is at least as long as one of the clock.
        let width = port.clocks.ns(spec.timing.latch_width).max(port.clocks.half_period_ns());
        wait!(port.delay.delay_ns(width));
        if spec.latch.is_pulse() {
            port.latch.set_state(spec.latch.idles_high().into()).map_err(LatchedError::Pin)?;
        }
        port.unsettled = false;
        Ok(())
    }
}

impl<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs> Transport<P> for Latched<P, W, L, D> {
    type Error = LatchedError<W::Error, L::Error>;
    const CONTAINS_FAULTS: bool = P::CHIP.port.padding;

    fn clocks(&self) -> &Clocks<P> {
        &self.clocks
    }

    waits! {
        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            wait!(open(self))?;
            wait!(shift(self, frame.bits(), frame.width()))?;
            wait!(close(self))
        }

        async fn pause(&mut self, ns: u32) -> () {
            wait!(self.delay.delay_ns(ns));
        }
    }
}

impl<P: Part, W: Listens<P>, L: OutputPin, D: DelayNs> Readable<P> for Latched<P, W, L, D> {
    waits! {
        async fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Self::Error> {
            let spec = &P::CHIP.port;
            wait!(open(self))?;
            let heard = wait!(self.wires.listen(frame.bits(), &mut self.delay, &self.clocks));
            let value = heard.map_err(LatchedError::Wires)?.value(spec);
            // Latching would ask for one more answer, which may take a pin from the pixel bus.
            if latch || !spec.latch.is_pulse() || !spec.padding {
                wait!(close(self))?;
            }
            self.unsettled = false;
            Ok(value)
        }
    }
}

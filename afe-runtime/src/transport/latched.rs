//! Frames over wires and a latch pin.

use core::fmt;

use embedded_hal::digital::OutputPin;

use crate::clocks::Clocks;
use crate::part::Part;

/// Frames over [`wires`](super::wires), ended by a latch or select pin that this transport drives
/// itself.
#[derive(Debug)]
pub struct Latched<P: Part, W, L, D> {
    pub(super) wires: W,
    pub(super) latch: L,
    pub(super) delay: D,
    pub(super) clocks: Clocks<P>,
    /// Whether the pins may be away from idle: at first, and after a cut frame.
    pub(super) unsettled: bool,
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

impl<P: Part, W, L: OutputPin, D> Latched<P, W, L, D> {
    #[inline(always)]
    pub(super) fn set_latch<E>(&mut self, high: bool) -> Result<(), LatchedError<E, L::Error>> {
        self.latch.set_state(high.into()).map_err(LatchedError::Pin)
    }
}

/// The HAL's error from a [`Latched`] or [`Shared`](super::Shared) transport.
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

#[rustfmt::skip]
#[path = "blocking/latched.rs"]
pub(super) mod blocking;

#[cfg(feature = "async")]
pub(super) mod asynch {
    use embedded_hal::digital::{ErrorType, OutputPin};
    use embedded_hal_async::delay::DelayNs;

    use super::{Latched, LatchedError};
    use crate::clocks::Clocks;
    use crate::describe::burst::Burst;
    use crate::describe::time::Time;
    use crate::frame::Frame;
    use crate::part::Part;
    use crate::transport::traits::asynch::{Readable, Transport};
    use crate::transport::wires::traits::asynch::{Listens, Wires};

    /// What a step of a frame returns.
    pub type Outcome<P, W, L> =
        Result<(), LatchedError<<W as Wires<P>>::Error, <L as ErrorType>::Error>>;

    /// Waits out a limit, if the part has it.
    pub async fn wait_for<P: Part, W, L, D: DelayNs>(port: &mut Latched<P, W, L, D>, time: Time) {
        if time != Time::NONE {
            port.delay.delay_ns(port.clocks.ns(time)).await;
        }
    }

    /// Returns the clock and data wires to idle.
    pub async fn idle<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
    ) -> Outcome<P, W, L> {
        let idled = port.wires.idle(&mut port.delay, &port.clocks);
        idled.await.map_err(LatchedError::Wires)
    }

    /// Brings the latch pin to its shifting level, from whatever a cut frame left.
    ///
    /// Where only the last bits count, a select that is still held stays held: letting go would
    /// latch half a frame, while the next whole frame pushes that half out.
    pub async fn open<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
    ) -> Outcome<P, W, L> {
        let spec = &P::CHIP.port;
        if core::mem::replace(&mut port.unsettled, true) {
            if !spec.padding {
                wait_for(port, spec.timing.latch_setup).await;
                port.set_latch(!spec.latch.shifts_high())?;
            }
            wait_for(port, spec.timing.latch_hold).await;
            idle(port).await?;
            wait_for(port, spec.timing.latch_width).await;
        }
        port.set_latch(spec.latch.shifts_high())?;
        wait_for(port, spec.timing.select_setup).await;
        Ok(())
    }

    /// Clocks out the lowest `count` bits.
    pub async fn shift<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
        bits: u64,
        count: u8,
    ) -> Outcome<P, W, L> {
        let shifted = port.wires.shift(bits, count, &mut port.delay, &port.clocks);
        shifted.await.map_err(LatchedError::Wires)
    }

    /// Latches the frame and returns the pin to idle.
    pub async fn close<P: Part, W: Wires<P>, L: OutputPin, D: DelayNs>(
        port: &mut Latched<P, W, L, D>,
    ) -> Outcome<P, W, L> {
        let spec = &P::CHIP.port;
        wait_for(port, spec.timing.latch_setup).await;
        port.set_latch(!spec.latch.shifts_high())?;
        wait_for(port, spec.timing.latch_hold).await;
        if spec.latch_clocks > 0 {
            shift(port, 0, spec.latch_clocks).await?;
        }
        // Where the datasheet gives no width, the pulse is at least as long as one of the clock.
        let width = port.clocks.ns(spec.timing.latch_width);
        let half_period = port.clocks.half_period_ns();
        port.delay.delay_ns(width.max(half_period)).await;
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

        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            open(self).await?;
            shift(self, frame.bits(), frame.width()).await?;
            close(self).await
        }

        async fn send_burst(&mut self, burst: &Burst) -> Result<(), Self::Error> {
            open(self).await?;
            let shifted = self.wires.shift_burst(burst, &mut self.delay, &self.clocks);
            shifted.await.map_err(LatchedError::Wires)?;
            close(self).await
        }

        async fn pause(&mut self, ns: u32) {
            self.delay.delay_ns(ns).await;
        }
    }

    impl<P: Part, W: Listens<P>, L: OutputPin, D: DelayNs> Readable<P> for Latched<P, W, L, D> {
        async fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Self::Error> {
            let spec = &P::CHIP.port;
            open(self).await?;
            let heard = self
                .wires
                .listen(frame.bits(), &mut self.delay, &self.clocks);
            let value = heard.await.map_err(LatchedError::Wires)?.value(spec);
            // Latching would ask for one more answer, which may take a pin from the pixel bus.
            if latch || !spec.latch.is_pulse() || !spec.padding {
                close(self).await?;
            }
            self.unsettled = false;
            Ok(value)
        }
    }
}

//! Frames through an `SpiDevice`.

use crate::clocks::Clocks;
use crate::part::{HasSelect, Part, TakesBytes};

/// Frames through an `SpiDevice`, whose chip select is the part's select.
///
/// A device drives its select low during a frame, and cannot be asked which way it is wired. For a
/// part whose select is active high, give it an [`Inverted`](super::wires::Inverted) pin or put an
/// inverter on the board.
///
/// To read a part whose data pin is two-way, wire MISO to that pin and MOSI to it through a
/// resistor of a few kilohms, since the controller drives MOSI throughout.
#[derive(Debug)]
pub struct Spi<P: Part, S, D> {
    device: S,
    delay: D,
    clocks: Clocks<P>,
    /// Whether a dropped future may have left the select held.
    unsettled: bool,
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


#[rustfmt::skip]
#[path = "blocking/spi.rs"]
mod blocking;

#[cfg(feature = "async")]
mod asynch {
    use embedded_hal::spi::Operation;
    use embedded_hal_async::delay::DelayNs;
    use embedded_hal_async::spi::SpiDevice;

    use super::Spi;
    use crate::clocks::Clocks;
    use crate::describe::burst::Burst;
    use crate::describe::time::Time;
    use crate::frame::Frame;
    use crate::part::{HasSelect, ReadsSerially, TakesBytes};
    use crate::transport::heard::{Heard, byte_count};
    use crate::transport::traits::asynch::{Readable, Transport};

    /// The wait comes first, so that it also follows a frame that failed or was dropped.
    #[inline(always)]
    async fn after_gap<P: HasSelect, S: SpiDevice, D: DelayNs>(
        spi: &mut Spi<P, S, D>,
        operations: &mut [Operation<'_, u8>],
    ) -> Result<(), S::Error> {
        let timing = &P::CHIP.port.timing;
        let width = spi.clocks.ns(timing.latch_width);
        let hold = spi.clocks.ns(timing.latch_hold);
        if timing.latch_width != Time::NONE || timing.latch_hold != Time::NONE {
            spi.delay.delay_ns(width.max(hold)).await;
        }
        spi.device.transaction(operations).await
    }

    /// One frame, with the waits around its select.
    #[inline(always)]
    async fn transact<P: HasSelect, S: SpiDevice, D: DelayNs>(
        spi: &mut Spi<P, S, D>,
        operation: Operation<'_, u8>,
    ) -> Result<(), S::Error> {
        let port = &P::CHIP.port;
        if !port.padding && core::mem::replace(&mut spi.unsettled, true) {
            // An empty transaction ends the cut frame, which the next would otherwise continue.
            after_gap(spi, &mut []).await?;
        }
        // A device may have no delay of its own, so it is asked for one only as a last resort.
        if port.spi_clock_covers_select(|time| spi.clocks.ns(time)) {
            after_gap(spi, &mut [operation]).await?;
        } else {
            let before = Operation::DelayNs(spi.clocks.ns(port.timing.select_setup));
            let after = Operation::DelayNs(spi.clocks.ns(port.timing.latch_setup));
            after_gap(spi, &mut [before, operation, after]).await?;
        }
        if !port.padding {
            spi.unsettled = false;
        }
        Ok(())
    }

    impl<P: HasSelect + TakesBytes, S: SpiDevice, D: DelayNs> Transport<P> for Spi<P, S, D> {
        type Error = S::Error;
        const BURST_STEP: usize = 8;

        fn clocks(&self) -> &Clocks<P> {
            &self.clocks
        }

        #[inline(always)]
        async fn send(&mut self, frame: Frame) -> Result<(), S::Error> {
            let bytes = frame.bits().to_be_bytes();
            let start = const { 8 - byte_count(P::CHIP.port.frame.width) };
            let sent = bytes.get(start..).unwrap_or_default();
            transact(self, Operation::Write(sent)).await
        }

        async fn send_burst(&mut self, burst: &Burst) -> Result<(), S::Error> {
            transact(self, Operation::Write(burst.bytes())).await
        }

        async fn pause(&mut self, ns: u32) {
            self.delay.delay_ns(ns).await;
        }
    }

    impl<P: HasSelect + TakesBytes + ReadsSerially, S: SpiDevice, D: DelayNs> Readable<P>
        for Spi<P, S, D>
    {
        async fn exchange(&mut self, frame: Frame, _latch: bool) -> Result<u32, S::Error> {
            let mut bytes = frame.bits().to_be_bytes();
            let count = byte_count(frame.width());
            let sent = bytes.get_mut(8 - count..).unwrap_or_default();
            transact(self, Operation::TransferInPlace(sent)).await?;
            Ok(Heard::from_bytes(bytes, count).value(&P::CHIP.port))
        }
    }
}

//! Frames through an `SpiDevice`.

use embedded_hal::spi::Operation;

use super::hal::delay::DelayNs;
use super::hal::spi::SpiDevice;
use super::{Readable, Transport};
use crate::describe::Time;
use crate::part::{HasSelect, ReadsSerially, TakesBytes};
use crate::transport::{Heard, Spi, byte_count};
use crate::{Clocks, Frame};

waits! {
    /// The wait comes first, so that it also follows a frame that failed or was dropped.
    #[inline(always)]
    async fn after_gap<P: HasSelect, S: SpiDevice, D: DelayNs>(
        spi: &mut Spi<P, S, D>,
        operations: &mut [Operation<'_, u8>],
    ) -> Result<(), S::Error> {
        let timing = &P::CHIP.port.timing;
        let gap = spi.clocks.ns(timing.latch_width).max(spi.clocks.ns(timing.latch_hold));
        if timing.latch_width != Time::NONE || timing.latch_hold != Time::NONE {
            wait!(spi.delay.delay_ns(gap));
        }
        wait!(spi.device.transaction(operations))
    }

    #[inline(always)]
    async fn transact<P: HasSelect, S: SpiDevice, D: DelayNs>(
        spi: &mut Spi<P, S, D>,
        operation: Operation<'_, u8>,
    ) -> Result<(), S::Error> {
        let port = &P::CHIP.port;
        if !port.padding && core::mem::replace(&mut spi.unsettled, true) {
            // An empty transaction ends the cut frame, which the next would otherwise continue.
            wait!(after_gap(spi, &mut []))?;
        }
        // A device may have no delay of its own, so it is asked for one only where nothing else serves.
        if port.spi_clock_covers_select(|time| spi.clocks.ns(time)) {
            wait!(after_gap(spi, &mut [operation]))?;
        } else {
            let before = Operation::DelayNs(spi.clocks.ns(port.timing.select_setup));
            let after = Operation::DelayNs(spi.clocks.ns(port.timing.latch_setup));
            wait!(after_gap(spi, &mut [before, operation, after]))?;
        }
        if !port.padding {
            spi.unsettled = false;
        }
        Ok(())
    }
}

impl<P: HasSelect + TakesBytes, S: SpiDevice, D: DelayNs> Transport<P> for Spi<P, S, D> {
    type Error = S::Error;

    fn clocks(&self) -> &Clocks<P> {
        &self.clocks
    }

    waits! {
        #[inline(always)]
        async fn send(&mut self, frame: Frame) -> Result<(), S::Error> {
            let bytes = frame.bits().to_be_bytes();
            let start = const { 8 - byte_count(P::CHIP.port.frame.width) };
            wait!(transact(self, Operation::Write(bytes.get(start..).unwrap_or_default())))
        }

        async fn pause(&mut self, ns: u32) -> () {
            wait!(self.delay.delay_ns(ns));
        }
    }
}

impl<P: HasSelect + TakesBytes + ReadsSerially, S: SpiDevice, D: DelayNs> Readable<P>
    for Spi<P, S, D>
{
    waits! {
        async fn exchange(&mut self, frame: Frame, _latch: bool) -> Result<u32, S::Error> {
            let mut bytes = frame.bits().to_be_bytes();
            let count = byte_count(frame.width());
            let sent = bytes.get_mut(8 - count..).unwrap_or_default();
            wait!(transact(self, Operation::TransferInPlace(sent)))?;
            Ok(Heard::from_bytes(bytes, count).value(&P::CHIP.port))
        }
    }
}

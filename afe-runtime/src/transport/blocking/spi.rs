// @generated from `mod asynch` in ../spi.rs. Edit that, and run `cargo xtask gen`.

use embedded_hal::spi::Operation;
use embedded_hal::delay::DelayNs;
use embedded_hal::spi::SpiDevice;

use super::Spi;
use crate::clocks::Clocks;
use crate::describe::burst::Burst;
use crate::describe::time::Time;
use crate::frame::Frame;
use crate::part::{HasSelect, ReadsSerially, TakesBytes};
use crate::transport::heard::{Heard, byte_count};
use crate::transport::traits::blocking::{Readable, Transport};

/// The wait comes first, so that it also follows a frame that failed or was dropped.
#[inline(always)]
fn after_gap<P: HasSelect, S: SpiDevice, D: DelayNs>(
    spi: &mut Spi<P, S, D>,
    operations: &mut [Operation<'_, u8>],
) -> Result<(), S::Error> {
    let timing = &P::CHIP.port.timing;
    let width = spi.clocks.ns(timing.latch_width);
    let hold = spi.clocks.ns(timing.latch_hold);
    if timing.latch_width != Time::NONE || timing.latch_hold != Time::NONE {
        spi.delay.delay_ns(width.max(hold));
    }
    spi.device.transaction(operations)
}

/// One frame, with the waits around its select.
#[inline(always)]
fn transact<P: HasSelect, S: SpiDevice, D: DelayNs>(
    spi: &mut Spi<P, S, D>,
    operation: Operation<'_, u8>,
) -> Result<(), S::Error> {
    let port = &P::CHIP.port;
    if !port.padding && core::mem::replace(&mut spi.unsettled, true) {
        // An empty transaction ends the cut frame, which the next would otherwise continue.
        after_gap(spi, &mut [])?;
    }
    // A device may have no delay of its own, so it is asked for one only as a last resort.
    if port.spi_clock_covers_select(|time| spi.clocks.ns(time)) {
        after_gap(spi, &mut [operation])?;
    } else {
        let before = Operation::DelayNs(spi.clocks.ns(port.timing.select_setup));
        let after = Operation::DelayNs(spi.clocks.ns(port.timing.latch_setup));
        after_gap(spi, &mut [before, operation, after])?;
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
    fn send(&mut self, frame: Frame) -> Result<(), S::Error> {
        let bytes = frame.bits().to_be_bytes();
        let start = const { 8 - byte_count(P::CHIP.port.frame.width) };
        let sent = bytes.get(start..).unwrap_or_default();
        transact(self, Operation::Write(sent))
    }

    fn send_burst(&mut self, burst: &Burst) -> Result<(), S::Error> {
        transact(self, Operation::Write(burst.bytes()))
    }

    fn pause(&mut self, ns: u32) {
        self.delay.delay_ns(ns);
    }
}

impl<P: HasSelect + TakesBytes + ReadsSerially, S: SpiDevice, D: DelayNs> Readable<P>
    for Spi<P, S, D>
{
    fn exchange(&mut self, frame: Frame, _latch: bool) -> Result<u32, S::Error> {
        let mut bytes = frame.bits().to_be_bytes();
        let count = byte_count(frame.width());
        let sent = bytes.get_mut(8 - count..).unwrap_or_default();
        transact(self, Operation::TransferInPlace(sent))?;
        Ok(Heard::from_bytes(bytes, count).value(&P::CHIP.port))
    }
}

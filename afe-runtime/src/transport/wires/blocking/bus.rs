// @generated from `mod asynch` in ../bus.rs. Edit that, and run `cargo xtask gen`.

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::SpiBus;

use super::Bus;
use crate::clocks::Clocks;
use crate::describe::burst::Burst;
use crate::part::{ReadsSerially, TakesBytes};
use crate::transport::heard::{Heard, byte_count};
use crate::transport::wires::traits::blocking::{Listens, Wires};

impl<P: TakesBytes, S: SpiBus> Wires<P> for Bus<S> {
    type Error = S::Error;
    const BURST_STEP: usize = 8;

    fn idle(&mut self, _: &mut impl DelayNs, _: &Clocks<P>) -> Result<(), S::Error> {
        self.0.flush()
    }

    fn shift(
        &mut self,
        bits: u64,
        count: u8,
        _: &mut impl DelayNs,
        _: &Clocks<P>,
    ) -> Result<(), S::Error> {
        let bytes = bits.to_be_bytes();
        let sent = bytes.get(8 - byte_count(count)..).unwrap_or_default();
        self.0.write(sent)?;
        // A write may return before its last bit is out, and the latch must come after it.
        self.0.flush()
    }

    fn shift_burst(
        &mut self,
        burst: &Burst,
        _: &mut impl DelayNs,
        _: &Clocks<P>,
    ) -> Result<(), S::Error> {
        self.0.write(burst.bytes())?;
        self.0.flush()
    }
}

impl<P: TakesBytes + ReadsSerially, S: SpiBus> Listens<P> for Bus<S> {
    fn listen(
        &mut self,
        bits: u64,
        _: &mut impl DelayNs,
        _: &Clocks<P>,
    ) -> Result<Heard, S::Error> {
        let mut bytes = bits.to_be_bytes();
        let count = byte_count(P::CHIP.port.frame.width);
        let sent = bytes.get_mut(8 - count..).unwrap_or_default();
        self.0.transfer_in_place(sent)?;
        self.0.flush()?;
        Ok(Heard::from_bytes(bytes, count))
    }
}

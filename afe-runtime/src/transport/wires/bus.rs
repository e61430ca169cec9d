//! Wires that an SPI controller drives.

use super::pins::Tristate;

/// An `SpiBus` that this chip has to itself. Frames are padded in front to whole bytes, and
/// clocks that the latch needs are sent as bytes of zeros.
#[derive(Debug)]
pub struct Bus<S>(S);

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


#[rustfmt::skip]
#[path = "blocking/bus.rs"]
mod blocking;

#[cfg(feature = "async")]
mod asynch {
    use embedded_hal_async::delay::DelayNs;
    use embedded_hal_async::spi::SpiBus;

    use super::Bus;
    use crate::clocks::Clocks;
    use crate::describe::burst::Burst;
    use crate::part::{ReadsSerially, TakesBytes};
    use crate::transport::heard::{Heard, byte_count};
    use crate::transport::wires::traits::asynch::{Listens, Wires};

    impl<P: TakesBytes, S: SpiBus> Wires<P> for Bus<S> {
        type Error = S::Error;
        const BURST_STEP: usize = 8;

        async fn idle(&mut self, _: &mut impl DelayNs, _: &Clocks<P>) -> Result<(), S::Error> {
            self.0.flush().await
        }

        async fn shift(
            &mut self,
            bits: u64,
            count: u8,
            _: &mut impl DelayNs,
            _: &Clocks<P>,
        ) -> Result<(), S::Error> {
            let bytes = bits.to_be_bytes();
            let sent = bytes.get(8 - byte_count(count)..).unwrap_or_default();
            self.0.write(sent).await?;
            // A write may return before its last bit is out, and the latch must come after it.
            self.0.flush().await
        }

        async fn shift_burst(
            &mut self,
            burst: &Burst,
            _: &mut impl DelayNs,
            _: &Clocks<P>,
        ) -> Result<(), S::Error> {
            self.0.write(burst.bytes()).await?;
            self.0.flush().await
        }
    }

    impl<P: TakesBytes + ReadsSerially, S: SpiBus> Listens<P> for Bus<S> {
        async fn listen(
            &mut self,
            bits: u64,
            _: &mut impl DelayNs,
            _: &Clocks<P>,
        ) -> Result<Heard, S::Error> {
            let mut bytes = bits.to_be_bytes();
            let count = byte_count(P::CHIP.port.frame.width);
            let sent = bytes.get_mut(8 - count..).unwrap_or_default();
            self.0.transfer_in_place(sent).await?;
            self.0.flush().await?;
            Ok(Heard::from_bytes(bytes, count))
        }
    }
}

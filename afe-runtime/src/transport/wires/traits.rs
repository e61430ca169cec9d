//! What a latched transport needs from its wires.

#[rustfmt::skip]
#[path = "blocking/traits.rs"]
pub(crate) mod blocking;

#[cfg(feature = "async")]
pub(crate) mod asynch {
    use embedded_hal_async::delay::DelayNs;

    use crate::clocks::Clocks;
    use crate::describe::burst::Burst;
    use crate::part::Part;
    use crate::transport::heard::Heard;

    /// A clock and a data wire: one of the types in [`wires`](crate::transport::wires). Use it in
    /// bounds; only this crate implements it.
    pub trait Wires<P: Part> {
        /// The HAL's error.
        type Error;

        /// The bits of a burst must be a multiple of this.
        #[doc(hidden)]
        const BURST_STEP: usize = 1;

        /// Returns the wires to idle, whatever was done to them before.
        async fn idle(
            &mut self,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), Self::Error>;

        /// Clocks out the lowest `count` bits, highest first, after any padding.
        async fn shift(
            &mut self,
            bits: u64,
            count: u8,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), Self::Error>;

        /// Clocks out a burst.
        #[doc(hidden)]
        async fn shift_burst(
            &mut self,
            burst: &Burst,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), Self::Error> {
            for (bits, count) in burst.pieces() {
                self.shift(bits.into(), count, delay, clocks).await?;
            }
            Ok(())
        }
    }

    /// [`Wires`] on which the chip's answer comes back.
    #[diagnostic::on_unimplemented(message = "these wires have no input for the chip's answer")]
    pub trait Listens<P: Part>: Wires<P> {
        /// As `shift` for a whole frame, and returns what the chip put out.
        async fn listen(
            &mut self,
            bits: u64,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<Heard, Self::Error>;
    }
}

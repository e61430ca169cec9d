//! Wires that software toggles.

use super::pins::Tristate;

/// Stands where a [`BitBang`] has no input pin.
#[derive(Debug)]
#[non_exhaustive]
pub struct NoPin;

/// A clock and a data pin that software toggles, and perhaps an input for the chip's answers.
#[derive(Debug)]
pub struct BitBang<C, D, I = NoPin> {
    clock: C,
    data: D,
    input: I,
}

impl<C, D> BitBang<C, D> {
    /// Wires that only write.
    pub const fn new(clock: C, data: D) -> Self {
        Self {
            clock,
            data,
            input: NoPin,
        }
    }
}

impl<C, D, I> BitBang<C, D, I> {
    /// Wires that also read, with `input` on the chip's data output.
    pub const fn with_input(clock: C, data: D, input: I) -> Self {
        Self { clock, data, input }
    }

    /// Gives back the clock, data and input pins.
    pub fn into_pins(self) -> (C, D, I) {
        (self.clock, self.data, self.input)
    }
}

impl<E, C: Tristate<E>, D: Tristate<E>, I> Tristate<E> for BitBang<C, D, I> {
    fn drive(&mut self) -> Result<(), E> {
        self.clock.drive()?;
        self.data.drive()
    }

    fn release(&mut self) -> Result<(), E> {
        self.clock.release()?;
        self.data.release()
    }
}


#[rustfmt::skip]
#[path = "blocking/bit_bang.rs"]
mod blocking;

#[cfg(feature = "async")]
mod asynch {
    use embedded_hal::digital::{InputPin, OutputPin};
    use embedded_hal_async::delay::DelayNs;

    use super::BitBang;
    use crate::clocks::Clocks;
    use crate::part::{HasDataOut, Part};
    use crate::transport::heard::Heard;
    use crate::transport::wires::clocking::asynch::{clock_bits, idle_clock, shift_out};
    use crate::transport::wires::clocking::put_bit;
    use crate::transport::wires::traits::asynch::{Listens, Wires};

    impl<P: Part, C: OutputPin, D: OutputPin<Error = C::Error>, I> Wires<P> for BitBang<C, D, I> {
        type Error = C::Error;

        async fn idle(
            &mut self,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), C::Error> {
            idle_clock(&mut self.clock, delay, clocks).await
        }

        async fn shift(
            &mut self,
            bits: u64,
            count: u8,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), C::Error> {
            shift_out(&mut self.clock, &mut self.data, bits, count, delay, clocks).await
        }
    }

    impl<P, C, D, I> Listens<P> for BitBang<C, D, I>
    where
        P: HasDataOut,
        C: OutputPin,
        D: OutputPin<Error = C::Error>,
        I: InputPin<Error = C::Error>,
    {
        async fn listen(
            &mut self,
            bits: u64,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<Heard, C::Error> {
            let put = |data: &mut _, bit| put_bit(data, bits, bit);
            let get = |_: &mut _, _| self.input.is_high();
            let count = P::CHIP.port.frame.width;
            let clock = &mut self.clock;
            clock_bits(clock, &mut self.data, count, put, get, delay, clocks).await
        }
    }
}

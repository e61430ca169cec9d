//! Shifting bits over the clock and data wires.

use embedded_hal::digital::{InputPin, OutputPin};

use super::hal::delay::DelayNs;
use super::hal::spi::SpiBus;
use crate::Clocks;
use crate::describe::Answer;
use crate::part::{HasDataOut, Part, ReadsSerially, TakesBytes};
use crate::transport::wires::{BitBang, Bus, Tristate, TwoWay};
use crate::transport::{Heard, byte_count};

/// A clock and a data wire.
#[allow(missing_docs)]
pub trait Wires<P: Part> {
    type Error;

    waits! {
        /// Returns the wires to idle, whatever was done to them before.
        async fn idle(&mut self, delay: &mut impl DelayNs, clocks: &Clocks<P>) -> Result<(), Self::Error>;

        /// Clocks out the lowest `count` bits, highest first, after any zeros needed as padding.
        async fn shift(
            &mut self,
            bits: u64,
            count: u8,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), Self::Error>;
    }
}

/// Wires on which the chip's answer comes back.
#[allow(missing_docs)]
#[diagnostic::on_unimplemented(message = "these wires have no input for the chip's answer")]
pub trait Listens<P: Part>: Wires<P> {
    waits! {
        /// As `shift` for a whole frame, and returns what the chip put out.
        async fn listen(
            &mut self,
            bits: u64,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<Heard, Self::Error>;
    }
}

waits! {
    async fn idle_clock<P: Part, C: OutputPin>(
        clock: &mut C,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<(), C::Error> {
        // After a cut frame this is an edge, so it too keeps its distance from the others.
        wait!(delay.delay_ns(clocks.half_period_ns()));
        clock.set_state(P::CHIP.port.clock_idle.is_high().into())?;
        wait!(delay.delay_ns(clocks.half_period_ns()));
        Ok(())
    }

    /// Makes `count` clocks. `put` sets bit `n` up, and `get` reads just before the chip's sample.
    async fn clock_bits<P: Part, C: OutputPin, D: Sized>(
        clock: &mut C,
        data: &mut D,
        count: u8,
        mut put: impl FnMut(&mut D, u8) -> Result<(), C::Error>,
        mut get: impl FnMut(&mut D, u8) -> Result<bool, C::Error>,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<Heard, C::Error> {
        let (port, half) = (&P::CHIP.port, clocks.half_period_ns());
        let mut heard = Heard { bits: 0, count };
        for bit in (0..count).rev() {
            if !port.samples_first() {
                clock.set_state((!port.samples_high()).into())?;
            }
            put(data, bit)?;
            wait!(delay.delay_ns(half));
            heard.bits = heard.bits << 1 | u64::from(get(data, bit)?);
            clock.set_state(port.samples_high().into())?;
            wait!(delay.delay_ns(half));
            if port.samples_first() {
                clock.set_state((!port.samples_high()).into())?;
            }
        }
        Ok(heard)
    }

    async fn shift_out<P: Part, C: OutputPin>(
        clock: &mut C,
        data: &mut impl OutputPin<Error = C::Error>,
        bits: u64,
        count: u8,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<(), C::Error> {
        let put = |data: &mut _, bit| put_bit(data, bits, bit);
        wait!(clock_bits(clock, data, count, put, |_, _| Ok(false), delay, clocks)).map(drop)
    }
}

fn put_bit<D: OutputPin>(data: &mut D, bits: u64, bit: u8) -> Result<(), D::Error> {
    data.set_state((bits.wrapping_shr(bit.into()) & 1 != 0).into())
}

impl<P: Part, C: OutputPin, D: OutputPin<Error = C::Error>, I> Wires<P> for BitBang<C, D, I> {
    type Error = C::Error;

    waits! {
        async fn idle(&mut self, delay: &mut impl DelayNs, clocks: &Clocks<P>) -> Result<(), C::Error> {
            wait!(idle_clock(&mut self.clock, delay, clocks))
        }

        async fn shift(
            &mut self,
            bits: u64,
            count: u8,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), C::Error> {
            wait!(shift_out(&mut self.clock, &mut self.data, bits, count, delay, clocks))
        }
    }
}

impl<P, C, D, I> Listens<P> for BitBang<C, D, I>
where
    P: HasDataOut,
    C: OutputPin,
    D: OutputPin<Error = C::Error>,
    I: InputPin<Error = C::Error>,
{
    waits! {
        async fn listen(
            &mut self,
            bits: u64,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<Heard, C::Error> {
            let put = |data: &mut _, bit| put_bit(data, bits, bit);
            let get = |_: &mut _, _| self.input.is_high();
            let count = P::CHIP.port.frame.width;
            wait!(clock_bits(&mut self.clock, &mut self.data, count, put, get, delay, clocks))
        }
    }
}

impl<P: Part, C: OutputPin, D: OutputPin<Error = C::Error> + Tristate<C::Error>> Wires<P>
    for TwoWay<C, D>
{
    type Error = C::Error;

    waits! {
        async fn idle(&mut self, delay: &mut impl DelayNs, clocks: &Clocks<P>) -> Result<(), C::Error> {
            wait!(idle_clock(&mut self.clock, delay, clocks))
        }

        async fn shift(
            &mut self,
            bits: u64,
            count: u8,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<(), C::Error> {
            self.data.drive()?;
            wait!(shift_out(&mut self.clock, &mut self.data, bits, count, delay, clocks))
        }
    }
}

impl<P, C, D> Listens<P> for TwoWay<C, D>
where
    P: ReadsSerially,
    C: OutputPin,
    D: OutputPin<Error = C::Error> + InputPin + Tristate<C::Error>,
{
    waits! {
        async fn listen(
            &mut self,
            bits: u64,
            delay: &mut impl DelayNs,
            clocks: &Clocks<P>,
        ) -> Result<Heard, C::Error> {
            const {
                assert!(
                    matches!(P::CHIP.port.answer(), Some(Answer::SameFrame { .. })),
                    "this part answers while it takes the next frame, so one pin cannot do both: use `BitBang::with_input`"
                );
            }
            let (port, half) = (&P::CHIP.port, clocks.half_period_ns());
            let tail = port.frame.tail_width();
            let head = port.frame.width.saturating_sub(tail + 1);
            wait!(self.shift(bits.wrapping_shr(u32::from(tail) + 1), head, delay, clocks))?;
            // The chip drives from the edge after the last bit that it takes, so that bit is
            // clocked by hand and the pin is let go in between.
            self.clock.set_state((!port.samples_high()).into())?;
            put_bit(&mut self.data, bits, tail)?;
            wait!(delay.delay_ns(half));
            self.clock.set_state(port.samples_high().into())?;
            wait!(delay.delay_ns(half));
            self.data.release()?;
            self.clock.set_state(port.clock_idle.is_high().into())?;
            let get = |data: &mut D, _| data.is_high();
            wait!(clock_bits(&mut self.clock, &mut self.data, tail, |_, _| Ok(()), get, delay, clocks))
        }
    }
}

impl<P: TakesBytes, S: SpiBus> Wires<P> for Bus<S> {
    type Error = S::Error;

    waits! {
        async fn idle(&mut self, _: &mut impl DelayNs, _: &Clocks<P>) -> Result<(), S::Error> {
            wait!(self.0.flush())
        }

        async fn shift(&mut self, bits: u64, count: u8, _: &mut impl DelayNs, _: &Clocks<P>) -> Result<(), S::Error> {
            let bytes = bits.to_be_bytes();
            wait!(self.0.write(bytes.get(8 - byte_count(count)..).unwrap_or_default()))?;
            // A write may return before its last bit is out, and the latch must come after it.
            wait!(self.0.flush())
        }
    }
}

impl<P: TakesBytes + ReadsSerially, S: SpiBus> Listens<P> for Bus<S> {
    waits! {
        async fn listen(&mut self, bits: u64, _: &mut impl DelayNs, _: &Clocks<P>) -> Result<Heard, S::Error> {
            let (mut bytes, count) = (bits.to_be_bytes(), byte_count(P::CHIP.port.frame.width));
            wait!(self.0.transfer_in_place(bytes.get_mut(8 - count..).unwrap_or_default()))?;
            wait!(self.0.flush())?;
            Ok(Heard::from_bytes(bytes, count))
        }
    }
}

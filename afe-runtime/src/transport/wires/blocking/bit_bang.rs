// @generated from `mod asynch` in ../bit_bang.rs. Edit that, and run `cargo xtask gen`.

use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::delay::DelayNs;

use super::BitBang;
use crate::clocks::Clocks;
use crate::part::{HasDataOut, Part};
use crate::transport::heard::Heard;
use crate::transport::wires::clocking::blocking::{clock_bits, idle_clock, shift_out};
use crate::transport::wires::clocking::put_bit;
use crate::transport::wires::traits::blocking::{Listens, Wires};

impl<P: Part, C: OutputPin, D: OutputPin<Error = C::Error>, I> Wires<P> for BitBang<C, D, I> {
    type Error = C::Error;

    fn idle(
        &mut self,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<(), C::Error> {
        idle_clock(&mut self.clock, delay, clocks)
    }

    fn shift(
        &mut self,
        bits: u64,
        count: u8,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<(), C::Error> {
        shift_out(&mut self.clock, &mut self.data, bits, count, delay, clocks)
    }
}

impl<P, C, D, I> Listens<P> for BitBang<C, D, I>
where
    P: HasDataOut,
    C: OutputPin,
    D: OutputPin<Error = C::Error>,
    I: InputPin<Error = C::Error>,
{
    fn listen(
        &mut self,
        bits: u64,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<Heard, C::Error> {
        let put = |data: &mut _, bit| put_bit(data, bits, bit);
        let get = |_: &mut _, _| self.input.is_high();
        let count = P::CHIP.port.frame.width;
        let clock = &mut self.clock;
        clock_bits(clock, &mut self.data, count, put, get, delay, clocks)
    }
}

// @generated from `mod asynch` in ../two_way.rs. Edit that, and run `cargo xtask gen`.

use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::delay::DelayNs;

use super::TwoWay;
use crate::clocks::Clocks;
use crate::describe::port::Answer;
use crate::part::{Part, ReadsSerially};
use crate::transport::heard::Heard;
use crate::transport::wires::clocking::blocking::{clock_bits, idle_clock, shift_out};
use crate::transport::wires::clocking::put_bit;
use crate::transport::wires::pins::Tristate;
use crate::transport::wires::traits::blocking::{Listens, Wires};

impl<P: Part, C: OutputPin, D: OutputPin<Error = C::Error> + Tristate<C::Error>> Wires<P>
    for TwoWay<C, D>
{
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
        self.data.drive()?;
        shift_out(&mut self.clock, &mut self.data, bits, count, delay, clocks)
    }
}

impl<P, C, D> Listens<P> for TwoWay<C, D>
where
    P: ReadsSerially,
    C: OutputPin,
    D: OutputPin<Error = C::Error> + InputPin + Tristate<C::Error>,
{
    fn listen(
        &mut self,
        bits: u64,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<Heard, C::Error> {
        const {
            assert!(
                matches!(P::CHIP.port.answer(), Some(Answer::SameFrame { .. })),
                "this part answers while it takes the next frame, so one pin cannot do both: \
                 use `BitBang::with_input`"
            );
        }
        let port = &P::CHIP.port;
        let half = clocks.half_period_ns();
        let tail = port.frame.tail_width();
        let head = port.frame.width.saturating_sub(tail + 1);
        let head_bits = bits.wrapping_shr(u32::from(tail) + 1);
        self.shift(head_bits, head, delay, clocks)?;

        // The chip drives from the edge after the last bit that it takes, so that bit is
        // clocked by hand and the pin is let go in between.
        self.clock.set_state((!port.samples_high()).into())?;
        put_bit(&mut self.data, bits, tail)?;
        delay.delay_ns(half);
        self.clock.set_state(port.samples_high().into())?;
        delay.delay_ns(half);
        self.data.release()?;
        self.clock.set_state(port.clock_idle.is_high().into())?;

        let put = |_: &mut D, _| Ok(());
        let get = |data: &mut D, _| data.is_high();
        let clock = &mut self.clock;
        clock_bits(clock, &mut self.data, tail, put, get, delay, clocks)
    }
}

//! Clocking bits by toggling pins.

use embedded_hal::digital::OutputPin;

/// Sets the data pin to one of `bits`.
pub fn put_bit<D: OutputPin>(data: &mut D, bits: u64, bit: u8) -> Result<(), D::Error> {
    data.set_state((bits.wrapping_shr(bit.into()) & 1 != 0).into())
}


#[rustfmt::skip]
#[path = "blocking/clocking.rs"]
pub mod blocking;

#[cfg(feature = "async")]
pub mod asynch {
    use embedded_hal::digital::OutputPin;
    use embedded_hal_async::delay::DelayNs;

    use super::put_bit;
    use crate::clocks::Clocks;
    use crate::part::Part;
    use crate::transport::heard::Heard;

    /// Brings the clock to its idle level.
    pub async fn idle_clock<P: Part, C: OutputPin>(
        clock: &mut C,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<(), C::Error> {
        // After a cut frame this is an edge, so it too keeps its distance from the others.
        delay.delay_ns(clocks.half_period_ns()).await;
        clock.set_state(P::CHIP.port.clock_idle.is_high().into())?;
        delay.delay_ns(clocks.half_period_ns()).await;
        Ok(())
    }

    /// Makes `count` clocks. `put` sets a bit up, and `get` reads just before the chip samples.
    pub async fn clock_bits<P: Part, C: OutputPin, D>(
        clock: &mut C,
        data: &mut D,
        count: u8,
        mut put: impl FnMut(&mut D, u8) -> Result<(), C::Error>,
        mut get: impl FnMut(&mut D, u8) -> Result<bool, C::Error>,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<Heard, C::Error> {
        let port = &P::CHIP.port;
        let half = clocks.half_period_ns();
        let mut heard = Heard { bits: 0, count };
        for bit in (0..count).rev() {
            if !port.samples_first() {
                clock.set_state((!port.samples_high()).into())?;
            }
            put(data, bit)?;
            delay.delay_ns(half).await;
            heard.bits = heard.bits << 1 | u64::from(get(data, bit)?);
            clock.set_state(port.samples_high().into())?;
            delay.delay_ns(half).await;
            if port.samples_first() {
                clock.set_state((!port.samples_high()).into())?;
            }
        }
        Ok(heard)
    }

    /// Clocks out the lowest `count` bits, and reads nothing.
    pub async fn shift_out<P: Part, C: OutputPin>(
        clock: &mut C,
        data: &mut impl OutputPin<Error = C::Error>,
        bits: u64,
        count: u8,
        delay: &mut impl DelayNs,
        clocks: &Clocks<P>,
    ) -> Result<(), C::Error> {
        let put = |data: &mut _, bit| put_bit(data, bits, bit);
        let get = |_: &mut _, _| Ok(false);
        clock_bits(clock, data, count, put, get, delay, clocks).await?;
        Ok(())
    }
}

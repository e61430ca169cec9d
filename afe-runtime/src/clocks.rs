//! The rates of the clocks that the board gives the chip, and the waits that follow from them.

use core::fmt;

use crate::describe::{Time, each};
use crate::part::Part;
use crate::units::Hertz;

/// Periods are kept in three bytes of sixteenths of a nanosecond, so that a wait needs no division.
const TICKS_A_NS: u32 = 16;

const fn period(hz: u32) -> u32 {
    let ticks = 1_000_000_000 * TICKS_A_NS as u64;
    if hz == 0 {
        0
    } else {
        ticks.div_ceil(hz as u64) as u32
    }
}

/// A clock runs outside its limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct ClockError {
    /// The clock's name in the part's description.
    pub clock: &'static str,
    /// The limit that it passes.
    pub limit: Hertz,
    /// Whether that is the upper limit.
    pub too_fast: bool,
}

impl fmt::Display for ClockError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = if self.too_fast { "most" } else { "least" };
        write!(f, "{} must run at {} at {side}", self.clock, self.limit)
    }
}

impl core::error::Error for ClockError {}

/// The checked rates of a part's clocks, from the `clocks` function of its generated crate.
/// Transports need them for the limits that the datasheet gives in cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clocks<P: Part>(P::Periods);

impl<P: Part<Periods = [u8; N]>, const N: usize> Clocks<P> {
    /// `rates` has one rate for each of the part's clocks.
    #[doc(hidden)]
    pub const fn new(rates: &[Hertz]) -> Result<Self, ClockError> {
        let mut periods = [0; N];
        let mut free: &mut [u8] = &mut periods;
        let mut unchecked = rates;
        each!(clock in P::CHIP.clocks => {
            let [rate, later @ ..] = unchecked else { break };
            let Some((bytes, tail)) = free.split_first_chunk_mut() else { break };
            let top_hz = clock.top_hz(rates);
            let too_fast = rate.hz() > top_hz;
            if too_fast || rate.hz() < clock.min_hz {
                let limit = Hertz::from_hz(if too_fast { top_hz } else { clock.min_hz });
                return Err(ClockError { clock: clock.name, limit, too_fast });
            }
            let [low, middle, high, _] = period(rate.hz()).to_le_bytes();
            *bytes = [low, middle, high];
            unchecked = later;
            free = tail;
        });
        Ok(Self(periods))
    }
}

impl<P: Part> Clocks<P> {
    #[inline(always)]
    fn period(&self, clock: u8) -> u32 {
        let (periods, _) = self.0.as_ref().as_chunks::<3>();
        periods
            .get(usize::from(clock))
            .map_or(0, |&[low, middle, high]| {
                u32::from_le_bytes([low, middle, high, 0])
            })
    }

    /// A time in picoseconds, rounded down.
    #[cfg(feature = "sim")]
    pub(crate) fn picos(&self, time: Time) -> u64 {
        match time {
            Time::Picos(picos) => picos,
            Time::Cycles { count, clock } => {
                u64::from(self.period(clock).saturating_sub(1)) * u64::from(count) * 1_000
                    / u64::from(TICKS_A_NS)
            }
        }
    }

    /// A time in nanoseconds, rounded up.
    #[inline(always)]
    pub(crate) fn ns(&self, time: Time) -> u32 {
        match time {
            Time::Picos(picos) => picos.div_ceil(1_000) as u32,
            // With the slowest clock allowed, this many periods still fit.
            Time::Cycles {
                count: count @ ..=255,
                clock,
            } => self.period(clock).wrapping_mul(count.into()) / TICKS_A_NS + 1,
            Time::Cycles { count, clock } => {
                (self.period(clock) / TICKS_A_NS + 1).saturating_mul(count.into())
            }
        }
    }

    pub(crate) fn half_period_ns(&self) -> u32 {
        P::CHIP.port.half_period_ns(|time| self.ns(time))
    }

    /// The fastest rate for an SPI controller, with the clocks at these rates. It leaves the host
    /// 20 ns to take a bit that is read, and is slow enough for the select's set-up times.
    #[must_use]
    pub fn max_serial_clock(&self) -> Hertz {
        let half = P::CHIP.port.spi_half_period_ns(|time| self.ns(time));
        let hz = 500_000_000u32.checked_div(half);
        Hertz::from_hz(hz.unwrap_or(0))
    }

    pub(crate) fn check_mode(&self, mode: usize) -> Result<(), ClockError> {
        match P::CHIP.modes.get(mode).and_then(|mode| mode.max_clock) {
            Some((clock, hz)) if self.period(clock) < period(hz) => Err(ClockError {
                clock: P::CHIP
                    .clocks
                    .get(usize::from(clock))
                    .map_or("", |clock| clock.name),
                limit: Hertz::from_hz(hz),
                too_fast: true,
            }),
            _ => Ok(()),
        }
    }
}

const _: () = {
    assert!(period(crate::describe::Clock::SLOWEST_HZ) < 1 << 24);
};

//! The rates of the clocks that the board gives the chip, and the waits that follow from them.

use crate::describe::slices::each;
use crate::describe::time::{Clock, Time};
use crate::error::ClockError;
use crate::part::Part;
use crate::units::Hertz;

/// Periods are kept in three bytes of sixteenths of a nanosecond, so that a wait needs no division.
const TICKS_A_NS: u32 = 16;
const _: () = assert!(period(Clock::SLOWEST_HZ) < 1 << 24);

const fn period(hz: u32) -> u32 {
    let ticks = 1_000_000_000 * TICKS_A_NS as u64;
    if hz == 0 {
        0
    } else {
        ticks.div_ceil(hz as u64) as u32
    }
}

/// Holds one clock to its limits, which may depend on the `rates` of all.
const fn check_rate(
    clock: &Clock<'static>,
    rate: Hertz,
    rates: &[Hertz],
) -> Result<(), ClockError> {
    let top_hz = clock.top_hz(rates);
    let too_fast = rate.hz() > top_hz;
    if !too_fast && rate.hz() >= clock.min_hz {
        return Ok(());
    }
    let limit = if too_fast { top_hz } else { clock.min_hz };
    Err(ClockError {
        clock: clock.name,
        limit: Hertz::from_hz(limit),
        too_fast,
    })
}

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
            let [rate, later @ ..] = unchecked else {
                break;
            };
            let Some((bytes, tail)) = free.split_first_chunk_mut() else {
                break;
            };
            if let Err(error) = check_rate(clock, *rate, rates) {
                return Err(error);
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
                let ticks = u64::from(self.period(clock).saturating_sub(1)) * u64::from(count);
                ticks * 1_000 / u64::from(TICKS_A_NS)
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

    /// Fails if a clock is too fast for an output mode.
    pub(crate) fn check_mode(&self, mode: usize) -> Result<(), ClockError> {
        let limit = P::CHIP.modes.get(mode).and_then(|mode| mode.max_clock);
        let Some((index, top_hz)) = limit else {
            return Ok(());
        };
        if self.period(index) >= period(top_hz) {
            return Ok(());
        }
        let clock = P::CHIP.clocks.get(usize::from(index));
        Err(ClockError {
            clock: clock.map_or("", |clock| clock.name),
            limit: Hertz::from_hz(top_hz),
            too_fast: true,
        })
    }
}

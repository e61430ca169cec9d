//! Clocks, times, and the limits of the serial port.

use super::slices::at;
use crate::units::Hertz;

/// A clock that the board gives the chip.
#[derive(Clone, Copy, Debug)]
pub struct Clock<'a> {
    /// Its name in the description.
    pub name: &'a str,
    /// Its lowest rate.
    pub min_hz: u32,
    /// Its highest rate, whatever the other clocks do.
    pub max_hz: u32,
    /// The shortest period, in cycles of another clock.
    pub min_period: Time,
}

impl Clock<'static> {
    /// A clock with no limits.
    pub const BASE: Self = Self::new("", Self::SLOWEST_HZ, u32::MAX);
}

impl<'a> Clock<'a> {
    /// The slowest clock that the runtime can time.
    pub const SLOWEST_HZ: u32 = 1_000;

    /// A clock whose limits depend on no other.
    pub const fn new(name: &'a str, min_hz: u32, max_hz: u32) -> Self {
        Self {
            name,
            min_hz,
            max_hz,
            min_period: Time::NONE,
        }
    }

    /// The top rate while the clocks, this among them, run at `rates`.
    pub const fn top_hz(&self, rates: &[Hertz]) -> u32 {
        if let Time::Cycles { count, clock } = self.min_period
            && let Some(other) = at(rates, clock as usize)
            && let Some(divided) = other.hz().checked_div(count as u32)
            && divided < self.max_hz
        {
            return divided;
        }
        self.max_hz
    }
}

/// A length of time, in the unit that the datasheet gives it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// Picoseconds.
    Picos(u64),
    /// Periods of a clock.
    Cycles {
        /// How many.
        count: u16,
        /// Which of the part's clocks.
        clock: u8,
    },
}

impl Time {
    /// No time: as a limit, none.
    pub const NONE: Self = Self::Picos(0);

    /// A time of whole nanoseconds.
    pub const fn nanos(nanos: u32) -> Self {
        Self::Picos(nanos as u64 * 1_000)
    }

    /// A time of whole microseconds.
    pub const fn micros(micros: u32) -> Self {
        Self::Picos(micros as u64 * 1_000_000)
    }

    /// Whether this is any time at all.
    pub const fn is_some(self) -> bool {
        !matches!(self, Self::Picos(0))
    }

    /// The time in picoseconds, rounded down, with the clocks at these rates.
    pub fn picos(self, hz: &[u32]) -> u64 {
        match self {
            Self::Picos(picos) => picos,
            Self::Cycles { count, clock } => {
                let hz = hz.get(usize::from(clock)).copied().unwrap_or(0);
                let at_one_hz = u64::from(count) * 1_000_000_000_000;
                at_one_hz.checked_div(hz.into()).unwrap_or(0)
            }
        }
    }
}

/// The shortest times allowed. A *sample* is the clock edge on which the chip takes a bit.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// From one sample to the next.
    pub clock_period: Time,
    /// The high level of the serial clock.
    pub clock_high: Time,
    /// The low level of the serial clock.
    pub clock_low: Time,
    /// From a change of the data pin to the sample.
    pub data_setup: Time,
    /// From a sample to the next change of the data pin.
    pub data_hold: Time,
    /// From the latch pin reaching its shifting level to the first sample.
    pub select_setup: Time,
    /// From the last sample to the latching edge.
    pub latch_setup: Time,
    /// From the latching edge to the next sample.
    pub latch_hold: Time,
    /// From the latching edge until the pin may return to its shifting level.
    pub latch_width: Time,
    /// How long the chip may take to put out a bit that is read.
    pub read_delay: Time,
    /// How long the chip may take to let go of shared pins.
    pub bus_release: Time,
    /// From the latching edge until shared pins may go back to the pixel bus.
    pub gate_hold: Time,
}

impl Timing {
    /// No limits.
    pub const BASE: Self = Self {
        clock_period: Time::NONE,
        clock_high: Time::NONE,
        clock_low: Time::NONE,
        data_setup: Time::NONE,
        data_hold: Time::NONE,
        select_setup: Time::NONE,
        latch_setup: Time::NONE,
        latch_hold: Time::NONE,
        latch_width: Time::NONE,
        read_delay: Time::NONE,
        bus_release: Time::NONE,
        gate_hold: Time::NONE,
    };

    /// Whether any of these limits bounds the rate of the serial clock.
    pub const fn bounds_clock(&self) -> bool {
        let by_clock =
            self.clock_period.is_some() || self.clock_high.is_some() || self.clock_low.is_some();
        by_clock || (self.data_setup.is_some() && self.data_hold.is_some())
    }

    /// Each limit, with its key in a description.
    pub fn limits(&self) -> [(&'static str, Time); 12] {
        [
            ("clock_period", self.clock_period),
            ("clock_high", self.clock_high),
            ("clock_low", self.clock_low),
            ("data_setup", self.data_setup),
            ("data_hold", self.data_hold),
            ("select_setup", self.select_setup),
            ("latch_setup", self.latch_setup),
            ("latch_hold", self.latch_hold),
            ("latch_width", self.latch_width),
            ("read_delay", self.read_delay),
            ("bus_release", self.bus_release),
            ("gate_hold", self.gate_hold),
        ]
    }
}

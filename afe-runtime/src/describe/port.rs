//! The serial port: its pins, levels, timing limits and way of reading.

use embedded_hal::spi::{Mode, Phase, Polarity};

use super::{Bits, FrameFormat, Test, at};
use crate::units::Hertz;

/// Half a period of 1 MHz. A serial clock with no described limit runs at this, and no clock is
/// slowed past it for the sake of the select.
const CAUTIOUS_HALF_NS: u32 = 500;

/// What a bit that is read is given after the chip's delay, for the wires and the host's set-up.
const HOST_SETUP_NS: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Low,
    High,
}

impl Level {
    pub const fn is_high(self) -> bool {
        matches!(self, Self::High)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Rising,
    Falling,
}

/// How the latch pin ends a frame. The level is the active one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Latch {
    /// Active through the frame; the frame takes effect when it is let go.
    Select(Level),
    /// Idle through the frame; the frame takes effect when the pulse begins.
    Pulse(Level),
}

impl Latch {
    pub const fn is_pulse(self) -> bool {
        matches!(self, Self::Pulse(_))
    }

    /// Whether the pin is high while bits are shifted in. Leaving that level latches the frame.
    pub const fn shifts_high(self) -> bool {
        matches!(self, Self::Select(Level::High) | Self::Pulse(Level::Low))
    }

    pub const fn idles_high(self) -> bool {
        matches!(self, Self::Select(Level::Low) | Self::Pulse(Level::Low))
    }
}

/// A clock that the board gives the chip.
#[derive(Clone, Copy, Debug)]
pub struct Clock<'a> {
    pub name: &'a str,
    pub min_hz: u32,
    pub max_hz: u32,
    /// The shortest period, in cycles of another clock.
    pub min_period: Time,
}

impl Clock<'static> {
    pub const BASE: Self = Self::new("", Self::SLOWEST_HZ, u32::MAX);
}

impl<'a> Clock<'a> {
    /// The slowest clock that the runtime can time.
    pub const SLOWEST_HZ: u32 = 1_000;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Picos(u64),
    Cycles { count: u16, clock: u8 },
}

impl Time {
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
                (u64::from(count) * 1_000_000_000_000)
                    .checked_div(hz.into())
                    .unwrap_or(0)
            }
        }
    }
}

/// The shortest times allowed. A *sample* is the clock edge on which the chip takes a bit.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub clock_period: Time,
    pub clock_high: Time,
    pub clock_low: Time,
    pub data_setup: Time,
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

/// Where the value of a register that is read appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// In the frame's own data bits, on a pin of its own or on the data pin.
    SameFrame { two_way: bool },
    /// In the first clocks after the frame is latched, on a pin of its own or on a bus pin.
    NextFrame { bus_pin: Option<u8> },
    /// On the pixel bus, while this flag is set.
    PixelBus(Bits),
}

#[derive(Clone, Copy, Debug)]
pub struct Read<'a> {
    pub answer: Answer,
    /// The settings without which the chip does not answer.
    pub needs: &'a [Test<'a>],
    /// Whether a write, too, is answered in the next frame.
    pub echoes_writes: bool,
}

impl Read<'static> {
    pub const BASE: Self = Self {
        answer: Answer::NextFrame { bus_pin: None },
        needs: &[],
        echoes_writes: false,
    };
}

/// Serial pins that are pixel-bus pins at other times.
#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    /// The level of a gate pin that frees them. With none, the select does.
    pub gate: Option<Level>,
    /// Whether the latch pin is shared, besides clock and data.
    pub latch: bool,
    /// Whether a strap can move the port to pins of its own.
    pub optional: bool,
    /// Whether the gate pin starts the next line each time that it gives the pins to the bus.
    pub starts_line: bool,
}

impl Sharing {
    pub const BASE: Self = Self {
        gate: None,
        latch: false,
        optional: false,
        starts_line: false,
    };
}

/// The datasheet's names for the pins.
#[derive(Clone, Copy, Debug)]
pub struct Pins<'a> {
    pub clock: &'a str,
    pub data: &'a str,
    pub latch: &'a str,
    pub data_out: &'a str,
    pub gate: &'a str,
}

impl Pins<'static> {
    pub const BASE: Self = Self {
        clock: "SCLK",
        data: "SDI",
        latch: "LATCH",
        data_out: "SDO",
        gate: "GATE",
    };
}

#[derive(Clone, Copy, Debug)]
pub struct Port<'a> {
    pub frame: FrameFormat<'a>,
    pub sample_on: Edge,
    pub clock_idle: Level,
    pub latch: Latch,
    /// Clocks that the chip needs after the latching edge.
    pub latch_clocks: u8,
    /// Whether only the last bits before the latch count, so that leading padding is harmless.
    pub padding: bool,
    pub timing: Timing,
    pub read: Option<Read<'a>>,
    pub sharing: Option<Sharing>,
    pub pins: Pins<'a>,
}

impl Port<'static> {
    pub const BASE: Self = Self {
        frame: FrameFormat::BASE,
        sample_on: Edge::Rising,
        clock_idle: Level::Low,
        latch: Latch::Select(Level::Low),
        latch_clocks: 0,
        padding: false,
        timing: Timing::BASE,
        read: None,
        sharing: None,
        pins: Pins::BASE,
    };
}

impl Port<'_> {
    /// Whether the clock is high just after a sample.
    pub const fn samples_high(&self) -> bool {
        matches!(self.sample_on, Edge::Rising)
    }

    /// Whether a sample is the first edge after idle.
    pub const fn samples_first(&self) -> bool {
        self.samples_high() != self.clock_idle.is_high()
    }

    pub const fn spi_mode(&self) -> Mode {
        Mode {
            polarity: if self.clock_idle.is_high() {
                Polarity::IdleHigh
            } else {
                Polarity::IdleLow
            },
            phase: if self.samples_first() {
                Phase::CaptureOnFirstTransition
            } else {
                Phase::CaptureOnSecondTransition
            },
        }
    }

    /// Whether a frame can be sent as whole bytes.
    pub const fn fits_bytes(&self) -> bool {
        self.padding || self.frame.width.is_multiple_of(8)
    }

    /// Whether a plain chip select makes the waveform.
    pub const fn has_select(&self) -> bool {
        !self.latch.is_pulse() && self.latch_clocks == 0
    }

    /// Whether an `SpiDevice` can make the waveform, but only with its select turned over.
    pub const fn needs_inverted_select(&self) -> bool {
        self.has_select() && self.fits_bytes() && self.latch.shifts_high()
    }

    /// Whether a register's value comes back bit by bit, on the serial clock.
    pub const fn reads_serially(&self) -> bool {
        matches!(
            self.answer(),
            Some(Answer::SameFrame { .. } | Answer::NextFrame { .. })
        )
    }

    /// The shortest half period of an even serial clock that meets the limits on each bit.
    #[inline(always)]
    pub fn half_period_ns(&self, ns: impl Fn(Time) -> u32) -> u32 {
        let timing = &self.timing;
        let floor = if timing.bounds_clock() {
            1
        } else {
            CAUTIOUS_HALF_NS
        };
        let period = ns(timing.clock_period).div_ceil(2);
        let levels = ns(timing.clock_high).max(ns(timing.clock_low));
        let written = ns(timing.data_setup).max(ns(timing.data_hold));
        let read = if self.reads_serially() {
            ns(timing.read_delay).saturating_add(HOST_SETUP_NS)
        } else {
            0
        };
        floor.max(period).max(levels).max(written).max(read)
    }

    /// As [`Self::half_period_ns`] for an SPI controller, whose select is only sure to come half a
    /// period before the first sample. Sampling on the first edge leaves as much after the last.
    #[inline(always)]
    pub fn spi_half_period_ns(&self, ns: impl Fn(Time) -> u32) -> u32 {
        let half = self.half_period_ns(&ns);
        if !self.has_select() {
            return half;
        }
        let before = ns(self.timing.select_setup);
        let after = if self.samples_first() {
            ns(self.timing.latch_setup)
        } else {
            0
        };
        let around = before.max(after);
        if around <= CAUTIOUS_HALF_NS {
            half.max(around)
        } else {
            half
        }
    }

    /// Whether a clock of [`Self::spi_half_period_ns`] meets the select's limits with no waiting.
    #[inline(always)]
    pub fn spi_clock_covers_select(&self, ns: impl Fn(Time) -> u32) -> bool {
        let before = self.spi_half_period_ns(&ns);
        let after = if self.samples_first() { before } else { 0 };
        ns(self.timing.select_setup) <= before && ns(self.timing.latch_setup) <= after
    }

    pub const fn answer(&self) -> Option<Answer> {
        match &self.read {
            Some(read) => Some(read.answer),
            None => None,
        }
    }

    /// The flag that turns the pixel bus into a read-back port.
    #[inline(always)]
    pub const fn read_back_flag(&self) -> Option<Bits> {
        match self.answer() {
            Some(Answer::PixelBus(flag)) => Some(flag),
            _ => None,
        }
    }
}

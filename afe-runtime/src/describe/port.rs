//! The serial port: its pins, levels and way of reading.

use embedded_hal::spi::{Mode, Phase, Polarity};

use super::bits::{Bits, Test};
use super::frame::FrameFormat;
use super::time::{Time, Timing};

/// Half a period of 1 MHz. A serial clock with no described limit runs at this, and no clock is
/// slowed past it for the sake of the select.
const CAUTIOUS_HALF_NS: u32 = 500;

/// What a bit that is read is given after the chip's delay, for the wires and the host's set-up.
const HOST_SETUP_NS: u32 = 20;

/// The level of a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Logic 0.
    Low,
    /// Logic 1.
    High,
}

impl Level {
    /// Whether it is logic 1.
    pub const fn is_high(self) -> bool {
        matches!(self, Self::High)
    }
}

/// A change of a pin's level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// From low to high.
    Rising,
    /// From high to low.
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
    /// Whether the pin is idle through the frame.
    pub const fn is_pulse(self) -> bool {
        matches!(self, Self::Pulse(_))
    }

    /// Whether the pin is high while bits are shifted in. Leaving that level latches the frame.
    pub const fn shifts_high(self) -> bool {
        matches!(self, Self::Select(Level::High) | Self::Pulse(Level::Low))
    }

    /// Whether the pin is high between frames.
    pub const fn idles_high(self) -> bool {
        matches!(self, Self::Select(Level::Low) | Self::Pulse(Level::Low))
    }
}

/// Where the value of a register that is read appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// In the frame's own data bits, on a pin of its own or on the data pin.
    SameFrame {
        /// Whether it is on the data pin.
        two_way: bool,
    },
    /// In the first clocks after the frame is latched, on a pin of its own or on a bus pin.
    NextFrame {
        /// The pin of the pixel bus that it takes, if it takes one.
        bus_pin: Option<u8>,
    },
    /// On the pixel bus, while this flag is set.
    PixelBus(Bits),
}

/// How registers are read.
#[derive(Clone, Copy, Debug)]
pub struct Read<'a> {
    /// Where the value appears.
    pub answer: Answer,
    /// The settings without which the chip does not answer.
    pub needs: &'a [Test<'a>],
    /// Whether a write, too, is answered in the next frame.
    pub echoes_writes: bool,
}

impl Read<'static> {
    /// An answer in the next frame, whatever the settings.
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
    /// Clock and data are always shared, and the select frees them.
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
    /// The serial clock.
    pub clock: &'a str,
    /// The chip's data input.
    pub data: &'a str,
    /// The select or latch.
    pub latch: &'a str,
    /// The chip's data output.
    pub data_out: &'a str,
    /// The pin that frees shared pins.
    pub gate: &'a str,
}

impl Pins<'static> {
    /// The names where a description gives none.
    pub const BASE: Self = Self {
        clock: "SCLK",
        data: "SDI",
        latch: "LATCH",
        data_out: "SDO",
        gate: "GATE",
    };
}

/// The serial port.
#[derive(Clone, Copy, Debug)]
pub struct Port<'a> {
    /// Where things lie in a frame.
    pub frame: FrameFormat<'a>,
    /// The clock edge on which the chip takes a bit.
    pub sample_on: Edge,
    /// The clock's level between frames.
    pub clock_idle: Level,
    /// How a frame is ended.
    pub latch: Latch,
    /// Clocks that the chip needs after the latching edge.
    pub latch_clocks: u8,
    /// Whether only the last bits before the latch count, so that leading padding is harmless.
    pub padding: bool,
    /// Whether a write that goes on past its frame reaches the following addresses.
    pub bursts: bool,
    /// The shortest times allowed.
    pub timing: Timing,
    /// How registers are read; `None` if they cannot be.
    pub read: Option<Read<'a>>,
    /// How the pins are shared with the pixel bus; `None` if they never are.
    pub sharing: Option<Sharing>,
    /// The datasheet's names for the pins.
    pub pins: Pins<'a>,
}

impl Port<'static> {
    /// SPI mode 0 with a select that is active low.
    pub const BASE: Self = Self {
        frame: FrameFormat::BASE,
        sample_on: Edge::Rising,
        clock_idle: Level::Low,
        latch: Latch::Select(Level::Low),
        latch_clocks: 0,
        padding: false,
        bursts: false,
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

    /// The SPI mode that has this idle level and edge.
    pub const fn spi_mode(&self) -> Mode {
        let polarity = match self.clock_idle {
            Level::Low => Polarity::IdleLow,
            Level::High => Polarity::IdleHigh,
        };
        let phase = if self.samples_first() {
            Phase::CaptureOnFirstTransition
        } else {
            Phase::CaptureOnSecondTransition
        };
        Mode { polarity, phase }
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

    /// Where the value of a register that is read appears.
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

//! Signals, and the moments that their edges make.

use super::case::{Case, Situation};
use crate::color::Color;
use crate::describe::bits::Bits;
use crate::describe::port::Level;

/// The way in which a voltage moves with light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// Down, as from a CCD.
    Negative,
    /// Up, as from most contact image sensors.
    Positive,
}

/// A stretch of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// While the elements that see no light are sampled.
    Black,
    /// While the active elements are sampled.
    Active,
    /// From the first active element until the words of the last have left the bus. Outside it
    /// the bus carries no pixels.
    Readout,
}

/// How often a signal pulses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// So many times in each pixel.
    Pixel(u8),
    /// Once in two pixels, with an edge in each.
    TwoPixels,
    /// As often in a pixel as the output mode says: it is the clock of the bus.
    Clock,
    /// Once in each line: a sensor's at its start, and a part's after its last element.
    Line,
    /// As [`Self::Line`], and again at even intervals for an exposure shorter than a line.
    Shutter,
    /// Once in each line, for a stretch of it.
    During(Region),
    /// In every line whose turn it is, for as long as the limits allow.
    Lamp(Color),
    /// With another signal.
    Same(u8),
    /// Against another signal.
    Opposite(u8),
    /// Never.
    Tied,
}

impl Role {
    /// Whether it has one pulse in a line, and not one in every pixel or two.
    pub const fn is_slow(self) -> bool {
        matches!(
            self,
            Self::Line | Self::Shutter | Self::During(_) | Self::Lamp(_)
        )
    }
}

/// What a signal does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// How often it pulses.
    pub role: Role,
    /// Its level between pulses.
    pub idle: Level,
    /// Whether it stays at that level while a line starts.
    pub pauses: bool,
}

impl Shape {
    /// One high pulse in each pixel.
    pub const BASE: Self = Self {
        role: Role::Pixel(1),
        idle: Level::Low,
        pauses: false,
    };
}

/// An input of a part or a sensor.
#[derive(Clone, Copy, Debug)]
pub struct Signal<'a> {
    /// Its name in the datasheet.
    pub name: &'a str,
    /// What it does, by the first case that counts.
    pub cases: &'a [Case<'a, Shape>],
}

impl Signal<'_> {
    /// What it does now. If no case counts, it is tied to the idle level of the first.
    pub fn shape(&self, situation: &Situation<'_>) -> Shape {
        situation.first(self.cases).unwrap_or_else(|| Shape {
            role: Role::Tied,
            idle: self.cases.first().map_or(Level::Low, |one| one.value.idle),
            pauses: false,
        })
    }
}

/// Something that happens again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A signal rises.
    Rise(u8),
    /// A signal falls.
    Fall(u8),
    /// A signal rises or falls.
    Edge(u8),
    /// A mark comes.
    Mark(u8),
}

impl Event {
    /// The signal whose edge it is; `None` for a mark.
    pub const fn signal(self) -> Option<u8> {
        match self {
            Self::Rise(signal) | Self::Fall(signal) | Self::Edge(signal) => Some(signal),
            Self::Mark(_) => None,
        }
    }
}

/// An event, or a time after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instant {
    /// The event.
    pub event: Event,
    /// How long after it; negative for before.
    pub delay: i64,
}

/// One of a clock's edges, counted from an event. An edge at the very time of that event is the
/// first, unless it is that event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    /// Which of them, from 1.
    pub nth: u16,
    /// A field whose code is added to that.
    pub plus: Bits,
    /// The rise or the fall that is counted.
    pub edge: Event,
    /// Where the count begins: an edge or an earlier mark.
    pub after: Event,
    /// Whether it comes again in each pixel, though `after` comes once in a line.
    pub each_pixel: bool,
}

/// A moment that has a name.
#[derive(Clone, Copy, Debug)]
pub struct Mark<'a> {
    /// Its name in the description.
    pub name: &'a str,
    /// Where it is, by the first case that counts. With none, it never comes.
    pub cases: &'a [Case<'a, Count>],
}

impl Mark<'_> {
    /// Where it is now, with its field added in.
    pub fn count(&self, situation: &Situation<'_>) -> Option<Count> {
        let count = situation.first(self.cases)?;
        let code = situation.chip.get_bits(situation.image, count.plus);
        Some(Count {
            nth: count.nth.saturating_add(code as u16),
            plus: Bits::NONE,
            ..count
        })
    }
}

//! The rows of a datasheet's timing table.

use super::case::Case;
use super::signal::{Event, Mark, Signal};
use crate::describe::port::Level;

/// A time of whole nanoseconds, in picoseconds.
pub const fn nanos(count: i64) -> i64 {
    count.saturating_mul(1_000)
}

/// A length of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// Picoseconds.
    Picos(i64),
    /// A share or a multiple of a signal's period.
    Periods {
        /// How many, in thousandths.
        thousandths: u32,
        /// The signal.
        of: u8,
    },
}

/// Which signal has no other edge between two events. That is what puts them in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steady {
    /// Neither: the second event only keeps its distance after the first.
    Neither,
    /// That of the first. Whenever the second comes, it is at the level that the first left.
    From,
    /// That of the second. Whenever the first comes, it is at the level that the second ends.
    To,
}

/// What a limit is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The time from one event to the next of another.
    Between {
        /// The first.
        from: Event,
        /// The second.
        to: Event,
        /// What keeps them in order.
        steady: Steady,
    },
    /// The time for which a signal stays at a level.
    Width(u8, Level),
    /// The time from one rise of a signal to the next.
    Period(u8),
    /// An event that must come between two others. It has no figures.
    Around {
        /// What opens the stretch.
        from: Event,
        /// What closes it.
        to: Event,
        /// What must be in it.
        inside: Event,
    },
}

/// How much a datasheet means by a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Force {
    /// It must be kept.
    Required,
    /// It is kept, but it is no guarantee.
    Typical,
    /// It is kept if that costs nothing.
    Advice,
}

/// One limit. Several may have one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit<'a> {
    /// The datasheet's symbol.
    pub name: &'a str,
    /// What it is on.
    pub measure: Measure,
    /// The least that this may be.
    pub min: Option<Length>,
    /// The most that this may be.
    pub max: Option<Length>,
    /// How much is meant by it.
    pub force: Force,
}

impl Limit<'static> {
    /// No limit at all.
    pub const BASE: Self = Self {
        name: "",
        measure: Measure::Period(u8::MAX),
        min: None,
        max: None,
        force: Force::Required,
    };
}

/// The signals of a part or a sensor, and their limits.
#[derive(Clone, Copy, Debug)]
pub struct Waves<'a> {
    /// Its inputs.
    pub signals: &'a [Signal<'a>],
    /// Moments that are found by counting edges.
    pub marks: &'a [Mark<'a>],
    /// Every one that counts must hold.
    pub limits: &'a [Case<'a, Limit<'a>>],
}

impl Waves<'_> {
    /// The most signals, so that a part's and a sensor's fit in a `u32` with the serial pins.
    pub const MAX_SIGNALS: usize = 12;
    /// The most marks.
    pub const MAX_MARKS: usize = 12;
}

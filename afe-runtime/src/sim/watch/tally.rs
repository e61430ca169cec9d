//! What has been measured of one limit.

use crate::describe::pixel::{Force, Measure};

/// Whose limit it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The part's.
    Part,
    /// The sensor's.
    Sensor,
}

/// Which end of a range or of a window is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The least value; or the time since a window opened.
    Lower,
    /// The greatest value; or the time until a window closes.
    Upper,
}

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// What a limit of the description is on.
    Described(Measure),
    /// The place of a sample in the sensor's window.
    Sample,
    /// Reference samples, with a sensor that has no such level. Readings have no meaning.
    NoReference,
    /// The cycles of the bus's clock in a pixel.
    Cycles,
    /// The elements that are clocked out in a line.
    Elements,
    /// Pulses that a signal leaves out. Readings have no meaning.
    Skipped,
    /// Whether a signal ever moves. Readings have no meaning.
    Stuck,
    /// Whether a signal follows the one that it should. Readings have no meaning.
    Follows {
        /// The signal that it should follow.
        source: u8,
        /// Whether it should be the opposite.
        inverts: bool,
    },
}

/// One measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// When it was made.
    pub time: i64,
    /// What was found. A negative time is one between events in the wrong order.
    pub actual: i64,
    /// What is allowed.
    pub bound: i64,
    /// How far the first is on the right side of the second.
    pub margin: i64,
}

/// The readings for one end of one limit.
#[derive(Clone, Copy, Debug)]
pub struct Tally<'a> {
    /// The limit's symbol.
    pub name: &'a str,
    /// Whose it is.
    pub owner: Owner,
    /// What is measured.
    pub subject: Subject,
    /// Which end.
    pub end: End,
    /// How much is meant by it.
    pub force: Force,
    /// The reading with the least margin, if there was any.
    pub worst: Option<Reading>,
    /// How many readings broke it by more than the tolerance.
    pub broken: u64,
    /// When the first of those was made.
    pub first_broken: Option<i64>,
}

impl<'a> Tally<'a> {
    /// A lower end with no readings.
    pub(super) fn new(name: &'a str, owner: Owner, subject: Subject, force: Force) -> Self {
        Self {
            name,
            owner,
            subject,
            end: End::Lower,
            force,
            worst: None,
            broken: 0,
            first_broken: None,
        }
    }

    /// This, and the same for the upper end.
    pub(super) fn both_ends(self) -> [Self; 2] {
        let end = End::Upper;
        [self, Self { end, ..self }]
    }

    #[inline]
    fn record(&mut self, reading: Reading, tolerance: i64) {
        if self.worst.is_none_or(|worst| reading.margin < worst.margin) {
            self.worst = Some(reading);
        }
        if reading.margin < -tolerance {
            self.broken += 1;
            self.first_broken.get_or_insert(reading.time);
        }
    }

    /// Records a value that must be `bound` at least.
    #[inline]
    pub(super) fn at_least(&mut self, time: i64, actual: i64, bound: i64, tolerance: i64) {
        let margin = actual - bound;
        let reading = Reading {
            time,
            actual,
            bound,
            margin,
        };
        self.record(reading, tolerance);
    }

    /// Records a value that must be `bound` at most.
    #[inline]
    pub(super) fn at_most(&mut self, time: i64, actual: i64, bound: i64, tolerance: i64) {
        let margin = bound - actual;
        let reading = Reading {
            time,
            actual,
            bound,
            margin,
        };
        self.record(reading, tolerance);
    }
}

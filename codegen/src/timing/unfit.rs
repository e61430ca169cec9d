//! Why there is no schedule.

use std::fmt;

use crate::diagnostic::Span;
use crate::model::Fault;

/// What is to blame, so that a board's file can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum About {
    /// The part, or its mode and settings.
    Part,
    /// The sensor, with that part.
    Sensor,
    Tick,
    PixelRate,
    Exposure,
    /// Some text in the board's file.
    Board(Span),
}

/// A part, a sensor and a board that do not go together, and what to change.
#[derive(Clone, Debug)]
pub struct Unfit {
    pub about: About,
    pub message: String,
    pub help: String,
}

impl Unfit {
    pub fn new(about: About, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            about,
            message: message.into(),
            help: help.into(),
        }
    }

    /// For a name in the board's file that stands for nothing.
    pub(super) fn at(span: Span, fault: Fault) -> Self {
        Self::new(About::Board(span), fault.message, fault.help)
    }
}

impl fmt::Display for Unfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.message, self.help)
    }
}

impl std::error::Error for Unfit {}

//! Why there is no schedule.

use std::fmt;

use crate::diagnostic::Span;
use crate::model::{Board, Fault};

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

    /// Its place in a board's file, if what is to blame stands there.
    pub fn span(&self, board: &Board) -> Option<Span> {
        match self.about {
            About::Board(span) => Some(span),
            About::Part => Some(board.afe.span),
            About::Sensor => board.sensor.as_ref().map(|name| name.span),
            About::Tick => Some(board.tick_hz.span),
            About::PixelRate => board.pixel_hz.as_ref().map(|rate| rate.span),
            About::Exposure => board.exposure.as_ref().map(|time| time.span),
        }
    }

    /// The help, with a setting as a board's file has it.
    pub fn help_for_board(&self) -> String {
        let Some(settings) = self.help.strip_prefix("set ") else {
            return self.help.clone();
        };
        format!("add `{}` under `settings`", settings.replace('=', ": "))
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

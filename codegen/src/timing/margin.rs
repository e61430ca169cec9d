//! How well a schedule keeps each limit. Times are in picoseconds.

use afe_runtime::describe::pixel::Force;

use super::wires::Owner;

/// Where a limit is in the waveform.
#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    /// The wires of its two ends; `None` for a read of the bus.
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// When it begins, from the start of a pixel's pattern or of the line.
    pub start: i128,
}

/// The tightest place of one end of one limit.
#[derive(Clone, Debug)]
pub struct Margin {
    /// The limit's symbol.
    pub name: String,
    pub owner: Owner,
    /// What is measured, in words.
    pub what: String,
    /// Whether the bound is the most that is allowed, and not the least.
    pub is_max: bool,
    pub force: Force,
    /// Whether it is about a line, and not about each pixel.
    pub is_of_line: bool,
    pub bound: i128,
    pub actual: i128,
    /// What is left when the board's delays are as far off as they may be.
    pub margin: i128,
    pub arrow: Arrow,
}

impl Margin {
    /// Whether it is on a sample or a clamp in the sensor's window.
    pub fn is_sample(&self) -> bool {
        matches!(self.name.as_str(), "reference" | "video" | "clamp")
    }

    /// Whether it is on a read of the bus.
    pub fn is_read(&self) -> bool {
        self.name == "bus"
    }
}

//! One pass through a capture, for the serial port and the pixel signals together.

use anyhow::Result;

use super::report::Report;
use crate::capture::{Capture, Change, Channel, Remark};
use crate::clocking;
use crate::traffic::{Follower, Tap};

/// All that follows a capture.
pub struct Run<'p> {
    /// The channels, in the order of their bits in a change.
    pub channels: Vec<Channel>,
    /// `None` if the capture has no serial pins.
    pub tap: Option<Tap>,
    pub follower: Follower<'p, Report>,
    /// `None` if it has no pixel signals.
    pub clocks: Option<clocking::Follower<'p>>,
    /// In picoseconds, in place of the capture's.
    pub resolution: Option<i128>,
}

impl Run<'_> {
    fn step(&mut self, change: Change) -> Result<()> {
        if let Some(tap) = &mut self.tap {
            tap.step(change, &mut self.follower)?;
        }
        let Some(clocks) = &mut self.clocks else {
            return Ok(());
        };
        if let Some(state) = self.follower.state.as_ref().filter(|_| self.tap.is_some()) {
            clocks.set_registers(&state.image, &state.seen);
        }
        clocks.step(change, self.resolution.unwrap_or(change.resolution))
    }

    /// The report is completed even if the file turns out to be corrupt.
    pub fn through(mut self, capture: Capture) -> Result<()> {
        let channels = std::mem::take(&mut self.channels);
        let print = |remark: Remark| eprintln!("{remark}");
        let mut has_begun = false;
        let step = |change: Change| {
            has_begun = true;
            self.step(change)
        };
        let reading = capture.run(&channels, step, print);
        if !has_begun && reading.is_err() {
            self.follower.timeline.abandon();
            return reading;
        }

        let has_serial = self.tap.is_some();
        if let Some(tap) = self.tap {
            tap.finish(&mut self.follower)?;
        }
        let has_clocks = self.clocks.is_some();
        let findings = self.clocks.and_then(clocking::Follower::finish);
        if has_clocks && findings.is_none() {
            eprintln!("note: the capture has pixel signals; give --mode to have them checked");
        }
        let state = self.follower.state.as_ref();
        let report = self.follower.timeline;
        reading.and(report.finish(state, findings.as_ref(), has_serial))
    }
}

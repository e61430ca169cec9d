//! All that any host needs of a board.

use std::ops::Range;

use super::lanes::Lanes;
use super::score::Score;
use super::startup::Startup;
use crate::model::Board;
use crate::timing::{About, Solved, Unfit};

/// A board whose clocks are solved, and whose bus can be read.
#[derive(Debug)]
pub struct Plan<'p, 'a> {
    pub board: &'p Board,
    pub solved: &'p Solved<'a>,
    pub score: Score,
    pub startup: Startup,
    pub lanes: Lanes,
}

impl<'p, 'a> Plan<'p, 'a> {
    pub fn new(board: &'p Board, solved: &'p Solved<'a>) -> Result<Self, Unfit> {
        solved.pairing.require_bus()?;
        if board.sensor.is_none() && board.wiring.pixels.is_none() {
            let help = "add `sensor`, or else `pixels`";
            return Err(Unfit::new(About::Part, "a line has no length", help));
        }
        Ok(Self {
            board,
            solved,
            score: Score::new(solved)?,
            startup: Startup::new(solved)?,
            lanes: Lanes::new(solved)?,
        })
    }

    pub fn tick_hz(&self) -> u32 {
        self.solved.solution.schedule.tick_hz
    }

    /// The exposure with nothing added to the shortest line.
    pub fn shortest_exposure_ticks(&self) -> i64 {
        let added = self.score.added_patterns() as i64 * self.score.pattern_ticks;
        self.solved.solution.exposure_ticks - added
    }

    /// The elements that make the picture, if the samples of each are of several segments.
    pub fn segment_elements(&self) -> Option<Range<usize>> {
        let pairing = &self.solved.pairing;
        match pairing.sensor {
            Some(sensor) => sensor.has_segments().then(|| sensor.active()),
            None => (pairing.hookup.output_mode().has_segments).then_some(0..self.lanes.elements),
        }
    }
}

//! From the events on a port to frames and problems.

use afe_codegen::model::Part;
use afe_runtime::Frame;
use afe_runtime::describe::{Answer, Port};
use afe_runtime::sim::receiver::{Event, Latched};
use anyhow::Result;

use super::burst;
use super::explained::Explained;
use super::problem::Problem;
use super::state::State;

/// The most bits of a burst that are kept.
const BURST_BITS: usize = 1 << 20;

/// Takes what is found, as it is found. Times are in picoseconds.
pub trait Timeline {
    /// A frame for no known part, as `0` and `1` in the order in which they were sent.
    fn plain_frame(&mut self, time: i128, bits: &str) -> Result<()>;

    /// A frame for a part. Its problems follow, each in a call of its own.
    fn frame(&mut self, time: i128, frame: &Explained<'_>) -> Result<()>;

    fn problem(&mut self, time: i128, problem: &Problem) -> Result<()>;
}

/// A read whose answer is still to come.
struct PendingRead<'p> {
    time: i128,
    frame: Explained<'p>,
}

/// Follows a port's events, and tells a timeline of them.
pub struct Follower<'p, T> {
    port: Port<'p>,
    /// The bits of a frame, which with no part may be more than a port's 64.
    width: u16,
    /// `None` with no part.
    pub state: Option<State<'p>>,
    /// Whether the chip's data output is captured.
    hears_output: bool,
    pending: Option<PendingRead<'p>>,
    /// On a port with bursts, the level of each bit since the frame began.
    levels: Vec<bool>,
    pub timeline: T,
}

/// The last `width` bits that were latched, as `0` and `1`.
fn bit_string(latched: &Latched, width: u16) -> String {
    let digit = |bit: u16| if latched.level(bit.into()) { '1' } else { '0' };
    (0..width).rev().map(digit).collect()
}

impl<'p, T: Timeline> Follower<'p, T> {
    /// For frames of `width` bits that belong to no known part.
    pub fn plain(port: Port<'p>, width: u16, timeline: T) -> Self {
        Self {
            port,
            width,
            state: None,
            hears_output: false,
            pending: None,
            levels: Vec::new(),
            timeline,
        }
    }

    /// With a `mode`, its rules are checked too.
    pub fn for_part(
        part: &'p Part<'p>,
        mode: Option<usize>,
        hears_output: bool,
        timeline: T,
    ) -> Self {
        let port = part.chip.port;
        Self {
            port,
            width: port.frame.width.into(),
            state: Some(State::new(part, mode)),
            hears_output,
            pending: None,
            levels: Vec::new(),
            timeline,
        }
    }

    /// A time counts as too short only if it is so by more than `resolution`.
    pub fn on_event(&mut self, event: Event, resolution: i128) -> Result<()> {
        match event {
            Event::Open => {
                self.levels.clear();
                Ok(())
            }
            Event::Bit(level) if self.levels.len() < BURST_BITS => {
                self.levels.push(level);
                Ok(())
            }
            Event::Frame(latched) => self.on_frame(&latched),
            Event::Answer(bits) => self.close_read(Some(self.port.frame.deserialize(bits))),
            Event::TooShort {
                time,
                limit,
                measured,
                needed,
            } if i128::from(needed - measured) > resolution => {
                let measured = measured as f64 / 1e3;
                let needed = needed as f64 / 1e3;
                let message = format!("{limit} is {measured} ns, where the part needs {needed} ns");
                self.timeline
                    .problem(time, &Problem::new("timing", message))
            }
            _ => Ok(()),
        }
    }

    /// Reports the read that is waiting, if there is one, with its answer if that has come.
    pub fn close_read(&mut self, answer: Option<u32>) -> Result<()> {
        let Some(mut read) = self.pending.take() else {
            return Ok(());
        };
        if let (Some(state), Some(value)) = (&mut self.state, answer) {
            state.answer(&mut read.frame, value);
        }
        self.report(read.time, &read.frame)
    }

    fn report(&mut self, time: i128, frame: &Explained<'_>) -> Result<()> {
        self.timeline.frame(time, frame)?;
        for problem in &frame.problems {
            self.timeline.problem(time, problem)?;
        }
        Ok(())
    }

    fn on_frame(&mut self, latched: &Latched) -> Result<()> {
        self.close_read(None)?;
        let time = latched.time;
        if let Some(problem) = self.too_few_clocks(latched) {
            return self.timeline.problem(time, &problem);
        }
        if self.is_burst(latched) {
            return self.on_burst(latched);
        }
        let too_many_clocks = self.too_many_clocks(latched);
        let missing_latch_clocks = self.missing_latch_clocks(latched);
        let Some(state) = &self.state else {
            return self
                .timeline
                .plain_frame(time, &bit_string(latched, self.width));
        };
        let last_bits = latched.bits[0] & (u64::MAX >> (64 - self.width));
        let Some(frame) = self.port.frame.frame(last_bits) else {
            return Ok(());
        };

        let mut frame = Explained::new(state.part, &state.image, state.page, frame);
        frame.problems.extend(too_many_clocks);
        if let Some(problem) = missing_latch_clocks {
            frame.problems.push(problem);
            return self.report(time, &frame);
        }
        if frame.slot.is_some_and(|slot| state.reads_back(slot)) {
            frame.turn_into_read();
        }
        if frame.is_read {
            self.pending = Some(PendingRead { time, frame });
            return self.look_for_answer(latched);
        }
        self.on_write(time, frame)
    }

    /// Gives the registers a write, and reports it.
    fn on_write(&mut self, time: i128, mut frame: Explained<'p>) -> Result<()> {
        if let (Some(state), Some(slot), Some(value)) = (&mut self.state, frame.slot, frame.value) {
            frame.problems.extend(state.write(slot, value));
        }
        self.report(time, &frame)
    }

    fn is_burst(&self, latched: &Latched) -> bool {
        let is_whole = self.levels.len() as u64 == latched.clocks && latched.missing_clocks == 0;
        self.port.bursts && is_whole && latched.clocks > u64::from(self.width)
    }

    fn on_burst(&mut self, latched: &Latched) -> Result<()> {
        let Some(state) = &self.state else {
            return Ok(());
        };
        let (frames, problem) = burst::frames(state.part.chip, state.page, &self.levels);
        for (number, frame) in (1..).zip(&frames) {
            self.on_burst_write(latched.time, *frame, (number, frames.len()))?;
        }
        problem.map_or(Ok(()), |one| self.timeline.problem(latched.time, &one))
    }

    fn on_burst_write(&mut self, time: i128, frame: Frame, place: (usize, usize)) -> Result<()> {
        let Some(state) = &self.state else {
            return Ok(());
        };
        let mut frame = Explained::new(state.part, &state.image, state.page, frame);
        frame.in_burst = Some(place);
        self.on_write(time, frame)
    }

    /// Closes the read that `latched` asks for, unless its answer will be heard in the next frame.
    fn look_for_answer(&mut self, latched: &Latched) -> Result<()> {
        let answering_bits = match self.port.answer() {
            Some(Answer::SameFrame { two_way: true }) => Some(latched.bits[0]),
            Some(Answer::SameFrame { .. }) if self.hears_output => Some(latched.data_out),
            Some(Answer::NextFrame { .. }) if self.hears_output => return Ok(()),
            _ => None,
        };
        self.close_read(answering_bits.map(|bits| self.port.frame.parse(bits).value))
    }

    fn too_few_clocks(&self, latched: &Latched) -> Option<Problem> {
        let clocks = latched.clocks;
        let width = u64::from(self.width);
        if clocks >= width {
            return None;
        }
        let message = format!("a short frame: {clocks} clocks, where {width} are needed");
        Some(Problem::new("short-frame", message))
    }

    fn too_many_clocks(&self, latched: &Latched) -> Option<Problem> {
        let clocks = latched.clocks;
        let width = u64::from(self.width);
        if clocks <= width || self.port.padding {
            return None;
        }
        let message = format!(
            "{clocks} clocks, where the part takes exactly {width}; the last {width} are shown"
        );
        Some(Problem::new("long-frame", message))
    }

    fn missing_latch_clocks(&self, latched: &Latched) -> Option<Problem> {
        if latched.missing_clocks == 0 {
            return None;
        }
        let needed = self.port.latch_clocks;
        let found = needed - latched.missing_clocks;
        let message = format!(
            "{found} clocks follow the latch, where {needed} are needed; the frame is lost"
        );
        Some(Problem::new("missing-latch-clock", message))
    }
}

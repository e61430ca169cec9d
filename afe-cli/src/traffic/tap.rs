//! Listening to a serial port in the levels of a capture.

use afe_runtime::describe::Port;
use afe_runtime::sim::receiver::{Event, Levels, Receiver};
use anyhow::Result;

use super::follower::{Follower, Timeline};
use super::problem::Problem;
use crate::capture::{Change, Channel};

/// The channel of a capture that each pin of a port is on.
#[derive(Clone, Copy)]
pub struct Wiring {
    pub clock: Channel,
    pub data: Channel,
    pub latch: Channel,
    pub data_out: Option<Channel>,
    /// The pin that frees shared serial pins.
    pub gate: Option<Channel>,
}

impl Wiring {
    /// The channels to follow, in the order of their bits in a change.
    pub fn channels(&self) -> Vec<Channel> {
        let mut channels = vec![self.clock, self.data, self.latch];
        channels.extend(self.data_out);
        channels.extend(self.gate);
        channels
    }

    fn levels(&self, change: Change) -> Levels {
        let is_high = |place: usize| change.levels >> place & 1 != 0;
        Levels {
            clock: is_high(0),
            data: is_high(1),
            latch: is_high(2),
            data_out: self.data_out.is_some() && is_high(3),
        }
    }

    /// `None` if the gate is not captured.
    fn gate_is_high(&self, change: Change) -> Option<bool> {
        let place = if self.data_out.is_some() { 4 } else { 3 };
        self.gate.map(|_| change.levels >> place & 1 != 0)
    }
}

/// Feeds changes to the model's receiver, and its events to a follower.
pub struct Tap {
    port: Port<'static>,
    wiring: Wiring,
    /// The rate of each of the part's clocks, for limits that are given in cycles.
    clock_rates: Vec<u32>,
    /// In picoseconds. It replaces the capture's own.
    resolution: Option<i128>,
    /// `None` before the first change, and while the pins carry pixels.
    receiver: Option<Receiver>,
    /// Those that the follower has yet to see.
    events: Vec<Event>,
    last_time: i128,
}

impl Tap {
    pub fn new(
        port: Port<'static>,
        wiring: Wiring,
        clock_rates: Vec<u32>,
        resolution: Option<i128>,
    ) -> Self {
        Self {
            port,
            wiring,
            clock_rates,
            resolution,
            receiver: None,
            events: Vec::new(),
            last_time: 0,
        }
    }

    fn carries_pixels(&self, change: Change) -> bool {
        let serial_level = self.port.sharing.and_then(|sharing| sharing.gate);
        match (serial_level, self.wiring.gate_is_high(change)) {
            (Some(serial_level), Some(is_high)) => is_high != serial_level.is_high(),
            _ => false,
        }
    }

    /// Takes a change of the channels that [`Wiring::channels`] lists.
    pub fn step(
        &mut self,
        change: Change,
        follower: &mut Follower<'_, impl Timeline>,
    ) -> Result<()> {
        if self.carries_pixels(change) {
            // Listening starts afresh when the pins are free again.
            self.stop_listening();
        } else {
            self.listen(change);
        }
        self.last_time = change.time;
        self.pass_on(follower, self.resolution.unwrap_or(change.resolution))
    }

    /// Reports what is still open at the end of the capture.
    pub fn finish(mut self, follower: &mut Follower<'_, impl Timeline>) -> Result<()> {
        let open_clocks = self.stop_listening();
        self.pass_on(follower, 0)?;
        follower.close_read(None)?;
        // With a pulse for a latch, clocks after the last one may be for another chip.
        if open_clocks > 0 && !self.port.latch.is_pulse() {
            let message = format!("the capture ends inside a frame, after {open_clocks} clocks");
            let problem = Problem::new("cut-off", message);
            follower.timeline.problem(self.last_time, &problem)?;
        }
        Ok(())
    }

    fn listen(&mut self, change: Change) {
        let levels = self.wiring.levels(change);
        let receiver = self.receiver.get_or_insert_with(|| {
            Receiver::new(self.port, levels, |time| time.picos(&self.clock_rates))
        });
        receiver.step(change.time, levels, &mut |event| self.events.push(event));
    }

    /// Returns the clocks of a frame that was begun and not latched.
    fn stop_listening(&mut self) -> u64 {
        let Some(mut receiver) = self.receiver.take() else {
            return 0;
        };
        receiver.finish(&mut |event| self.events.push(event));
        receiver.open_clocks()
    }

    fn pass_on(
        &mut self,
        follower: &mut Follower<'_, impl Timeline>,
        resolution: i128,
    ) -> Result<()> {
        for event in self.events.drain(..) {
            follower.on_event(event, resolution)?;
        }
        Ok(())
    }
}

//! The sensor's pulses at the start of a line.

use afe_runtime::describe::pixel::Role;

use super::planner::{Planner, round_up};
use crate::limits;
use crate::timing::builder::{Builder, Named};
use crate::timing::train::{Pulse, Train};
use crate::timing::unfit::Unfit;
use crate::timing::wires::Owner;

/// The sensor's pulses at the start of a line.
pub struct Head {
    pub ticks: i64,
    pub pulses: Vec<Option<Pulse>>,
    /// The period of the shutter, if it is shorter than a line.
    pub shutter: Option<i64>,
}

impl<'p, 'a> Planner<'p, 'a> {
    fn head_network(&self, ticks: i64, shutter: Option<i64>) -> Result<Builder<'p, 'a>, Unfit> {
        let rough_line = ticks + (self.layout.elements as i64 + 2) * self.pixel.ticks;
        let line = round_up(rough_line, shutter.unwrap_or(self.pixel.pattern));
        let mut builder = self.builder(line, ticks);
        for wire in (0..self.pairing.wires.len()).filter(|wire| self.is_in_head(*wire)) {
            let is_shutter = self.pairing.wires[wire].role == Role::Shutter;
            let pulse = builder.add_pulse(wire, shutter.filter(|_| is_shutter).unwrap_or(line));
            builder.confine(pulse.lead, 0, ticks);
            builder.confine(pulse.trail, 0, ticks);
        }
        self.add_limits(&mut builder, false)?;
        Ok(builder)
    }

    /// The sensor's pulses, in the fewest patterns that hold them.
    pub fn head(&self, shutter: Option<i64>) -> Result<Result<Head, Vec<Named<'a>>>, Unfit> {
        let pattern = self.pixel.pattern;
        if self.pairing.sensor.is_none() {
            let pulses = vec![None; self.pairing.wires.len()];
            return Ok(Ok(Head {
                ticks: 0,
                pulses,
                shutter,
            }));
        }
        // No order of the edges needs more than all the least times, one after another.
        let in_a_row = self.least_ticks(|owner, _| owner == Owner::Sensor);
        let spreads = self
            .pairing
            .wires
            .iter()
            .map(|wire| wire.delay + 2 * wire.spread);
        let enough = in_a_row.iter().sum::<i64>() + 2 * self.ticks_in(spreads.sum());
        let most = (enough / pattern + 8).min(limits::PERIODS_TRIED as i64);
        for patterns in 1..=most {
            let builder = self.head_network(patterns * pattern, shutter)?;
            if let Some(placed) = builder.place(true)? {
                let fixed = |pulse: Pulse| pulse.map(|edge| edge.fixed(&placed.values));
                return Ok(Ok(Head {
                    ticks: patterns * pattern,
                    pulses: builder.pulses.iter().map(|one| one.map(fixed)).collect(),
                    shutter,
                }));
            }
        }
        Ok(Err(self
            .head_network(most * pattern, shutter)?
            .collision()?))
    }

    /// By how much element 0 is later than the pixel that was placed.
    pub fn shift(&self, head: &Head) -> i64 {
        let hz = i128::from(self.hz);
        let ticks = self.pixel.ticks;
        let (Some(sensor), Some((opens, _))) = (self.pairing.sensor, self.pixel.video.window)
        else {
            let video = self.pixel.video.at.ticks;
            return video.rem_euclid(ticks) - video;
        };
        let mut placed = Builder::new(self.pairing, self.hz, ticks);
        placed.pulses.clone_from(&head.pulses);
        let start = placed
            .train(Owner::Sensor, sensor.start)
            .unwrap_or(Train::ZERO);
        let pauses = opens
            .wire
            .is_some_and(|wire| self.pairing.wires[wire].pauses);
        let from = if pauses {
            opens.later(head.ticks + 1 - opens.ticks)
        } else {
            start
        };
        let first = opens.first_from(from.time(hz), hz);
        first.ticks - opens.ticks - i64::from(sensor.ahead) * ticks
    }
}

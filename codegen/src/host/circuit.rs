//! What logic needs besides the plan.

use super::plan::Plan;
use crate::timing::{About, Unfit, words};

/// A board as one clocked module. Times are in ticks.
#[derive(Debug)]
pub struct Circuit<'p, 'a> {
    pub plan: &'p Plan<'p, 'a>,
    /// The serial pins change no more often than this, which keeps every limit of the port.
    pub serial_step: u64,
    /// The wait before each frame, and then that after the last. None is shorter than a step.
    pub pauses: Vec<u64>,
}

impl<'p, 'a> Circuit<'p, 'a> {
    pub fn new(plan: &'p Plan<'p, 'a>) -> Result<Self, Unfit> {
        let pixel_ticks = plan.solved.solution.schedule.pixel_ticks;
        let samples = plan.lanes.sources.len();
        if samples as i64 > pixel_ticks {
            let ticks = words::ticks(pixel_ticks);
            let message = format!("{samples} samples cannot leave one by one in {ticks}");
            return Err(Unfit::new(About::Tick, message, "give a faster tick"));
        }
        let startup = &plan.startup;
        let port = &plan.solved.pairing.hookup.part.chip.port;
        let ticks = |picos: u64| {
            let parts = u128::from(picos) * u128::from(plan.tick_hz());
            parts.div_ceil(1_000_000_000_000) as u64
        };
        let half = port.half_period_ns(|time| startup.picos(time).div_ceil(1_000) as u32);
        let limits = port.timing.limits().into_iter();
        let single = limits.filter(|(key, _)| *key != "clock_period");
        let longest = single.map(|(_, time)| startup.picos(time)).max();
        let serial_step = ticks(longest.unwrap_or(0).max(u64::from(half) * 1_000));

        let pauses = startup.writes.iter().map(|write| write.pause);
        let pauses = pauses.chain([startup.wake]);
        Ok(Self {
            plan,
            serial_step,
            pauses: pauses.map(|picos| serial_step + ticks(picos)).collect(),
        })
    }
}

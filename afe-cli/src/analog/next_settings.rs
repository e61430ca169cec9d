//! One step of the runtime's solver: the gains and offsets to capture with next.

use afe_runtime::calibrate::solver::{Channel, Solver};
use afe_runtime::calibrate::{Goal, Light, Problem, Tally};
use anyhow::{Context, Result, anyhow, bail};

use super::exposure::References;
use crate::dump::{Bus, Colors, Figures};

/// The settings of a part with each channel's next gain and offset.
pub struct NextSettings {
    pub image: Vec<u8>,
    /// The slots that hold those, in the order in which to write them.
    pub slots: Vec<usize>,
}

/// Whether a slot holds some of a channel's gain or offset.
pub fn is_analog(bus: &Bus<'_>, channel: usize, slot: usize) -> bool {
    bus.part.chip.analog_mask(channel, slot) != 0
}

fn tally(figures: &Figures) -> Tally {
    Tally {
        min: figures.min,
        max: figures.max,
        sum: figures.sum,
        count: figures.count,
    }
}

/// A mode that leaves out the lowest bits clips below the ADC's highest code, which is the only
/// one that the solver takes for clipped.
fn white_tally(bus: &Bus<'_>, figures: &Figures) -> Tally {
    let mut white = tally(figures);
    if white.max >= bus.top_code() {
        white.max = bus.part.chip.max_code();
    }
    white
}

/// Moves a channel to its next gain and offset.
fn step(channel: &mut Channel<'_>, goal: Goal, dark: Tally, white: Tally) -> Result<(), Problem> {
    let setting = channel.setting();
    let mut solver = Solver::new(goal);
    solver.record(channel, setting, Light::Dark, dark);
    solver.record(channel, setting, Light::White, white);
    let solution = solver.solve(channel);
    // A problem is only sure once the lines were captured where the solution puts them.
    let is_sure = solver.needs(channel, solution).is_none() || solution.setting == setting;
    if let Some(problem) = solution.problem
        && (is_sure || problem == Problem::NoLight)
    {
        return Err(problem);
    }
    let next = solver.next_pair(channel);
    channel.set(next);
    Ok(())
}

fn next_image(bus: &Bus<'_>, goal: Goal, references: &References) -> Result<Vec<u8>> {
    let chip = bus.part.chip;
    let only_channel = (chip.channels.len() <= 1).then_some(0);
    let mut image = bus.settings.image.clone();
    for (key, dark) in &references.dark.channels {
        let index = key.or(only_channel).context(Colors::UNKNOWN_ADVICE)?;
        let Some(mut channel) = Channel::new(chip, &mut image, index) else {
            break;
        };
        let white = white_tally(bus, &references.white.channels[key]);
        step(&mut channel, goal, tally(dark), white).map_err(|problem| {
            let name = chip.channels.get(index).unwrap_or(&"0");
            anyhow!("channel `{name}`: {problem}")
        })?;
    }
    Ok(image)
}

impl NextSettings {
    /// `references` were captured with the settings of `bus`.
    pub fn solve(bus: &Bus<'_>, goal: Goal, references: &References) -> Result<Self> {
        let chip = bus.part.chip;
        let image = next_image(bus, goal, references)?;
        let is_calibrated = |slot: &usize| {
            let mut channels = references.dark.channels.keys();
            channels.any(|channel| is_analog(bus, channel.unwrap_or(0), *slot))
        };
        let slots: Vec<usize> = chip.slots_in_order().filter(is_calibrated).collect();
        if let Some(lock) = slots.iter().find_map(|slot| chip.lock_on(&image, *slot)) {
            bail!(
                "{}; capture with that changed, and say so with --set",
                lock.message
            );
        }
        Ok(Self { image, slots })
    }
}

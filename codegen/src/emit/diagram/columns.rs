//! One pattern, cut into the columns of a drawing.

use std::collections::BTreeSet;

use afe_runtime::describe::pixel::Role;

use crate::timing::{Pattern, Schedule, Solution};

/// The most ticks that get a column each.
const MOST_TICKS: i64 = 96;

/// A pattern in mid-line.
pub struct Columns<'s> {
    pub schedule: &'s Schedule,
    pub pattern: &'s Pattern,
    /// The first tick of each column.
    pub starts: Vec<i64>,
    /// The tick in which each sample is taken, with `R` or `V`.
    pub samples: Vec<(i64, char)>,
}

impl<'s> Columns<'s> {
    /// A column for each tick; or, in a long pattern, for each tick in which something happens.
    pub fn new(solution: &'s Solution) -> Self {
        let schedule = &solution.schedule;
        let pattern = &schedule.patterns[0];
        let landmarks = &solution.landmarks;
        let mut samples = Vec::new();
        for start in (0..schedule.pattern_ticks).step_by(schedule.pixel_ticks as usize) {
            for (time, letter) in [(landmarks.reference, 'R'), (Some(landmarks.video), 'V')] {
                let tick = time.map(|time| schedule.tick_at(time).rem_euclid(schedule.pixel_ticks));
                samples.extend(tick.map(|tick| (start + tick, letter)));
            }
        }
        let mut starts = BTreeSet::new();
        if schedule.pattern_ticks <= MOST_TICKS {
            starts.extend(0..schedule.pattern_ticks);
        }
        starts.extend(pattern.steps.iter().map(|step| step.tick));
        starts.extend(&pattern.reads);
        starts.extend(samples.iter().map(|(tick, _)| tick));
        Self {
            schedule,
            pattern,
            starts: starts.into_iter().collect(),
            samples,
        }
    }

    pub fn is_to_scale(&self) -> bool {
        self.starts.len() as i64 == self.schedule.pattern_ticks
    }

    /// The wires that pulse in each pixel.
    pub fn wires(&self) -> Vec<usize> {
        let wires = &self.schedule.wires;
        let pulses = |wire: &usize| !wires[*wire].role.is_slow() && wires[*wire].role != Role::Tied;
        self.schedule.wires_by_chip().filter(pulses).collect()
    }

    /// A wire's level in each column.
    pub fn levels(&self, wire: usize) -> Vec<bool> {
        let steps = &self.pattern.steps;
        let level_at = |tick: &i64| {
            let step = steps.partition_point(|step| step.tick <= *tick) - 1;
            steps[step].levels >> wire & 1 != 0
        };
        self.starts.iter().map(level_at).collect()
    }

    /// The column that a tick of any pattern is in.
    pub fn of(&self, tick: i64) -> usize {
        let tick = tick.rem_euclid(self.schedule.pattern_ticks);
        self.starts.partition_point(|start| *start <= tick) - 1
    }
}

/// Which word of a pixel is read at a tick.
pub fn word_read_at(solution: &Solution, tick: i64) -> Option<usize> {
    let schedule = &solution.schedule;
    solution.landmarks.words.iter().position(|(_, read)| {
        (schedule.tick_at(*read) - tick).rem_euclid(schedule.pixel_ticks) == 0
    })
}

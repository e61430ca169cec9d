//! The search over all channels: which line to ask for next, and when to stop.

use super::channel::Channel;
use super::error::Problem;
use super::goal::Light::{Dark, White};
use super::goal::{Goal, Light};
use super::levels::{CHANNELS, Levels};
use super::solver::Solver;
use crate::part::Part;

/// A pair of lines gives the gain; two dark ones at that gain measure the offset; and a last pair
/// corrects both. More follow only while some channel needs them.
const OPENING: [Light; 5] = [Dark, White, Dark, Dark, White];
const MOST_LINES: usize = 16;

/// How a search ends.
pub enum Verdict<P: Part> {
    /// This image meets the goal.
    Solved(P::Image),
    /// A line had no samples, or none for a channel that had some before.
    NoSamples,
    /// A channel cannot meet the goal.
    Failed(P::Channel, Problem),
}

pub struct Search<P: Part> {
    /// `None` for a channel that gets no samples.
    solvers: [Option<Solver>; CHANNELS],
    /// What the next line is to see.
    pub light: Light,
    /// How many lines there have been.
    pub lines: usize,
    /// The settings from which the search began.
    pub before: P::Image,
}

impl<P: Part> Search<P> {
    pub fn new(goal: Goal, before: P::Image) -> Self {
        Self {
            solvers: [Some(Solver::new(goal)); CHANNELS],
            light: Dark,
            lines: 0,
            before,
        }
    }

    /// The settings for the next line.
    pub fn probe(&self) -> P::Image {
        let mut image = self.before;
        for (index, solver) in self.solvers.iter().enumerate().take(P::CHANNELS.len()) {
            if let Some(solver) = solver
                && let Some(mut channel) = Channel::new(P::CHIP, image.as_mut(), index)
            {
                let setting = solver.probe(&mut channel, self.light);
                channel.set(setting);
            }
        }
        image
    }

    /// Leaves out the channels that got no samples, and returns whether the search can go on.
    fn keep_sampled(&mut self, levels: &Levels<P>) -> bool {
        let mut lost_any = false;
        for (solver, tally) in self.solvers.iter_mut().zip(&levels.0) {
            if tally.count == 0 {
                lost_any |= solver.take().is_some();
            }
        }
        let mut solvers = self.solvers.iter().take(P::CHANNELS.len());
        solvers.any(Option::is_some) && (!lost_any || self.lines == 1)
    }

    /// Takes in the line that was captured with `image`. With no verdict, another is needed.
    pub fn record(&mut self, mut image: P::Image, levels: &Levels<P>) -> Option<Verdict<P>> {
        self.lines += 1;
        if !self.keep_sampled(levels) {
            return Some(Verdict::NoSamples);
        }

        let mut needed: Option<Light> = None;
        let mut failed: Option<(P::Channel, Problem)> = None;
        let each = self.solvers.iter_mut().zip(&levels.0).zip(P::CHANNELS);
        for (index, ((solver, tally), name)) in each.enumerate() {
            let Some(solver) = solver else {
                continue;
            };
            let Some(mut channel) = Channel::new(P::CHIP, image.as_mut(), index) else {
                continue;
            };
            let tried = channel.setting();
            solver.record(&mut channel, tried, self.light, *tally);
            let solution = solver.solve(&mut channel);
            let problem = match solver.needs(&mut channel, solution) {
                None => solution.problem,
                Some(_) if self.lines >= MOST_LINES => solution.problem.or(Some(Problem::Unsteady)),
                Some(light) => {
                    // Dark comes first, since a white line is read against it.
                    if needed != Some(Dark) {
                        needed = Some(light);
                    }
                    None
                }
            };
            failed = failed.or(problem.map(|problem| (*name, problem)));
            channel.set(solution.setting);
        }

        if let Some((channel, problem)) = failed
            && (self.lines > OPENING.len() || problem == Problem::NoLight)
        {
            return Some(Verdict::Failed(channel, problem));
        }
        let opening = OPENING.get(self.lines).copied();
        let last_dark = (self.lines == OPENING.len()).then_some(Dark);
        let Some(light) = opening.or(needed).or(last_dark) else {
            return Some(Verdict::Solved(image));
        };
        self.light = light;
        None
    }
}

//! How slowly a table can be played pin by pin, and in which order. The checker decides both.

use std::collections::BTreeSet;

use super::plan::Plan;
use crate::timing::{Made, Schedule, Wire, rehearse};

/// The longest step that is tried, in picoseconds.
const LONGEST_STEP: i128 = 1_000_000_000_000;
/// The patterns of a run, and the runs at each end of a line, that are played.
const REPEATS: u64 = 72;
const RUNS: usize = 16;

/// One output going to one level, at the host's pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub output: usize,
    pub high: bool,
}

/// What a loop that sets one pin at a time must keep to.
#[derive(Clone, Debug)]
pub struct Pace {
    /// Every change, in the order for those of one tick.
    pub order: Vec<Change>,
    /// The longest step in picoseconds, and the limit that a longer one breaks. `None` if a step of
    /// a second breaks none.
    pub longest: Option<(i128, String)>,
}

/// Some lines, as the ticks at which wires change.
struct Trial<'t, 'a> {
    plan: &'t Plan<'t, 'a>,
    schedule: &'t Schedule,
    first_levels: u32,
    /// Each with its wire, and the change of the output that drives that.
    edges: Vec<(i64, usize, Change)>,
    /// What is broken only because the lines are cut short.
    excused: BTreeSet<usize>,
}

/// The output that a wire comes from, and whether the wire is its opposite.
fn source(plan: &Plan<'_, '_>, wires: &[Wire], index: usize) -> Option<(usize, bool)> {
    if let Made::From { wire, inverts } = wires[index].made {
        let (output, is_opposite) = source(plan, wires, wire)?;
        return Some((output, is_opposite != inverts));
    }
    let outputs = &plan.score.outputs;
    let output = outputs.iter().position(|one| one.wire == Some(index))?;
    Some((output, outputs[output].inverts))
}

impl<'t, 'a> Trial<'t, 'a> {
    fn new(plan: &'t Plan<'t, 'a>, schedule: &'t Schedule) -> Self {
        let wires = &schedule.wires;
        let first_levels = schedule.patterns[schedule.lead_in[0].pattern].steps[0].levels;
        let mut levels = first_levels;
        let mut edges = Vec::new();
        for (start, pattern) in schedule.play(2) {
            for step in &pattern.steps {
                let changed = std::mem::replace(&mut levels, step.levels) ^ step.levels;
                for wire in (0..wires.len()).filter(|wire| changed >> wire & 1 != 0) {
                    let Some((output, is_opposite)) = source(plan, wires, wire) else {
                        continue;
                    };
                    let high = (levels >> wire & 1 != 0) != is_opposite;
                    edges.push((start + step.tick, wire, Change { output, high }));
                }
            }
        }
        let mut trial = Self {
            plan,
            schedule,
            first_levels,
            edges,
            excused: BTreeSet::new(),
        };
        let broken = trial.broken(&[], schedule.picos(1));
        trial.excused = broken.iter().map(|(index, _)| *index).collect();
        trial
    }

    /// The limits that steps of this length break. What a step takes beyond a tick goes on setting
    /// the pins in that order; with no order, they change together.
    fn broken(&self, order: &[Change], step: i128) -> Vec<(usize, &'a str)> {
        let setting = step - self.schedule.picos(1);
        let mut times = Vec::new();
        for (tick, wire, change) in &self.edges {
            let place = order.iter().position(|one| one == change).unwrap_or(0);
            let skew = setting * place as i128 / order.len().max(1) as i128;
            let start = self.schedule.picos(*tick) + i128::from(*tick) * setting;
            let delay = i128::from(self.schedule.wires[*wire].delay);
            times.push((start + skew + delay, *wire));
        }
        times.sort_unstable();
        let mut levels = self.first_levels;
        let changes = times.chunk_by(|one, next| one.0 == next.0).map(|together| {
            for (_, wire) in together {
                levels ^= 1 << wire;
            }
            (together[0].0, levels)
        });
        let all = [(-1, self.first_levels)].into_iter().chain(changes);
        let tallies = rehearse(&self.plan.solved.pairing, all).into_iter();
        let is_new = |index: &usize| !self.excused.contains(index);
        let broken = tallies.enumerate();
        let broken = broken.filter(|(index, tally)| tally.broken > 0 && is_new(index));
        broken.map(|(index, tally)| (index, tally.name)).collect()
    }

    /// Moves one change after another to the front or the back, while that mends a limit.
    fn best_order(&self) -> Vec<Change> {
        let both_ways = |output| [false, true].map(|high| Change { output, high });
        let outputs = 0..self.plan.score.outputs.len();
        let mut order: Vec<Change> = outputs.flat_map(both_ways).collect();
        let step = self.schedule.picos(1) * 9 / 8;
        let unavoidable = self.broken(&[], step).len();
        let mut fewest = self.broken(&order, step).len();
        for change in order.repeat(2) {
            for place in [0, order.len() - 1] {
                if fewest <= unavoidable {
                    return order;
                }
                let mut other = order.clone();
                other.retain(|one| *one != change);
                other.insert(place, change);
                let count = self.broken(&other, step).len();
                if count < fewest {
                    fewest = count;
                    order = other;
                }
            }
        }
        order
    }
}

impl Pace {
    pub fn new(plan: &Plan<'_, '_>) -> Self {
        let mut brief = plan.solved.solution.schedule.brief(REPEATS);
        for line in brief.lines.iter_mut().filter(|line| line.len() > 2 * RUNS) {
            line.drain(RUNS..line.len() - RUNS);
        }
        let trial = Trial::new(plan, &brief);
        let order = trial.best_order();
        let first_broken = |step: i128| trial.broken(&order, step).first().map(|(_, name)| *name);

        let mut good = brief.picos(1);
        let mut bad = LONGEST_STEP;
        let Some(mut limit) = first_broken(bad) else {
            let longest = None;
            return Self { order, longest };
        };
        while bad > good + good / 32 + 1 {
            let middle = (good * bad).isqrt();
            match first_broken(middle) {
                Some(name) => {
                    limit = name;
                    bad = middle;
                }
                None => good = middle,
            }
        }
        let longest = Some((good, limit.to_owned()));
        Self { order, longest }
    }
}

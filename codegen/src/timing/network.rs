//! Whole numbers with bounds on their differences, some of which repeat.
//!
//! Longest paths decide the fixed bounds exactly. A bound that repeats needs a choice of which
//! repeat is meant, and those are searched, the one with the fewest options first.

use crate::limits;

/// Margins are counted in parts of a tick. A picosecond is as many of them as the tick has hertz.
pub const TICK: i128 = 1_000_000_000_000;

/// Below any real distance, and still safe to add to.
const UNBOUNDED: i64 = i64::MIN / 4;

/// The claim that a bound has on spare ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    None,
    Even,
    /// It gets what is left once all have a fair margin.
    Rest,
}

/// The variable `to` is at least `ticks` above the variable `from`.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub from: usize,
    pub to: usize,
    pub ticks: i64,
    /// The margin that is left when it just holds: less than a tick.
    pub slack: i128,
    pub share: Share,
}

impl Bound {
    pub fn tightened(self, ticks: i64) -> Self {
        Self {
            ticks: self.ticks + ticks,
            ..self
        }
    }

    /// The ticks beyond `ticks` that give it a margin.
    pub fn ticks_for(&self, margin: i128) -> i64 {
        let missing = (margin - self.slack).max(0);
        match self.share {
            Share::None => 0,
            Share::Even | Share::Rest => ((missing + TICK - 1) / TICK) as i64,
        }
    }

    pub fn margin(&self, values: &[i64]) -> i128 {
        i128::from(values[self.to] - values[self.from] - self.ticks) * TICK + self.slack
    }
}

/// A bound; or two, of which the first is loosened and the second tightened by the same whole
/// number of steps.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// The limit that it stands for; `None` if it only says what a variable means.
    pub limit: Option<usize>,
    pub first: Bound,
    /// The second bound, and the step.
    pub second: Option<(Bound, i64)>,
}

impl Rule {
    /// Its bounds, for a number of steps.
    pub fn bounds(&self, steps: i64) -> impl Iterator<Item = Bound> + use<> {
        let shift = self.second.map_or(0, |(_, step)| steps * step);
        let second = self.second.map(|(bound, _)| bound.tightened(shift));
        [self.first.tightened(-shift)].into_iter().chain(second)
    }

    fn with_margin(self, margin: i128) -> Self {
        let tightened = |bound: Bound| bound.tightened(bound.ticks_for(margin));
        Self {
            first: tightened(self.first),
            second: self.second.map(|(bound, step)| (tightened(bound), step)),
            ..self
        }
    }
}

/// The least that each variable is above each other.
#[derive(Clone, Debug)]
pub struct Distances {
    size: usize,
    least: Vec<i64>,
}

impl Distances {
    pub fn new(size: usize) -> Self {
        let mut least = vec![UNBOUNDED; size * size];
        for index in 0..size {
            least[index * size + index] = 0;
        }
        Self { size, least }
    }

    fn get(&self, from: usize, to: usize) -> i64 {
        self.least[from * self.size + to]
    }

    /// The ticks by which a bound could still be tightened. It cannot hold if that is negative.
    fn room(&self, bound: &Bound) -> i64 {
        -self.get(bound.to, bound.from) - bound.ticks
    }

    /// Adds a bound if it can hold, and returns whether it can.
    pub fn add(&mut self, bound: Bound) -> bool {
        if self.room(&bound) < 0 {
            return false;
        }
        for start in 0..self.size {
            let to_from = self.get(start, bound.from);
            if to_from == UNBOUNDED || to_from + bound.ticks <= self.get(start, bound.to) {
                continue;
            }
            for end in 0..self.size {
                let onwards = self.get(bound.to, end);
                let own = &mut self.least[start * self.size + end];
                if onwards != UNBOUNDED {
                    *own = (*own).max(to_from + bound.ticks + onwards);
                }
            }
        }
        true
    }

    /// Adds bounds until one cannot hold, and returns whether all can.
    pub fn add_all(&mut self, bounds: impl IntoIterator<Item = Bound>) -> bool {
        bounds.into_iter().all(|bound| self.add(bound))
    }

    /// The lowest values that meet every bound, with the first variable at zero.
    pub fn lowest(&self) -> Vec<i64> {
        self.least[..self.size].to_vec()
    }

    /// The numbers of steps for which each of a rule's two bounds could hold.
    fn options(&self, rule: &Rule) -> (i64, i64) {
        let Some((second, step)) = rule.second else {
            return (0, 0);
        };
        let fewest = -self.room(&rule.first).div_euclid(step);
        (fewest, self.room(&second).div_euclid(step))
    }
}

/// The search went past its limit.
#[derive(Clone, Copy, Debug)]
pub struct TooHard;

struct Search<'r> {
    rules: &'r [Rule],
    steps: Vec<i64>,
    tried: usize,
}

impl Search<'_> {
    /// Whether the rules whose indexes are in `open` can be added.
    fn decide(&mut self, distances: &Distances, open: &mut [usize]) -> Result<bool, TooHard> {
        let breadth = |place: &usize| {
            let (fewest, most) = distances.options(&self.rules[open[*place]]);
            most - fewest
        };
        let Some(narrowest) = (0..open.len()).min_by_key(breadth) else {
            return Ok(true);
        };
        open.swap(0, narrowest);
        let index = open[0];
        let rule = &self.rules[index];
        let (fewest, most) = distances.options(rule);
        for steps in fewest..=most {
            self.tried += 1;
            if self.tried > limits::ORDERS_TRIED {
                return Err(TooHard);
            }
            let mut next = distances.clone();
            self.steps[index] = steps;
            if next.add_all(rule.bounds(steps)) && self.decide(&next, &mut open[1..])? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The steps of each rule with which all hold with `margin`, if there are any. Fixed bounds must
/// tie each variable of a repeating rule to the first variable, both ways.
pub fn search(variables: usize, rules: &[Rule], margin: i128) -> Result<Option<Vec<i64>>, TooHard> {
    let rules: Vec<Rule> = rules.iter().map(|rule| rule.with_margin(margin)).collect();
    let mut distances = Distances::new(variables);
    let fixed = rules.iter().filter(|rule| rule.second.is_none());
    if !distances.add_all(fixed.map(|rule| rule.first)) {
        return Ok(None);
    }
    let repeats = |index: &usize| rules[*index].second.is_some();
    let mut open: Vec<usize> = (0..rules.len()).filter(repeats).collect();
    let mut search = Search {
        rules: &rules,
        steps: vec![0; rules.len()],
        tried: 0,
    };
    let is_found = search.decide(&distances, &mut open)?;
    Ok(is_found.then_some(search.steps))
}

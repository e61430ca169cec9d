//! Spending the spare ticks of a network: first on the smallest margin, and then on the next.

use super::network::{Bound, Distances, Rule, Share, TICK, TooHard, search};

/// Values that meet every rule.
#[derive(Clone, Debug)]
pub struct Placement {
    pub values: Vec<i64>,
    /// For each rule.
    pub steps: Vec<i64>,
    /// The smallest margin, up to that which is enough.
    pub smallest: i128,
}

/// Bounds that can all hold, each with the ticks that it has been given.
#[derive(Clone)]
struct Filling<'b> {
    bounds: &'b [Bound],
    extra: Vec<i64>,
    distances: Distances,
}

impl<'b> Filling<'b> {
    fn new(variables: usize, bounds: &'b [Bound], extra: Vec<i64>) -> Self {
        let mut distances = Distances::new(variables);
        let tightened = bounds.iter().zip(&extra);
        distances.add_all(tightened.map(|(bound, extra)| bound.tightened(*extra)));
        Self {
            bounds,
            extra,
            distances,
        }
    }

    fn margin(&self, index: usize) -> i128 {
        i128::from(self.extra[index]) * TICK + self.bounds[index].slack
    }

    fn smallest_margin(&self) -> Option<i128> {
        let sharing = (0..self.bounds.len()).filter(|one| self.bounds[*one].share != Share::None);
        sharing.map(|index| self.margin(index)).min()
    }

    /// Brings some bounds up to `level` extra ticks, and returns whether that can be done.
    fn raise(&mut self, indexes: &[usize], level: i64) -> bool {
        let mut distances = self.distances.clone();
        let raised = indexes.iter().map(|one| self.bounds[*one].tightened(level));
        if !distances.add_all(raised) {
            return false;
        }
        self.distances = distances;
        for index in indexes {
            self.extra[*index] = self.extra[*index].max(level);
        }
        true
    }

    /// Raises the bounds that are `wanted` together, and leaves each behind when it can go no
    /// further. None goes above `cap` extra ticks.
    fn fill(&mut self, wanted: impl Fn(Share) -> bool, cap: i64) {
        let is_wanted = |index: &usize| wanted(self.bounds[*index].share);
        let mut rising: Vec<usize> = (0..self.bounds.len()).filter(is_wanted).collect();
        rising.sort_by_key(|index| self.bounds[*index].slack);
        let mut level = 0;
        while !rising.is_empty() && level < cap {
            let mut stride = 1;
            while level + stride < cap && self.raise(&rising, level + stride) {
                level += stride;
                stride *= 2;
            }
            if stride == 1 {
                // Not all can have the next tick. Those with the least margin get it first.
                level += 1;
                rising.retain(|index| self.raise(&[*index], level));
            }
        }
    }
}

fn even_filling(variables: usize, bounds: &[Bound], cap: i64) -> Filling<'_> {
    let mut filling = Filling::new(variables, bounds, vec![0; bounds.len()]);
    filling.fill(|share| share != Share::None, cap);
    filling
}

fn chosen_bounds(rules: &[Rule], steps: &[i64]) -> Vec<Bound> {
    let chosen = rules.iter().zip(steps);
    chosen
        .flat_map(|(rule, steps)| rule.bounds(*steps))
        .collect()
}

/// The values with the largest smallest margin. `steps` are those of any solution, and a margin of
/// `enough` ticks is as good as any.
pub fn widest(
    variables: usize,
    rules: &[Rule],
    mut steps: Vec<i64>,
    enough: i64,
) -> Result<Placement, TooHard> {
    loop {
        let bounds = chosen_bounds(rules, &steps);
        let even = even_filling(variables, &bounds, enough);
        let smallest = even.smallest_margin().unwrap_or(i128::MAX);
        if smallest < i128::from(enough) * TICK
            && let Some(better) = search(variables, rules, smallest + 1)?
        {
            steps = better;
            continue;
        }
        let values = favouring_rest(variables, &even, smallest, enough);
        let smallest = smallest.min(i128::from(enough) * TICK);
        return Ok(Placement {
            values,
            steps,
            smallest,
        });
    }
}

/// Takes half of each margin back, down to the `smallest`, for the bounds that claim the rest.
fn favouring_rest(variables: usize, even: &Filling<'_>, smallest: i128, enough: i64) -> Vec<i64> {
    if even.bounds.iter().all(|bound| bound.share != Share::Rest) {
        return even.distances.lowest();
    }
    let fair = |(bound, extra): (&Bound, &i64)| bound.ticks_for(smallest).max((extra + 1) / 2);
    let extra = even.bounds.iter().zip(&even.extra).map(fair).collect();
    let mut filling = Filling::new(variables, even.bounds, extra);
    filling.fill(|share| share == Share::Rest, i64::MAX / 8);
    filling.fill(|share| share == Share::Even, enough);
    filling.distances.lowest()
}

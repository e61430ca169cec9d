//! What comes of a network: the ticks of its edges and their margins, or the limits that collide.

use afe_runtime::describe::pixel::Force;

use super::builder::{Builder, Named, Shown};
use super::margin::{Arrow, Margin};
use super::network::{Rule, TooHard, search};
use super::spread::{self, Placement};
use super::unfit::{About, Unfit};
use crate::limits;

/// What came of a network.
pub struct Placed {
    pub values: Vec<i64>,
    pub margins: Vec<Margin>,
    /// The advice that is not kept.
    pub dropped: Vec<String>,
}

impl From<TooHard> for Unfit {
    fn from(TooHard: TooHard) -> Self {
        let most = limits::ORDERS_TRIED;
        let message = format!("the edges have more than the limit of {most} orders to try");
        let help = "put more of them in order, with `steady` or `around`";
        Self::new(About::Part, message, help)
    }
}

impl<'a> Builder<'_, 'a> {
    /// The rules of the limits that are `kept`, and those of no limit.
    fn rules_of(&self, kept: &[bool]) -> Vec<Rule> {
        let is_kept = |rule: &&Rule| rule.limit.is_none_or(|limit| kept[limit]);
        self.rules.iter().filter(is_kept).copied().collect()
    }

    fn can_keep(&self, kept: &[bool]) -> Result<Option<Vec<i64>>, TooHard> {
        search(self.variables, &self.rules_of(kept), 0)
    }

    fn binding(&self) -> Vec<bool> {
        let is_binding = |limit: &Named<'_>| limit.force != Force::Advice;
        self.limits.iter().map(is_binding).collect()
    }

    /// Whether every limit but the advice can be kept.
    pub fn is_possible(&self) -> Result<bool, Unfit> {
        Ok(self.can_keep(&self.binding())?.is_some())
    }

    /// Some limits that cannot hold together, but could without any one of them.
    pub fn collision(&self) -> Result<Vec<Named<'a>>, Unfit> {
        let mut kept = self.binding();
        // Of limits that say the same, the earlier one stays.
        for index in (0..kept.len()).rev() {
            if std::mem::take(&mut kept[index]) {
                kept[index] = self.can_keep(&kept)?.is_some();
            }
        }
        let limits = self.limits.iter().zip(kept);
        Ok(limits
            .filter(|(_, kept)| *kept)
            .map(|(one, _)| *one)
            .collect())
    }

    /// Adds each of some limits that leaves every margin at `margin`. Returns the steps of the
    /// rules if any was added.
    fn keep_if_free(
        &self,
        kept: &mut [bool],
        limits: impl Iterator<Item = usize>,
        margin: i128,
    ) -> Result<Option<Vec<i64>>, TooHard> {
        let mut steps = None;
        for index in limits {
            kept[index] = true;
            let found = search(self.variables, &self.rules_of(kept), margin)?;
            kept[index] = found.is_some();
            steps = found.or(steps);
        }
        Ok(steps)
    }

    /// Keeps what advice it can, and spends the spare ticks. `None` if the limits cannot be kept.
    pub fn place(&self, is_of_line: bool) -> Result<Option<Placed>, Unfit> {
        let mut kept = self.binding();
        let Some(steps) = self.can_keep(&kept)? else {
            return Ok(None);
        };
        let widest = |kept: &[bool], steps: Vec<i64>| {
            spread::widest(self.variables, &self.rules_of(kept), steps, self.pixel)
        };
        let advice = (0..kept.len()).filter(|one| self.limits[*one].force == Force::Advice);
        let firm = advice.filter(|one| !self.yielding.contains(one));
        let steps = self.keep_if_free(&mut kept, firm, 0)?.unwrap_or(steps);
        let mut placement = widest(&kept, steps)?;
        let yielding = self.yielding.iter().copied();
        if let Some(steps) = self.keep_if_free(&mut kept, yielding, placement.smallest / 2)? {
            placement = widest(&kept, steps)?;
        }
        let limits = self.limits.iter().zip(&kept);
        let dropped = limits.filter(|(_, kept)| !**kept);
        Ok(Some(Placed {
            margins: self.margins(&kept, &placement, is_of_line),
            values: placement.values,
            dropped: dropped.map(|(limit, _)| limit.name.to_owned()).collect(),
        }))
    }

    fn margins(&self, kept: &[bool], placement: &Placement, is_of_line: bool) -> Vec<Margin> {
        let is_kept = |rule: &&Rule| rule.limit.is_none_or(|limit| kept[limit]);
        let mut margins = Vec::new();
        for (index, which, shown) in &self.shown {
            let rule = &self.rules[*index];
            let Some(limit) = rule.limit.filter(|limit| kept[*limit]) else {
                continue;
            };
            let steps = placement.steps[self.rules[..*index].iter().filter(is_kept).count()];
            let margin = rule
                .bounds(steps)
                .nth(*which)
                .map(|one| one.margin(&placement.values));
            let margin = margin.unwrap_or(0) + self.picos(self.pairing.hookup.wiring.margin);
            let named = self.limits[limit];
            margins.push(self.row(named, shown, margin, &placement.values, is_of_line));
        }
        margins
    }

    fn row(
        &self,
        named: Named<'_>,
        shown: &Shown,
        margin: i128,
        values: &[i64],
        is_of_line: bool,
    ) -> Margin {
        let distance = margin + self.spread(shown.early, shown.late);
        let actual = shown.figure + if shown.is_max { -distance } else { distance };
        // Of the faster edge, it is the one next to the slower that is meant.
        let start = if shown.late.period > shown.early.period {
            shown.late.fixed(values).time(self.hz) - actual
        } else {
            shown.early.fixed(values).time(self.hz)
        };
        let picos = |parts: i128| (2 * parts + self.hz).div_euclid(2 * self.hz);
        Margin {
            name: named.name.to_owned(),
            owner: named.owner,
            what: shown.what.clone(),
            is_max: shown.is_max,
            force: named.force,
            is_of_line,
            bound: picos(shown.figure),
            actual: picos(actual),
            margin: picos(margin),
            arrow: Arrow {
                from: shown.early.wire,
                to: shown.late.wire,
                start: picos(start),
            },
        }
    }
}

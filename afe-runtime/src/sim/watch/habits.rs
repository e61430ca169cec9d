//! What a board must keep to that no row of a timing table says.

use super::events::{Moment, Trigger};
use super::tally::Tally;

/// A pixel has as many cycles of the bus's clock as the mode says.
#[derive(Debug)]
pub struct Cycles<'a> {
    pub clock: Trigger,
    pub pixel: Trigger,
    pub needed: i64,
    /// The cycles so far in this pixel, once one has begun.
    pub count: Option<i64>,
    pub last_count: Option<i64>,
    pub tally: Tally<'a>,
}

impl Cycles<'_> {
    #[inline]
    pub fn step(&mut self, moment: &Moment) {
        if moment.has(self.clock) {
            self.count = self.count.map(|count| count + 1);
        }
        if !moment.has(self.pixel) {
            return;
        }
        let count = self.count.replace(0);
        // One long pixel is a pause between lines.
        if let Some(count) = count
            && self.last_count == Some(count)
        {
            if count < self.needed {
                self.tally.at_least(moment.time, count, self.needed, 0);
            } else {
                self.tally.at_most(moment.time, count, self.needed, 0);
            }
        }
        self.last_count = count;
    }
}

/// A signal follows another. It may lead or lag, but not by as much as a level lasts.
#[derive(Debug)]
pub struct Follower<'a> {
    pub own_bit: u32,
    pub source_bit: u32,
    pub inverts: bool,
    /// Whether the two have agreed since the source last changed.
    pub has_agreed: bool,
    pub tally: Tally<'a>,
}

impl Follower<'_> {
    #[inline]
    pub fn step(&mut self, moment: &Moment) {
        let changed = (moment.before ^ moment.after) >> self.source_bit & 1 != 0;
        if changed {
            let agreed = i64::from(self.has_agreed);
            self.tally.at_least(moment.time, agreed, 1, 0);
            self.has_agreed = false;
        }
        let differ = (moment.after >> self.own_bit ^ moment.after >> self.source_bit) & 1 != 0;
        self.has_agreed |= differ == self.inverts;
    }
}

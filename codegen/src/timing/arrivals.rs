//! A schedule as the chips see it: with the board's delays, in picoseconds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::schedule::{Pattern, Schedule};

/// Puts edges with different delays back in the order of their times.
struct Arrivals<'s, P> {
    schedule: &'s Schedule,
    patterns: P,
    /// The host's levels so far, and the time up to which they are known.
    sent: Option<u32>,
    known_until: i128,
    /// The time and the bit of each edge that is on its way.
    under_way: BinaryHeap<Reverse<(i128, usize)>>,
    levels: u32,
}

impl<'s, P: Iterator<Item = (i64, &'s Pattern)>> Arrivals<'s, P> {
    fn send(&mut self, start: i64, pattern: &Pattern) {
        for step in &pattern.steps {
            let before = self.sent.replace(step.levels).unwrap_or(step.levels);
            let time = self.schedule.picos(start + step.tick);
            for (bit, wire) in self.schedule.wires.iter().enumerate() {
                if (before ^ step.levels) >> bit & 1 != 0 {
                    let arrival = time + i128::from(wire.delay);
                    self.under_way.push(Reverse((arrival, bit)));
                }
            }
        }
        self.known_until = self.schedule.picos(start + self.schedule.pattern_ticks);
    }

    fn next_time(&self) -> Option<i128> {
        self.under_way.peek().map(|Reverse((time, _))| *time)
    }
}

impl<'s, P: Iterator<Item = (i64, &'s Pattern)>> Iterator for Arrivals<'s, P> {
    type Item = (i128, u32);

    fn next(&mut self) -> Option<Self::Item> {
        if self.sent.is_none() {
            let (start, pattern) = self.patterns.next()?;
            self.send(start, pattern);
            self.levels = pattern.steps[0].levels;
            return Some((0, self.levels));
        }
        while self.next_time().is_none_or(|time| time >= self.known_until) {
            let Some((start, pattern)) = self.patterns.next() else {
                break;
            };
            self.send(start, pattern);
        }
        let time = self.next_time()?;
        while self.next_time() == Some(time) {
            let Reverse((_, bit)) = self.under_way.pop()?;
            self.levels ^= 1 << bit;
        }
        Some((time, self.levels))
    }
}

impl Schedule {
    /// The first levels at the chips' pins and then each change, for the lead-in and so many lines.
    pub fn arrivals(&self, lines: usize) -> impl Iterator<Item = (i128, u32)> {
        Arrivals {
            schedule: self,
            patterns: self.play(lines),
            sent: None,
            known_until: 0,
            under_way: BinaryHeap::new(),
            levels: 0,
        }
    }
}

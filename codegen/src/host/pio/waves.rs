//! The loop of a machine that makes signals of a pixel.

use super::instruction::{Instruction, Op};
use super::pins::Group;
use crate::host::score::Score;
use crate::timing::Pattern;

/// The pins that `set` reaches.
pub const SET_PINS: u8 = 5;

/// The levels of a group's pins, from a cycle on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    pub cycle: i64,
    pub value: u32,
}

/// What a group of pins does, over the shortest time after which that repeats.
#[derive(Clone, Debug)]
pub struct Wave {
    pub group: Group,
    pub period: i64,
    /// Each differs from the one before it, and the first from the last. There is one at least.
    pub levels: Vec<Level>,
}

/// Instructions that repeat, and what X, Y, the ISR and the OSR must hold for them.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub code: Vec<Instruction>,
    pub registers: [u32; 4],
}

impl Wave {
    /// `scale` is the cycles in a tick.
    pub fn new(score: &Score, pattern: &Pattern, group: Group, scale: i64) -> Self {
        let steps = pattern.steps.iter().map(|step| Level {
            cycle: step.tick * scale,
            value: group.value(score, step.levels),
        });
        let mut levels: Vec<Level> = steps.collect();
        levels.dedup_by_key(|level| level.value);
        if levels.len() > 1 && levels[0].value == levels[levels.len() - 1].value {
            levels.remove(0);
        }
        let mut wave = Self {
            group,
            period: score.pattern_ticks * scale,
            levels,
        };
        wave.shorten();
        wave
    }

    fn shorten(&mut self) {
        let count = self.levels.len();
        let repeats_so_often = |times: &usize| {
            let period = self.period / *times as i64;
            let mut pairs = self.levels.iter().zip(&self.levels[count / times..]);
            count.is_multiple_of(*times)
                && self.period % *times as i64 == 0
                && pairs
                    .all(|(one, next)| next.value == one.value && next.cycle - one.cycle == period)
        };
        let times = (1..=count).rfind(repeats_so_often).unwrap_or(1);
        self.period /= times as i64;
        self.levels.truncate(count / times);
    }

    /// The level at a cycle: from when it has lasted, which may be before cycle 0, and until when.
    pub fn level_at(&self, cycle: i64) -> (Level, i64) {
        let since = |level: &Level| (cycle - level.cycle).rem_euclid(self.period);
        let until = |level: &Level| (level.cycle - cycle - 1).rem_euclid(self.period) + 1;
        let current = self.levels.iter().min_by_key(|level| since(level));
        let current = current.unwrap_or(&self.levels[0]);
        let level = Level {
            cycle: cycle - since(current),
            ..*current
        };
        (
            level,
            cycle + self.levels.iter().map(until).min().unwrap_or(1),
        )
    }

    /// The loop from the cycle `start` on. If no level begins there, its first operation is `first`.
    /// `None` if the registers cannot hold all the values.
    pub fn body(&self, start: i64, first: Op) -> Option<Body> {
        let mut body = Body::default();
        let mut values = Vec::new();
        let end = start + self.period;
        let mut cycle = start;
        while cycle < end {
            let (level, next) = self.level_at(cycle);
            let op = if level.cycle == cycle {
                self.setting(level.value, &mut values, &mut body.registers)?
            } else {
                first
            };
            body.code.extend(op.filling(next.min(end) - cycle));
            cycle = next;
        }
        Some(body)
    }

    /// What sets a value. A wide one goes in a register; two fit if each needs only half.
    fn setting(&self, value: u32, known: &mut Vec<u32>, registers: &mut [u32; 4]) -> Option<Op> {
        if self.group.pins <= SET_PINS {
            return Some(Op::SetPins(value as u8));
        }
        let index = known.iter().position(|one| *one == value);
        let index = index.unwrap_or_else(|| {
            known.push(value);
            known.len() - 1
        });
        let halves = if self.group.pins <= 16 { 2 } else { 1 };
        let register = index % registers.len();
        let half = Some(index / registers.len()).filter(|half| *half < halves)?;
        let reversed = half == 1;
        registers[register] |= if reversed {
            value.reverse_bits()
        } else {
            value
        };
        Some(Op::MovPins { register, reversed })
    }
}

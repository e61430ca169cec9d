//! Working out one channel's settings from the lines seen so far. No I/O happens here.
//!
//! The typical chain is fitted to the chip in three ways: its input is chosen to match the last dark
//! line, its offset is scaled to match two dark lines, and its gain to match a white one. The fit
//! is good only near those lines, so each next line is taken where the fit puts the answer, moved
//! just enough not to clip. Outputs are in fractions of a code.
#![allow(missing_docs)]

pub use super::chain::{Channel, Setting};
use super::chain::{Ladder, ranges, same_range};
use super::{Goal, Light, Problem, Tally};
use crate::describe::quantity::Steps;
use crate::describe::{Quantity, Transfer};
use crate::units::{MICRO, divide};

const CODE: i64 = Transfer::SCALE;

/// The darkest or the brightest pixel of a line.
#[derive(Clone, Copy, Debug)]
struct Seen {
    setting: Setting,
    /// If it was clipped, a guess beyond the end of the range.
    output: i64,
    mean: i64,
    clipped: bool,
}

/// Settings, and whether they meet the goal.
#[derive(Clone, Copy, Debug)]
pub struct Solution {
    pub setting: Setting,
    pub problem: Option<Problem>,
}

#[derive(Clone, Copy, Debug)]
pub struct Solver {
    goal: Goal,
    dark: Option<Seen>,
    darks: u8,
    white: Option<Seen>,
    /// From the darkest pixel to the brightest, in microvolts at the input.
    swing: i64,
    /// The real effect of the offset, in millionths of the typical one, once it is measured.
    offset_scale: Option<i64>,
    no_light: bool,
}

/// Whether two gains are so alike that what holds at one holds at the other.
fn near(channel: &mut Channel<'_>, a: Setting, b: Setting) -> bool {
    let (one, other) = (
        channel.transfer(a).slope.abs(),
        channel.transfer(b).slope.abs(),
    );
    same_range(channel.gain, a.gain, b.gain) && one.abs_diff(other) <= one.unsigned_abs() / 8
}

/// As [`near`], with the offsets in one range too.
fn alike(channel: &mut Channel<'_>, a: Setting, b: Setting) -> bool {
    near(channel, a, b) && same_range(channel.offset, a.offset, b.offset)
}

impl Solver {
    pub const fn new(goal: Goal) -> Self {
        Self {
            goal,
            dark: None,
            darks: 0,
            white: None,
            swing: 0,
            offset_scale: None,
            no_light: false,
        }
    }

    /// The darkest pixel at a setting, by the fit.
    fn dark_at(&self, channel: &mut Channel<'_>, setting: Setting) -> i64 {
        let Some(seen) = self.dark else {
            return channel.transfer(setting).zero;
        };
        let input = channel.transfer(seen.setting).input(seen.output);
        let before = channel.transfer(Setting {
            offset: seen.setting.offset,
            ..setting
        });
        let moved = channel.transfer(setting).zero - before.zero;
        before.output(input)
            + divide(
                moved.saturating_mul(self.offset_scale.unwrap_or(MICRO)),
                MICRO,
            )
    }

    fn swing_at(&self, channel: &mut Channel<'_>, gain: Steps) -> i64 {
        divide(
            channel
                .transfer(Setting {
                    gain,
                    ..Setting::default()
                })
                .slope
                .abs()
                .saturating_mul(self.swing),
            MICRO,
        )
    }

    /// The offset in one range that lifts dark to `wanted` or comes closest, and how far that is
    /// from the ends of the range: negative if it is not in it.
    fn offset_in(
        &self,
        channel: &mut Channel<'_>,
        gain: Steps,
        range: Steps,
        wanted: i64,
    ) -> (Steps, i64) {
        let quantity = channel.offset;
        let output = &mut |offset| self.dark_at(channel, Setting { gain, offset });
        let ladder = Ladder::new(quantity, range, output);
        let (low, high) = (output(ladder.rung(0)), output(ladder.rung(ladder.top())));
        let step = if ladder.top() == 0 {
            CODE
        } else {
            divide(high - low, ladder.top())
        };
        (
            ladder.rung(ladder.reach(wanted, output)),
            (high - wanted).min(wanted - low + step),
        )
    }

    /// As `offset_in`, in the range that has been measured if that will do, or else in the best.
    fn offset_for(&self, channel: &mut Channel<'_>, gain: Steps, wanted: i64) -> (Steps, i64) {
        let measured = self.dark.filter(|seen| {
            near(
                channel,
                seen.setting,
                Setting {
                    gain,
                    ..seen.setting
                },
            )
        });
        let own = measured.map(|seen| self.offset_in(channel, gain, seen.setting.offset, wanted));
        own.filter(|(_, room)| *room >= channel.full_scale() / 100)
            .unwrap_or_else(|| {
                let each = ranges(channel.offset)
                    .map(|range| self.offset_in(channel, gain, range, wanted));
                each.max_by_key(|(_, room)| *room).unwrap_or_default()
            })
    }

    /// The best settings in one range of gain.
    fn solve_in(&self, channel: &mut Channel<'_>, range: Steps) -> Solution {
        let (black, white) = (
            i64::from(self.goal.black) * CODE,
            (i64::from(self.goal.white) + 1) * CODE,
        );
        let quantity = channel.gain;
        let swing = &mut |gain| self.swing_at(channel, gain);
        let ladder = Ladder::new(quantity, range, swing);
        let mut rung = (ladder.reach(white - black, swing) - 1).max(0);
        loop {
            let gain = ladder.rung(rung);
            let (offset, room) = self.offset_for(channel, gain, black);
            let setting = Setting { gain, offset };
            let top = self.dark_at(channel, setting) + self.swing_at(channel, gain);
            let problem = match () {
                () if room < 0 => Some(Problem::OffsetOutOfRange),
                // The offset moves in steps, so dark may lie above its goal and push white over.
                () if top >= white && rung > 0 => {
                    rung -= 1;
                    continue;
                }
                () if top >= white => Some(Problem::TooBright),
                () => (rung == ladder.top() && top < white - white / 16).then_some(Problem::TooDim),
            };
            return Solution { setting, problem };
        }
    }

    /// The best settings by the fit.
    pub fn solve(&self, channel: &mut Channel<'_>) -> Solution {
        let wanted = i64::from(self.goal.white.saturating_sub(self.goal.black) + 1) * CODE;
        // Each range has errors of its own, so one that has been measured is worth a step of gain.
        let gains = channel.gain;
        let measured = self
            .dark
            .filter(|_| self.darks > 1)
            .map(|dark| dark.setting.gain);
        let step = |range| {
            self.swing_at(channel, gains.with_fine(range, gains.last_fine().min(1)))
                - self.swing_at(channel, range)
        };
        let step = ranges(gains).map(step).map(i64::abs).max().unwrap_or(0);
        let each = ranges(gains).map(|range| {
            let solution = self.solve_in(channel, range);
            let swing = self.swing_at(channel, solution.setting.gain);
            let bonus = if measured.is_some_and(|gain| same_range(gains, gain, range)) {
                step
            } else {
                0
            };
            let rank = match solution.problem {
                None => 2,
                _ if swing <= wanted => 1,
                _ => 0,
            };
            (
                (rank, if rank == 0 { -swing } else { swing + bonus }),
                solution,
            )
        });
        let best = each
            .max_by_key(|(merit, _)| *merit)
            .map(|(_, solution)| solution);
        let best = best.unwrap_or(Solution {
            setting: Setting::default(),
            problem: Some(Problem::Unsteady),
        });
        if self.no_light {
            Solution {
                problem: Some(Problem::NoLight),
                ..best
            }
        } else {
            best
        }
    }

    /// The settings for the next line.
    pub fn probe(&self, channel: &mut Channel<'_>, light: Light) -> Setting {
        let (full, black) = (channel.full_scale(), i64::from(self.goal.black) * CODE);
        let Some(dark) = self.dark else {
            // The least gain, with dark well clear of zero, is the least likely to clip either line.
            let gain = channel
                .gain
                .nearest(channel.gain.range().0)
                .unwrap_or_default();
            return Setting {
                gain,
                offset: self.offset_for(channel, gain, full / 7).0,
            };
        };
        if self.white.is_none() && light == Light::White {
            return dark.setting;
        }
        let best = if self.white.is_some() {
            self.solve(channel).setting
        } else {
            dark.setting
        };
        let gain = best.gain;
        if light == Light::Dark && (dark.clipped || !near(channel, dark.setting, best)) {
            return Setting {
                gain,
                offset: self.offset_for(channel, gain, full / 2).0,
            };
        }
        let distance = (self.dark_at(
            channel,
            Setting {
                gain,
                offset: dark.setting.offset,
            },
        ) - black)
            .abs();
        let wanted = match light {
            Light::White => black.min(full - full / 16 - self.swing_at(channel, gain)),
            Light::Dark if self.offset_scale.is_some() && alike(channel, dark.setting, best) => {
                black + distance / 16 + full / 100
            }
            Light::Dark => black + distance / 3 + full / 100,
        };
        Setting {
            gain,
            offset: self.offset_in(channel, gain, best.offset, wanted).0,
        }
    }

    /// Takes in a line that was captured at `setting`.
    pub fn record(
        &mut self,
        channel: &mut Channel<'_>,
        setting: Setting,
        light: Light,
        tally: Tally,
    ) {
        let (code, full) = (
            if light == Light::Dark {
                tally.min
            } else {
                tally.max
            },
            channel.full_scale(),
        );
        let beyond = i64::from(code >= channel.max_code()) - i64::from(code == 0);
        let mean = divide(tally.sum as i64 * CODE, tally.count as i64);
        let seen = Seen {
            setting,
            output: i64::from(code) * CODE + CODE / 2 + beyond * full / 8,
            mean,
            clipped: beyond != 0,
        };
        if light == Light::White {
            if let (None, Some(dark)) = (
                self.white,
                self.dark
                    .filter(|dark| dark.setting == setting && !dark.clipped),
            ) {
                let most = channel
                    .gain
                    .nearest(channel.gain.range().1)
                    .unwrap_or_default();
                let input = channel.transfer(setting).input(seen.mean)
                    - channel.transfer(setting).input(dark.mean);
                let sign = channel.transfer(setting).slope.signum();
                self.no_light = Self {
                    swing: sign * input,
                    ..*self
                }
                .swing_at(channel, most)
                    < full / 16
                    && !seen.clipped;
            }
            self.white = Some(seen);
        } else {
            if let Some(before) = self.dark.filter(|before| {
                !before.clipped && !seen.clipped && alike(channel, before.setting, setting)
            }) {
                let typical = Self {
                    offset_scale: None,
                    ..*self
                };
                let start = typical.dark_at(
                    channel,
                    Setting {
                        offset: before.setting.offset,
                        ..setting
                    },
                );
                let expected = typical.dark_at(channel, setting) - start;
                // A short move would measure noise, and a scale far from one is no offset's doing.
                let scale = divide((seen.output - start).saturating_mul(MICRO), expected);
                if expected.abs() > full / 64 && (MICRO / 4..4 * MICRO).contains(&scale) {
                    self.offset_scale = Some(scale);
                }
            }
            (self.dark, self.darks) = (Some(seen), self.darks.saturating_add(1));
        }
        if let Some(white) = self.white.filter(|white| {
            light == Light::White || (!seen.clipped && alike(channel, white.setting, setting))
        }) {
            let above = white.output - self.dark_at(channel, white.setting);
            self.swing = divide(
                above.saturating_mul(MICRO),
                channel.transfer(white.setting).slope.abs(),
            );
        }
    }

    /// The line that is still needed before `solution` can be trusted.
    pub fn needs(&self, channel: &mut Channel<'_>, solution: Solution) -> Option<Light> {
        let Some(dark) = self.dark else {
            return Some(Light::Dark);
        };
        let Some(white) = self.white else {
            return Some(Light::White);
        };
        let best = solution.setting;
        let moved = (self.dark_at(channel, best) - dark.output).abs();
        let close = self.offset_scale.is_some() || moved <= channel.full_scale() / 32;
        match solution.problem {
            Some(Problem::NoLight) => None,
            Some(Problem::OffsetOutOfRange)
                if near(channel, dark.setting, best) && dark.setting.offset == best.offset =>
            {
                None
            }
            _ if dark.clipped || !close || !alike(channel, dark.setting, best) => Some(Light::Dark),
            Some(Problem::TooBright) if white.setting.gain == best.gain => None,
            Some(Problem::OffsetOutOfRange) => None,
            _ => (white.clipped || !near(channel, white.setting, best)).then_some(Light::White),
        }
    }

    /// The settings for the next pair of lines, where both are always captured at one setting and
    /// nothing is remembered from the pair before.
    pub fn next_pair(&self, channel: &mut Channel<'_>) -> Setting {
        let best = self.solve(channel).setting;
        let (Some(dark), Some(white)) = (self.dark, self.white) else {
            return best;
        };
        let (black, top) = (
            i64::from(self.goal.black) * CODE,
            (i64::from(self.goal.white) + 1) * CODE,
        );
        let (now, full) = (dark.setting, channel.full_scale());
        // Noise must not move settings that meet the goal to within a step.
        let within_a_step = |quantity: &Quantity<'_>, a: Steps, b: Steps| {
            same_range(quantity, a, b) && a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 1)
        };
        let lowest = self.offset_in(channel, now.gain, now.offset, black).0;
        let gained = self.swing_at(channel, best.gain) - self.swing_at(channel, now.gain);
        if dark.output >= black
            && white.output < top
            && within_a_step(channel.offset, lowest, now.offset)
            && (gained < full / 32 || within_a_step(channel.gain, best.gain, now.gain))
        {
            return now;
        }
        // The offset's real effect is unknown, so a long move stops short, to keep clear of zero.
        let distance = (self.dark_at(
            channel,
            Setting {
                offset: now.offset,
                ..best
            },
        ) - black)
            .abs();
        let black = if distance > full / 32 {
            black + (distance / 4).min(full / 3)
        } else {
            black
        };
        // A clipped white line says only that the gain is too high.
        let top = if white.clipped {
            top.min(black + (full - dark.output).max(0) / 2)
        } else {
            top
        };
        let goal = Goal::new((black / CODE) as u16, (top / CODE - 1) as u16);
        Self { goal, ..*self }.solve(channel).setting
    }
}

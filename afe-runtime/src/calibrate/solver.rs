//! Working out one channel's settings from the lines seen so far. No I/O happens here.
//!
//! The fit is good only near those lines, so each next line is taken where the fit puts the answer,
//! moved just enough not to clip. Outputs are in fractions of a code.

pub use super::channel::{Channel, Setting};
use super::error::Problem;
use super::fit::{CODE, Fit, Seen};
use super::goal::{Goal, Light};
use super::ladder::{Ladder, ranges, same_range, within_a_step};
use super::levels::Tally;
use crate::describe::quantity::Steps;

/// Settings, and whether they meet the goal.
#[derive(Clone, Copy, Debug)]
pub struct Solution {
    /// The best that there are.
    pub setting: Setting,
    /// Why they do not meet it.
    pub problem: Option<Problem>,
}

/// How good a solution is. Of two alike, the one with the higher number is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    Overshoots(i64),
    FallsShort(i64),
    Meets(i64),
}

/// The search for one channel's settings.
#[derive(Clone, Copy, Debug)]
pub struct Solver {
    goal: Goal,
    fit: Fit,
}

impl Solver {
    /// A search that has seen no line.
    pub const fn new(goal: Goal) -> Self {
        Self {
            goal,
            fit: Fit::EMPTY,
        }
    }

    /// The lowest output that dark may have.
    fn black(&self) -> i64 {
        i64::from(self.goal.black) * CODE
    }

    /// The lowest output that is too high for white.
    fn ceiling(&self) -> i64 {
        (i64::from(self.goal.white) + 1) * CODE
    }

    /// Takes in a line that was captured at `setting`.
    pub fn record(
        &mut self,
        channel: &mut Channel<'_>,
        setting: Setting,
        light: Light,
        tally: Tally,
    ) {
        self.fit.record(channel, setting, light, tally);
    }

    /// The best settings in one range of gain.
    fn solve_in(&self, channel: &mut Channel<'_>, range: Steps) -> Solution {
        let black = self.black();
        let ceiling = self.ceiling();
        let quantity = channel.gain;
        let highest = &mut |gain: Steps| {
            let dark = match channel.has_offset() {
                true => black,
                false => self
                    .fit
                    .dark_at(channel, Setting::default().with_gain(gain)),
            };
            dark + self.fit.swing_at(channel, gain)
        };
        let ladder = Ladder::new(quantity, range, highest);
        let mut rung = (ladder.reach(ceiling, highest) - 1).max(0);
        loop {
            let gain = ladder.rung(rung);
            let lift = self.fit.lift(channel, gain, black);
            let setting = Setting {
                gain,
                offset: lift.offset,
            };
            let white = self.fit.dark_at(channel, setting) + self.fit.swing_at(channel, gain);
            // The offset moves in steps, so dark may lie above its goal and push white over.
            if lift.room >= 0 && white >= ceiling && rung > 0 {
                rung -= 1;
                continue;
            }
            let problem = if lift.room < 0 {
                Some(Problem::OffsetOutOfRange)
            } else if white >= ceiling {
                Some(Problem::TooBright)
            } else if channel.has_gain() && rung == ladder.top() && white < ceiling - ceiling / 16 {
                Some(Problem::TooDim)
            } else {
                None
            };
            return Solution { setting, problem };
        }
    }

    /// The most that one fine step of gain adds to the swing, at the foot of any range.
    fn gain_step(&self, channel: &mut Channel<'_>) -> i64 {
        let gains = channel.gain;
        let steps = ranges(gains).map(|range| {
            let next = gains.with_fine(range, gains.last_fine().min(1));
            self.fit.swing_at(channel, next) - self.fit.swing_at(channel, range)
        });
        steps.map(i64::abs).max().unwrap_or(0)
    }

    fn merit(&self, channel: &mut Channel<'_>, solution: Solution, gain_step: i64) -> Merit {
        let gain = solution.setting.gain;
        let black = if channel.has_offset() {
            self.goal.black
        } else {
            0
        };
        let wanted = i64::from(self.goal.white.saturating_sub(black) + 1) * CODE;
        let swing = self.fit.swing_at(channel, gain);
        // Each range has errors of its own, so one that has been measured is worth a step of gain.
        let is_in_range = |dark: Seen| same_range(channel.gain, dark.setting.gain, gain);
        let is_measured = self.fit.darks > 1 && self.fit.dark.is_some_and(is_in_range);
        let bonus = if is_measured { gain_step } else { 0 };
        match solution.problem {
            None => Merit::Meets(swing + bonus),
            Some(_) if swing <= wanted => Merit::FallsShort(swing + bonus),
            Some(_) => Merit::Overshoots(-swing),
        }
    }

    /// The best settings by the fit.
    pub fn solve(&self, channel: &mut Channel<'_>) -> Solution {
        let gain_step = self.gain_step(channel);
        let mut best = Solution {
            setting: Setting::default(),
            problem: Some(Problem::Unsteady),
        };
        let mut best_merit = Merit::Overshoots(i64::MIN);
        for range in ranges(channel.gain) {
            let solution = self.solve_in(channel, range);
            let merit = self.merit(channel, solution, gain_step);
            if merit >= best_merit {
                best = solution;
                best_merit = merit;
            }
        }
        if self.fit.no_light {
            best.problem = Some(Problem::NoLight);
        }
        best
    }

    /// A gain, with the offset that lifts dark to `wanted` in whichever range is best.
    fn lifted(&self, channel: &mut Channel<'_>, gain: Steps, wanted: i64) -> Setting {
        let offset = self.fit.lift(channel, gain, wanted).offset;
        Setting { gain, offset }
    }

    /// How far the offset has to move dark, from that of the last dark line, at a gain.
    fn distance(&self, channel: &mut Channel<'_>, dark: Seen, gain: Steps) -> i64 {
        let unmoved = self.fit.dark_at(channel, dark.setting.with_gain(gain));
        (unmoved - self.black()).abs()
    }

    /// The settings for the next line.
    pub fn probe(&self, channel: &mut Channel<'_>, light: Light) -> Setting {
        let full = channel.full_scale();
        let Some(dark) = self.fit.dark else {
            // The least gain, with dark well clear of zero, is least likely to clip either line.
            return self.lifted(channel, channel.least_gain(), full / 7);
        };
        let best = match (self.fit.white, light) {
            (None, Light::White) => return dark.setting,
            (None, Light::Dark) => dark.setting,
            (Some(_), _) => self.solve(channel).setting,
        };
        let gain = best.gain;
        if light == Light::Dark && (dark.clipped || !channel.near(dark.setting, best)) {
            return self.lifted(channel, gain, full / 2);
        }
        match light {
            Light::White => self.white_probe(channel, dark, best),
            Light::Dark => self.dark_probe(channel, dark, best),
        }
    }

    /// Close to `best`, but so that white does not clip.
    fn white_probe(&self, channel: &mut Channel<'_>, dark: Seen, best: Setting) -> Setting {
        let full = channel.full_scale();
        let swing = self.fit.swing_at(channel, best.gain);
        let wanted = self.black().min(full - full / 16 - swing);
        // White is read against the last dark line, so that line's range is kept if it can be.
        let kept = self
            .fit
            .lift_in(channel, best.gain, dark.setting.offset, wanted);
        let kept = best.with_offset(kept.offset);
        let lifted = self.fit.dark_at(channel, kept);
        if channel.near(dark.setting, best) && (lifted - wanted).abs() < full / 32 {
            return kept;
        }
        best.with_offset(
            self.fit
                .lift_in(channel, best.gain, best.offset, wanted)
                .offset,
        )
    }

    /// Close to `best`, but so that dark does not clip.
    fn dark_probe(&self, channel: &mut Channel<'_>, dark: Seen, best: Setting) -> Setting {
        let distance = self.distance(channel, dark, best.gain);
        let is_measured = self.fit.offset_scale.is_some() && channel.alike(dark.setting, best);
        let margin = if is_measured {
            distance / 16
        } else {
            distance / 3
        };
        let wanted = self.black() + margin + channel.full_scale() / 100;
        best.with_offset(
            self.fit
                .lift_in(channel, best.gain, best.offset, wanted)
                .offset,
        )
    }

    /// The line that is still needed before `solution` can be trusted.
    pub fn needs(&self, channel: &mut Channel<'_>, solution: Solution) -> Option<Light> {
        let Some(dark) = self.fit.dark else {
            return Some(Light::Dark);
        };
        let Some(white) = self.fit.white else {
            return Some(Light::White);
        };
        let best = solution.setting;
        let is_out_of_range = solution.problem == Some(Problem::OffsetOutOfRange);

        let dark_was_tried = channel.near(dark.setting, best) && dark.setting.offset == best.offset;
        if solution.problem == Some(Problem::NoLight) || (is_out_of_range && dark_was_tried) {
            return None;
        }

        let moved = (self.fit.dark_at(channel, best) - dark.output).abs();
        let is_close = self.fit.offset_scale.is_some() || moved <= channel.full_scale() / 32;
        if dark.clipped || !is_close || !channel.alike(dark.setting, best) {
            return Some(Light::Dark);
        }

        let is_too_bright = solution.problem == Some(Problem::TooBright);
        if is_out_of_range || (is_too_bright && white.setting.gain == best.gain) {
            return None;
        }
        let is_sound = self.fit.is_swing_sound && !white.clipped;
        (!is_sound || !channel.near(white.setting, best)).then_some(Light::White)
    }

    /// Whether a pair of lines meets the goal, to within a step of the best settings.
    fn is_settled(
        &self,
        channel: &mut Channel<'_>,
        dark: Seen,
        white: Seen,
        best: Setting,
    ) -> bool {
        let now = dark.setting;
        let is_lifted = dark.output >= self.black() || !channel.has_offset();
        let meets_goal = is_lifted && white.output < self.ceiling();
        let lowest = self
            .fit
            .lift_in(channel, now.gain, now.offset, self.black());
        let gained = self.fit.swing_at(channel, best.gain) - self.fit.swing_at(channel, now.gain);
        let offset_is_right = within_a_step(channel.offset, lowest.offset, now.offset);
        let gain_is_right =
            gained < channel.full_scale() / 32 || within_a_step(channel.gain, best.gain, now.gain);
        meets_goal && offset_is_right && gain_is_right
    }

    /// The settings for the next pair of lines, where both are always captured at one setting and
    /// nothing is remembered from the pair before.
    pub fn next_pair(&self, channel: &mut Channel<'_>) -> Setting {
        let best = self.solve(channel).setting;
        let (Some(dark), Some(white)) = (self.fit.dark, self.fit.white) else {
            return best;
        };
        // Noise must not move settings that are good.
        if self.is_settled(channel, dark, white, best) {
            return dark.setting;
        }
        let full = channel.full_scale();
        let mut black = self.black();
        let mut ceiling = self.ceiling();
        // The offset's real effect is unknown, so a long move stops short, to keep clear of zero.
        let distance = self.distance(channel, dark, best.gain);
        if distance > full / 32 {
            black += (distance / 4).min(full / 3);
        }
        // A clipped white line says only that the gain is too high.
        if white.clipped {
            ceiling = ceiling.min(black + (full - dark.output).max(0) / 2);
        }
        let goal = Goal::new((black / CODE) as u16, (ceiling / CODE - 1) as u16);
        Self { goal, ..*self }.solve(channel).setting
    }
}

//! The typical chain, fitted to the lines that one channel has shown.
//!
//! It is fitted in three ways: its input is chosen to match the last dark line, its offset is
//! scaled to match two dark lines, and its gain to match a white one. Outputs are in fractions of a
//! code.

use super::channel::{Channel, Setting};
use super::goal::Light;
use super::ladder::{Ladder, ranges, same_range};
use super::levels::Tally;
use crate::describe::chain::Transfer;
use crate::describe::quantity::Steps;
use crate::units::{MICRO, divide};

/// One code, as an output.
pub const CODE: i64 = Transfer::SCALE;

/// The darkest pixel of a dark line, or the brightest of a white one.
#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub setting: Setting,
    /// If it was clipped, a guess beyond the end of the range.
    pub output: i64,
    /// The mean of its line, which has far less noise.
    mean: i64,
    /// Whether no sample of the line is at either end of the range.
    is_mean_true: bool,
    pub clipped: bool,
}

impl Seen {
    fn new(channel: &Channel<'_>, setting: Setting, light: Light, tally: Tally) -> Self {
        let code = match light {
            Light::Dark => tally.min,
            Light::White => tally.max,
        };
        // With no offset, nothing could lift dark, and white does not depend on where it truly is.
        let is_under = code == 0 && (channel.has_offset() || light == Light::White);
        let beyond = i64::from(code >= channel.max_code()) - i64::from(is_under);
        Self {
            setting,
            output: i64::from(code) * CODE + CODE / 2 + beyond * channel.full_scale() / 8,
            mean: divide(tally.sum as i64 * CODE, tally.count as i64),
            is_mean_true: tally.min > 0 && tally.max < channel.max_code(),
            clipped: beyond != 0,
        }
    }
}

/// The offset that comes closest to lifting dark to some output.
#[derive(Clone, Copy, Default)]
pub struct Lift {
    pub offset: Steps,
    /// How far that output is from the ends of the offset's range: negative if it is outside.
    pub room: i64,
}

/// Some readings in microvolts at the input.
#[derive(Clone, Copy, Debug)]
struct Average {
    sum: i64,
    count: i64,
}

impl Average {
    const EMPTY: Self = Self { sum: 0, count: 0 };

    /// Adds a reading, and returns the mean of all.
    fn add(&mut self, reading: i64) -> i64 {
        self.sum = self.sum.saturating_add(reading);
        self.count += 1;
        divide(self.sum, self.count)
    }
}

/// What the lines so far say of a channel. It is good only near their settings.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// The last dark line.
    pub dark: Option<Seen>,
    /// How many dark lines there have been.
    pub darks: u8,
    /// From their mean down to their darkest pixel, over the last ones that had about one gain.
    depth: Average,
    /// The last white line.
    pub white: Option<Seen>,
    /// From the darkest pixel to the brightest, in microvolts at the input.
    swing: i64,
    /// Whether that is from two lines in one range of offset. Each range has an error of its own.
    pub is_swing_sound: bool,
    /// The real effect of the offset, in millionths of the typical one, once it is measured.
    pub offset_scale: Option<i64>,
    /// Whether the first white line was hardly brighter than dark.
    pub no_light: bool,
}

/// What so many microvolts at the input span at the output.
fn amplified(channel: &mut Channel<'_>, gain: Steps, microvolts: i64) -> i64 {
    let slope = channel.transfer(Setting::default().with_gain(gain)).slope;
    divide(slope.abs().saturating_mul(microvolts), MICRO)
}

impl Fit {
    pub const EMPTY: Self = Self {
        dark: None,
        darks: 0,
        depth: Average::EMPTY,
        white: None,
        swing: 0,
        is_swing_sound: false,
        offset_scale: None,
        no_light: false,
    };

    /// The darkest pixel at a setting.
    pub fn dark_at(&self, channel: &mut Channel<'_>, setting: Setting) -> i64 {
        let Some(seen) = self.dark else {
            return channel.transfer(setting).zero;
        };
        let input = channel.transfer(seen.setting).input(seen.output);
        let before = channel.transfer(setting.with_offset(seen.setting.offset));
        let moved = channel.transfer(setting).zero - before.zero;
        let scale = self.offset_scale.unwrap_or(MICRO);
        before.output(input) + divide(moved.saturating_mul(scale), MICRO)
    }

    /// From the darkest pixel to the brightest, at a gain.
    pub fn swing_at(&self, channel: &mut Channel<'_>, gain: Steps) -> i64 {
        amplified(channel, gain, self.swing)
    }

    /// The offset in one range that lifts dark to `wanted`.
    pub fn lift_in(
        &self,
        channel: &mut Channel<'_>,
        gain: Steps,
        range: Steps,
        wanted: i64,
    ) -> Lift {
        if !channel.has_offset() {
            return Lift::default();
        }
        let quantity = channel.offset;
        let output = &mut |offset: Steps| self.dark_at(channel, Setting { gain, offset });
        let ladder = Ladder::new(quantity, range, output);
        let low = output(ladder.rung(0));
        let high = output(ladder.rung(ladder.top()));
        let step = match ladder.top() {
            0 => CODE,
            top => divide(high - low, top),
        };
        Lift {
            offset: ladder.rung(ladder.reach(wanted, output)),
            room: (high - wanted).min(wanted - low + step),
        }
    }

    /// As `lift_in`, in the range that has been measured if that will do, or else in the best.
    pub fn lift(&self, channel: &mut Channel<'_>, gain: Steps, wanted: i64) -> Lift {
        if let Some(dark) = self.dark
            && channel.near(dark.setting, dark.setting.with_gain(gain))
        {
            let measured = self.lift_in(channel, gain, dark.setting.offset, wanted);
            if measured.room >= channel.full_scale() / 100 {
                return measured;
            }
        }
        let lifts = ranges(channel.offset).map(|range| self.lift_in(channel, gain, range, wanted));
        lifts.max_by_key(|lift| lift.room).unwrap_or_default()
    }

    /// Takes in a line that was captured at `setting`.
    pub fn record(
        &mut self,
        channel: &mut Channel<'_>,
        setting: Setting,
        light: Light,
        tally: Tally,
    ) {
        let seen = Seen::new(channel, setting, light, tally);
        match light {
            Light::White => {
                self.judge_light(channel, seen);
                self.white = Some(seen);
                self.measure_swing(channel, seen);
            }
            Light::Dark => {
                self.measure_offset(channel, seen);
                self.dark = Some(self.steadied(channel, seen));
                self.darks = self.darks.saturating_add(1);
                if let Some(white) = self.white
                    && !seen.clipped
                    && channel.alike(white.setting, setting)
                {
                    self.measure_swing(channel, white);
                }
            }
        }
    }

    /// Finds from the first pair of lines whether even the most gain would show any light.
    fn judge_light(&mut self, channel: &mut Channel<'_>, white: Seen) {
        let Some(dark) = self.dark else {
            return;
        };
        if self.white.is_some() || dark.clipped || dark.setting != white.setting {
            return;
        }
        let transfer = channel.transfer(white.setting);
        let input = transfer.input(white.mean) - transfer.input(dark.mean);
        let most = amplified(
            channel,
            channel.most_gain(),
            transfer.slope.signum() * input,
        );
        self.no_light = most < channel.full_scale() / 16 && !white.clipped;
    }

    /// One pixel has all the noise, so the darkest is taken to lie as far under the line's mean as
    /// it has on average.
    fn steadied(&mut self, channel: &mut Channel<'_>, seen: Seen) -> Seen {
        let is_near = self
            .dark
            .is_some_and(|before| channel.near(before.setting, seen.setting));
        if !is_near {
            self.depth = Average::EMPTY;
        }
        if !seen.is_mean_true {
            return seen;
        }
        let slope = channel.transfer(seen.setting).slope.abs();
        let own = divide((seen.mean - seen.output).saturating_mul(MICRO), slope);
        let excess = own - self.depth.add(own);
        Seen {
            output: seen.output + amplified(channel, seen.setting.gain, excess),
            ..seen
        }
    }

    /// Finds the offset's real effect from a new dark line and the one before.
    fn measure_offset(&mut self, channel: &mut Channel<'_>, seen: Seen) {
        let Some(before) = self.dark else {
            return;
        };
        if before.clipped || seen.clipped || !channel.alike(before.setting, seen.setting) {
            return;
        }
        let by_means = before.is_mean_true && seen.is_mean_true;
        let level = |line: Seen| if by_means { line.mean } else { line.output };
        let typical = Self {
            dark: Some(Seen {
                output: level(before),
                ..before
            }),
            offset_scale: None,
            ..*self
        };
        let start = typical.dark_at(channel, seen.setting.with_offset(before.setting.offset));
        let expected = typical.dark_at(channel, seen.setting) - start;
        let scale = divide((level(seen) - start).saturating_mul(MICRO), expected);
        // A short move would measure noise, and a scale far from one is no offset's doing.
        let is_long = expected.abs() > channel.full_scale() / 64;
        if is_long && (MICRO / 4..4 * MICRO).contains(&scale) {
            self.offset_scale = Some(scale);
        }
    }

    fn measure_swing(&mut self, channel: &mut Channel<'_>, white: Seen) {
        let above = white.output - self.dark_at(channel, white.setting);
        let slope = channel.transfer(white.setting).slope.abs();
        self.swing = divide(above.saturating_mul(MICRO), slope);
        let is_in_range =
            |dark: Seen| same_range(channel.offset, dark.setting.offset, white.setting.offset);
        self.is_swing_sound = self.dark.is_some_and(is_in_range);
    }
}

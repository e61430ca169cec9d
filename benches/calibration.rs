//! Calibration on seeded chips and sensors, beside an exhaustive search and beside bisection. It
//! prints rows for `cargo xtask bench`: the work, the result and the target.

use std::convert::Infallible;

use afe_runtime::calibrate::{Goal, Levels, Light};
use afe_runtime::describe::quantity::Steps;
use afe_runtime::describe::{Quantity, Transfer};
use afe_runtime::part::Part;
use afe_runtime::sim::Model;
use afe_runtime::transport::{Latched, Shared, wires::BitBang};
use afe_runtime::units::{Hertz, Voltage};
use afe_runtime::{Blocking, Clocks, Driver};

const DEVICES: u64 = 1_000;
const PIXELS: usize = 64;

/// Even over 0 to 1, and the same for the same keys.
fn draw(keys: [u64; 3]) -> f64 {
    let mixed = keys.iter().fold(0x243F_6A88_85A3_08D3u64, |mixed, key| {
        (mixed ^ key ^ mixed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    });
    ((mixed ^ mixed >> 32).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 11) as f64 / (1u64 << 53) as f64
}

/// Every setting of a quantity.
fn all_steps(quantity: &Quantity<'_>) -> Vec<Steps> {
    let (mut range, mut all) = (Steps::default(), Vec::new());
    loop {
        all.extend((0..=quantity.last_fine()).map(|step| quantity.with_fine(range, step)));
        if !quantity.next_coarse(&mut range) {
            all.sort_by_key(|steps| quantity.amount(steps));
            return all;
        }
    }
}

/// The change in amount that one code makes there.
fn one_code(quantity: &Quantity<'_>, steps: Steps) -> i64 {
    let fine = steps[quantity.coarse_terms()];
    let beside = [(fine - 1).max(0), (fine + 1).min(quantity.last_fine())];
    beside
        .map(|step| {
            (quantity.amount(&quantity.with_fine(steps, step)) - quantity.amount(&steps)).abs()
        })
        .into_iter()
        .max()
        .unwrap()
        + 1
}

/// One channel of one chip with its sensor, without noise.
struct Truth<'a, P: Part> {
    model: &'a Model<P>,
    image: P::Image,
    channel: usize,
    dark: &'a [i64],
    white: &'a [i64],
}

impl<P: Part> Truth<'_, P> {
    fn quantities() -> [&'static Quantity<'static>; 2] {
        let chain = P::CHIP.chain.as_ref().unwrap();
        [chain.gain, chain.offset].map(|index| &P::CHIP.quantities[usize::from(index)])
    }

    /// The darkest and the brightest code, before clipping.
    fn codes(&self, gain: &Steps, offset: &Steps) -> (i64, i64) {
        let (mut image, [gains, offsets]) = (self.image, Self::quantities());
        gains.write(P::CHIP, image.as_mut(), self.channel, gain);
        offsets.write(P::CHIP, image.as_mut(), self.channel, offset);
        let transfer = self.model.transfer(image.as_ref(), self.channel).unwrap();
        let code = |input: &i64| transfer.output(*input).div_euclid(Transfer::SCALE);
        (
            self.dark.iter().map(code).min().unwrap(),
            self.white.iter().map(code).max().unwrap(),
        )
    }

    /// The offset that leaves dark lowest without passing the black level.
    fn best_offset(&self, gain: &Steps, offsets: &[Steps], goal: Goal) -> Option<Steps> {
        let darks = offsets
            .iter()
            .map(|offset| (self.codes(gain, offset).0, *offset));
        darks
            .filter(|(dark, _)| *dark >= goal.black.into())
            .min_by_key(|(dark, _)| *dark)
            .map(|(_, offset)| offset)
    }

    /// The highest gain whose best offset keeps white under its target.
    fn best_gain(&self, gains: &[Steps], offsets: &[Steps], goal: Goal) -> Option<Steps> {
        let fits = |gain: &&Steps| {
            let (dark, white) = self.codes(gain, &offsets[0]);
            white - dark <= i64::from(goal.white - goal.black) + 1
                && self
                    .best_offset(gain, offsets, goal)
                    .is_some_and(|offset| self.codes(gain, &offset).1 <= goal.white.into())
        };
        gains.iter().rev().find(fits).copied()
    }

    /// The lines that bisection takes: offset, then gain, and again until neither moves by more than a code.
    fn bisection_lines(&self, gains: &[Steps], offsets: &[Steps], goal: Goal) -> usize {
        let (mut gain, mut lines) = (0, 0);
        let mut offsets = offsets.to_vec();
        offsets.sort_by_key(|offset| self.codes(&gains[0], offset).0);
        for _ in 0..8 {
            let too_low = |offset: &Steps| {
                lines += 1;
                self.codes(&gains[gain], offset).0 < goal.black.into()
            };
            let offset = &offsets[offsets.partition_point(too_low).min(offsets.len() - 1)];
            let fits = |gain: &Steps| {
                lines += 1;
                self.codes(gain, offset).1 <= goal.white.into()
            };
            let before =
                std::mem::replace(&mut gain, gains.partition_point(fits).saturating_sub(1));
            if before.abs_diff(gain) <= 1 {
                break;
            }
        }
        lines
    }
}

/// Each pixel's dark and white input in microvolts. White needs a gain from near the part's lowest
/// to near its highest, and dark needs up to a third of the offset's range at the highest gain.
fn sensor<P: Part>(image: &[u8], seed: u64, channel: usize, goal: Goal) -> [Vec<i64>; 2] {
    let draw = |key: usize| draw([seed, channel as u64, key as u64]);
    let [gain, offset] = Truth::<P>::quantities();
    let transfer = |gain_at: i64, offset_at: i64| {
        let mut image = image.to_vec();
        gain.write(
            P::CHIP,
            &mut image,
            channel,
            &gain.nearest(gain_at).unwrap(),
        );
        offset.write(
            P::CHIP,
            &mut image,
            channel,
            &offset.nearest(offset_at).unwrap(),
        );
        P::CHIP.typical_transfer(&image, channel).unwrap()
    };
    let ((least, most), (_, reach)) = (gain.range(), offset.range());
    let (flat, steep) = (transfer(least, 0), transfer(most, 0));
    let span = f64::from(goal.white - goal.black) * Transfer::SCALE as f64 * 1e6;
    let (widest, narrowest) = (
        0.8 * span / flat.slope as f64,
        1.25 * span / steep.slope as f64,
    );
    let swing = narrowest * (widest / narrowest).powf(draw(0));
    let level = (2.0 * draw(1) - 1.0) * (steep.input(transfer(most, reach).zero) as f64 / 3.0);
    let dark: Vec<f64> = (0..PIXELS)
        .map(|pixel| level + 0.004 * swing * draw(2 + pixel))
        .collect();
    let white = dark
        .iter()
        .enumerate()
        .map(|(pixel, dark)| (dark + swing * (1.0 - 0.2 * draw(1000 + pixel))) as i64)
        .collect();
    [dark.iter().map(|dark| *dark as i64).collect(), white]
}

/// Whether one chip is calibrated to within a code, in how many lines, and bisection's lines.
fn device<P: Part<Periods = [u8; N]>, const N: usize, T: afe_runtime::blocking::Transport<P>>(
    seed: u64,
    model: &Model<P>,
    mut driver: Driver<P, T, Blocking>,
    setup: &[(u32, u32)],
) -> (bool, usize, usize) {
    assert!(driver.init().is_ok());
    setup.iter().for_each(|(address, value)| {
        assert!(
            driver
                .write(P::CHIP.slot_at(*address).unwrap(), *value)
                .is_ok()
        )
    });
    let ([gain, offset], chain) = (Truth::<P>::quantities(), P::CHIP.chain.unwrap());
    // Every other chip starts where both lines clip.
    for channel in (0..P::CHANNELS.len()).filter(|_| seed % 2 == 1) {
        assert!(
            driver
                .set_quantity(chain.gain.into(), channel, gain.range().1)
                .is_ok()
        );
        assert!(
            driver
                .set_quantity(chain.offset.into(), channel, offset.range().0)
                .is_ok()
        );
    }
    let max = P::CHIP.max_code();
    let goal = Goal::new(if seed % 4 < 2 { 1 } else { max / 64 }, max - max / 16);
    let sensors: Vec<_> = (0..P::CHANNELS.len())
        .map(|channel| sensor::<P>(driver.wanted().as_ref(), seed, channel, goal))
        .collect();
    let mut lines = 0;
    let capture = |_: &mut _, light, levels: &mut Levels<P>| {
        lines += 1;
        for (channel, [dark, white]) in P::CHANNELS.iter().zip(&sensors) {
            let line = if light == Light::Dark { dark } else { white }.iter();
            levels.add(
                *channel,
                &line
                    .map(|input| {
                        model
                            .convert(*channel, Voltage::from_micro(*input))
                            .unwrap()
                    })
                    .collect::<Vec<_>>(),
            );
        }
        Ok::<_, Infallible>(())
    };
    let done =
        Driver::<P, T, Blocking>::calibrate(&mut driver, |driver| driver, goal, capture).is_ok();

    let (image, gains, offsets) = (driver.wanted(), all_steps(gain), all_steps(offset));
    let truths = sensors
        .iter()
        .enumerate()
        .map(|(channel, [dark, white])| Truth {
            model,
            image,
            channel,
            dark,
            white,
        });
    let close = truths.clone().all(|truth| {
        let mut copy = image;
        let found =
            afe_runtime::calibrate::solver::Channel::new(P::CHIP, copy.as_mut(), truth.channel)
                .unwrap()
                .setting();
        let best = truth
            .best_gain(&gains, &offsets, goal)
            .zip(truth.best_offset(&found.gain, &offsets, goal));
        best.is_some_and(|(best_gain, best_offset)| {
            let gain_miss = (gain.amount(&found.gain) - gain.amount(&best_gain)).abs();
            // Offsets in different ranges are compared by what they do to dark.
            let dark = |offset: Steps| truth.codes(&found.gain, &offset).0;
            let fine = found.offset[offset.coarse_terms()];
            let code =
                (dark(offset.with_fine(found.offset, (fine - 1).abs())) - dark(found.offset)).abs()
                    + 1;
            gain_miss <= one_code(gain, found.gain).max(one_code(gain, best_gain))
                && (dark(found.offset) - dark(best_offset)).abs() <= code
        })
    });
    (
        done && close,
        lines,
        truths
            .map(|truth| truth.bisection_lines(&gains, &offsets, goal))
            .max()
            .unwrap(),
    )
}

fn report(part: &str, results: impl Iterator<Item = (bool, usize, usize)>) {
    let results: Vec<_> = results.collect();
    let share = results
        .iter()
        .filter(|(close, lines, _)| *close && *lines <= 6)
        .count() as f64
        / DEVICES as f64;
    let mean = |lines: fn(&(bool, usize, usize)) -> usize| {
        results.iter().map(lines).sum::<usize>() as f64 / DEVICES as f64
    };
    let lines = format!(
        "{:.1} lines, bisection {:.0}",
        mean(|result| result.1),
        mean(|result| result.2)
    );
    println!("Calibration, {part}: share within one code in 6 lines ({lines})\t{share}\t>= 0.99");
}

macro_rules! part {
    ($part:ident, $setup:expr $(, $shared:ident)?) => {
        report(<$part::Spec>::CHIP.name, (0..DEVICES).map(|seed| {
            let clocks = Clocks::<$part::Spec>::new(&[Hertz::from_mhz(1), Hertz::from_khz(250)]).unwrap();
            let model = Model::new(clocks).seeded(seed).with_input_noise(Voltage::from_micro(30));
            let port = Latched::new(BitBang::new(model.clock(), model.data()), model.latch(), model.delay(), clocks);
            $(let port = $shared::gated(port, model.gate());)?
            device(seed, &model, Driver::new(port), &$setup)
        }))
    };
}

fn main() {
    part!(afe_ad9826, []);
    part!(afe_lm9810, [], Shared);
    part!(afe_lm9820, [], Shared);
    part!(afe_lm9823, []);
    // With its own loop off.
    part!(afe_lm98503, [(0xC, 0x46)]);
    // For a CCD: no signal at the top of the range, and the output inverted.
    part!(afe_wm8199, [(1, 0x23), (2, 0x24)]);
    part!(afe_xrd9814b, []);
    part!(afe_xrd9816b, []);
}

//! Calibration on seeded chips and sensors, beside an exhaustive search and beside bisection. It
//! prints rows for `cargo xtask bench`: the work, the result and the target.

use std::convert::Infallible;

use afe_runtime::blocking::Transport;
use afe_runtime::calibrate::{Goal, Levels, Light, solver};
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
    let mut mixed = 0x243F_6A88_85A3_08D3u64;
    for key in keys {
        mixed = (mixed ^ key ^ mixed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }
    mixed = (mixed ^ mixed >> 32).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    (mixed >> 11) as f64 / (1u64 << 53) as f64
}

fn gain_of<P: Part>() -> &'static Quantity<'static> {
    let chain = P::CHIP.chain.as_ref().unwrap();
    P::CHIP.calibrated(chain.gain)
}

fn offset_of<P: Part>() -> &'static Quantity<'static> {
    let chain = P::CHIP.chain.as_ref().unwrap();
    P::CHIP.calibrated(chain.offset)
}

/// Every setting of a quantity, from the lowest amount up.
fn all_steps(quantity: &Quantity<'_>) -> Vec<Steps> {
    let mut range = Steps::default();
    let mut all = Vec::new();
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
    let change_to = |fine| {
        let neighbour = quantity.with_fine(steps, fine);
        (quantity.amount(&neighbour) - quantity.amount(&steps)).abs()
    };
    let fine = steps[quantity.coarse_terms()];
    let down = change_to((fine - 1).max(0));
    let up = change_to((fine + 1).min(quantity.last_fine()));
    down.max(up) + 1
}

/// One channel of a sensor: each pixel's input in microvolts.
struct Sensor {
    dark: Vec<i64>,
    white: Vec<i64>,
}

impl Sensor {
    /// White needs a gain from near the part's lowest to near its highest, and dark needs up to a
    /// third of the offset's range at the highest gain.
    fn new<P: Part>(image: &[u8], seed: u64, channel: usize, goal: Goal) -> Self {
        let draw = |key: usize| draw([seed, channel as u64, key as u64]);
        let (least_gain, most_gain) = gain_of::<P>().range();
        let (_, most_offset) = offset_of::<P>().range();
        let flat = typical_transfer::<P>(image, channel, least_gain, 0);
        let steep = typical_transfer::<P>(image, channel, most_gain, 0);
        let shifted = typical_transfer::<P>(image, channel, most_gain, most_offset);

        let span = f64::from(goal.white - goal.black) * Transfer::SCALE as f64 * 1e6;
        let widest = 0.8 * span / flat.slope as f64;
        let narrowest = 1.25 * span / steep.slope as f64;
        let swing = narrowest * (widest / narrowest).powf(draw(0));
        let reach = steep.input(shifted.zero) as f64;
        let level = (2.0 * draw(1) - 1.0) * (reach / 3.0);

        let dark = |pixel| level + 0.004 * swing * draw(2 + pixel);
        let white = |pixel| dark(pixel) + swing * (1.0 - 0.2 * draw(1000 + pixel));
        Self {
            dark: (0..PIXELS).map(|pixel| dark(pixel) as i64).collect(),
            white: (0..PIXELS).map(|pixel| white(pixel) as i64).collect(),
        }
    }

    fn line(&self, light: Light) -> &[i64] {
        if light == Light::Dark {
            &self.dark
        } else {
            &self.white
        }
    }
}

/// A typical chip's transfer at the settings nearest to a gain and an offset.
fn typical_transfer<P: Part>(image: &[u8], channel: usize, gain: i64, offset: i64) -> Transfer {
    let mut image = image.to_vec();
    for (quantity, amount) in [(gain_of::<P>(), gain), (offset_of::<P>(), offset)] {
        let steps = quantity.nearest(amount).unwrap();
        quantity.write(P::CHIP, &mut image, channel, &steps);
    }
    P::CHIP.typical_transfer(&image, channel).unwrap()
}

/// The darkest and the brightest code of a channel, before clipping.
struct Codes {
    dark: i64,
    white: i64,
}

/// One channel of one chip with its sensor, without noise.
struct Truth<'a, P: Part> {
    model: &'a Model<P>,
    /// The settings that calibration left.
    image: P::Image,
    channel: usize,
    sensor: &'a Sensor,
    goal: Goal,
    gains: &'a [Steps],
    offsets: &'a [Steps],
}

impl<P: Part> Truth<'_, P> {
    fn codes(&self, gain: &Steps, offset: &Steps) -> Codes {
        let mut image = self.image;
        gain_of::<P>().write(P::CHIP, image.as_mut(), self.channel, gain);
        offset_of::<P>().write(P::CHIP, image.as_mut(), self.channel, offset);
        let transfer = self.model.transfer(image.as_ref(), self.channel).unwrap();
        let code = |input: &i64| transfer.output(*input).div_euclid(Transfer::SCALE);
        Codes {
            dark: self.sensor.dark.iter().map(code).min().unwrap(),
            white: self.sensor.white.iter().map(code).max().unwrap(),
        }
    }

    /// The offset that leaves dark lowest without passing the black level.
    fn best_offset(&self, gain: &Steps) -> Option<Steps> {
        let with_dark = |offset: &Steps| (*offset, self.codes(gain, offset).dark);
        let candidates = self.offsets.iter().map(with_dark);
        let allowed = candidates.filter(|(_, dark)| *dark >= self.goal.black.into());
        let (offset, _) = allowed.min_by_key(|(_, dark)| *dark)?;
        Some(offset)
    }

    /// Whether the best offset for this gain keeps white under its target.
    fn fits(&self, gain: &Steps) -> bool {
        // No offset helps a swing that is too wide, and this spares the search for one.
        let Codes { dark, white } = self.codes(gain, &self.offsets[0]);
        if white - dark > i64::from(self.goal.white - self.goal.black) + 1 {
            return false;
        }
        self.best_offset(gain)
            .is_some_and(|offset| self.codes(gain, &offset).white <= self.goal.white.into())
    }

    fn best_gain(&self) -> Option<Steps> {
        self.gains.iter().copied().rfind(|gain| self.fits(gain))
    }

    fn gain_is_close(&self, gain: Steps) -> bool {
        let Some(best) = self.best_gain() else {
            return false;
        };
        let quantity = gain_of::<P>();
        let miss = (quantity.amount(&gain) - quantity.amount(&best)).abs();
        miss <= one_code(quantity, gain).max(one_code(quantity, best))
    }

    /// Offsets in different ranges are compared by what they do to dark.
    fn offset_is_close(&self, gain: Steps, offset: Steps) -> bool {
        let Some(best) = self.best_offset(&gain) else {
            return false;
        };
        let quantity = offset_of::<P>();
        let fine = offset[quantity.coarse_terms()];
        let neighbour = quantity.with_fine(offset, (fine - 1).abs());
        let dark = |offset: Steps| self.codes(&gain, &offset).dark;
        let one_code = (dark(neighbour) - dark(offset)).abs() + 1;
        (dark(offset) - dark(best)).abs() <= one_code
    }

    /// Whether calibration came within a code of what an exhaustive search finds.
    fn is_within_one_code(&self) -> bool {
        let mut image = self.image;
        let channel = solver::Channel::new(P::CHIP, image.as_mut(), self.channel).unwrap();
        let found = channel.setting();
        self.gain_is_close(found.gain) && self.offset_is_close(found.gain, found.offset)
    }

    /// The lines that bisection takes: offset, then gain, and again until neither moves by more
    /// than a code.
    fn bisection_lines(&self) -> usize {
        let mut offsets = self.offsets.to_vec();
        offsets.sort_by_key(|offset| self.codes(&self.gains[0], offset).dark);
        let mut gain_index = 0;
        let mut lines = 0;
        for _ in 0..8 {
            let too_low = |offset: &Steps| {
                lines += 1;
                self.codes(&self.gains[gain_index], offset).dark < self.goal.black.into()
            };
            let offset_index = offsets.partition_point(too_low).min(offsets.len() - 1);
            let fits = |gain: &Steps| {
                lines += 1;
                self.codes(gain, &offsets[offset_index]).white <= self.goal.white.into()
            };
            let next_index = self.gains.partition_point(fits).saturating_sub(1);
            if next_index.abs_diff(gain_index) <= 1 {
                break;
            }
            gain_index = next_index;
        }
        lines
    }
}

/// How the calibration of one chip went.
struct Outcome {
    is_within_one_code: bool,
    lines: usize,
    bisection_lines: usize,
}

/// Starts the chip, and writes each value of `setup` to its address.
fn start<P: Part, T: Transport<P>>(driver: &mut Driver<P, T, Blocking>, setup: &[(u32, u32)]) {
    assert!(driver.init().is_ok());
    for &(address, value) in setup {
        let slot = P::CHIP.slot_at(address).unwrap();
        assert!(driver.write(slot, value).is_ok());
    }
}

fn make_both_lines_clip<P: Part, T: Transport<P>>(driver: &mut Driver<P, T, Blocking>) {
    let chain = P::CHIP.chain.unwrap();
    let (_, most_gain) = gain_of::<P>().range();
    let (least_offset, _) = offset_of::<P>().range();
    for channel in 0..P::CHANNELS.len() {
        for (quantity, amount) in [
            (chain.gain.unwrap(), most_gain),
            (chain.offset.unwrap(), least_offset),
        ] {
            let result = driver.set_quantity(quantity.into(), channel, amount);
            assert!(result.is_ok());
        }
    }
}

/// Half of the chips aim for a black level of one code, and half for one with room below it.
fn goal<P: Part>(seed: u64) -> Goal {
    let max = P::CHIP.max_code();
    let black = if seed % 4 < 2 { 1 } else { max / 64 };
    Goal::new(black, max - max / 16)
}

fn take_line<P: Part>(model: &Model<P>, sensors: &[Sensor], light: Light, levels: &mut Levels<P>) {
    for (&channel, sensor) in P::CHANNELS.iter().zip(sensors) {
        let convert = |input: &i64| model.convert(channel, Voltage::from_micro(*input)).unwrap();
        let samples: Vec<u16> = sensor.line(light).iter().map(convert).collect();
        levels.add(channel, &samples);
    }
}

fn calibrate<P: Part, T: Transport<P>>(
    seed: u64,
    model: &Model<P>,
    mut driver: Driver<P, T, Blocking>,
    setup: &[(u32, u32)],
) -> Outcome {
    start(&mut driver, setup);
    if seed % 2 == 1 {
        make_both_lines_clip(&mut driver);
    }
    let goal = goal::<P>(seed);
    let sensors: Vec<Sensor> = (0..P::CHANNELS.len())
        .map(|channel| Sensor::new::<P>(driver.wanted().as_ref(), seed, channel, goal))
        .collect();

    let mut lines = 0;
    let capture = |_: &mut _, light, levels: &mut Levels<P>| {
        lines += 1;
        take_line(model, &sensors, light, levels);
        Ok::<_, Infallible>(())
    };
    let result = Driver::<P, T, Blocking>::calibrate(&mut driver, |driver| driver, goal, capture);

    let gains = all_steps(gain_of::<P>());
    let offsets = all_steps(offset_of::<P>());
    let mut outcome = Outcome {
        is_within_one_code: result.is_ok(),
        lines,
        bisection_lines: 0,
    };
    for (channel, sensor) in sensors.iter().enumerate() {
        let truth = Truth {
            model,
            image: driver.wanted(),
            channel,
            sensor,
            goal,
            gains: &gains,
            offsets: &offsets,
        };
        outcome.is_within_one_code &= truth.is_within_one_code();
        outcome.bisection_lines = outcome.bisection_lines.max(truth.bisection_lines());
    }
    outcome
}

fn report(part: &str, outcome_of: impl Fn(u64) -> Outcome) {
    let outcomes: Vec<Outcome> = (0..DEVICES).map(outcome_of).collect();
    let mean = |figure: fn(&Outcome) -> usize| {
        outcomes.iter().map(figure).sum::<usize>() as f64 / DEVICES as f64
    };
    let share = mean(|outcome| usize::from(outcome.is_within_one_code && outcome.lines <= 6));
    let ours = mean(|outcome| outcome.lines);
    let bisection = mean(|outcome| outcome.bisection_lines);
    let lines = format!("{ours:.1} lines, bisection {bisection:.0}");
    println!("Calibration, {part}: share within one code in 6 lines ({lines})\t{share}\t>= 0.99");
}

/// Reports on one part. A third argument, `Shared`, is for a part whose pins a gate shares.
macro_rules! part {
    ($part:ident, $setup:expr $(, $shared:ident)?) => {
        report(<$part::Spec>::CHIP.name, |seed| {
            let rates = [Hertz::from_mhz(1), Hertz::from_khz(250)];
            let clocks = Clocks::<$part::Spec>::new(&rates).unwrap();
            let model = Model::new(clocks)
                .seeded(seed)
                .with_input_noise(Voltage::from_micro(30));
            let wires = BitBang::new(model.clock(), model.data());
            let port = Latched::new(wires, model.latch(), model.delay(), clocks);
            $(let port = $shared::gated(port, model.gate());)?
            calibrate(seed, &model, Driver::new(port), &$setup)
        })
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
    part!(afe_wm8213, [(1, 0x23), (2, 0x24)]);
    part!(afe_xrd9814b, []);
    part!(afe_xrd9816b, []);
}

//! Choosing the length of a pixel, and saying why where there is none.

use afe_runtime::describe::pixel::{Force, Length, Measure};

use super::builder::Named;
use super::line::{self, Layout, Line};
use super::margin::Margin;
use super::network::TICK;
use super::pairing::Pairing;
use super::pixel::{Draft, Pixel, Taken};
use super::schedule::Schedule;
use super::train::Train;
use super::unfit::{About, Unfit};
use super::words;
use crate::limits;
use crate::number::gcd;

/// The pixels that are tried for which there is no line, before that is taken to be so for all.
const LINES_TRIED: usize = 12;

/// What the user asks for.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    pub tick_hz: u32,
    /// By default the highest.
    pub pixel_hz: Option<f64>,
    /// In picoseconds. By default that of the shortest line.
    pub exposure: Option<i64>,
}

impl Rates {
    /// The highest pixel rate and the shortest line.
    pub fn fastest(tick_hz: u32) -> Self {
        Self {
            tick_hz,
            pixel_hz: None,
            exposure: None,
        }
    }
}

/// What a diagram shows besides the signals. Times are in picoseconds from the start of a pattern,
/// and come again with each pixel.
#[derive(Clone, Debug, Default)]
pub struct Landmarks {
    pub reference: Option<i128>,
    pub video: i128,
    /// The events that open and close the sensor's window for each of those samples.
    pub reference_window: Option<(i128, i128)>,
    pub video_window: Option<(i128, i128)>,
    /// When each word of that pixel begins, and when it is read.
    pub words: Vec<(i128, i128)>,
    /// By how much all of these are later for element 0, from the start of the line.
    pub first_element: i128,
}

/// A schedule, and what there is to say of it.
#[derive(Clone, Debug)]
pub struct Solution {
    pub schedule: Schedule,
    pub layout: Layout,
    pub line_ticks: i64,
    pub exposure_ticks: i64,
    pub landmarks: Landmarks,
    /// For each end of each limit, its tightest place.
    pub margins: Vec<Margin>,
    /// The advice that would have cost a tick.
    pub dropped: Vec<String>,
    /// Where the result is not quite what was asked for.
    pub warnings: Vec<String>,
}

/// The lengths of a pixel that are worth trying, in ticks.
struct Lengths {
    /// Each is a multiple of this, so that all cycles of a clock are alike.
    step: i64,
    /// What the limits on periods allow.
    shortest: i64,
    longest: i64,
    /// Beyond this, a longer pixel helps no limit.
    ample: i64,
}

impl Lengths {
    fn new(pairing: &Pairing<'_>, hz: u32) -> Self {
        // Every number of cycles divides this, so periods come out exact.
        let all_cycles = (1..=16).chain([i64::from(pairing.clock_cycles())]);
        let unit = all_cycles.fold(1, least_common_multiple);
        let periods = (0..pairing.wires.len()).filter_map(|wire| pairing.period(wire, unit));
        let cycles: Vec<i64> = periods.map(|period| (unit / period).max(1)).collect();
        let step = cycles.iter().copied().fold(1, least_common_multiple);

        let wiring = pairing.hookup.wiring;
        let ticks = |picos: i64| (i128::from(picos) * i128::from(hz) / TICK) as i64;
        let mut lengths = Self {
            step,
            shortest: step,
            longest: limits::PIXEL_TICKS,
            ample: 0,
        };
        let mut in_a_row = 0;
        let situation = pairing.hookup.situation();
        for (owner, waves) in pairing.sides() {
            for case in waves.limits.iter().filter(|case| situation.admits(case)) {
                let limit = &case.value;
                let picos = |length| match length {
                    Some(Length::Picos(picos)) if limit.force != Force::Advice => Some(picos),
                    _ => None,
                };
                in_a_row += ticks(picos(limit.min).unwrap_or(0).abs() + wiring.margin) + 1;
                if let Measure::Period(signal) = limit.measure
                    && let Some(period) = pairing.period(pairing.wire(owner, signal), unit)
                {
                    let pixel = |ticks: i64| {
                        (i128::from(ticks) * i128::from(unit / period.min(unit))) as i64
                    };
                    let halves = period / period.min(unit);
                    let least = picos(limit.min).map_or(0, |min| pixel(ticks(min)) / halves);
                    let most = picos(limit.max).map_or(i64::MAX, |max| pixel(ticks(max)) / halves);
                    lengths.shortest = lengths.shortest.max(least);
                    lengths.longest = lengths.longest.min(most);
                }
            }
        }
        in_a_row += ticks(sampling_picos(pairing)) + 2 * pairing.wires.len() as i64;
        lengths.shortest = (lengths.shortest + step - 1) / step * step;
        lengths.longest = (lengths.longest / step * step).max(step);
        lengths.ample = lengths.shortest + 2 * in_a_row * cycles.iter().max().unwrap_or(&1);
        lengths
    }
}

fn least_common_multiple(one: i64, other: i64) -> i64 {
    one / gcd(one.into(), other.into()) as i64 * other
}

/// All the times that the samples, the bus and the board need, one after another.
fn sampling_picos(pairing: &Pairing<'_>) -> i64 {
    let wiring = pairing.hookup.wiring;
    let samples = pairing.reference.iter().chain([&pairing.video]);
    let of_samples = samples.map(|one| one.at.delay.abs() + one.setup + one.hold + wiring.settling);
    let windows = pairing
        .sensor
        .into_iter()
        .flat_map(|one| one.reference.into_iter().chain([one.video]));
    let of_windows = windows.map(|window| window.from.delay.abs() + window.to.delay.abs());
    let of_wires = pairing
        .wires
        .iter()
        .map(|wire| wire.delay + 2 * wire.spread);
    let of_bus = pairing.valid_after();
    let of_host = wiring.bus.setup + wiring.bus.hold + 6 * wiring.margin;
    of_samples.chain(of_windows).chain(of_wires).sum::<i64>() + of_bus + of_host
}

struct Solver<'p, 'a> {
    pairing: &'p Pairing<'a>,
    hz: u32,
    lengths: Lengths,
}

/// Why a length of pixel does not work.
enum Refusal<'a> {
    /// The limits that collide are worked out only if they are to be shown.
    Pixel,
    Line(Vec<Named<'a>>),
}

impl<'a> Solver<'_, 'a> {
    fn attempt(&self, ticks: i64) -> Result<Result<(Pixel, Line), Refusal<'a>>, Unfit> {
        if !Draft::new(self.pairing, self.hz, ticks, false)?
            .builder
            .is_possible()?
        {
            return Ok(Err(Refusal::Pixel));
        }
        let Some(pixel) = Draft::new(self.pairing, self.hz, ticks, true)?.place()? else {
            return Ok(Err(Refusal::Pixel));
        };
        let line = line::shortest(self.pairing, &pixel, self.hz)?;
        Ok(line.map(|line| (pixel, line)).map_err(Refusal::Line))
    }

    /// The first of some lengths that works; or else the last that was tried, and why it does not.
    fn first_of(
        &self,
        lengths: impl Iterator<Item = i64>,
    ) -> Result<Result<(Pixel, Line), (i64, Refusal<'a>)>, Unfit> {
        let mut last = (self.lengths.longest, Refusal::Pixel);
        let mut without_line = 0;
        for ticks in lengths.take(limits::PERIODS_TRIED) {
            match self.attempt(ticks)? {
                Ok(found) => return Ok(Ok(found)),
                Err(Refusal::Pixel) if without_line > 0 => {}
                Err(refusal) => {
                    without_line += usize::from(matches!(refusal, Refusal::Line(_)));
                    last = (ticks, refusal);
                }
            }
            if without_line == LINES_TRIED {
                break;
            }
        }
        Ok(Err(last))
    }

    fn collision(&self, ticks: i64, refusal: Refusal<'a>) -> Result<Vec<Named<'a>>, Unfit> {
        match refusal {
            Refusal::Pixel => Draft::new(self.pairing, self.hz, ticks, false)?
                .builder
                .collision(),
            Refusal::Line(limits) => Ok(limits),
        }
    }

    fn rate(&self, ticks: i64) -> String {
        words::rate(f64::from(self.hz) / ticks as f64)
    }

    fn fastest(&self) -> Result<(Pixel, Line), Unfit> {
        let Lengths {
            step,
            shortest,
            longest,
            ample,
        } = self.lengths;
        let lengths = (shortest..=longest.min(ample)).step_by(step as usize);
        let (last, refusal) = match self.first_of(lengths)? {
            Ok(found) => return Ok(found),
            Err(failure) => failure,
        };
        let is_of_pixel = matches!(refusal, Refusal::Pixel);
        let mut limits = self.collision(last, refusal)?;
        if is_of_pixel && last == longest && !self.has_too_many_ticks(longest + step) {
            limits.extend(self.collision(longest + step, Refusal::Pixel)?);
        }
        let tick = words::rate(self.hz.into());
        let colliding = Named::listed(&limits, self.pairing);
        let reach = if last < longest.min(ample) - step && is_of_pixel {
            format!(" of up to {last} ticks")
        } else {
            String::new()
        };
        let message = format!("with a tick of {tick}, no pixel{reach} can meet {colliding}");
        let help = "try a faster tick, or one that is a round multiple of the pixel rate, or \
                    another mode; or ask for a pixel rate";
        Err(Unfit::new(About::Tick, message, help))
    }

    fn has_too_many_ticks(&self, ticks: i64) -> bool {
        ticks > limits::PIXEL_TICKS
    }

    /// The lengths around one, nearest first.
    fn around(&self, ticks: i64) -> impl Iterator<Item = i64> {
        let Lengths {
            step,
            shortest,
            longest,
            ample,
        } = self.lengths;
        let start = ticks.min(longest).max(shortest);
        let last = longest.min(ample.max(start + 64 * step));
        let distances = (0..=(last - start).max(start - shortest)).step_by(step as usize);
        let both_ways = distances.flat_map(move |distance| [start + distance, start - distance]);
        both_ways
            .skip(1)
            .filter(move |one| (shortest..=last).contains(one))
    }

    fn at_rate(&self, pixel_hz: f64, warnings: &mut Vec<String>) -> Result<(Pixel, Line), Unfit> {
        let exact = f64::from(self.hz) / pixel_hz;
        let steps = (exact / self.lengths.step as f64 - 1e-9).ceil().max(1.0);
        let ticks = (steps as i64).saturating_mul(self.lengths.step);
        let asked = words::rate(pixel_hz);
        if self.has_too_many_ticks(ticks) {
            let most = limits::PIXEL_TICKS;
            let message = format!("a pixel at {asked} is past the limit of {most} ticks");
            return Err(Unfit::new(About::PixelRate, message, "give a slower tick"));
        }
        let refusal = match self.attempt(ticks)? {
            Ok(found) => {
                if ticks as f64 > exact * 1.000_02 {
                    let rate = self.rate(ticks);
                    warnings.push(format!(
                        "{asked} does not give each cycle whole ticks, so the pixel rate is {rate}"
                    ));
                }
                return Ok(found);
            }
            Err(refusal) => refusal,
        };
        let colliding = Named::listed(&self.collision(ticks, refusal)?, self.pairing);
        let message = format!("a pixel rate of {asked}, or {ticks} ticks, cannot meet {colliding}");
        let help = match self.first_of(self.around(ticks))? {
            Ok((Pixel { ticks, .. }, _)) => {
                format!(
                    "the nearest rate that works is {}, or {ticks} ticks",
                    self.rate(ticks)
                )
            }
            Err(_) => "no rate works with this tick; try a faster one".to_owned(),
        };
        Err(Unfit::new(About::PixelRate, message, help))
    }
}

fn landmarks(pixel: &Pixel, line: &Line, hz: u32) -> Landmarks {
    let hz = i128::from(hz);
    let picos = |train: Train| train.time(hz).div_euclid(hz);
    let tick = |tick: i64| picos(Train::ZERO.later(tick));
    let window = |taken: Taken| taken.window.map(|(from, to)| (picos(from), picos(to)));
    let words = pixel.changes.iter().zip(&pixel.reads);
    Landmarks {
        reference: pixel.reference.map(|taken| picos(taken.at)),
        video: picos(pixel.video.at),
        reference_window: pixel.reference.and_then(window),
        video_window: window(pixel.video),
        words: words
            .map(|(change, read)| (picos(*change), tick(*read)))
            .collect(),
        first_element: tick(line.shift),
    }
}

/// Of the places of each limit, the tightest for each end.
fn tightest(all: impl Iterator<Item = Margin>) -> Vec<Margin> {
    let mut kept: Vec<Margin> = Vec::new();
    for margin in all {
        let is_same = |one: &&mut Margin| {
            let has_two_sides = one.is_sample() || one.is_read();
            let same_side =
                one.is_max == margin.is_max && (!has_two_sides || one.what == margin.what);
            one.name == margin.name && one.owner == margin.owner && same_side
        };
        match kept.iter_mut().find(is_same) {
            Some(known) if margin.margin < known.margin => *known = margin,
            Some(_) => {}
            None => kept.push(margin),
        }
    }
    kept
}

/// The waveform with the fewest ticks in a pixel, or with the rate that is asked for, and then with
/// the most margin.
pub fn solve(pairing: &Pairing<'_>, rates: Rates) -> Result<Solution, Unfit> {
    let hz = rates.tick_hz;
    let solver = Solver {
        pairing,
        hz,
        lengths: Lengths::new(pairing, hz),
    };
    let mut warnings = Vec::new();
    let (pixel, mut line) = match rates.pixel_hz {
        Some(pixel_hz) => solver.at_rate(pixel_hz, &mut warnings)?,
        None => solver.fastest()?,
    };
    if let Some(exposure) = rates.exposure {
        line = line::expose(pairing, &pixel, hz, &line, exposure)?;
    }
    let margins = pixel.margins.iter().chain(&line.margins).cloned();
    Ok(Solution {
        schedule: Schedule::new(pairing, &pixel, &line, hz),
        landmarks: landmarks(&pixel, &line, hz),
        margins: tightest(margins),
        dropped: [pixel.dropped, line.dropped].concat(),
        layout: line.layout,
        line_ticks: line.ticks,
        exposure_ticks: line.exposure,
        warnings,
    })
}

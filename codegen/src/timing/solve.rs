//! Choosing the length of a pixel, and saying why where there is none.

use super::builder::Named;
use super::draft::Draft;
use super::lengths::Lengths;
use super::line::{Line, Planner};
use super::pairing::Pairing;
use super::pixel::Pixel;
use super::rehearsal::check_pauses;
use super::solution::Solution;
use super::unfit::{About, Unfit};
use super::words;
use crate::limits;
use crate::model::Board;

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
    /// What a board asks for.
    pub fn of(board: &Board) -> Self {
        Self {
            tick_hz: board.tick_hz.value,
            pixel_hz: board.pixel_hz.as_ref().map(|rate| rate.value.into()),
            exposure: board.exposure.as_ref().map(|time| time.value),
        }
    }

    /// The highest pixel rate and the shortest line.
    pub fn fastest(tick_hz: u32) -> Self {
        Self {
            tick_hz,
            pixel_hz: None,
            exposure: None,
        }
    }
}

struct Solver<'p, 'a> {
    pairing: &'p Pairing<'a>,
    hz: u32,
    lengths: Lengths,
}

/// Why a length of pixel does not work.
struct Refusal<'a> {
    ticks: i64,
    /// The limits that collide in its line; `None` if there is no such pixel at all. Those of a
    /// pixel are worked out only if they are to be shown.
    in_line: Option<Vec<Named<'a>>>,
}

type Attempt<'a> = Result<(Pixel, Line), Refusal<'a>>;

impl Refusal<'_> {
    fn of_pixel(ticks: i64) -> Self {
        Self {
            ticks,
            in_line: None,
        }
    }
}

impl<'a> Solver<'_, 'a> {
    fn attempt(&self, ticks: i64) -> Result<Attempt<'a>, Unfit> {
        let plain = Draft::new(self.pairing, self.hz, ticks, false)?;
        if !plain.builder.is_possible()? {
            return Ok(Err(Refusal::of_pixel(ticks)));
        }
        let Some(pixel) = Draft::new(self.pairing, self.hz, ticks, true)?.place()? else {
            return Ok(Err(Refusal::of_pixel(ticks)));
        };
        let planner = Planner::new(self.pairing, &pixel, self.hz);
        Ok(match planner.with_shutter(None)? {
            Ok(line) => Ok((pixel, line)),
            Err(limits) => Err(Refusal {
                ticks,
                in_line: Some(limits),
            }),
        })
    }

    /// The first of some lengths that works; or else the last that came furthest.
    fn first_of(&self, lengths: impl Iterator<Item = i64>) -> Result<Attempt<'a>, Unfit> {
        let mut last = Refusal::of_pixel(self.lengths.longest);
        let mut without_line = 0;
        for ticks in lengths.take(limits::PERIODS_TRIED) {
            match self.attempt(ticks)? {
                Ok(found) => return Ok(Ok(found)),
                Err(refusal) if refusal.in_line.is_some() => {
                    without_line += 1;
                    last = refusal;
                }
                Err(refusal) if without_line == 0 => last = refusal,
                Err(_) => {}
            }
            if without_line == LINES_TRIED {
                break;
            }
        }
        Ok(Err(last))
    }

    fn collision(&self, refusal: Refusal<'a>) -> Result<Vec<Named<'a>>, Unfit> {
        if let Some(limits) = refusal.in_line {
            return Ok(limits);
        }
        let draft = Draft::new(self.pairing, self.hz, refusal.ticks, false)?;
        draft.builder.collision()
    }

    fn rate(&self, ticks: i64) -> String {
        words::rate(f64::from(self.hz) / ticks as f64)
    }

    fn fastest(&self) -> Result<(Pixel, Line), Unfit> {
        let refusal = match self.first_of(self.lengths.rising())? {
            Ok(found) => return Ok(found),
            Err(refusal) => refusal,
        };
        let last = refusal.ticks;
        let next = last + self.lengths.step;
        let is_of_pixel = refusal.in_line.is_none();
        let mut limits = self.collision(refusal)?;
        if is_of_pixel && last == self.lengths.longest && next <= limits::PIXEL_TICKS {
            limits.extend(self.collision(Refusal::of_pixel(next))?);
        }
        let tick = words::rate(self.hz.into());
        let colliding = Named::listed(&limits, self.pairing);
        let reach = if is_of_pixel && next < self.lengths.last() {
            format!(" of up to {last} ticks")
        } else {
            String::new()
        };
        let message = format!("with a tick of {tick}, no pixel{reach} can meet {colliding}");
        let help = "try a faster tick, or one that is a round multiple of the pixel rate, or \
                    another mode; or ask for a pixel rate";
        Err(Unfit::new(About::Tick, message, help))
    }

    fn at_rate(&self, pixel_hz: f64, warnings: &mut Vec<String>) -> Result<(Pixel, Line), Unfit> {
        let exact = f64::from(self.hz) / pixel_hz;
        let steps = (exact / self.lengths.step as f64 - 1e-9).ceil().max(1.0);
        let ticks = (steps as i64).saturating_mul(self.lengths.step);
        let asked = words::rate(pixel_hz);
        if ticks > limits::PIXEL_TICKS {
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
        let colliding = Named::listed(&self.collision(refusal)?, self.pairing);
        let message = format!(
            "a pixel rate of {asked}, or {}, cannot meet {colliding}",
            words::ticks(ticks)
        );
        let help = match self.first_of(self.lengths.around(ticks))? {
            Ok((Pixel { ticks, .. }, _)) => {
                let rate = self.rate(ticks);
                format!("the nearest rate that works is {rate}, or {ticks} ticks")
            }
            Err(_) => "no rate works with this tick; try a faster one".to_owned(),
        };
        Err(Unfit::new(About::PixelRate, message, help))
    }
}

/// A solution, or the limits that collide.
pub fn attempt(pairing: &Pairing<'_>, rates: Rates) -> Result<Solution, Unfit> {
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
        line = Planner::new(pairing, &pixel, hz).exposed(&line, exposure)?;
    }
    let solution = Solution::new(pairing, pixel, line, hz);
    check_pauses(pairing, &solution.schedule)?;
    Ok(Solution {
        warnings,
        ..solution
    })
}

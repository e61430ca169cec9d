//! Finding a layout that fits, or saying what to change.

use super::layout::{Groups, Layout, MEMORY, Misfit};
use super::pins::{self, Group, OTHER_HOST};
use super::script::Word;
use crate::host::plan::Plan;
use crate::host::score::{Output, Rhythm};
use crate::timing::{About, Rates, Solved, Unfit, words};

/// The most cycles in a tick that are tried.
const MOST_SCALE: u32 = 4;
/// The system clocks that a HAL sets unless it is told otherwise: an RP2040's and an RP2350's.
const USUAL_HZ: [u32; 2] = [125_000_000, 150_000_000];
/// The other rates that are tried, for a message.
const RATES_TRIED: usize = 16;
/// The RAM of an RP2350, which has more than an RP2040.
const RAM_BYTES: usize = 512 << 10;

/// A layout that fits, and the figures that go with it.
#[derive(Clone, Debug)]
pub struct Program {
    pub layout: Layout,
    pub cycle_hz: u32,
    pub pattern_cycles: u32,
    pub lead_in_cycles: u32,
    pub shortest_exposure_cycles: u64,
    /// The patterns that the board's own exposure adds to that.
    pub added_patterns: u32,
}

/// The ways to share out the pins. With none that pause, the sensor's may have a machine too.
fn groupings(plan: &Plan<'_, '_>) -> Result<Vec<Groups>, Unfit> {
    let score = &plan.score;
    let first_of_bus = pins::check(plan)?;
    let with_rhythm = |rhythm: Rhythm| score.mask(|one| one.rhythm == rhythm);
    let slow = with_rhythm(Rhythm::Slow);
    let pausing = with_rhythm(Rhythm::Pausing);
    let of_pixel = pausing | with_rhythm(Rhythm::Steady);
    let with_second = |second: u32| {
        Ok(Groups {
            steady: Group::new(score, of_pixel & !second)?,
            second: Group::new(score, second)?,
            slow: Group::new(score, slow)?,
            first_of_bus,
        })
    };
    let of_sensor = of_pixel & score.mask(|one: &Output| one.is_of_sensor);
    let split = with_second(of_sensor).ok().filter(|_| pausing == 0);
    match (with_second(pausing), split) {
        (Ok(plain), split) => Ok([plain].into_iter().chain(split).collect()),
        (Err(_), Some(split)) => Ok(vec![split]),
        (Err(unfit), None) => Err(unfit),
    }
}

/// Whether a system clock can be divided down to this rate.
fn can_have(plan: &Plan<'_, '_>, hz: u32) -> bool {
    match plan.board.system_hz {
        Some(system) => system.is_multiple_of(hz),
        None => USUAL_HZ.iter().any(|system| system.is_multiple_of(hz)),
    }
}

/// The first layout that fits; or else why that with the fewest instructions does not.
fn fit(plan: &Plan<'_, '_>, groupings: &[Groups]) -> Result<Layout, Misfit> {
    let is_possible =
        |scale: &u32| *scale == 1 || can_have(plan, plan.tick_hz().saturating_mul(*scale));
    let mut misfits = Vec::new();
    for scale in (1..=MOST_SCALE).filter(is_possible) {
        for groups in groupings {
            match Layout::new(plan, *groups, scale.into()) {
                Ok(layout) => return Ok(layout),
                Err(misfit) => misfits.push(misfit),
            }
        }
    }
    let nearest = misfits.into_iter().min_by_key(|misfit| match misfit {
        Misfit::Instructions(count) => *count,
        Misfit::Crowded => usize::MAX - 1,
        Misfit::Values => usize::MAX,
    });
    Err(nearest.unwrap_or(Misfit::Values))
}

/// A change of the tick or of the pixel rate with which the board fits.
fn rate_that_fits(plan: &Plan<'_, '_>, groupings: &[Groups]) -> Option<String> {
    let fits = |rates: &Rates| {
        let solved = Solved::new(plan.solved.pairing.hookup, *rates).ok()?;
        let other = Plan::new(plan.board, &solved).ok()?;
        fit(&other, groupings).ok()?;
        Some(f64::from(rates.tick_hz) / solved.solution.schedule.pixel_ticks as f64)
    };
    let own = Rates::of(plan.board);
    let ticks = plan.solved.solution.schedule.pixel_ticks;
    let longer = (ticks + 1..).take(RATES_TRIED).map(|ticks| Rates {
        pixel_hz: Some(f64::from(own.tick_hz) / ticks as f64),
        ..own
    });
    let system = plan.board.system_hz.unwrap_or(own.tick_hz);
    let dividers = (system / own.tick_hz + 1..=1 << 16).filter(|by| system.is_multiple_of(*by));
    let slower = dividers.take(RATES_TRIED).map(|divider| Rates {
        tick_hz: system / divider,
        ..own
    });
    longer.chain(slower).find_map(|rates| {
        let pixel_rate = words::rate(fits(&rates)?);
        if rates.tick_hz == own.tick_hz {
            return Some(format!("it fits with `pixel_rate: {pixel_rate}`"));
        }
        let tick = words::exact_rate(rates.tick_hz);
        Some(format!("it fits with `tick: {tick}`, at {pixel_rate}"))
    })
}

fn refusal(plan: &Plan<'_, '_>, groupings: &[Groups], misfit: Misfit) -> Unfit {
    let message = match misfit {
        Misfit::Values => "the signals have more sets of levels than a state machine holds".into(),
        Misfit::Crowded => "some edges or reads are too close together for a PIO".into(),
        Misfit::Instructions(count) => {
            format!("this takes {count} PIO instructions, and a block holds {MEMORY}")
        }
    };
    let change = rate_that_fits(plan, groupings).unwrap_or_else(|| {
        "choose a mode with fewer cycles in a pixel, or make a signal on the board with `same` or \
         `opposite`"
            .to_owned()
    });
    Unfit::new(About::Tick, message, format!("{change}; or, {OTHER_HOST}"))
}

impl Program {
    pub fn new(plan: &Plan<'_, '_>) -> Result<Self, Unfit> {
        let groupings = groupings(plan)?;
        let layout = fit(plan, &groupings).map_err(|misfit| refusal(plan, &groupings, misfit))?;
        let score = &plan.score;
        let pattern = score.pattern_ticks * layout.scale;
        let lead_in: u64 = score.lead_in.iter().map(|segment| segment.repeats).sum();
        let shortest = plan.shortest_exposure_ticks() * layout.scale + layout.spare * pattern;
        let added = score.added_patterns().saturating_sub(layout.spare as u64);

        let cycles = added.saturating_mul(pattern as u64);
        let overflows = |word: &Word| match word {
            Word::Stretch(count) => cycles > u64::from(u32::MAX - count),
            _ => false,
        };
        if layout.script.words.iter().any(overflows) {
            let message = "this exposure is past the 2^32 cycles that a PIO counts";
            return Err(Unfit::new(About::Exposure, message, "give a slower tick"));
        }
        let program = Self {
            cycle_hz: plan.tick_hz() * layout.scale as u32,
            pattern_cycles: pattern as u32,
            lead_in_cycles: ((lead_in + 1) * pattern as u64).min(u32::MAX.into()) as u32,
            shortest_exposure_cycles: shortest as u64,
            added_patterns: added as u32,
            layout,
        };
        if program.ram_bytes() > RAM_BYTES {
            let message = format!("two lines take {} bytes of RAM", program.ram_bytes());
            let help = format!("no RP2040 or RP2350 has so many; {OTHER_HOST}");
            return Err(Unfit::new(About::Part, message, help));
        }
        Ok(program)
    }

    /// For the script and two lines.
    pub fn ram_bytes(&self) -> usize {
        4 * (self.layout.script.words.len() + 2 * (self.layout.line_cells + 1))
    }
}

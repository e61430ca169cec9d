//! The schedule at the host's own pins: only the signals that it makes, before any inverting driver.

use afe_runtime::describe::pixel::Role;

use crate::diagnostic::Span;
use crate::timing::{About, Made, Owner, Pattern, STEP, Segment, Solved, Step, Unfit, words};

/// How often an output changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rhythm {
    /// In every pixel.
    Steady,
    /// The same, but not while a line starts.
    Pausing,
    /// A few times in a line.
    Slow,
}

/// A pin that the host drives.
#[derive(Clone, Debug)]
pub struct Output {
    pub name: String,
    pub pin: u16,
    /// Where the board gives that pin, if it does.
    pub span: Option<Span>,
    pub rhythm: Rhythm,
    /// Its wire in the schedule; `None` for the step.
    pub wire: Option<usize>,
    pub is_of_sensor: bool,
    pub inverts: bool,
    pub idles_high: bool,
}

/// As a schedule, with a bit for each output.
#[derive(Clone, Debug)]
pub struct Score {
    pub outputs: Vec<Output>,
    pub pattern_ticks: i64,
    pub pattern_pixels: i64,
    pub patterns: Vec<Pattern>,
    /// A pattern in mid-line, with the slow outputs idle. It need not be among `patterns`.
    pub running: Pattern,
    /// Its first pattern is also what runs while the part is programmed.
    pub lead_in: Vec<Segment>,
    pub lines: Vec<Vec<Segment>>,
}

fn outputs(solved: &Solved<'_>) -> Vec<Output> {
    let plain = |name: &str| {
        let connection = solved.connection(name)?;
        Some(Output {
            name: name.to_owned(),
            pin: connection.pin?,
            span: connection.span,
            rhythm: Rhythm::Slow,
            wire: None,
            is_of_sensor: false,
            inverts: false,
            idles_high: false,
        })
    };
    let mut outputs = Vec::new();
    for (index, wire) in solved.pairing.wires.iter().enumerate() {
        let (Made::ByHost { inverts }, Some(output)) = (wire.made, plain(&wire.name)) else {
            continue;
        };
        let in_pixel = !wire.role.is_slow() && wire.role != Role::Tied;
        let rhythm = match (in_pixel, wire.pauses) {
            (false, _) => Rhythm::Slow,
            (true, true) => Rhythm::Pausing,
            (true, false) => Rhythm::Steady,
        };
        outputs.push(Output {
            rhythm,
            wire: Some(index),
            is_of_sensor: wire.owner == Owner::Sensor,
            inverts,
            idles_high: wire.idles_high != inverts,
            ..output
        });
    }
    let has_step = solved.pairing.hookup.wiring.step.is_some();
    outputs.extend(plain(STEP).filter(|_| has_step));
    outputs.sort_by_key(|output| output.pin);
    outputs
}

/// A pattern of the schedule at the host's pins.
fn at_pins(outputs: &[Output], pattern: &Pattern, is_stepping: bool) -> Pattern {
    let at_pins = |step: &Step| {
        let mut levels = 0;
        for (bit, output) in outputs.iter().enumerate() {
            let level = |wire: usize| step.levels >> wire & 1 != 0;
            let is_high = output.wire.map_or(is_stepping, level);
            levels |= u32::from(is_high != output.inverts) << bit;
        }
        Step { levels, ..*step }
    };
    let mut steps: Vec<Step> = pattern.steps.iter().map(at_pins).collect();
    steps.dedup_by_key(|step| step.levels);
    let reads = pattern.reads.clone();
    Pattern { steps, reads }
}

/// The patterns at the start of each line in which the step is high.
fn step_patterns(solved: &Solved<'_>) -> Result<u64, Unfit> {
    let Some(step) = &solved.pairing.hookup.wiring.step else {
        return Ok(0);
    };
    let schedule = &solved.solution.schedule;
    let ticks = schedule.tick_at((step.width.value - 3).max(0).into()) + 1;
    let patterns = (ticks as u64).div_ceil(schedule.pattern_ticks as u64);
    let fixed = schedule.lines[0].iter().take_while(|one| !one.stretches);
    let room = fixed.map(|segment| segment.repeats).sum::<u64>() - 1;
    if patterns > room {
        let longest = words::time(schedule.picos(room as i64 * schedule.pattern_ticks));
        let help = format!("give {longest} at most");
        let about = About::Board(step.width.span);
        return Err(Unfit::new(about, "the step outlasts a line", help));
    }
    Ok(patterns)
}

impl Score {
    pub fn new(solved: &Solved<'_>) -> Result<Self, Unfit> {
        let schedule = &solved.solution.schedule;
        let outputs = outputs(solved);
        let mut score = Self {
            running: at_pins(&outputs, &schedule.patterns[0], false),
            outputs,
            pattern_ticks: schedule.pattern_ticks,
            pattern_pixels: schedule.pattern_ticks / schedule.pixel_ticks,
            patterns: Vec::new(),
            lead_in: Vec::new(),
            lines: Vec::new(),
        };
        score.lead_in = score.add(&schedule.patterns, &schedule.lead_in, 0);
        let stepping = step_patterns(solved)?;
        for line in &schedule.lines {
            let segments = score.add(&schedule.patterns, line, stepping);
            score.lines.push(segments);
        }
        Ok(score)
    }

    /// Takes in some segments of the schedule, with the step high for their first patterns.
    fn add(&mut self, patterns: &[Pattern], given: &[Segment], mut stepping: u64) -> Vec<Segment> {
        let mut segments = Vec::new();
        for segment in given {
            let high = stepping.min(segment.repeats);
            stepping -= high;
            for (repeats, is_stepping) in [(high, true), (segment.repeats - high, false)] {
                let is_kept = repeats > 0 || (segment.stretches && !is_stepping);
                if !is_kept {
                    continue;
                }
                let pattern = at_pins(&self.outputs, &patterns[segment.pattern], is_stepping);
                let known = self.patterns.iter().position(|one| *one == pattern);
                segments.push(Segment {
                    pattern: known.unwrap_or(self.patterns.len()),
                    repeats,
                    ..*segment
                });
                self.patterns.extend(known.is_none().then_some(pattern));
            }
        }
        segments
    }

    /// The pattern that runs while the part is programmed.
    pub fn standby(&self) -> &Pattern {
        &self.patterns[self.lead_in[0].pattern]
    }

    /// The patterns that the board's exposure adds to the shortest line.
    pub fn added_patterns(&self) -> u64 {
        let stretch = self.lines[0].iter().find(|segment| segment.stretches);
        stretch.map_or(0, |segment| segment.repeats)
    }

    /// A bit for each output that is `wanted`.
    pub fn mask(&self, wanted: impl Fn(&Output) -> bool) -> u32 {
        let bits = self.outputs.iter().enumerate();
        bits.fold(0, |mask, (bit, one)| mask | u32::from(wanted(one)) << bit)
    }

    /// Some levels, with bit *n* for pin *n*. No pin may be above 31.
    pub fn on_port(&self, levels: u32) -> u32 {
        let bits = self.outputs.iter().enumerate();
        bits.fold(0, |port, (bit, one)| port | (levels >> bit & 1) << one.pin)
    }
}

//! The waveform, as patterns of ticks and how often each repeats. Every back end reads only this.

use std::collections::BTreeSet;

use afe_runtime::describe::pixel::Role;

use super::line::Line;
use super::pairing::Pairing;
use super::pixel::Pixel;
use super::train::Pulse;
use super::wires::{Owner, Wire};

/// The levels from a tick on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub tick: i64,
    /// A bit for each wire, as its chip is to see it.
    pub levels: u32,
}

/// One pixel or two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The first is at tick 0, and each later one changes a level.
    pub steps: Vec<Step>,
    /// The ticks at which the bus is read, before any change at that tick has an effect.
    pub reads: Vec<i64>,
}

impl Pattern {
    /// The levels at one of its ticks.
    pub fn levels_at(&self, tick: i64) -> u32 {
        let later = self.steps.partition_point(|step| step.tick <= tick);
        self.steps[later - 1].levels
    }
}

/// A pattern, so many times over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// Its index among the schedule's.
    pub pattern: usize,
    pub repeats: u64,
    /// Whether more repeats lengthen the exposure. Each line has one such, perhaps with no repeats.
    pub stretches: bool,
}

/// All that a host must do, tick by tick.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub tick_hz: u32,
    pub wires: Vec<Wire>,
    pub pixel_ticks: i64,
    /// The ticks in every pattern.
    pub pattern_ticks: i64,
    /// The first is that of a pixel in mid-line, with the signals of the line left idle.
    pub patterns: Vec<Pattern>,
    /// What comes once, before the first line.
    pub lead_in: Vec<Segment>,
    /// Lines that follow one another, and then repeat: one, or one for each lamp.
    pub lines: Vec<Vec<Segment>>,
}

/// The pulse of each wire in one pattern, and which reads it has.
struct Contents {
    pulses: Vec<Option<Pulse>>,
    /// A wire is idle before this tick of the pattern.
    idle_until: Vec<i64>,
    /// A bit for each wire whose pulse outlasts the pattern.
    always_on: u32,
    reads: Vec<i64>,
}

impl Schedule {
    pub(super) fn new(pairing: &Pairing<'_>, pixel: &Pixel, line: &Line, tick_hz: u32) -> Self {
        let mut schedule = Self {
            tick_hz,
            wires: pairing.wires.clone(),
            pixel_ticks: pixel.ticks,
            pattern_ticks: pixel.pattern,
            patterns: Vec::new(),
            lead_in: Vec::new(),
            lines: Vec::new(),
        };
        schedule.add(&Contents::new(pixel));
        schedule.lead_in = schedule.lead_in(pairing, pixel);
        let lamps = schedule.lamps();
        for number in 0..lamps.len().max(1) {
            // A line shows the light of the one before, so the first shows the first lamp's.
            let lit = lamps.get((number + 1) % lamps.len().max(1)).copied();
            let segments = schedule.line(pixel, line, lit);
            schedule.lines.push(segments);
        }
        schedule
    }

    /// The wires that light a lamp of their own.
    fn lamps(&self) -> Vec<usize> {
        let is_lamp = |index: &usize| {
            let wire = &self.wires[*index];
            wire.root == *index && matches!(wire.role, Role::Lamp(_))
        };
        (0..self.wires.len()).filter(is_lamp).collect()
    }

    /// Returns the index of the pattern that has some contents.
    fn add(&mut self, contents: &Contents) -> usize {
        let mut ticks = BTreeSet::from([0]);
        for edge in contents
            .pulses
            .iter()
            .flatten()
            .flat_map(|one| [one.lead, one.trail])
        {
            let first = edge.ticks.rem_euclid(edge.period);
            ticks.extend((first..self.pattern_ticks).step_by(edge.period as usize));
        }
        let mut steps: Vec<Step> = Vec::new();
        for tick in ticks {
            let mut levels = 0;
            for (bit, wire) in self.wires.iter().enumerate() {
                let pulse = contents.pulses[bit].filter(|_| tick >= contents.idle_until[bit]);
                let is_on = pulse.is_some_and(|pulse| pulse.is_on(tick));
                levels |= u32::from(is_on != wire.idles_high) << bit;
            }
            levels ^= contents.always_on;
            steps.push(Step { tick, levels });
        }
        steps.dedup_by_key(|step| step.levels);
        let reads = contents.reads.clone();
        let pattern = Pattern { steps, reads };
        let known = self.patterns.iter().position(|one| *one == pattern);
        known.unwrap_or_else(|| {
            self.patterns.push(pattern);
            self.patterns.len() - 1
        })
    }

    fn append(&mut self, segments: &mut Vec<Segment>, contents: &Contents, repeats: u64) {
        let pattern = self.add(contents);
        match segments.last_mut() {
            Some(last) if last.pattern == pattern && !last.stretches => last.repeats += repeats,
            _ => segments.push(Segment {
                pattern,
                repeats,
                stretches: false,
            }),
        }
    }

    /// The part's clock alone for as long as it needs, and then a pattern in which all run.
    fn lead_in(&mut self, pairing: &Pairing<'_>, pixel: &Pixel) -> Vec<Segment> {
        let mut running = Contents::new(pixel);
        running.reads.clear();
        let mut segments = Vec::new();
        let cycles = u64::from(pairing.timing.lead_in);
        if cycles > 0 {
            let waits = |wire: &Wire| wire.owner == Owner::Part && wire.role != Role::Clock;
            let mut quiet = Contents::new(pixel);
            let mut first = Contents::new(pixel);
            for (index, wire) in pairing.wires.iter().enumerate() {
                if let Some(pulse) = pixel.pulses[index].filter(|_| waits(wire)) {
                    quiet.pulses[index] = None;
                    // A pulse that would have begun in the quiet is left out whole.
                    first.idle_until[index] = pulse.lead.ticks.rem_euclid(pulse.lead.period);
                }
            }
            quiet.reads.clear();
            first.reads.clear();
            let in_pattern = u64::from(pairing.clock_cycles()) * pairing.pixels_in_pattern() as u64;
            // One more, since the first cycle may have begun before the pattern does.
            self.append(&mut segments, &quiet, (cycles + 1).div_ceil(in_pattern));
            self.append(&mut segments, &first, 1);
        }
        self.append(&mut segments, &running, 1);
        segments
    }

    /// `lit` is the wire of the lamp whose turn it is.
    fn line(&mut self, pixel: &Pixel, line: &Line, lit: Option<usize>) -> Vec<Segment> {
        let length = self.pattern_ticks;
        let read = |element: usize, word: Option<&i64>| {
            word.map_or(-1, |tick| tick + line.shift + element as i64 * pixel.ticks)
        };
        let first_read = read(line.layout.read.start, pixel.reads.first());
        let last_read = read(line.layout.read.end - 1, pixel.reads.last());

        let mut events = vec![first_read.max(0), last_read.max(0)];
        for edge in line
            .pulses
            .iter()
            .flatten()
            .flat_map(|one| [one.lead, one.trail])
        {
            let first = edge.ticks.rem_euclid(edge.period);
            events.extend((first..line.ticks).step_by(edge.period as usize));
        }
        let around = events
            .iter()
            .flat_map(|tick| [tick / length, tick / length + 1]);
        let mut starts: BTreeSet<i64> = around.collect();
        let stretch = line.stretch.start / length..line.stretch.end / length;
        starts.extend([0, line.pause / length, line.ticks / length]);
        starts.extend([stretch.start, stretch.end]);
        starts.retain(|start| *start <= line.ticks / length);
        let starts: Vec<i64> = starts.into_iter().collect();

        let mut before = Vec::new();
        let mut after = Vec::new();
        for pair in starts.windows(2).filter(|pair| !stretch.contains(&pair[0])) {
            let start = pair[0] * length;
            let mut contents = self.contents(pixel, line, lit, start);
            let is_wanted = |tick: &i64| (first_read..=last_read).contains(&(start + tick));
            contents.reads.retain(is_wanted);
            let is_before = pair[0] < stretch.start;
            let segments = if is_before { &mut before } else { &mut after };
            self.append(segments, &contents, (pair[1] - pair[0]) as u64);
        }
        before.push(Segment {
            pattern: self.add(&self.stretching(pixel, lit)),
            repeats: (stretch.end - stretch.start) as u64,
            stretches: true,
        });
        [before, after].concat()
    }

    /// Those of the pattern that begins at the tick `start` of a line, with all its reads.
    fn contents(&self, pixel: &Pixel, line: &Line, lit: Option<usize>, start: i64) -> Contents {
        let mut contents = Contents::new(pixel);
        for (index, wire) in self.wires.iter().enumerate() {
            let is_unlit = matches!(wire.role, Role::Lamp(_)) && lit != Some(wire.root);
            if wire.role.is_slow() && !is_unlit {
                let in_pattern = |pulse: Pulse| pulse.map(|edge| edge.later(-start));
                contents.pulses[index] = line.pulses[index].map(in_pattern);
            } else if wire.pauses && start < line.pause {
                contents.pulses[index] = None;
            }
        }
        contents
    }

    /// Those of a pattern that only lengthens the exposure.
    fn stretching(&self, pixel: &Pixel, lit: Option<usize>) -> Contents {
        let mut contents = Contents::new(pixel);
        contents.reads.clear();
        for (index, wire) in self.wires.iter().enumerate() {
            contents.always_on |= u32::from(lit == Some(wire.root)) << index;
        }
        contents
    }

    /// The ticks in some segments.
    pub fn ticks_in(&self, segments: &[Segment]) -> i64 {
        let patterns: u64 = segments.iter().map(|segment| segment.repeats).sum();
        patterns as i64 * self.pattern_ticks
    }

    /// The patterns of the lead-in and of so many lines, each with the tick at which it starts.
    pub fn play(&self, lines: usize) -> impl Iterator<Item = (i64, &Pattern)> {
        let lines = self.lines.iter().cycle().take(lines).flatten();
        let patterns = self.lead_in.iter().chain(lines).flat_map(|segment| {
            let pattern = &self.patterns[segment.pattern];
            (0..segment.repeats).map(move |_| pattern)
        });
        (0..).step_by(self.pattern_ticks as usize).zip(patterns)
    }

    /// The sensor's wires and then the part's, which is the way that a pixel goes.
    pub fn wires_by_chip(&self) -> impl Iterator<Item = usize> {
        let of = |owner| (0..self.wires.len()).filter(move |one| self.wires[*one].owner == owner);
        of(Owner::Sensor).chain(of(Owner::Part))
    }

    /// The tick that a time in picoseconds is in. The time may have been rounded.
    pub fn tick_at(&self, picos: i128) -> i64 {
        ((picos + 2) * i128::from(self.tick_hz)).div_euclid(1_000_000_000_000) as i64
    }

    /// A tick's time in picoseconds, to the nearest.
    pub fn picos(&self, tick: i64) -> i128 {
        let hz = i128::from(self.tick_hz);
        (2 * i128::from(tick) * 1_000_000_000_000 + hz).div_euclid(2 * hz)
    }
}

impl Contents {
    /// Those of a pattern in mid-line, without the signals of the line.
    fn new(pixel: &Pixel) -> Self {
        let pixels = (0..pixel.pattern).step_by(pixel.ticks as usize);
        let in_pixel = |start: i64| {
            let reads = pixel.reads.iter();
            reads.map(move |tick| start + tick.rem_euclid(pixel.ticks))
        };
        let mut reads: Vec<i64> = pixels.flat_map(in_pixel).collect();
        reads.sort_unstable();
        Self {
            pulses: pixel.pulses.clone(),
            always_on: 0,
            idle_until: vec![0; pixel.pulses.len()],
            reads,
        }
    }
}

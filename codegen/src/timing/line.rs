//! The edges that come once in a line.
//!
//! A line is a whole number of patterns. The sensor's pulses come first, in as few patterns as
//! they allow; then the elements; then what is left of the latency, and of the exposure.

use std::ops::Range;

use afe_runtime::describe::pixel::{Length, Measure, Region, Role};

use super::builder::{Builder, Named};
use super::margin::Margin;
use super::network::{Share, TICK};
use super::pairing::Pairing;
use super::pixel::Pixel;
use super::train::{Pulse, Train};
use super::unfit::{About, Unfit};
use super::wires::Owner;
use super::words;
use crate::limits;

/// With no sensor: the active pixels, unless a board gives them, and the black ones before them.
const PLAIN_ACTIVE: usize = 16;
const PLAIN_BLACK: usize = 24;

/// Which elements a line has.
#[derive(Clone, Debug)]
pub struct Layout {
    pub elements: usize,
    pub black: Range<usize>,
    pub active: Range<usize>,
    /// Those whose words are read.
    pub read: Range<usize>,
}

impl Layout {
    fn new(pairing: &Pairing<'_>) -> Self {
        if let Some(sensor) = pairing.sensor {
            return Self {
                elements: sensor.elements(),
                black: sensor.black().unwrap_or_default(),
                active: sensor.active(),
                read: 0..sensor.elements(),
            };
        }
        let marks_stretches = pairing
            .wires
            .iter()
            .any(|one| matches!(one.role, Role::During(_)));
        let black = if marks_stretches { PLAIN_BLACK } else { 0 };
        let pixels = pairing.hookup.wiring.pixels;
        let elements = black + pixels.map_or(PLAIN_ACTIVE, |count| count as usize);
        Self {
            elements,
            black: 0..black,
            active: black..elements,
            read: black..elements,
        }
    }
}

/// A line whose edges are placed. Ticks count from its start.
#[derive(Debug)]
pub struct Line {
    pub layout: Layout,
    pub ticks: i64,
    /// The ticks at its start for which some signals pause.
    pub pause: i64,
    /// For each wire that pulses once in a line.
    pub pulses: Vec<Option<Pulse>>,
    /// By how much element 0 is later than the pixel that was placed.
    pub shift: i64,
    pub exposure: i64,
    pub margins: Vec<Margin>,
    pub dropped: Vec<String>,
}

/// A line, or the limits that rule it out.
pub type Outcome<'a> = Result<Line, Vec<Named<'a>>>;

/// The sensor's pulses at the start of a line.
struct Head {
    ticks: i64,
    pulses: Vec<Option<Pulse>>,
    /// The period of the shutter, if it is shorter than a line.
    shutter: Option<i64>,
}

/// What is wanted of the rest of a line.
#[derive(Clone, Copy)]
struct Body {
    ticks: i64,
    shift: i64,
    /// For how long a lamp is lit, if not for as long as it can be.
    lit: Option<i64>,
    /// Whether a pulse on the black elements may begin on the dummies before them.
    clamps_early: bool,
}

struct Planner<'p, 'a> {
    pairing: &'p Pairing<'a>,
    pixel: &'p Pixel,
    hz: u32,
    layout: Layout,
}

fn round_up(ticks: i64, multiple: i64) -> i64 {
    (ticks + multiple - 1).div_euclid(multiple) * multiple
}

impl<'p, 'a> Planner<'p, 'a> {
    fn new(pairing: &'p Pairing<'a>, pixel: &'p Pixel, hz: u32) -> Self {
        Self {
            pairing,
            pixel,
            hz,
            layout: Layout::new(pairing),
        }
    }

    fn is_in_head(&self, wire: usize) -> bool {
        let own = &self.pairing.wires[wire];
        let starts_line = matches!(own.role, Role::Line | Role::Shutter);
        own.root == wire && own.owner == Owner::Sensor && starts_line
    }

    /// A network with the pixel's edges fixed. A signal that pauses counts as one long pulse, from
    /// its first edge after the pause to its last before the next.
    fn builder(&self, line: i64, pause: i64) -> Builder<'p, 'a> {
        let mut builder = Builder::new(self.pairing, self.hz, self.pixel.ticks);
        let wires = self.pairing.wires.iter().zip(&self.pixel.pulses);
        for ((wire, pulse), own) in wires.zip(&mut builder.pulses) {
            *own = *pulse;
            let Some(pulse) = pulse.filter(|_| wire.pauses) else {
                continue;
            };
            let period = pulse.lead.period;
            let at = |train: Train, ticks: i64| Train {
                ticks,
                period: line,
                ..train
            };
            *own = Some(Pulse {
                lead: at(pulse.lead, pause + pulse.lead.ticks.rem_euclid(period)),
                trail: at(pulse.trail, line - (-pulse.trail.ticks).rem_euclid(period)),
                ..pulse
            });
        }
        builder
    }

    /// Adds the marks, and the limits that the pixel has not seen to.
    fn add_limits(&self, builder: &mut Builder<'p, 'a>, with_periods: bool) -> Result<(), Unfit> {
        builder.copy_pulses();
        for (owner, waves) in self.pairing.sides() {
            for index in 0..waves.marks.len() {
                let in_pixel = self.pixel.marks[owner as usize][index];
                let count = builder.count_of(owner, index as u8);
                let count = count.filter(|count| in_pixel.is_none() || count.each_pixel);
                let in_line = count.and_then(|count| {
                    let start = builder.train(owner, count.after)?;
                    builder.counted(owner, count, start)
                });
                if let (Some(edge), Some(train)) = (in_line, in_pixel) {
                    builder.among(edge, train);
                }
                builder.marks[owner as usize].push(in_pixel.or(in_line));
            }
        }
        let mut of_pixel = Builder::new(self.pairing, self.hz, self.pixel.ticks);
        of_pixel.pulses.clone_from(&self.pixel.pulses);
        of_pixel.marks.clone_from(&self.pixel.marks);
        builder.add_limits(|owner, limit| {
            let is_period = matches!(limit.measure, Measure::Period(_));
            !of_pixel.has_events_of(owner, limit) && (with_periods || !is_period)
        })
    }

    /// The ticks of the least figures of the limits that are `wanted`.
    fn least_ticks(&self, wanted: impl Fn(Owner, Measure) -> bool) -> Vec<i64> {
        let margin = self.pairing.hookup.wiring.margin;
        let situation = self.pairing.hookup.situation();
        let mut ticks = Vec::new();
        for (owner, waves) in self.pairing.sides() {
            for case in waves.limits.iter().filter(|case| situation.admits(case)) {
                let least = match case.value.min {
                    Some(Length::Picos(picos)) => self.ticks_in(picos.max(0) + margin) + 1,
                    Some(Length::Periods { thousandths, .. }) => {
                        (i64::from(thousandths) / 1_000 + 1) * self.pixel.pattern
                    }
                    None => 0,
                };
                ticks.extend(wanted(owner, case.value.measure).then_some(least));
            }
        }
        ticks
    }

    /// To the nearest tick.
    fn ticks_in(&self, picos: i64) -> i64 {
        ((i128::from(picos) * i128::from(self.hz) + TICK / 2) / TICK) as i64
    }

    fn head_network(&self, ticks: i64, shutter: Option<i64>) -> Result<Builder<'p, 'a>, Unfit> {
        let rough_line = ticks + (self.layout.elements as i64 + 2) * self.pixel.ticks;
        let line = round_up(rough_line, shutter.unwrap_or(self.pixel.pattern));
        let mut builder = self.builder(line, ticks);
        for wire in (0..self.pairing.wires.len()).filter(|wire| self.is_in_head(*wire)) {
            let is_shutter = self.pairing.wires[wire].role == Role::Shutter;
            let pulse = builder.add_pulse(wire, shutter.filter(|_| is_shutter).unwrap_or(line));
            builder.confine(pulse.lead, 0, ticks);
            builder.confine(pulse.trail, 0, ticks);
        }
        self.add_limits(&mut builder, false)?;
        Ok(builder)
    }

    /// The sensor's pulses, in the fewest patterns that hold them.
    fn head(&self, shutter: Option<i64>) -> Result<Result<Head, Vec<Named<'a>>>, Unfit> {
        let pattern = self.pixel.pattern;
        if self.pairing.sensor.is_none() {
            let pulses = vec![None; self.pairing.wires.len()];
            return Ok(Ok(Head {
                ticks: 0,
                pulses,
                shutter,
            }));
        }
        // No order of the edges needs more than all the least times, one after another.
        let in_a_row = self.least_ticks(|owner, _| owner == Owner::Sensor);
        let spreads = self
            .pairing
            .wires
            .iter()
            .map(|wire| wire.delay + 2 * wire.spread);
        let enough = in_a_row.iter().sum::<i64>() + 2 * self.ticks_in(spreads.sum());
        let most = (enough / pattern + 8).min(limits::PERIODS_TRIED as i64);
        for patterns in 1..=most {
            let builder = self.head_network(patterns * pattern, shutter)?;
            if let Some(placed) = builder.place(true)? {
                let fixed = |pulse: Pulse| pulse.map(|edge| edge.fixed(&placed.values));
                return Ok(Ok(Head {
                    ticks: patterns * pattern,
                    pulses: builder.pulses.iter().map(|one| one.map(fixed)).collect(),
                    shutter,
                }));
            }
        }
        Ok(Err(self
            .head_network(most * pattern, shutter)?
            .collision()?))
    }

    /// By how much element 0 is later than the pixel that was placed.
    fn shift(&self, head: &Head) -> i64 {
        let hz = i128::from(self.hz);
        let ticks = self.pixel.ticks;
        let (Some(sensor), Some((opens, _))) = (self.pairing.sensor, self.pixel.video.window)
        else {
            let video = self.pixel.video.at.ticks;
            return video.rem_euclid(ticks) - video;
        };
        let mut placed = Builder::new(self.pairing, self.hz, ticks);
        placed.pulses.clone_from(&head.pulses);
        let start = placed
            .train(Owner::Sensor, sensor.start)
            .unwrap_or(Train::ZERO);
        let pauses = opens
            .wire
            .is_some_and(|wire| self.pairing.wires[wire].pauses);
        let from = if pauses {
            opens.later(head.ticks + 1 - opens.ticks)
        } else {
            start
        };
        let first = opens.first_from(from.time(hz), hz);
        first.ticks - opens.ticks - i64::from(sensor.ahead) * ticks
    }

    /// The video sample of an element.
    fn video(&self, shift: i64, element: i64) -> Train {
        self.pixel
            .video
            .at
            .later(shift + element * self.pixel.ticks)
    }

    /// From the video sample of the element before one, to the first sample of its own.
    fn gap_before(&self, shift: i64, element: usize) -> (Train, Train) {
        let element = element as i64;
        let first = self.pixel.reference.unwrap_or(self.pixel.video).at;
        let own = first.later(shift + element * self.pixel.ticks);
        (self.video(shift, element - 1), own)
    }

    /// The tick of an element's last read; of its sample if reads are not known.
    fn last_read(&self, shift: i64, element: usize) -> i64 {
        let last = self
            .pixel
            .reads
            .last()
            .unwrap_or(&self.pixel.video.at.ticks);
        last + shift + element as i64 * self.pixel.ticks
    }

    /// The stretches in which a pulse of the part begins and ends. `None` if it has no elements.
    fn stretches(&self, role: Role, body: Body) -> Option<[(Train, Train); 2]> {
        let Layout { black, active, .. } = &self.layout;
        let pixel = self.pixel.ticks;
        let before = |element: usize| self.gap_before(body.shift, element);
        let after = |tick: i64| {
            (
                Train::ZERO.later(tick + 1),
                Train::ZERO.later(tick + 1 + pixel),
            )
        };
        Some(match role {
            // A clamp may act in the next pixel, so it ends one early.
            Role::During(Region::Black) if black.end > black.start.max(1) + 1 => {
                let (earliest, latest) = before(black.start.max(1));
                let earliest = if body.clamps_early {
                    before(1).0
                } else {
                    earliest
                };
                [(earliest, latest), before(black.end - 1)]
            }
            Role::During(Region::Black) => return None,
            Role::During(Region::Active) => [before(active.start), before(active.end)],
            Role::During(Region::Readout) => {
                let last = self.last_read(body.shift, active.end - 1);
                [before(active.start), after(last)]
            }
            _ => {
                let last = self
                    .video(body.shift, self.layout.elements as i64 - 1)
                    .ticks;
                [after(last), after(last + pixel)]
            }
        })
    }

    /// The wires whose pulses are placed by the elements.
    fn wires_of_body(&self) -> impl Iterator<Item = (usize, Role)> {
        let wires = self.pairing.wires.iter().enumerate();
        let own = wires.filter(|(index, wire)| wire.root == *index && !self.is_in_head(*index));
        own.map(|(index, wire)| (index, wire.role))
            .filter(|(_, role)| role.is_slow())
    }

    /// The shortest line.
    fn shortest(&self, head: &Head) -> Body {
        let mut body = Body {
            ticks: 0,
            shift: self.shift(head),
            lit: None,
            clamps_early: false,
        };
        let mut last = self.last_read(body.shift, self.layout.elements - 1);
        for (_, role) in self
            .wires_of_body()
            .filter(|(_, role)| !matches!(role, Role::Lamp(_)))
        {
            let ends = self
                .stretches(role, body)
                .map(|[_, (_, latest)]| latest.ticks);
            last = last.max(ends.unwrap_or(0));
        }
        let is_of_line = |owner: Owner, measure: Measure| match measure {
            Measure::Period(signal) => self.pairing.wires[self.pairing.wire(owner, signal)]
                .role
                .is_slow(),
            _ => false,
        };
        let least = self
            .least_ticks(is_of_line)
            .into_iter()
            .fold(last + 1, i64::max);
        body.ticks = round_up(least, head.shutter.unwrap_or(self.pixel.pattern));
        body
    }

    fn add_lamp(builder: &mut Builder<'p, 'a>, wire: usize, body: Body) {
        let Pulse { lead, trail, .. } = builder.add_pulse(wire, body.ticks);
        builder.confine(lead, 0, body.ticks);
        builder.confine(trail, 0, body.ticks);
        match body.lit {
            Some(ticks) => {
                builder.require(Builder::in_ticks(lead.later(ticks), trail));
                builder.require(Builder::in_ticks(trail, lead.later(ticks)));
            }
            None => builder.require(builder.gap(lead, trail, 1, Share::Rest)),
        }
    }

    fn body_network(&self, head: &Head, body: Body) -> Result<Builder<'p, 'a>, Unfit> {
        let mut builder = self.builder(body.ticks, head.ticks);
        builder.is_shown = true;
        for wire in (0..self.pairing.wires.len()).filter(|wire| self.is_in_head(*wire)) {
            let is_shutter = self.pairing.wires[wire].role == Role::Shutter;
            let period = head.shutter.filter(|_| is_shutter).unwrap_or(body.ticks);
            let in_line = |pulse: Pulse| pulse.map(|edge| Train { period, ..edge });
            builder.pulses[wire] = head.pulses[wire].map(in_line);
        }
        let mut first_lamp = None;
        for (wire, role) in self.wires_of_body() {
            if let Role::Lamp(_) = role {
                let wires = &self.pairing.wires;
                match first_lamp.replace(wire) {
                    None => Self::add_lamp(&mut builder, wire, body),
                    Some(other) => {
                        let inverts = wires[wire].idles_high != wires[other].idles_high;
                        builder.copy_pulse(wire, other, inverts);
                    }
                }
            } else if let Some(stretches) = self.stretches(role, body) {
                let Pulse { lead, trail, .. } = builder.add_pulse(wire, body.ticks);
                for (edge, (earliest, latest)) in [lead, trail].into_iter().zip(stretches) {
                    builder.require(builder.gap(earliest, edge, 0, Share::Even));
                    builder.require(builder.gap(edge, latest, 0, Share::Even));
                    builder.confine(edge, 0, body.ticks);
                }
            }
        }
        self.add_limits(&mut builder, true)?;
        Ok(builder)
    }

    fn place(&self, head: &Head, mut body: Body) -> Result<Outcome<'a>, Unfit> {
        let mut builder = self.body_network(head, body)?;
        if !builder.is_possible()? {
            body.clamps_early = true;
            builder = self.body_network(head, body)?;
        }
        let Some(placed) = builder.place(true)? else {
            return Ok(Err(builder.collision()?));
        };
        let mut pulses = Vec::new();
        let mut exposure = head.shutter.unwrap_or(body.ticks);
        for (wire, pulse) in self.pairing.wires.iter().zip(&builder.pulses) {
            let pulse = pulse.filter(|_| wire.role.is_slow());
            let pulse = pulse.map(|pulse| pulse.map(|edge| edge.fixed(&placed.values)));
            if let (Role::Lamp(_), Some(pulse)) = (wire.role, pulse) {
                exposure = pulse.trail.ticks - pulse.lead.ticks;
            }
            pulses.push(pulse);
        }
        Ok(Ok(Line {
            layout: self.layout.clone(),
            ticks: body.ticks,
            pause: head.ticks,
            pulses,
            shift: body.shift,
            exposure,
            margins: placed.margins,
            dropped: placed.dropped,
        }))
    }

    fn with_shutter(&self, period: Option<i64>) -> Result<Outcome<'a>, Unfit> {
        match self.head(period)? {
            Ok(head) => self.place(&head, self.shortest(&head)),
            Err(limits) => Ok(Err(limits)),
        }
    }

    fn has(&self, wanted: impl Fn(Role) -> bool) -> bool {
        self.pairing.wires.iter().any(|wire| wanted(wire.role))
    }

    fn time(&self, ticks: i64) -> String {
        words::time(i128::from(ticks) * TICK / i128::from(self.hz))
    }

    /// `shortest` is the line with no exposure asked for.
    fn exposed(&self, shortest: &Line, picos: i64) -> Result<Line, Unfit> {
        let head = Head {
            ticks: shortest.pause,
            pulses: shortest.pulses.clone(),
            shutter: None,
        };
        let pattern = self.pixel.pattern;
        let ticks = self.ticks_in(picos).max(1);
        let patterns = round_up(ticks - pattern / 2, pattern).max(pattern);
        let mut body = self.shortest(&head);
        let outcome = if self.has(|role| matches!(role, Role::Lamp(_))) {
            body.lit = Some(ticks);
            body.ticks += round_up((ticks - shortest.exposure).max(0), pattern);
            self.place(&head, body)?
        } else if patterns >= shortest.ticks {
            body.ticks = patterns;
            self.place(&head, body)?
        } else if self.has(|role| role == Role::Shutter) {
            self.with_shutter(Some(patterns))?
        } else {
            let message = format!(
                "the exposure is shorter than a line, which takes {}, and there is no shutter",
                self.time(shortest.ticks)
            );
            let help = "ask for that much or more, or for a higher pixel rate";
            return Err(Unfit::new(About::Exposure, message, help));
        };
        outcome.map_err(|limits| {
            let colliding = Named::listed(&limits, self.pairing);
            let message = format!("an exposure of {} breaks {colliding}", words::time(picos));
            let help = format!(
                "with none asked for, it is {}",
                self.time(shortest.exposure)
            );
            Unfit::new(About::Exposure, message, help)
        })
    }
}

/// The shortest line.
pub fn shortest<'a>(pairing: &Pairing<'a>, pixel: &Pixel, hz: u32) -> Result<Outcome<'a>, Unfit> {
    let planner = Planner::new(pairing, pixel, hz);
    planner.with_shutter(None)
}

/// The line that gives an exposure in picoseconds, where `shortest` is that which [`shortest`] gave.
pub fn expose(
    pairing: &Pairing<'_>,
    pixel: &Pixel,
    hz: u32,
    shortest: &Line,
    picos: i64,
) -> Result<Line, Unfit> {
    Planner::new(pairing, pixel, hz).exposed(shortest, picos)
}

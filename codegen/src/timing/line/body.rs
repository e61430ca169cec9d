//! The pulses that go with the elements, and the length of the line.

use std::ops::Range;

use afe_runtime::describe::pixel::{Measure, Region, Role};

use super::head::Head;
use super::layout::Layout;
use super::planner::{Planner, round_up};
use crate::timing::builder::{Builder, Named};
use crate::timing::margin::Margin;
use crate::timing::network::Share;
use crate::timing::train::{Pulse, Train};
use crate::timing::unfit::Unfit;
use crate::timing::wires::Owner;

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
    /// The ticks that make it longer than the shortest. More can be put in at the same place.
    pub stretch: Range<i64>,
    pub exposure: i64,
    pub margins: Vec<Margin>,
    pub dropped: Vec<String>,
}

/// A line, or the limits that rule it out.
pub type Outcome<'a> = Result<Line, Vec<Named<'a>>>;

/// What is wanted of the rest of a line.
#[derive(Clone, Copy)]
pub struct Body {
    pub ticks: i64,
    pub shift: i64,
    /// Where it can be made longer: after the elements, and while any lamp is lit.
    pub stretch: i64,
    /// The ticks that follow the stretch, in which the lamp goes out.
    pub tail: i64,
    /// For how long a lamp is lit, if not for as long as it can be.
    pub lit: Option<i64>,
    /// Whether a pulse on the black elements may begin on the dummies before them.
    pub clamps_early: bool,
}

impl<'p, 'a> Planner<'p, 'a> {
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

    /// Time for a lamp to go out, whatever the board's delays are; none if there is no lamp.
    fn tail(&self) -> i64 {
        let wires = &self.pairing.wires;
        if !wires.iter().any(|wire| matches!(wire.role, Role::Lamp(_))) {
            return 0;
        }
        let delays: i64 = wires.iter().map(|wire| wire.delay + 2 * wire.spread).sum();
        let ticks = self.ticks_in(delays + self.pairing.hookup.wiring.margin);
        round_up(ticks + 4, self.pixel.pattern)
    }

    /// The shortest line.
    pub fn shortest(&self, head: &Head) -> Body {
        let mut body = Body {
            ticks: 0,
            shift: self.shift(head),
            stretch: 0,
            tail: self.tail(),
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
            .fold(last + 1 + body.tail, i64::max);
        body.ticks = round_up(least, head.shutter.unwrap_or(self.pixel.pattern));
        body.stretch = body.ticks - body.tail;
        body
    }

    fn add_lamp(builder: &mut Builder<'p, 'a>, wire: usize, body: Body) {
        let Pulse { lead, trail, .. } = builder.add_pulse(wire, body.ticks);
        builder.confine(lead, 0, body.stretch - 1);
        builder.confine(trail, body.ticks - body.tail + 1, body.ticks);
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

    pub fn place(&self, head: &Head, mut body: Body) -> Result<Outcome<'a>, Unfit> {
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
            stretch: body.stretch..body.ticks - body.tail,
            exposure,
            margins: placed.margins,
            dropped: placed.dropped,
        }))
    }

    pub fn with_shutter(&self, period: Option<i64>) -> Result<Outcome<'a>, Unfit> {
        match self.head(period)? {
            Ok(head) => self.place(&head, self.shortest(&head)),
            Err(limits) => Ok(Err(limits)),
        }
    }
}

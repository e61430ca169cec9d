//! All the checks of one part and one sensor.

use std::vec::Vec;

use super::distance::{Distance, ends};
use super::events::{Events, Moment, SENSOR_BIT, Trigger, shape, source};
use super::habits::{Cycles, Follower};
use super::listeners::Listeners;
use super::pulses::{Pause, Pulses, Running};
use super::tally::{Owner, Subject, Tally};
use super::window::{Element, Frame, Taken, Window};
use crate::describe::pixel::{
    self, Event, Force, Limit, Measure, Role, Sample, Sensor, Situation, Timing, Waves,
};

/// Times that were rounded to picoseconds are off by no more than this.
const ROUNDING: i64 = 2;

/// What is to be watched.
#[derive(Clone, Copy, Debug)]
pub struct Setup<'a, 's> {
    /// The part's mode and settings.
    pub situation: Situation<'s>,
    /// Its pixel side.
    pub timing: &'a Timing<'a>,
    /// The sensor, if there is one.
    pub sensor: Option<&'a Sensor<'a>>,
    /// The least time that the sensor's levels take to settle.
    pub settling: i64,
    /// A bit for each signal whose level is known.
    pub present: u32,
}

/// What a model needs to know of.
#[derive(Clone, Copy, Debug)]
pub enum Happening {
    /// The sensor begins a line.
    Line,
    /// The bus may change.
    Change,
    /// A pixel's latency begins.
    Origin {
        /// When the edge came that led to this.
        cause: i64,
    },
    /// The part took the reference level.
    Reference(Taken),
    /// The part took the video level.
    Video(Taken),
}

/// One of the part's two samples.
#[derive(Debug)]
struct Sampler<'a> {
    at: Trigger,
    /// `None` if the sensor has no such level, or it cannot be seen.
    window: Option<Window<'a>>,
}

/// Where the sensor is in its line.
#[derive(Debug)]
struct Line<'a> {
    start: Trigger,
    opens: Trigger,
    ahead: usize,
    elements: usize,
    /// What the next opening brings.
    next: Option<Element>,
    tally: Tally<'a>,
}

/// Holds signals to their limits.
#[derive(Debug, Default)]
pub struct Watch<'a> {
    events: Events,
    distances: Vec<Distance<'a>>,
    /// For `distances`.
    listeners: Listeners,
    orders: Vec<Window<'a>>,
    followers: Vec<Follower<'a>>,
    pulses: Vec<Pulses<'a>>,
    cycles: Option<Cycles<'a>>,
    reference: Option<Sampler<'a>>,
    video: Option<Sampler<'a>>,
    no_reference: Option<Tally<'a>>,
    line: Option<Line<'a>>,
    changes: Trigger,
    origin: Trigger,
    last: Option<Moment>,
}

/// Whether a measure is between signals of a pixel, of which one pauses.
fn spans_pause(waves: &Waves<'_>, situation: &Situation<'_>, measure: Measure) -> bool {
    let Some((from, to, _)) = ends(measure) else {
        return false;
    };
    let signals = [from, to].into_iter().filter_map(Event::signal);
    let mut shapes = signals.map(|signal| shape(waves, situation, signal));
    shapes.clone().all(|one| !one.role.is_slow()) && shapes.any(|one| one.pauses)
}

impl<'a> Watch<'a> {
    /// Watches each limit whose signals are present.
    pub fn new(setup: &Setup<'a, '_>) -> Self {
        let Setup {
            situation, timing, ..
        } = setup;
        let mut watch = Self::default();
        watch.add_waves(setup, &timing.waves, Owner::Part, 0);
        if let Some(sensor) = setup.sensor {
            watch.add_waves(setup, &sensor.waves, Owner::Sensor, SENSOR_BIT);
            watch.line = watch.line_of(sensor);
        }
        let reference = situation.first(timing.reference);
        let video = situation.first(timing.video);
        let reference_window = setup.sensor.and_then(|sensor| sensor.reference);
        let video_window = setup.sensor.map(|sensor| sensor.video);
        watch.reference = watch.sampler(setup, "reference", reference, reference_window);
        watch.video = watch.sampler(setup, "video", video, video_window);
        for (sample, window) in [(reference, reference_window), (video, video_window)] {
            let clamp = watch.clamp(sample, window);
            watch.orders.extend(clamp);
        }
        if setup.sensor.is_some() && reference_window.is_none() {
            let subject = Subject::NoReference;
            let tally = Tally::new("reference", Owner::Sensor, subject, Force::Required);
            watch.no_reference = Some(tally);
        }
        watch.listeners = Listeners::new(watch.distances.iter().map(Distance::trigger));
        watch.pulses = watch.pulses_of(setup);
        watch.cycles = watch.cycles_of(setup);
        if let Some(bus) = situation.first(timing.bus) {
            watch.changes = watch.events.trigger(bus.changes, 0).unwrap_or_default();
            watch.origin = watch.events.trigger(bus.origin, 0).unwrap_or_default();
        }
        watch
    }

    fn add_waves(&mut self, setup: &Setup<'a, '_>, waves: &Waves<'a>, owner: Owner, base: u32) {
        let situation = &setup.situation;
        self.events.add(waves, situation, base, setup.present);
        for case in waves.limits.iter().filter(|case| situation.admits(case)) {
            let limit = &case.value;
            let subject = Subject::Described(limit.measure);
            let tally = Tally::new(limit.name, owner, subject, limit.force);
            if let Some(mut distance) = Distance::new(limit, tally, &self.events, base) {
                let is_paused = limit.max.is_some() && spans_pause(waves, situation, limit.measure);
                distance.pause = is_paused.then(|| self.pause(setup));
                self.distances.push(distance);
            }
            let order = self.order(limit, base);
            self.orders.extend(order.map(|one| Window::new(one, tally)));
        }
        for (signal, described) in (0..).zip(waves.signals) {
            let (source, inverts) = source(waves, situation, signal);
            let own_bit = base + u32::from(signal);
            let source_bit = base + u32::from(source);
            let both = 1 << own_bit | 1 << source_bit;
            if source != signal && setup.present & both == both {
                let subject = Subject::Follows { source, inverts };
                self.followers.push(Follower {
                    own_bit,
                    source_bit,
                    inverts,
                    has_agreed: true,
                    tally: Tally::new(described.name, owner, subject, Force::Required),
                });
            }
        }
    }

    fn pause(&self, setup: &Setup<'a, '_>) -> Pause {
        let start = |sensor: &Sensor<'_>| self.events.trigger(sensor.start, SENSOR_BIT);
        Pause::new(setup.sensor.and_then(start))
    }

    fn pulses_of(&self, setup: &Setup<'a, '_>) -> Vec<Pulses<'a>> {
        let of_part = (&setup.timing.waves, Owner::Part, 0);
        let of_sensor = setup
            .sensor
            .map(|one| (&one.waves, Owner::Sensor, SENSOR_BIT));
        let mut running = Vec::new();
        for (waves, owner, base) in [of_part].into_iter().chain(of_sensor) {
            for (signal, described) in (0..).zip(waves.signals) {
                let bit = base + u32::from(signal);
                let shape = shape(waves, &setup.situation, signal);
                let is_of_pixel = !shape.role.is_slow() && shape.role != Role::Tied;
                if is_of_pixel && setup.present >> bit & 1 != 0 {
                    running.push(Running {
                        name: described.name,
                        owner,
                        mask: 1 << bit,
                        shape,
                    });
                }
            }
        }
        Pulses::of_each(&running, self.pause(setup))
    }

    fn order(&self, limit: &Limit<'_>, base: u32) -> Option<Frame> {
        let Measure::Around { from, to, inside } = limit.measure else {
            return None;
        };
        Some(Frame {
            opens: self.events.trigger(from, base)?,
            closes: self.events.trigger(to, base)?,
            inside: self.events.trigger(inside, base)?,
            ..Frame::default()
        })
    }

    fn sampler(
        &self,
        setup: &Setup<'a, '_>,
        name: &'a str,
        sample: Option<Sample>,
        window: Option<pixel::Window>,
    ) -> Option<Sampler<'a>> {
        let sample = sample?;
        let at = self.events.trigger(sample.at.event, 0)?;
        let window = window.and_then(|window| {
            let frame = Frame {
                opens: self.events.trigger(window.from.event, SENSOR_BIT)?,
                closes: self.events.trigger(window.to.event, SENSOR_BIT)?,
                inside: at,
                delay: sample.at.delay,
                lead: window.from.delay.max(setup.settling) + sample.setup,
                trail: sample.hold - window.to.delay,
            };
            let force = if sample.is_typical || window.is_typical {
                Force::Typical
            } else {
                Force::Required
            };
            let tally = Tally::new(name, Owner::Sensor, Subject::Sample, force);
            Some(Window::new(frame, tally))
        });
        Some(Sampler { at, window })
    }

    fn clamp(&self, sample: Option<Sample>, window: Option<pixel::Window>) -> Option<Window<'a>> {
        let window = window?;
        let frame = Frame {
            opens: self.events.trigger(window.from.event, SENSOR_BIT)?,
            closes: self.events.trigger(window.to.event, SENSOR_BIT)?,
            inside: self.events.trigger(sample?.clamps_from?, 0)?,
            delay: 0,
            lead: window.from.delay,
            trail: -window.to.delay,
        };
        let tally = Tally::new("clamp", Owner::Sensor, Subject::Sample, Force::Advice);
        Some(Window::new(frame, tally))
    }

    fn line_of(&self, sensor: &Sensor<'a>) -> Option<Line<'a>> {
        Some(Line {
            start: self.events.trigger(sensor.start, SENSOR_BIT)?,
            opens: self.events.trigger(sensor.video.from.event, SENSOR_BIT)?,
            ahead: sensor.ahead.into(),
            elements: sensor.elements(),
            next: None,
            tally: Tally::new("line", Owner::Sensor, Subject::Elements, Force::Advice),
        })
    }

    fn cycles_of(&self, setup: &Setup<'a, '_>) -> Option<Cycles<'a>> {
        let mut signals = setup.timing.waves.signals.iter();
        let clock = signals.position(|one| one.shape(&setup.situation).role == Role::Clock)?;
        Some(Cycles {
            clock: self.events.trigger(Event::Rise(clock as u8), 0)?,
            pixel: self.video.as_ref()?.at,
            needed: (*setup.timing.cycles.get(setup.situation.mode)?).into(),
            count: None,
            last_count: None,
            tally: Tally::new("cycles", Owner::Part, Subject::Cycles, Force::Required),
        })
    }

    /// Judges the samples that no edge from `now` on can affect.
    pub fn catch_up(&mut self, now: i64, tell: &mut impl FnMut(Happening)) {
        let tolerance = self.last.map_or(ROUNDING, |last| last.tolerance);
        let next = |sampler: &mut Option<Sampler<'_>>| {
            let window = sampler.as_mut()?.window.as_mut()?;
            window.judge_next(now, tolerance)
        };
        while let Some(taken) = next(&mut self.reference) {
            let element = self.element();
            tell(Happening::Reference(Taken { element, ..taken }));
        }
        while let Some(taken) = next(&mut self.video) {
            tell(Happening::Video(taken));
        }
        for order in &mut self.orders {
            while order.judge_next(now, tolerance).is_some() {}
        }
    }

    /// The element that the sensor gave last.
    #[inline]
    fn element(&self) -> Option<Element> {
        self.video.as_ref()?.window.as_ref()?.element()
    }

    /// Takes the levels from `time` on. A time may be off by `tolerance` without being a fault.
    pub fn step(
        &mut self,
        time: i64,
        levels: u32,
        tolerance: i64,
        tell: &mut impl FnMut(Happening),
    ) {
        self.catch_up(time, tell);
        let Some(moment) = self.events.step(time, levels, tolerance.max(ROUNDING)) else {
            return;
        };
        self.last = Some(moment);
        self.step_limits(&moment);
        if moment.has(self.changes) {
            tell(Happening::Change);
        }
        if moment.has(self.origin) {
            let cause = self.events.cause(self.origin, time);
            tell(Happening::Origin { cause });
        }
        self.step_samples(&moment, tell);
    }

    fn step_limits(&mut self, moment: &Moment) {
        for number in self.listeners.of(moment.fired) {
            self.distances[*number].step(moment, &self.events);
        }
        for order in &mut self.orders {
            order.step(moment, None, order.taken_in(moment));
        }
        for follower in &mut self.followers {
            follower.step(moment);
        }
        Pulses::step_all(&mut self.pulses, moment);
        if let Some(cycles) = &mut self.cycles {
            cycles.step(moment);
        }
    }

    fn step_samples(&mut self, moment: &Moment, tell: &mut impl FnMut(Happening)) {
        let current = self.element();
        let brought = self.line.as_mut().and_then(|line| line.step(moment, tell));
        let samplers = [
            (&mut self.reference, Happening::Reference as fn(_) -> _),
            (&mut self.video, Happening::Video),
        ];
        for (sampler, happening) in samplers {
            let Some(Sampler { at, window }) = sampler else {
                continue;
            };
            let cause = moment.has(*at).then(|| self.events.cause(*at, moment.time));
            match (window, cause) {
                (Some(window), _) => window.step(moment, brought, cause),
                (None, Some(cause)) => tell(happening(Taken {
                    cause,
                    is_inside: false,
                    element: current,
                })),
                (None, None) => {}
            }
        }
        if let (Some(tally), Some(sampler)) = (&mut self.no_reference, &self.reference)
            && moment.has(sampler.at)
        {
            tally.at_least(moment.time, 0, 1, 0);
        }
    }

    /// Judges what is still open when the signals end.
    pub fn finish(&mut self) {
        let Some(last) = self.last else {
            return;
        };
        for distance in &mut self.distances {
            distance.finish(&last, &self.events);
        }
        for pulses in &mut self.pulses {
            pulses.finish(&last);
        }
    }

    /// What has been measured so far, of each end of each limit.
    pub fn tallies(&self) -> impl Iterator<Item = &Tally<'a>> {
        let samplers = self.reference.iter().chain(&self.video);
        let windows = samplers.flat_map(|sampler| &sampler.window);
        let windows = self.orders.iter().chain(windows);
        let distances = self.distances.iter().flat_map(|one| &one.tallies);
        distances
            .chain(windows.flat_map(|window| &window.tallies))
            .chain(self.followers.iter().map(|follower| &follower.tally))
            .chain(
                self.pulses
                    .iter()
                    .flat_map(|one| [&one.skipped, &one.stuck]),
            )
            .chain(self.cycles.iter().map(|cycles| &cycles.tally))
            .chain(&self.no_reference)
            .chain(self.line.iter().map(|line| &line.tally))
    }
}

impl Line<'_> {
    /// Returns the element that comes now, if one does.
    fn step(&mut self, moment: &Moment, tell: &mut impl FnMut(Happening)) -> Option<Element> {
        if moment.has(self.start) {
            if let Some(next) = self.next {
                let needed = self.elements as i64;
                self.tally
                    .at_least(moment.time, next.index as i64, needed, 0);
            }
            self.next = Some(Element {
                line: self.next.map_or(0, |next| next.line + 1),
                index: self.ahead,
            });
            tell(Happening::Line);
        }
        let next = self.next.as_mut().filter(|_| moment.has(self.opens))?;
        let brought = *next;
        next.index += 1;
        Some(brought)
    }
}

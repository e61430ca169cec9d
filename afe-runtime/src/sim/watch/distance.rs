//! Limits on the time between two events.

use super::events::{Events, Moment, Trigger};
use super::pulses::Pause;
use super::tally::Tally;
use crate::describe::pixel::{Event, Length, Limit, Measure, Steady};

/// A level that some signal must have.
#[derive(Clone, Copy, Debug)]
struct Wanted {
    bit: u32,
    high: bool,
}

impl Wanted {
    /// The level that an edge leaves; `None` for an event that leaves no one level.
    fn after(event: Event, base: u32) -> Option<Self> {
        let (signal, high) = match event {
            Event::Rise(signal) => (signal, true),
            Event::Fall(signal) => (signal, false),
            Event::Edge(_) | Event::Mark(_) => return None,
        };
        let bit = base + u32::from(signal);
        Some(Self { bit, high })
    }

    fn is_in(self, levels: u32) -> bool {
        (levels >> self.bit & 1 != 0) == self.high
    }
}

/// What shows that the two events came in the wrong order.
#[derive(Clone, Copy, Debug)]
enum Order {
    Nothing,
    /// At the second, the level that the first leaves is not there.
    FirstIsDue(Wanted),
    /// At the first, the level that the second leaves is there already.
    SecondIsOver(Wanted),
}

/// Measures from one event to the next of another.
#[derive(Debug)]
pub struct Distance<'a> {
    from: Trigger,
    to: Trigger,
    order: Order,
    min: Option<Length>,
    max: Option<Length>,
    /// The bit of the owner's first signal.
    base: u32,
    /// The last and the earliest `from` that no `to` has answered.
    latest_from: Option<i64>,
    earliest_from: Option<i64>,
    last_to: Option<i64>,
    /// A `to` that came before its `from`.
    early_to: Option<i64>,
    /// For a share of a signal's own period, what ends that period, and the time that waits for it.
    cycle_end: Option<Trigger>,
    waiting: Option<i64>,
    /// For a limit on a signal that pauses, whose longest time does not hold across the pause.
    pub pause: Option<Pause>,
    last_wait: Option<i64>,
    pub tallies: [Tally<'a>; 2],
}

/// The two events of a measure, and what keeps them in order.
pub fn ends(measure: Measure) -> Option<(Event, Event, Steady)> {
    Some(match measure {
        Measure::Between { from, to, steady } => (from, to, steady),
        Measure::Period(signal) => (Event::Rise(signal), Event::Rise(signal), Steady::Neither),
        Measure::Width(signal, level) if level.is_high() => {
            (Event::Rise(signal), Event::Fall(signal), Steady::Neither)
        }
        Measure::Width(signal, _) => (Event::Fall(signal), Event::Rise(signal), Steady::Neither),
        Measure::Around { .. } => return None,
    })
}

impl<'a> Distance<'a> {
    /// `None` if the limit is of another kind, or its events cannot be seen.
    pub fn new(limit: &Limit<'a>, tally: Tally<'a>, events: &Events, base: u32) -> Option<Self> {
        let (from, to, steady) = ends(limit.measure)?;
        let order = match steady {
            Steady::Neither => Order::Nothing,
            Steady::From => Order::FirstIsDue(Wanted::after(from, base)?),
            Steady::To => Order::SecondIsOver(Wanted::after(to, base)?),
        };
        let cycle_end = match (limit.measure, limit.min) {
            (Measure::Width(signal, _), Some(Length::Periods { of, .. })) if of == signal => {
                events.trigger(Event::Rise(of), base)
            }
            _ => None,
        };
        Some(Self {
            from: events.trigger(from, base)?,
            to: events.trigger(to, base)?,
            order,
            min: limit.min,
            max: limit.max,
            base,
            latest_from: None,
            earliest_from: None,
            last_to: None,
            early_to: None,
            cycle_end,
            waiting: None,
            pause: None,
            last_wait: None,
            tallies: tally.both_ends(),
        })
    }

    /// A length, and how far a comparison with it may be off; `None` if a period is not yet known.
    #[inline(always)]
    fn picos(&self, length: Option<Length>, events: &Events, tolerance: i64) -> Option<(i64, i64)> {
        match length? {
            Length::Picos(picos) => Some((picos, tolerance)),
            Length::Periods { thousandths, of } => {
                let period = events.period(self.base + u32::from(of))?;
                let scaled = |picos: i64| picos.saturating_mul(thousandths.into()) / 1_000;
                Some((scaled(period), tolerance.saturating_add(scaled(tolerance))))
            }
        }
    }

    #[inline(always)]
    fn least(&mut self, actual: i64, moment: &Moment, events: &Events) {
        if let Some((bound, tolerance)) = self.picos(self.min, events, moment.tolerance) {
            self.tallies[0].at_least(moment.time, actual, bound, tolerance);
        }
    }

    /// A wait, unless it may be the pause. Where the start of a line cannot be seen, it takes two
    /// long waits in a row to show a fault.
    fn outside_pause(&mut self, wait: i64) -> Option<i64> {
        match &mut self.pause {
            None => Some(wait),
            Some(pause) if pause.start.is_some() => (!pause.take()).then_some(wait),
            Some(_) => Some(self.last_wait.replace(wait)?.min(wait)),
        }
    }

    #[inline(always)]
    fn on_from(&mut self, moment: &Moment, events: &Events) {
        let now = moment.time;
        if let Some(early) = self.early_to.take() {
            // This one has had its answer, so no longest wait counts from it.
            self.least(early - now, moment, events);
            self.latest_from = Some(now);
            return;
        }
        if let Order::SecondIsOver(level) = self.order
            && level.is_in(moment.before)
        {
            // A capture's times count from its start, and the edge came by then at the latest.
            self.least(self.last_to.unwrap_or(0) - now, moment, events);
            return;
        }
        self.latest_from = Some(now);
        if self.max.is_none() {
            return;
        }
        // Its answer may have come early, before the capture began.
        let may_be_early = matches!(self.min, Some(Length::Picos(..0)));
        if self.last_to.is_some() || !may_be_early {
            self.earliest_from.get_or_insert(now);
        }
    }

    #[inline(always)]
    fn on_to(&mut self, moment: &Moment, events: &Events) {
        let now = moment.time;
        self.last_to = Some(now);
        let latest = self.latest_from.take();
        if let Some(from) = self.earliest_from.take()
            && let Some(wait) = self.outside_pause(now - from)
            && let Some((bound, tolerance)) = self.picos(self.max, events, moment.tolerance)
        {
            self.tallies[1].at_most(now, wait, bound, tolerance);
        }
        if let Order::FirstIsDue(level) = self.order
            && !level.is_in(moment.after)
        {
            self.early_to.get_or_insert(now);
            return;
        }
        match latest {
            Some(from) if self.cycle_end.is_some() => self.waiting = Some(now - from),
            Some(from) => self.least(now - from, moment, events),
            None => {}
        }
    }

    /// The events without which a step does nothing.
    pub fn trigger(&self) -> Trigger {
        let start = self.pause.and_then(|pause| pause.start);
        self.from.or(self.to).or(start.unwrap_or_default())
    }

    #[inline]
    pub fn step(&mut self, moment: &Moment, events: &Events) {
        if let Some(pause) = &mut self.pause {
            pause.step(moment);
        }
        let is_from = moment.has(self.from);
        let is_to = moment.has(self.to);
        if is_from && is_to && self.from == self.to {
            self.on_to(moment, events);
            self.on_from(moment, events);
            return;
        }
        if is_from {
            self.on_from(moment, events);
        }
        if is_to {
            self.on_to(moment, events);
        }
        if let Some(actual) = self.waiting
            && self.cycle_end.is_some_and(|end| moment.has(end))
        {
            self.waiting = None;
            self.least(actual, moment, events);
        }
    }

    /// Counts an event that still waits for the one which should have come before it.
    pub fn finish(&mut self, last: &Moment, events: &Events) {
        if let Some(early) = self.early_to.take() {
            self.least(early - last.time, last, events);
        }
    }
}

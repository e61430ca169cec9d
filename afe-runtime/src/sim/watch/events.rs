//! From levels to events: edges, the marks that are counted from them, and each signal's period.

use std::collections::VecDeque;
use std::vec::Vec;

use crate::describe::pixel::{Event, Role, Shape, Situation, Waves};

/// The bit of the sensor's first signal in a set of levels.
pub const SENSOR_BIT: u32 = Waves::MAX_SIGNALS as u32;

const SIGNALS: usize = 2 * Waves::MAX_SIGNALS;
const FALL_BIT: u32 = 32;
const MARK_BIT: u32 = 64;
/// The most counts that one mark has under way. A count seldom outlasts two of its own causes.
const COUNTS_UNDER_WAY: usize = 64;

/// A set of events: a bit for each rise, each fall and each mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trigger(u128);

impl Trigger {
    pub fn rise(signal: u32) -> Self {
        Self(1 << signal)
    }

    pub fn fall(signal: u32) -> Self {
        Self(1 << (FALL_BIT + signal))
    }

    #[inline]
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// All that happens at one time.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub time: i64,
    pub before: u32,
    pub after: u32,
    pub fired: Trigger,
    /// How far a time may be off for the way in which it was measured.
    pub tolerance: i64,
}

impl Moment {
    /// A bit for each signal that rises.
    #[inline]
    pub fn rises(&self) -> u32 {
        self.fired.0 as u32
    }

    #[inline]
    pub fn has(&self, trigger: Trigger) -> bool {
        self.fired.meets(trigger)
    }
}

/// The last two times between some events.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rhythm {
    last: Option<i64>,
    periods: [Option<i64>; 2],
}

impl Rhythm {
    #[inline]
    pub fn beat(&mut self, time: i64) {
        let period = self.last.replace(time).map(|last| time - last);
        self.periods = [period, self.periods[0]];
    }

    /// The shorter of the two, so that a pause is not taken for the period.
    #[inline]
    pub fn period(&self) -> Option<i64> {
        Some(self.periods[0]?.min(self.periods[1]?))
    }

    /// As [`Self::period`], but one period is enough.
    pub fn rough_period(&self) -> Option<i64> {
        self.period().or(self.periods[0])
    }
}

/// A count of edges that has begun.
#[derive(Clone, Copy, Debug)]
struct Count {
    /// The number of the edge that ends it.
    due: u64,
    cause: i64,
}

#[derive(Debug)]
struct Counter {
    mark: Trigger,
    edge: Trigger,
    after: Trigger,
    nth: u64,
    /// The edges after which it comes again by itself.
    repeat: Option<u64>,
    edges: u64,
    counts: VecDeque<Count>,
    /// The time of the edge from which the last of these marks was counted, through any others.
    cause: i64,
}

/// A signal that is not captured, and the one that gives its level.
#[derive(Clone, Copy, Debug)]
struct Copied {
    to: u32,
    from: u32,
    inverts: bool,
}

/// The signal that another follows in the end, and whether it is then inverted.
pub fn source(waves: &Waves<'_>, situation: &Situation<'_>, signal: u8) -> (u8, bool) {
    let mut source = signal;
    let mut inverts = false;
    for _ in waves.signals {
        match waves.signals[usize::from(source)].shape(situation).role {
            Role::Same(other) => source = other,
            Role::Opposite(other) => {
                source = other;
                inverts = !inverts;
            }
            _ => break,
        }
    }
    (source, inverts)
}

/// What a signal does, or the one that it follows.
pub fn shape(waves: &Waves<'_>, situation: &Situation<'_>, signal: u8) -> Shape {
    let (source, _) = source(waves, situation, signal);
    waves.signals[usize::from(source)].shape(situation)
}

/// Follows the levels of a part and a sensor.
#[derive(Debug, Default)]
pub struct Events {
    /// The signals whose levels are known, and the marks that can be counted.
    known: Trigger,
    copies: Vec<Copied>,
    counters: Vec<Counter>,
    rhythms: [Rhythm; SIGNALS],
    levels: Option<u32>,
}

impl Events {
    /// Takes in the signals that begin at bit `base`, of which those in `present` are captured.
    pub fn add(&mut self, waves: &Waves<'_>, situation: &Situation<'_>, base: u32, present: u32) {
        let signals = 0..waves.signals.len() as u8;
        let role = |signal: u8| waves.signals[usize::from(signal)].shape(situation).role;
        let is_present = |signal: &u8| present >> (base + u32::from(*signal)) & 1 != 0;
        for signal in signals.clone() {
            let (own_source, own_inverts) = source(waves, situation, signal);
            let is_kin = |other: &u8| source(waves, situation, *other).0 == own_source;
            let mut kin = [signal].into_iter().chain(signals.clone()).filter(is_kin);
            let Some(stand_in) = kin.find(is_present) else {
                continue;
            };
            if role(own_source) == Role::Tied {
                continue;
            }
            let bit = base + u32::from(signal);
            self.known = self.known.or(Trigger::rise(bit)).or(Trigger::fall(bit));
            if stand_in != signal {
                self.copies.push(Copied {
                    to: bit,
                    from: base + u32::from(stand_in),
                    inverts: own_inverts != source(waves, situation, stand_in).1,
                });
            }
        }
        for index in 0..waves.marks.len() {
            self.add_mark(waves, situation, base, index);
        }
    }

    fn add_mark(
        &mut self,
        waves: &Waves<'_>,
        situation: &Situation<'_>,
        base: u32,
        index: usize,
    ) -> Option<()> {
        let count = waves.marks[index].count(situation)?;
        let edge = self.trigger(count.edge, base)?;
        let after = self.trigger(count.after, base)?;
        let (Event::Rise(signal) | Event::Fall(signal)) = count.edge else {
            return None;
        };
        let (clock, _) = source(waves, situation, signal);
        let repeat = match waves.signals[usize::from(clock)].shape(situation).role {
            Role::Pixel(cycles) if count.each_pixel => Some(u64::from(cycles)),
            _ => None,
        };
        let mark = Self::bits(Event::Mark(index as u8), base);
        self.known = self.known.or(mark);
        let is_own_edge = self.edge_of(after) == edge;
        self.counters.push(Counter {
            mark,
            edge,
            after,
            nth: u64::from(count.nth) + u64::from(is_own_edge),
            repeat,
            edges: 0,
            counts: VecDeque::new(),
            cause: 0,
        });
        Some(())
    }

    fn counter(&self, mark: Trigger) -> Option<&Counter> {
        self.counters.iter().find(|counter| counter.mark == mark)
    }

    /// The edge that an event is.
    fn edge_of(&self, event: Trigger) -> Trigger {
        self.counter(event).map_or(event, |counter| counter.edge)
    }

    fn bits(event: Event, base: u32) -> Trigger {
        let bit = |index: u8| base + u32::from(index);
        match event {
            Event::Rise(signal) => Trigger::rise(bit(signal)),
            Event::Fall(signal) => Trigger::fall(bit(signal)),
            Event::Edge(signal) => Trigger::rise(bit(signal)).or(Trigger::fall(bit(signal))),
            Event::Mark(mark) => Trigger(1 << (MARK_BIT + bit(mark))),
        }
    }

    /// `None` if the event cannot be seen.
    pub fn trigger(&self, event: Event, base: u32) -> Option<Trigger> {
        let bits = Self::bits(event, base);
        self.known.meets(bits).then_some(bits)
    }

    /// When the edge came that led to an event which comes now.
    pub fn cause(&self, event: Trigger, now: i64) -> i64 {
        self.counter(event).map_or(now, |counter| counter.cause)
    }

    /// The usual period of the signal at a bit.
    pub fn period(&self, signal: u32) -> Option<i64> {
        self.rhythms[signal as usize].period()
    }

    /// `None` for the first levels, which are no edges.
    #[inline]
    pub fn step(&mut self, time: i64, mut after: u32, tolerance: i64) -> Option<Moment> {
        for copy in &self.copies {
            let level = (after >> copy.from & 1) ^ u32::from(copy.inverts);
            after = (after & !(1 << copy.to)) | level << copy.to;
        }
        let before = self.levels.replace(after)?;
        let rises = after & !before;
        let falls = before & !after;
        let edges = u128::from(rises) | u128::from(falls) << FALL_BIT;
        let mut fired = Trigger(edges & self.known.0);

        let mut risen = fired.0 as u32;
        while risen != 0 {
            self.rhythms[risen.trailing_zeros() as usize].beat(time);
            risen &= risen - 1;
        }
        // A mark is counted only from earlier ones, so one pass finds them all.
        for index in 0..self.counters.len() {
            let after = self.counters[index].after;
            let cause = fired.meets(after).then(|| self.cause(after, time));
            fired = fired.or(self.counters[index].step(fired, cause));
        }
        Some(Moment {
            time,
            before,
            after,
            fired,
            tolerance,
        })
    }
}

impl Counter {
    /// `cause` is there if a count begins now. Returns the mark if it comes.
    fn step(&mut self, fired: Trigger, cause: Option<i64>) -> Trigger {
        if let Some(cause) = cause {
            self.begin(cause);
        }
        if !fired.meets(self.edge) {
            return Trigger::default();
        }
        self.edges += 1;
        let Some(count) = self.counts.pop_front_if(|count| count.due == self.edges) else {
            return Trigger::default();
        };
        self.cause = count.cause;
        if let Some(cycles) = self.repeat {
            let due = count.due + cycles;
            self.counts.push_back(Count { due, ..count });
        }
        self.mark
    }

    fn begin(&mut self, cause: i64) {
        let due = self.edges + self.nth;
        if self.repeat.is_some() {
            self.counts.clear();
        }
        self.counts.pop_back_if(|count| count.due == due);
        if self.counts.len() < COUNTS_UNDER_WAY {
            self.counts.push_back(Count { due, cause });
        }
    }
}

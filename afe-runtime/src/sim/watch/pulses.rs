//! Signals that should pulse in every pixel, and do not.

use std::vec::Vec;

use super::events::{Moment, Trigger};
use super::tally::{Owner, Subject, Tally};
use crate::describe::pixel::{Force, Role, Shape};

/// The pulses of other signals after which one that has never moved counts as stuck.
const PATIENCE: i64 = 8;
/// The same for one that pauses, since a capture may show no more than the start of a line.
const PATIENCE_IN_PAUSE: i64 = 1_024;

/// Tells a gap in which a line starts from any other.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pause {
    /// What starts a line, if that can be seen.
    pub start: Option<Trigger>,
    has_started: bool,
}

impl Pause {
    pub fn new(start: Option<Trigger>) -> Self {
        Self {
            start,
            has_started: false,
        }
    }

    pub fn step(&mut self, moment: &Moment) {
        self.has_started |= self.start.is_some_and(|start| moment.has(start));
    }

    /// Whether a line has started since this was last asked.
    pub fn take(&mut self) -> bool {
        std::mem::take(&mut self.has_started)
    }
}

/// A signal that is captured, and should pulse in each pixel or two.
pub struct Running<'a> {
    pub name: &'a str,
    pub owner: Owner,
    /// Its bit in a set of levels, as a mask.
    pub mask: u32,
    pub shape: Shape,
}

/// From one rise of a signal to the next.
#[derive(Clone, Copy, Debug)]
struct Cycle {
    length: i64,
    /// The rises of the other signals in it.
    others: i64,
    has_line_start: bool,
}

/// Finds a signal that leaves out one pulse while the others go on, and one that never moves.
#[derive(Debug)]
pub struct Pulses<'a> {
    /// Its bit in a set of levels, as a mask.
    own: u32,
    /// The same for the other signals of a pixel.
    others: u32,
    /// Those of them which show that this one should be running.
    witnesses: u32,
    pauses: bool,
    pause: Pause,
    pub skipped: Tally<'a>,
    pub stuck: Tally<'a>,
    seen: Seen,
}

/// What has been seen of one signal so far.
#[derive(Debug, Default)]
struct Seen {
    last_rise: Option<i64>,
    others: i64,
    witnesses: i64,
    /// The last two cycles, the later one last.
    cycles: [Option<Cycle>; 2],
}

/// Whether one length is within an eighth of another.
fn is_near(length: i64, usual: i64) -> bool {
    (length - usual).abs() <= usual / 8
}

impl<'a> Pulses<'a> {
    pub fn of_each(running: &[Running<'a>], pause: Pause) -> Vec<Self> {
        let pulses = |own: &Running<'a>| {
            let others = running.iter().filter(|other| other.mask != own.mask);
            // A part may be clocked, and a sensor emptied, while no pixel is taken.
            let witnesses = others.clone().filter(|other| match other.owner {
                Owner::Part => other.shape.role != Role::Clock,
                Owner::Sensor => own.owner == Owner::Sensor,
            });
            let join = |all: u32, one: &Running<'_>| all | one.mask;
            let tally = |subject| Tally::new(own.name, own.owner, subject, Force::Required);
            Self {
                own: own.mask,
                others: others.fold(0, join),
                witnesses: witnesses.fold(0, join),
                pauses: own.shape.pauses,
                pause,
                skipped: tally(Subject::Skipped),
                stuck: tally(Subject::Stuck),
                seen: Seen::default(),
            }
        };
        running.iter().map(pulses).collect()
    }

    /// Takes a moment for every signal. They all have the same start of a line.
    #[inline]
    pub fn step_all(all: &mut [Self], moment: &Moment) {
        let start = all.first().and_then(|first| first.pause.start);
        if start.is_some_and(|start| moment.has(start)) {
            all.iter_mut().for_each(|one| one.pause.step(moment));
        }
        let rises = moment.rises();
        if rises == 0 {
            return;
        }
        for one in all {
            one.seen.others += i64::from(rises & one.others != 0);
            one.seen.witnesses += i64::from(rises & one.witnesses != 0);
            if rises & one.own != 0 {
                one.on_rise(moment);
            }
        }
    }

    fn on_rise(&mut self, moment: &Moment) {
        let others = std::mem::take(&mut self.seen.others);
        let has_line_start = self.pause.take();
        let Some(last) = self.seen.last_rise.replace(moment.time) else {
            return;
        };
        let after = Cycle {
            length: moment.time - last,
            others,
            has_line_start,
        };
        if let [Some(before), Some(long)] = self.seen.cycles
            && self.is_skip(before, long, after)
        {
            self.skipped.at_least(last, 0, 1, 0);
        }
        self.seen.cycles = [self.seen.cycles[1], Some(after)];
    }

    fn is_skip(&self, before: Cycle, long: Cycle, after: Cycle) -> bool {
        let is_double = is_near(long.length / 2, before.length);
        let is_steady = is_near(after.length, before.length);
        let others_went_on = long.others > before.others.min(after.others);
        let may_be_pause = long.has_line_start || (self.pauses && self.pause.start.is_none());
        is_double && is_steady && others_went_on && !may_be_pause
    }

    pub fn finish(&mut self, last: &Moment) {
        let patience = if self.pauses {
            PATIENCE_IN_PAUSE
        } else {
            PATIENCE
        };
        if self.seen.last_rise.is_none() && self.seen.witnesses >= patience {
            self.stuck.at_least(last.time, 0, 1, 0);
        }
    }
}

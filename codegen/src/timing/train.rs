//! Edges and pulses that repeat.

use super::network::TICK;

/// An edge that comes again and again: first at a variable's tick plus `ticks`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Train {
    pub variable: usize,
    pub ticks: i64,
    pub period: i64,
    /// The wire that it is on; `None` for what the host does inside.
    pub wire: Option<usize>,
    /// How long after its tick it happens, in picoseconds.
    pub delay: i64,
}

impl Train {
    /// The start of the pattern or the line, from which variables count.
    pub const ZERO: Self = Self {
        variable: 0,
        ticks: 0,
        period: 0,
        wire: None,
        delay: 0,
    };

    pub fn later(self, ticks: i64) -> Self {
        Self {
            ticks: self.ticks + ticks,
            ..self
        }
    }

    pub fn delayed(self, picos: i64) -> Self {
        Self {
            delay: self.delay + picos,
            ..self
        }
    }

    /// The same, with its variable's value put in.
    pub fn fixed(self, values: &[i64]) -> Self {
        Self {
            variable: 0,
            ..self.later(values[self.variable])
        }
    }

    /// When a fixed train first comes, in parts of a tick.
    pub fn time(self, hz: i128) -> i128 {
        i128::from(self.ticks) * TICK + i128::from(self.delay) * hz
    }

    /// A fixed train, from its last edge that is not after `time`.
    pub fn last_by(self, time: i128, hz: i128) -> Self {
        let periods = (time - self.time(hz)).div_euclid(i128::from(self.period) * TICK);
        self.later(periods as i64 * self.period)
    }

    /// A fixed train, from its first edge that is not before `time`.
    pub fn first_from(self, time: i128, hz: i128) -> Self {
        self.last_by(time - 1, hz).later(self.period)
    }
}

/// The pulses of one wire. `trail` is the first after `lead`.
#[derive(Clone, Copy, Debug)]
pub struct Pulse {
    pub lead: Train,
    pub trail: Train,
    pub is_high: bool,
}

impl Pulse {
    pub fn map(self, change: impl Fn(Train) -> Train) -> Self {
        Self {
            lead: change(self.lead),
            trail: change(self.trail),
            ..self
        }
    }

    /// Its rise or its fall, and the next edge after that.
    pub fn edge(self, rises: bool) -> (Train, Train) {
        if rises == self.is_high {
            (self.lead, self.trail)
        } else {
            (self.trail, self.lead.later(self.lead.period))
        }
    }

    /// Whether a fixed pulse is on at a tick.
    pub fn is_on(self, tick: i64) -> bool {
        (tick - self.lead.ticks).rem_euclid(self.lead.period) < self.trail.ticks - self.lead.ticks
    }
}

//! Events that must come while a window is open: samples, and edges that have an order.

use std::collections::VecDeque;

use super::events::{Moment, Rhythm, Trigger};
use super::tally::Tally;

/// The windows that are remembered. A sample is judged within a pixel or two of its time.
const REMEMBERED: usize = 4;

/// An element of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    /// The lines that began before its own.
    pub line: usize,
    /// Its place in the line.
    pub index: usize,
}

/// What a sample found.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    /// When the edge came that led to it.
    pub cause: i64,
    /// Whether it was in a window.
    pub is_inside: bool,
    /// The element of the window that it was in or nearest to, once a line has begun.
    pub element: Option<Element>,
}

/// The events of a window, and the times that go with them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub opens: Trigger,
    pub closes: Trigger,
    pub inside: Trigger,
    /// From the event `inside` to the moment that it stands for.
    pub delay: i64,
    /// The least time from the opening to that moment.
    pub lead: i64,
    /// The least time from that moment to the closing. It may be negative.
    pub trail: i64,
}

#[derive(Clone, Copy, Debug)]
struct Opening {
    /// `None` if that was before the capture began.
    opened: Option<i64>,
    closed: Option<i64>,
    /// The last moment in it, which is judged again when it closes.
    last_inside: Option<i64>,
    element: Option<Element>,
}

/// A moment that is not yet judged.
#[derive(Clone, Copy, Debug)]
struct Pending {
    time: i64,
    cause: i64,
}

/// Watches one window.
#[derive(Debug)]
pub struct Window<'a> {
    frame: Frame,
    openings: VecDeque<Opening>,
    pending: VecDeque<Pending>,
    /// A moment after the last closing, which waits for the next opening.
    missed: Option<i64>,
    rhythm: Rhythm,
    pub tallies: [Tally<'a>; 2],
}

impl<'a> Window<'a> {
    pub fn new(frame: Frame, tally: Tally<'a>) -> Self {
        Self {
            frame,
            openings: VecDeque::new(),
            pending: VecDeque::new(),
            missed: None,
            rhythm: Rhythm::default(),
            tallies: tally.both_ends(),
        }
    }

    /// The time of a moment, if the event `inside` comes in it.
    #[inline]
    pub fn taken_in(&self, moment: &Moment) -> Option<i64> {
        moment.has(self.frame.inside).then_some(moment.time)
    }

    /// The element of the last opening.
    #[inline]
    pub fn element(&self) -> Option<Element> {
        self.openings.back()?.element
    }

    /// The margins of a moment after an opening, and before its closing.
    fn margins(&self, opening: &Opening, time: i64) -> (i64, i64) {
        let after = |opened: i64| time - opened - self.frame.lead;
        let before = |closed: i64| closed - time - self.frame.trail;
        (
            opening.opened.map_or(i64::MAX, after),
            opening.closed.map_or(i64::MAX, before),
        )
    }

    fn record_lead(&mut self, opened: i64, time: i64, tolerance: i64) {
        self.tallies[0].at_least(time, time - opened, self.frame.lead, tolerance);
    }

    fn record_trail(&mut self, closed: i64, time: i64, tolerance: i64) {
        self.tallies[1].at_least(time, closed - time, self.frame.trail, tolerance);
    }

    /// The next moment that no edge from `now` on can put in a window or out of one.
    #[inline]
    pub fn judge_next(&mut self, now: i64, tolerance: i64) -> Option<Taken> {
        let Frame { lead, trail, .. } = self.frame;
        let is_ripe = |one: &mut Pending| now - trail >= one.time && now + lead > one.time;
        let ripe = self.pending.pop_front_if(is_ripe)?;
        Some(self.judge(ripe, tolerance))
    }

    fn judge(&mut self, Pending { time, cause }: Pending, tolerance: i64) -> Taken {
        let least_margin = |index: &usize| {
            let (after, before) = self.margins(&self.openings[*index], time);
            after.min(before)
        };
        let Some(best) = (0..self.openings.len()).max_by_key(least_margin) else {
            return Taken {
                cause,
                is_inside: false,
                element: None,
            };
        };
        let is_inside = least_margin(&best) >= 0;
        let opening = self.openings[best];
        let last_closing = self.openings.back().and_then(|last| last.closed);
        if !is_inside && last_closing.is_some_and(|closed| closed < time) {
            self.missed = Some(time);
        } else {
            self.openings[best].last_inside = Some(time);
            if let Some(opened) = opening.opened {
                self.record_lead(opened, time, tolerance);
            }
            if let Some(closed) = opening.closed {
                self.record_trail(closed, time, tolerance);
            }
        }
        Taken {
            cause,
            is_inside,
            element: opening.element,
        }
    }

    /// Blames the nearer window for a moment between two, unless the sensor was only paused.
    fn judge_missed(&mut self, time: i64, moment: &Moment) -> Option<()> {
        let closed = self.openings.back()?.closed?;
        let opened = moment.time;
        if opened - closed > self.rhythm.rough_period()? + moment.tolerance {
            return None;
        }
        let early_by = opened + self.frame.lead - time;
        let late_by = time + self.frame.trail - closed;
        if early_by < late_by {
            self.record_lead(opened, time, moment.tolerance);
        } else {
            self.record_trail(closed, time, moment.tolerance);
        }
        Some(())
    }

    fn remember(&mut self, opening: Opening) {
        if self.openings.len() == REMEMBERED {
            self.openings.pop_front();
        }
        self.openings.push_back(opening);
    }

    fn close(&mut self, moment: &Moment) {
        if self.openings.is_empty() {
            self.remember(Opening {
                opened: None,
                closed: None,
                last_inside: None,
                element: None,
            });
        }
        let Some(last) = self
            .openings
            .back_mut()
            .filter(|last| last.closed.is_none())
        else {
            return;
        };
        last.closed = Some(moment.time);
        if let Some(time) = last.last_inside {
            self.record_trail(moment.time, time, moment.tolerance);
        }
    }

    fn open(&mut self, moment: &Moment, element: Option<Element>) {
        if !self.openings.is_empty() {
            self.close(moment);
        }
        if let Some(time) = self.missed.take() {
            self.judge_missed(time, moment);
        }
        self.remember(Opening {
            opened: Some(moment.time),
            closed: None,
            last_inside: None,
            element,
        });
    }

    /// Takes the edges of a moment. `element` is what an opening now would bring, and `cause` is
    /// there if the event `inside` comes now.
    #[inline]
    pub fn step(&mut self, moment: &Moment, element: Option<Element>, cause: Option<i64>) {
        if let Some(cause) = cause {
            self.rhythm.beat(moment.time);
            let time = moment.time + self.frame.delay;
            // Only a clock that is far too fast could make the list grow.
            if self.pending.len() < 4 * REMEMBERED {
                self.pending.push_back(Pending { time, cause });
            }
        }
        if moment.has(self.frame.opens) {
            self.open(moment, element);
        }
        // A window that one event both opens and closes lasts until the next.
        if moment.has(self.frame.closes) && self.frame.closes != self.frame.opens {
            self.close(moment);
        }
    }
}

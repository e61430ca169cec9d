//! A datasheet's limits, as rules on edges that repeat.
//!
//! Two trains come as near to each other as their first edges do, give or take a multiple of the
//! greatest common divisor of their periods. So one rule with that step covers every pair of edges.

use afe_runtime::describe::pixel::{Event, Length, Limit, Measure, Steady, Waves};

use super::builder::{Builder, Shown};
use super::network::{Bound, Share, TICK};
use super::train::Train;
use super::unfit::{About, Unfit};
use super::wires::Owner;
use super::words;
use crate::number::gcd;

/// A stretch that repeats, and an edge that must be in it.
pub struct Stretch {
    pub opens: Train,
    pub closes: Train,
    pub inside: Train,
    /// The least time from the opening to that edge, and from that to the closing, in picoseconds.
    pub lead: i64,
    pub trail: i64,
    /// The claim of the first of those times on spare ticks.
    pub share: Share,
}

/// One limit of one chip.
#[derive(Clone, Copy)]
struct Row<'r> {
    owner: Owner,
    waves: &'r Waves<'r>,
    limit: &'r Limit<'r>,
}

/// The events that a limit is on.
fn events(measure: Measure) -> Vec<Event> {
    match measure {
        Measure::Between { from, to, .. } => vec![from, to],
        Measure::Width(signal, _) | Measure::Period(signal) => vec![Event::Rise(signal)],
        Measure::Around { from, to, inside } => vec![from, to, inside],
    }
}

impl<'a> Builder<'_, 'a> {
    /// Whether all the events of a limit are in this network.
    pub fn has_events_of(&self, owner: Owner, limit: &Limit<'_>) -> bool {
        let is_here = |event: &Event| self.trains(owner, *event).is_some();
        events(limit.measure).iter().all(is_here)
    }

    /// Adds each limit that counts, whose events are all here, and that is `wanted`.
    pub fn add_limits(&mut self, wanted: impl Fn(Owner, &Limit<'_>) -> bool) -> Result<(), Unfit> {
        let situation = self.pairing.hookup.situation();
        for (owner, waves) in self.pairing.sides() {
            for case in waves.limits.iter().filter(|case| situation.admits(case)) {
                let limit = &case.value;
                if self.has_events_of(owner, limit) && wanted(owner, limit) {
                    self.begin_limit(limit.name, owner, limit.force);
                    let row = Row {
                        owner,
                        waves,
                        limit,
                    };
                    self.add_limit(row).ok_or_else(|| out_of_step(row))?;
                }
            }
        }
        self.limit = None;
        Ok(())
    }

    /// `None` if the limit has no meaning for the way in which its signals repeat.
    fn add_limit(&mut self, row: Row<'_>) -> Option<()> {
        match row.limit.measure {
            Measure::Period(signal) => {
                let rise = self.train(row.owner, Event::Rise(signal))?;
                self.add_span(row, rise, rise.later(rise.period))
            }
            Measure::Width(signal, level) => {
                let (start, end) = self.pulse(row.owner, signal)?.edge(level.is_high());
                self.add_span(row, start, end)
            }
            Measure::Between { from, to, steady } => {
                let far = match steady {
                    Steady::Neither => None,
                    Steady::From => Some(self.next_edge(row.owner, from)?),
                    Steady::To => Some(self.next_edge(row.owner, to)?),
                };
                for early in self.trains(row.owner, from)? {
                    for late in self.trains(row.owner, to)? {
                        self.add_between(row, early, late, far.map(|far| (steady, far)))?;
                    }
                }
                Some(())
            }
            Measure::Around { from, to, inside } => {
                for inside in self.trains(row.owner, inside)? {
                    let stretch = Stretch {
                        opens: self.train(row.owner, from)?,
                        closes: self.train(row.owner, to)?,
                        inside,
                        lead: 0,
                        trail: 0,
                        share: Share::Even,
                    };
                    self.add_stretch(&stretch, |_| None)?;
                }
                Some(())
            }
        }
    }

    /// The other edge of a signal, that follows its rise or its fall.
    fn next_edge(&self, owner: Owner, event: Event) -> Option<Train> {
        let pulse = self.pulse(owner, event.signal()?)?;
        Some(pulse.edge(matches!(event, Event::Rise(_))).1)
    }

    /// A length in parts of a tick.
    fn parts(&self, owner: Owner, length: Length) -> Option<i128> {
        let (thousandths, of) = match length {
            Length::Picos(picos) => return Some(self.picos(picos)),
            Length::Periods { thousandths, of } => (thousandths, of),
        };
        let in_pixel = self
            .pairing
            .period(self.pairing.wire(owner, of), self.pixel);
        let period = in_pixel.or_else(|| Some(self.pulse(owner, of)?.lead.period))?;
        Some(i128::from(period) * (TICK / 1_000) * i128::from(thousandths))
    }

    /// The bound for a limit's least time, with the board's margin.
    pub fn at_least(&self, early: Train, late: Train, figure: i128, share: Share) -> Bound {
        let margin = self.picos(self.pairing.hookup.wiring.margin);
        self.gap(early, late, figure + margin, share)
    }

    fn show_row(&mut self, which: usize, row: Row<'_>, ends: (Train, Train), figure: Figure) {
        self.show(which, || Shown {
            what: words::measure(row.waves, row.limit.measure),
            is_max: figure.is_max,
            figure: figure.parts,
            early: ends.0,
            late: ends.1,
        });
    }

    fn figures(&self, row: Row<'_>) -> Option<Vec<Figure>> {
        let given = [(row.limit.min, false), (row.limit.max, true)];
        let mut figures = Vec::new();
        for (length, is_max) in given {
            if let Some(length) = length {
                let parts = self.parts(row.owner, length)?;
                figures.push(Figure { parts, is_max });
            }
        }
        Some(figures)
    }

    /// Bounds the time between two edges that are known to be neighbours.
    fn add_span(&mut self, row: Row<'_>, start: Train, end: Train) -> Option<()> {
        for figure in self.figures(row)? {
            self.require(if figure.is_max {
                self.at_least(end, start, -figure.parts, Share::Even)
            } else {
                self.at_least(start, end, figure.parts, Share::Even)
            });
            self.show_row(0, row, (start, end), figure);
        }
        Some(())
    }

    /// `far` has the signal that is steady, and its edge after the one that the limit is on.
    fn add_between(
        &mut self,
        row: Row<'_>,
        from: Train,
        to: Train,
        far: Option<(Steady, Train)>,
    ) -> Option<()> {
        let step = gcd(from.period.into(), to.period.into()) as i64;
        let figures = self.figures(row)?;
        // Edges that have an order may be allowed to come the other way round.
        let least = figures.iter().find(|one| !one.is_max && far.is_some());
        let earliest = least.map_or(0, |figure| figure.parts.min(0));
        for figure in figures {
            if figure.is_max {
                // The longest wait is from the edge that has just missed one.
                let last = to.later(to.period - step);
                let in_order = self.gap(from, to, earliest, Share::None);
                let soon = self.at_least(last, from, -figure.parts, Share::Even);
                self.require_some(in_order, soon, step);
                self.show_row(1, row, (from, to), figure);
                continue;
            }
            // The `to` before the one that is measured must be clear of the forbidden stretch.
            let clear = match far {
                Some((Steady::From, far)) => self.after(to.later(-step), far.later(-from.period)),
                Some((_, far)) => self.after(far.later(-step), from),
                None if figure.parts <= 0 => continue,
                None => self.after(to.later(-step), from),
            };
            let apart = self.at_least(from, to, figure.parts, Share::Even);
            self.require_some(apart, clear, step);
            self.show_row(0, row, (from, to), figure);
        }
        Some(())
    }

    /// Keeps an edge inside a stretch, and returns its closing. `what` gives the words for the
    /// time before the edge or after it, if the table shows that. `None` if they do not keep step.
    pub fn add_stretch(
        &mut self,
        stretch: &Stretch,
        what: impl Fn(bool) -> Option<String>,
    ) -> Option<Train> {
        let Stretch { opens, inside, .. } = *stretch;
        if stretch.closes.period != opens.period || opens.period % inside.period != 0 {
            return None;
        }
        let closes = self.first_after(opens, stretch.closes);
        let lead = self.picos(stretch.lead);
        let trail = self.picos(stretch.trail);
        let settled = self.at_least(opens, inside, lead, stretch.share);
        let held = self.at_least(inside, closes, trail, Share::Even);
        self.require_some(settled, held, inside.period);

        let ends = [(opens, inside, lead), (inside, closes, trail)];
        for (which, (early, late, figure)) in ends.into_iter().enumerate() {
            if let Some(what) = self.is_shown.then(|| what(which == 1)).flatten() {
                self.show(which, || Shown {
                    what,
                    is_max: false,
                    figure,
                    early,
                    late,
                });
            }
        }
        Some(closes)
    }

    /// The first edge of a train from `start` on; or the next, if that is `start` itself.
    fn first_after(&mut self, start: Train, train: Train) -> Train {
        if train == start {
            return start.later(start.period);
        }
        let limit = self.limit.take();
        let first = self.like(train);
        self.require(self.gap(start, first, 0, Share::None));
        self.require(self.gap(first.later(-train.period), start, 1, Share::None));
        self.among(first, train);
        self.limit = limit;
        first
    }
}

/// One of a limit's two figures.
#[derive(Clone, Copy)]
struct Figure {
    /// In parts of a tick.
    parts: i128,
    is_max: bool,
}

fn out_of_step(row: Row<'_>) -> Unfit {
    let about = match row.owner {
        Owner::Part => About::Part,
        Owner::Sensor => About::Sensor,
    };
    let message = format!("the limit `{}` cannot be worked out", row.limit.name);
    let help = "the ends of `around` must come equally often, and no more often than what is \
                between them; a signal whose periods are counted must not be tied";
    Unfit::new(about, message, help)
}

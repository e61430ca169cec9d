//! A network that is being built of edges.

use afe_runtime::describe::pixel::{Count, Event, Force, Role};

use super::network::{Bound, Rule, Share, TICK};
use super::pairing::Pairing;
use super::train::{Pulse, Train};
use super::wires::Owner;
use crate::diagnostic::list;

/// A limit, as messages and advice know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Named<'a> {
    pub name: &'a str,
    pub owner: Owner,
    pub force: Force,
}

impl Named<'_> {
    /// Some limits for a message, by their chips.
    pub fn listed(limits: &[Self], pairing: &Pairing<'_>) -> String {
        let hookup = &pairing.hookup;
        let sensor = hookup.sensor.map(|sensor| sensor.title());
        let chips = [
            (Owner::Part, hookup.part.title()),
            (Owner::Sensor, sensor.unwrap_or_default()),
        ];
        let mut phrases = Vec::new();
        for (owner, title) in chips {
            let own = limits.iter().filter(|limit| limit.owner == owner);
            let mut names: Vec<&str> = Vec::new();
            for limit in own {
                names.extend((!names.contains(&limit.name)).then_some(limit.name));
            }
            if !names.is_empty() {
                phrases.push(format!("{} of the {title}", list(names)));
            }
        }
        if phrases.is_empty() {
            "the need of each level to last a whole tick".to_owned()
        } else {
            phrases.join(" with ")
        }
    }
}

/// A bound that the table of margins shows.
#[derive(Clone, Debug)]
pub struct Shown {
    pub what: String,
    pub is_max: bool,
    /// The limit's own figure, in parts of a tick.
    pub figure: i128,
    pub early: Train,
    pub late: Train,
}

/// The network for one pixel, or for one line.
pub struct Builder<'p, 'a> {
    pub pairing: &'p Pairing<'a>,
    pub hz: i128,
    /// The ticks in a pixel.
    pub pixel: i64,
    /// For each wire, if it is in this network.
    pub pulses: Vec<Option<Pulse>>,
    /// For each mark of the part, and of the sensor.
    pub marks: [Vec<Option<Train>>; 2],
    /// Whether the table of margins is wanted. Its words take time to make.
    pub is_shown: bool,
    /// The limit that rules are added for.
    pub limit: Option<usize>,
    pub variables: usize,
    pub rules: Vec<Rule>,
    pub limits: Vec<Named<'a>>,
    /// Those of them that are advice of our own, and may cost half of the smallest margin.
    pub yielding: Vec<usize>,
    /// Each with the index of its rule, and of the bound in that.
    pub shown: Vec<(usize, usize, Shown)>,
}

impl<'p, 'a> Builder<'p, 'a> {
    pub fn new(pairing: &'p Pairing<'a>, hz: u32, pixel: i64) -> Self {
        Self {
            pairing,
            hz: hz.into(),
            pixel,
            pulses: vec![None; pairing.wires.len()],
            marks: [Vec::new(), Vec::new()],
            is_shown: false,
            limit: None,
            variables: 1,
            rules: Vec::new(),
            limits: Vec::new(),
            yielding: Vec::new(),
            shown: Vec::new(),
        }
    }

    /// A new variable, for an edge that is like another.
    pub fn like(&mut self, train: Train) -> Train {
        self.variables += 1;
        Train {
            variable: self.variables - 1,
            ticks: 0,
            ..train
        }
    }

    /// A new variable, for an edge of a wire.
    pub fn edge_on(&mut self, wire: usize, period: i64) -> Train {
        self.like(Train {
            period,
            wire: Some(wire),
            delay: self.pairing.wires[wire].delay,
            ..Train::ZERO
        })
    }

    /// Makes the rules that follow those of a limit.
    pub fn begin_limit(&mut self, name: &'a str, owner: Owner, force: Force) {
        let named = Named { name, owner, force };
        let known = self.limits.iter().position(|one| *one == named);
        self.limit = Some(known.unwrap_or(self.limits.len()));
        self.limits.extend(known.is_none().then_some(named));
    }

    pub fn picos(&self, picos: i64) -> i128 {
        i128::from(picos) * self.hz
    }

    pub fn spread(&self, one: Train, other: Train) -> i128 {
        let spread_of = |train: Train| train.wire.map_or(0, |wire| self.pairing.wires[wire].spread);
        if one.wire == other.wire {
            0
        } else {
            self.picos(spread_of(one) + spread_of(other))
        }
    }

    /// The bound that `late` is at least `gap` after `early`, whatever the delays are.
    pub fn gap(&self, early: Train, late: Train, gap: i128, share: Share) -> Bound {
        let needed = gap + self.spread(early, late) - self.picos(late.delay - early.delay);
        let ticks = -(-needed).div_euclid(TICK);
        let is_constant = early.variable == late.variable;
        Bound {
            from: early.variable,
            to: late.variable,
            ticks: ticks as i64 - (late.ticks - early.ticks),
            slack: ticks * TICK - needed,
            share: if is_constant { Share::None } else { share },
        }
    }

    /// The bound that `late` is after `early`, by any time at all.
    pub fn after(&self, early: Train, late: Train) -> Bound {
        self.gap(early, late, 1, Share::Even)
    }

    /// The bound that one tick is not after another. No delay and no margin comes into it.
    pub fn in_ticks(early: Train, late: Train) -> Bound {
        Bound {
            from: early.variable,
            to: late.variable,
            ticks: early.ticks - late.ticks,
            slack: 0,
            share: Share::None,
        }
    }

    pub fn require(&mut self, bound: Bound) {
        self.rules.push(Rule {
            limit: self.limit,
            first: bound,
            second: None,
        });
    }

    /// Requires two bounds, with the late end of the first and the early end of the second moved
    /// by the same whole number of steps.
    pub fn require_some(&mut self, first: Bound, second: Bound, step: i64) {
        self.rules.push(Rule {
            limit: self.limit,
            first,
            second: Some((second, step)),
        });
    }

    /// Keeps an edge's tick from `first` to `last`.
    pub fn confine(&mut self, train: Train, first: i64, last: i64) {
        self.require(Self::in_ticks(Train::ZERO.later(first), train));
        self.require(Self::in_ticks(train, Train::ZERO.later(last)));
    }

    /// Makes an edge one of a train.
    pub fn among(&mut self, edge: Train, train: Train) {
        let first = Self::in_ticks(edge, train);
        self.require_some(first, Self::in_ticks(train, edge), train.period);
    }

    /// Puts bound number `which` of the last rule in the table of margins.
    pub fn show(&mut self, which: usize, shown: impl FnOnce() -> Shown) {
        if self.is_shown {
            self.shown.push((self.rules.len() - 1, which, shown()));
        }
    }

    /// A new pulse on a wire, of any width.
    pub fn add_pulse(&mut self, wire: usize, period: i64) -> Pulse {
        let lead = self.edge_on(wire, period);
        let trail = if self.pairing.wires[wire].role == Role::TwoPixels {
            lead.later(self.pixel)
        } else {
            self.edge_on(wire, period)
        };
        self.require(self.after(lead, trail));
        self.require(self.after(trail, lead.later(period)));
        let is_high = !self.pairing.wires[wire].idles_high;
        *self.pulses[wire].insert(Pulse {
            lead,
            trail,
            is_high,
        })
    }

    /// Gives a wire the pulses of another, or their opposite.
    pub fn copy_pulse(&mut self, wire: usize, source: usize, inverts: bool) {
        let delay = self.pairing.wires[wire].delay;
        self.pulses[wire] = self.pulses[source].map(|pulse| Pulse {
            is_high: pulse.is_high != inverts,
            ..pulse.map(|train| Train {
                wire: Some(wire),
                delay,
                ..train
            })
        });
    }

    /// Gives each wire that follows another its pulses.
    pub fn copy_pulses(&mut self) {
        for (index, wire) in self.pairing.wires.iter().enumerate() {
            self.copy_pulse(index, wire.root, wire.inverts);
        }
    }

    pub fn pulse(&self, owner: Owner, signal: u8) -> Option<Pulse> {
        self.pulses[self.pairing.wire(owner, signal)]
    }

    /// The trains of an event: one or two. `None` if it is not in this network.
    pub fn trains(&self, owner: Owner, event: Event) -> Option<Vec<Train>> {
        Some(match event {
            Event::Rise(signal) => vec![self.pulse(owner, signal)?.edge(true).0],
            Event::Fall(signal) => vec![self.pulse(owner, signal)?.edge(false).0],
            Event::Mark(mark) => vec![(*self.marks[owner as usize].get(usize::from(mark))?)?],
            Event::Edge(signal) => {
                let Pulse { lead, trail, .. } = self.pulse(owner, signal)?;
                let role = self.pairing.wires[self.pairing.wire(owner, signal)].role;
                let period = self.pixel;
                if role == Role::TwoPixels && lead.period == 2 * period {
                    vec![Train { period, ..lead }]
                } else {
                    vec![lead, trail]
                }
            }
        })
    }

    /// The one train of an event that has only one.
    pub fn train(&self, owner: Owner, event: Event) -> Option<Train> {
        match self.trains(owner, event)?[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// The edge that is counted from `start`. `None` if the counted clock is not in this network,
    /// or does not keep step with `start`.
    pub fn counted(&mut self, owner: Owner, count: Count, start: Train) -> Option<Train> {
        let clock = self.train(owner, count.edge)?;
        if start.period % clock.period != 0 {
            return None;
        }
        let cycles = i64::from(count.nth) * clock.period;
        if self.edge_of(owner, count.after) == count.edge {
            return Some(start.later(cycles));
        }
        let first = self.like(Train {
            period: start.period,
            ..clock
        });
        self.require(self.gap(start, first, 0, Share::Even));
        self.require(self.after(first.later(-clock.period), start));
        self.among(first, clock);
        Some(first.later(cycles - clock.period))
    }

    /// Where a mark is now.
    pub fn count_of(&self, owner: Owner, mark: u8) -> Option<Count> {
        let (_, waves) = self.pairing.sides().find(|(own, _)| *own == owner)?;
        waves.marks[usize::from(mark)].count(&self.pairing.hookup.situation())
    }

    /// The edge that an event is.
    fn edge_of(&self, owner: Owner, event: Event) -> Event {
        match event {
            Event::Mark(mark) => self.count_of(owner, mark).map_or(event, |count| count.edge),
            edge => edge,
        }
    }
}

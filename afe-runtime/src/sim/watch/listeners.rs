//! Which checks the events of a moment concern.

use std::vec::Vec;

use super::events::Trigger;

/// The most sets of events that are remembered. Steady clocks bring the same few in each pixel.
const REMEMBERED: usize = 32;

/// Finds the checks that wait for any of some events.
#[derive(Debug, Default)]
pub struct Listeners {
    /// What each check waits for.
    triggers: Vec<Trigger>,
    /// Sets of events that have come together, each with the numbers of its checks.
    known: Vec<(Trigger, Vec<usize>)>,
    /// Which of those is likely to come next.
    next: usize,
}

impl Listeners {
    pub fn new(triggers: impl Iterator<Item = Trigger>) -> Self {
        Self {
            triggers: triggers.collect(),
            ..Self::default()
        }
    }

    /// The numbers of the checks that `fired` concerns, in their order.
    pub fn of(&mut self, fired: Trigger) -> &[usize] {
        let is_fired = |(events, _): &(Trigger, Vec<usize>)| *events == fired;
        let place = if self.known.get(self.next).is_some_and(is_fired) {
            self.next
        } else {
            let found = self.known.iter().position(is_fired);
            found.unwrap_or_else(|| self.learn(fired))
        };
        self.next = place + 1;
        &self.known[place].1
    }

    /// Works out the checks of a new set, and returns its place.
    fn learn(&mut self, fired: Trigger) -> usize {
        if self.known.len() == REMEMBERED {
            self.known.clear();
        }
        let all = 0..self.triggers.len();
        let concerned = all.filter(|number| fired.meets(self.triggers[*number]));
        self.known.push((fired, concerned.collect()));
        self.known.len() - 1
    }
}

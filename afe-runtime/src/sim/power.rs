//! Whether the modelled chip is powered, and has had time to wake.

use super::Violation;
use super::wiring::Board;
use crate::part::Part;

impl<P: Part> Board<P> {
    /// Starts the waking from each power-down state that held in `before`, as a frame is latched.
    pub fn start_waking(&mut self, before: &[u8]) {
        let latched = self.now;
        for (state, awake_at) in P::CHIP.power_down.iter().zip(&mut self.awake_at) {
            if P::CHIP.holds(before, state.when) {
                *awake_at = latched + self.clocks.picos(state.wake) / 1_000;
            }
        }
    }

    /// Whether a channel converts now; with `None`, whether the chip does at all.
    pub fn is_powered(&self, channel: Option<usize>) -> bool {
        let states = P::CHIP.power_down.iter().zip(self.awake_at);
        states
            .filter(|(state, _)| state.stops(channel))
            .all(|(state, awake_at)| {
                !P::CHIP.holds(self.chip.image.as_ref(), state.when) && self.now >= awake_at
            })
    }

    /// As [`Self::is_powered`], and it is a violation if not.
    pub fn require_power(&mut self, channel: Option<usize>) -> bool {
        let powered = self.is_powered(channel);
        if !powered {
            self.report(Violation::PoweredDown);
        }
        powered
    }
}

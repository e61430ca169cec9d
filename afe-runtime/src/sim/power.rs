//! Whether the modelled chip is powered, and has had time to wake.

use crate::clocks::Clocks;
use crate::describe::power::PowerDown;
use crate::part::Part;

/// For each way of powering down, when the chip will have woken from it.
#[derive(Debug)]
pub struct Power([u64; PowerDown::MAX]);

impl Power {
    pub const AWAKE: Self = Self([0; PowerDown::MAX]);

    /// Starts the waking from each power-down state that held in `before`, as a frame is latched.
    pub fn start_waking<P: Part>(&mut self, before: &[u8], now: u64, clocks: &Clocks<P>) {
        for (state, awake_at) in P::CHIP.power_down.iter().zip(&mut self.0) {
            if P::CHIP.holds(before, state.when) {
                *awake_at = now + clocks.picos(state.wake) / 1_000;
            }
        }
    }

    /// Whether a channel converts now; with `None`, whether the chip does at all.
    pub fn is_on<P: Part>(&self, image: &[u8], now: u64, channel: Option<usize>) -> bool {
        let states = P::CHIP.power_down.iter().zip(self.0);
        let mut own = states.filter(|(state, _)| state.stops(channel));
        own.all(|(state, awake_at)| !P::CHIP.holds(image, state.when) && now >= awake_at)
    }
}

//! Noticing pins of the bus that never move.

use afe_runtime::decode::{NOT_WIRED, Word};

use super::warning::Warning;

/// In fewer pixels than this, any pin could look stuck.
const FEWEST_PIXELS: u64 = 64;
/// The words that are taken in between checks of whether every bit has moved.
const STRIDE_WORDS: usize = 16 << 10;

/// The bits of a dump's words that have been high, and those that have been low.
#[derive(Default)]
pub struct PinWatch {
    seen_high: u16,
    seen_low: u16,
}

impl PinWatch {
    pub fn look<W: Word>(&mut self, words: &[W]) {
        let all = u16::MAX >> (16 - W::BITS);
        for stride in words.chunks(STRIDE_WORDS) {
            // In a sound dump every pin has moved after a few words, and the rest need no look.
            if self.seen_high & self.seen_low & all == all {
                return;
            }
            let mut high = 0;
            let mut low = 0;
            for word in stride {
                high |= word.widen();
                low |= !word.widen();
            }
            self.seen_high |= high;
            self.seen_low |= low;
        }
    }

    /// Of the `used` pins, those stuck low and then those stuck high. `bits` has each pin's bit.
    pub fn warnings(&self, used: &[usize], bits: &[u8], pixels: u64) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if pixels < FEWEST_PIXELS {
            return warnings;
        }
        for high in [false, true] {
            let moved = if high { self.seen_low } else { self.seen_high };
            let is_stuck = |pin: &usize| bits[*pin] != NOT_WIRED && moved >> bits[*pin] & 1 == 0;
            let pins: Vec<usize> = used.iter().copied().filter(is_stuck).collect();
            if !pins.is_empty() {
                warnings.push(Warning::Stuck { high, pins });
            }
        }
        warnings
    }
}

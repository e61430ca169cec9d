//! Whether an image obeys the rules and locks, and what a write does to it.

use crate::describe::bits::Test;
use crate::describe::chip::Chip;
use crate::describe::rule::{Lock, Rule};
use crate::describe::slices::each;

/// Whether any of the tests looks at a slot in `first..end`.
const fn reads(tests: &[Test<'_>], first: usize, end: usize) -> bool {
    each!(test in tests => {
        if first <= test.bits.slot as usize && (test.bits.slot as usize) < end {
            return true;
        }
    });
    false
}

impl<'a> Chip<'a> {
    /// Whether an image passes all of some tests.
    pub const fn holds(&self, image: &[u8], tests: &[Test<'_>]) -> bool {
        each!(test in tests => {
            if !test.admits(self.get_bits(image, test.bits)) {
                return false;
            }
        });
        true
    }

    /// Whether an image breaks a rule in some output mode, or in none.
    pub const fn breaks(&self, image: &[u8], mode: Option<usize>, rule: &Rule<'_>) -> bool {
        let counts = match mode {
            Some(mode) => rule.modes == 0 || rule.names(mode),
            None => rule.modes == 0,
        };
        if !counts || !self.holds(image, rule.when) {
            return false;
        }
        rule.require.is_empty() || !self.holds(image, rule.require)
    }

    /// The first rule that the image breaks.
    pub const fn broken_rule(&self, image: &[u8]) -> Option<&'a Rule<'a>> {
        self.broken_rule_in(image, self.mode(image))
    }

    /// As [`Self::broken_rule`], as if the image had chosen `mode`.
    pub const fn broken_rule_in(&self, image: &[u8], mode: Option<usize>) -> Option<&'a Rule<'a>> {
        each!(rule in self.rules => {
            if self.breaks(image, mode, rule) {
                return Some(rule);
            }
        });
        None
    }

    /// The lock under which the chip owns `slot`.
    #[inline(always)]
    pub const fn lock_on(&self, image: &[u8], slot: usize) -> Option<&'a Lock<'a>> {
        each!(lock in self.locks => {
            let slots = lock.slots();
            if slots.start <= slot && slot < slots.end && self.holds(image, lock.when) {
                return Some(lock);
            }
        });
        None
    }

    /// A lock that keeps a value in the image from reaching the chip.
    pub const fn blocking_lock(&self, image: &[u8]) -> Option<&'a Lock<'a>> {
        let mut index = 0;
        each!(slot in self.slots => {
            if let Some(lock) = self.lock_on(image, index)
                && self.get(image, index) != slot.init
            {
                return Some(lock);
            }
            index += 1;
        });
        None
    }

    /// Whether a write to a slot in `first..end` is only a store: no rule, lock or read-back
    /// mode has a say in it.
    pub const fn is_plain(&self, first: usize, end: usize) -> bool {
        each!(rule in self.rules => {
            if reads(rule.when, first, end) || reads(rule.require, first, end) {
                return false;
            }
        });
        each!(lock in self.locks => {
            let locked = lock.slots();
            if reads(lock.when, first, end) || (locked.start < end && first < locked.end) {
                return false;
            }
        });
        end <= self.stored && self.port.read_back_flag().is_none()
    }

    /// Does to an image what a write does to the chip. A locked register keeps its value, and bits
    /// with no known reset value take the value that `init` writes.
    pub fn perform(&self, image: &mut [u8], slot: usize, value: u32) {
        let Some(written) = self.slots.get(slot) else {
            return;
        };
        if written.resets(value) {
            for (index, slot) in self.slots.iter().enumerate() {
                self.set(image, index, slot.after_reset());
            }
            self.set_mode(image, None);
            return;
        }
        for target in self.targets(slot) {
            if self.lock_on(image, target).is_none() {
                self.set(image, target, value & !written.self_clearing);
            }
        }
    }
}

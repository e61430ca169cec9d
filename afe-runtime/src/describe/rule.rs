//! Conditions across fields and modes.

use super::{Bits, Chip, each};

/// Holds when a field's code lies in one of some inclusive ranges.
#[derive(Clone, Copy, Debug)]
pub struct Test<'a> {
    pub bits: Bits,
    pub codes: &'a [(u32, u32)],
}

impl<'a> Test<'a> {
    pub const fn new(bits: Bits, codes: &'a [(u32, u32)]) -> Self {
        Self { bits, codes }
    }

    pub const fn admits(&self, code: u32) -> bool {
        each!((low, high) in self.codes => {
            if *low <= code && code <= *high {
                return true;
            }
        });
        false
    }
}

/// Whether any of the tests looks at a slot in `first..end`.
const fn reads(tests: &[Test<'_>], first: usize, end: usize) -> bool {
    each!(test in tests => {
        if first <= test.bits.slot as usize && (test.bits.slot as usize) < end {
            return true;
        }
    });
    false
}

/// Where `when` holds, `require` must. An empty `require` never holds.
#[derive(Clone, Copy, Debug)]
pub struct Rule<'a> {
    /// One bit for each output mode in which the rule counts; 0 if it always does.
    pub modes: u64,
    pub when: &'a [Test<'a>],
    pub require: &'a [Test<'a>],
    pub message: &'a str,
}

impl Rule<'static> {
    pub const BASE: Self = Self {
        modes: 0,
        when: &[],
        require: &[],
        message: "",
    };
}

impl Rule<'_> {
    /// Whether `mode` is one of those that this rule is for.
    pub const fn names(&self, mode: usize) -> bool {
        self.modes.wrapping_shr(mode as u32) & 1 != 0
    }

    /// Whether `mode` needs what this rule requires, whatever the other settings are.
    pub const fn selects(&self, mode: usize) -> bool {
        self.names(mode) && self.when.is_empty()
    }

    /// The slots that the rule looks at.
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.when
            .iter()
            .chain(self.require)
            .map(|test| usize::from(test.bits.slot))
    }
}

/// While `when` holds, the chip owns some slots: it changes them and ignores writes.
#[derive(Clone, Copy, Debug)]
pub struct Lock<'a> {
    pub first: u16,
    pub count: u16,
    pub when: &'a [Test<'a>],
    pub message: &'a str,
}

impl Lock<'static> {
    pub const BASE: Self = Self {
        first: 0,
        count: 0,
        when: &[],
        message: "",
    };
}

impl Lock<'_> {
    pub const fn slots(&self) -> core::ops::Range<usize> {
        self.first as usize..self.first as usize + self.count as usize
    }
}

impl<'a> Chip<'a> {
    pub const fn holds(&self, image: &[u8], tests: &[Test<'_>]) -> bool {
        each!(test in tests => {
            if !test.admits(self.get_bits(image, test.bits)) {
                return false;
            }
        });
        true
    }

    pub const fn breaks(&self, image: &[u8], mode: Option<usize>, rule: &Rule<'_>) -> bool {
        let counts = match mode {
            Some(mode) => rule.modes == 0 || rule.names(mode),
            None => rule.modes == 0,
        };
        counts
            && self.holds(image, rule.when)
            && (rule.require.is_empty() || !self.holds(image, rule.require))
    }

    /// The first rule that the image breaks.
    pub const fn broken_rule(&self, image: &[u8]) -> Option<&'a Rule<'a>> {
        self.broken_rule_in(image, self.mode(image))
    }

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
            if let Some(lock) = self.lock_on(image, index) && self.get(image, index) != slot.init {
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
}

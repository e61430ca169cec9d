//! Conditions across fields and modes.

use core::ops::Range;

use super::bits::Test;

/// Where `when` holds, `require` must. An empty `require` never holds.
#[derive(Clone, Copy, Debug)]
pub struct Rule<'a> {
    /// One bit for each output mode in which the rule counts; 0 if it always does.
    pub modes: u64,
    /// The rule counts only while all of these hold.
    pub when: &'a [Test<'a>],
    /// What must then hold.
    pub require: &'a [Test<'a>],
    /// What the user is told if it is broken.
    pub message: &'a str,
}

impl Rule<'static> {
    /// A rule that always counts, and never holds.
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
    /// The first slot that the chip owns.
    pub first: u16,
    /// How many it owns.
    pub count: u16,
    /// It owns them while all of these hold.
    pub when: &'a [Test<'a>],
    /// What the user is told on a write to one.
    pub message: &'a str,
}

impl Lock<'static> {
    /// A lock on no slots.
    pub const BASE: Self = Self {
        first: 0,
        count: 0,
        when: &[],
        message: "",
    };
}

impl Lock<'_> {
    /// The slots that the chip owns.
    pub const fn slots(&self) -> Range<usize> {
        self.first as usize..self.first as usize + self.count as usize
    }
}

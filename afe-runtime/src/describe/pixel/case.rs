//! Facts that hold only in some modes, or with some settings.

use crate::describe::bits::Test;
use crate::describe::chip::Chip;

/// A value, and when it counts.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a, T> {
    /// One bit for each output mode in which it counts; 0 if it does in all.
    pub modes: u64,
    /// It counts only while all of these hold.
    pub when: &'a [Test<'a>],
    /// What then counts.
    pub value: T,
}

impl<T> Case<'_, T> {
    /// A value that counts whatever the mode and the settings are.
    pub const fn always(value: T) -> Self {
        Self {
            modes: 0,
            when: &[],
            value,
        }
    }
}

/// A part in one mode, with its settings.
#[derive(Clone, Copy, Debug)]
pub struct Situation<'a> {
    /// The part.
    pub chip: &'a Chip<'a>,
    /// The index of its output mode.
    pub mode: usize,
    /// Its settings.
    pub image: &'a [u8],
}

impl Situation<'_> {
    /// Whether a case counts now.
    pub fn admits<T>(&self, case: &Case<'_, T>) -> bool {
        let in_mode = case.modes == 0 || case.modes.wrapping_shr(self.mode as u32) & 1 != 0;
        in_mode && self.chip.holds(self.image, case.when)
    }

    /// The value of the first case that counts now.
    pub fn first<T: Copy>(&self, cases: &[Case<'_, T>]) -> Option<T> {
        let case = cases.iter().find(|case| self.admits(case))?;
        Some(case.value)
    }
}

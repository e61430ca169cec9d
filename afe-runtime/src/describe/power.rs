//! Settings under which a chip does not convert.

use super::bits::Test;
use super::time::Time;

/// One way in which the chip, or some of its channels, can be powered down.
#[derive(Clone, Copy, Debug)]
pub struct PowerDown<'a> {
    /// It is down while all of these hold.
    pub when: &'a [Test<'a>],
    /// One bit for each channel that is down; 0 if the whole chip is.
    pub channels: u16,
    /// How long it takes to convert properly again.
    pub wake: Time,
}

impl PowerDown<'static> {
    /// The most that a part may have.
    pub const MAX: usize = 32;
    /// The whole chip, which wakes at once.
    pub const BASE: Self = Self {
        when: &[],
        channels: 0,
        wake: Time::NONE,
    };
}

impl PowerDown<'_> {
    /// Whether it stops this channel; with `None`, whether it stops the whole chip.
    pub fn stops(&self, channel: Option<usize>) -> bool {
        let is_named = |channel: usize| self.channels.wrapping_shr(channel as u32) & 1 != 0;
        self.channels == 0 || channel.is_some_and(is_named)
    }
}

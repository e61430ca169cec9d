//! Settings under which a chip does not convert.

use super::{Chip, Test, Time, each};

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
    pub const BASE: Self = Self {
        when: &[],
        channels: 0,
        wake: Time::NONE,
    };
}

impl PowerDown<'_> {
    /// Whether it stops this channel; with `None`, whether it stops the whole chip.
    pub fn stops(&self, channel: Option<usize>) -> bool {
        self.channels == 0
            || channel.is_some_and(|channel| self.channels.wrapping_shr(channel as u32) & 1 != 0)
    }
}

impl Chip<'_> {
    /// Whether a driver ever has to wait for this chip to wake.
    pub const fn wakes_slowly(&self) -> bool {
        each!(state in self.power_down => {
            if state.wake.is_some() {
                return true;
            }
        });
        false
    }

    /// The flags of a shadow: one for each stored slot, then one for each way of powering down.
    pub const fn flag_count(&self) -> usize {
        self.stored
            + if self.wakes_slowly() {
                self.power_down.len()
            } else {
                0
            }
    }
}

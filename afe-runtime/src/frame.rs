//! One serial frame.

use core::fmt;

/// The bits of one serial frame, without padding or trailing clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Frame {
    pub(crate) bits: u64,
    pub(crate) width: u8,
}

impl Frame {
    /// The frame as a number. The first bit sent is bit `width() - 1`.
    #[must_use]
    pub const fn bits(self) -> u64 {
        self.bits
    }

    /// How many bits the frame has: 1 to 64.
    #[must_use]
    pub const fn width(self) -> u8 {
        self.width
    }
}

/// Writes the bits as `0` and `1`, in time order.
impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:0width$b}", self.bits, width = usize::from(self.width))
    }
}

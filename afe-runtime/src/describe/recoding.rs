//! What a chip does to a sample on its way to the bus.

/// Turns some bits of a sample over, and then perhaps puts it in Gray code. That covers inverted
/// and two's-complement output, with or without Gray code, in any order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recoding {
    /// The bits that are turned over.
    pub flip: u16,
    /// Whether the result goes out in Gray code.
    pub is_gray: bool,
}

impl Recoding {
    /// Straight binary.
    pub const NONE: Self = Self {
        flip: 0,
        is_gray: false,
    };

    /// Whether it changes any sample.
    #[inline(always)]
    pub const fn is_some(self) -> bool {
        self.is_gray || self.flip != 0
    }

    /// What the bus carries for a sample.
    pub const fn encode(self, sample: u16) -> u16 {
        let flipped = sample ^ self.flip;
        if self.is_gray {
            flipped ^ (flipped >> 1)
        } else {
            flipped
        }
    }

    /// The inverse of [`Self::encode`]. No bit of the result depends on a lower one, so a bus may
    /// leave out the lowest.
    #[inline(always)]
    pub const fn decode(self, carried: u16) -> u16 {
        let mut sample = carried;
        if self.is_gray {
            sample ^= sample >> 8;
            sample ^= sample >> 4;
            sample ^= sample >> 2;
            sample ^= sample >> 1;
        }
        sample ^ self.flip
    }
}

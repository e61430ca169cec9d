//! Codes, and the numbers that they stand for.

/// The lowest `width` bits set.
#[inline(always)]
pub const fn ones(width: u8) -> u32 {
    if width >= 32 {
        u32::MAX
    } else {
        (1 << width) - 1
    }
}

/// How a field's code stands for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    /// The code is the number.
    Unsigned,
    /// The top bit counts negatively.
    TwosComplement,
    /// The top bit is set for a negative number.
    SignMagnitude,
    /// The number plus half the range.
    OffsetBinary,
}

impl Coding {
    /// The code that has only its top bit set.
    const fn half(width: u8) -> i64 {
        ones(width.saturating_sub(1)) as i64 + 1
    }

    /// The lowest and highest number.
    pub const fn range(self, width: u8) -> (i64, i64) {
        let half = Self::half(width);
        match self {
            Self::Unsigned => (0, 2 * half - 1),
            Self::TwosComplement | Self::OffsetBinary => (-half, half - 1),
            Self::SignMagnitude => (1 - half, half - 1),
        }
    }

    /// The number in the lowest `width` bits of a code.
    #[inline(always)]
    pub const fn decode(self, code: u32, width: u8) -> i64 {
        let code = (code & ones(width)) as i64;
        let half = Self::half(width);
        match self {
            Self::OffsetBinary => code - half,
            Self::TwosComplement if code >= half => code - 2 * half,
            Self::SignMagnitude if code >= half => half - code,
            _ => code,
        }
    }

    /// The code of a number that lies in [`Self::range`].
    #[inline(always)]
    pub const fn encode(self, number: i64, width: u8) -> u32 {
        let half = Self::half(width);
        let code = match self {
            Self::OffsetBinary => number + half,
            Self::SignMagnitude if number < 0 => half - number,
            _ => number,
        };
        code as u32 & ones(width)
    }
}

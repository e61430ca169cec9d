//! Serial frames: where the address, the data and the read flag go.

use core::fmt;

use super::ones;

/// The bits of one serial frame, without padding or trailing clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Frame {
    bits: u64,
    width: u8,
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

/// Neighbouring bits of an address or a value, and their place in the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The lowest bit of the value.
    pub bit: u8,
    pub width: u8,
    /// The lowest bit of the frame, which is the last one sent.
    pub at: u8,
    pub lowest_first: bool,
}

impl Run {
    /// Bits `first` to `last` of a value, in time order, ending at bit `at` of the frame.
    pub const fn new(first: u8, last: u8, at: u8) -> Self {
        let lowest_first = first < last;
        let bit = if lowest_first { first } else { last };
        Self {
            bit,
            width: first.abs_diff(last) + 1,
            at,
            lowest_first,
        }
    }

    #[inline(always)]
    fn ordered(self, bits: u32) -> u32 {
        let bits = bits & ones(self.width);
        if self.lowest_first {
            bits.reverse_bits()
                .wrapping_shr(32u32.wrapping_sub(self.width.into()))
        } else {
            bits
        }
    }

    #[inline(always)]
    fn place(self, value: u32) -> u64 {
        u64::from(self.ordered(value.wrapping_shr(self.bit.into()))).wrapping_shl(self.at.into())
    }

    fn take(self, frame: u64) -> u32 {
        self.ordered(frame.wrapping_shr(self.at.into()) as u32)
            .wrapping_shl(self.bit.into())
    }
}

/// The first run is placed outside the loop, so that for most parts no loop is compiled.
#[inline(always)]
fn place(runs: &[Run], value: u32) -> u64 {
    let [first, rest @ ..] = runs else { return 0 };
    let mut bits = first.place(value);
    for run in rest {
        bits |= run.place(value);
    }
    bits
}

fn take(runs: &[Run], frame: u64) -> u32 {
    runs.iter().fold(0, |value, run| value | run.take(frame))
}

/// What a frame asks of the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    pub read: bool,
    pub address: u32,
    pub value: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct FrameFormat<'a> {
    pub width: u8,
    pub address: &'a [Run],
    pub data: &'a [Run],
    /// The bits that are set in every write.
    pub ones: u64,
    /// The bit that is flipped in a read.
    pub read_flag: u64,
    /// The bits that must be as they are in `ones`.
    pub fixed: u64,
}

impl FrameFormat<'static> {
    pub const BASE: Self = Self {
        width: 0,
        address: &[],
        data: &[],
        ones: 0,
        read_flag: 0,
        fixed: 0,
    };
}

impl FrameFormat<'_> {
    #[inline(always)]
    pub fn write(&self, address: u32, value: u32) -> Frame {
        let bits = self.ones | place(self.address, address) | place(self.data, value);
        Frame {
            bits,
            width: self.width,
        }
    }

    pub fn read(&self, address: u32) -> Frame {
        Frame {
            bits: self.write(address, 0).bits ^ self.read_flag,
            width: self.width,
        }
    }

    /// `None` if `bits` is wider than a frame.
    pub fn frame(&self, bits: u64) -> Option<Frame> {
        let fits = bits.checked_shr(self.width.into()).unwrap_or(0) == 0;
        fits.then_some(Frame {
            bits,
            width: self.width,
        })
    }

    pub fn parse(&self, bits: u64) -> Request {
        Request {
            read: (bits ^ self.ones) & self.read_flag != 0,
            address: take(self.address, bits),
            value: take(self.data, bits),
        }
    }

    /// The fixed bits that have the wrong value.
    pub fn wrong_bits(&self, bits: u64) -> u64 {
        (bits ^ self.ones) & self.fixed
    }

    /// Where in the frame the data bits are.
    pub fn data_mask(&self) -> u64 {
        place(self.data, u32::MAX)
    }

    pub fn data_width(&self) -> u8 {
        self.data_mask().count_ones() as u8
    }

    /// How many bits there are from the first data bit to the end of the frame.
    pub fn tail_width(&self) -> u8 {
        (u64::BITS - self.data_mask().leading_zeros()) as u8
    }

    /// The data bits of a value, in the order in which they are sent, with the first one highest.
    pub fn serialize(&self, value: u32) -> u32 {
        let (frame, mask) = (place(self.data, value), self.data_mask());
        let sent = (0..64).rev().filter(|bit| mask >> bit & 1 != 0);
        sent.fold(0, |bits, bit| bits << 1 | (frame >> bit & 1) as u32)
    }

    /// The inverse of [`Self::serialize`].
    pub fn deserialize(&self, mut bits: u32) -> u32 {
        let (mut frame, mut mask) = (0, self.data_mask());
        while mask != 0 {
            if bits & 1 != 0 {
                frame |= mask & mask.wrapping_neg();
            }
            bits >>= 1;
            mask &= mask - 1;
        }
        take(self.data, frame)
    }
}

//! Serial frames: where the address, the data and the read flag go.

use crate::coding::ones;
use crate::frame::Frame;

/// Neighbouring bits of an address or a value, and their place in the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The lowest bit of the value.
    pub bit: u8,
    /// How many bits there are.
    pub width: u8,
    /// The lowest bit of the frame, which is the last one sent.
    pub at: u8,
    /// Whether the value's lowest bit is sent first.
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

    /// Turns the run's bits round if they are sent lowest first.
    #[inline(always)]
    fn ordered(self, bits: u32) -> u32 {
        let bits = bits & ones(self.width);
        if !self.lowest_first {
            return bits;
        }
        let unused = u32::BITS.wrapping_sub(self.width.into());
        bits.reverse_bits().wrapping_shr(unused)
    }

    #[inline(always)]
    fn place(self, value: u32) -> u64 {
        let sent = self.ordered(value.wrapping_shr(self.bit.into()));
        u64::from(sent).wrapping_shl(self.at.into())
    }

    fn take(self, frame: u64) -> u32 {
        let sent = frame.wrapping_shr(self.at.into()) as u32;
        self.ordered(sent).wrapping_shl(self.bit.into())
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
    /// Whether it is a read.
    pub read: bool,
    /// The register's address.
    pub address: u32,
    /// The data bits, which in a read mean nothing.
    pub value: u32,
}

/// Where things lie in a frame. Bit 0 is the last one sent.
#[derive(Clone, Copy, Debug)]
pub struct FrameFormat<'a> {
    /// The bits in a frame.
    pub width: u8,
    /// Where the address goes.
    pub address: &'a [Run],
    /// Where a register's value goes.
    pub data: &'a [Run],
    /// The bits that are set in every write.
    pub ones: u64,
    /// The bit that is flipped in a read.
    pub read_flag: u64,
    /// The bits that must be as they are in `ones`.
    pub fixed: u64,
}

impl FrameFormat<'static> {
    /// A frame of no bits.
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
    /// The frame that writes a value.
    #[inline(always)]
    pub fn write(&self, address: u32, value: u32) -> Frame {
        let bits = self.ones | place(self.address, address) | place(self.data, value);
        Frame {
            bits,
            width: self.width,
        }
    }

    /// The frame that asks for a value.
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

    /// What a frame asks. Its fixed bits are not looked at.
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

    /// How many data bits there are.
    pub fn data_width(&self) -> u8 {
        self.data_mask().count_ones() as u8
    }

    /// How many bits there are from the first data bit to the end of the frame.
    pub fn tail_width(&self) -> u8 {
        (u64::BITS - self.data_mask().leading_zeros()) as u8
    }

    /// The data bits of a value, in the order in which they are sent, with the first one highest.
    pub fn serialize(&self, value: u32) -> u32 {
        let frame = place(self.data, value);
        let mask = self.data_mask();
        let sent = (0..64).rev().filter(|bit| mask >> bit & 1 != 0);
        sent.fold(0, |bits, bit| bits << 1 | (frame >> bit & 1) as u32)
    }

    /// The inverse of [`Self::serialize`].
    pub fn deserialize(&self, mut bits: u32) -> u32 {
        let mut frame = 0;
        let mut mask = self.data_mask();
        while mask != 0 {
            let lowest = mask & mask.wrapping_neg();
            if bits & 1 != 0 {
                frame |= lowest;
            }
            bits >>= 1;
            mask ^= lowest;
        }
        take(self.data, frame)
    }
}

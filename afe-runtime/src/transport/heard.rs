//! Finding a register's value in the bits that came back.

use crate::describe::{Answer, Port};

/// The bytes that hold so many bits: at most eight.
#[inline(always)]
pub(super) const fn byte_count(bits: u8) -> usize {
    if bits > 64 {
        8
    } else {
        bits.div_ceil(8) as usize
    }
}

/// What the chip put out during `count` clocks, with the first bit highest.
#[derive(Clone, Copy, Debug)]
pub struct Heard {
    pub(super) bits: u64,
    pub(super) count: u8,
}

impl Heard {
    /// From the last `count` of these bytes.
    pub(super) fn from_bytes(bytes: [u8; 8], count: usize) -> Self {
        Self {
            bits: u64::from_be_bytes(bytes),
            count: 8 * count as u8,
        }
    }

    /// The value of the register that was read.
    pub(super) fn value(self, port: &Port<'_>) -> u32 {
        if let Some(Answer::NextFrame { .. }) = port.answer() {
            // The answer starts at the first clock, even if that clock carries padding.
            let after = self.count.saturating_sub(port.frame.data_width());
            let answer = self.bits.wrapping_shr(after.into()) as u32;
            port.frame.deserialize(answer)
        } else {
            port.frame.parse(self.bits).value
        }
    }
}

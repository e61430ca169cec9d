//! Bursts: a write's frame up to its data, and then the values of one address after another.

use super::chip::Chip;
use super::frame::FrameFormat;
use crate::frame::Frame;

/// The bits of a burst that a driver sends.
#[derive(Clone, Copy, Debug)]
pub struct Burst {
    /// The first bit is the highest of the first byte.
    bytes: [u8; Self::MAX_BITS / 8],
    width: usize,
    /// The page that it is for.
    page: u8,
}

impl Burst {
    /// The most bits in one.
    pub const MAX_BITS: usize = 256;

    /// Adds the lowest `count` bits, highest first.
    fn push(&mut self, bits: u64, count: u8) {
        for bit in (0..count).rev() {
            let level = bits.wrapping_shr(bit.into()) as u8 & 1;
            if let Some(byte) = self.bytes.get_mut(self.width / 8) {
                *byte |= level << (7 - self.width % 8);
            }
            self.width += 1;
        }
    }

    /// The bytes that it has bits in.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.width.div_ceil(8)).unwrap_or_default()
    }

    /// Its bits, eight or fewer at a time, each with their count.
    pub fn pieces(&self) -> impl Iterator<Item = (u8, u8)> {
        self.bytes().iter().enumerate().map(|(index, byte)| {
            let count = self.width.saturating_sub(8 * index).min(8) as u8;
            (byte.wrapping_shr(8 - u32::from(count)), count)
        })
    }

    /// The same writes, a frame each.
    pub fn frames(&self, chip: &Chip<'_>) -> impl Iterator<Item = Frame> {
        let level = |bit: usize| {
            let byte = self.bytes.get(bit / 8);
            byte.is_some_and(|byte| byte >> (7 - bit % 8) & 1 != 0)
        };
        let writes = chip.writes_in_burst(self.page, self.width, level);
        writes.map(|write| write.frame)
    }
}

/// One register's share of a burst.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// The frame that would do the same.
    pub frame: Frame,
    /// The bits of the burst up to its last.
    pub end: usize,
}

impl FrameFormat<'_> {
    /// The bits before the data, where that comes last.
    pub fn head_width(&self) -> u8 {
        self.width.saturating_sub(self.data_width())
    }

    /// A value of `width` bits in the order of the frame's data, first one highest; or the reverse.
    fn in_time_order(&self, value: u32, width: u8) -> u32 {
        if self.data.first().is_some_and(|run| run.lowest_first) {
            let unused = u32::BITS.wrapping_sub(width.into());
            value.reverse_bits().wrapping_shr(unused)
        } else {
            value
        }
    }
}

impl Chip<'_> {
    /// How many of some slots, from the first on, a driver sends as one burst; 0 unless that is two
    /// or more. Its bits must be a multiple of `step`, which is a power of two.
    pub fn burst_count(&self, slots: impl Iterator<Item = usize>, step: usize) -> usize {
        let mut bits = usize::from(self.port.frame.head_width());
        let mut next_address = None;
        let mut best = 0;
        for (earlier, slot) in slots.filter_map(|slot| self.slots.get(slot)).enumerate() {
            bits += usize::from(slot.burst_width);
            if bits > Burst::MAX_BITS || next_address.is_some_and(|next| next != slot.address) {
                break;
            }
            if earlier > 0 && bits & step.wrapping_sub(1) == 0 {
                best = earlier + 1;
            }
            if !slot.runs_on {
                break;
            }
            next_address = Some(slot.address.wrapping_add(1));
        }
        best
    }

    /// The burst that gives those slots their values in an image.
    pub fn burst(&self, image: &[u8], slots: impl Iterator<Item = usize>) -> Burst {
        let format = &self.port.frame;
        let mut burst = Burst {
            bytes: [0; Burst::MAX_BITS / 8],
            width: 0,
            page: 0,
        };
        for (earlier, index) in slots.enumerate() {
            if earlier == 0 {
                let frame = format.write(self.address(index), 0);
                let head = frame.bits.wrapping_shr(format.data_width().into());
                burst.push(head, format.head_width());
                burst.page = self.page_of(index).unwrap_or(0);
            }
            let width = self.slots.get(index).map_or(0, |slot| slot.burst_width);
            let value = format.in_time_order(self.get(image, index), width);
            burst.push(value.into(), width);
        }
        burst
    }

    /// The whole writes among the first `count` bits of a burst, whose levels are given in time
    /// order. An address with no register is taken to have all of a frame's data bits.
    pub fn writes_in_burst(
        &self,
        page: u8,
        count: usize,
        level: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = Share> {
        let format = &self.port.frame;
        let bits = move |from: usize, to: usize| {
            (from..to).fold(0, |bits, bit| bits << 1 | u64::from(level(bit)))
        };
        let mut end = usize::from(format.head_width());
        let head = bits(0, end.min(count)).wrapping_shl(format.data_width().into());
        let first = format.parse(head);
        let wrong_bits = format.wrong_bits(head);
        let last_address = format.parse(u64::MAX).address;
        let addresses = (first.address..=last_address).take_while(move |_| !first.read);
        addresses.map_while(move |address| {
            let slot = self.slot_at(self.whole_address(page, address));
            let slot = slot.and_then(|slot| self.slots.get(slot));
            let width = slot.map_or(format.data_width(), |slot| slot.burst_width);
            let start = end;
            end += usize::from(width);
            if end > count {
                return None;
            }
            let value = format.in_time_order(bits(start, end) as u32, width);
            let mut frame = format.write(address, value);
            if address == first.address {
                frame.bits ^= wrong_bits;
            }
            Some(Share { frame, end })
        })
    }
}

//! The registers, fields and output mode that an image holds.

use crate::describe::bits::{Bits, Field};
use crate::describe::chip::Chip;
use crate::describe::slices::{at, each};

impl Chip<'_> {
    /// The bytes in an image.
    pub const fn image_len(&self) -> usize {
        self.stored * self.cell + 1
    }

    /// The image that `init` leaves.
    pub const fn initial<const N: usize>(&self) -> [u8; N] {
        let mut image = [0; N];
        self.fill_initial(&mut image);
        image
    }

    /// As [`Self::initial`], where the length is known only at run time.
    pub const fn fill_initial(&self, image: &mut [u8]) {
        let mut index = 0;
        each!(slot in self.slots => {
            self.set(image, index, slot.init);
            index += 1;
        });
        self.set_mode(image, None);
    }

    /// The value of a stored slot; 0 for any other.
    #[inline(always)]
    pub const fn get(&self, image: &[u8], slot: usize) -> u32 {
        let mut value = 0;
        let mut byte = 0;
        while byte < self.cell && slot < self.stored {
            if let Some(&part) = at(image, slot * self.cell + byte) {
                value |= (part as u32).wrapping_shl(8 * byte as u32);
            }
            byte += 1;
        }
        value
    }

    /// Sets a stored slot, and does nothing for any other.
    #[inline(always)]
    pub const fn set(&self, image: &mut [u8], slot: usize, value: u32) {
        let mut byte = 0;
        while byte < self.cell && slot < self.stored {
            let index = slot * self.cell + byte;
            if index < image.len() {
                image[index] = value.wrapping_shr(8 * byte as u32) as u8;
            }
            byte += 1;
        }
    }

    /// The code in some bits.
    pub const fn get_bits(&self, image: &[u8], bits: Bits) -> u32 {
        bits.extract(self.get(image, bits.slot as usize))
    }

    /// Sets the code in some bits.
    pub const fn set_bits(&self, image: &mut [u8], bits: Bits, code: u32) {
        let slot = bits.slot as usize;
        self.set(image, slot, bits.insert(self.get(image, slot), code));
    }

    /// The code of a field of up to 64 bits, from all its pieces.
    pub const fn get_wide_code(&self, image: &[u8], field: &Field<'_>) -> u64 {
        let mut code: u64 = 0;
        each!(piece in field.pieces => {
            code = code.wrapping_shl(piece.width as u32) | self.get_bits(image, *piece) as u64;
        });
        code
    }

    /// The same of a field of up to 32.
    pub const fn get_code(&self, image: &[u8], field: &Field<'_>) -> u32 {
        self.get_wide_code(image, field) as u32
    }

    /// The number that a field holds, in its coding.
    pub const fn get_field(&self, image: &[u8], field: &Field<'_>) -> i64 {
        let code = self.get_code(image, field);
        field.coding.decode(code, field.width())
    }

    /// Sets a field to a number that lies in its range. Past 32 bits, the number is its own code.
    pub const fn set_field(&self, image: &mut [u8], field: &Field<'_>, number: i64) {
        let mut left = field.width();
        let code = match left {
            ..=32 => field.coding.encode(number, left) as u64,
            _ => number as u64,
        };
        each!(piece in field.pieces => {
            left = left.saturating_sub(piece.width);
            self.set_bits(image, *piece, code.wrapping_shr(left as u32) as u32);
        });
    }

    /// The output mode chosen, as an index into [`Self::modes`].
    pub const fn mode(&self, image: &[u8]) -> Option<usize> {
        match image {
            [.., mode] => (*mode as usize).checked_sub(1),
            [] => None,
        }
    }

    pub(super) const fn set_mode(&self, image: &mut [u8], mode: Option<usize>) {
        if let [.., last] = image {
            *last = match mode {
                Some(index) => index as u8 + 1,
                None => 0,
            };
        }
    }

    /// The words that pass before the first pixel, with these settings.
    pub const fn latency(&self, image: &[u8], mode: usize) -> Option<usize> {
        let Some(mode) = at(self.modes, mode) else {
            return None;
        };
        let Some(least) = mode.latency else {
            return None;
        };
        let Some((bits, step)) = mode.delay else {
            return Some(least as usize);
        };
        let code = self.get_bits(image, bits);
        let listed = match at(mode.delays, code as usize) {
            Some(words) => *words,
            None => 0,
        };
        let extra = code.saturating_mul(step).saturating_add(listed);
        Some(least.saturating_add(extra) as usize)
    }
}

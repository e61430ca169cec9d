//! Plain descriptors of a part, and the arithmetic on them.
//!
//! Generated crates spell these as constants; the `afe` command builds them at run time. They are
//! the contract between the generator and this crate, and no part of the stable interface.
//! Generated code ends each struct with `..BASE`, so a field can be added without breaking it.
//!
//! An *image* is the settings of a whole chip as bytes: [`Chip::cell`] little-endian bytes for each
//! stored slot, then one byte for the output mode. Bytes let one `const fn` serve every part.
#![allow(missing_docs)]

pub mod chain;
pub mod frame;
pub mod mode;
pub mod order;
pub mod port;
pub mod power;
pub mod quantity;
pub mod rule;
pub mod select;
pub mod sequence;
pub mod slot;
pub mod spelling;

pub use chain::{BlackLoop, Chain, End, Source, Spread, Stage, Transfer};
pub use frame::{FrameFormat, Request, Run};
pub use mode::{Layout, Mode, Piece};
pub use port::{Answer, Clock, Edge, Latch, Level, Pins, Port, Read, Sharing, Time, Timing};
pub use power::PowerDown;
pub use quantity::{Law, Quantity, Term};
pub use rule::{Lock, Rule, Test};
pub use sequence::{Line, Sequence};
pub use slot::{Access, Bits, Coding, Field, Slot};

pub use crate::units::Unit;

/// Runs `$body` for each item of a slice, where `for` is not allowed: in a `const fn`.
macro_rules! each {
    ($item:pat in $slice:expr => $body:block) => {{
        let mut rest: &[_] = $slice;
        while let [$item, tail @ ..] = rest {
            rest = tail;
            $body
        }
    }};
}
pub(crate) use each;

/// `slice.get(index)` for a `const fn`.
#[inline(always)]
pub(crate) const fn at<T>(slice: &[T], index: usize) -> Option<&T> {
    if index < slice.len() {
        Some(&slice[index])
    } else {
        None
    }
}

/// The lowest `width` bits set.
#[inline(always)]
pub const fn ones(width: u8) -> u32 {
    if width >= 32 {
        u32::MAX
    } else {
        (1 << width) - 1
    }
}

/// One step of the start-up sequence, which comes before the registers are written.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Write { address: u32, value: u32 },
    Wait(Time),
}

/// All that the runtime knows about one part.
#[derive(Clone, Copy, Debug)]
pub struct Chip<'a> {
    pub name: &'a str,
    pub channels: &'a [&'a str],
    pub adc_bits: u8,
    pub clocks: &'a [Clock<'a>],
    pub port: Port<'a>,
    /// One for each address. The stored ones come first.
    pub slots: &'a [Slot<'a>],
    /// How many slots hold a value that the host sets.
    pub stored: usize,
    /// Bytes for each stored slot in an image.
    pub cell: usize,
    /// The stored slots in the order in which they are written. Empty if that is their own order.
    pub write_order: &'a [u16],
    /// Numbers that are spread over several fields.
    pub joined: &'a [Field<'a>],
    pub startup: &'a [Step],
    /// The settings under which the chip does not convert.
    pub power_down: &'a [PowerDown<'a>],
    pub locks: &'a [Lock<'a>],
    pub rules: &'a [Rule<'a>],
    pub modes: &'a [Mode<'a>],
    pub sequences: &'a [Sequence<'a>],
    pub quantities: &'a [Quantity<'a>],
    pub chain: Option<Chain<'a>>,
}

impl Chip<'static> {
    pub const BASE: Self = Self {
        name: "",
        channels: &[],
        adc_bits: 0,
        clocks: &[],
        port: Port::BASE,
        slots: &[],
        stored: 0,
        cell: 1,
        write_order: &[],
        joined: &[],
        startup: &[],
        power_down: &[],
        locks: &[],
        rules: &[],
        modes: &[],
        sequences: &[],
        quantities: &[],
        chain: None,
    };
}

impl Chip<'_> {
    pub const fn image_len(&self) -> usize {
        self.stored * self.cell + 1
    }

    /// The image that `init` leaves.
    pub const fn initial<const N: usize>(&self) -> [u8; N] {
        let mut image = [0; N];
        self.fill_initial(&mut image);
        image
    }

    pub const fn fill_initial(&self, image: &mut [u8]) {
        let mut index = 0;
        each!(slot in self.slots => {
            self.set(image, index, slot.init);
            index += 1;
        });
        self.set_mode(image, None);
    }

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

    pub const fn get_bits(&self, image: &[u8], bits: Bits) -> u32 {
        bits.extract(self.get(image, bits.slot as usize))
    }

    pub const fn set_bits(&self, image: &mut [u8], bits: Bits, code: u32) {
        let slot = bits.slot as usize;
        self.set(image, slot, bits.insert(self.get(image, slot), code));
    }

    pub const fn get_code(&self, image: &[u8], field: &Field<'_>) -> u32 {
        let mut code: u64 = 0;
        each!(piece in field.pieces => {
            code = code.wrapping_shl(piece.width as u32) | self.get_bits(image, *piece) as u64;
        });
        code as u32
    }

    /// The number that a field holds, in its coding.
    pub const fn get_field(&self, image: &[u8], field: &Field<'_>) -> i64 {
        field
            .coding
            .decode(self.get_code(image, field), field.width())
    }

    pub const fn set_field(&self, image: &mut [u8], field: &Field<'_>, number: i64) {
        let mut left = field.width();
        let code = field.coding.encode(number, left);
        each!(piece in field.pieces => {
            left = left.saturating_sub(piece.width);
            self.set_bits(image, *piece, code.wrapping_shr(left as u32));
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

    pub fn slot_at(&self, address: u32) -> Option<usize> {
        self.slots.iter().position(|slot| slot.address == address)
    }

    pub const fn address(&self, slot: usize) -> u32 {
        match at(self.slots, slot) {
            Some(slot) => slot.address,
            None => 0,
        }
    }

    /// Whether each stored slot's index is its address, so that firmware needs no table.
    pub const fn is_dense(&self) -> bool {
        let mut slot = 0;
        while slot < self.stored {
            if self.address(slot) as usize != slot {
                return false;
            }
            slot += 1;
        }
        true
    }

    /// The stored slots whose value a write to `slot` replaces.
    pub const fn targets(&self, slot: usize) -> core::ops::Range<usize> {
        match at(self.slots, slot) {
            Some(Slot {
                access: Access::Broadcast { first, count },
                ..
            }) => *first as usize..*first as usize + *count as usize,
            _ if slot < self.stored => slot..slot + 1,
            _ => 0..0,
        }
    }

    /// Does to an image what a write does to the chip. A locked register keeps its value, and bits
    /// with no known reset value take the value that `init` writes.
    pub fn perform(&self, image: &mut [u8], slot: usize, value: u32) {
        let Some(written) = self.slots.get(slot) else {
            return;
        };
        if written.resets(value) {
            for (index, slot) in self.slots.iter().enumerate() {
                self.set(image, index, slot.after_reset());
            }
            self.set_mode(image, None);
            return;
        }
        for target in self.targets(slot) {
            if self.lock_on(image, target).is_none() {
                self.set(image, target, value & !written.self_clearing);
            }
        }
    }
}

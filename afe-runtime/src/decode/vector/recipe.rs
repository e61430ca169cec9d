//! A plan's moves, as gathers and terms.

use super::instructions::WIDEST;
use crate::decode::steps::SAMPLE_BITS;
use crate::describe::mode::Layout;

/// Whether this build has any vector kernel.
pub const ANY: bool = cfg!(any(
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ),
    all(
        target_arch = "x86_64",
        any(feature = "std", target_feature = "avx2")
    )
));

// A build with no kernels keeps no tables for them.
pub const MOST_GATHERS: usize = if ANY { SAMPLE_BITS } else { 0 };
pub const MOST_TERMS: usize = MOST_GATHERS;
pub const PIXELS: usize = if ANY { WIDEST } else { 0 };
pub const OFFSETS: usize = PIXELS * Layout::MAX_CHANNELS;
pub const RAISES: usize = if ANY {
    WIDEST + Layout::MAX_CHANNELS
} else {
    0
};

/// The same in two lanes, as [`Vector::splat`](super::instructions::Vector::splat) takes it.
pub const fn twice(lane: u16) -> u32 {
    lane as u32 * 0x1_0001
}

/// Shifts a lane, and keeps some of its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    /// How far.
    pub distance: u32,
    /// The bits that are kept after that, in two lanes.
    pub mask: u32,
}

impl Term {
    /// Keeps a lane as it is.
    pub const WHOLE: Self = Self {
        distance: 0,
        mask: u32::MAX,
    };
}

/// Two bytes of a sample, and which terms take their bits to their places.
#[derive(Clone, Copy, Debug)]
pub struct Gather {
    /// Where the low and the high byte of a lane are, from the start of a sample.
    pub bytes: [u16; 2],
    /// Where its terms that go right begin, where those that go left begin, and where they end.
    pub bounds: [u8; 3],
}

/// The shapes of recipe that have kernels of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One gather on a bus of one lane, whose terms all go right.
    Simple,
    /// Two whole bytes, on a bus of nibbles. They are packed into bytes as they are loaded, and all
    /// else in the recipe is about those bytes.
    Nibbles,
    /// Any other.
    Any,
}

/// All that a kernel needs to know of a plan.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub form: Form,
    /// For [`Form::Nibbles`], their lowest pin.
    pub nibble_pin: u8,
    /// The samples in a pixel.
    pub channels: usize,
    /// The bytes in a pixel.
    pub stride: usize,
    /// The bytes between its samples, if they are evenly spaced.
    pub even_stride: Option<usize>,
    /// The first byte that is gathered, from the start of a sample.
    pub first_byte: u16,
    /// The last such byte.
    pub last_byte: u16,
    /// How many of `gathers` are used.
    pub gather_count: usize,
    pub gathers: [Gather; MOST_GATHERS],
    /// How many of `terms` are used.
    pub term_count: usize,
    pub terms: [Term; MOST_TERMS],
    /// Where each sample of interleaved output starts, in bytes, for [`WIDEST`] pixels.
    pub offsets: [u16; OFFSETS],
    /// Where each of those pixels starts.
    pub pixel_offsets: [u16; PIXELS],
    /// Whether any of `raises` is more than 1.
    pub has_lanes: bool,
    /// For each sample of interleaved output, what its gathered bytes are multiplied by to bring
    /// its lane of the bus up to the highest. The terms are those of that lane.
    pub raises: [u16; RAISES],
    /// Whether the bus carries Gray code.
    pub is_gray: bool,
    /// The bits of a sample that arrive, in two lanes.
    pub present: u32,
    /// Those that are turned over, in two lanes.
    pub flip: u32,
}

impl Recipe {
    /// The bytes of input for each byte that is gathered from.
    #[inline(always)]
    pub const fn scale(&self) -> usize {
        if matches!(self.form, Form::Nibbles) {
            2
        } else {
            1
        }
    }

    /// Whether a lane of its one gather is a sample as it is.
    #[inline(always)]
    pub const fn is_whole(&self) -> bool {
        self.term_count == 1 && matches!(self.terms.first(), Some(&Term::WHOLE))
    }

    /// Whether the bus carries other than straight binary.
    #[inline(always)]
    pub const fn is_recoded(&self) -> bool {
        self.is_gray || self.flip != 0
    }

    /// Whether it takes far more than a shuffle for each vector.
    #[inline(always)]
    pub fn is_slow(&self) -> bool {
        self.form == Form::Any || self.is_gray || self.channels > 4
    }

    /// None, if no bit of a sample arrives.
    #[inline(always)]
    pub fn gathers(&self) -> &[Gather] {
        self.gathers.get(..self.gather_count).unwrap_or_default()
    }

    /// The terms of every gather.
    #[inline(always)]
    pub fn all_terms(&self) -> &[Term] {
        self.terms.get(..self.term_count).unwrap_or_default()
    }

    /// The terms of one gather that go right, and those that go left.
    #[inline(always)]
    pub fn terms(&self, gather: &Gather) -> [&[Term]; 2] {
        let [start, middle, end] = gather.bounds;
        [
            self.terms
                .get(start.into()..middle.into())
                .unwrap_or_default(),
            self.terms
                .get(middle.into()..end.into())
                .unwrap_or_default(),
        ]
    }
}

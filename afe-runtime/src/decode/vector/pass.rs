//! What a job asks of a kernel.

use super::recipe::{Recipe, WIDEST};

/// One output vector of a block.
#[derive(Clone, Copy)]
pub struct Place {
    /// Where each lane's sample starts in the block.
    pub offsets: [u16; WIDEST],
    /// Which sample of a pixel the first lane has.
    pub first_sample: usize,
    /// Where each group's loads begin.
    pub bases: [u16; 2],
    /// Where the first block's vector goes.
    pub output: *mut u16,
}

/// One run through the input, for some of the outputs.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    /// How a sample is made.
    pub recipe: &'a Recipe,
    /// The first byte of the first pixel.
    pub input: *const u8,
    /// The output vectors that this pass fills.
    pub places: &'a [Place],
    /// Bytes of input, before any packing, from one pixel to the next.
    pub stride: usize,
    /// The last pixel at which a block may start.
    pub last: usize,
    /// Samples from one pixel's output to the next.
    pub step: usize,
    /// Whether the job is too large for the cache.
    pub large: bool,
    /// Whether this pass fills every cache line that it writes to.
    pub whole: bool,
}

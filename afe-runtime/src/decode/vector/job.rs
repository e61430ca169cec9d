//! Cutting buffers into blocks, and picking the kernel for them.
//!
//! A *block* is as many pixels as a vector has lanes, so it gives one vector for each channel.
//! Offsets here are in bytes after any packing.

use core::marker::PhantomData;

use super::form::{Any, Bytes, Form, Halves, Nibbles, Shifted};
use super::generic::Vector;
use super::pass::{Pass, Place};
use super::recipe::{Recipe, WIDEST};
use crate::describe::mode::Layout;

/// The numbers of loads for which there are kernels.
const LOAD_COUNTS: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// Jobs at least this large do not fit the cache. Their stores go past it.
const LARGE_BYTES: usize = 8 << 20;

/// Buffers whose lengths are known to agree.
pub struct Job<'a> {
    recipe: &'a Recipe,
    input: &'a [u8],
    /// Whether each channel has an output of its own.
    planar: bool,
    /// Evenly spaced samples count as so many pixels of one channel.
    split: usize,
    /// The bytes in a pixel, after any splitting.
    stride: usize,
    /// The samples in a pixel, after any splitting.
    channels: usize,
    outputs: [*mut u16; Layout::MAX_CHANNELS],
    borrow: PhantomData<&'a mut [u16]>,
}

impl<'a> Job<'a> {
    /// `None` unless `outputs` is one buffer for all samples, or one for each channel, of the right
    /// size.
    #[inline(always)]
    pub fn new(recipe: &'a Recipe, input: &'a [u8], outputs: &'a mut [&mut [u16]]) -> Option<Self> {
        let planar = outputs.len() > 1;
        let count = if planar { recipe.channels } else { 1 };
        let each = if planar { 1 } else { recipe.channels };
        let fits = |output: &&mut [u16]| {
            output.len() * recipe.stride * recipe.scale() == input.len() * each
        };
        if recipe.count == 0 || outputs.len() != count || !outputs.iter().all(fits) {
            return None;
        }
        let mut job = Self {
            recipe,
            input,
            planar,
            split: 1,
            stride: recipe.stride,
            channels: recipe.channels,
            outputs: [core::ptr::null_mut(); Layout::MAX_CHANNELS],
            borrow: PhantomData,
        };
        if let Some(stride) = recipe.even_stride
            && !planar
        {
            job.split = recipe.channels;
            job.stride = stride;
            job.channels = 1;
        }
        for (pointer, output) in job.outputs.iter_mut().zip(outputs) {
            *pointer = output.as_mut_ptr();
        }
        Some(job)
    }

    /// The output vector of one plane, and the bytes that a group of it draws on.
    #[inline(always)]
    fn planar_place<V: Vector>(&self, plane: usize) -> (Place, u16) {
        let stride = self.stride as u16;
        let span = (V::GROUP_BYTES / 2) as u16 * stride;
        let start = self.recipe.offsets.get(plane).copied().unwrap_or(0);
        let place = Place {
            offsets: core::array::from_fn(|lane| lane as u16 * stride + start),
            first_sample: plane,
            bases: [0, span],
            output: self.outputs[plane % Layout::MAX_CHANNELS],
        };
        (place, span)
    }

    /// Output vector `number` of an interleaved block, and the bytes that a group of it draws on.
    #[inline(always)]
    fn interleaved_place<V: Vector>(&self, number: usize) -> (Place, u16) {
        let first_sample = number * V::SAMPLES;
        let from_there = self.recipe.offsets.get(first_sample..).unwrap_or_default();
        let offsets: [u16; WIDEST] = from_there.first_chunk().copied().unwrap_or_default();
        let lanes = V::GROUP_BYTES / 2;
        let mut bases = [0; 2];
        let mut span = 0;
        for (group, base) in bases.iter_mut().enumerate().take(V::GROUPS) {
            let own = &offsets[group * lanes..][..lanes];
            let low = own.iter().copied().fold(u16::MAX, u16::min);
            let high = own.iter().copied().fold(0, u16::max);
            *base = low + self.recipe.first_byte;
            span = span.max(high + self.recipe.last_byte + 1 - *base);
        }
        let output = self.outputs[0].wrapping_add(first_sample);
        (
            Place {
                offsets,
                first_sample,
                bases,
                output,
            },
            span,
        )
    }

    /// Works out each output vector, and returns how many loads a group of any of them needs.
    #[inline(always)]
    fn fill_places<V: Vector>(&self, places: &mut [Place]) -> Option<usize> {
        let mut widest = 0;
        for (number, place) in places.iter_mut().enumerate() {
            let span;
            (*place, span) = if self.planar {
                self.planar_place::<V>(number)
            } else {
                self.interleaved_place::<V>(number)
            };
            widest = widest.max(usize::from(span));
        }
        LOAD_COUNTS
            .into_iter()
            .find(|loads| loads * V::GROUP_BYTES >= widest)
    }

    /// Decodes the first pixels, and returns how many.
    ///
    /// # Safety
    /// The processor must have the instructions of `V`.
    #[inline(always)]
    pub unsafe fn decode<V: Vector>(&self) -> usize {
        let empty = Place {
            offsets: [0; WIDEST],
            first_sample: 0,
            bases: [0; 2],
            output: self.outputs[0],
        };
        let mut places = [empty; Layout::MAX_CHANNELS];
        let places = places.get_mut(..self.channels).unwrap_or_default();
        let Some(loads) = self.fill_places::<V>(places) else {
            return 0;
        };

        // Loads begin early enough to stay inside the block if they can, so little is left over.
        let block = V::SAMPLES * self.stride;
        let window = loads * V::GROUP_BYTES;
        for base in places.iter_mut().flat_map(|place| &mut place.bases) {
            *base = (*base).min(block.saturating_sub(window) as u16);
        }

        let scale = self.recipe.scale();
        let stride = scale * self.stride;
        let room = self.input.len().checked_sub(scale * block.max(window));
        let Some(last) = room.and_then(|room| room.checked_div(stride)) else {
            return 0;
        };
        let large = self.input.len().max(2 * last * self.channels) >= LARGE_BYTES;
        let step = if self.planar { 1 } else { self.channels };
        let pass = Pass {
            recipe: self.recipe,
            input: self.input.as_ptr(),
            places,
            stride,
            last,
            step,
            large,
            whole: true,
        };
        // SAFETY: the instructions are the caller's promise. No load ends past both the block and
        // the window, and a block at `last` has the bytes for those. So it has whole pixels for all
        // its lanes, and `new` saw that the outputs hold every pixel.
        unsafe {
            match loads {
                1 => by_form::<V, 1>(pass, self.planar),
                2 => by_form::<V, 2>(pass, self.planar),
                3 => by_form::<V, 3>(pass, self.planar),
                4 => by_form::<V, 4>(pass, self.planar),
                6 => by_form::<V, 6>(pass, self.planar),
                _ => by_form::<V, 8>(pass, self.planar),
            }
        }
        (last + V::SAMPLES).checked_div(self.split).unwrap_or(0)
    }
}

/// Picks the kernel for the shape of the recipe.
///
/// # Safety
/// As [`blocks`](super::generic::blocks).
unsafe fn by_form<V: Vector, const LOADS: usize>(pass: Pass<'_>, planar: bool) {
    let [one, _] = &pass.recipe.gathers[..] else {
        return;
    };
    // SAFETY: the caller's promise. A recipe packs only where it is then plain.
    unsafe {
        match (pass.recipe.count, one.count) {
            _ if pass.recipe.nibble_pin.is_some() => by_outputs::<V, Nibbles, LOADS>(pass, planar),
            _ if pass.recipe.is_plain() => by_outputs::<V, Bytes, LOADS>(pass, planar),
            (1, 1) => by_outputs::<V, Shifted, LOADS>(pass, planar),
            (1, 2) => by_outputs::<V, Halves, LOADS>(pass, planar),
            (1, _) => by_outputs::<V, Any<1>, LOADS>(pass, planar),
            _ => by_outputs::<V, Any<2>, LOADS>(pass, planar),
        }
    }
}

/// Each kernel adds to the time that a build takes, so rare shapes go one output at a time.
///
/// # Safety
/// As [`blocks`](super::generic::blocks).
unsafe fn by_outputs<V: Vector, F: Form, const LOADS: usize>(pass: Pass<'_>, planar: bool) {
    // SAFETY: the caller's promise. The places of planes all have the same bases.
    unsafe {
        if const { F::TERMS <= 2 && LOADS <= 4 } && planar {
            match pass.places.len() {
                2 => return V::run::<F, LOADS, 2, true>(&pass),
                3 => return V::run::<F, LOADS, 3, true>(&pass),
                _ => {}
            }
        } else if const { F::TERMS <= 2 && LOADS <= 2 } {
            match pass.places.len() {
                2 => return V::run::<F, LOADS, 2, false>(&pass),
                3 => return V::run::<F, LOADS, 3, false>(&pass),
                _ => {}
            }
        }
        for places in pass.places.chunks(1) {
            let whole = pass.step == 1;
            let single = Pass {
                places,
                whole,
                ..pass
            };
            V::run::<F, LOADS, 1, true>(&single);
        }
    }
}

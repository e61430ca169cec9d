//! Cutting buffers into blocks, and picking the kernel for them.
//!
//! A *block* is as many pixels as a vector has lanes, so it gives one vector for each channel.
//! Offsets here are in bytes after any packing.

use core::marker::PhantomData;

use super::generic::{Any, Bytes, Form, Halves, Nibbles, Shifted, Vector};
use super::recipe::{Recipe, WIDEST};
use crate::describe::Layout;

/// Jobs at least this large do not fit the cache. Their stores go past it.
const LARGE_BYTES: usize = 8 << 20;

/// Buffers whose lengths are known to agree.
pub struct Job<'a> {
    recipe: &'a Recipe,
    input: &'a [u8],
    planar: bool,
    /// Evenly spaced samples count as so many pixels of one channel.
    split: usize,
    stride: usize,
    channels: usize,
    outputs: [*mut u16; Layout::MAX_CHANNELS],
    borrow: PhantomData<&'a mut [u16]>,
}

/// One output vector of a block.
#[derive(Clone, Copy)]
pub struct Place {
    /// Where each lane's sample starts in the block.
    pub offsets: [u16; WIDEST],
    /// Where each group's loads begin.
    pub bases: [u16; 2],
    pub output: *mut u16,
}

/// One run through the input, for some of the outputs.
pub struct Pass<'a> {
    pub recipe: &'a Recipe,
    pub input: *const u8,
    pub places: &'a [Place],
    /// Bytes of input, before any packing, from one pixel to the next.
    pub stride: usize,
    /// The last pixel at which a block may start.
    pub last: usize,
    /// Samples from one pixel's output to the next.
    pub step: usize,
    pub large: bool,
    /// Whether this pass fills every cache line that it writes to.
    pub whole: bool,
}

impl<'a> Job<'a> {
    /// `None` unless `outputs` is one buffer for all samples, or one for each channel, of the right size.
    #[inline(always)]
    pub fn new(recipe: &'a Recipe, input: &'a [u8], outputs: &'a mut [&mut [u16]]) -> Option<Self> {
        let planar = outputs.len() > 1;
        let (count, each) = if planar {
            (recipe.channels, 1)
        } else {
            (1, recipe.channels)
        };
        let fits = |output: &&mut [u16]| {
            output.len() * recipe.stride * recipe.scale() == input.len() * each
        };
        if recipe.count == 0 || outputs.len() != count || !outputs.iter().all(fits) {
            return None;
        }
        let (split, stride, channels) = match recipe.even_stride {
            Some(stride) if !planar => (recipe.channels, stride, 1),
            _ => (1, recipe.stride, recipe.channels),
        };
        let mut pointers = [core::ptr::null_mut(); Layout::MAX_CHANNELS];
        pointers
            .iter_mut()
            .zip(outputs)
            .for_each(|(pointer, output)| *pointer = output.as_mut_ptr());
        Some(Self {
            recipe,
            input,
            planar,
            split,
            stride,
            channels,
            outputs: pointers,
            borrow: PhantomData,
        })
    }

    /// Output vector `number` of a block, and the bytes that a group of it draws on.
    #[inline(always)]
    fn place<V: Vector>(&self, number: usize) -> (Place, u16) {
        let (recipe, lanes, stride) = (self.recipe, V::GROUP_BYTES / 2, self.stride as u16);
        if self.planar {
            let start = recipe.offsets.get(number).copied().unwrap_or(0);
            let offsets = core::array::from_fn(|lane| lane as u16 * stride + start);
            let output = self.outputs[number % Layout::MAX_CHANNELS];
            return (
                Place {
                    offsets,
                    bases: [0, lanes as u16 * stride],
                    output,
                },
                lanes as u16 * stride,
            );
        }
        let offsets = recipe
            .offsets
            .get(number * V::SAMPLES..)
            .and_then(<[u16]>::first_chunk)
            .copied()
            .unwrap_or_default();
        let (mut place, mut span) = (
            Place {
                offsets,
                bases: [0; 2],
                output: self.outputs[0].wrapping_add(number * V::SAMPLES),
            },
            0,
        );
        for group in 0..V::GROUPS {
            let own = &offsets[group * lanes..][..lanes];
            let (low, high) = own.iter().fold((u16::MAX, 0), |(low, high), offset| {
                (low.min(*offset), high.max(*offset))
            });
            place.bases[group] = low + recipe.reach.0;
            span = span.max(high + recipe.reach.1 + 1 - place.bases[group]);
        }
        (place, span)
    }

    /// Decodes the first pixels, and returns how many.
    ///
    /// # Safety
    /// The processor must have the instructions of `V`.
    #[inline(always)]
    pub unsafe fn decode<V: Vector>(&self) -> usize {
        let mut places = [Place {
            offsets: [0; WIDEST],
            bases: [0; 2],
            output: self.outputs[0],
        }; Layout::MAX_CHANNELS];
        let (places, mut span) = (places.get_mut(..self.channels).unwrap_or_default(), 0);
        for (number, place) in places.iter_mut().enumerate() {
            let own;
            (*place, own) = self.place::<V>(number);
            span = span.max(usize::from(own));
        }
        let Some(loads) = [1, 2, 3, 4, 6, 8]
            .into_iter()
            .find(|loads| loads * V::GROUP_BYTES >= span)
        else {
            return 0;
        };
        // Loads begin early enough to stay inside the block if they can, so that little is left over.
        let (block, window, scale) = (
            V::SAMPLES * self.stride,
            loads * V::GROUP_BYTES,
            self.recipe.scale(),
        );
        for base in places.iter_mut().flat_map(|place| &mut place.bases) {
            *base = (*base).min(block.saturating_sub(window) as u16);
        }
        let (stride, room) = (
            scale * self.stride,
            self.input.len().checked_sub(scale * block.max(window)),
        );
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
            V::run::<F, LOADS, 1, true>(&Pass {
                places,
                whole: pass.step == 1,
                ..pass
            });
        }
    }
}

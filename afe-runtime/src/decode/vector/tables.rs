//! A recipe's shuffles, for one size of vector.
//!
//! A *block* is the fewest pixels whose samples fill whole vectors, so its shuffles serve every
//! block. A *window* is the loads that some of those vectors draw on. Planes share one window, and
//! interleaved output has one for each vector. Offsets here are in bytes after any packing.

use core::mem::MaybeUninit;

use super::instructions::{Vector, WIDEST};
use super::recipe::Recipe;
use crate::describe::mode::Layout;

/// Room for the vectors of one [`Tables`]. A layout that needs more is left to the scalar code.
pub type Room<V> = [MaybeUninit<V>; 320];

/// Where the samples of one output vector are.
struct Lanes {
    /// Where each lane's sample starts in a block.
    offsets: [u16; WIDEST],
    /// What brings each to the highest lane of the bus.
    raises: [u16; WIDEST],
}

impl Lanes {
    #[inline(always)]
    fn of_plane(recipe: &Recipe, plane: usize) -> Option<Self> {
        let start = *recipe.offsets.get(plane)?;
        let mut offsets = recipe.pixel_offsets.first_chunk().copied()?;
        for offset in &mut offsets {
            *offset += start;
        }
        Some(Self {
            offsets,
            raises: [*recipe.raises.get(plane)?; WIDEST],
        })
    }

    /// The samples of interleaved output from number `first` on.
    #[inline(always)]
    fn interleaved(recipe: &Recipe, first: usize) -> Option<Self> {
        let in_pixel = first.checked_rem(recipe.channels)?;
        Some(Self {
            offsets: *recipe.offsets.get(first..)?.first_chunk()?,
            raises: *recipe.raises.get(in_pixel..)?.first_chunk()?,
        })
    }
}

/// The least input at which a block can start: a pixel, or a sample if they are evenly spaced.
#[derive(Clone, Copy)]
pub struct Unit {
    /// Its size.
    pub bytes: usize,
    /// What it gives to each output.
    pub samples: usize,
}

/// The shuffles of a block.
pub struct Tables<'a, V> {
    pub unit: Unit,
    /// The units in a block.
    pub units: usize,
    /// The loads in a window.
    pub loads: usize,
    /// How many of `windows` are used.
    pub count: usize,
    /// Where each group's loads begin in a block, for each window. This is before any packing.
    pub windows: [[u16; 2]; Layout::MAX_CHANNELS],
    /// For each window, the raises of its outputs, and then their picks for each load of each
    /// gather. Only these are initialised.
    pub vectors: &'a [MaybeUninit<V>],
}

impl<'a, V: Vector> Tables<'a, V> {
    /// The bytes that a block's loads may reach, from its start.
    pub fn reach(&self) -> usize {
        (self.units * self.unit.bytes).max(self.loads * V::GROUP_BYTES)
    }

    /// One window over the whole block.
    #[inline(always)]
    fn for_planes(recipe: &Recipe) -> Self {
        let span = V::GROUP_BYTES / 2 * recipe.stride;
        Self {
            unit: Unit {
                bytes: recipe.stride,
                samples: 1,
            },
            units: V::SAMPLES,
            loads: span.div_ceil(V::GROUP_BYTES),
            count: 1,
            windows: [[0, span as u16]; Layout::MAX_CHANNELS],
            vectors: &[],
        }
    }

    /// A window for each output vector, over the bytes that it needs.
    #[inline(always)]
    fn for_one_output(recipe: &Recipe) -> Option<Self> {
        let unit = match recipe.even_stride {
            Some(bytes) => Unit { bytes, samples: 1 },
            None => Unit {
                bytes: recipe.stride,
                samples: recipe.channels,
            },
        };
        let shared_twos = (unit.samples | V::SAMPLES).trailing_zeros();
        let count = unit.samples >> shared_twos;
        let mut windows = [[0; 2]; Layout::MAX_CHANNELS];
        let mut widest = 0;
        for (number, window) in windows.iter_mut().enumerate().take(count) {
            let lanes = Lanes::interleaved(recipe, number * V::SAMPLES)?;
            for (group, base) in window.iter_mut().enumerate().take(V::GROUPS) {
                let mut low = u16::MAX;
                let mut high = 0;
                for lane in 0..V::GROUP_BYTES / 2 {
                    let offset = lanes.offsets[group * V::GROUP_BYTES / 2 + lane];
                    low = low.min(offset);
                    high = high.max(offset);
                }
                *base = low + recipe.first_byte;
                widest = widest.max(high + recipe.last_byte + 1 - *base);
            }
        }
        Some(Self {
            unit,
            units: V::SAMPLES >> shared_twos,
            loads: usize::from(widest).div_ceil(V::GROUP_BYTES),
            count,
            windows,
            vectors: &[],
        })
    }

    /// For `outputs` planes, or for interleaved output if that is 1. `None` if there is no room.
    ///
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    pub unsafe fn new(recipe: &Recipe, outputs: usize, room: &'a mut Room<V>) -> Option<Self> {
        recipe.gathers().first()?;
        let mut tables = if outputs > 1 {
            Self::for_planes(recipe)
        } else {
            Self::for_one_output(recipe)?
        };
        // Loads begin early enough to stay inside the block if they can, so little is left over.
        let latest = tables.reach() - tables.loads * V::GROUP_BYTES;

        let each = outputs * (1 + recipe.gathers().len() * tables.loads);
        let room = room.get_mut(..tables.count * each)?;
        for (number, window) in tables.windows.iter_mut().enumerate().take(tables.count) {
            let bases = window.map(|base| base.min(latest as u16));
            *window = bases.map(|base| recipe.scale() as u16 * base);
            for output in 0..outputs {
                let lanes = if outputs > 1 {
                    Lanes::of_plane(recipe, output)?
                } else {
                    Lanes::interleaved(recipe, number * V::SAMPLES)?
                };
                let own = room.get_mut(number * each + output..)?;
                // SAFETY: the caller's promise.
                unsafe { fill(recipe, &lanes, bases, tables.loads, own, outputs)? };
            }
        }
        tables.vectors = room;
        Some(tables)
    }
}

/// Writes one output's raises and picks, `step` apart.
///
/// # Safety
/// As [`Vector`].
#[inline(always)]
unsafe fn fill<V: Vector>(
    recipe: &Recipe,
    lanes: &Lanes,
    window: [u16; 2],
    loads: usize,
    room: &mut [MaybeUninit<V>],
    step: usize,
) -> Option<()> {
    let size = V::GROUP_BYTES as u16;
    let mut next = 0;
    // SAFETY: the caller's promise, and no vector has more lanes than these arrays.
    unsafe {
        room.get_mut(next)?
            .write(V::load_lanes(lanes.raises.as_ptr()));
        for gather in recipe.gathers() {
            let mut places = [0; WIDEST];
            let mut numbers = [0; WIDEST];
            for lane in 0..V::SAMPLES {
                let base = window[lane * V::GROUPS / V::SAMPLES];
                let start = lanes.offsets[lane].wrapping_sub(base);
                let low = start.wrapping_add(gather.bytes[0]);
                let high = start.wrapping_add(gather.bytes[1]);
                places[lane] = (low & 0x7F) | ((high & 0x7F) << 8);
                numbers[lane] = (low / size) | ((high / size) << 8);
            }
            let places = V::load_lanes(places.as_ptr());
            let numbers = V::load_lanes(numbers.as_ptr());
            for load in 0..loads {
                next += step;
                room.get_mut(next)?
                    .write(V::pick(places, numbers, load as u8));
            }
        }
    }
    Some(())
}

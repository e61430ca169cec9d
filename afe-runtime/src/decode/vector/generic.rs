//! The algorithm, once, over a small vector trait.

use super::form::Form;
use super::pass::{Pass, Place};
use super::recipe::{Gather, Recipe, WIDEST};
use crate::decode::steps::SAMPLE_BITS;

/// How many bytes ahead of a store its cache line is asked for.
const OUTPUT_AHEAD: usize = 512;

/// The line to ask for while `line` of a large input is read. It lies in the next 32 KiB, and
/// neighbouring lines go to eight different pages, since memory serves several pages at once
/// faster than one.
#[inline(always)]
fn ahead(line: *const u8) -> *const u8 {
    line.map_addr(|at| {
        let page = at >> 6 & 7;
        let line_in_page = at >> 9 & 63;
        (at | 0x7FFF).wrapping_add(1 + (page << 12) + (line_in_page << 6))
    })
}

/// A vector of 16-bit lanes, in one or two *groups*. A shuffle works within a group.
///
/// # Safety
/// Every method needs the processor to have the instructions, and pointers that are good for the
/// bytes that it says it touches.
pub trait Vector: Copy {
    /// The bytes in a group.
    const GROUP_BYTES: usize;
    /// The groups in a vector.
    const GROUPS: usize;
    /// The lanes in a vector.
    const SAMPLES: usize = Self::GROUP_BYTES * Self::GROUPS / 2;
    /// Which bytes one load gives, and from where in it.
    type Pick: Copy;
    /// A distance to shift by, ready for use.
    type Shift: Copy;

    /// Reads each group from its own place.
    unsafe fn load(groups: [*const u8; 2]) -> Self;
    /// One byte from each two of `first` and then `second`: the nibble at the bottom of the earlier
    /// one above that of the later. Each group is made from the same group of both.
    unsafe fn pack(first: Self, second: Self) -> Self;
    /// From the first of `lanes`.
    unsafe fn from_lanes(lanes: &[u16; WIDEST]) -> Self;
    /// The same in every lane.
    unsafe fn splat(lane: u16) -> Self;
    /// The bytes whose `load` is `number` take byte `index` of that load.
    unsafe fn pick(index: Self, load: Self, number: u8) -> Self::Pick;
    /// Adds the bytes that `pick` takes from `loaded` to those of the loads before.
    unsafe fn merge(so_far: Option<Self>, loaded: Self, index: Self, pick: Self::Pick) -> Self;
    unsafe fn and(a: Self, b: Self) -> Self;
    unsafe fn or(a: Self, b: Self) -> Self;
    unsafe fn xor(a: Self, b: Self) -> Self;
    /// The low half of each product.
    unsafe fn multiply(a: Self, b: Self) -> Self;
    /// Each lane from Gray code to binary.
    unsafe fn from_gray(lanes: Self) -> Self;
    unsafe fn shift_by(left: i8) -> Self::Shift;
    /// Bits that leave their lane may land anywhere.
    unsafe fn shift(lanes: Self, by: Self::Shift) -> Self;
    /// As `shift`, where it is known not to be to the left.
    #[inline(always)]
    unsafe fn shift_right(lanes: Self, by: Self::Shift) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::shift(lanes, by) }
    }
    /// Writes every lane, to any address.
    unsafe fn store(lanes: Self, to: *mut u16);
    /// A store past the cache, to an address that is a multiple of the vector's size.
    unsafe fn stream(lanes: Self, to: *mut u16);
    /// Orders earlier streaming stores before whatever follows.
    unsafe fn fence();
    /// A hint, for which any address will do.
    unsafe fn prefetch(at: *const u8);
    /// As `prefetch`, into the second-level cache.
    unsafe fn prefetch_far(at: *const u8);
    /// [`blocks`] with these instructions enabled, as a function of its own.
    unsafe fn run<F: Form, const LOADS: usize, const OUT: usize, const SHARED: bool>(
        pass: &Pass<'_>,
    );
}

/// How one gather of one output takes its bytes from the loads.
#[derive(Clone, Copy)]
struct Shuffle<V: Vector, const LOADS: usize> {
    index: V,
    picks: [V::Pick; LOADS],
}

impl<V: Vector, const LOADS: usize> Shuffle<V, LOADS> {
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn new(place: &Place, bytes: [u16; 2]) -> Self {
        let size = V::GROUP_BYTES as u16;
        let mut index = [0; WIDEST];
        let mut load = [0; WIDEST];
        for lane in 0..V::SAMPLES {
            let group = lane * V::GROUPS / V::SAMPLES;
            let from = place.offsets[lane].wrapping_sub(place.bases[group]);
            let low = from.wrapping_add(bytes[0]);
            let high = from.wrapping_add(bytes[1]);
            index[lane] = (low % size) | ((high % size) << 8);
            load[lane] = (low / size) | ((high / size) << 8);
        }
        // SAFETY: the caller's promise.
        unsafe {
            let index = V::from_lanes(&index);
            let load = V::from_lanes(&load);
            let mut picks = [V::pick(index, load, 0); LOADS];
            for (number, pick) in picks.iter_mut().enumerate() {
                *pick = V::pick(index, load, number as u8);
            }
            Self { index, picks }
        }
    }

    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn gather(&self, loaded: &[V; LOADS]) -> V {
        let mut lanes = None;
        for (loaded, pick) in loaded.iter().zip(&self.picks) {
            // SAFETY: the caller's promise.
            lanes = Some(unsafe { V::merge(lanes, *loaded, self.index, *pick) });
        }
        lanes.unwrap_or(self.index)
    }
}

/// The loads of one output vector of a block. `down` takes nibbles to the bottom of their bytes.
///
/// # Safety
/// As [`Vector`], for `LOADS` groups' bytes from each base; twice as many where `F` packs.
#[inline(always)]
unsafe fn load<V: Vector, F: Form, const LOADS: usize>(
    block: *const u8,
    [low, high]: [usize; 2],
    down: V::Shift,
) -> [V; LOADS] {
    // SAFETY: the caller's promise.
    unsafe {
        let mut loaded = [V::splat(0); LOADS];
        for (number, loaded) in loaded.iter_mut().enumerate() {
            *loaded = if F::PACKS {
                let first = block.add(2 * number * V::GROUP_BYTES);
                let second = block.add((2 * number + 1) * V::GROUP_BYTES);
                let first = V::load([first.add(low), first.add(high)]);
                let second = V::load([second.add(low), second.add(high)]);
                V::pack(V::shift_right(first, down), V::shift_right(second, down))
            } else {
                let from = block.add(number * V::GROUP_BYTES);
                V::load([from.add(low), from.add(high)])
            };
        }
        loaded
    }
}

/// A recipe in vectors, for `OUT` outputs.
struct Tables<V: Vector, const LOADS: usize, const OUT: usize> {
    /// For each output, the shuffle of each gather.
    shuffles: [[Shuffle<V, LOADS>; 2]; OUT],
    /// For each gather, the mask and the shift of each term.
    terms: [[(V, V::Shift); SAMPLE_BITS]; 2],
    /// How many terms are applied.
    count: usize,
    /// For each output, what brings the bus's lanes to the highest, if it has several.
    raises: Option<[V; OUT]>,
    recoding: Option<Undoing<V>>,
}

/// A recoding in vectors.
#[derive(Clone, Copy)]
struct Undoing<V> {
    is_gray: bool,
    flip: V,
    present: V,
}

impl<V: Vector> Undoing<V> {
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn new(recipe: &Recipe) -> Option<Self> {
        if !recipe.recoding.is_some() {
            return None;
        }
        // SAFETY: the caller's promise.
        unsafe {
            Some(Self {
                is_gray: recipe.recoding.is_gray,
                flip: V::splat(recipe.recoding.flip),
                present: V::splat(recipe.present),
            })
        }
    }

    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn apply(&self, mut samples: V) -> V {
        // SAFETY: the caller's promise.
        unsafe {
            if self.is_gray {
                samples = V::from_gray(samples);
            }
            V::and(V::xor(samples, self.flip), self.present)
        }
    }
}

/// # Safety
/// As [`Vector`].
#[inline(always)]
unsafe fn raises<V: Vector, const OUT: usize>(
    pass: &Pass<'_>,
    places: &[Place; OUT],
) -> Option<[V; OUT]> {
    let of_sample = pass.recipe.raises.as_ref()?;
    // In a plane, every lane has the same sample of its pixel.
    let from_lane_to_lane = usize::from(pass.step > 1);
    // SAFETY: the caller's promise.
    let mut raises = [unsafe { V::splat(1) }; OUT];
    for (raise, place) in raises.iter_mut().zip(places) {
        let mut lanes = [1; WIDEST];
        for (index, lane) in lanes.iter_mut().enumerate() {
            let sample = place.first_sample + index * from_lane_to_lane;
            *lane = *of_sample.get(sample.checked_rem(pass.recipe.channels)?)?;
        }
        // SAFETY: the caller's promise.
        *raise = unsafe { V::from_lanes(&lanes) };
    }
    Some(raises)
}

impl<V: Vector, const LOADS: usize, const OUT: usize> Tables<V, LOADS, OUT> {
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn new<F: Form>(
        pass: &Pass<'_>,
        places: &[Place; OUT],
        [one, two]: [&Gather; 2],
    ) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            let mut shuffles = [[Shuffle::<V, LOADS>::new(&places[0], one.bytes); 2]; OUT];
            let mut terms = [[(V::splat(0), V::shift_by(0)); SAMPLE_BITS]; 2];
            for (number, gather) in [one, two].into_iter().enumerate().take(F::GATHERS) {
                for out in 0..OUT {
                    shuffles[out][number] = Shuffle::new(&places[out], gather.bytes);
                }
                let pairs = terms[number].iter_mut().zip(&gather.terms);
                for (term, given) in pairs.take(F::TERMS.max(1)) {
                    *term = (V::splat(given.mask), V::shift_by(given.shift));
                }
            }
            let count = if F::TERMS > 2 {
                one.count.max(two.count)
            } else {
                F::TERMS
            };
            Self {
                shuffles,
                terms,
                count,
                raises: if F::TERMS > 0 {
                    raises(pass, places)
                } else {
                    None
                },
                recoding: Undoing::new(pass.recipe),
            }
        }
    }

    /// Output vector `out` of a block, from its loads.
    ///
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn samples<F: Form>(&self, out: usize, loaded: &[V; LOADS]) -> V {
        // SAFETY: the caller's promise.
        unsafe {
            let mut samples = V::splat(0);
            let gathers = self.shuffles[out].iter().zip(&self.terms);
            for (shuffle, terms) in gathers.take(F::GATHERS) {
                let mut lanes = shuffle.gather(loaded);
                if let Some(raises) = &self.raises {
                    lanes = V::multiply(lanes, raises[out]);
                }
                if F::TERMS == 0 {
                    samples = V::and(lanes, terms[0].0);
                }
                for (mask, shift) in terms.iter().take(self.count) {
                    samples = V::or(samples, V::shift(V::and(lanes, *mask), *shift));
                }
            }
            match &self.recoding {
                Some(recoding) => recoding.apply(samples),
                None => samples,
            }
        }
    }
}

/// Blocks that follow each other.
#[derive(Clone, Copy)]
struct Run {
    /// The pixel at which the first begins.
    start: usize,
    blocks: usize,
    /// Whether their stores go past the cache.
    streams: bool,
}

/// The first and last blocks overlap the others, so that those can store to whole cache lines.
#[inline(always)]
fn runs<V: Vector>(pass: &Pass<'_>, outputs: &[*mut u16]) -> [Run; 3] {
    let is_aligned = |output: &*mut u16, pixel: usize| {
        (output.addr() + 2 * pixel * pass.step).is_multiple_of(2 * V::SAMPLES)
    };
    let start = (0..V::SAMPLES).find(|pixel| is_aligned(&outputs[0], *pixel));
    let start = start.unwrap_or(0);
    let all_aligned = outputs.iter().all(|output| is_aligned(output, start));
    let middle = Run {
        start,
        blocks: (pass.last + V::SAMPLES - start) / V::SAMPLES,
        streams: pass.large && pass.whole && all_aligned,
    };
    let single = |start: usize| Run {
        start,
        blocks: 1,
        streams: false,
    };
    [single(0), middle, single(pass.last)]
}

/// # Safety
/// As [`Vector::stream`] if `streams`, and else as [`Vector::store`].
#[inline(always)]
unsafe fn put<V: Vector>(samples: V, to: *mut u16, streams: bool) {
    // SAFETY: the caller's promise.
    unsafe {
        if streams {
            V::stream(samples, to);
        } else {
            // A store across two cache lines stalls unless both are at hand.
            V::prefetch(to.cast::<u8>().wrapping_add(OUTPUT_AHEAD));
            V::store(samples, to);
        }
    }
}

/// Decodes a pass in blocks of `OUT` output vectors. If `SHARED`, they all have the same loads.
///
/// # Safety
/// As [`Vector`]. `pass` must be from [`Job::decode`](super::job::Job::decode), with its numbers.
#[inline(always)]
pub unsafe fn blocks<
    V: Vector,
    F: Form,
    const LOADS: usize,
    const OUT: usize,
    const SHARED: bool,
>(
    pass: &Pass<'_>,
) {
    // A copy, which the compiler can see that no store changes.
    let pass = *pass;
    let Some(places) = pass.places.first_chunk::<OUT>() else {
        return;
    };
    let [one, two] = &pass.recipe.gathers[..] else {
        return;
    };
    let scale = 1 + usize::from(F::PACKS);
    let bases = places.map(|place| place.bases.map(|base| scale * usize::from(base)));
    let outputs = places.map(|place| place.output);
    let lines_in_block = (scale * LOADS * V::SAMPLES).div_ceil(32);

    // SAFETY: the instructions are the caller's promise. `Job::decode` chose `last` so that a block
    // which starts there, or before, loads only from the input and stores only to the outputs.
    unsafe {
        let tables = Tables::<V, LOADS, OUT>::new::<F>(&pass, places, [one, two]);
        let down = V::shift_by(-(pass.recipe.nibble_pin.unwrap_or(0) as i8));
        for run in runs::<V>(&pass, &outputs) {
            let mut block = pass.input.wrapping_add(run.start * pass.stride);
            let mut sample = run.start * pass.step;
            for _ in 0..run.blocks {
                if pass.large {
                    for line in 0..lines_in_block {
                        V::prefetch_far(ahead(block.wrapping_add(64 * line)));
                    }
                }
                let mut loaded = load::<V, F, LOADS>(block, bases[0], down);
                for out in 0..OUT {
                    if out > 0 && !SHARED {
                        loaded = load::<V, F, LOADS>(block, bases[out], down);
                    }
                    let samples = tables.samples::<F>(out, &loaded);
                    put(samples, outputs[out].add(sample), run.streams);
                }
                block = block.wrapping_add(V::SAMPLES * pass.stride);
                sample += V::SAMPLES * pass.step;
            }
            if run.streams {
                V::fence();
            }
        }
    }
}

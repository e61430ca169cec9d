//! The algorithm, once, over a small vector trait.

use super::job::{Pass, Place};
use super::recipe::WIDEST;

/// How many bytes ahead of a store its cache line is asked for.
const OUTPUT_AHEAD: usize = 512;

/// The line to ask for while `line` of a large input is read. It lies in the next 32 KiB, and
/// neighbouring lines go to eight different pages, since memory serves several pages at once
/// faster than one.
#[inline(always)]
fn ahead(line: *const u8) -> *const u8 {
    line.map_addr(|at| {
        (at | 0x7FFF).wrapping_add(1 + ((at >> 6 & 7) << 12) + ((at >> 9 & 63) << 6))
    })
}

/// A vector of 16-bit lanes, in one or two *groups*. A shuffle works within a group.
///
/// # Safety
/// Every method needs the processor to have the instructions, and pointers that are good for the
/// bytes that it says it touches.
pub trait Vector: Copy {
    const GROUP_BYTES: usize;
    const GROUPS: usize;
    const SAMPLES: usize = Self::GROUP_BYTES * Self::GROUPS / 2;
    /// Which bytes one load gives, and from where in it.
    type Pick: Copy;
    type Shift: Copy;

    /// Reads each group from its own place.
    unsafe fn load(groups: [*const u8; 2]) -> Self;
    /// One byte from each two of `first` and then `second`: the nibble at the bottom of the earlier
    /// one above that of the later. Each group is made from the same group of both.
    unsafe fn pack(first: Self, second: Self) -> Self;
    unsafe fn from_lanes(lanes: &[u16; WIDEST]) -> Self;
    unsafe fn splat(lane: u16) -> Self;
    /// The bytes whose `load` is `number` take byte `index` of that load.
    unsafe fn pick(index: Self, load: Self, number: u8) -> Self::Pick;
    /// Adds the bytes that `pick` takes from `loaded` to those of the loads before.
    unsafe fn merge(so_far: Option<Self>, loaded: Self, index: Self, pick: Self::Pick) -> Self;
    unsafe fn and(a: Self, b: Self) -> Self;
    unsafe fn or(a: Self, b: Self) -> Self;
    unsafe fn shift_by(left: i8) -> Self::Shift;
    /// Bits that leave their lane may land anywhere.
    unsafe fn shift(lanes: Self, by: Self::Shift) -> Self;
    /// As `shift`, where it is known not to be to the left.
    #[inline(always)]
    unsafe fn shift_right(lanes: Self, by: Self::Shift) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::shift(lanes, by) }
    }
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

/// Implements [`Vector`]'s methods, each as one expression of intrinsics.
#[allow(unused_macros)]
macro_rules! methods {
    ($features:literal: $($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {
        $(
            #[inline(always)]
            #[allow(unused_unsafe, clippy::unused_unit)]
            unsafe fn $name($($argument: $type),*) -> $output {
                // SAFETY: the trait asks of its caller all that an intrinsic needs.
                unsafe { $body }
            }
        )*

        #[target_feature(enable = $features)]
        #[inline(never)]
        unsafe fn run<F: generic::Form, const LOADS: usize, const OUT: usize, const SHARED: bool>(pass: &job::Pass<'_>) {
            // SAFETY: the caller's promise.
            unsafe { generic::blocks::<Self, F, LOADS, OUT, SHARED>(pass) }
        }
    };
}
#[allow(unused_imports)]
pub(super) use methods;

/// The shape of a recipe, so that a kernel's loops have constant lengths.
pub trait Form {
    const PACKS: bool = false;
    /// 0 for one term with no shift.
    const TERMS: usize = 0;
    const GATHERS: usize = 1;
}

/// Whole bytes, and perhaps a mask.
pub struct Bytes;
impl Form for Bytes {}

/// As [`Bytes`], after nibbles are packed.
pub struct Nibbles;
impl Form for Nibbles {
    const PACKS: bool = true;
}

/// One term, with a shift.
pub struct Shifted;
impl Form for Shifted {
    const TERMS: usize = 1;
}

/// Two terms.
pub struct Halves;
impl Form for Halves {
    const TERMS: usize = 2;
}

/// Any number of terms, from so many gathers.
pub struct Any<const GATHERS: usize>;
impl<const GATHERS: usize> Form for Any<GATHERS> {
    const TERMS: usize = 16;
    const GATHERS: usize = GATHERS;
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
        let (size, mut index, mut load) = (V::GROUP_BYTES as u16, [0; WIDEST], [0; WIDEST]);
        for lane in 0..V::SAMPLES {
            let from = place.offsets[lane].wrapping_sub(place.bases[lane * V::GROUPS / V::SAMPLES]);
            let [low, high] = [from.wrapping_add(bytes[0]), from.wrapping_add(bytes[1])];
            (index[lane], load[lane]) = (
                (low % size) | ((high % size) << 8),
                (low / size) | ((high / size) << 8),
            );
        }
        // SAFETY: the caller's promise.
        unsafe {
            let (index, load) = (V::from_lanes(&index), V::from_lanes(&load));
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
                let (first, second) = (
                    block.add(2 * number * V::GROUP_BYTES),
                    block.add((2 * number + 1) * V::GROUP_BYTES),
                );
                let (first, second) = (
                    V::load([first.add(low), first.add(high)]),
                    V::load([second.add(low), second.add(high)]),
                );
                V::pack(V::shift_right(first, down), V::shift_right(second, down))
            } else {
                let from = block.add(number * V::GROUP_BYTES);
                V::load([from.add(low), from.add(high)])
            };
        }
        loaded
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
    let Pass {
        recipe,
        input,
        places,
        stride,
        last,
        step,
        large,
        whole,
    } = *pass;
    let (Some(places), [one, two]) = (places.first_chunk::<OUT>(), &recipe.gathers[..]) else {
        return;
    };
    let scale = 1 + usize::from(F::PACKS);
    let bases = places.map(|place| place.bases.map(|base| scale * usize::from(base)));
    let outputs = places.map(|place| place.output);

    // The first and last blocks overlap the others, so that those can store to whole cache lines.
    let aligned = |output: *mut u16, pixel: usize| {
        (output.addr() + 2 * pixel * step).is_multiple_of(2 * V::SAMPLES)
    };
    let first = (0..V::SAMPLES)
        .find(|pixel| aligned(outputs[0], *pixel))
        .unwrap_or(0);
    let streams = large && whole && outputs.iter().all(|output| aligned(*output, first));
    let runs = [
        (0, 1, false),
        (first, (last + V::SAMPLES - first) / V::SAMPLES, streams),
        (last, 1, false),
    ];

    // SAFETY: the instructions are the caller's promise. `Job::decode` chose `last` so that a block
    // which starts there, or before, loads only from the input and stores only to the outputs.
    unsafe {
        let mut shuffles = [[Shuffle::<V, LOADS>::new(&places[0], one.bytes); 2]; OUT];
        let mut terms = [[(V::splat(0), V::shift_by(0)); 16]; 2];
        for (number, gather) in [one, two].into_iter().enumerate().take(F::GATHERS) {
            for out in 0..OUT {
                shuffles[out][number] = Shuffle::new(&places[out], gather.bytes);
            }
            for (term, given) in terms[number]
                .iter_mut()
                .zip(&gather.terms)
                .take(F::TERMS.max(1))
            {
                *term = (V::splat(given.mask), V::shift_by(given.shift));
            }
        }
        let count = if F::TERMS > 2 {
            one.count.max(two.count)
        } else {
            F::TERMS
        };
        let down = V::shift_by(-(recipe.nibble_pin.unwrap_or(0) as i8));
        for (start, blocks, stream) in runs {
            let (mut block, mut sample) = (input.wrapping_add(start * stride), start * step);
            for _ in 0..blocks {
                if large {
                    for line in 0..(scale * LOADS * V::SAMPLES).div_ceil(32) {
                        V::prefetch_far(ahead(block.wrapping_add(64 * line)));
                    }
                }
                let mut loaded = load::<V, F, LOADS>(block, bases[0], down);
                for out in 0..OUT {
                    if out > 0 && !SHARED {
                        loaded = load::<V, F, LOADS>(block, bases[out], down);
                    }
                    let mut samples = V::splat(0);
                    for (shuffle, terms) in shuffles[out].iter().zip(&terms).take(F::GATHERS) {
                        let lanes = shuffle.gather(&loaded);
                        if F::TERMS == 0 {
                            samples = V::and(lanes, terms[0].0);
                        }
                        for (mask, shift) in terms.iter().take(count) {
                            samples = V::or(samples, V::shift(V::and(lanes, *mask), *shift));
                        }
                    }
                    let to = outputs[out].add(sample);
                    if stream {
                        V::stream(samples, to);
                    } else {
                        // A store across two cache lines stalls unless both are at hand.
                        V::prefetch(to.cast::<u8>().wrapping_add(OUTPUT_AHEAD));
                        V::store(samples, to);
                    }
                }
                (block, sample) = (
                    block.wrapping_add(V::SAMPLES * stride),
                    sample + V::SAMPLES * step,
                );
            }
            if stream {
                V::fence();
            }
        }
    }
}

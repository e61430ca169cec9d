//! The algorithm, once, over a small vector trait.

use core::marker::PhantomData;

use super::super::plan::Steps;
use super::recipe::{Recipe, WIDEST};
use crate::describe::Layout;

/// Outputs at least this large go past the cache, where they would only push out the input.
const STREAM_BYTES: usize = 8 << 20;
/// How far ahead the input of such a job is asked for.
const AHEAD: usize = 2048;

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
    unsafe fn from_lanes(lanes: &[u16; WIDEST]) -> Self;
    unsafe fn splat(lane: u16) -> Self;
    /// The bytes whose `load` is `number` take byte `index` of that load.
    unsafe fn pick(index: Self, load: Self, number: u8) -> Self::Pick;
    /// Adds the bytes that `pick` takes from `loaded` to those of the loads before.
    unsafe fn merge(so_far: Option<Self>, loaded: Self, index: Self, pick: Self::Pick) -> Self;
    unsafe fn and(a: Self, b: Self) -> Self;
    unsafe fn or(a: Self, b: Self) -> Self;
    unsafe fn shift_by(left: i8) -> Self::Shift;
    /// No set bit may leave its lane.
    unsafe fn shift(lanes: Self, by: Self::Shift) -> Self;
    unsafe fn store(lanes: Self, to: *mut u16);
    /// A store past the cache, to an address that is a multiple of the vector's size.
    unsafe fn stream(lanes: Self, to: *mut u16);
    /// Orders earlier streaming stores before whatever follows.
    unsafe fn fence();
    /// A hint, for which any address will do.
    unsafe fn prefetch(at: *const u8);
}

/// Implements methods of [`Vector`], each as one expression of intrinsics.
#[allow(unused_macros)]
macro_rules! methods {
    ($($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, clippy::unused_unit)]
        unsafe fn $name($($argument: $type),*) -> $output {
            // SAFETY: the trait asks of its caller all that an intrinsic needs.
            unsafe { $body }
        }
    )*};
}
#[allow(unused_imports)]
pub(super) use methods;

/// Buffers whose lengths are known to agree.
pub struct Job<'a> {
    recipe: &'a Recipe,
    input: &'a [u8],
    /// Pixels, and the bytes in each. Evenly spaced samples count as pixels of one channel.
    pixels: usize,
    stride: usize,
    channels: usize,
    /// How many of those make a real pixel.
    split: usize,
    /// For planes, where each channel starts in a pixel, in bytes.
    starts: Option<[u16; Layout::MAX_CHANNELS]>,
    outputs: [*mut u16; Layout::MAX_CHANNELS],
    borrow: PhantomData<&'a mut [u16]>,
}

impl<'a> Job<'a> {
    /// `None` unless `outputs` is one buffer for all samples, or one for each channel, of the right size.
    #[inline]
    pub fn new(steps: &Steps, recipe: &'a Recipe, input: &'a [u8], outputs: &'a mut [&mut [u16]]) -> Option<Self> {
        let planar = outputs.len() > 1;
        let split = if !planar && steps.even_stride.is_some() { steps.channels } else { 1 };
        let (stride, channels) = ((steps.words * recipe.word_bytes).checked_div(split)?, steps.channels.checked_div(split)?);
        let pixels = input.len().checked_div(stride)?;
        let (count, each) = if planar { (channels, pixels) } else { (1, pixels * channels) };
        if recipe.count == 0 || outputs.len() != count || outputs.iter().any(|output| output.len() != each) {
            return None;
        }
        let mut pointers = [core::ptr::null_mut(); Layout::MAX_CHANNELS];
        pointers.iter_mut().zip(outputs).for_each(|(pointer, output)| *pointer = output.as_mut_ptr());
        let starts = planar.then(|| steps.starts.map(|start| u16::from(start) * recipe.word_bytes as u16));
        Some(Self { recipe, input, pixels, stride, channels, split, starts, outputs: pointers, borrow: PhantomData })
    }
}

/// One output vector of a block, which is as many pixels as a vector has lanes.
#[derive(Clone, Copy)]
struct Place {
    /// Where each lane's sample starts in the block.
    offsets: [u16; WIDEST],
    /// Where each group's loads begin.
    bases: [usize; 2],
    output: *mut u16,
}

/// Where the vectors of one pass come from and go.
pub struct Pass<'a> {
    job: &'a Job<'a>,
    places: [Place; 3],
    /// The last pixel at which a block may start.
    last: usize,
    /// Samples from one pixel's output to the next.
    step: usize,
}

/// Blocks with `OUT` output vectors, each from `GATHERS` gathers of `LOADS` loads. `TERMS` is 0 for
/// one term with no shift, 2 for two, and 16 for any number.
///
/// # Safety
/// As [`Vector`]. `pass` must be from [`decode`], with `LOADS` as worked out there.
#[inline(always)]
pub unsafe fn blocks<V: Vector, const LOADS: usize, const OUT: usize, const GATHERS: usize, const TERMS: usize>(pass: &Pass<'_>) {
    let Pass { job, places, last, step } = *pass;
    let (size, stride) = (V::GROUP_BYTES as u16, job.stride);
    // SAFETY: the instructions are the caller's promise. `decode` chose `last` so that a block
    // which starts there, or before, loads only from the input and stores only to the outputs.
    unsafe {
        let zero = V::splat(0);
        let mut shuffles = [[(zero, [V::pick(zero, zero, 0); LOADS]); GATHERS]; OUT];
        let mut terms = [[(zero, V::shift_by(0)); TERMS]; GATHERS];
        for (number, gather) in job.recipe.gathers.iter().enumerate().take(GATHERS) {
            for (place, shuffles) in places.iter().zip(&mut shuffles) {
                let (mut index, mut load) = ([0; WIDEST], [0; WIDEST]);
                for lane in 0..V::SAMPLES {
                    let from = place.offsets[lane].wrapping_sub(place.bases[lane * V::GROUPS / V::SAMPLES] as u16);
                    let [low, high] = [from.wrapping_add(gather.bytes[0]), from.wrapping_add(gather.bytes[1])];
                    (index[lane], load[lane]) = ((low % size) | ((high % size) << 8), (low / size) | ((high / size) << 8));
                }
                shuffles[number].0 = V::from_lanes(&index);
                for (count, pick) in shuffles[number].1.iter_mut().enumerate() {
                    *pick = V::pick(V::from_lanes(&index), V::from_lanes(&load), count as u8);
                }
            }
            for (term, given) in terms[number].iter_mut().zip(&gather.terms) {
                *term = (V::splat(given.mask), V::shift_by(given.shift));
            }
        }
        let mask = V::splat(job.recipe.gathers.first().map_or(0, |gather| gather.terms[0].mask));
        let count = job.recipe.gathers.iter().map(|gather| if TERMS > 2 { gather.count } else { TERMS }).max().unwrap_or(0);

        // The first and last blocks overlap the others, so that those can store to whole cache lines.
        let aligned = |place: &Place, pixel: usize| (place.output.addr() + 2 * pixel * step).is_multiple_of(2 * V::SAMPLES);
        let first = (0..V::SAMPLES).find(|pixel| aligned(&places[0], *pixel)).unwrap_or(0);
        let middle = (last + V::SAMPLES).saturating_sub(first) / V::SAMPLES;
        let large = 2 * job.pixels * job.channels >= STREAM_BYTES;
        let streams = large && OUT == job.channels && places.iter().take(OUT).all(|place| aligned(place, first));
        for (start, blocks, stream) in [(0, 1, false), (first, middle, streams), (last, 1, false)] {
            let (mut input, mut sample) = (job.input.as_ptr().wrapping_add(start * stride), start * step);
            for _ in 0..blocks {
                if large {
                    for line in 0..(LOADS * V::SAMPLES).div_ceil(32) {
                        V::prefetch(input.wrapping_add(AHEAD + 64 * line));
                    }
                }
                for out in 0..OUT {
                    let [low, high] = places[out].bases;
                    let mut samples = zero;
                    for ((index, picks), terms) in shuffles[out].iter().zip(&terms) {
                        let mut lanes = None;
                        for (load, pick) in picks.iter().enumerate() {
                            let from = input.add(load * V::GROUP_BYTES);
                            lanes = Some(V::merge(lanes, V::load([from.add(low), from.add(high)]), *index, *pick));
                        }
                        let lanes = lanes.unwrap_or(zero);
                        if TERMS == 0 {
                            samples = V::and(lanes, mask);
                        }
                        for (mask, shift) in terms.iter().take(count) {
                            samples = V::or(samples, V::shift(V::and(lanes, *mask), *shift));
                        }
                    }
                    let to = places[out].output.add(sample);
                    if stream { V::stream(samples, to) } else { V::store(samples, to) }
                }
                (input, sample) = (input.wrapping_add(V::SAMPLES * stride), sample + V::SAMPLES * step);
            }
            if stream {
                V::fence();
            }
        }
    }
}

/// Calls [`blocks`] for a vector's instructions. It is a function of its own for each shape, so that
/// a debug build does not put them all in one stack frame.
pub trait Runs: Vector {
    /// # Safety
    /// As [`blocks`].
    unsafe fn run<const LOADS: usize, const OUT: usize, const GATHERS: usize, const TERMS: usize>(pass: &Pass<'_>);
}

#[allow(unused_macros)]
macro_rules! runs {
    ($vector:ty, $features:literal) => {
        impl super::generic::Runs for $vector {
            #[target_feature(enable = $features)]
            #[inline(never)]
            unsafe fn run<const LOADS: usize, const OUT: usize, const GATHERS: usize, const TERMS: usize>(
                pass: &super::generic::Pass<'_>,
            ) {
                // SAFETY: the caller's promise.
                unsafe { super::generic::blocks::<Self, LOADS, OUT, GATHERS, TERMS>(pass) }
            }
        }
    };
}
#[allow(unused_imports)]
pub(super) use runs;

/// Picks the kernel for `outputs` vectors and this recipe.
///
/// # Safety
/// As [`blocks`].
unsafe fn shaped<V: Runs, const LOADS: usize>(pass: &Pass<'_>, outputs: usize) {
    let recipe = pass.job.recipe;
    let terms = recipe.gathers.iter().map(|gather| gather.count).max().unwrap_or(0);
    let plain = terms == 1 && recipe.gathers.first().is_some_and(|gather| gather.terms[0].shift == 0);
    macro_rules! run {
        ($gathers:literal, $terms:literal) => {
            match outputs {
                1 => V::run::<LOADS, 1, $gathers, $terms>(pass),
                2 => V::run::<LOADS, 2, $gathers, $terms>(pass),
                _ => V::run::<LOADS, 3, $gathers, $terms>(pass),
            }
        };
    }
    // SAFETY: the caller's promise.
    unsafe {
        match (recipe.count, terms) {
            (1, _) if plain => run!(1, 0),
            (1, ..=2) => run!(1, 2),
            (_, ..=2) => run!(2, 2),
            (1, _) => run!(1, 16),
            _ => run!(2, 16),
        }
    }
}

/// Decodes the first pixels of a job, and returns how many.
///
/// # Safety
/// The processor must have the instructions of `V`.
#[inline(always)]
pub unsafe fn decode<V: Runs>(job: &Job<'_>) -> usize {
    let gathers = job.recipe.gathers.iter().take(job.recipe.count);
    let (near, far) = gathers.flat_map(|gather| gather.bytes).fold((u16::MAX, 0), |(near, far), byte| (near.min(byte), far.max(byte)));
    let (block, group_lanes) = (V::SAMPLES * job.stride, V::GROUP_BYTES / 2);
    let mut places = [Place { offsets: [0; WIDEST], bases: [0; 2], output: job.outputs[0] }; Layout::MAX_CHANNELS];
    let mut span = 0;
    for (number, place) in places.iter_mut().enumerate().take(job.channels) {
        if let Some(starts) = job.starts {
            place.offsets = core::array::from_fn(|lane| (lane * job.stride) as u16 + starts[number]);
            place.output = job.outputs[number];
        } else {
            let offsets = job.recipe.offsets.get(number * V::SAMPLES..).and_then(<[u16]>::first_chunk);
            place.offsets = offsets.copied().unwrap_or_default();
            place.output = place.output.wrapping_add(number * V::SAMPLES);
        }
        for (group, base) in place.bases.iter_mut().enumerate().take(V::GROUPS) {
            let offsets = &place.offsets[group * group_lanes..][..group_lanes];
            let (low, high) = offsets.iter().fold((u16::MAX, 0), |(low, high), offset| (low.min(*offset), high.max(*offset)));
            *base = usize::from(low + near);
            span = span.max(usize::from(high + far) + 1 - *base);
        }
    }
    let Some(loads) = [1, 2, 3, 4, 6, 8].into_iter().find(|loads| loads * V::GROUP_BYTES >= span) else { return 0 };
    // Loads begin early enough to stay inside the block if they can, so that little is left over.
    let window = loads * V::GROUP_BYTES;
    for base in places.iter_mut().flat_map(|place| &mut place.bases) {
        *base = (*base).min(block.saturating_sub(window));
    }
    let reach = block.max(window);
    let Some(last) = job.input.len().checked_sub(reach).and_then(|room| room.checked_div(job.stride)) else { return 0 };
    let step = if job.starts.is_some() { 1 } else { job.channels };
    for some in places.get(..job.channels).unwrap_or_default().chunks(3) {
        let pass = &Pass { job, places: core::array::from_fn(|at| *some.get(at).unwrap_or(&places[0])), last, step };
        // SAFETY: the instructions are the caller's promise. No load ends more than `reach` bytes
        // after the start of its block, and a block at `last` has those. So it also has whole pixels
        // for all its lanes, and `Job::new` saw that the outputs hold every pixel.
        unsafe {
            match loads {
                1 => shaped::<V, 1>(pass, some.len()),
                2 => shaped::<V, 2>(pass, some.len()),
                3 => shaped::<V, 3>(pass, some.len()),
                4 => shaped::<V, 4>(pass, some.len()),
                6 => shaped::<V, 6>(pass, some.len()),
                _ => shaped::<V, 8>(pass, some.len()),
            }
        }
    }
    (last + V::SAMPLES).checked_div(job.split).unwrap_or(0)
}

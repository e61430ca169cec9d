//! Samples of a high and then a low byte, without vector instructions. A build for size unrolls
//! nothing, so this commonest layout is unrolled here.

use super::steps::Steps;
use crate::word::Word;

/// Whether four bytes can be loaded from any address. Of the Cortex-M cores, those without atomic
/// instructions are those without such loads.
const LOADS_ANYWHERE: bool = cfg!(target_has_atomic = "32");

/// Two bytes as a sample. Given a plain join, LLVM builds the wrong order first and then swaps it.
#[inline(always)]
fn join(high: u8, low: u8) -> u16 {
    (u16::from(high) << 8).wrapping_sub(u16::from(low).wrapping_neg())
}

/// Two samples from two high and two low bytes. A Cortex-M that can load a word from any address
/// does this with a load, a `rev16` and a store; one that cannot is quicker byte by byte.
#[inline(always)]
fn pair<W: Word>(first: &[W], second: &[W], out: &mut [u16]) {
    // As one pattern: matched in two steps, this takes up to a third more instructions.
    let (&[high_one, low_one, ..], &[high_two, low_two, ..], [one, two, ..]) = (first, second, out)
    else {
        return;
    };
    let bytes = [
        high_one.widen() as u8,
        low_one.widen() as u8,
        high_two.widen() as u8,
        low_two.widen() as u8,
    ];
    if !LOADS_ANYWHERE {
        *one = join(bytes[0], bytes[1]);
        *two = join(bytes[2], bytes[3]);
    } else {
        let word = u32::from_le_bytes(bytes).swap_bytes().rotate_left(16);
        *one = word as u16;
        *two = (word >> 16) as u16;
    }
}

/// Eight samples that lie `stride` words apart.
#[inline(always)]
fn eight<W: Word>(words: &[W], start: usize, stride: usize, out: &mut [u16; 8]) {
    let from = |index: usize| words.get(start + index * stride..).unwrap_or_default();
    pair(from(0), from(1), &mut out[0..]);
    pair(from(2), from(3), &mut out[2..]);
    pair(from(4), from(5), &mut out[4..]);
    pair(from(6), from(7), &mut out[6..]);
}

/// Decodes whole eights of two-byte samples into `out`, and returns what is left of both.
#[inline(always)]
pub fn eights<'a, 'b, W: Word>(
    steps: &Steps,
    words: &'a [W],
    stride: usize,
    start: u8,
    out: &'b mut [u16],
) -> (&'a [W], &'b mut [u16]) {
    if !steps.is_two_bytes() {
        return (words, out);
    }
    let (outs, out_rest) = out.as_chunks_mut();
    let mut words = words;
    for out in outs {
        let Some((block, rest)) = words.split_at_checked(8 * stride) else {
            break;
        };
        eight(block, start.into(), stride, out);
        words = rest;
    }
    (words, out_rest)
}

/// The two-byte sample at word `start` of a block whose length is a multiple of four. A Cortex-M
/// that can load four bytes from any address then has one load for each two neighbours.
#[inline(always)]
fn sample<W: Word>(block: &[W], start: usize) -> u16 {
    let byte = |at: usize| block.get(at).map_or(0, |word| word.widen() as u8);
    if !LOADS_ANYWHERE || start % 2 == 1 {
        return join(byte(start), byte(start + 1));
    }
    let four = block.as_chunks().0.get(start / 4).map(W::low_bytes);
    let both = u32::from_be_bytes(four.unwrap_or_default());
    let is_first = start.is_multiple_of(4);
    (if is_first { both >> 16 } else { both }) as u16
}

/// Sample `channel` of pixels `at` to `at + 3` of a block.
#[inline(always)]
fn four<W: Word>(steps: &Steps, block: &[W], channel: usize, at: usize, out: &mut [u16; 8]) {
    let first = at * steps.words + usize::from(steps.starts[channel]);
    out[at] = sample(block, first);
    out[at + 1] = sample(block, first + steps.words);
    out[at + 2] = sample(block, first + 2 * steps.words);
    out[at + 3] = sample(block, first + 3 * steps.words);
}

/// Decodes whole eights of pixels into three planes that hold just these pixels, and returns how
/// many pixels. One loop for all three keeps the offsets short.
#[inline(always)]
pub fn three_planes<W: Word>(steps: &Steps, words: &[W], planes: [&mut [u16]; 3]) -> usize {
    if !steps.is_two_bytes() {
        return 0;
    }
    let [first, second, third] = planes;
    let blocks = words.chunks_exact((8 * steps.words).max(1));
    let done = 8 * blocks.len();
    let outs = first
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(second.as_chunks_mut().0)
        .zip(third.as_chunks_mut().0);
    for (block, ((first, second), third)) in blocks.zip(outs) {
        four(steps, block, 0, 0, first);
        four(steps, block, 1, 0, second);
        four(steps, block, 2, 0, third);
        four(steps, block, 0, 4, first);
        four(steps, block, 1, 4, second);
        four(steps, block, 2, 4, third);
    }
    done
}

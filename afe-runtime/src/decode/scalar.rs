//! Decoding without vector instructions. Everything is inlined, so that a constant plan becomes
//! the loop that one would write by hand.

use super::Word;
use super::plan::{Move, Steps};

#[inline(always)]
fn moved<W: Word>(words: &[W], start: usize, step: &Move) -> u16 {
    let bits = words.get(start + usize::from(step.word)).map_or(0, |word| word.widen()) & step.mask;
    // The mask holds no bit that would come round, so one rotation serves both directions.
    bits.rotate_left(step.shift as u32 % 16)
}

/// The first four moves stand outside the loop, since a build for size unrolls nothing.
#[inline(always)]
fn sample<W: Word>(steps: &Steps, pixel: &[W], start: usize) -> u16 {
    let [a, b, c, d, rest @ ..] = &steps.moves;
    let mut sample = moved(pixel, start, a) | moved(pixel, start, b);
    if steps.count > 2 {
        sample |= moved(pixel, start, c) | moved(pixel, start, d);
        for step in rest.iter().take(steps.count.saturating_sub(4)) {
            sample |= moved(pixel, start, step);
        }
    }
    sample
}

#[inline(always)]
fn strided<W: Word>(steps: &Steps, words: &[W], stride: usize, start: usize, out: &mut [u16]) {
    for (pixel, out) in words.chunks_exact(stride.max(1)).zip(out) {
        *out = sample(steps, pixel, start);
    }
}

/// Two samples from four bytes: a load, a `rev16` and a store on a Cortex-M.
#[inline(always)]
fn pair<W: Word>(bytes: &[W; 4], out: &mut [u16; 2]) {
    let [a, b, c, d] = bytes;
    let word = u32::from_le_bytes([a.widen() as u8, b.widen() as u8, c.widen() as u8, d.widen() as u8]);
    let word = (word & 0x00FF_00FF) << 8 | (word >> 8) & 0x00FF_00FF;
    *out = [word as u16, (word >> 16) as u16];
}

#[inline(always)]
pub(super) fn interleaved<W: Word>(steps: &Steps, mut words: &[W], mut out: &mut [u16]) {
    let Some(stride) = steps.even_stride() else {
        let pixels = words.chunks_exact(steps.words.max(1));
        for (pixel, out) in pixels.zip(out.chunks_exact_mut(steps.channels.max(1))) {
            for (out, &start) in out.iter_mut().zip(&steps.starts) {
                *out = sample(steps, pixel, start.into());
            }
        }
        return;
    };
    if stride == 2 && steps.is_two_bytes() {
        let (blocks, rest) = words.as_chunks::<16>();
        let (outs, out_rest) = out.as_chunks_mut::<8>();
        for (block, out) in blocks.iter().zip(outs) {
            if let (([a, b, c, d], _), ([w, x, y, z], _)) = (block.as_chunks(), out.as_chunks_mut()) {
                pair(a, w);
                pair(b, x);
                pair(c, y);
                pair(d, z);
            }
        }
        (words, out) = (rest, out_rest);
    }
    strided(steps, words, stride, 0, out);
}

#[inline(always)]
pub(super) fn planar<W: Word>(steps: &Steps, words: &[W], planes: &mut [&mut [u16]]) {
    let [first, second, third, ..] = steps.starts.map(usize::from);
    match planes {
        [only] => interleaved(steps, words, only),
        [a, b, c] => {
            let outs = a.iter_mut().zip(b.iter_mut()).zip(c.iter_mut());
            for (pixel, ((a, b), c)) in words.chunks_exact(steps.words.max(1)).zip(outs) {
                *a = sample(steps, pixel, first);
                *b = sample(steps, pixel, second);
                *c = sample(steps, pixel, third);
            }
        }
        _ => {
            for (plane, &start) in planes.iter_mut().zip(&steps.starts) {
                strided(steps, words, steps.words, start.into(), plane);
            }
        }
    }
}

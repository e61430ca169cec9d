//! Decoding without vector instructions. Everything is inlined, so that a constant plan becomes
//! the loop that one would write by hand. A build for size unrolls nothing, so what matters on a
//! microcontroller is unrolled here.

use super::steps::{Move, Steps};
use crate::word::Word;

/// The pixels of `size` words. Unlike `chunks_exact`, this has no division and no panic.
#[inline(always)]
fn pixels<W>(mut words: &[W], size: usize) -> impl Iterator<Item = &[W]> {
    core::iter::from_fn(move || {
        let pixel;
        (pixel, words) = words.split_at_checked(size)?;
        Some(pixel)
    })
}

/// What one move gives to the sample that begins at word `start`.
#[inline(always)]
fn moved<W: Word>(words: &[W], start: usize, step: &Move) -> u16 {
    let word = words.get(start + usize::from(step.word));
    let bits = word.map_or(0, |word| word.widen()) & step.mask;
    // The mask holds no bit that would come round, so one rotation serves both directions.
    bits.rotate_left(step.shift as u32 % 16)
}

/// The sample that begins at word `start` of a pixel.
#[inline(always)]
fn sample<W: Word>(steps: &Steps, pixel: &[W], start: u8) -> u16 {
    let [first, second, third, fourth, rest @ ..] = &steps.moves;
    let start = usize::from(start);
    let mut sample = moved(pixel, start, first) | moved(pixel, start, second);
    if steps.count > 2 {
        sample |= moved(pixel, start, third) | moved(pixel, start, fourth);
        for step in rest.iter().take(steps.count.saturating_sub(4)) {
            sample |= moved(pixel, start, step);
        }
    }
    sample
}

/// Samples that lie `stride` words apart, one at a time.
#[inline(always)]
fn strided<W: Word>(steps: &Steps, words: &[W], stride: usize, start: u8, out: &mut [u16]) {
    for (pixel, out) in pixels(words, stride).zip(out) {
        *out = sample(steps, pixel, start);
    }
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
    // Of the Cortex-M cores, those without atomic instructions are those without such loads.
    if !cfg!(target_has_atomic = "32") {
        // Given a plain join, LLVM builds the wrong order first and then swaps it.
        let join =
            |high: u8, low: u8| (u16::from(high) << 8).wrapping_sub(u16::from(low).wrapping_neg());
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
fn eights<'a, 'b, W: Word>(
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

/// Samples that lie `stride` words apart, in the quickest way that their layout allows.
#[inline(always)]
fn channel<W: Word>(steps: &Steps, words: &[W], stride: usize, start: u8, out: &mut [u16]) {
    let (words, out) = eights(steps, words, stride, start, out);
    strided(steps, words, stride, start, out);
}

/// The sample that begins at word `start` of a pixel, in the lane that lies `lane` bits up.
#[inline(always)]
fn sample_in_lane<W: Word>(steps: &Steps, pixel: &[W], start: u8, lane: u8) -> u16 {
    let mut sample = 0;
    for step in steps.moves.iter().take(steps.count) {
        let word = pixel.get(usize::from(start) + usize::from(step.word));
        let own = word
            .map_or(0, |word| word.widen())
            .wrapping_shr(lane.into());
        sample |= (own & step.mask).rotate_left(step.shift as u32 % 16);
    }
    sample
}

/// As [`interleaved`], where a word has several lanes.
#[inline(always)]
fn interleaved_lanes<W: Word>(steps: &Steps, words: &[W], out: &mut [u16]) {
    let mut out = out.iter_mut();
    for pixel in pixels(words, steps.words.max(1)) {
        let places = steps.starts.iter().zip(steps.lanes).take(steps.channels);
        for ((start, lane), out) in places.zip(&mut out) {
            *out = sample_in_lane(steps, pixel, *start, lane);
        }
    }
}

/// As [`planar`], where a word has several lanes.
#[inline(always)]
fn planar_lanes<W: Word>(steps: &Steps, words: &[W], planes: &mut [&mut [u16]], from: usize) {
    let places = steps.starts.iter().zip(steps.lanes);
    for ((start, lane), plane) in places.zip(planes) {
        let plane = plane.get_mut(from..).unwrap_or_default();
        for (pixel, out) in pixels(words, steps.words).zip(plane) {
            *out = sample_in_lane(steps, pixel, *start, lane);
        }
    }
}

/// Turns what the bus carried into straight binary.
#[inline(always)]
fn undo_recoding(steps: &Steps, samples: &mut [u16]) {
    for sample in samples {
        *sample = steps.recoding.decode(*sample) & steps.present;
    }
}

/// Decodes with each pixel's samples side by side.
#[inline(always)]
pub(super) fn interleaved<W: Word>(steps: &Steps, words: &[W], out: &mut [u16]) {
    assemble(steps, words, out);
    if steps.recoding.is_some() {
        undo_recoding(steps, out);
    }
}

/// As [`interleaved`], but leaves the samples as the bus carried them.
#[inline(always)]
fn assemble<W: Word>(steps: &Steps, words: &[W], out: &mut [u16]) {
    if steps.has_lanes() {
        return interleaved_lanes(steps, words, out);
    }
    if let Some(stride) = steps.even_stride {
        return channel(steps, words, stride, 0, out);
    }
    let [first, second, third, ..] = steps.starts;
    if steps.channels == 3 {
        for (pixel, out) in pixels(words, steps.words).zip(out.as_chunks_mut().0) {
            *out = [
                sample(steps, pixel, first),
                sample(steps, pixel, second),
                sample(steps, pixel, third),
            ];
        }
        return;
    }
    let mut out = out.iter_mut();
    for pixel in pixels(words, steps.words.max(1)) {
        for (start, out) in steps.starts.iter().take(steps.channels).zip(&mut out) {
            *out = sample(steps, pixel, *start);
        }
    }
}

/// Decodes into one plane from pixel `from` on.
#[inline(always)]
fn plane<W: Word>(steps: &Steps, words: &[W], start: u8, out: &mut [u16], from: usize) {
    let out = out.get_mut(from..).unwrap_or_default();
    channel(steps, words, steps.words, start, out);
}

/// Decodes into each plane from pixel `from` on.
#[inline(always)]
pub(super) fn planar<W: Word>(steps: &Steps, words: &[W], planes: &mut [&mut [u16]], from: usize) {
    assemble_planes(steps, words, planes, from);
    if steps.recoding.is_some() {
        for plane in planes {
            undo_recoding(steps, plane.get_mut(from..).unwrap_or_default());
        }
    }
}

/// As [`planar`], but leaves the samples as the bus carried them.
#[inline(always)]
fn assemble_planes<W: Word>(steps: &Steps, words: &[W], planes: &mut [&mut [u16]], from: usize) {
    if steps.has_lanes() {
        planar_lanes(steps, words, planes, from);
    } else if let [first, second, third] = planes {
        plane(steps, words, steps.starts[0], first, from);
        plane(steps, words, steps.starts[1], second, from);
        plane(steps, words, steps.starts[2], third, from);
    } else {
        for (out, start) in planes.iter_mut().zip(steps.starts) {
            plane(steps, words, start, out, from);
        }
    }
}

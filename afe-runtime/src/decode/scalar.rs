//! Decoding without vector instructions. Everything is inlined, so that a constant plan becomes
//! the loop that one would write by hand.

use super::steps::{Move, Steps};
use super::two_bytes;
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

/// Samples that lie `stride` words apart, in the quickest way that their layout allows.
#[inline(always)]
fn channel<W: Word>(steps: &Steps, words: &[W], stride: usize, start: u8, out: &mut [u16]) {
    let (words, out) = two_bytes::eights(steps, words, stride, start, out);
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

/// A plane from pixel `from` on.
#[inline(always)]
fn after(plane: &mut [u16], from: usize) -> &mut [u16] {
    plane.get_mut(from..).unwrap_or_default()
}

/// Decodes into three planes that hold just these pixels.
#[inline(always)]
fn three_planes<W: Word>(steps: &Steps, words: &[W], planes: [&mut [u16]; 3]) {
    let [first, second, third] = planes;
    let done = two_bytes::three_planes(steps, words, [first, second, third]);
    let words = words.get(done * steps.words..).unwrap_or_default();
    strided(
        steps,
        words,
        steps.words,
        steps.starts[0],
        after(first, done),
    );
    strided(
        steps,
        words,
        steps.words,
        steps.starts[1],
        after(second, done),
    );
    strided(
        steps,
        words,
        steps.words,
        steps.starts[2],
        after(third, done),
    );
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
        three_planes(
            steps,
            words,
            [after(first, from), after(second, from), after(third, from)],
        );
    } else {
        for (out, start) in planes.iter_mut().zip(steps.starts) {
            channel(steps, words, steps.words, start, after(out, from));
        }
    }
}

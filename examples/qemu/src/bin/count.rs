//! Decodes one line in each way that `cargo xtask bench` counts instructions for.
#![no_std]
#![no_main]

use core::hint::black_box;

use afe_lm9823::modes::{Color6, Mono2};
use afe_runtime::correct::Correction;

const SAMPLES: usize = 1_536;
const PIXELS: usize = SAMPLES / 3;

/// Each sample's dark level, and a factor of one and a half. As constants, they take no RAM.
static DARK: [u16; SAMPLES] = [300; SAMPLES];
static FACTORS: [u16; SAMPLES] = [Correction::ONE / 2 * 3; SAMPLES];

#[inline(never)]
fn count_interleaved(words: &[u8], samples: &mut [u16]) -> bool {
    Mono2::decode(words, samples).is_ok()
}

#[inline(never)]
fn count_planar(words: &[u8], planes: [&mut [u16]; 3]) -> bool {
    Color6::decode_planar(words, planes).is_ok()
}

#[inline(never)]
fn count_corrected(words: &[u8], samples: &mut [u16], correction: &Correction<'_>) -> bool {
    Mono2::decode_corrected(words, samples, correction).is_ok()
}

#[inline(never)]
fn count_colour(words: &[u8], planes: [&mut [u16]; 3], corrections: &[Correction<'_>; 3]) -> bool {
    Color6::decode_planar_corrected(words, planes, corrections).is_ok()
}

#[inline(never)]
fn count_plain(words: &[u8], samples: &mut [u16]) {
    for (pair, sample) in words.chunks_exact(2).zip(samples) {
        *sample = u16::from_be_bytes([pair[0], pair[1]]);
    }
}

fn is_interleaved_right(words: &[u8], plain: &[u16]) -> bool {
    let mut samples = [0; SAMPLES];
    count_interleaved(black_box(words), black_box(&mut samples[..])) && samples == plain
}

fn are_planes_right(words: &[u8], plain: &[u16]) -> bool {
    let mut planes = [[0; PIXELS]; 3];
    let views = planes.each_mut().map(|plane| &mut plane[..]);
    let is_decoded = count_planar(black_box(words), black_box(views));
    let is_same = |(index, sample): (usize, &u16)| planes[index % 3][index / 3] == *sample;
    is_decoded && plain.iter().enumerate().all(is_same)
}

/// What the tables make of a sample.
fn corrected(sample: &u16) -> u16 {
    let signal = u32::from(sample.saturating_sub(300));
    u16::try_from((3 * signal).div_ceil(2)).unwrap_or(u16::MAX)
}

fn is_corrected_right(words: &[u8], plain: &[u16]) -> bool {
    let Ok(correction) = Correction::new(&DARK, &FACTORS, u16::MAX) else {
        return false;
    };
    let mut samples = [0; SAMPLES];
    let view = black_box(&mut samples[..]);
    let is_decoded = count_corrected(black_box(words), view, black_box(&correction));
    is_decoded && plain.iter().map(corrected).eq(samples.iter().copied())
}

fn is_colour_right(words: &[u8], plain: &[u16]) -> bool {
    let Ok(correction) = Correction::new(&DARK[..PIXELS], &FACTORS[..PIXELS], u16::MAX) else {
        return false;
    };
    let mut planes = [[0; PIXELS]; 3];
    let views = planes.each_mut().map(|plane| &mut plane[..]);
    let is_decoded = count_colour(
        black_box(words),
        black_box(views),
        black_box(&[correction; 3]),
    );
    let is_same =
        |(index, sample): (usize, &u16)| planes[index % 3][index / 3] == corrected(sample);
    is_decoded && plain.iter().enumerate().all(is_same)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let words: [u8; 2 * SAMPLES] = core::array::from_fn(|index| index as u8);
    let mut plain = [0; SAMPLES];
    count_plain(black_box(&words[..]), black_box(&mut plain[..]));
    let checks = [
        is_interleaved_right,
        are_planes_right,
        is_corrected_right,
        is_colour_right,
    ];
    qemu::exit(checks.iter().all(|check| black_box(check)(&words, &plain)))
}

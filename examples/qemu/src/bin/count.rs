//! Decodes one line in each way that `cargo xtask bench` counts instructions for.
#![no_std]
#![no_main]

use core::hint::black_box;

use afe_lm9823::modes::{Color6, Mono2};

const SAMPLES: usize = 1_536;

#[inline(never)]
fn count_interleaved(words: &[u8], samples: &mut [u16]) -> bool {
    Mono2::decode(words, samples).is_ok()
}

#[inline(never)]
fn count_planar(words: &[u8], planes: [&mut [u16]; 3]) -> bool {
    Color6::decode_planar(words, planes).is_ok()
}

#[inline(never)]
fn count_plain(words: &[u8], samples: &mut [u16]) {
    for (pair, sample) in words.chunks_exact(2).zip(samples) {
        *sample = u16::from_be_bytes([pair[0], pair[1]]);
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let words: [u8; 2 * SAMPLES] = core::array::from_fn(|index| index as u8);
    let mut ours = [0; SAMPLES];
    let mut plain = [0; SAMPLES];
    let mut planes = [[0; SAMPLES / 3]; 3];
    count_plain(black_box(&words[..]), black_box(&mut plain[..]));
    let decoded = count_interleaved(black_box(&words[..]), black_box(&mut ours[..]))
        && count_planar(
            black_box(&words[..]),
            black_box(planes.each_mut().map(|plane| &mut plane[..])),
        );
    let same = |(index, sample): (usize, &u16)| {
        ours[index] == *sample && planes[index % 3][index / 3] == *sample
    };
    qemu::exit(decoded && plain.iter().enumerate().all(same))
}

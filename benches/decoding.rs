//! Decoding beside its peers. `cargo xtask bench decoding` runs this and works out the ratios.
//!
//! A name is `group/case #round`. A size is that of the larger of input and output.

mod random;

use std::collections::HashSet;
use std::hint::black_box;
use std::time::Duration;

use afe_lm9823::modes::{Color6, Mono2};
use afe_runtime::correct::Correction;
use afe_runtime::decode::{Kernel, Plan, Word};
use afe_runtime::describe::Layout;
use criterion::{Criterion, SamplingMode};
use fearless_simd::{Level, dispatch, prelude::*};

const LINE: usize = 60_000;
const ROUNDS: usize = 18;
const RANDOM_LAYOUTS: u64 = 40;

/// One time through every case, at one size.
struct Round {
    criterion: Criterion,
    size_name: &'static str,
    size: usize,
    number: usize,
}

#[allow(unsafe_code, reason = "a peer's vector kernel")]
#[link(name = "yuv")]
unsafe extern "C" {
    fn SwapUVPlane(
        from: *const u8,
        from_stride: i32,
        to: *mut u8,
        to_stride: i32,
        pairs: i32,
        rows: i32,
    );
}

#[allow(unsafe_code, reason = "a peer's vector kernel")]
fn libyuv(words: &[u8], samples: &mut [u16]) {
    assert_eq!(words.len(), 2 * samples.len());
    // SAFETY: it reads and writes one row of so many pairs of bytes, which both buffers are.
    unsafe {
        SwapUVPlane(
            words.as_ptr(),
            0,
            samples.as_mut_ptr().cast(),
            0,
            samples.len() as i32,
            1,
        )
    }
}

/// The bytes that peers.py makes too.
fn words<W: Word>(count: usize) -> Vec<W> {
    let period = Vec::from_iter((0..251).map(W::narrow));
    let mut words = period.repeat(count.div_ceil(period.len()));
    words.truncate(count);
    words
}

impl Round {
    fn new(size_name: &'static str, size: usize, number: usize) -> Self {
        let criterion = Criterion::default()
            .sample_size(10)
            .nresamples(1_001)
            .without_plots()
            .warm_up_time(Duration::from_micros(500))
            .measurement_time(Duration::from_millis(1))
            .configure_from_args();
        Self {
            criterion,
            size_name,
            size,
            number,
        }
    }

    fn measure(&mut self, group: &str, case: &str, mut work: impl FnMut()) {
        let group = format!("{group} {}", self.size_name);
        let case = format!("{case} #{}", self.number);
        self.criterion
            .benchmark_group(group)
            .sampling_mode(SamplingMode::Flat)
            .bench_function(case, |bencher| bencher.iter(&mut work));
    }
}

/// For each byte of a vector of one plane, the byte of one load that goes there. A byte that comes
/// from another load is out of range, which gives zero.
#[inline(always)]
fn shuffle<S: Simd>(simd: S, plane: usize, load: usize) -> S::u8s {
    let size = S::u8s::LEN;
    S::u8s::from_fn(simd, |byte| {
        let in_block = byte / 2 * 6 + plane * 2 + 1 - byte % 2;
        let in_load = in_block.wrapping_sub(load * size);
        if in_load < size { in_load as u8 } else { 0xFF }
    })
}

/// Our colour kernel in `fearless_simd`'s portable vectors: three loads, and three shuffles for
/// each plane.
#[inline(always)]
fn portable<S: Simd>(simd: S, words: &[u8], planes: &mut [Vec<u16>]) {
    let size = S::u8s::LEN;
    let shuffles: [[S::u8s; 3]; 3] =
        std::array::from_fn(|plane| std::array::from_fn(|load| shuffle(simd, plane, load)));
    let [red, green, blue] = planes else { return };
    let outs = red
        .chunks_exact_mut(size / 2)
        .zip(green.chunks_exact_mut(size / 2))
        .zip(blue.chunks_exact_mut(size / 2));
    for (block, ((red, green), blue)) in words.chunks_exact(3 * size).zip(outs) {
        let first = S::u8s::from_slice(simd, &block[..size]);
        let second = S::u8s::from_slice(simd, &block[size..2 * size]);
        let third = S::u8s::from_slice(simd, &block[2 * size..]);
        for (out, picks) in [
            (red, shuffles[0]),
            (green, shuffles[1]),
            (blue, shuffles[2]),
        ] {
            let bytes = first.swizzle_dyn_precise(picks[0])
                | second.swizzle_dyn_precise(picks[1])
                | third.swizzle_dyn_precise(picks[2]);
            S::u16s::from_bytes(bytes).store_slice(out);
        }
    }
}

/// The cases that put each colour in a plane of its own.
fn planar_peers(round: &mut Round, words: &[u8]) {
    let mut planes = vec![vec![1; words.len() / 6]; 3];
    let level = Level::new();
    round.measure("peers", "portable", || {
        dispatch!(level, simd => portable(simd, black_box(words), &mut planes));
    });

    let [red, green, blue] = &mut planes[..] else {
        return;
    };
    round.measure("peers", "colour", || {
        Color6::decode_planar(black_box(words), [red, green, blue]).unwrap()
    });

    let loaded = Color6::rewired::<u8>(black_box(&[0, 1, 2, 3, 4, 5, 6, 7])).unwrap();
    for (case, kernel) in [
        ("loaded", Kernel::best()),
        ("retuned", Kernel::best().retuned()),
    ] {
        round.measure("peers", case, || {
            black_box(&loaded)
                .decode_planar_with(kernel, black_box(words), &mut [red, green, blue])
                .unwrap()
        });
    }

    round.measure("peers", "plain", || {
        let pixels = black_box(words).chunks_exact(6);
        let places = pixels.zip(&mut *red).zip(&mut *green).zip(&mut *blue);
        for (((pixel, red), green), blue) in places {
            [*red, *green, *blue] =
                [0, 2, 4].map(|at| u16::from_be_bytes([pixel[at], pixel[at + 1]]));
        }
    });
}

/// The cases that put all samples in one buffer.
fn interleaved_peers(round: &mut Round, words: &[u8]) {
    let mut samples = vec![1; words.len() / 2];
    round.measure("peers", "mono", || {
        Mono2::decode(black_box(words), &mut samples).unwrap()
    });
    round.measure("peers", "libyuv", || libyuv(black_box(words), &mut samples));

    let dark = vec![300; LINE / 2];
    let factors = vec![9_000; LINE / 2];
    let correction = Correction::new(&dark, &factors, u16::MAX).unwrap();
    round.measure("peers", "corrected", || {
        Color6::decode_corrected(black_box(words), &mut samples, &correction).unwrap()
    });
    round.measure("peers", "two passes", || {
        let lines = black_box(words).chunks(LINE);
        for (words, line) in lines.zip(samples.chunks_mut(LINE / 2)) {
            Color6::decode(words, line).unwrap();
            correction.apply(line).unwrap();
        }
    });
}

fn peers(round: &mut Round) {
    let words = words::<u8>(round.size);
    planar_peers(round, &words);
    interleaved_peers(round, &words);
}

fn memcpy(round: &mut Round, group: &str) {
    let from = vec![1u8; round.size];
    let mut to = vec![2u8; round.size];
    round.measure(group, "memcpy", || {
        black_box(&mut to).copy_from_slice(black_box(&from))
    });
}

/// Each vector kernel, or the scalar one where there is no other.
fn kernels<W: Word>(round: &mut Round, group: &str, layout: &Layout<'_>) {
    let wiring = &Plan::<W>::STRAIGHT[..layout.pins.into()];
    let plan = Plan::<W>::new(layout, wiring).unwrap();
    let bytes_in = plan.words() * size_of::<W>();
    let bytes_out = plan.channels() * size_of::<u16>();
    let pixels = round.size / bytes_in.max(bytes_out);
    let words = words::<W>(pixels * plan.words());
    let mut samples = vec![1; pixels * plan.channels()];
    let mut planes = vec![vec![1; pixels]; plan.channels()];
    let mut planes: Vec<&mut [u16]> = planes.iter_mut().map(Vec::as_mut_slice).collect();
    for kernel in Kernel::available() {
        if kernel == Kernel::SCALAR && kernel != Kernel::best() {
            continue;
        }
        round.measure(group, kernel.name(), || {
            plan.decode_with(kernel, black_box(&words), &mut samples)
                .unwrap()
        });
        if plan.channels() > 1 {
            let case = format!("{} to planes", kernel.name());
            round.measure(group, &case, || {
                plan.decode_planar_with(kernel, black_box(&words), &mut planes)
                    .unwrap()
            });
        }
    }
}

fn layout(round: &mut Round, group: &str, layout: &Layout<'_>) {
    memcpy(round, group);
    if layout.pins > 8 {
        kernels::<u16>(round, group, layout);
    } else {
        kernels::<u8>(round, group, layout);
    }
}

/// Modes with one layout run the same code, so each layout is measured under its first name.
fn built_in_layouts(round: &mut Round) {
    let arena = afe_codegen::Arena::new();
    let parts = afe_chips::FILES
        .iter()
        .flat_map(|(name, bytes)| afe_codegen::load(&arena, name, bytes).parts);
    let mut seen = HashSet::new();
    for part in parts {
        for mode in part.chip.modes {
            if seen.insert(format!("{:?}", mode.layout)) {
                let group = format!("built-in: {} {}", part.chip.name, mode.name);
                layout(round, &group, &mode.layout);
            }
        }
    }
}

fn random_layouts(round: &mut Round) {
    for seed in 0..RANDOM_LAYOUTS {
        let drawn = random::Drawn::new(seed);
        let group = format!("random: seed {seed}, {}", drawn.summary());
        layout(round, &group, &drawn.layout());
    }
}

/// Work on a neighbouring core can halve a kernel's speed for seconds at a time. So each case is
/// measured briefly, in rounds that lie far apart.
fn main() {
    for number in 0..ROUNDS {
        let mut small = Round::new("60 KB", LINE, number);
        peers(&mut small);
        built_in_layouts(&mut small);
        random_layouts(&mut small);

        // The layouts take minutes at this size, and wait on memory more than on the core.
        let mut large = Round::new("192 MB", 192_000_000, number);
        if number % 3 == 0 {
            peers(&mut large);
        }
        if number % 6 == 1 {
            built_in_layouts(&mut large);
        }
        if number == ROUNDS / 2 {
            random_layouts(&mut large);
        }
    }
}

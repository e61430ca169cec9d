//! Decoding beside its peers. `cargo xtask bench decoding` runs this and works out the ratios.
//!
//! A name is `group/case`. A size is that of the larger of input and output.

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
const SIZES: [(&str, usize); 2] = [("60 KB", LINE), ("192 MB", 192_000_000)];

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
    (0..count)
        .map(|index| W::narrow((index % 251) as u16))
        .collect()
}

fn measure(criterion: &mut Criterion, group: &str, case: &str, mut work: impl FnMut()) {
    let mut group = criterion.benchmark_group(group);
    group
        .sampling_mode(SamplingMode::Flat)
        .bench_function(case, |bencher| bencher.iter(&mut work));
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
fn planar_peers(criterion: &mut Criterion, group: &str, words: &[u8]) {
    let pixels = words.len() / 6;
    let mut planes = vec![vec![1; pixels]; 3];
    let [red, green, blue] = &mut planes[..] else {
        return;
    };
    measure(criterion, group, "colour", || {
        Color6::decode_planar(black_box(words), [red, green, blue]).unwrap()
    });

    let loaded = Color6::rewired::<u8>(black_box(&[0, 1, 2, 3, 4, 5, 6, 7])).unwrap();
    measure(criterion, group, "loaded", || {
        black_box(&loaded)
            .decode_planar(black_box(words), &mut [red, green, blue])
            .unwrap()
    });

    measure(criterion, group, "plain", || {
        let pixels = black_box(words).chunks_exact(6);
        let places = pixels.zip(&mut *red).zip(&mut *green).zip(&mut *blue);
        for (((pixel, red), green), blue) in places {
            [*red, *green, *blue] =
                [0, 2, 4].map(|at| u16::from_be_bytes([pixel[at], pixel[at + 1]]));
        }
    });

    let mut theirs = vec![vec![1; pixels]; 3];
    let level = Level::new();
    measure(criterion, group, "portable", || {
        dispatch!(level, simd => portable(simd, black_box(words), &mut theirs));
    });
}

/// The cases that put all samples in one buffer.
fn interleaved_peers(criterion: &mut Criterion, group: &str, words: &[u8]) {
    let mut samples = vec![1; words.len() / 2];
    measure(criterion, group, "mono", || {
        Mono2::decode(black_box(words), &mut samples).unwrap()
    });

    let dark = vec![300; LINE / 2];
    let factors = vec![9_000; LINE / 2];
    let correction = Correction::new(&dark, &factors, u16::MAX).unwrap();
    measure(criterion, group, "corrected", || {
        let lines = black_box(words).chunks(LINE);
        for (words, line) in lines.zip(samples.chunks_mut(LINE / 2)) {
            Color6::decode(words, line).unwrap();
            correction.apply(line).unwrap();
        }
    });

    measure(criterion, group, "libyuv", || {
        libyuv(black_box(words), &mut samples)
    });
}

fn peers(criterion: &mut Criterion) {
    for (size_name, size) in SIZES {
        let group = format!("peers {size_name}");
        let words = words::<u8>(size);
        planar_peers(criterion, &group, &words);
        interleaved_peers(criterion, &group, &words);
    }
}

fn memcpy(criterion: &mut Criterion, group: &str, size: usize) {
    let from = vec![1u8; size];
    let mut to = vec![2u8; size];
    measure(criterion, group, "memcpy", || {
        black_box(&mut to).copy_from_slice(black_box(&from))
    });
}

/// Each vector kernel, or the scalar one where there is no other.
fn kernels<W: Word>(criterion: &mut Criterion, group: &str, plan: &Plan<W>, words: &[W]) {
    let pixels = words.len() / plan.words();
    let mut samples = vec![1; pixels * plan.channels()];
    let mut planes = vec![vec![1; pixels]; plan.channels()];
    let mut planes: Vec<&mut [u16]> = planes.iter_mut().map(Vec::as_mut_slice).collect();
    for kernel in Kernel::available() {
        if kernel == Kernel::SCALAR && kernel != Kernel::best() {
            continue;
        }
        measure(criterion, group, kernel.name(), || {
            plan.decode_with(kernel, black_box(words), &mut samples)
                .unwrap()
        });
        if plan.channels() > 1 {
            let case = format!("{} planes", kernel.name());
            measure(criterion, group, &case, || {
                plan.decode_planar_with(kernel, black_box(words), &mut planes)
                    .unwrap()
            });
        }
    }
}

fn layout<W: Word>(criterion: &mut Criterion, name: &str, layout: &Layout<'_>) {
    let wiring = &Plan::<W>::STRAIGHT[..layout.pins.into()];
    let plan = Plan::<W>::new(layout, wiring).unwrap();
    let bytes_in = plan.words() * size_of::<W>();
    let bytes_out = plan.channels() * size_of::<u16>();
    for (size_name, size) in SIZES {
        let group = format!("{name} {size_name}");
        let pixels = size / bytes_in.max(bytes_out);
        let words = words::<W>(pixels * plan.words());
        memcpy(criterion, &group, size);
        kernels(criterion, &group, &plan, &words);
    }
}

/// Modes with one layout run the same code, so each layout is measured under its first name.
fn layouts(criterion: &mut Criterion) {
    let arena = afe_codegen::Arena::new();
    let parts = afe_chips::FILES
        .iter()
        .flat_map(|(name, bytes)| afe_codegen::load(&arena, name, bytes).parts);
    let mut seen = HashSet::new();
    for part in parts {
        for mode in part.chip.modes {
            if !seen.insert(format!("{:?}", mode.layout)) {
                continue;
            }
            let name = format!("{} {}", part.chip.name, mode.name);
            if mode.layout.pins > 8 {
                layout::<u16>(criterion, &name, &mode.layout);
            } else {
                layout::<u8>(criterion, &name, &mode.layout);
            }
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .nresamples(1_001)
        .without_plots()
        .warm_up_time(Duration::from_millis(40))
        .measurement_time(Duration::from_millis(200))
        .configure_from_args();
    peers(&mut criterion);
    layouts(&mut criterion);
}

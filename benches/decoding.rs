//! Decoding beside its peers. `cargo xtask bench decoding` runs this and works out the ratios.
//!
//! A name is `group/case`. A size is that of the larger of input and output.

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

/// Our colour kernel in `fearless_simd`'s portable vectors: three loads and three shuffles for each plane.
#[inline(always)]
fn portable<S: Simd>(simd: S, words: &[u8], planes: &mut [Vec<u16>]) {
    let size = S::u8s::LEN;
    let picks: [[S::u8s; 3]; 3] = std::array::from_fn(|plane| {
        std::array::from_fn(|load| {
            let from =
                |byte: usize| (byte / 2 * 6 + plane * 2 + 1 - byte % 2).wrapping_sub(load * size);
            S::u8s::from_fn(simd, |byte| {
                if from(byte) < size {
                    from(byte) as u8
                } else {
                    0xFF
                }
            })
        })
    });
    let [red, green, blue] = planes else { return };
    let outs = red
        .chunks_exact_mut(size / 2)
        .zip(green.chunks_exact_mut(size / 2))
        .zip(blue.chunks_exact_mut(size / 2));
    for (block, ((red, green), blue)) in words.chunks_exact(3 * size).zip(outs) {
        let a = S::u8s::from_slice(simd, &block[..size]);
        let b = S::u8s::from_slice(simd, &block[size..2 * size]);
        let c = S::u8s::from_slice(simd, &block[2 * size..]);
        for (out, [x, y, z]) in [(red, picks[0]), (green, picks[1]), (blue, picks[2])] {
            let bytes =
                a.swizzle_dyn_precise(x) | b.swizzle_dyn_precise(y) | c.swizzle_dyn_precise(z);
            S::u16s::from_bytes(bytes).store_slice(out);
        }
    }
}

fn peers(criterion: &mut Criterion, size_name: &str, size: usize) {
    let (words, group) = (words::<u8>(size), &format!("peers {size_name}"));
    let (mut samples, mut planes) = (vec![1; size / 2], vec![vec![1; size / 6]; 3]);
    let loaded = Color6::rewired::<u8>(black_box(&[0, 1, 2, 3, 4, 5, 6, 7])).unwrap();
    let [red, green, blue] = &mut planes[..] else {
        return;
    };
    measure(criterion, group, "colour", || {
        Color6::decode_planar(black_box(&words), [red, green, blue]).unwrap()
    });
    measure(criterion, group, "loaded", || {
        black_box(&loaded)
            .decode_planar(black_box(&words), &mut [red, green, blue])
            .unwrap()
    });
    measure(criterion, group, "plain", || {
        for (((pixel, red), green), blue) in black_box(&words)
            .chunks_exact(6)
            .zip(&mut *red)
            .zip(&mut *green)
            .zip(&mut *blue)
        {
            [*red, *green, *blue] =
                [0, 2, 4].map(|at| u16::from_be_bytes([pixel[at], pixel[at + 1]]));
        }
    });
    let (mut theirs, level) = (vec![vec![1; size / 6]; 3], Level::new());
    measure(
        criterion,
        group,
        "portable",
        || dispatch!(level, simd => portable(simd, black_box(&words), &mut theirs)),
    );
    measure(criterion, group, "mono", || {
        Mono2::decode(black_box(&words), &mut samples).unwrap()
    });
    let (dark, factors) = (vec![300; LINE / 2], vec![9_000; LINE / 2]);
    let correction = Correction::new(&dark, &factors, u16::MAX).unwrap();
    measure(criterion, group, "corrected", || {
        for (words, line) in black_box(&words)
            .chunks(LINE)
            .zip(samples.chunks_mut(LINE / 2))
        {
            Color6::decode(words, line)
                .and_then(|()| correction.apply(line))
                .unwrap();
        }
    });
    measure(criterion, group, "libyuv", || {
        libyuv(black_box(&words), &mut samples)
    });
}

fn layout<W: Word>(criterion: &mut Criterion, name: &str, layout: &Layout<'_>) {
    let plan = Plan::<W>::new(layout, &Plan::<W>::STRAIGHT[..layout.pins.into()]).unwrap();
    for (size_name, size) in SIZES {
        let pixels = size / (plan.words() * size_of::<W>()).max(2 * plan.channels());
        let (words, group) = (
            words::<W>(pixels * plan.words()),
            &format!("{name} {size_name}"),
        );
        let (from, mut to) = (vec![1u8; size], vec![2u8; size]);
        measure(criterion, group, "memcpy", || {
            black_box(&mut to).copy_from_slice(black_box(&from))
        });
        drop((from, to));
        let (mut samples, mut planes) = (
            vec![1; pixels * plan.channels()],
            vec![vec![1; pixels]; plan.channels()],
        );
        let mut planes: Vec<&mut [u16]> = planes.iter_mut().map(Vec::as_mut_slice).collect();
        for kernel in Kernel::available()
            .filter(|kernel| *kernel != Kernel::SCALAR || *kernel == Kernel::best())
        {
            measure(criterion, group, kernel.name(), || {
                plan.decode_with(kernel, black_box(&words), &mut samples)
                    .unwrap()
            });
            if plan.channels() > 1 {
                let case = format!("{} planes", kernel.name());
                measure(criterion, group, &case, || {
                    plan.decode_planar_with(kernel, black_box(&words), &mut planes)
                        .unwrap()
                });
            }
        }
    }
}

fn main() {
    let criterion = Criterion::default()
        .sample_size(20)
        .nresamples(1_001)
        .without_plots();
    let criterion = criterion
        .warm_up_time(Duration::from_millis(40))
        .measurement_time(Duration::from_millis(200));
    let criterion = &mut criterion.configure_from_args();
    SIZES
        .into_iter()
        .for_each(|(name, size)| peers(criterion, name, size));

    // Modes with one layout run the same code, so each layout is measured under its first name.
    let (arena, mut seen) = (afe_codegen::Arena::new(), std::collections::HashSet::new());
    for part in afe_chips::FILES
        .iter()
        .flat_map(|(name, bytes)| afe_codegen::load(&arena, name, bytes).parts)
    {
        for mode in part
            .chip
            .modes
            .iter()
            .filter(|mode| seen.insert(format!("{:?}", mode.layout)))
        {
            let name = &format!("{} {}", part.chip.name, mode.name);
            if mode.layout.pins > 8 {
                layout::<u16>(criterion, name, &mode.layout)
            } else {
                layout::<u8>(criterion, name, &mode.layout)
            }
        }
    }
}

//! Every kernel that this processor has, against the reference. These are here and not with the
//! workspace's tests so that they can be built for another processor by themselves.

use afe_runtime::correct::Correction;
use afe_runtime::decode::{Kernel, NOT_WIRED, Plan, Word, reference};
use afe_runtime::describe::{Layout, Piece, Recoding};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

#[derive(Clone, Debug)]
struct Case {
    pins: u8,
    words: u8,
    starts: Vec<u8>,
    lanes: Vec<u8>,
    pieces: Vec<Piece>,
    map: Vec<u8>,
    recoding: Recoding,
}

/// A sample of `bits` bits on all but `spare` of the pins, with each word sent `repeats` times.
#[derive(Clone, Copy, Debug)]
struct Shape {
    pins: u8,
    spare: u8,
    bits: u8,
    repeats: u8,
    /// Words after the last sample of a pixel.
    idle: u8,
}

impl Shape {
    fn pieces(self) -> Vec<Piece> {
        let used = self.pins.saturating_sub(self.spare).max(1);
        let mut pieces = Vec::new();
        let mut left = self.bits;
        while left > 0 {
            let width = used.min(left);
            left -= width;
            for _ in 0..self.repeats {
                pieces.push(Piece {
                    word: pieces.len() as u8,
                    pin: self.pins - width,
                    bit: left,
                    width,
                });
            }
        }
        pieces
    }
}

impl Case {
    fn new(shape: Shape, order: Vec<u8>, map: Vec<u8>) -> Self {
        let pieces = shape.pieces();
        let sample_words = pieces.len() as u8;
        let places = order.iter().filter(|place| **place < 56 / sample_words);
        let starts: Vec<u8> = places.map(|place| place * sample_words).collect();
        Self {
            pins: shape.pins,
            words: starts.len() as u8 * sample_words + shape.idle,
            starts,
            lanes: Vec::new(),
            pieces,
            map: map[..shape.pins.into()].to_vec(),
            recoding: Recoding::NONE,
        }
    }

    /// Two such buses side by side, `spacing` pins apart. The second may arrive lower than the first.
    fn doubled(mut self, spacing: u8, is_swapped: bool) -> Self {
        self.starts.truncate(8);
        self.lanes.resize(self.starts.len(), 0);
        let higher = Vec::from_iter(self.lanes.iter().map(|lane| lane + self.pins));
        self.lanes.extend(higher);
        self.starts = self.starts.repeat(2);
        let raised = self.map.iter().map(|bit| bit.saturating_add(spacing));
        self.map.extend(Vec::from_iter(raised));
        self.map
            .rotate_left(usize::from(self.pins * u8::from(is_swapped)));
        self.pins *= 2;
        self
    }

    fn layout(&self) -> Layout<'_> {
        Layout {
            pins: self.pins,
            words: self.words,
            starts: &self.starts,
            lanes: &self.lanes,
            pieces: &self.pieces,
            recoding: self.recoding,
        }
    }

    /// `skew` moves the buffers off their alignment, and a stream is fed `piece` words at a time.
    fn check<W: Word>(&self, noise: &[u16], skew: usize, piece: usize) {
        let layout = self.layout();
        let plan = Plan::<W>::new(&layout, &self.map).unwrap();
        let all: Vec<W> = noise.iter().map(|word| W::narrow(*word)).collect();
        let skewed = &all[skew.min(all.len())..];
        let words = &skewed[skewed.len() % plan.words()..];
        let expected = reference::samples(&layout, &self.map, words).collect();
        let trial = Trial {
            plan: &plan,
            words,
            expected,
        };
        for kernel in Kernel::available() {
            let kernel = match piece % 4 {
                0 => kernel.for_job(usize::MAX),
                1 => kernel.for_job(usize::MAX).retuned(),
                2 => kernel.retuned(),
                _ => kernel,
            };
            trial.check_interleaved(kernel, skew);
            trial.check_planar(kernel, |channel| skew * (1 + channel * (piece / 4 % 2)));
            trial.check_corrected(kernel, piece as u32);
        }
        trial.check_stream(piece);
    }
}

/// Whole pixels, and the samples that the reference finds in them.
struct Trial<'a, W: Word> {
    plan: &'a Plan<W>,
    words: &'a [W],
    expected: Vec<u16>,
}

impl<W: Word> Trial<'_, W> {
    fn check_interleaved(&self, kernel: Kernel, before: usize) {
        let length = self.expected.len();
        let mut out = guarded(vec![1; length], before);
        let view = &mut out[before..][..length];
        self.plan.decode_with(kernel, self.words, view).unwrap();
        let wanted = guarded(self.expected.clone(), before);
        assert!(out == wanted, "{} interleaved", kernel.name());
    }

    fn check_planar(&self, kernel: Kernel, before: impl Fn(usize) -> usize) {
        let channels = self.plan.channels();
        let pixels = self.words.len() / self.plan.words();
        let mut planes: Vec<_> = (0..channels)
            .map(|channel| guarded(vec![1; pixels], before(channel)))
            .collect();
        let mut views = Vec::new();
        for (channel, plane) in planes.iter_mut().enumerate() {
            views.push(&mut plane[before(channel)..][..pixels]);
        }
        self.plan
            .decode_planar_with(kernel, self.words, &mut views)
            .unwrap();
        for (channel, plane) in planes.iter().enumerate() {
            let samples = self.expected.iter().skip(channel).step_by(channels);
            let wanted = guarded(samples.copied().collect(), before(channel));
            assert!(*plane == wanted, "{} plane {channel}", kernel.name());
        }
    }

    /// Twice the words are two lines.
    fn check_corrected(&self, kernel: Kernel, seed: u32) {
        let channels = self.plan.channels();
        let length = self.expected.len();
        let dark = Vec::from_iter(noise(length, seed).iter().map(|dark| dark >> (seed % 16)));
        let factors = noise(length, !seed);
        let max = u16::MAX >> (seed % 3);
        let exact = |at: usize| {
            let signal = f64::from(self.expected[at]) - f64::from(dark[at]);
            let scaled = signal * f64::from(factors[at]) / 8_192.0;
            scaled.round().clamp(0.0, max.into()) as u16
        };
        let wanted = Vec::from_iter((0..length).map(exact));
        let words = self.words.repeat(2);

        let correction = Correction::new(&dark, &factors, max).unwrap();
        let mut line = self.expected.clone();
        correction.apply_with(kernel, &mut line).unwrap();
        assert!(line == wanted, "{} in place", kernel.name());
        let mut lines = vec![1; 2 * length];
        self.plan
            .decode_corrected_with(kernel, &words, &mut lines, &correction)
            .unwrap();
        assert!(lines == wanted.repeat(2), "{} corrected", kernel.name());

        let split = |all: &[u16]| -> Vec<Vec<u16>> {
            let plane = |channel| {
                all.iter()
                    .skip(channel)
                    .step_by(channels)
                    .copied()
                    .collect()
            };
            (0..channels).map(plane).collect()
        };
        let [dark, factors] = [split(&dark), split(&factors)];
        let of_plane = |plane: usize| Correction::new(&dark[plane], &factors[plane], max).unwrap();
        let corrections = Vec::from_iter((0..channels).map(of_plane));
        let mut planes = split(&vec![1; 2 * length]);
        let mut views = Vec::from_iter(planes.iter_mut().map(Vec::as_mut_slice));
        self.plan
            .decode_planar_corrected_with(kernel, &words, &mut views, &corrections)
            .unwrap();
        assert!(
            planes == split(&lines),
            "{} corrected planes",
            kernel.name()
        );
    }

    fn check_stream(&self, piece: usize) {
        let mut line = vec![0; self.expected.len()];
        let mut lines = 0;
        let Ok(mut stream) = self.plan.stream(&mut line) else {
            assert!(self.expected.is_empty(), "a line of pixels was refused");
            return;
        };
        for words in self.words.chunks(piece) {
            stream.feed(words, |_| lines += 1);
        }
        assert!(lines == 1 && line == self.expected, "stream");
    }
}

/// Each output has guards on both sides, which must come through untouched.
fn guarded(samples: Vec<u16>, before: usize) -> Vec<u16> {
    [vec![0xA5A5; before], samples, vec![0xA5A5; 40]].concat()
}

fn cases(word_bits: u8) -> impl Strategy<Value = Case> {
    let pins = prop_oneof![Just(word_bits), 2..=word_bits];
    let spare = prop_oneof![3 => Just(0), 1 => Just(4), 1 => 0u8..5];
    let bits = prop_oneof![Just(16), 4u8..=16];
    let repeats = 1u8..=2;
    let idle = prop_oneof![Just(0), 0u8..8];
    let shape =
        (pins, spare, bits, repeats, idle).prop_map(|(pins, spare, bits, repeats, idle)| Shape {
            pins,
            spare,
            bits,
            repeats,
            idle,
        });
    let order = prop_oneof![4 => 1u8..=3, 1 => 4u8..=16]
        .prop_flat_map(|count| Just((0..count).collect::<Vec<_>>()).prop_shuffle());
    let straight: Vec<u8> = (0..word_bits).collect();
    let map = prop_oneof![3 => Just(straight.clone()), 1 => Just(straight).prop_shuffle()];
    let unwired = prop_oneof![4 => Just(0), 1 => 1usize..=4];
    let recoding = prop_oneof![2 => Just((0, false)), 1 => any::<(u16, bool)>()];
    let all = (shape, order, map, unwired, recoding);
    all.prop_map(|(shape, order, mut map, unwired, (flip, is_gray))| {
        map[..unwired].fill(NOT_WIRED);
        Case {
            recoding: Recoding { flip, is_gray },
            ..Case::new(shape, order, map)
        }
    })
}

fn noise(length: usize, seed: u32) -> Vec<u16> {
    let word = |index: u32| {
        let mixed = (index ^ seed).wrapping_mul(0x9E37_79B9).rotate_left(15);
        (mixed.wrapping_mul(0x85EB_CA6B) >> 16) as u16
    };
    (0..length as u32).map(word).collect()
}

proptest! {
    #![proptest_config(Config {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn bytes(
        case in cases(8),
        length in 0usize..2500,
        seed: u32,
        skew in 0usize..33,
        piece in 1usize..900,
    ) {
        case.check::<u8>(&noise(length, seed), skew, piece);
    }

    #[test]
    fn lanes(case in cases(8), is_swapped: bool, length in 0usize..1500, seed: u32) {
        case.doubled(8, is_swapped).check::<u16>(&noise(length, seed), 1, 100);
    }

    #[test]
    fn narrow_lanes(case in cases(4), is_swapped: bool, length in 0usize..2500, seed: u32) {
        case.doubled(4, is_swapped).check::<u8>(&noise(length, seed), 1, 100);
    }

    #[test]
    fn lanes_across_bytes(case in cases(6), is_swapped: bool, length in 0usize..2500, seed: u32) {
        case.doubled(6, is_swapped).check::<u16>(&noise(length, seed), 1, 100);
    }

    #[test]
    fn four_lanes(case in cases(4), is_swapped: bool, length in 0usize..2500, seed: u32) {
        let case = case.doubled(4, is_swapped).doubled(8, false);
        case.check::<u16>(&noise(length, seed), 1, 100);
    }

    #[test]
    fn wide_words(
        case in cases(16),
        length in 0usize..1500,
        seed: u32,
        skew in 0usize..33,
        piece in 1usize..900,
    ) {
        case.check::<u16>(&noise(length, seed), skew, piece);
    }
}

/// Only long outputs are aligned, and so stored past the cache.
#[test]
fn long_lines_in_each_tuning() {
    for channels in [1, 2, 3, 4, 7] {
        let shape = Shape {
            pins: 8,
            spare: 0,
            bits: 16,
            repeats: 1,
            idle: channels % 2,
        };
        let case = Case::new(shape, (0..channels).rev().collect(), (0..8).collect());
        let words = noise(4_500 * usize::from(case.words), 7);
        for tuning in 0..3 {
            case.check::<u8>(&words, 8 * tuning, 800 + tuning);
        }
    }
}

#[test]
fn a_correction_must_fit_the_lines() {
    let layout = Layout {
        words: 2,
        starts: &[0, 1],
        pieces: &[Piece::new(7, 0, 0, 0)],
        ..Layout::BASE
    };
    let plan = Plan::<u8>::new(&layout, &Plan::<u8>::STRAIGHT[..8]).unwrap();
    let table = [0; 4];
    let of = |samples: usize| Correction::new(&table[..samples], &table[..samples], 255).unwrap();
    let mut line = [7; 6];
    let mut refusal = |samples| {
        plan.decode_corrected(&[1; 6], &mut line, &of(samples))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        refusal(4),
        "6 samples are not whole lines of the 4 that are corrected"
    );
    assert_eq!(
        refusal(0),
        "6 samples are not whole lines of the 0 that are corrected"
    );
    assert_eq!(refusal(3), "an output holds 3 samples, but must hold 4");

    let (first, second) = line.split_at_mut(3);
    for corrections in [&[of(3)][..], &[of(3), of(1)], &[of(2), of(2)]] {
        assert!(
            plan.decode_planar_corrected(&[1; 6], &mut [first, second], corrections)
                .is_err()
        );
    }
    assert_eq!(line, [7; 6]);
}

#[test]
fn a_processor_with_vectors_uses_them() {
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    assert_eq!(
        Kernel::best() != Kernel::SCALAR,
        std::arch::is_x86_feature_detected!("avx2")
    );
    assert_eq!(
        Kernel::best().name() == "NEON",
        cfg!(target_arch = "aarch64")
    );
}

/// The 4-bit reflected binary code, from any textbook.
#[test]
fn gray_code_counts_up() {
    let codes = [0, 1, 3, 2, 6, 7, 5, 4, 12, 13, 15, 14, 10, 11, 9, 8].repeat(10);
    let recoding = Recoding {
        flip: 0,
        is_gray: true,
    };
    let layout = Layout {
        pins: 4,
        pieces: &[Piece::new(3, 0, 0, 0)],
        recoding,
        ..Layout::BASE
    };
    let plan = Plan::<u8>::new(&layout, &[0, 1, 2, 3]).unwrap();
    for kernel in Kernel::available() {
        let mut samples = vec![0; codes.len()];
        plan.decode_with(kernel, &codes, &mut samples).unwrap();
        assert_eq!(samples, Vec::from_iter(0..16).repeat(10));
    }
    for (count, code) in (0..16).zip(codes) {
        assert_eq!(recoding.encode(count), code.into());
    }
}

#[test]
fn lanes_codes_narrow_buses_and_many_planes_are_not_left_to_scalar_code() {
    let shape = |pins, bits| Shape {
        pins,
        spare: 0,
        bits,
        repeats: 1,
        idle: 0,
    };
    let case = |shape, count| Case::new(shape, (0..count).collect(), (0..16).collect());
    let gray = Recoding {
        flip: 1,
        is_gray: true,
    };
    let cases = [
        case(shape(16, 16), 16),
        case(shape(2, 16), 3),
        case(shape(5, 16), 9),
        case(shape(8, 16), 6).doubled(8, false),
        case(shape(6, 12), 3).doubled(6, false),
        case(shape(4, 16), 2).doubled(4, false).doubled(8, false),
        Case {
            recoding: gray,
            ..case(shape(14, 14), 1)
        },
    ];
    const PIXELS: usize = 3_000;
    for case in cases {
        let plan = Plan::<u16>::new(&case.layout(), &case.map).unwrap();
        let words = noise(PIXELS * plan.words(), 1);
        let mut samples = vec![0; PIXELS * plan.channels()];
        for kernel in Kernel::available().filter(|kernel| *kernel != Kernel::SCALAR) {
            let interleaved = plan.vector_pixels(kernel, &words, &mut [&mut samples]);
            let mut planes: Vec<_> = samples.chunks_mut(PIXELS).collect();
            let planar = plan.vector_pixels(kernel, &words, &mut planes);
            let left = PIXELS - interleaved.min(planar);
            assert!(left < 64, "{} leaves {left} of {case:?}", kernel.name());
        }
        case.check::<u16>(&words, 0, 100);
    }
}

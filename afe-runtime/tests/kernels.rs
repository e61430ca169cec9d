//! Every kernel that this processor has, against the reference. These are here and not with the
//! workspace's tests so that they can be built for another processor by themselves.

use afe_runtime::decode::{Kernel, Plan, Word, reference};
use afe_runtime::describe::{Layout, Piece};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

#[derive(Clone, Debug)]
struct Case {
    pins: u8,
    words: u8,
    starts: Vec<u8>,
    pieces: Vec<Piece>,
    map: Vec<u8>,
}

impl Case {
    /// A sample of `bits` bits, `used` to a word, with each word sent `repeats` times.
    fn new(
        (pins, spare, bits, repeats, idle): (u8, u8, u8, u8, u8),
        order: Vec<u8>,
        map: Vec<u8>,
    ) -> Self {
        let (used, mut pieces, mut left) = (pins.saturating_sub(spare).max(1), Vec::new(), bits);
        while left > 0 {
            let width = used.min(left);
            left -= width;
            for _ in 0..repeats {
                pieces.push(Piece {
                    word: pieces.len() as u8,
                    pin: pins - width,
                    bit: left,
                    width,
                });
            }
        }
        let each = pieces.len() as u8;
        let starts: Vec<u8> = order
            .iter()
            .filter(|place| **place < 56 / each)
            .map(|place| place * each)
            .collect();
        Self {
            pins,
            words: starts.len() as u8 * each + idle,
            starts,
            pieces,
            map: map[..pins.into()].to_vec(),
        }
    }

    fn check<W: Word>(&self, noise: &[u16], skew: usize, piece: usize) {
        let layout = Layout {
            pins: self.pins,
            words: self.words,
            starts: &self.starts,
            pieces: &self.pieces,
        };
        let plan = Plan::<W>::new(&layout, &self.map).unwrap();
        let (size, channels) = (plan.words(), plan.channels());
        let all: Vec<W> = noise.iter().map(|word| W::narrow(*word)).collect();
        let words = &all[skew.min(all.len())..];
        let words = &words[words.len() % size..];
        let (expected, pixels) = (
            reference::samples(&layout, &self.map, words).collect::<Vec<_>>(),
            words.len() / size,
        );
        // Each output has guards on both sides, which must come through untouched.
        let guarded = |samples: Vec<u16>, before: usize| {
            [vec![0xA5A5; before], samples, vec![0xA5A5; 40]].concat()
        };
        for kernel in Kernel::available() {
            let mut out = guarded(vec![1; expected.len()], skew);
            plan.decode_with(kernel, words, &mut out[skew..][..expected.len()])
                .unwrap();
            assert!(
                out == guarded(expected.clone(), skew),
                "{} interleaved",
                kernel.name()
            );

            let before = |channel: usize| skew * (1 + channel * (piece % 2));
            let mut planes: Vec<_> = (0..channels)
                .map(|channel| guarded(vec![1; pixels], before(channel)))
                .collect();
            let mut views: Vec<_> = planes
                .iter_mut()
                .enumerate()
                .map(|(channel, plane)| &mut plane[before(channel)..][..pixels])
                .collect();
            plan.decode_planar_with(kernel, words, &mut views).unwrap();
            for (channel, plane) in planes.iter().enumerate() {
                let wanted = expected
                    .iter()
                    .copied()
                    .skip(channel)
                    .step_by(channels)
                    .collect();
                assert!(
                    *plane == guarded(wanted, before(channel)),
                    "{} plane {channel}",
                    kernel.name()
                );
            }
        }
        let (mut line, mut lines) = (vec![0; expected.len()], 0);
        if let Ok(mut stream) = plan.stream(&mut line) {
            words
                .chunks(piece)
                .for_each(|words| stream.feed(words, |_| lines += 1));
            assert!(lines == 1 && line == expected, "stream");
        }
    }
}

fn cases(word_bits: u8) -> impl Strategy<Value = Case> {
    let pins = prop_oneof![Just(word_bits), 2..=word_bits];
    let shape = (
        pins,
        prop_oneof![3 => Just(0), 1 => Just(4), 1 => 0u8..5],
        prop_oneof![Just(16), 4u8..=16],
        1u8..=2,
        prop_oneof![Just(0), 0u8..8],
    );
    let order = prop_oneof![4 => 1u8..=3, 1 => 4u8..=8]
        .prop_flat_map(|count| Just((0..count).collect::<Vec<_>>()).prop_shuffle());
    let straight: Vec<u8> = (0..word_bits).collect();
    let map = prop_oneof![3 => Just(straight.clone()), 1 => Just(straight).prop_shuffle()];
    (shape, order, map).prop_map(|(shape, order, map)| Case::new(shape, order, map))
}

fn noise(length: usize, seed: u32) -> Vec<u16> {
    (0..length as u32)
        .map(|index| {
            ((index ^ seed)
                .wrapping_mul(0x9E37_79B9)
                .rotate_left(15)
                .wrapping_mul(0x85EB_CA6B)
                >> 16) as u16
        })
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn bytes(case in cases(8), length in 0usize..2500, seed: u32, skew in 0usize..33, piece in 1usize..900) {
        case.check::<u8>(&noise(length, seed), skew, piece);
    }

    #[test]
    fn wide_words(case in cases(16), length in 0usize..1500, seed: u32, skew in 0usize..33, piece in 1usize..900) {
        case.check::<u16>(&noise(length, seed), skew, piece);
    }
}

#[test]
fn outputs_large_enough_to_go_past_the_cache() {
    let layout = Layout {
        pins: 8,
        words: 3,
        starts: &[2, 1, 0],
        pieces: &[Piece::new(15, 8, 0, 0)],
    };
    let plan = Plan::<u8>::new(&layout, &Plan::<u8>::STRAIGHT[..8]).unwrap();
    let words = noise(3 * 1021, 7)
        .into_iter()
        .map(|word| word as u8)
        .collect::<Vec<_>>();
    let expected = reference::samples(&layout, &Plan::<u8>::STRAIGHT, &words)
        .collect::<Vec<_>>()
        .repeat(1400);
    for kernel in Kernel::available().filter(|kernel| *kernel != Kernel::SCALAR) {
        let mut out = vec![0; expected.len() + 5];
        plan.decode_with(kernel, &words.repeat(1400), &mut out[5..])
            .unwrap();
        assert!(out[5..] == expected, "{}", kernel.name());
    }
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

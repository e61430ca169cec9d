//! Bus words worked out from the datasheets, and every decoder against the reference.

use afe_runtime::decode::{Decoder, LengthError, Line, PinMapError, Plan, Word, reference};
use afe_runtime::part::Part;
use afe_runtime::sim::Model;
use proptest::prelude::*;

use crate::rig::{fastest, seeded};

macro_rules! decodes {
    ($($mode:ty: $words:expr => $samples:expr;)*) => {$({
        let mut samples = $samples.map(|_: u16| 0);
        <$mode>::decode(&$words, &mut samples).unwrap();
        assert_eq!(samples, $samples, stringify!($mode));
    })*};
}

#[test]
fn words_from_the_datasheets() {
    const X: u8 = 0xEE;
    const RGB: [u16; 3] = [0x1234, 0x5678, 0x9ABC];
    decodes! {
        afe_lm9810::modes::Mclk: [0b101101, 0b101101, 0b011000, 0b011000] => [0b10_1101_0110];
        afe_lm9810::modes::Packed: [0b11_101101, 0b11_011011] => [0b10_1101_0110];
        afe_lm9820::modes::Mclk: [0b101101, 0b101101, 0b011011, 0b011011] => [0b1011_0101_1011];
        afe_lm9820::modes::Packed: [0xFF, 0xC0] => [0xFC0];
        afe_lm9823::modes::Color6: [0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC] => RGB;
        afe_lm9823::modes::Color8: [0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, X, X] => RGB;
        afe_lm9823::modes::Mono2: [0x12, 0x34, 0x56, 0x78] => [0x1234, 0x5678];
        afe_lm9823::modes::Mono3: [0x12, 0x12, 0x34] => [0x1234];
        afe_lm9823::modes::Mono6: [0x12, 0x34, X, X, X, X] => [0x1234];
        afe_lm9823::modes::Mono8: [0x12, 0x34, X, X, X, X, X, X] => [0x1234];
        afe_lm98503::modes::Parallel: [0xFEAB] => [0x2AB];
        afe_xrd9814b::modes::ParallelColor: [0xD234, 0x3FFF, 0] => [0x1234, 0x3FFF, 0];
        afe_xrd9814b::modes::ByteMono: [0b1001_0110, 0b1100_1111] => [0b10_0101_1011_0011];
        afe_xrd9816b::modes::ParallelMono: [0xABCD] => [0xABCD];
        afe_xrd9816b::modes::ByteColor: [0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC] => RGB;
        afe_ad9826::modes::Color: [0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC] => RGB;
        afe_ad9826::modes::ColorBgr: [0x9A, 0xBC, 0x56, 0x78, 0x12, 0x34] => RGB;
        afe_ad9826::modes::BlueRed: [0x9A, 0xBC, 0x12, 0x34] => [0x1234, 0x9ABC];
        afe_ad9826::modes::ByteColorBgr: [0x9A, 0x56, 0x12] => [0x1200, 0x5600, 0x9A00];
        afe_wm8199::modes::Color8: [0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, X, X] => RGB;
        afe_wm8213::modes::Color: [0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC] => RGB;
        afe_wm8199::modes::NibbleMono2: [0x1F, 0x2F, 0x3F, 0x4F] => [0x1234];
        afe_wm8199::modes::NibbleMono3: [0x10, 0x20, 0x10, 0x20, 0x30, 0x40] => [0x1234];
        crate::wide::modes::Mirrored: [0x8003] => [0xC001];
    }
}

#[test]
fn latencies_from_the_datasheets() {
    use afe_wm8199::{Settings, modes, registers::Setup2};
    assert_eq!(
        afe_lm9810::Settings::INIT.latency::<afe_lm9810::modes::Mclk>(),
        Some(33)
    );
    assert_eq!(
        afe_lm9810::Settings::INIT.latency::<afe_lm9810::modes::Packed>(),
        Some(16)
    );
    assert_eq!(
        afe_lm9823::Settings::INIT.latency::<afe_lm9823::modes::Color6>(),
        None
    );
    assert_eq!(
        afe_lm98503::Settings::INIT.latency::<afe_lm98503::modes::Parallel>(),
        Some(7)
    );
    assert_eq!(
        afe_ad9826::Settings::INIT.latency::<afe_ad9826::modes::Color>(),
        Some(6)
    );
    let late = Settings::INIT.with_setup2(Setup2::from_bits(0xA0).unwrap());
    assert_eq!(
        [
            late.latency::<modes::Color6>(),
            late.latency::<modes::Mono3>()
        ],
        [Some(16 + 4), Some(23 + 6)]
    );
    assert_eq!(late.latency::<modes::NibbleMono2>(), Some(33 + 8));
}

#[test]
fn colour_sequences_of_the_lm9810() {
    use afe_lm9810::Channel::{Blue as B, Green as G, Red as R};
    use afe_lm9810::{Settings, modes::Packed, registers::*};
    for (mode, expected) in [
        (ColorMode::LineRate, [[R; 4], [G; 4], [B; 4], [R; 4]]),
        (ColorMode::SingleInput, [[R, G, B, R]; 4]),
        (ColorMode::MonoGreen, [[G; 4]; 4]),
        (
            ColorMode::Bayer,
            [[G, R, G, R], [B, G, B, G], [G, R, G, R], [B, G, B, G]],
        ),
        (
            ColorMode::GreenStripe,
            [[R, G, B, G], [B, G, R, G], [R, G, B, G], [B, G, R, G]],
        ),
    ] {
        let pattern = Settings::INIT
            .with_sampler(Sampler::INIT.with_color_mode(mode))
            .pattern()
            .unwrap();
        let mut line = [0; 4];
        let mut lines = Vec::new();
        let label = |line: Line<'_, &mut [u16]>| {
            let channels = line.label(&pattern).map(|(channel, _)| channel);
            lines.push(channels.collect::<Vec<_>>());
        };
        Packed::stream(&mut line).unwrap().feed(&[0; 32], label);
        assert_eq!(lines, expected, "{mode:?}");
        assert_eq!(pattern.channel(3, 2), expected[3][2]);
    }
}

#[test]
fn a_buffer_of_the_wrong_length_is_an_error() {
    use afe_lm9823::modes::Color6;
    let mut out = [7; 6];
    assert_eq!(
        Color6::decode(&[0; 11], &mut out),
        Err(LengthError::PartialPixel {
            words: 11,
            pixel: 6
        })
    );
    assert_eq!(
        Color6::decode(&[0; 6], &mut out),
        Err(LengthError::Output {
            needed: 3,
            found: 6
        })
    );
    let (red, rest) = out.split_at_mut(2);
    assert_eq!(
        Color6::decode_planar(&[0; 12], [red, rest, &mut [0; 2]]),
        Err(LengthError::Output {
            needed: 2,
            found: 4
        })
    );
    assert_eq!(out, [7; 6]);
    assert_eq!(Color6::stream(&mut []).err(), Some(LengthError::EmptyLine));
    assert!(Color6::stream(&mut [0; 4]).is_err());
}

#[test]
fn pins_in_another_order_or_on_two_ports() {
    use afe_lm9823::modes::Mono2;
    let mut out = [0];
    Mono2::rewired::<u8>(&[7, 6, 5, 4, 3, 2, 1, 0])
        .unwrap()
        .decode(&[0x80, 0x03], &mut out)
        .unwrap();
    assert_eq!(out, [0x01C0]);
    Mono2::rewired::<u16>(&[0, 1, 2, 3, 12, 13, 14, 15])
        .unwrap()
        .decode(&[0x1FF2, 0x3004], &mut out)
        .unwrap();
    assert_eq!(out, [0x1234]);
    assert_eq!(
        Mono2::rewired::<u8>(&[0; 8]).err(),
        Some(PinMapError::Twice { bit: 0 })
    );
    assert_eq!(
        Mono2::rewired::<u8>(&[8; 8]).err(),
        Some(PinMapError::NoSuchBit { bit: 8 })
    );
    assert_eq!(
        Mono2::rewired::<u8>(&[0]).err(),
        Some(PinMapError::Length { needed: 8 })
    );
}

/// How lines lie in a run of words.
#[derive(Clone, Copy, Debug)]
struct Shape {
    width: usize,
    skip: usize,
    blanking: usize,
    /// The words that a stream is fed at a time.
    piece: usize,
}

fn shapes() -> impl Strategy<Value = Shape> {
    let ranges = (1usize..90, 0usize..40, 0usize..9, 1usize..700);
    ranges.prop_map(|(width, skip, blanking, piece)| Shape {
        width,
        skip,
        blanking,
        piece,
    })
}

/// A trait, so that a mode's own name gives all the parameters of its decoder.
trait Checked {
    type Word: Word;

    fn assert_agrees(noise: &[u16], shape: Shape);
    fn by_reference(words: &[Self::Word]) -> Vec<u16>;
    fn streamed(words: &[Self::Word], shape: Shape) -> Vec<Vec<u16>>;
    /// Each line has its planes interleaved again.
    fn streamed_to_planes(words: &[Self::Word], shape: Shape) -> Vec<Vec<u16>>;
}

impl<P: Part, W: Word, const M: usize, const N: usize, const C: usize> Checked
    for Decoder<P, W, M, N, C>
{
    type Word = W;

    fn assert_agrees(noise: &[u16], shape: Shape) {
        let words: Vec<W> = noise.iter().map(|word| W::narrow(*word)).collect();
        let whole = &words[..words.len() / N * N];
        let mut samples = vec![0; whole.len() / N * C];
        Self::decode(whole, &mut samples).unwrap();
        assert_eq!(samples, Self::by_reference(whole));

        let line_words = shape.width * N;
        let after_skip = words.get(shape.skip..).unwrap_or(&[]);
        let lines: Vec<_> = after_skip
            .chunks(line_words + shape.blanking)
            .filter_map(|line| line.get(..line_words))
            .map(Self::by_reference)
            .collect();
        assert_eq!(Self::streamed(&words, shape), lines);
        assert_eq!(Self::streamed_to_planes(&words, shape), lines);
    }

    fn by_reference(words: &[W]) -> Vec<u16> {
        let layout = &P::CHIP.modes[M].layout;
        reference::samples(layout, &Plan::<W>::STRAIGHT, words).collect()
    }

    fn streamed(words: &[W], shape: Shape) -> Vec<Vec<u16>> {
        let mut line = vec![0; shape.width * C];
        let stream = Self::stream(&mut line).unwrap();
        let mut stream = stream.skip(shape.skip).blanking(shape.blanking);
        let mut lines = Vec::new();
        for piece in words.chunks(shape.piece) {
            stream.feed(piece, |line| lines.push(line.samples().to_vec()));
        }
        lines
    }

    fn streamed_to_planes(words: &[W], shape: Shape) -> Vec<Vec<u16>> {
        let mut planes = [(); C].map(|()| vec![0; shape.width]);
        let views = planes.each_mut().map(|plane| &mut plane[..]);
        let stream = Self::stream_planar(views).unwrap();
        let mut stream = stream.skip(shape.skip).blanking(shape.blanking);
        let mut lines = Vec::new();
        for piece in words.chunks(shape.piece) {
            stream.feed(piece, |line| {
                let sample = |at: usize| line.planes()[at % C][at / C];
                lines.push((0..shape.width * C).map(sample).collect());
            });
        }
        lines
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn decoders_and_streams_agree_with_the_reference(
        noise in prop::collection::vec(any::<u16>(), 0..1500),
        shape in shapes(),
    ) {
        macro_rules! each {
            ($($part:ident: $($mode:ident)*;)*) => {
                $($($part::modes::$mode::assert_agrees(&noise, shape);)*)*
            };
        }
        use crate::wide;
        each! {
            afe_lm9810: Mclk Packed;
            afe_lm9820: Mclk Packed;
            afe_lm9823: Color6 Color8 Mono2 Mono3 Mono6 Mono8;
            afe_lm98503: Parallel;
            afe_xrd9814b: ParallelColor ParallelMono ByteColor ByteMono;
            afe_xrd9816b: ParallelColor ByteMono;
            afe_ad9826: ColorBgr GreenRed ByteColor ByteBlueGreen ByteMono;
            afe_wm8199: NibbleColor6 NibbleColor8 NibbleMono2 NibbleMono3 NibbleMono8;
            wide: Quad Mirrored;
        }
    }
}

#[test]
fn what_the_model_puts_on_the_bus_comes_back_after_the_latency() {
    use afe_wm8199::{self as part, modes::NibbleColor8};
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Wm8199::new(wire!(model, bus));
    afe.init().unwrap();
    afe.set_mode::<NibbleColor8>().unwrap();
    afe.setup2()
        .modify(|setup| setup.with_del(afe_runtime::int::u2::new(3)))
        .unwrap();
    let samples = [1, 0x8000, 0xFFFF, 0x1234, 0, 77];
    let words: Vec<u8> = model.bus::<NibbleColor8>(&samples).collect();
    assert_eq!(words.len(), 33 + 12 + 2 * 16);
    let latency = afe.settings().latency::<NibbleColor8>().unwrap();
    let mut line = [0; 6];
    let mut lines = Vec::new();
    let mut stream = NibbleColor8::stream(&mut line).unwrap().skip(latency);
    stream.feed(&words, |line| lines.push(line.samples().to_vec()));
    assert_eq!(
        (lines, stream.pending(), model.check()),
        (vec![samples.to_vec()], 0, Ok(()))
    );
}

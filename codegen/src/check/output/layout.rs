//! The words of a mode say where every bit of a sample, or of a register that is read, lies.

use afe_runtime::describe::{Layout, Piece, ones};

use super::bus::Bus;
use super::recoding::recoding;
use crate::check::checker::{Checker, past_limit};
use crate::check::frame::{self, Counting};
use crate::check::{amounts, channels};
use crate::diagnostic::At;
use crate::syntax::{self, List, Notation, Symbol};

/// How a pixel lies on the bus.
pub struct Pixel<'a> {
    pub layout: Layout<'a>,
    /// The channel of each of the layout's samples. Empty where a pixel is one sample.
    pub channels: &'a [u8],
}

/// What some words carry, and on how many pins.
#[derive(Clone, Copy)]
struct Payload {
    /// `b` for a sample, and `d` for a register.
    letter: char,
    bits: u8,
    pins: u8,
}

/// One sample of a pixel.
struct Sample {
    channel: u8,
    /// How many samples come before it: in time, or in a lower lane.
    turn: usize,
}

/// The pixel of the mode called `name`.
pub fn pixel<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
) -> Option<Pixel<'a>> {
    let Some(pins) = given.pins.as_ref().or(bus.pins.as_ref()) else {
        return cx.fail(name.span, "give `pins`, here or under `output`");
    };
    if pins.value > 16 {
        let help = "describe the 16 pins that you capture, or a mode with a narrower bus";
        return cx.fail_with_help(
            pins.span,
            "buses of more than 16 pins are out of scope",
            help,
        );
    }
    let pins = amounts::within(cx, pins, 1..=16, "the number of pins")? as u8;
    let samples = cx.optional_or(&given.order, Vec::new(), samples);
    let lane_count = cx.optional_or(&given.lanes, 1, |cx, lanes| {
        lane_count(cx, lanes, given, pins)
    })?;
    let lane_pins = pins / lane_count as u8;
    let pieces = sample_pieces(cx, &given.words, bus.adc_bits?, lane_pins)?;
    let recoding = recoding(cx, given, bus.adc_bits?)?;
    let samples = samples?;
    if let Some(segments) = given.segments.as_ref().filter(|segments| segments.value) {
        let message = "segments need an `order` with a channel for each";
        cx.require(samples.len() > 1, segments.span, message)?;
    }

    let words_per_sample = given.words.len();
    let busy_words = words_per_sample * (samples.len() / lane_count).max(1);
    let words = idle_words(given).saturating_add(busy_words as u64);
    if words > Layout::MAX_WORDS as u64 {
        let message = format!("a pixel is past the limit of {} words", Layout::MAX_WORDS);
        return cx.fail(name.span, message);
    }

    let channels: Vec<u8> = samples.iter().map(|sample| sample.channel).collect();
    let start_of = |sample: &Sample| (sample.turn / lane_count * words_per_sample) as u8;
    let mut starts: Vec<u8> = samples.iter().map(start_of).collect();
    if starts.is_empty() {
        starts.push(0);
    }
    let lane_of = |sample: &Sample| (sample.turn % lane_count) as u8 * lane_pins;
    let lanes: Vec<u8> = samples
        .iter()
        .filter(|_| lane_count > 1)
        .map(lane_of)
        .collect();
    Some(Pixel {
        layout: Layout {
            pins,
            words: words as u8,
            starts: cx.slice(&starts),
            lanes: cx.slice(&lanes),
            pieces: cx.slice(&pieces),
            recoding,
        },
        channels: cx.slice(&channels),
    })
}

/// Each lane has as many pins as any other, and as many channels.
fn lane_count(
    cx: &mut Checker<'_>,
    lanes: &At<u64>,
    mode: &syntax::Mode,
    pins: u8,
) -> Option<usize> {
    let count = amounts::within(cx, lanes, 1..=pins.into(), "the number of lanes")? as usize;
    let message = format!("the {pins} pins do not make {count} lanes of one width");
    cx.require(usize::from(pins).is_multiple_of(count), lanes.span, message)?;
    let channels = mode.order.as_ref().map_or(1, |order| order.len());
    let message = "`order` must name as many channels for each lane";
    cx.require(channels.is_multiple_of(count), lanes.span, message)?;
    Some(count)
}

/// The idle words after each pixel.
pub fn idle_words(given: &syntax::Mode) -> u64 {
    given.idle.as_ref().map_or(0, |idle| idle.value)
}

/// The samples that `order` lists, in the order of their channels.
fn samples(cx: &mut Checker<'_>, order: &At<List<String>>) -> Option<Vec<Sample>> {
    let limit = Layout::MAX_CHANNELS;
    if !(1..=limit).contains(&order.len()) {
        return cx.fail(order.span, format!("a pixel has 1 to {limit} channels"));
    }
    let mut seen = Vec::new();
    let mut samples = cx.all(order.iter().enumerate(), |cx, (turn, name)| {
        let channel = channels::find(cx, name)? as u8;
        if seen.contains(&channel) {
            return cx.fail(name.span, "this channel is in the pixel twice");
        }
        seen.push(channel);
        Some(Sample { channel, turn })
    })?;
    samples.sort_by_key(|sample| sample.channel);
    Some(samples)
}

/// Where the bits of a sample are in its words.
fn sample_pieces(
    cx: &mut Checker<'_>,
    words: &At<List<Notation>>,
    bits: u8,
    pins: u8,
) -> Option<Vec<Piece>> {
    let payload = Payload {
        letter: 'b',
        bits,
        pins,
    };
    let pieces = pieces(cx, words, payload)?;
    warn_of_twins(cx, words, &pieces);
    // A mode may leave out the lowest bits, but a gap above them is a slip.
    let present = present_bits(&pieces);
    let left_out = (present.trailing_zeros() as u8).min(bits - 1);
    let missing = ones(bits) & !ones(left_out) & !present;
    if let Some(bit) = missing.checked_ilog2() {
        return cx.fail(words.span, format!("no word holds `b{bit}`"));
    }
    Some(pieces)
}

/// A bit that is twice in one word is more likely to be that of another channel.
fn warn_of_twins(cx: &mut Checker<'_>, words: &At<List<Notation>>, pieces: &[Piece]) {
    for (index, word) in (0..).zip(words.iter()) {
        let own = pieces.iter().filter(|piece| piece.word == index);
        let own: Vec<Piece> = own.copied().collect();
        let carried: u32 = own.iter().map(|piece| u32::from(piece.width)).sum();
        if carried > present_bits(&own).count_ones() {
            cx.warn(
                word.span,
                "this word has some bits twice, and only the lower copy is decoded",
                "mark a mere copy with `x`. For channels side by side, give `lanes`, and the \
                 words of one",
            );
        }
    }
}

/// Where the bits of a register are when it is read on the bus; nowhere if it is not.
pub fn read_back<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
    pins: u8,
) -> Option<&'a [Piece]> {
    match (&given.read_back, bus.read_back_bits) {
        (None, None) => Some(&[]),
        (None, Some(_)) => {
            let message = "reads come back on the bus, so each mode needs `read_back`";
            cx.fail(name.span, message)
        }
        (Some(words), None) => {
            let help = "this goes with `answer: pixel-bus`";
            cx.fail_if_complete(words.span, "no read comes back on the bus", help)
        }
        (Some(words), Some(bits)) => {
            let payload = Payload {
                letter: 'd',
                bits,
                pins,
            };
            let pieces = pieces(cx, words, payload)?;
            let present = present_bits(&pieces);
            if present != ones(bits) {
                let missing = present.trailing_ones();
                return cx.fail(words.span, format!("no word holds `d{missing}`"));
            }
            Some(cx.slice(&pieces))
        }
    }
}

/// The bits of a value that some piece holds.
fn present_bits(pieces: &[Piece]) -> u32 {
    pieces
        .iter()
        .fold(0, |mask, piece| mask | piece.take(u16::MAX))
}

/// Where the bits of the payload are in some words.
fn pieces(
    cx: &mut Checker<'_>,
    words: &At<List<Notation>>,
    payload: Payload,
) -> Option<Vec<Piece>> {
    if words.len() > Layout::MAX_WORDS {
        return cx.fail(words.span, past_limit(Layout::MAX_WORDS, "words"));
    }
    cx.all(words.iter(), |cx, word| check_word(cx, word, payload))?;
    let mut pieces = Vec::new();
    for (index, word) in words.iter().enumerate() {
        for run in frame::runs(&word.symbols, payload.letter, Counting::Down) {
            pieces.push(Piece::new(run.first, run.last, index as u8, run.place));
        }
    }
    Some(pieces)
}

/// A word has a symbol for each pin, and no bit that the payload lacks.
fn check_word(cx: &mut Checker<'_>, word: &At<Notation>, payload: Payload) -> Option<()> {
    let Payload { letter, bits, pins } = payload;
    let width = word.symbols.len();
    let is_idle = word.symbols == [Symbol::Single('x')];
    if !is_idle && width != usize::from(pins) {
        let message = format!("this word has {width} bits, but the bus has {pins} pins");
        let help = "mark each pin that carries nothing with `x`";
        return cx.fail_with_help(word.span, message, help);
    }
    let belongs = |symbol: &Symbol| match *symbol {
        Symbol::Bit(written, bit) => written == letter && bit < bits,
        Symbol::Single(written) => "01x".contains(written),
    };
    if !word.symbols.iter().all(belongs) {
        let top = bits - 1;
        let message = format!("a word here holds `{letter}{top}` to `{letter}0`, `0`, `1` and `x`");
        return cx.fail(word.span, message);
    }
    Some(())
}

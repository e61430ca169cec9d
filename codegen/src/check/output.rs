//! Each mode's words are as wide as the bus and hold the top bits of a sample.

use afe_runtime::describe::{self, Answer, Layout, Piece, Port, Rule, ones};

use super::{Checker, frame, names_of, references};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::{Fault, Mode};
use crate::names::{self, Scope};
use crate::number::{Amount, Fraction};
use crate::syntax::{self, At, Description, List, Notation, Symbol};

#[derive(Default)]
pub struct Output<'a> {
    pub named: Vec<Mode>,
    pub modes: Vec<describe::Mode<'a>>,
    /// What each mode selects.
    pub rules: Vec<At<Rule<'a>>>,
    pub clock: Option<usize>,
}

/// What all modes share.
struct Bus<'s> {
    given: &'s syntax::Output,
    adc_bits: Option<u8>,
    clock: Option<usize>,
    /// The bits of a register, if reads come back on the bus.
    read_back: Option<u8>,
}

pub fn adc_bits(cx: &mut Checker<'_, '_>, description: &Description) -> Option<u8> {
    let needed = description
        .output
        .as_ref()
        .map(|output| output.span)
        .or(description.chain.as_ref().map(|chain| chain.span));
    match (&description.adc_bits, needed) {
        (Some(bits), _) if bits.value > 16 => {
            let error = Diagnostic::error(
                bits.span,
                format!(
                    "samples of {} bits cannot be decoded: they are `u16`",
                    bits.value
                ),
            );
            cx.report(error.help(
                "give `adc_bits: 16`, and mark the lowest bits of each sample `x` in the words",
            ))
        }
        (Some(bits), _) => cx.within(bits, 1..=16, "`adc_bits`").map(|bits| bits as u8),
        (None, Some(span)) => cx.error(span, "this needs `adc_bits`, the bits in a sample"),
        (None, None) => Some(0),
    }
}

/// Where the `bits` bits of `letter` are in some words, and which of them are there.
fn pieces(
    cx: &mut Checker<'_, '_>,
    words: &At<List<Notation>>,
    letter: char,
    bits: u8,
    pins: u8,
) -> Option<(Vec<Piece>, u32)> {
    let limit = Layout::MAX_WORDS;
    cx.require(
        words.len() <= limit,
        words.span,
        format!("this is past the limit of {limit} words"),
    )?;
    let pieces = cx.all(words.iter().enumerate(), |cx, (index, word)| {
        let idle = word.symbols == [Symbol::Single('x')];
        if !idle && word.symbols.len() != usize::from(pins) {
            let message = format!(
                "this word has {} bits, but the bus has {pins} pins",
                word.symbols.len()
            );
            return cx.report(
                Diagnostic::error(word.span, message)
                    .help("mark each pin that carries nothing with `x`"),
            );
        }
        for symbol in &word.symbols {
            let fits = match *symbol {
                Symbol::Bit(found, bit) => found == letter && bit < bits,
                Symbol::Single(other) => "01x".contains(other),
            };
            cx.require(
                fits,
                word.span,
                format!(
                    "a word here holds `{letter}{}` to `{letter}0`, `0`, `1` and `x`",
                    bits - 1
                ),
            )?;
        }
        let runs = frame::runs(&word.symbols, letter, false).into_iter();
        Some(
            runs.map(|(high, low, pin)| Piece::new(high, low, index as u8, pin))
                .collect::<Vec<_>>(),
        )
    })?;
    let pieces = pieces.concat();
    let present = pieces
        .iter()
        .fold(0, |mask, piece| mask | piece.take(u16::MAX));
    Some((pieces, present))
}

/// A time on the bus, in words.
fn words(
    cx: &mut Checker<'_, '_>,
    time: &At<Amount>,
    bus: &Bus<'_>,
    per_cycle: Fraction,
) -> Option<Fraction> {
    let words = if ["word", "words"].contains(&time.unit.as_str()) {
        Some(time.number)
    } else {
        let found = Fault::find("clock", &time.unit, names_of(&cx.clocks));
        let example = cx
            .clocks
            .get(bus.clock.unwrap_or(0))
            .map_or("words", |clock| &clock.name);
        let help =
            &format!("count in `words`, or in cycles of the clock of the bus, as in `8 {example}`");
        let message = |fault: Fault| {
            if time.unit.is_empty() {
                "this needs a unit".to_owned()
            } else {
                fault.message
            }
        };
        let clock = cx.found(
            time.span,
            found.map_err(|fault| Fault::new(message(fault), help)),
        )?;
        cx.require(bus.clock.is_none_or(|own| own == clock), time.span, help)?;
        time.number.times(per_cycle)
    };
    let words = words.filter(|words| (0..=65_535).contains(&words.floor()));
    words.or_else(|| cx.error(time.span, "a delay must be from 0 to 65535 words"))
}

/// The start of each sample and its channel, in the order of the channels; and their names in time.
fn order(cx: &mut Checker<'_, '_>, given: &syntax::Mode) -> Option<Vec<(u8, usize)>> {
    let Some(order) = &given.order else {
        return Some(Vec::new());
    };
    let limit = Layout::MAX_CHANNELS;
    cx.require(
        (1..=limit).contains(&order.len()),
        order.span,
        format!("a pixel has 1 to {limit} channels"),
    )?;
    let mut seen = Vec::new();
    let mut channels = cx.all(order.iter().enumerate(), |cx, (place, name)| {
        let channel = cx.found(
            name.span,
            Fault::find("channel", name, names_of(&cx.channels)),
        )?;
        cx.require(
            !seen.contains(&channel),
            name.span,
            "this channel is in the pixel twice",
        )?;
        seen.push(channel);
        Some((channel as u8, place))
    })?;
    channels.sort_unstable();
    Some(channels)
}

fn layout<'a>(
    cx: &mut Checker<'a, '_>,
    name: &At<String>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
) -> Option<(Layout<'a>, &'a [u8])> {
    let Some(pins) = given.pins.as_ref().or(bus.given.pins.as_ref()) else {
        return cx.error(name.span, "give `pins`, here or under `output`");
    };
    let pins = cx.within(pins, 1..=16, "the number of pins")? as u8;
    let order = order(cx, given);
    let bits = bus.adc_bits?;
    let (pieces, present) = pieces(cx, &given.words, 'b', bits, pins)?;
    // A mode may leave out the lowest bits, but a gap above them is a slip.
    let missing =
        ones(bits) & !present & !ones(present.trailing_zeros().min(u32::from(bits) - 1) as u8);
    if let Some(bit) = missing.checked_ilog2() {
        return cx.error(given.words.span, format!("no word holds `b{bit}`"));
    }
    let (order, each) = (order?, given.words.len());
    let idle = given.idle.as_ref().map_or(0, |idle| idle.value);
    let (total, limit) = (
        idle.saturating_add((each * order.len().max(1)) as u64),
        Layout::MAX_WORDS,
    );
    cx.require(
        total <= limit as u64,
        name.span,
        format!("a pixel is past the limit of {limit} words"),
    )?;
    let (channels, starts): (Vec<u8>, Vec<u8>) = order
        .iter()
        .map(|(channel, place)| (*channel, (place * each) as u8))
        .unzip();
    let starts = if starts.is_empty() {
        &[0]
    } else {
        cx.slice(&starts)
    };
    Some((
        Layout {
            pins,
            words: total as u8,
            starts,
            pieces: cx.slice(&pieces),
        },
        cx.slice(&channels),
    ))
}

fn read_back<'a>(
    cx: &mut Checker<'a, '_>,
    name: &At<String>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
    pins: u8,
) -> Option<&'a [Piece]> {
    match (&given.read_back, bus.read_back) {
        (None, None) => Some(&[]),
        (None, Some(_)) => cx.error(
            name.span,
            "reads come back on the bus, so each mode needs `read_back`",
        ),
        (Some(words), None) => cx.found(
            words.span,
            Err(Fault::new(
                "no read comes back on the bus",
                "this goes with `answer: pixel-bus`",
            )),
        ),
        (Some(words), Some(bits)) => {
            let (pieces, present) = pieces(cx, words, 'd', bits, pins)?;
            cx.require(
                present == ones(bits),
                words.span,
                format!("no word holds `d{}`", present.trailing_ones()),
            )?;
            Some(cx.slice(&pieces))
        }
    }
}

fn mode<'a>(
    cx: &mut Checker<'a, '_>,
    name: &At<String>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
) -> Option<(describe::Mode<'a>, Fraction)> {
    let layout = layout(cx, name, given, bus);
    let per_cycle = cx.optional(&given.words_per_cycle, |cx, rate| {
        let number = cx.plain_number(rate)?;
        let sane = (1..=64).contains(&number.top) && number.bottom <= 64;
        cx.require(sane, rate.span, "this must be a fraction from 1/64 to 64")
            .map(|()| number)
    });
    let per_cycle = per_cycle?.unwrap_or(Fraction::whole(1));
    let latency = cx.optional(&given.latency, |cx, text| match Amount::parse(text) {
        _ if text.eq_ignore_ascii_case("unknown") => Some(None),
        Ok(value) => Some(Some(
            words(
                cx,
                &At {
                    value,
                    span: text.span,
                },
                bus,
                per_cycle,
            )?
            .floor() as u32,
        )),
        Err(message) => cx.error(text.span, message),
    });
    let delay = cx.optional(&given.delay, |cx, delay| {
        let (field, step) = (
            references::setting(cx, &delay.field),
            words(cx, &delay.step, bus, per_cycle)?,
        );
        cx.require(
            step.bottom == 1,
            delay.step.span,
            "a step must be a whole number of words",
        )?;
        Some((field?.0, step.top as u32))
    });
    let max_clock = cx.optional(&given.max_clock, |cx, rate| {
        let clock = bus
            .clock
            .ok_or_else(|| Fault::new("the bus has no clock", "name one as `output.clock`"));
        Some((cx.found(rate.span, clock)? as u8, cx.hertz(rate)?))
    });
    let (layout, channels) = layout?;
    let read_back = read_back(cx, name, given, bus, layout.pins)?;
    let (latency, delay, max_clock) = (latency?.flatten(), delay?, max_clock?);
    Some((
        describe::Mode {
            name: cx.text(name),
            layout,
            channels,
            latency,
            delay,
            max_clock,
            read_back,
        },
        per_cycle,
    ))
}

/// Each word of a pixel, for people.
fn shown(given: &syntax::Mode) -> Vec<String> {
    let channels = given.order.as_ref().map_or(vec![String::new()], |order| {
        order
            .iter()
            .map(|name| format!("{} ", name.value))
            .collect()
    });
    let words = channels.iter().flat_map(|channel| {
        given
            .words
            .iter()
            .map(move |word| format!("{channel}{}", word.text))
    });
    words
        .chain((0..given.idle.as_ref().map_or(0, |idle| idle.value)).map(|_| "idle".to_owned()))
        .collect()
}

pub fn modes<'a>(
    cx: &mut Checker<'a, '_>,
    description: &Description,
    adc_bits: Option<u8>,
    port: Option<&Port<'_>>,
) -> Output<'a> {
    let on_bus = port.filter(|port| matches!(port.answer(), Some(Answer::PixelBus(_))));
    cx.whole &= port.is_some();
    let Some(given) = &description.output else {
        if let (Some(_), Some(read)) = (on_bus, &description.serial.read) {
            cx.error::<()>(
                read.answer.span,
                "the part has no `output` for reads to come back on",
            );
        }
        return Output::default();
    };
    let clock = given
        .clock
        .as_ref()
        .and_then(|name| cx.found(name.span, Fault::find("clock", name, names_of(&cx.clocks))));
    let bus = Bus {
        given,
        adc_bits,
        clock,
        read_back: on_bus.map(|port| port.frame.data_width()),
    };
    let (mut scope, mut output) = (
        Scope::default(),
        Output {
            clock,
            ..Output::default()
        },
    );
    let modes = cx.limited(&given.modes.0, limits::MODES, "modes", |(name, _)| {
        name.span
    });
    if cx.whole && modes.is_empty() {
        cx.error::<()>(
            given.modes.span,
            "describe at least one mode, or leave `output` out",
        );
    }
    cx.some(modes, |cx, (name, given)| {
        let named = cx.unique(&mut scope, name, names::type_name, &given.doc);
        let (checked, select) = (
            mode(cx, name, given, &bus),
            cx.optional(&given.select, references::tests),
        );
        let ((mode, words_per_cycle), named, select) =
            (checked?, named?, select?.unwrap_or_default());
        let first_rule = output.rules.len();
        for (test, (path, values)) in select.iter().zip(syntax::entries(&given.select)) {
            let values: Vec<&str> = values.0.iter().map(|value| value.as_str()).collect();
            let message = cx.text(&format!(
                "mode {} needs {} to be {}",
                name.value,
                path.value,
                values.join(" or ")
            ));
            let value = Rule {
                modes: 1 << output.modes.len(),
                when: &[],
                require: std::slice::from_ref(test),
                message,
            };
            output.rules.push(At {
                value,
                span: path.span,
            });
        }
        let read_back = given
            .read_back
            .iter()
            .flat_map(|words| words.iter())
            .map(|word| word.text.clone())
            .collect();
        output.named.push(Mode {
            named,
            words: shown(given),
            words_per_cycle,
            read_back,
            select: first_rule..output.rules.len(),
        });
        output.modes.push(mode);
        Some(())
    });
    output
}

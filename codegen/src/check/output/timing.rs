//! A mode's delays come to a number of words, and its rates are those of the bus's clock.

use afe_runtime::describe::Bits;

use super::bus::Bus;
use crate::check::checker::{Checker, names_of};
use crate::check::{amounts, references};
use crate::diagnostic::At;
use crate::model::Fault;
use crate::number::{Amount, Fraction};
use crate::syntax;

/// The words in one cycle of the bus's clock.
pub fn words_per_cycle(cx: &mut Checker<'_>, given: &syntax::Mode) -> Option<Fraction> {
    let Some(rate) = &given.words_per_cycle else {
        return Some(Fraction::whole(1));
    };
    let number = amounts::plain_number(cx, rate)?;
    if !(1..=64).contains(&number.top) || number.bottom > 64 {
        return cx.fail(rate.span, "this must be a fraction from 1/64 to 64");
    }
    Some(number)
}

/// The pipeline delay in whole words. The inner `None` is one that is absent or `unknown`.
pub fn latency(
    cx: &mut Checker<'_>,
    given: &syntax::Mode,
    bus: &Bus<'_>,
    per_cycle: Fraction,
) -> Option<Option<u32>> {
    let known = given
        .latency
        .as_ref()
        .filter(|text| !text.eq_ignore_ascii_case("unknown"));
    cx.optional(&known, |cx, text| {
        let time = match Amount::parse(text) {
            Ok(amount) => At::new(amount, text.span),
            Err(message) => return cx.fail(text.span, message),
        };
        let words = in_words(cx, &time, bus, per_cycle)?;
        Some(words.floor() as u32)
    })
}

/// A field that adds to the latency, and the words that each step of its code adds.
pub fn delay(
    cx: &mut Checker<'_>,
    given: &syntax::Delay,
    bus: &Bus<'_>,
    per_cycle: Fraction,
) -> Option<(Bits, u32)> {
    let field = references::setting_bits(cx, &given.field);
    let step = in_words(cx, &given.step, bus, per_cycle)?;
    if step.bottom != 1 {
        return cx.fail(given.step.span, "a step must be a whole number of words");
    }
    Some((field?, step.top as u32))
}

/// The index of the bus's clock, and its top rate in this mode.
pub fn max_clock(cx: &mut Checker<'_>, rate: &At<Amount>, bus: &Bus<'_>) -> Option<(u8, u32)> {
    let Some(clock) = bus.clock else {
        let help = "name one as `output.clock`";
        return cx.fail_if_complete(rate.span, "the bus has no clock", help);
    };
    let hz = amounts::hertz(cx, rate)?;
    Some((clock as u8, hz))
}

/// A time on the bus, in words.
fn in_words(
    cx: &mut Checker<'_>,
    time: &At<Amount>,
    bus: &Bus<'_>,
    per_cycle: Fraction,
) -> Option<Fraction> {
    let words = if matches!(time.unit.as_str(), "word" | "words") {
        Some(time.number)
    } else {
        check_counts_bus_clock(cx, time, bus)?;
        time.number.times(per_cycle)
    };
    match words {
        Some(words) if (0..=65_535).contains(&words.floor()) => Some(words),
        _ => cx.fail(time.span, "a delay must be from 0 to 65535 words"),
    }
}

/// The unit of `time` is the clock of the bus, or any clock if the bus names none.
fn check_counts_bus_clock(cx: &mut Checker<'_>, time: &At<Amount>, bus: &Bus<'_>) -> Option<()> {
    let example = match cx.clocks.get(bus.clock.unwrap_or(0)) {
        Some(clock) => clock.name.as_str(),
        None => "words",
    };
    let help =
        format!("count in `words`, or in cycles of the clock of the bus, as in `8 {example}`");
    match Fault::find("clock", &time.unit, names_of(&cx.clocks)) {
        Ok(clock) if bus.clock.is_none_or(|own| own == clock) => Some(()),
        Ok(_) => cx.fail(time.span, help),
        Err(_) if time.unit.is_empty() => cx.fail_if_complete(time.span, "this needs a unit", help),
        Err(fault) => cx.fail_if_complete(time.span, fault.message, help),
    }
}

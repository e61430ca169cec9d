//! A mode's delays come to a number of words, and its rates are those of the bus's clock.

use afe_runtime::describe::Bits;

use super::bus::Bus;
use crate::check::checker::{Checker, names_of};
use crate::check::{amounts, references};
use crate::diagnostic::At;
use crate::model::{Fault, Field};
use crate::number::{Amount, Fraction};
use crate::syntax::{self, Either, List, Map};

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

/// A field that adds to the latency.
pub struct Delay<'a> {
    pub bits: Bits,
    /// The words for each step of its code, and those for each code besides.
    pub step: u32,
    pub table: &'a [u32],
}

pub fn delay<'a>(
    cx: &mut Checker<'a>,
    mode: &syntax::Mode,
    given: &At<syntax::Delay>,
    bus: &Bus<'_>,
    per_cycle: Fraction,
) -> Option<Delay<'a>> {
    let field = references::setting(cx, &given.field);
    // Only a whole latency can be rounded down.
    let may_round = given.table.is_some() && mode.latency.is_none();
    let whole_words = |cx: &mut Checker<'_>, time: &At<Amount>| {
        let words = in_words(cx, time, bus, per_cycle)?;
        if words.bottom != 1 && !may_round {
            return cx.fail(time.span, "a step must be a whole number of words");
        }
        Some(words.floor() as u32)
    };
    let (step, table) = match (&given.step, &given.table) {
        (Some(step), None) => (whole_words(cx, step)?, Vec::new()),
        (None, Some(table)) => (0, by_code(cx, table, &field.as_ref()?.1, whole_words)?),
        _ => return cx.fail(given.span, "give one of `step` and `table`"),
    };
    Some(Delay {
        bits: field?.0,
        step,
        table: cx.slice(&table),
    })
}

/// The words for each code of a field. One that is reserved has none.
fn by_code(
    cx: &mut Checker<'_>,
    given: &At<Either<List<Amount>, Map<Amount>>>,
    field: &Field,
    words: impl Fn(&mut Checker<'_>, &At<Amount>) -> Option<u32>,
) -> Option<Vec<u32>> {
    if field.width > 8 {
        return cx.fail(given.span, "this table serves a field of 8 bits at most");
    }
    let mut rows: Vec<(u32, u32)> = Vec::new();
    match &given.value {
        Either::Short(times) => cx.all((0..).zip(times), |cx, (code, time)| {
            rows.push((code, words(cx, time)?));
            Some(())
        })?,
        Either::Long(times) => cx.all(&times.entries, |cx, (name, time)| {
            let codes = cx.found(name.span, field.codes(name));
            let words = words(cx, time)?;
            rows.extend(codes?.into_iter().map(|code| (code, words)));
            Some(())
        })?,
    };
    let count = 1u32 << field.width;
    let message = format!("the field has only {count} codes");
    cx.require(
        rows.iter().all(|(code, _)| *code < count),
        given.span,
        message,
    )?;
    let mut table = Vec::new();
    for code in 0..count {
        let own: Vec<_> = rows.iter().filter(|row| row.0 == code).collect();
        table.push(match own[..] {
            [(_, words)] => *words,
            _ if field.is_reserved_code(code) => 0,
            _ => return cx.fail(given.span, format!("code {code} needs one delay")),
        });
    }
    Some(table)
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

//! Numbers and amounts have the right unit, and fit the integers that descriptors hold them in.

use std::ops::RangeInclusive;

use afe_runtime::describe::{Clock, Time, ones};

use super::checker::{Checker, names_of};
use crate::diagnostic::{At, list};
use crate::model::Fault;
use crate::number::{Amount, Fraction};

/// The longest time: 4 s.
const MAX_PICOS: u64 = 4_000_000_000_000;

/// A number that must be in `range`. `what` is its name, as in "the width".
pub fn within(
    cx: &mut Checker<'_>,
    number: &At<u64>,
    range: RangeInclusive<u64>,
    what: &str,
) -> Option<u64> {
    let message = format!("{what} must be from {} to {}", range.start(), range.end());
    cx.require(range.contains(number), number.span, message)?;
    Some(number.value)
}

/// A number that must fit in `width` bits of `what`.
pub fn code(cx: &mut Checker<'_>, number: &At<u64>, width: u8, what: &str) -> Option<u32> {
    let largest = ones(width);
    if number.value <= largest.into() {
        return Some(number.value as u32);
    }
    let bits = if width == 1 { "bit" } else { "bits" };
    let message = format!("{number} does not fit in the {width} {bits} of {what}");
    let help = format!("the largest value is {largest} ({largest:#X})");
    cx.fail_with_help(number.span, message, help)
}

/// The number of an amount in `unit`, which may be written with a prefix.
pub fn in_unit(cx: &mut Checker<'_>, amount: &At<Amount>, unit: &str) -> Option<Fraction> {
    match amount.expect_unit(unit) {
        Ok(number) => Some(number),
        Err(message) => cx.fail(amount.span, message),
    }
}

/// The number of an amount that must have no unit.
pub fn plain_number(cx: &mut Checker<'_>, amount: &At<Amount>) -> Option<Fraction> {
    let message = format!("this is a plain number, with no `{}` after it", amount.unit);
    cx.require(amount.unit.is_empty(), amount.span, message)?;
    Some(amount.number)
}

/// `number` times ten to the power `exponent`, to the nearest integer, if `T` can hold that.
pub fn scaled<T: TryFrom<i128>>(number: Fraction, exponent: i32) -> Option<T> {
    T::try_from(number.shifted(exponent)?.round()).ok()
}

/// The rate of a clock.
pub fn hertz(cx: &mut Checker<'_>, rate: &At<Amount>) -> Option<u32> {
    let number = in_unit(cx, rate, "Hz")?;
    match u32::try_from(number.floor()) {
        Ok(hz) if hz >= Clock::SLOWEST_HZ => Some(hz),
        _ => cx.fail(rate.span, "a clock rate must be from 1 kHz to 4 GHz"),
    }
}

/// A time in seconds, or in cycles of one of the part's clocks.
pub fn time(cx: &mut Checker<'_>, amount: &At<Amount>) -> Option<Time> {
    if let Ok(clock) = Fault::find("clock", &amount.unit, names_of(&cx.clocks)) {
        return cycles(cx, amount, clock as u8);
    }
    let Some(seconds) = amount.in_unit("s") else {
        let clocks = list(names_of(&cx.clocks));
        let help = format!("give `ns`, `us`, `ms` or `s`, or a clock; the clocks are {clocks}");
        return cx.fail_if_complete(amount.span, "this time has no unit that is known", help);
    };
    match scaled(seconds, 12) {
        Some(picos) if picos <= MAX_PICOS => Some(Time::Picos(picos)),
        _ => cx.fail(amount.span, "a time must be from 0 to 4 s"),
    }
}

/// A time in seconds as picoseconds, which may be negative.
pub fn signed_picos(cx: &mut Checker<'_>, amount: &At<Amount>) -> Option<i64> {
    let seconds = in_unit(cx, amount, "s")?;
    match scaled::<i64>(seconds, 12) {
        Some(picos) if picos.unsigned_abs() <= MAX_PICOS => Some(picos),
        _ => cx.fail(amount.span, "a time must be within 4 s"),
    }
}

/// As [`signed_picos`], for a time that cannot be negative.
pub fn picos(cx: &mut Checker<'_>, amount: &At<Amount>) -> Option<i64> {
    let picos = signed_picos(cx, amount)?;
    cx.require(picos >= 0, amount.span, "this time cannot be negative")?;
    Some(picos)
}

fn cycles(cx: &mut Checker<'_>, amount: &At<Amount>, clock: u8) -> Option<Time> {
    // A shortest time may be rounded up, but never down.
    let count = u16::try_from(amount.number.ceil()).ok();
    let is_negative = amount.number.top < 0;
    match count.filter(|_| !is_negative) {
        None => cx.fail(amount.span, "a time must be from 0 to 65535 cycles"),
        Some(0) => Some(Time::NONE),
        Some(count) => Some(Time::Cycles { count, clock }),
    }
}

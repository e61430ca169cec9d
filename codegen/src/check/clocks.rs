//! Each clock has a range of rates, and its shortest period is counted in another clock.

use afe_runtime::describe::{Clock, Time};

use super::amounts;
use super::checker::Checker;
use crate::diagnostic::At;
use crate::limits;
use crate::names::{self, Scope};
use crate::number::Amount;
use crate::syntax::{self, Description, entries};

/// Fills in `cx.clocks`, and returns their descriptors.
pub fn declare<'a>(cx: &mut Checker<'a>, description: &Description) -> Vec<Clock<'a>> {
    let given = cx.limited(entries(&description.clocks), limits::CLOCKS, "clocks");
    let mut scope = Scope::default();
    let checked = cx.keep_valid(given, |cx, (name, given)| {
        let named = cx.unique(&mut scope, name, names::function, &given.doc);
        let clock = clock(cx, name, given);
        named.zip(clock)
    });
    let (named, mut clocks): (Vec<_>, Vec<_>) = checked.into_iter().unzip();
    cx.clocks = named;

    // A period names another clock, so all must be known by now.
    for (name, given) in entries(&description.clocks) {
        if let Some(period) = &given.min_period
            && let Some(index) = clocks.iter().position(|clock| clock.name == name.value)
        {
            clocks[index].min_period = min_period(cx, period, index).unwrap_or(Time::NONE);
        }
    }
    clocks
}

fn clock<'a>(cx: &mut Checker<'a>, name: &At<String>, given: &syntax::Clock) -> Option<Clock<'a>> {
    let min_hz = cx.optional_or(&given.min, Clock::SLOWEST_HZ, amounts::hertz);
    let max_hz = cx.optional_or(&given.max, u32::MAX, amounts::hertz);
    let (min_hz, max_hz) = min_hz.zip(max_hz)?;
    if min_hz > max_hz {
        return cx.fail(name.span, "this clock's `min` is above its `max`");
    }
    Some(Clock::new(cx.text(name), min_hz, max_hz))
}

fn min_period(cx: &mut Checker<'_>, period: &At<Amount>, own_index: usize) -> Option<Time> {
    let time = amounts::time(cx, period)?;
    let counts_another =
        matches!(time, Time::Cycles { clock, .. } if usize::from(clock) != own_index);
    let message = "count this in cycles of another clock; a limit in seconds is a `max` rate";
    cx.require(counts_another, period.span, message)?;
    Some(time)
}

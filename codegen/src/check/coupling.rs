//! The figures for sizing coupling capacitors have their units, and are enough to work with.

use super::checker::Checker;
use super::{amounts, conditions};
use crate::diagnostic::At;
use crate::model::{ClampMode, ClampTime, ClampWidth, Coupling};
use crate::names::key;
use crate::number::Amount;
use crate::syntax::{self, Clamp, Opt};

const NOT_POSITIVE: &str = "this must be above zero";

/// `bus_clock` is the index of the clock that times the pixel bus.
pub fn coupling<'a>(
    cx: &mut Checker<'a>,
    given: &syntax::Coupling,
    bus_clock: Option<usize>,
) -> Option<Coupling<'a>> {
    let clamp_resistance = positive(cx, &given.clamp_resistance, "ohm");
    let modes = cx.all(&given.modes.entries, |cx, (name, given)| {
        mode(cx, name, given, bus_clock)
    });
    Some(Coupling {
        clamp_resistance: clamp_resistance?,
        modes: modes?,
    })
}

fn mode<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::ClampMode,
    bus_clock: Option<usize>,
) -> Option<ClampMode<'a>> {
    let named = cx.named(name, key, &None);
    let when = conditions::optional_tests(cx, &given.when);
    let widths = cx.all(syntax::items(&given.widths), |cx, given| {
        width(cx, given, bus_clock)
    });

    let mut figure = |given: &Opt<Amount>, unit: &str| {
        cx.optional(given, |cx, amount| positive(cx, amount, unit))
    };
    let leakage = figure(&given.leakage, "A");
    let capacitor = figure(&given.sampling_capacitor, "F");
    let swing = figure(&given.swing, "V");
    let droop = figure(&given.droop, "V");
    let error = figure(&given.error, "V");
    let min = figure(&given.min, "F");

    let leakage = leakage?;
    let sampling = capacitor?.zip(swing?);
    let droop = droop?;
    let every_pixel = given.clamp.value == Clamp::Pixel;
    let has_one_drain = leakage.is_some() != sampling.is_some();
    let enough = every_pixel || (droop.is_some() && has_one_drain);
    let message =
        "a line clamp needs `droop`, and either `leakage` or `sampling_capacitor` and `swing`";
    cx.require(enough, name.span, message)?;

    Some(ClampMode {
        name: named?.name,
        when: when?,
        widths: widths?,
        every_pixel,
        leakage,
        sampling,
        droop,
        error: error?,
        min: min?,
    })
}

fn width<'a>(
    cx: &mut Checker<'a>,
    given: &At<syntax::ClampWidth>,
    bus_clock: Option<usize>,
) -> Option<ClampWidth<'a>> {
    let when = conditions::optional_tests(cx, &given.when);
    let amount = match (&given.closed, &given.open) {
        (Some(closed), None) => closed,
        (None, Some(open)) => open,
        _ => return cx.fail(given.span, "give one of `closed` and `open`"),
    };
    let time = time(cx, amount, bus_clock)?;
    Some(ClampWidth {
        when: when?,
        time,
        is_open: given.open.is_some(),
    })
}

fn time(cx: &mut Checker<'_>, amount: &At<Amount>, bus_clock: Option<usize>) -> Option<ClampTime> {
    cx.require(amount.number.top > 0, amount.span, NOT_POSITIVE)?;
    let unit = key(&amount.unit);
    if unit == "pixel" {
        Some(ClampTime::Pixels(amount.number.to_f64()))
    } else if bus_clock.is_some_and(|clock| key(&cx.clocks[clock].name) == unit) {
        Some(ClampTime::Cycles(amount.number.to_f64()))
    } else if let Some(seconds) = amount.in_unit("s") {
        Some(ClampTime::Seconds(seconds.to_f64()))
    } else {
        let message =
            "give a time such as `30 ns`, a share such as `1/2 pixel`, or cycles of `output.clock`";
        cx.fail(amount.span, message)
    }
}

fn positive(cx: &mut Checker<'_>, amount: &At<Amount>, unit: &str) -> Option<f64> {
    let number = amounts::in_unit(cx, amount, unit)?;
    cx.require(number.top > 0, amount.span, NOT_POSITIVE)?;
    Some(number.to_f64())
}

//! The figures for sizing coupling capacitors have their units, and are enough to work with.

use super::{Checker, references};
use crate::model::{ClampMode, ClampTime, ClampWidth, Coupling};
use crate::number::Amount;
use crate::syntax::{self, At, Clamp};

fn positive(cx: &mut Checker<'_, '_>, amount: &At<Amount>, unit: &str) -> Option<f64> {
    let number = cx.amount(amount, unit)?;
    cx.require(number.top > 0, amount.span, "this must be above zero")
        .map(|()| number.to_f64())
}

fn time(
    cx: &mut Checker<'_, '_>,
    amount: &At<Amount>,
    bus_clock: Option<usize>,
) -> Option<ClampTime> {
    cx.require(
        amount.number.top > 0,
        amount.span,
        "this must be above zero",
    )?;
    let unit = crate::key(&amount.unit);
    if unit == "pixel" {
        Some(ClampTime::Pixels(amount.number.to_f64()))
    } else if bus_clock.is_some_and(|clock| crate::key(&cx.clocks[clock].name) == unit) {
        Some(ClampTime::Cycles(amount.number.to_f64()))
    } else if let Some(seconds) = amount.in_unit("s") {
        Some(ClampTime::Seconds(seconds.to_f64()))
    } else {
        cx.error(
            amount.span,
            "give a time such as `30 ns`, a share such as `1/2 pixel`, or cycles of `output.clock`",
        )
    }
}

fn width<'a>(
    cx: &mut Checker<'a, '_>,
    given: &At<syntax::ClampWidth>,
    bus_clock: Option<usize>,
) -> Option<ClampWidth<'a>> {
    let when = cx.optional(&given.when, references::tests);
    let ((Some(amount), None) | (None, Some(amount))) = (&given.closed, &given.open) else {
        return cx.error(given.span, "give one of `closed` and `open`");
    };
    let time = time(cx, amount, bus_clock)?;
    Some(ClampWidth {
        when: when?.unwrap_or_default(),
        time,
        is_open: given.open.is_some(),
    })
}

fn mode<'a>(
    cx: &mut Checker<'a, '_>,
    name: &At<String>,
    given: &syntax::ClampMode,
    bus_clock: Option<usize>,
) -> Option<ClampMode<'a>> {
    let named = cx.named(name, crate::key, &None);
    let when = cx.optional(&given.when, references::tests);
    let widths = given.widths.iter().flat_map(|widths| widths.iter());
    let widths = cx.all(widths, |cx, given| width(cx, given, bus_clock));
    let amounts = [
        (&given.leakage, "A"),
        (&given.sampling_capacitor, "F"),
        (&given.swing, "V"),
        (&given.droop, "V"),
        (&given.error, "V"),
        (&given.min, "F"),
    ];
    let [leakage, capacitor, swing, droop, error, min] =
        amounts.map(|(amount, unit)| cx.optional(amount, |cx, amount| positive(cx, amount, unit)));
    let (leakage, sampling, droop) = (leakage?, capacitor?.zip(swing?), droop?);
    let every_pixel = given.clamp.value == Clamp::Pixel;
    let enough = every_pixel || (droop.is_some() && leakage.is_some() != sampling.is_some());
    let message =
        "a line clamp needs `droop`, and either `leakage` or `sampling_capacitor` and `swing`";
    cx.require(enough, name.span, message)?;
    Some(ClampMode {
        name: named?.name,
        when: when?.unwrap_or_default(),
        widths: widths?,
        every_pixel,
        leakage,
        sampling,
        droop,
        error: error?,
        min: min?,
    })
}

pub fn coupling<'a>(
    cx: &mut Checker<'a, '_>,
    given: &At<syntax::Coupling>,
    bus_clock: Option<usize>,
) -> Option<Coupling<'a>> {
    let clamp_resistance = positive(cx, &given.clamp_resistance, "ohm");
    let modes = cx.all(&given.modes.0, |cx, (name, given)| {
        mode(cx, name, given, bus_clock)
    })?;
    Some(Coupling {
        clamp_resistance: clamp_resistance?,
        modes,
    })
}

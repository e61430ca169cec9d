//! The figures for sizing coupling capacitors have their units, and are enough to work with.

use super::Checker;
use crate::model::{ClampMode, Coupling};
use crate::number::Amount;
use crate::syntax::{self, At, Clamp};

fn positive(cx: &mut Checker<'_, '_>, amount: &At<Amount>, unit: &str) -> Option<f64> {
    let number = cx.amount(amount, unit)?;
    cx.require(number.top > 0, amount.span, "this must be above zero").map(|()| number.to_f64())
}

fn mode(cx: &mut Checker<'_, '_>, name: &At<String>, given: &syntax::ClampMode) -> Option<ClampMode> {
    let named = cx.named(name, crate::key, &None);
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
    let message = "a line clamp needs `droop`, and either `leakage` or `sampling_capacitor` and `swing`";
    cx.require(enough, name.span, message)?;
    Some(ClampMode { name: named?.name, every_pixel, leakage, sampling, droop, error: error?, min: min? })
}

pub fn coupling(cx: &mut Checker<'_, '_>, given: &At<syntax::Coupling>) -> Option<Coupling> {
    let clamp_resistance = positive(cx, &given.clamp_resistance, "ohm");
    let modes = cx.all(&given.modes.0, |cx, (name, given)| mode(cx, name, given))?;
    Some(Coupling { clamp_resistance: clamp_resistance?, modes })
}

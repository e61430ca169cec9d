//! Numbers with units, as they are typed on the command line.

use crate::number::Amount;
use afe_runtime::describe::Unit;
use afe_runtime::units::{Decibels, Ratio};
use anyhow::{Context, Result};

/// `None` if the amount is not in some multiple of `unit`.
fn millionths_of(amount: &Amount, unit: &str) -> Option<i64> {
    let micro = amount.in_unit(unit)?.shifted(6)?.round();
    Some(micro.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}

/// A voltage or a gain in millionths of `unit`. Gains may be given in either of their units.
pub fn millionths(text: &str, unit: Unit) -> Result<i64> {
    let amount = Amount::parse(text).map_err(anyhow::Error::msg)?;
    let ratio = millionths_of(&amount, "V/V").or_else(|| millionths_of(&amount, "x"));
    let decibels = millionths_of(&amount, "dB");
    match (unit, ratio, decibels) {
        (Unit::Volts, _, _) => {
            millionths_of(&amount, "V").context("this is a voltage: give it in `mV` or `V`")
        }
        (Unit::Decibels, Some(ratio), _) => Ok(Decibels::from(Ratio::from_micro(ratio)).micro()),
        (Unit::Ratio, _, Some(decibels)) => Ok(Ratio::from(Decibels::from_micro(decibels)).micro()),
        _ => ratio
            .or(decibels)
            .context("this is a gain: give it in `V/V` or `dB`"),
    }
}

/// Whether a value is a voltage or a gain, and not a code.
pub fn has_unit(text: &str) -> bool {
    let Ok(amount) = Amount::parse(text) else {
        return false;
    };
    ["V", "V/V", "dB", "x"]
        .iter()
        .any(|unit| amount.in_unit(unit).is_some())
}

/// Reads an amount above zero, such as `24MHz`, in its base unit.
pub fn positive(text: &str, unit: &str) -> Result<f64, String> {
    let amount = Amount::parse(text)?;
    // `4.7k` and `100p` are how resistors and capacitors are written.
    let completed = Amount {
        unit: format!("{}{unit}", amount.unit),
        ..amount.clone()
    };
    let number = amount
        .expect_unit(unit)
        .or_else(|message| completed.in_unit(unit).ok_or(message))?;
    if number.top > 0 {
        Ok(number.to_f64())
    } else {
        Err("this must be above zero".to_owned())
    }
}

//! The chain adds volts and multiplies by gains, and has a gain or an offset to calibrate.

use afe_runtime::describe::{BlackLoop, Chain, End, Quantity, Source, Spread, Stage, Unit};

use super::checker::Checker;
use super::quantities::Quantities;
use super::{amounts, conditions, magnitude, references};
use crate::diagnostic::{At, Span};
use crate::model::Fault;
use crate::names;
use crate::number::Amount;
use crate::syntax::{self, Either, Operand};

/// 1, in the millionths that figures are held in.
const ONE: i32 = 1_000_000;

/// What a figure in the chain measures.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Voltage,
    /// A gain, or any other number with no unit.
    Ratio,
}

impl Measure {
    fn of(quantity: &Quantity<'_>) -> Self {
        match quantity.unit {
            Unit::Volts => Self::Voltage,
            _ => Self::Ratio,
        }
    }
}

/// The descriptor of the chain. Its last stage is the conversion.
pub fn chain<'a>(
    cx: &mut Checker<'a>,
    given: &syntax::Chain,
    quantities: &Quantities<'_>,
) -> Option<Chain<'a>> {
    let stages = cx.limited(&given.stages, Chain::MAX_STAGES - 1, "stages");
    let stages = cx.all(stages, |cx, given| stage(cx, given, quantities));
    let full_scale = operand(cx, &given.full_scale, quantities, Measure::Voltage);
    let noise = cx.optional(&given.noise, |cx, given| noise(cx, given));
    let black_loop = cx.optional(&given.black_loop, |cx, given| {
        black_loop(cx, given, quantities)
    });

    let mut stages = stages?;
    let (source, limits) = full_scale?;
    if limits.min <= 0 {
        return cx.fail(given.full_scale.span, "the full scale must be above zero");
    }
    let span = given.stages.span;
    let gain = calibrated(cx, "gain", Measure::Ratio, &stages, span, quantities);
    let offset = calibrated(cx, "offset", Measure::Voltage, &stages, span, quantities);
    let (gain, offset) = gain.zip(offset)?;
    if gain.is_none() && offset.is_none() {
        let message = "there is no quantity called `gain`, and none called `offset`";
        return cx.fail_if_complete(span, message, "calibration sets those two, or either");
    }
    if let Some(black_loop) = given.black_loop.as_ref().filter(|_| offset.is_none()) {
        let message = "this loop moves the quantity `offset`, and there is none";
        return cx.fail_if_complete(black_loop.span, message, "describe it, or leave this out");
    }
    stages.push(Stage::Convert(source, limits));
    Some(Chain {
        stages: cx.slice(&stages),
        gain,
        offset,
        noise: noise?,
        black_loop: black_loop?,
    })
}

/// Whether a stage takes its amount from a quantity, or from a term of it.
fn uses(stage: Stage, quantity: usize) -> bool {
    match stage.source() {
        Source::Quantity(index) | Source::Term(index, _) => usize::from(index) == quantity,
        Source::One => false,
    }
}

/// The index of a quantity that calibration sets, if the part has one of that name.
/// `span` is the place of the stages.
fn calibrated(
    cx: &mut Checker<'_>,
    name: &str,
    measure: Measure,
    stages: &[Stage],
    span: Span,
    quantities: &Quantities<'_>,
) -> Option<Option<u8>> {
    let mut names = quantities.descriptors.iter().map(|quantity| quantity.name);
    if !names.any(|own| names::key(own) == name) {
        return Some(None);
    }
    let is_wanted = |quantity: &Quantity<'_>| {
        names::key(quantity.name) == name && Measure::of(quantity) == measure
    };
    let is_used = |index: &usize| stages.iter().any(|stage| uses(*stage, *index));
    let index = quantities.descriptors.iter().position(is_wanted);
    let Some(index) = index.filter(is_used) else {
        let message = format!("no stage uses a quantity called `{name}`");
        return cx.fail_if_complete(span, message, "calibration sets `gain` and `offset`");
    };
    if cx.channels.len() > 1 && !quantities.descriptors[index].is_per_channel() {
        let message =
            format!("calibration sets `{name}` for each channel, but here they all share one");
        let help = "give it another name, and calibration leaves it as it is; or if the chip has one \
                    signal path, list one channel";
        return cx.fail_if_complete(span, message, help);
    }
    Some(Some(index as u8))
}

fn stage(
    cx: &mut Checker<'_>,
    given: &At<syntax::Stage>,
    quantities: &Quantities<'_>,
) -> Option<Stage> {
    let (given_operand, measure) = match (&given.add, &given.multiply) {
        (Some(add), None) => (add, Measure::Voltage),
        (None, Some(multiply)) => (multiply, Measure::Ratio),
        _ => return cx.fail(given.span, "give one of `add` and `multiply`"),
    };
    let (source, mut limits) = operand(cx, given_operand, quantities, measure)?;
    let is_constant = source == Source::One;
    if let Some(ends) = &given.ends {
        if measure == Measure::Voltage || is_constant || given.tolerance.is_some() {
            let message = "`ends` goes with a `multiply` that names a gain, and has no `tolerance`";
            return cx.fail(ends.span, message);
        }
        return stretch(cx, ends, source, quantities);
    }
    if let Some(tolerance) = &given.tolerance {
        if is_constant {
            let message = "a constant has its limits in place: `{ min, typical, max }`";
            return cx.fail(tolerance.span, message);
        }
        limits = spread(cx, tolerance, Measure::Ratio)?;
    }
    Some(match measure {
        Measure::Voltage => Stage::Add(source, limits),
        Measure::Ratio => Stage::Multiply(source, limits),
    })
}

/// A stage whose real gain is given at both ends of its range.
fn stretch(
    cx: &mut Checker<'_>,
    ends: &At<syntax::Ends>,
    source: Source,
    quantities: &Quantities<'_>,
) -> Option<Stage> {
    let (low, high) = magnitude::range(&quantities.descriptors, source);
    let (low, high) = match (i32::try_from(low), i32::try_from(high)) {
        (Ok(low), Ok(high)) if low < high => (low, high),
        _ => {
            let message = "this gain must have two ends, of 2147 V/V at most";
            return cx.fail(ends.span, message);
        }
    };
    let lowest = spread(cx, &ends.lowest, Measure::Ratio);
    let highest = spread(cx, &ends.highest, Measure::Ratio);
    Some(Stage::Stretch {
        source,
        lowest: End {
            nominal: low,
            real: lowest?,
        },
        highest: End {
            nominal: high,
            real: highest?,
        },
    })
}

/// An operand as a source times a figure. A constant has the source 1, and a quantity the figure 1.
fn operand(
    cx: &mut Checker<'_>,
    given: &At<Operand>,
    quantities: &Quantities<'_>,
    measure: Measure,
) -> Option<(Source, Spread)> {
    let text = match &given.value {
        Either::Short(text) => text,
        Either::Long(limits) => return Some((Source::One, spread(cx, limits, measure)?)),
    };
    if let Ok(amount) = Amount::parse(text) {
        let constant = millionths(cx, &At::new(amount, given.span), measure)?;
        return Some((Source::One, exactly(constant)));
    }
    let path = At::new(text.clone(), given.span);
    Some((source(cx, &path, quantities, measure)?, exactly(ONE)))
}

/// A quantity, or a term of one such as `offset.fine`.
fn source(
    cx: &mut Checker<'_>,
    path: &At<String>,
    quantities: &Quantities<'_>,
    measure: Measure,
) -> Option<Source> {
    let (name, term_name) = match path.split_once('.') {
        Some((name, term_name)) => (name, Some(term_name)),
        None => (path.as_str(), None),
    };
    let names = quantities.descriptors.iter().map(|quantity| quantity.name);
    let index = cx.found(path.span, Fault::find("quantity", name, names))?;
    if Measure::of(&quantities.descriptors[index]) != measure {
        let message = match measure {
            Measure::Voltage => "this must be a voltage",
            Measure::Ratio => "this must be a gain",
        };
        return cx.fail(path.span, message);
    }
    let Some(term_name) = term_name else {
        return Some(Source::Quantity(index as u8));
    };

    if quantities.descriptors[index].switch.is_some() {
        return cx.fail(
            path.span,
            "a quantity with `cases` is one stage; name it whole",
        );
    }
    let terms = &quantities.named[index].terms;
    let term_names = terms.iter().map(String::as_str);
    let term = cx.found(path.span, Fault::find("term", term_name, term_names))?;
    if terms[term + 1..].contains(&terms[term]) {
        let message =
            "a term has the name of its field, and two have this one; rename one of the fields";
        return cx.fail(path.span, message);
    }
    Some(Source::Term(index as u8, term as u8))
}

/// A figure that is the same in every chip.
fn exactly(figure: i32) -> Spread {
    Spread::new(figure, figure, figure)
}

fn spread(cx: &mut Checker<'_>, given: &syntax::Spread, measure: Measure) -> Option<Spread> {
    let min = millionths(cx, &given.min, measure);
    let max = millionths(cx, &given.max, measure);
    let typical = cx.optional(&given.typical, |cx, typical| {
        millionths(cx, typical, measure)
    })?;
    let (min, max) = min.zip(max)?;
    let typical = match typical {
        Some(typical) => typical,
        None if measure == Measure::Ratio && (min..=max).contains(&ONE) => ONE,
        None => min.midpoint(max),
    };
    if !(min..=max).contains(&typical) {
        let message = "`min`, `typical` and `max` must rise in that order";
        return cx.fail(given.min.span, message);
    }
    Some(Spread::new(min, typical, max))
}

/// Millionths of a volt, or of a plain number.
fn millionths(cx: &mut Checker<'_>, amount: &At<Amount>, measure: Measure) -> Option<i32> {
    let number = match measure {
        Measure::Voltage => amounts::in_unit(cx, amount, "V")?,
        Measure::Ratio => amounts::plain_number(cx, amount)?,
    };
    amounts::scaled(number, 6).or_else(|| cx.fail(amount.span, "an amount goes up to 2147"))
}

/// The noise at the lowest gain and at the highest, in thousandths of a code.
fn noise(cx: &mut Checker<'_>, given: &syntax::Noise) -> Option<(u32, u32)> {
    let mut thousandths = |codes: &At<Amount>| {
        let signed = millionths(cx, codes, Measure::Ratio)? / 1_000;
        let unsigned = u32::try_from(signed).ok();
        unsigned.or_else(|| cx.fail(codes.span, "noise cannot be negative"))
    };
    let at_lowest_gain = thousandths(&given.lowest_gain);
    let at_highest_gain = thousandths(&given.highest_gain);
    at_lowest_gain.zip(at_highest_gain)
}

fn black_loop<'a>(
    cx: &mut Checker<'a>,
    given: &syntax::BlackLoop,
    quantities: &Quantities<'_>,
) -> Option<BlackLoop<'a>> {
    let when = conditions::optional_tests(cx, &given.r#while);
    let target = references::setting_bits(cx, &given.target);
    let pixels = amounts::within(cx, &given.pixels, 1..=4096, "the number of pixels");
    let share = cx.optional_or(&given.share, Source::One, |cx, path| {
        source(cx, path, quantities, Measure::Ratio)
    });
    Some(BlackLoop {
        when: when?,
        target: target?,
        pixels: pixels? as u16,
        share: share?,
    })
}

//! The chain adds volts and multiplies by gains, and has a gain and an offset to calibrate.

use afe_runtime::describe::{BlackLoop, Chain, End, Quantity, Source, Spread, Stage, Unit};

use super::{Checker, magnitude, references};
use crate::model::{self, Fault};
use crate::number::Amount;
use crate::syntax::{self, At, Either, Operand};

const ONE: i32 = 1_000_000;

struct Known<'s, 'a> {
    named: &'s [model::Quantity],
    quantities: &'s [Quantity<'a>],
}

/// Millionths of a volt if `volts`, or else of a plain ratio.
fn micro(cx: &mut Checker<'_, '_>, amount: &At<Amount>, volts: bool) -> Option<i32> {
    let number = if volts {
        cx.amount(amount, "V")
    } else {
        cx.plain_number(amount)
    };
    let micro = number?
        .shifted(6)
        .and_then(|micro| i32::try_from(micro.round()).ok());
    micro.or_else(|| cx.error(amount.span, "an amount goes up to 2147"))
}

fn spread(cx: &mut Checker<'_, '_>, given: &syntax::Spread, volts: bool) -> Option<Spread> {
    let (min, max) = (micro(cx, &given.min, volts), micro(cx, &given.max, volts));
    let typical = cx.optional(&given.typical, |cx, typical| micro(cx, typical, volts))?;
    let (min, max) = (min?, max?);
    let typical = typical.unwrap_or(if !volts && (min..=max).contains(&ONE) {
        ONE
    } else {
        min.midpoint(max)
    });
    let message = "`min`, `typical` and `max` must rise in that order";
    cx.require((min..=max).contains(&typical), given.min.span, message)
        .map(|()| Spread::new(min, typical, max))
}

/// A quantity or a term of one, which must be a voltage if `volts` and a gain if not.
fn source(
    cx: &mut Checker<'_, '_>,
    path: &At<String>,
    known: &Known<'_, '_>,
    volts: bool,
) -> Option<Source> {
    let (name, term) = path
        .split_once('.')
        .map_or((path.as_str(), None), |(name, term)| (name, Some(term)));
    let names = known
        .named
        .iter()
        .map(|quantity| quantity.named.name.as_str());
    let index = cx.found(path.span, Fault::find("quantity", name, names))?;
    let quantity = &known.quantities[index];
    let message = if volts {
        "this must be a voltage"
    } else {
        "this must be a gain"
    };
    cx.require((quantity.unit == Unit::Volts) == volts, path.span, message)?;
    let Some(term) = term else {
        return Some(Source::Quantity(index as u8));
    };
    let terms = &known.named[index].terms;
    let term = cx.found(
        path.span,
        Fault::find("term", term, terms.iter().map(String::as_str)),
    )?;
    let message =
        "a term has the name of its field, and two have this one; rename one of the fields";
    cx.require(
        !terms[term + 1..].contains(&terms[term]),
        path.span,
        message,
    )?;
    Some(Source::Term(index as u8, term as u8))
}

fn operand(
    cx: &mut Checker<'_, '_>,
    given: &At<Operand>,
    known: &Known<'_, '_>,
    volts: bool,
) -> Option<(Source, Spread)> {
    let span = given.span;
    match &given.value {
        Either::Long(given) => Some((Source::One, spread(cx, given, volts)?)),
        Either::Short(text) => match Amount::parse(text) {
            Ok(value) => micro(cx, &At { value, span }, volts)
                .map(|micro| (Source::One, Spread::new(micro, micro, micro))),
            Err(_) => Some((
                source(
                    cx,
                    &At {
                        value: text.clone(),
                        span,
                    },
                    known,
                    volts,
                )?,
                Spread::new(ONE, ONE, ONE),
            )),
        },
    }
}

fn stretch(
    cx: &mut Checker<'_, '_>,
    ends: &At<syntax::Ends>,
    source: Source,
    known: &Known<'_, '_>,
) -> Option<Stage> {
    let (low, high) = magnitude::range(known.quantities, source);
    let range = i32::try_from(low)
        .ok()
        .zip(i32::try_from(high).ok())
        .filter(|_| low < high);
    let (low, high) = range.or_else(|| {
        cx.error(
            ends.span,
            "this gain must have two ends, of 2147 V/V at most",
        )
    })?;
    let lowest = spread(cx, &ends.lowest, false);
    let highest = spread(cx, &ends.highest, false);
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

fn stage(
    cx: &mut Checker<'_, '_>,
    given: &At<syntax::Stage>,
    known: &Known<'_, '_>,
) -> Option<Stage> {
    let (given_operand, volts) = match (&given.add, &given.multiply) {
        (Some(add), None) => (add, true),
        (None, Some(multiply)) => (multiply, false),
        _ => return cx.error(given.span, "give one of `add` and `multiply`"),
    };
    let (source, mut limits) = operand(cx, given_operand, known, volts)?;
    if let Some(ends) = &given.ends {
        let is_gain = !volts && source != Source::One && given.tolerance.is_none();
        cx.require(
            is_gain,
            ends.span,
            "`ends` goes with a `multiply` that names a gain, and has no `tolerance`",
        )?;
        return stretch(cx, ends, source, known);
    }
    if let Some(tolerance) = &given.tolerance {
        cx.require(
            source != Source::One,
            tolerance.span,
            "a constant has its limits in place: `{ min, typical, max }`",
        )?;
        limits = spread(cx, tolerance, false)?;
    }
    Some(if volts {
        Stage::Add(source, limits)
    } else {
        Stage::Multiply(source, limits)
    })
}

fn black_loop<'a>(
    cx: &mut Checker<'a, '_>,
    given: &syntax::BlackLoop,
    known: &Known<'_, '_>,
) -> Option<BlackLoop<'a>> {
    let when = cx.optional(&given.r#while, references::tests);
    let target = references::setting(cx, &given.target);
    let pixels = cx.within(&given.pixels, 1..=4096, "the number of pixels");
    let share = cx.optional(&given.share, |cx, share| source(cx, share, known, false));
    Some(BlackLoop {
        when: when?.unwrap_or_default(),
        target: target?.0,
        pixels: pixels? as u16,
        share: share?.unwrap_or(Source::One),
    })
}

pub fn chain<'a>(
    cx: &mut Checker<'a, '_>,
    given: &At<syntax::Chain>,
    named: &[model::Quantity],
    quantities: &[Quantity<'_>],
) -> Option<Chain<'a>> {
    let known = &Known { named, quantities };
    let stages = cx.limited(&given.stages, Chain::MAX_STAGES - 1, "stages", |stage| {
        stage.span
    });
    let stages = cx.all(stages, |cx, given| stage(cx, given, known));
    let full_scale = operand(cx, &given.full_scale, known, true);
    let noise = cx.optional(&given.noise, |cx, noise| {
        let [low, high] = [&noise.lowest_gain, &noise.highest_gain].map(|codes| {
            let milli = u32::try_from(micro(cx, codes, false)? / 1_000).ok();
            milli.or_else(|| cx.error(codes.span, "noise cannot be negative"))
        });
        low.zip(high)
    });
    let black_loop = cx.optional(&given.black_loop, |cx, given| black_loop(cx, given, known));
    let (mut stages, (source, limits)) = (stages?, full_scale?);
    cx.require(
        limits.min > 0,
        given.full_scale.span,
        "the full scale must be above zero",
    )?;
    let [gain, offset] = [("gain", false), ("offset", true)].map(|(name, volts)| {
        let in_chain = |index: &usize| {
            let sources = stages.iter().map(|stage| stage.source());
            sources.into_iter().any(|source| matches!(source, Source::Quantity(one) | Source::Term(one, _) if usize::from(one) == *index))
        };
        let index = quantities.iter().position(|one| crate::key(one.name) == name && (one.unit == Unit::Volts) == volts);
        let fault = Fault::new(format!("no stage uses a quantity called `{name}`"), "calibration sets `gain` and `offset`");
        let index = cx.found(given.stages.span, index.filter(in_chain).ok_or(fault))?;
        let shared = Fault::new(
            format!("calibration sets `{name}` for each channel, but here they all share one"),
            "if the chip has one signal path, list one channel; or else leave out `chain`",
        );
        let own = cx.channels.len() <= 1 || quantities[index].is_per_channel();
        cx.found(given.stages.span, own.then_some(index).ok_or(shared))
    });
    stages.push(Stage::Convert(source, limits));
    Some(Chain {
        stages: cx.slice(&stages),
        gain: gain? as u8,
        offset: offset? as u8,
        noise: noise?,
        black_loop: black_loop?,
    })
}

//! Each limit is on one thing, has figures that suit it, and can be broken.

use afe_runtime::describe::pixel::{Case, Event, Force, Length, Level, Limit, Measure, Steady};

use super::events::Names;
use crate::check::amounts;
use crate::check::checker::{Checker, past_limit};
use crate::diagnostic::{At, Span};
use crate::limits;
use crate::model::Fault;
use crate::names::{self, Scope};
use crate::number::Amount;
use crate::syntax::{self, Many, Map, Opt, entries, is_set, span_of};

/// The names under which the windows, the bus and the mode are reported.
const TAKEN: [&str; 6] = ["reference", "video", "clamp", "bus", "cycles", "line"];
const PICOS_A_SECOND: i64 = 1_000_000_000_000;

/// What a limit can be on, given a signal.
type OfSignal = fn(u8) -> Measure;

/// The limits, with each list of events written out.
pub fn limits<'a>(
    cx: &mut Checker<'a>,
    names: &Names<'a, '_>,
    given: &Opt<Map<Many<syntax::Limit>>>,
) -> Vec<Case<'a, Limit<'a>>> {
    let mut scope = Scope::default();
    let mut all = Vec::new();
    let given = cx.limited(entries(given), limits::PIXEL_LIMITS, "limits");
    cx.keep_valid(given, |cx, (name, given)| {
        if TAKEN.contains(&name.as_str()) {
            return cx.fail(name.span, format!("`{name}` names a check of `afe`'s own"));
        }
        // Symbols such as `tVH` and `TVH` may well differ only in case.
        cx.named(name, names::key, &None)?;
        scope.claim(name, name, &mut cx.diagnostics).then_some(())?;
        let symbol = cx.text(name);
        let items = cx.limited(&given.items, limits::CASES, "cases");
        let cases = cx.all(items, |cx, given| cases(cx, names, symbol, given))?;
        all.extend(cases.concat());
        if all.len() > limits::PIXEL_LIMITS {
            all.clear();
            return cx.fail(name.span, past_limit(limits::PIXEL_LIMITS, "limits"));
        }
        Some(())
    });
    all
}

fn cases<'a>(
    cx: &mut Checker<'a>,
    names: &Names<'a, '_>,
    name: &'a str,
    given: &At<syntax::Limit>,
) -> Option<Vec<Case<'a, Limit<'a>>>> {
    let condition = names.case(cx, &given.modes, &given.when, Some(()));
    let measures = measures(cx, names, given)?;
    let (min, max) = figures(cx, names, given, measures[0])?;
    let force = if is_set(&given.advice) {
        Force::Advice
    } else if is_set(&given.typical) {
        Force::Typical
    } else {
        Force::Required
    };
    let Case { modes, when, .. } = condition?;
    cx.all(measures, |cx, measure| {
        let value = Limit {
            name,
            measure,
            min,
            max,
            force,
        };
        check_can_break(cx, given.span, &value)?;
        Some(Case { modes, when, value })
    })
}

/// All that a limit is on: at least one thing.
fn measures(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    given: &At<syntax::Limit>,
) -> Option<Vec<Measure>> {
    let high: OfSignal = |signal| Measure::Width(signal, Level::High);
    let low: OfSignal = |signal| Measure::Width(signal, Level::Low);
    let kinds: [(_, &[OfSignal]); 5] = [
        (&given.high, &[high]),
        (&given.low, &[low]),
        (&given.width, &[high, low]),
        (&given.period, &[Measure::Period]),
        (&given.rate, &[Measure::Period]),
    ];
    let mut of_signal = kinds
        .iter()
        .filter_map(|(name, kinds)| Some((name.as_ref()?, kinds)));
    let has_order = given.steady.is_some() || given.around.is_some();
    match (of_signal.next(), of_signal.next(), &given.from, &given.to) {
        (Some((name, kinds)), None, None, None) if !has_order => {
            let signal = names.signal(cx, name)?;
            Some(kinds.iter().map(|kind| kind(signal)).collect())
        }
        (None, _, Some(from), Some(to)) => between(cx, names, given, from, to),
        _ => {
            let help =
                "give `from` and `to`, or one of `high`, `low`, `width`, `period` and `rate`";
            cx.fail_with_help(given.span, "it is not clear what this limit is on", help)
        }
    }
}

fn events(cx: &mut Checker<'_>, names: &Names<'_, '_>, given: &Many<String>) -> Option<Vec<Event>> {
    let items = cx.limited(&given.items, 16, "events");
    let events = cx.all(items, |cx, text| names.event(cx, text))?;
    (!events.is_empty()).then_some(events)
}

fn between(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    given: &syntax::Limit,
    from: &Many<String>,
    to: &At<Many<String>>,
) -> Option<Vec<Measure>> {
    let firsts = events(cx, names, from);
    let seconds = events(cx, names, to);
    let around = cx.optional(&given.around, |cx, inside| events(cx, names, inside));
    let (firsts, seconds) = firsts.zip(seconds)?;
    let around = around?;
    let mut measures = Vec::new();
    for &from in &firsts {
        for &to_event in &seconds {
            let overlaps = from.signal().is_some()
                && from.signal() == to_event.signal()
                && [from, to_event]
                    .iter()
                    .any(|one| matches!(one, Event::Edge(_)));
            let message = "this is the same event as `from`; give `period` or `width`";
            cx.require(from != to_event && !overlaps, to.span, message)?;
            let to = to_event;
            match &around {
                Some(insides) => {
                    let each = insides.iter();
                    measures.extend(each.map(|&inside| Measure::Around { from, to, inside }));
                }
                None => {
                    let steady = steady(cx, names, given, from, to)?;
                    measures.push(Measure::Between { from, to, steady });
                }
            }
        }
    }
    Some(measures)
}

fn steady(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    given: &syntax::Limit,
    from: Event,
    to: Event,
) -> Option<Steady> {
    let signal_of = |event: Event| match event {
        Event::Rise(signal) | Event::Fall(signal) => Some(signal),
        Event::Edge(_) | Event::Mark(_) => None,
    };
    let Some(name) = &given.steady else {
        let has_level = signal_of(from).is_some() && from.signal() != to.signal();
        return Some(if has_level && given.min.is_some() {
            Steady::From
        } else {
            Steady::Neither
        });
    };
    if name.value == "none" {
        return Some(Steady::Neither);
    }
    let message = "an order needs a `min`, which may be 0 ns";
    cx.require(given.min.is_some(), name.span, message)?;
    let signal = Some(names.signal(cx, name)?);
    if from.signal() == to.signal() {
        cx.fail(
            name.span,
            "both events are of one signal, so they have an order already",
        )
    } else if signal == signal_of(from) {
        Some(Steady::From)
    } else if signal == signal_of(to) {
        Some(Steady::To)
    } else {
        let message = "this must be a signal whose rise or fall is `from` or `to`; or `none`";
        cx.fail(name.span, message)
    }
}

/// The least and the most, as lengths of time.
fn figures(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    given: &At<syntax::Limit>,
    measure: Measure,
) -> Option<(Option<Length>, Option<Length>)> {
    if given.around.is_some() {
        let spans = [
            span_of(&given.min),
            span_of(&given.max),
            span_of(&given.steady),
        ];
        return match spans.into_iter().flatten().next() {
            Some(span) => cx.fail(span, "a limit with `around` gives only an order"),
            None => Some((None, None)),
        };
    }
    let has_figure = given.min.is_some() || given.max.is_some();
    cx.require(has_figure, given.span, "give `min` or `max`")?;
    let (min, max) = if given.rate.is_some() {
        // Periods are rounded outwards, so that a clock at just that rate passes.
        let shortest = cx.optional(&given.max, |cx, rate| period(cx, rate, 0));
        let longest = cx.optional(&given.min, |cx, rate| period(cx, rate, 1));
        shortest.zip(longest)?
    } else {
        let min = cx.optional(&given.min, |cx, amount| length(cx, names, amount, measure));
        let max = cx.optional(&given.max, |cx, amount| length(cx, names, amount, measure));
        min.zip(max)?
    };
    if let (Some(Length::Picos(min)), Some(Length::Picos(max))) = (min, max) {
        cx.require(
            min <= max,
            given.span,
            "this limit's `min` is above its `max`",
        )?;
    }
    Some((min, max))
}

fn period(cx: &mut Checker<'_>, rate: &At<Amount>, rounding: i64) -> Option<Length> {
    amounts::hertz(cx, rate).map(|hz| period_at(hz, rounding))
}

/// The period at a rate, with `rounding` added if it is not a whole number of picoseconds.
pub fn period_at(hz: u32, rounding: i64) -> Length {
    let hz = i64::from(hz);
    Length::Picos(PICOS_A_SECOND / hz + rounding * (PICOS_A_SECOND % hz).signum())
}

fn length(
    cx: &mut Checker<'_>,
    names: &Names<'_, '_>,
    amount: &At<Amount>,
    measure: Measure,
) -> Option<Length> {
    let signals = names.signals.iter().map(|signal| signal.name);
    let (of, exponent) = match (amount.unit.as_str(), measure) {
        _ if amount.in_unit("s").is_some() => {
            return amounts::signed_picos(cx, amount).map(Length::Picos);
        }
        ("%", Measure::Width(signal, _)) => (signal, 1),
        (unit, _) => match Fault::find("signal", unit, signals) {
            Ok(signal) => (signal as u8, 3),
            Err(_) => {
                let help = "give a time, periods of a signal as in `3 MCLK`, or `%` for a \
                            signal's width; a rate needs the key `rate`";
                return cx.fail_if_complete(amount.span, "this has no unit that suits it", help);
            }
        },
    };
    match amounts::scaled::<u32>(amount.number, exponent) {
        Some(thousandths) if thousandths <= 65_535_000 => Some(Length::Periods { thousandths, of }),
        _ => cx.fail(amount.span, "this must be from 0 to 65535 periods"),
    }
}

fn check_can_break(cx: &mut Checker<'_>, span: Span, limit: &Limit<'_>) -> Option<()> {
    let has_order = match limit.measure {
        Measure::Between { steady, .. } => steady != Steady::Neither,
        Measure::Around { .. } => true,
        Measure::Width(..) | Measure::Period(_) => false,
    };
    let is_nothing = matches!(limit.min, Some(Length::Picos(..=0)));
    if is_nothing && !has_order && limit.max.is_none() {
        let help = "to put two edges in order, name the signal that has no other edge between \
                    them as `steady`, or use `around`";
        return cx.fail_with_help(span, "no waveform can break this limit", help);
    }
    Some(())
}

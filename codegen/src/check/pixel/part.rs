//! A part's samples and bus are timed by its own signals, and a pixel is whole cycles of its clock.

use afe_runtime::describe::Clock;
use afe_runtime::describe::pixel::{
    Bus, Case, Event, Limit, Measure, Polarity, Role, Sample, Timing, Waves,
};

use super::events::{Names, cases};
use super::{limits, signals};
use crate::check::amounts;
use crate::check::checker::Checker;
use crate::check::output::Output;
use crate::diagnostic::At;
use crate::model::PixelSide;
use crate::names;
use crate::number::Amount;
use crate::syntax::{self, Either, Many, is_set};

pub fn polarity(polarity: syntax::Polarity) -> Polarity {
    match polarity {
        syntax::Polarity::Negative => Polarity::Negative,
        syntax::Polarity::Positive => Polarity::Positive,
    }
}

/// `clocks` are the part's.
pub fn pixel_side<'a>(
    cx: &mut Checker<'a>,
    given: &At<syntax::PixelTiming>,
    output: &Output<'a>,
    clocks: &[Clock<'a>],
) -> Option<PixelSide<'a>> {
    if output.descriptors.is_empty() {
        return cx.fail_if_complete(given.span, "the part has no pixel bus", "give `output`");
    }
    let clock = output.clock.map(|index| clocks[index]);
    let mut names = Names {
        modes: Some(&output.named),
        signals: Vec::new(),
        marks: Vec::new(),
    };
    let clock_name = clock.map(|clock| clock.name);
    let signals = signals::declare_signals(cx, &mut names, &given.signals, clock_name);
    signals::declare_marks(cx, &mut names, &given.marks);
    let names = &names;

    let mut limits = limits::limits(cx, names, &given.limits);
    if let Some(clock) = clock {
        limits.extend(clock_limits(names, &limits, clock, output));
    }
    let reference = cx.optional_or(&given.samples.reference, &[][..], |cx, given| {
        samples(cx, names, given)
    });
    let video = samples(cx, names, &given.samples.video);
    let polarity = cx.optional_or(&given.polarity, &[][..], |cx, given| {
        cases(cx, given, |cx, given| match &given.value {
            Either::Short(word) => Some(Case::always(polarity(*word))),
            Either::Long(case) => {
                let value = Some(polarity(case.is.value));
                names.case(cx, &case.modes, &case.when, value)
            }
        })
    });
    let bus = cx.optional_or(&given.bus, &[][..], |cx, given| {
        cases(cx, given, |cx, given| {
            let bus = bus(cx, names, given);
            names.case(cx, &given.modes, &given.when, bus)
        })
    });
    let lead_in = cx.optional_or(&given.lead_in, 0, |cx, time| lead_in(cx, time, clock_name));
    let cautions = cx.optional_or(&given.cautions, &[][..], |cx, given| {
        cases(cx, given, |cx, given| {
            let message = Some(cx.text(&given.message));
            names.case(cx, &given.modes, &given.when, message)
        })
    });
    let cycles = cycles(cx, given, output)?;

    let timing = cx.arena.alloc(Timing {
        waves: Waves {
            signals: cx.slice(&names.signals),
            marks: cx.slice(&names.marks),
            limits: cx.slice(&limits),
        },
        cycles: cx.slice(&cycles),
        reference: reference?,
        video: video?,
        polarity: polarity?,
        bus: bus?,
        lead_in: lead_in?,
    });
    Some(PixelSide {
        timing,
        signals,
        cautions: cautions?.to_vec(),
    })
}

fn clock_signal(names: &Names<'_, '_>) -> Option<u8> {
    (0..names.signals.len() as u8).find(|signal| names.role(*signal) == Role::Clock)
}

/// The rates under `clocks` and `max_clock`, unless a limit is on the period of that clock.
fn clock_limits<'a>(
    names: &Names<'a, '_>,
    given: &[Case<'a, Limit<'a>>],
    clock: Clock<'a>,
    output: &Output<'a>,
) -> Vec<Case<'a, Limit<'a>>> {
    let Some(measure) = clock_signal(names).map(Measure::Period) else {
        return Vec::new();
    };
    if given.iter().any(|case| case.value.measure == measure) {
        return Vec::new();
    }
    let up_to = |hz: u32| Limit {
        name: clock.name,
        measure,
        min: (hz != u32::MAX).then(|| limits::period_at(hz, 0)),
        max: (clock.min_hz != Clock::SLOWEST_HZ).then(|| limits::period_at(clock.min_hz, 1)),
        ..Limit::BASE
    };
    let mut cases = vec![Case::always(up_to(clock.max_hz))];
    for (index, mode) in output.descriptors.iter().enumerate() {
        cases.extend(mode.max_clock.map(|(_, hz)| Case {
            modes: 1 << index,
            when: &[],
            value: up_to(hz),
        }));
    }
    cases.retain(|case| case.value.min.is_some() || case.value.max.is_some());
    cases
}

/// For each mode, the cycles of the bus's clock in a pixel.
fn cycles(
    cx: &mut Checker<'_>,
    given: &At<syntax::PixelTiming>,
    output: &Output<'_>,
) -> Option<Vec<u8>> {
    let modes = output.descriptors.iter().zip(&output.named);
    cx.all(modes, |cx, (mode, named)| {
        let rate = named.words_per_cycle;
        let scaled = i128::from(mode.layout.words) * rate.bottom;
        let cycles = u8::try_from(scaled / rate.top).ok();
        match cycles.filter(|cycles| scaled % rate.top == 0 && *cycles <= 64) {
            Some(cycles) => Some(cycles),
            None => {
                let message = format!(
                    "a pixel of mode `{}` must be from 1 to 64 whole cycles of the bus's clock",
                    mode.name
                );
                cx.fail(given.span, message)
            }
        }
    })
}

fn samples<'a>(
    cx: &mut Checker<'a>,
    names: &Names<'a, '_>,
    given: &Many<Either<String, syntax::Sample>>,
) -> Option<&'a [Case<'a, Sample>]> {
    cases(cx, given, |cx, given| match &given.value {
        Either::Short(text) => Some(Case::always(Sample {
            at: names.instant(cx, &At::new(text.clone(), given.span))?,
            clamps_from: None,
            setup: 0,
            hold: 0,
            is_typical: false,
        })),
        Either::Long(given) => {
            let sample = sample(cx, names, given);
            names.case(cx, &given.modes, &given.when, sample)
        }
    })
}

fn sample(cx: &mut Checker<'_>, names: &Names<'_, '_>, given: &syntax::Sample) -> Option<Sample> {
    let at = names.instant(cx, &given.at);
    let clamps_from = cx.optional(&given.clamps_from, |cx, text| names.event(cx, text));
    let setup = cx.optional_or(&given.setup, 0, amounts::picos);
    let hold = cx.optional_or(&given.hold, 0, amounts::picos);
    Some(Sample {
        at: at?,
        clamps_from: clamps_from?,
        setup: setup?,
        hold: hold?,
        is_typical: is_set(&given.typical),
    })
}

fn bus(cx: &mut Checker<'_>, names: &Names<'_, '_>, given: &syntax::BusTiming) -> Option<Bus> {
    let changes = names.event(cx, &given.changes);
    let origin = names.single_event(cx, &given.origin);
    let valid_after = cx.optional(&given.valid_after, amounts::picos);
    let hold = cx.optional_or(&given.hold, 0, amounts::picos);
    let changes = changes?;
    let role = Event::signal(changes).map(|signal| names.role(signal));
    let message = "the bus changes on edges of the signal that has `clock`";
    cx.require(role == Some(Role::Clock), given.changes.span, message)?;
    Some(Bus {
        changes,
        origin: origin?,
        valid_after: valid_after?,
        hold: hold?,
        is_typical: is_set(&given.typical),
    })
}

fn lead_in(cx: &mut Checker<'_>, time: &At<Amount>, clock: Option<&str>) -> Option<u16> {
    let counts_clock = clock.map(names::key) == Some(names::key(&time.unit));
    match u16::try_from(time.number.ceil()) {
        Ok(cycles) if counts_clock => Some(cycles),
        _ => cx.fail(time.span, "give from 0 to 65535 cycles of `output.clock`"),
    }
}

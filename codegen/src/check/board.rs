//! A board's figures have their units, and each signal is driven in one way. What needs the part or
//! the sensor is left to `timing`.

use bumpalo::Bump;

use super::amounts;
use super::checker::Checker;
use crate::diagnostic::{At, Diagnostic};
use crate::limits;
use crate::model::{Board, BoardBus, Drive, Places, StepPin, Wire, Wiring};
use crate::names::{self, Scope};
use crate::number::Amount;
use crate::syntax::{self, Level, Opt, Whole, entries, is_set, span_of};

/// `None` if there is a fault, which is then in `diagnostics`.
pub fn board(
    arena: &Bump,
    whole: Whole<syntax::Board>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Board> {
    Checker::run(arena, whole.complete, diagnostics, |cx| check(cx, whole))
}

fn check(cx: &mut Checker<'_>, whole: Whole<syntax::Board>) -> Option<Board> {
    let given = &whole.syntax;
    let named = cx.file_name(&given.board, &given.doc);
    let system_hz = cx.optional(&given.system_clock, amounts::hertz);
    let tick_hz = tick(cx, given, system_hz.flatten());
    let pixel_hz = cx.optional(&given.pixel_rate, |cx, rate| {
        Some(At::new(amounts::hertz(cx, rate)?, rate.span))
    });
    let exposure = cx.optional(&given.exposure, exposure);
    let wiring = wiring(cx, given);
    let settings = cx.limited(entries(&given.settings), limits::LIST, "settings");
    let assignment =
        |(path, value): &(At<String>, At<String>)| At::new(format!("{path}={value}"), path.span);
    Some(Board {
        named: named?,
        afe: given.afe.clone(),
        mode: given.mode.clone(),
        settings: settings.iter().map(assignment).collect(),
        sensor: given.sensor.clone(),
        tick_hz: tick_hz?,
        system_hz: system_hz?,
        pixel_hz: pixel_hz?,
        exposure: exposure?,
        wiring: wiring?,
        assumptions: whole.assumptions,
    })
}

fn tick(cx: &mut Checker<'_>, given: &syntax::Board, system_hz: Option<u32>) -> Option<At<u32>> {
    let tick = amounts::hertz(cx, &given.tick)?;
    if let Some(system) = system_hz
        && !system.is_multiple_of(tick)
    {
        let divider = (system / tick + 1..=system).find(|by| system.is_multiple_of(*by));
        let help = match divider.map(|divider| system / divider) {
            Some(hz) => format!("the next slower tick that does is {hz} Hz"),
            None => "give a tick that is a whole fraction of it".to_owned(),
        };
        let message = "the tick does not divide the system clock exactly";
        return cx.fail_with_help(given.tick.span, message, help);
    }
    Some(At::new(tick, given.tick.span))
}

fn exposure(cx: &mut Checker<'_>, time: &At<Amount>) -> Option<At<i64>> {
    let seconds = amounts::in_unit(cx, time, "s")?;
    let most = limits::EXPOSURE_SECONDS;
    match amounts::scaled::<i64>(seconds, 12) {
        Some(picos) if (1..=most * 1_000_000_000_000).contains(&picos) => {
            Some(At::new(picos, time.span))
        }
        _ => cx.fail(
            time.span,
            format!("an exposure must be above 0, and {most} s at most"),
        ),
    }
}

/// Refuses the keys that have no meaning with a sensor, or without one.
fn check_suits_sensor(cx: &mut Checker<'_>, given: &syntax::Board) -> Option<()> {
    let (spans, message) = if given.sensor.is_some() {
        let spans = vec![span_of(&given.pixels), span_of(&given.afes)];
        (spans, "with a sensor, that and `inputs` decide this")
    } else {
        let spans = vec![
            span_of(&given.inputs),
            span_of(&given.settling),
            span_of(&given.inverts_video),
        ];
        (spans, "this needs a `sensor`")
    };
    match spans.into_iter().flatten().next() {
        Some(span) => cx.fail(span, message),
        None => Some(()),
    }
}

fn wiring(cx: &mut Checker<'_>, given: &syntax::Board) -> Option<Wiring> {
    let suits = check_suits_sensor(cx, given);
    let settling = cx.optional_or(&given.settling, 0, amounts::picos);
    let margin = cx.optional_or(&given.margin, 0, amounts::picos);
    let pixels = cx.optional(&given.pixels, |cx, count| {
        amounts::within(cx, count, 1..=limits::ELEMENTS, "`pixels`")
    });
    let afes = cx.optional(&given.afes, |cx, count| {
        amounts::within(cx, count, 1..=limits::AFES, "`afes`")
    });
    let mut scope = Scope::default();
    let wires = cx.limited(entries(&given.signals), 64, "signals");
    let wires = cx.all(wires, |cx, (name, given)| {
        cx.unique(&mut scope, name, names::key, &None)?;
        wire(cx, name, given)
    });
    let bus = cx.optional_or(&given.bus, BoardBus::default(), |cx, bus| {
        self::bus(cx, bus)
    });
    let step = cx.optional(&given.step, |cx, given| step(cx, given));
    if let Some(inputs) = given.inputs.as_ref().filter(|map| map.entries.is_empty()) {
        return cx.fail_if_complete(inputs.span, "this wires no output", "leave it out");
    }
    suits?;
    Some(Wiring {
        inputs: entries(&given.inputs).to_vec(),
        inverts_video: is_set(&given.inverts_video),
        settling: settling?,
        pixels: pixels?.map(|count| count as u32),
        afes: afes?.map(|count| count as u8),
        margin: margin?,
        wires: wires?,
        bus: bus?,
        step: step?,
        host: given.host.as_ref().map(|host| host.value),
        places: Places {
            settling: span_of(&given.settling),
            margin: span_of(&given.margin),
            bus: span_of(&given.bus),
        },
    })
}

fn pin(cx: &mut Checker<'_>, pin: &At<u64>) -> Option<At<u16>> {
    let number = amounts::within(cx, pin, 0..=limits::PIN, "a pin")?;
    Some(At::new(number as u16, pin.span))
}

fn step(cx: &mut Checker<'_>, given: &syntax::StepPin) -> Option<StepPin> {
    let pin = cx.optional(&given.pin, pin);
    let width = amounts::picos(cx, &given.width)?;
    Some(StepPin {
        pin: pin?,
        width: At::new(width, given.width.span),
    })
}

fn wire(cx: &mut Checker<'_>, name: &At<String>, given: &syntax::Wire) -> Option<Wire> {
    let delay = cx.optional_or(&given.delay, 0, amounts::picos);
    let spread = cx.optional_or(&given.spread, 0, amounts::picos);
    Some(Wire {
        name: name.clone(),
        drive: drive(cx, given)?,
        delay: delay?,
        spread: spread?,
    })
}

fn drive(cx: &mut Checker<'_>, given: &syntax::Wire) -> Option<Drive> {
    let from_host = span_of(&given.pin).or(span_of(&given.invert));
    let ways = [
        from_host,
        span_of(&given.tied),
        span_of(&given.same),
        span_of(&given.opposite),
    ];
    if let Some(span) = ways.into_iter().flatten().nth(1) {
        let help = "give `pin` and `invert`, or one of `tied`, `same` and `opposite`";
        return cx.fail_with_help(span, "this signal is driven in two ways", help);
    }
    let from = |signal: &Opt<String>, inverts: bool| {
        signal.clone().map(|signal| Drive::From { signal, inverts })
    };
    if let Some(drive) = from(&given.same, false).or(from(&given.opposite, true)) {
        return Some(drive);
    }
    if let Some(level) = &given.tied {
        return Some(Drive::Tied(level.value == Level::High));
    }
    Some(Drive::Host {
        pin: cx.optional(&given.pin, pin)?,
        inverts: is_set(&given.invert),
    })
}

fn bus(cx: &mut Checker<'_>, given: &syntax::BoardBus) -> Option<BoardBus> {
    let pins = cx.optional_or(&given.pins, Vec::new(), |cx, pins| cx.all(&pins.items, pin));
    let setup = cx.optional_or(&given.setup, 0, amounts::picos);
    let hold = cx.optional_or(&given.hold, 0, amounts::picos);
    let valid_after = cx.optional(&given.valid_after, amounts::picos);
    let latency = cx.optional(&given.latency, |cx, words| {
        amounts::within(cx, words, 0..=65_535, "the latency")
    });
    Some(BoardBus {
        pins: pins?,
        setup: setup?,
        hold: hold?,
        valid_after: valid_after?,
        latency: latency?.map(|words| words as u32),
    })
}

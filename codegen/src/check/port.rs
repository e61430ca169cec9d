//! The serial port can be driven as described, and its times are in known units.

use afe_runtime::describe::{
    Answer, Edge, FrameFormat, Latch, Level, Pins, Port, Read, Sharing, Time, Timing,
};

use super::checker::Checker;
use super::{amounts, read_path};
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::{self, Either, Opt, Serial, is_set};

/// The descriptor of the port. `frame` is `None` if it had a fault.
pub fn port<'a>(
    cx: &mut Checker<'a>,
    serial: &Serial,
    frame: Option<FrameFormat<'a>>,
) -> Option<Port<'a>> {
    let latch = latch(cx, serial);
    let latch_clocks = cx.optional_or(&serial.latch.clocks_during, 0, |cx, count| {
        amounts::within(cx, count, 0..=64, "the number of clocks")
    });
    let timing = timing(cx, serial);
    let read = cx.optional(&serial.read, |cx, given| {
        read_path::read(cx, given, frame.as_ref())
    });
    if let Some(read) = read.flatten() {
        check_padding(cx, serial, &read);
    }
    let shared = cx.optional(&serial.shares_bus, |cx, given| shared_bus(cx, given, latch));
    let mut pins = pins(cx, serial);

    let shared = shared?;
    if let Some(shared) = &shared {
        pins.gate = shared.gate_name;
    }
    Some(Port {
        frame: frame?,
        sample_on: match serial.sample_on.value {
            syntax::Edge::Rising => Edge::Rising,
            syntax::Edge::Falling => Edge::Falling,
        },
        clock_idle: clock_idle(serial),
        latch: latch?,
        latch_clocks: latch_clocks? as u8,
        padding: is_set(&serial.leading_padding),
        bursts: serial.bursts.is_some(),
        timing,
        read: read?,
        sharing: shared.map(|shared| shared.sharing),
        pins,
    })
}

fn level(given: syntax::Level) -> Level {
    match given {
        syntax::Level::Low => Level::Low,
        syntax::Level::High => Level::High,
    }
}

/// By default, the level from which the first edge is the one that samples.
fn clock_idle(serial: &Serial) -> Level {
    match (&serial.clock_idle, serial.sample_on.value) {
        (Some(given), _) => level(given.value),
        (None, syntax::Edge::Rising) => Level::Low,
        (None, syntax::Edge::Falling) => Level::High,
    }
}

fn latch(cx: &mut Checker<'_>, serial: &Serial) -> Option<Latch> {
    match (&serial.latch.select, &serial.latch.pulse) {
        (Some(select), None) => Some(Latch::Select(level(select.value))),
        (None, Some(pulse)) => Some(Latch::Pulse(level(pulse.value))),
        _ => cx.fail(serial.latch.span, "give one of `select` and `pulse`"),
    }
}

/// The shortest times. One that is absent or faulty sets no limit.
fn timing(cx: &mut Checker<'_>, serial: &Serial) -> Timing {
    let mut limit = |given: &Opt<Amount>| {
        let time = cx.optional_or(given, Time::NONE, amounts::time);
        time.unwrap_or(Time::NONE)
    };
    let base = Timing {
        latch_width: limit(&serial.latch.min_width),
        ..Timing::BASE
    };
    let Some(given) = &serial.timing else {
        return base;
    };
    Timing {
        clock_period: limit(&given.clock_period),
        clock_high: limit(&given.clock_high),
        clock_low: limit(&given.clock_low),
        data_setup: limit(&given.data_setup),
        data_hold: limit(&given.data_hold),
        select_setup: limit(&given.select_setup),
        latch_setup: limit(&given.latch_setup),
        latch_hold: limit(&given.latch_hold),
        read_delay: limit(&given.read_delay),
        bus_release: limit(&given.bus_release),
        gate_hold: limit(&given.gate_hold),
        ..base
    }
}

fn check_padding(cx: &mut Checker<'_>, serial: &Serial, read: &Read<'_>) {
    if let Some(padding) = &serial.leading_padding
        && padding.value
        && matches!(read.answer, Answer::SameFrame { .. })
    {
        let message =
            "a chip that answers in the same frame counts bits from its start, so padding harms";
        cx.error(padding.span, message);
    }
}

/// How the port shares its pins with the pixel bus.
struct SharedBus<'a> {
    sharing: Sharing,
    /// The datasheet's name for the gate pin.
    gate_name: &'a str,
}

fn shared_bus<'a>(
    cx: &mut Checker<'a>,
    given: &syntax::Sharing,
    latch: Option<Latch>,
) -> Option<SharedBus<'a>> {
    let span = given.r#while.span;
    let mut sharing = Sharing {
        gate: None,
        latch: given.latch.is_some(),
        optional: is_set(&given.optional),
        starts_line: is_set(&given.starts_line),
    };
    let gate_name = match &given.r#while.value {
        Either::Short(_select) => {
            if latch?.is_pulse() || sharing.latch {
                let message = "this needs a latch that is a select, on a pin of its own";
                return cx.fail(span, message);
            }
            if sharing.starts_line {
                return cx.fail(span, "only a gate pin can start a line");
            }
            Pins::BASE.gate
        }
        Either::Long(gates) => {
            let [(name, gate_level)] = &gates.entries[..] else {
                let message = "give one gate pin and its level, as in `{ NewLine: high }`";
                return cx.fail(span, message);
            };
            sharing.gate = Some(level(gate_level.value));
            pin_name(cx, name)?
        }
    };
    Some(SharedBus { sharing, gate_name })
}

/// The names of the serial pins. One that is absent or faulty keeps its default.
fn pins<'a>(cx: &mut Checker<'a>, serial: &Serial) -> Pins<'a> {
    let base = Pins::BASE;
    let Some(given) = &serial.pins else {
        return base;
    };
    let mut name_or = |given: &Opt<String>, default: &'a str| {
        cx.optional_or(given, default, pin_name).unwrap_or(default)
    };
    Pins {
        clock: name_or(&given.clock, base.clock),
        data: name_or(&given.data, base.data),
        latch: name_or(&given.latch, base.latch),
        data_out: name_or(&given.data_out, base.data_out),
        ..base
    }
}

/// Pin names go into VCD files, where they cannot hold a space.
fn pin_name<'a>(cx: &mut Checker<'a>, name: &At<String>) -> Option<&'a str> {
    let is_plain = |char: char| char.is_ascii_graphic() && !"$`|\\".contains(char);
    if name.is_empty() || !name.chars().all(is_plain) {
        return cx.fail(name.span, "a pin's name is one word of plain characters");
    }
    Some(cx.text(name))
}

/// The pixel-bus pins that are the serial clock, data and latch.
pub fn shared_pins(serial: &Serial) -> Vec<String> {
    let Some(shared) = &serial.shares_bus else {
        return Vec::new();
    };
    let mut pins = vec![shared.clock.value.clone(), shared.data.value.clone()];
    pins.extend(syntax::text_of(&shared.latch));
    pins
}

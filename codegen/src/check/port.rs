//! The serial port can be driven as described, and its times are in known units.

use afe_runtime::describe::{
    Access, Answer, Edge, FrameFormat, Latch, Level, Pins, Port, Read, Sharing, Slot, Step, Time,
    Timing,
};

use super::{Checker, is_set, names_of, references};
use crate::diagnostic::{Diagnostic, list};
use crate::model::{Fault, Role};
use crate::number::Amount;
use crate::syntax::{self, At, Either, Serial};

fn level(level: syntax::Level) -> Level {
    if level == syntax::Level::High {
        Level::High
    } else {
        Level::Low
    }
}

pub fn time(cx: &mut Checker<'_, '_>, amount: &At<Amount>) -> Option<Time> {
    if let Ok(clock) = Fault::find("clock", &amount.unit, names_of(&cx.clocks)) {
        // A shortest time may be rounded up, but never down.
        let count = u16::try_from(-(-amount.number.top).div_euclid(amount.number.bottom)).ok();
        let count = count.filter(|_| amount.number.top >= 0);
        let count =
            count.or_else(|| cx.error(amount.span, "a time must be from 0 to 65535 cycles"))?;
        return Some(if count == 0 {
            Time::NONE
        } else {
            Time::Cycles {
                count,
                clock: clock as u8,
            }
        });
    }
    let help = format!(
        "give `ns`, `us`, `ms` or `s`, or a clock; the clocks are {}",
        list(names_of(&cx.clocks))
    );
    let seconds = amount
        .in_unit("s")
        .ok_or_else(|| Fault::new("this time has no unit that is known", help));
    let picos = cx
        .found(amount.span, seconds)?
        .shifted(12)
        .and_then(|picos| u64::try_from(picos.round()).ok());
    let picos = picos.filter(|picos| *picos <= 4_000_000_000_000);
    picos
        .map(Time::Picos)
        .or_else(|| cx.error(amount.span, "a time must be from 0 to 4 s"))
}

fn timing(cx: &mut Checker<'_, '_>, serial: &Serial) -> Timing {
    let mut limit =
        |amount: &Option<At<Amount>>| cx.optional(amount, time).flatten().unwrap_or(Time::NONE);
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

fn read<'a>(
    cx: &mut Checker<'a, '_>,
    read: &At<syntax::ReadPath>,
    frame: Option<&FrameFormat<'_>>,
) -> Option<Read<'a>> {
    use syntax::Answer::{NextFrame, PixelBus, SameFrame};
    let kind = read.answer.value;
    for (span, belongs, with) in [
        (
            read.two_way.as_ref().map(|key| key.span),
            SameFrame,
            "same-frame",
        ),
        (
            read.bus_pin.as_ref().map(|key| key.span),
            NextFrame,
            "next-frame",
        ),
        (
            read.echoes_writes.as_ref().map(|key| key.span),
            NextFrame,
            "next-frame",
        ),
        (
            read.flag.as_ref().map(|key| key.span),
            PixelBus,
            "pixel-bus",
        ),
    ] {
        if let Some(span) = span.filter(|_| kind != belongs) {
            cx.error::<()>(span, format!("this goes only with `answer: {with}`"));
        }
    }
    let needs = cx.optional(&read.needs, references::tests);
    let (span, frame) = (read.answer.span, frame?);
    cx.require(
        kind == PixelBus || frame.read_flag != 0,
        span,
        "to be read this way, the frame needs an `r` or `w` bit",
    )?;
    let answer = match (kind, &read.flag) {
        (SameFrame, _) => {
            let asked = frame.write(u32::MAX, 0).bits() ^ frame.ones | frame.read_flag;
            let in_time = asked.trailing_zeros() >= frame.tail_width().into();
            cx.require(
                in_time,
                span,
                "to be answered in the same frame, the flag and address must come before the data",
            )?;
            Answer::SameFrame {
                two_way: is_set(&read.two_way),
            }
        }
        (NextFrame, _) => {
            let bus_pin =
                cx.optional(&read.bus_pin, |cx, pin| cx.within(pin, 0..=15, "a bus pin"))?;
            Answer::NextFrame {
                bus_pin: bus_pin.map(|pin| pin as u8),
            }
        }
        (PixelBus, Some(flag)) => {
            let (bits, field) = references::field(cx, flag)?;
            cx.require(
                field.role == Role::ReadBack,
                flag.span,
                "this must be a one-bit flag in a register that is no array",
            )?;
            Answer::PixelBus(bits)
        }
        (PixelBus, None) => {
            return cx.error(
                span,
                "`flag` is missing: name the field that turns read-back on",
            );
        }
    };
    Some(Read {
        answer,
        needs: needs?.unwrap_or_default(),
        echoes_writes: is_set(&read.echoes_writes),
    })
}

/// The sharing, and the name of its gate pin.
fn sharing<'a>(
    cx: &mut Checker<'a, '_>,
    shared: &At<syntax::Sharing>,
    latch: Option<Latch>,
) -> Option<(Sharing, &'a str)> {
    let span = shared.r#while.span;
    let (gate, name) = match &shared.r#while.value {
        Either::Short(_) => {
            let own_select = !latch?.is_pulse() && shared.latch.is_none();
            cx.require(
                own_select,
                span,
                "this needs a latch that is a select, on a pin of its own",
            )?;
            (None, Pins::BASE.gate)
        }
        Either::Long(map) => match &map.0[..] {
            [(name, at)] => (Some(level(at.value)), pin_name(cx, name)?),
            _ => {
                return cx.error(
                    span,
                    "give one gate pin and its level, as in `{ NewLine: high }`",
                );
            }
        },
    };
    let starts_line = is_set(&shared.starts_line);
    cx.require(
        gate.is_some() || !starts_line,
        span,
        "only a gate pin can start a line",
    )?;
    Some((
        Sharing {
            gate,
            latch: shared.latch.is_some(),
            optional: is_set(&shared.optional),
            starts_line,
        },
        name,
    ))
}

/// Pin names go into VCD files, where they cannot hold a space.
fn pin_name<'a>(cx: &mut Checker<'a, '_>, name: &At<String>) -> Option<&'a str> {
    let plain = !name.is_empty()
        && name
            .chars()
            .all(|char| char.is_ascii_graphic() && !"$`|\\".contains(char));
    cx.require(
        plain,
        name.span,
        "a pin's name is one word of plain characters",
    )
    .map(|()| cx.text(name))
}

pub fn shared_pins(serial: &Serial) -> Vec<String> {
    let pins = serial
        .shares_bus
        .iter()
        .flat_map(|pins| [Some(&pins.clock), Some(&pins.data), pins.latch.as_ref()]);
    pins.flatten().map(|pin| pin.value.clone()).collect()
}

pub fn port<'a>(
    cx: &mut Checker<'a, '_>,
    serial: &Serial,
    frame: Option<FrameFormat<'a>>,
) -> Option<Port<'a>> {
    let latch = match (&serial.latch.select, &serial.latch.pulse) {
        (Some(select), None) => Some(Latch::Select(level(select.value))),
        (None, Some(pulse)) => Some(Latch::Pulse(level(pulse.value))),
        _ => cx.error(serial.latch.span, "give one of `select` and `pulse`"),
    };
    let clocks = cx.optional(&serial.latch.clocks_during, |cx, count| {
        cx.within(count, 0..=64, "the number of clocks")
    });
    let timing = timing(cx, serial);
    let read = cx.optional(&serial.read, |cx, given| read(cx, given, frame.as_ref()));
    let same_frame = matches!(
        read,
        Some(Some(Read {
            answer: Answer::SameFrame { .. },
            ..
        }))
    );
    if let Some(padding) = serial
        .leading_padding
        .as_ref()
        .filter(|padding| padding.value && same_frame)
    {
        cx.error::<()>(
            padding.span,
            "a chip that answers in the same frame counts bits from its start, so padding harms",
        );
    }
    let sharing = cx.optional(&serial.shares_bus, |cx, given| sharing(cx, given, latch));
    let mut pins = Pins::BASE;
    if let Some(given) = &serial.pins {
        let names = [&given.clock, &given.data, &given.latch, &given.data_out];
        for (pin, name) in [
            &mut pins.clock,
            &mut pins.data,
            &mut pins.latch,
            &mut pins.data_out,
        ]
        .into_iter()
        .zip(names)
        {
            *pin = cx.optional(name, pin_name).flatten().unwrap_or(pin);
        }
    }
    let rising = serial.sample_on.value == syntax::Edge::Rising;
    let idle = if rising { Level::Low } else { Level::High };
    Some(Port {
        frame: frame?,
        sample_on: if rising { Edge::Rising } else { Edge::Falling },
        clock_idle: serial
            .clock_idle
            .as_ref()
            .map_or(idle, |given| level(given.value)),
        latch: latch?,
        latch_clocks: clocks?.unwrap_or(0) as u8,
        padding: is_set(&serial.leading_padding),
        timing,
        read: read?,
        sharing: sharing?.map(|(sharing, _)| sharing),
        pins: Pins {
            gate: sharing?.map_or(pins.gate, |(_, name)| name),
            ..pins
        },
    })
}

/// Warns of ports that are described rightly, but are easy to drive wrongly.
pub fn warn_of_pitfalls(cx: &mut Checker<'_, '_>, serial: &Serial, port: &Port<'_>) {
    if !port.timing.bounds_clock() {
        cx.warn(
            serial
                .timing
                .as_ref()
                .map_or(serial.frame.span, |timing| timing.span),
            "nothing limits the rate of the serial clock, so drivers run it at 1 MHz or less",
            "give the datasheet's limit, as in `timing: { clock_period: 100 ns }`",
        );
    }
    if port.needs_inverted_select() {
        cx.warn(
            serial.latch.span,
            "this select is active high, and an `SpiDevice` drives its pin low during a frame",
            "give the device `wires::Inverted::new(pin)`, or use `Latched`, which drives the select itself",
        );
    }
    if let Some(shared) = &serial.shares_bus
        && port.sharing.is_some_and(|sharing| sharing.gate.is_none())
        && port.latch_clocks > 0
    {
        cx.warn(
            shared.r#while.span,
            "the clocks after the latch would come when the chip has its pins back",
            "`Shared::selected` cannot make this waveform, and does not compile with this part",
        );
    }
}

fn write(
    cx: &mut Checker<'_, '_>,
    path: &At<String>,
    data: Option<&At<u64>>,
    slots: &[Slot<'_>],
) -> Option<Step> {
    let target = cx
        .registers
        .resolve(path)
        .map(|target| (target.slots(), target.field.cloned(), target.register.width));
    let (range, field, width) = cx.found(path.span, target)?;
    let slot = &slots[range.start];
    cx.require(
        range.len() == 1 && slot.access != Access::ReadOnly,
        path.span,
        "name one register that can be written",
    )?;
    let value = match (data, field) {
        (Some(data), None) => super::fields::code(cx, data, width, "the register")?,
        (None, Some(field)) if field.role == Role::Trigger => slot.init | field.mask(),
        (None, None) if slot.access == Access::Command => slot.init,
        _ => {
            let help = "name a command or a self-clearing field, or write `{ write: REGISTER, data: NUMBER }`";
            return cx.report(
                Diagnostic::error(path.span, "this is not a step that can be sent").help(help),
            );
        }
    };
    if let Err(invalid) = slot.validate(value, slot.fields) {
        return cx.error(
            data.map_or(path.span, |data| data.span),
            invalid.to_string(),
        );
    }
    Some(Step::Write {
        address: slot.address,
        value,
    })
}

pub fn startup(cx: &mut Checker<'_, '_>, serial: &Serial, slots: &[Slot<'_>]) -> Vec<Step> {
    let steps = serial.startup.as_ref().map_or(&[][..], |steps| steps);
    let steps = cx.limited(steps, crate::limits::LIST, "start-up steps", |step| {
        step.span
    });
    cx.some(steps, |cx, step| match &step.value {
        Either::Short(name) => write(
            cx,
            &At {
                value: name.clone(),
                span: step.span,
            },
            None,
            slots,
        ),
        Either::Long(syntax::Step {
            wait: Some(wait),
            write: None,
            data: None,
        }) => time(cx, wait).map(Step::Wait),
        Either::Long(syntax::Step {
            wait: None,
            write: Some(path),
            data,
        }) => write(cx, path, data.as_ref(), slots),
        Either::Long(_) => cx.error(step.span, "a step has either `wait`, or `write` and `data`"),
    })
}

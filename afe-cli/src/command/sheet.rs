//! What `afe chips` shows of one part: all that is wanted at the bench, with the names that
//! `afe encode` takes.

use std::io::{self, Write};

use afe_codegen::emit::prose;
use afe_codegen::model::{Field, Kind, Part, Register, Role, Variant};
use afe_codegen::timing::words;
use afe_runtime::describe::{Access, Answer, Coding, Latch, Level, Test};

use super::table;

fn level(level: Level) -> &'static str {
    if level.is_high() { "high" } else { "low" }
}

fn reads(part: &Part<'_>) -> String {
    let pins = part.chip.port.pins;
    match part.chip.port.answer() {
        None => "none".to_owned(),
        Some(Answer::SameFrame { two_way }) => {
            let pin = if two_way { pins.data } else { pins.data_out };
            format!("in the same frame, on {pin}")
        }
        Some(Answer::NextFrame { bus_pin }) => {
            let pin = bus_pin.map_or(pins.data_out.to_owned(), |pin| format!("pixel pin {pin}"));
            format!("in the next frame, on {pin}")
        }
        Some(Answer::PixelBus(flag)) => {
            format!("on the pixel bus, while {} is set", part.field_path(flag))
        }
    }
}

fn print_port(part: &Part<'_>, out: &mut impl Write) -> io::Result<()> {
    let port = &part.chip.port;
    let pins = port.pins;
    let padding = if port.padding {
        ", which padding may come before"
    } else {
        ""
    };
    let edge = if port.samples_high() {
        "rises"
    } else {
        "falls"
    };
    let top_rate = words::rate(part.max_serial_hz().into());
    let latch = match port.latch {
        Latch::Select(active) => format!("is {} through the frame", level(active)),
        Latch::Pulse(active) => format!("pulses {} after the frame", level(active)),
    };
    let idle = level(port.clock_idle);
    let mut rows = vec![
        [
            "frame".to_owned(),
            format!("{}: {} bits{padding}", part.frame, port.frame.width),
        ],
        [
            "clock".to_owned(),
            format!("{} idles {idle}, at {top_rate} or less", pins.clock),
        ],
        [
            "data".to_owned(),
            format!("{} is taken as the clock {edge}", pins.data),
        ],
        ["latch".to_owned(), format!("{} {latch}", pins.latch)],
        ["reads".to_owned(), reads(part)],
    ];
    rows.extend(prose::pages(part).map(|text| ["pages".to_owned(), text]));
    rows.extend(prose::bursts(part).map(|text| ["bursts".to_owned(), text]));
    if port.sharing.is_some() {
        rows.push(["on the bus".to_owned(), part.shared_pins.join(", ")]);
    }
    writeln!(out, "\nSerial port:")?;
    table::print(out, "  ", &rows)
}

fn number_range(coding: Coding, width: u8) -> String {
    let (lowest, highest) = coding.range(width);
    format!("{lowest} to {highest}")
}

fn values(field: &Field) -> String {
    let named = |variant: &Variant| {
        let codes: Vec<String> = variant.codes.iter().map(u32::to_string).collect();
        format!("{}={}", variant.named.name, codes.join("|"))
    };
    match (field.role, &field.kind) {
        (Role::Fixed(code), _) => format!("always {code}"),
        (Role::Reserved, _) => String::new(),
        (Role::Trigger, _) => "a command".to_owned(),
        (Role::ReadBack, _) => "set by the driver".to_owned(),
        (Role::Value, Kind::Flag) => "false, true".to_owned(),
        (Role::Value, Kind::Number(coding)) => number_range(*coding, field.width),
        (Role::Value, Kind::Enum { variants, .. }) => {
            variants.iter().map(named).collect::<Vec<_>>().join(" ")
        }
    }
}

fn register_rows(part: &Part<'_>, register: &Register) -> Vec<[String; 5]> {
    let slots = &part.chip.slots[register.slots()];
    let first = &slots[0];
    let mut about = match register.access {
        Access::ReadWrite => String::new(),
        Access::WriteOnly => "write-only".to_owned(),
        Access::ReadOnly => "read-only".to_owned(),
        Access::Command => "a command".to_owned(),
        Access::Broadcast { first, .. } => {
            format!(
                "writes every {}",
                part.registers.of_slot(first.into()).named.name
            )
        }
    };
    if let [first, .., last] = slots {
        about = format!("{} to {} {about}", first.name, last.name);
    }
    let initial = |text: Option<String>| text.filter(|_| register.is_stored()).unwrap_or_default();
    let mut rows = vec![[
        prose::addresses(slots),
        register.named.name.clone(),
        String::new(),
        initial(Some(format!("{:#04X}", first.init))),
        about,
    ]];
    let is_broadcast = matches!(register.access, Access::Broadcast { .. });
    let is_shown = |field: &&Field| !is_broadcast && field.role != Role::Reserved;
    for field in register.fields.iter().filter(is_shown) {
        let code = field.bits(0).extract(first.init);
        rows.push([
            String::new(),
            format!("  .{}", field.named.name),
            field.place(),
            initial(field.show(code).filter(|_| field.role == Role::Value)),
            values(field),
        ]);
    }
    rows
}

fn print_ranges(part: &Part<'_>, out: &mut impl Write) -> io::Result<()> {
    let quantities = part.chip.quantities.iter().zip(&part.quantities);
    let quantities = quantities.map(|(quantity, named)| {
        let between = if quantity.product { " x " } else { " + " };
        [
            quantity.name.to_owned(),
            prose::range(quantity),
            named.terms.join(between),
        ]
    });
    let joined = part.registers.joined.iter().map(|joined| {
        let field = joined.fields[0];
        let pieces: Vec<String> = field
            .pieces
            .iter()
            .map(|one| part.field_path(*one))
            .collect();
        let (lowest, highest) = joined.range();
        let range = format!("{lowest} to {highest}");
        [joined.named.name.clone(), range, pieces.join(", ")]
    });
    table::print_titled(
        out,
        "Ranges",
        ["Name", "Range", "From"],
        quantities.chain(joined),
    )
}

/// A setting that passes a test.
fn setting(part: &Part<'_>, test: &Test<'_>) -> Option<String> {
    let (code, _) = test.codes.first()?;
    let shown = part.field_at(test.bits)?.show(*code)?;
    Some(format!("{}={shown}", part.field_path(test.bits)))
}

fn mode_row(part: &Part<'_>, index: usize) -> [String; 6] {
    let chip = part.chip;
    let mode = &chip.modes[index];
    let mut places: Vec<usize> = (0..mode.channels.len()).collect();
    places.sort_by_key(|place| (mode.layout.starts[*place], mode.layout.lane(*place)));
    let channels = places.iter().map(|place| mode.channels[*place]);
    let order = channels.map(|channel| chip.channels[usize::from(channel)]);
    let rules = chip.rules[part.modes[index].select.clone()].iter();
    let settings = rules
        .flat_map(|rule| rule.require)
        .filter_map(|test| setting(part, test));
    let latency = chip.latency(&part.initial_in(index), index);
    [
        mode.name.to_owned(),
        mode.layout.pins.to_string(),
        mode.layout.words.to_string(),
        latency.map_or("unknown".to_owned(), |words| words.to_string()),
        order.collect::<Vec<_>>().join(" "),
        settings.collect::<Vec<_>>().join(" "),
    ]
}

pub fn print(part: &Part<'_>, out: &mut impl Write) -> io::Result<()> {
    print_port(part, out)?;
    let registers = part.registers.in_address_order(part.chip);
    let rows = registers.flat_map(|register| register_rows(part, register));
    table::print_titled(
        out,
        "Registers",
        ["Address", "Name", "Bits", "Init", "Takes"],
        rows,
    )?;
    print_ranges(part, out)?;
    let heads = ["Mode", "Pins", "Words", "Latency", "Order", "Settings"];
    let modes = (0..part.modes.len()).map(|index| mode_row(part, index));
    table::print_titled(out, "Modes", heads, modes)?;
    if !part.assumptions.is_empty() {
        writeln!(
            out,
            "\nAssumed facts: {}. `afe check` lists them.",
            part.assumptions.len()
        )?;
    }
    Ok(())
}

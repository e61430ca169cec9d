//! The serial port, its timing, and the clocks.

use afe_runtime::describe::{Answer, Clock, Edge, Latch, Level, Port, Sharing, Step, Time};

use super::markdown::Page;
use super::phrase::{about, conditions, megahertz, name, time};
use crate::emit::prose::{self, inline};
use crate::model::Part;

fn level(level: Level) -> &'static str {
    if level.is_high() { "high" } else { "low" }
}

fn clock_pin(part: &Part<'_>) -> String {
    let port = &part.chip.port;
    let idle = level(port.clock_idle);
    let top_rate = megahertz(part.max_serial_hz());
    format!("`{}`, idle {idle}; {top_rate} at most", port.pins.clock)
}

fn data_pin(port: &Port<'_>) -> String {
    let edge = match port.sample_on {
        Edge::Rising => "rising",
        Edge::Falling => "falling",
    };
    format!("`{}`, taken on the {edge} edge", port.pins.data)
}

fn latch_pin(port: &Port<'_>) -> String {
    let pin = port.pins.latch;
    let mut text = match port.latch {
        Latch::Select(active) => format!("`{pin}`, held {} through the frame", level(active)),
        Latch::Pulse(active) => format!("`{pin}`, pulsed {} after the frame", level(active)),
    };
    if port.latch_clocks > 0 {
        text += &format!(", with {} clocks after its edge", port.latch_clocks);
    }
    text
}

fn padding(port: &Port<'_>) -> &'static str {
    if port.padding {
        "harmless"
    } else {
        "not allowed"
    }
}

fn reads(part: &Part<'_>) -> String {
    let pins = &part.chip.port.pins;
    let Some(answer) = part.chip.port.answer() else {
        return "not possible".to_owned();
    };
    match answer {
        Answer::SameFrame { two_way } => {
            let pin = if two_way { pins.data } else { pins.data_out };
            format!("in the same frame, on `{pin}`")
        }
        Answer::NextFrame { bus_pin: None } => {
            format!("in the next frame, on `{}`", pins.data_out)
        }
        Answer::NextFrame { bus_pin: Some(pin) } => {
            format!("in the next frame, on pin {pin} of the pixel bus")
        }
        Answer::PixelBus(flag) => {
            format!("on the pixel bus, while `{}` is set", part.field_path(flag))
        }
    }
}

fn transports(port: &Port<'_>) -> &'static str {
    if port.needs_inverted_select() {
        "`Spi` with an `Inverted` select, or `Latched` with any wires"
    } else if !port.fits_bytes() {
        "`Latched` with `BitBang` or `TwoWay`"
    } else if port.has_select() {
        "`Spi`, or `Latched` with any wires"
    } else {
        "`Latched` with any wires"
    }
}

fn shared_pins(part: &Part<'_>, sharing: Sharing) -> String {
    let pins = inline(&part.shared_pins.join(", "));
    let gate = part.chip.port.pins.gate;
    let mut text = match sharing.gate {
        Some(active) => format!("{pins} while `{gate}` is {}", level(active)),
        None => format!("{pins} while it is selected"),
    };
    if sharing.optional {
        text += ", if the chip is strapped so";
    }
    text
}

fn startup_steps(part: &Part<'_>) -> Vec<String> {
    let chip = part.chip;
    let name = |slot: usize| format!("`{}`", chip.slots[slot].name);
    let mut stored = 0;
    let step = |step: &Step| match *step {
        Step::Write { address, value } => format!("{value:#04X} to address {address:#04X}"),
        Step::Wait(wait) => format!("wait {}", time(part, wait)),
        Step::Trigger { slot, bits } => format!("set {bits:#04X} in {}", name(slot.into())),
        Step::Store { end } => {
            let places = std::mem::replace(&mut stored, end.into())..end.into();
            let names: Vec<String> = places.map(|place| name(chip.written_at(place))).collect();
            format!("the settings of {}", names.join(", "))
        }
    };
    chip.startup.iter().map(step).collect()
}

pub fn port(page: &mut Page, part: &Part<'_>) {
    let port = &part.chip.port;
    page.text(&format!(
        "## Serial port\n\nA frame is {} bits, in time order: `{}`.",
        port.frame.width, part.frame
    ));
    let mut facts = vec![
        ("Clock", clock_pin(part)),
        ("Data", data_pin(port)),
        ("Latch", latch_pin(port)),
        ("Leading padding", padding(port).to_owned()),
        ("Reads", reads(part)),
        ("Transports", transports(port).to_owned()),
    ];
    facts.extend(prose::pages(part).map(|text| ("Pages", inline(&text))));
    facts.extend(prose::bursts(part).map(|text| ("Bursts", text)));
    if let Some(read) = port.read
        && !read.needs.is_empty()
    {
        facts.push(("Reads need", conditions(part, read.needs)));
    }
    if let Some(sharing) = port.sharing {
        facts.push(("Shared pins", shared_pins(part, sharing)));
    }
    for step in startup_steps(part) {
        facts.push(("At start-up", step));
    }
    let rows = facts.into_iter().map(|(what, how)| [what.to_owned(), how]);
    page.table(["What", "How"], rows);
}

pub fn timing(page: &mut Page, part: &Part<'_>) {
    let limits = part.chip.port.timing.limits().into_iter();
    let given = limits.filter(|(_, limit)| *limit != Time::NONE);
    let rows = given.map(|(key, limit)| [format!("`{key}`"), time(part, limit)]);
    page.table(["Timing", "At least"], rows);
}

fn top_rate(part: &Part<'_>, clock: &Clock<'_>) -> String {
    let mut text = match clock.max_hz {
        u32::MAX => "not given".to_owned(),
        hz => megahertz(hz),
    };
    if clock.min_period.is_some() {
        text += &format!(", and one cycle in {}", time(part, clock.min_period));
    }
    text
}

pub fn clocks(page: &mut Page, part: &Part<'_>) {
    let clocks = part.chip.clocks.iter().zip(&part.clocks);
    let rows = clocks.map(|(clock, named)| [name(named), top_rate(part, clock), about(named)]);
    page.table(["Clock", "At most", "What it is"], rows);
}

//! A board's PIO programs, as an `afe_pio_program`.

use afe_runtime::describe::board::Machine;

use super::rows::braced;
use super::text::{hex, listed, remark};
use crate::host::Plan;
use crate::host::pio::{Loop, Program, Word};
use crate::timing::words;

/// A member of the program, on a line or on several.
fn member(name: &str, value: impl ToString) -> String {
    format!("    /* {name} */ {},\n", value.to_string())
}

fn block(lines: impl Iterator<Item = String>) -> String {
    let lines: String = lines.map(|line| format!("        {line}\n")).collect();
    format!("{{\n{lines}    }}")
}

fn instructions<'l>(loops: impl Iterator<Item = (&'static str, &'l Loop)>) -> String {
    let mut lines = Vec::new();
    let mut address = 0;
    for (job, one) in loops {
        lines.push(remark(job));
        for instruction in &one.code {
            let word = instruction.encode();
            lines.push(format!("{word:#06X}, /* {address:2}: {instruction} */"));
            address += 1;
        }
    }
    block(lines.into_iter())
}

fn machine((job, machine): (&str, Option<Machine>)) -> String {
    let Some(one) = machine else {
        return format!("{{false, 0, 0, 0, 0, 0, {{0, 0, 0, 0}}}}, {}", remark(job));
    };
    let [x, y, isr, osr] = one.registers.map(hex);
    let row = braced([
        &true,
        &one.start,
        &one.wrap_bottom,
        &one.wrap_top,
        &one.first_pin,
        &one.pins,
        &braced([&x, &y, &isr, &osr]),
    ]);
    format!("{row}, {}", remark(job))
}

fn serial_pins(plan: &Plan<'_, '_>) -> String {
    let port = &plan.solved.pairing.hookup.part.chip.port;
    let idle = [
        port.clock_idle.is_high(),
        false,
        port.latch.idles_high(),
        false,
    ];
    let row = |(index, idles_high): (usize, bool)| {
        let Some(pin) = plan.startup.pins.get(index) else {
            return "{false, 0, false, false, false},".to_owned();
        };
        let is_shared = pin.bus_bit.is_some();
        let row = braced([&true, &pin.pin, &pin.inverts, &idles_high, &is_shared]);
        format!("{row}, {}", remark(&pin.name))
    };
    block(idle.into_iter().enumerate().map(row))
}

fn members(plan: &Plan<'_, '_>, program: &Program) -> String {
    let layout = &program.layout;
    let machines = [
        ("steady", Some(layout.steady.machine)),
        ("pausing", layout.pausing.as_ref().map(|one| one.machine)),
        ("reader", Some(layout.reader.machine)),
        ("conductor", Some(layout.conductor.machine)),
        ("standby", Some(layout.standby.machine)),
    ];
    let standby = [("steady", &layout.standby)];
    let buses = plan.solved.buses();
    let inputs = buses.map(|bus| ((1_u64 << bus.pins) - 1) << bus.pin.unwrap_or(0));
    [
        member("cycle_hz", format!("{}u", program.cycle_hz)),
        member("instructions", instructions(layout.loops())),
        member("standby_instructions", instructions(standby.into_iter())),
        member("machines", block(machines.into_iter().map(machine))),
        member("lead_in_cycles", program.lead_in_cycles),
        member("outputs", hex(plan.score.on_port(u32::MAX))),
        member("levels", hex(plan.score.on_port(layout.levels))),
        member("inputs", hex(inputs.sum::<u64>())),
        member("serial", serial_pins(plan)),
        member("script_length", layout.script.words.len()),
        member("stretch_count", layout.script.stretches().count()),
        member("pattern_cycles", program.pattern_cycles),
        member("added_patterns", format!("{}u", program.added_patterns)),
        member("shortest_exposure_cycles", program.shortest_exposure_cycles),
        member("turns", layout.turns),
        member("line_cells", layout.line_cells),
    ]
    .concat()
}

/// What the templates need.
pub fn values(plan: &Plan<'_, '_>, program: &Program) -> Vec<(&'static str, String)> {
    let script = &program.layout.script.words;
    let word = |word: &Word| match word {
        Word::Count(count) | Word::Stretch(count) => format!("{count}u"),
        _ => hex(word.encode()),
    };
    let stretches = program.layout.script.stretches();
    let cells = script.len() + 2 * (program.layout.line_cells + 1);
    vec![
        ("pio", members(plan, program)),
        ("script", listed(4, script.iter().map(word))),
        (
            "stretches",
            listed(4, stretches.map(|place| place.to_string())),
        ),
        ("cells", cells.to_string()),
        ("cycle_rate", words::exact_rate(program.cycle_hz)),
    ]
}

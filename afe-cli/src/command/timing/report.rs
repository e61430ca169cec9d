//! A solution, as text and as JSON.

use std::io::{self, Write};

use afe_codegen::emit::diagram;
use afe_codegen::list;
use afe_codegen::timing::{Connection, Margin, Owner, Pattern, Schedule, Segment, Solved};
use afe_runtime::describe::pixel::Force;
use serde_json::{Value, json};

use crate::command::json::nanoseconds;
use crate::command::table;

pub fn print(out: &mut impl Write, solved: &Solved<'_>, with_wiring: bool) -> io::Result<()> {
    let Solved {
        pairing,
        solution,
        connections,
    } = solved;
    let hookup = &pairing.hookup;
    writeln!(out, "{}", hookup.title())?;
    table::print(out, "  ", &diagram::summary(pairing, solution))?;
    writeln!(out, "\n{}", diagram::drawing(solution))?;

    let sensor = hookup
        .sensor
        .map(|sensor| sensor.title())
        .unwrap_or_default();
    for (owner, title) in [(Owner::Part, hookup.part.title()), (Owner::Sensor, sensor)] {
        let rows = diagram::margin_rows(solution, owner);
        table::print_titled(out, &title, diagram::MARGIN_HEADS, rows)?;
    }
    if !solution.dropped.is_empty() {
        let names = list(solution.dropped.iter().map(String::as_str));
        writeln!(
            out,
            "\nAdvice that is dropped, since it would cost a tick or too much margin: {names}"
        )?;
    }
    if with_wiring {
        let rows = diagram::wiring_rows(connections);
        table::print_titled(out, "Wiring", diagram::WIRING_HEADS, rows)?;
    }
    Ok(())
}

fn margin_json(solved: &Solved<'_>, margin: &Margin) -> Value {
    let hookup = &solved.pairing.hookup;
    let chip = match (margin.owner, hookup.sensor) {
        (Owner::Sensor, Some(sensor)) => &sensor.named.name,
        _ => &hookup.part.named.name,
    };
    let bound = if margin.is_max { "max_ns" } else { "min_ns" };
    json!({
        "limit": margin.name,
        "chip": chip,
        "on": margin.what,
        bound: nanoseconds(margin.bound),
        "actual_ns": nanoseconds(margin.actual),
        "margin_ns": nanoseconds(margin.margin),
        "typical": margin.force == Force::Typical,
        "advice": margin.force == Force::Advice,
    })
}

fn connection_json(connection: &Connection) -> Value {
    json!({
        "name": connection.name,
        "pin": connection.pin,
        "pins": connection.pins,
        "note": connection.note,
    })
}

fn pattern_json(pattern: &Pattern) -> Value {
    let steps = pattern
        .steps
        .iter()
        .map(|step| json!([step.tick, step.levels]));
    json!({ "steps": steps.collect::<Value>(), "reads": pattern.reads })
}

fn segments_json(segments: &[Segment]) -> Value {
    let segment = |one: &Segment| json!({ "pattern": one.pattern, "repeats": one.repeats, "stretches": one.stretches });
    segments.iter().map(segment).collect()
}

fn schedule_json(schedule: &Schedule) -> Value {
    json!({
        "signals": schedule.wires.iter().map(|wire| wire.name.as_str()).collect::<Value>(),
        "pattern_ticks": schedule.pattern_ticks,
        "patterns": schedule.patterns.iter().map(pattern_json).collect::<Value>(),
        "lead_in": segments_json(&schedule.lead_in),
        "lines": schedule.lines.iter().map(|line| segments_json(line)).collect::<Value>(),
    })
}

pub fn json(solved: &Solved<'_>) -> Value {
    let Solved {
        pairing,
        solution,
        connections,
    } = solved;
    let hookup = &pairing.hookup;
    let schedule = &solution.schedule;
    let margins = solution
        .margins
        .iter()
        .map(|margin| margin_json(solved, margin));
    json!({
        "part": hookup.part.named.name,
        "mode": hookup.output_mode().name,
        "sensor": hookup.sensor.map(|sensor| &sensor.named.name),
        "tick_hz": schedule.tick_hz,
        "ticks_per_pixel": schedule.pixel_ticks,
        "pixel_rate_hz": f64::from(schedule.tick_hz) / schedule.pixel_ticks as f64,
        "ticks_per_line": solution.line_ticks,
        "exposure_ns": nanoseconds(schedule.picos(solution.exposure_ticks)),
        "margins": margins.collect::<Value>(),
        "dropped_advice": solution.dropped,
        "warnings": solved.warnings().cloned().collect::<Value>(),
        "wiring": connections.iter().map(connection_json).collect::<Value>(),
        "schedule": schedule_json(schedule),
    })
}

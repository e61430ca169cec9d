//! The head of the module.

use super::text::{Width, bit, comment, identifier};
use crate::host::Plan;
use crate::timing::words;

/// What the outputs and the serial pins are called in the module.
pub struct Names {
    pub outputs: Vec<String>,
    /// The clock, the data and the latch.
    pub serial: Vec<String>,
}

impl Names {
    pub fn new(plan: &Plan<'_, '_>) -> Self {
        let mut taken = vec![identifier(&plan.board.named.name)];
        let mut unique = |name: &str| {
            let mut name = identifier(name);
            while taken.contains(&name) {
                name.push('_');
            }
            taken.push(name.clone());
            name
        };
        let outputs = plan.score.outputs.iter();
        let outputs = outputs.map(|output| unique(&output.name)).collect();
        let serial = plan.startup.pins[..3].iter();
        let serial = serial.map(|pin| unique(&pin.name)).collect();
        Self { outputs, serial }
    }
}

/// The level of each serial pin between frames, at the host.
pub fn serial_idle(plan: &Plan<'_, '_>) -> [bool; 3] {
    let port = &plan.solved.pairing.hookup.part.chip.port;
    let levels = [port.clock_idle.is_high(), false, port.latch.idles_high()];
    [0, 1, 2].map(|index| levels[index] != plan.startup.pins[index].inverts)
}

pub fn about(plan: &Plan<'_, '_>) -> String {
    let schedule = &plan.solved.solution.schedule;
    let time = |ticks: i64| words::time(schedule.picos(ticks));
    let mut lines = vec![
        format!("The {}.", plan.solved.pairing.hookup.title()),
        "After reset this programs the part. It then makes the clocks, and gives the samples."
            .to_owned(),
        String::new(),
        format!(
            "A pixel is {}, or {}. The shortest exposure is {}.",
            words::ticks(schedule.pixel_ticks),
            time(schedule.pixel_ticks),
            time(plan.shortest_exposure_ticks())
        ),
    ];
    let added = plan.score.added_patterns() * plan.score.pattern_pixels as u64;
    if added > 0 {
        lines.push(format!(
            "For the board's own exposure, set `exposure` to {added}."
        ));
    }
    if let Some(doc) = &plan.board.named.doc {
        lines.extend([String::new(), comment(doc)]);
    }
    let commented = lines
        .iter()
        .map(|line| format!("// {line}").trim_end().to_owned());
    commented.collect::<Vec<_>>().join("\n")
}

/// One port: its kind, its range, its name with any first value, and a remark.
type Row = (&'static str, String, String, String);

fn rows(plan: &Plan<'_, '_>, names: &Names) -> Vec<Row> {
    let row = |kind, bits: u32, name: &str, remark: &str| {
        let range = if bits > 1 {
            Width(bits).range()
        } else {
            String::new()
        };
        (kind, range, name.to_owned(), remark.to_owned())
    };
    let output = |name: &str, high: bool, inverts: bool| {
        let remark = if inverts {
            "To an inverting driver"
        } else {
            ""
        };
        row("output reg ", 1, &format!("{name} = {}", bit(high)), remark)
    };
    let score = &plan.score;
    let tick = format!("One tick: {}", words::rate(plan.tick_hz().into()));
    let even = if score.pattern_pixels > 1 {
        ", rounded up to even"
    } else {
        ""
    };
    let run = match score.lines.len() {
        1 => "Lines follow one another while this is high",
        _ => "Rounds of a line for each lamp follow one another while this is high",
    };
    let mut rows = vec![
        row("input  wire", 1, "clk", &tick),
        row("input  wire", 1, "rst", "Synchronous, and active high"),
        row("input  wire", 1, "run", run),
        row(
            "input  wire",
            32,
            "exposure",
            &format!("Pixel periods added to each line{even}"),
        ),
    ];
    let levels = score.standby().steps[0].levels;
    for (index, (name, one)) in names.outputs.iter().zip(&score.outputs).enumerate() {
        rows.push(output(name, levels >> index & 1 != 0, one.inverts));
    }
    let serial = names.serial.iter().zip(&plan.startup.pins);
    for ((name, pin), high) in serial.zip(serial_idle(plan)) {
        rows.extend(
            pin.bus_bit
                .is_none()
                .then(|| output(name, high, pin.inverts)),
        );
    }
    let (kind, remark) = match plan.startup.sharing {
        Some(_) => (
            "inout  wire",
            "The pixel bus, which has the serial pins too",
        ),
        None => ("input  wire", "The pixel bus"),
    };
    let bus = Width(plan.lanes.pins as u32).range();
    rows.extend([
        (kind, bus, "bus".to_owned(), remark.to_owned()),
        row(
            "output reg ",
            16,
            "sample = 16'd0",
            "Each sample of the line in order, dummies too",
        ),
        row(
            "output reg ",
            1,
            "sample_valid = 1'b0",
            "High for one tick with each",
        ),
        row("output reg ", 1, "line_start = 1'b0", "High with the first"),
    ]);
    rows
}

pub fn list(plan: &Plan<'_, '_>, names: &Names) -> String {
    let rows = rows(plan, names);
    let width = rows.iter().map(|row| row.2.len()).max().unwrap_or(0) + 1;
    let mut lines = Vec::new();
    for (index, (kind, range, name, remark)) in rows.iter().enumerate() {
        let comma = if index + 1 < rows.len() { "," } else { "" };
        let line = format!(
            "    {kind} {range:6} {:width$} // {remark}",
            format!("{name}{comma}")
        );
        lines.push(line.trim_end().trim_end_matches("//").trim_end().to_owned());
    }
    lines.join("\n")
}

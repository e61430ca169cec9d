//! The rates, the margins and the wiring of a solution, as words for tables.

use afe_runtime::describe::pixel::Force;

use crate::timing::{Connection, Margin, Owner, Pairing, Solution, words};

pub const MARGIN_HEADS: [&str; 6] = ["Limit", "On", "Needs", "Has", "Margin", "Note"];
pub const WIRING_HEADS: [&str; 3] = ["Signal", "Pin", "Note"];

/// The tick, the pixel, the line and the exposure, each with a word for it.
pub fn summary(pairing: &Pairing<'_>, solution: &Solution) -> Vec<[String; 2]> {
    let schedule = &solution.schedule;
    let lasting = |ticks: i64| {
        let rate = words::rate(f64::from(schedule.tick_hz) / ticks as f64);
        format!("{}, {rate}", words::time(schedule.picos(ticks)))
    };
    let of_ticks = |ticks: i64| format!("{ticks} ticks, {}", lasting(ticks));
    let mut rows = vec![
        ("tick", lasting(1)),
        ("pixel", of_ticks(schedule.pixel_ticks)),
    ];
    if pairing.sensor.is_some() || pairing.hookup.wiring.pixels.is_some() {
        let elements = solution.layout.read.len();
        let line = of_ticks(solution.line_ticks);
        rows.push(("line", format!("{line}, for {elements} elements")));
    }
    if pairing.sensor.is_some() {
        let exposure = schedule.picos(solution.exposure_ticks);
        rows.push(("exposure", words::time(exposure)));
    }
    rows.into_iter()
        .map(|(name, text)| [name.to_owned(), text])
        .collect()
}

fn margin_row(margin: &Margin) -> [String; 6] {
    let sign = if margin.is_max { "<=" } else { ">=" };
    let note = match margin.force {
        Force::Required => "",
        Force::Typical => "typical, and no guarantee",
        Force::Advice => "advice",
    };
    [
        margin.name.clone(),
        margin.what.clone(),
        format!("{sign} {}", words::time(margin.bound)),
        words::time(margin.actual),
        words::time(margin.margin),
        note.to_owned(),
    ]
}

/// The limits of one chip.
pub fn margin_rows(solution: &Solution, owner: Owner) -> impl Iterator<Item = [String; 6]> {
    let margins = solution.margins.iter();
    margins
        .filter(move |one| one.owner == owner)
        .map(margin_row)
}

pub fn wiring_rows(connections: &[Connection]) -> impl Iterator<Item = [String; 3]> {
    connections.iter().map(|connection| {
        let pins = match (connection.pin, connection.pins) {
            (None, _) => "-".to_owned(),
            (Some(pin), 1) => pin.to_string(),
            (Some(pin), count) => format!("{pin} to {}", pin + count - 1),
        };
        [connection.name.clone(), pins, connection.note.clone()]
    })
}

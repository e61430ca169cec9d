//! The figure of a pixel in mid-line.

use afe_runtime::describe::pixel::{Polarity, Role, Window};

use super::figure::{Cell, Figure, Level, NO_WIRE, Row, Trace, digital};
use crate::timing::{Owner, Pairing, Schedule, Solution, words};

/// With more words in a pixel there is room only for their numbers.
const MOST_NAMED_WORDS: usize = 4;

/// The times of a landmark in each of the pixels that may be shown.
fn in_each_pixel(schedule: &Schedule, time: i128) -> impl Iterator<Item = i128> {
    let pixel = schedule.tick_at(time).div_euclid(schedule.pixel_ticks);
    (-3..6).map(move |number| schedule.picos((number - pixel) * schedule.pixel_ticks))
}

fn sensor_output(pairing: &Pairing<'_>, solution: &Solution) -> Option<Row> {
    let sensor = pairing.sensor?;
    let marks = &solution.landmarks;
    let (rest, lit) = match sensor.polarity {
        Polarity::Negative => (0.3, 1.0),
        Polarity::Positive => (0.9, 0.2),
    };
    let reference = sensor.reference.zip(marks.reference_window);
    let video = Some(sensor.video).zip(marks.video_window);
    let described: [(_, Option<(Window, _)>, _, _); 2] = [
        ("reference", reference, marks.reference, rest),
        ("video", video, Some(marks.video), lit),
    ];
    let mut levels = Vec::new();
    for shift in in_each_pixel(&solution.schedule, marks.video) {
        for (label, window, sample, depth) in described {
            let Some((window, (opens, closes))) = window else {
                continue;
            };
            let settled = opens + i128::from(window.from.delay.max(pairing.hookup.wiring.settling));
            let time = shift + settled..shift + closes + i128::from(window.to.delay);
            let label = label.to_owned();
            levels.push(Level {
                cell: Cell { time, label },
                begins: shift + opens,
                depth,
                sample: sample.map(|time| shift + time),
            });
        }
    }
    let names: Vec<&str> = pairing
        .inputs
        .wired
        .iter()
        .map(|one| one.output.name)
        .collect();
    let more = if names.len() > 1 { " ..." } else { "" };
    Some(Row {
        name: format!("{}{more}", names.first()?),
        wire: NO_WIRE,
        trace: Trace::Analog(levels),
    })
}

/// With no sensor, only where the samples are taken.
fn samples(solution: &Solution) -> Row {
    let marks = &solution.landmarks;
    let mut cells = Vec::new();
    for shift in in_each_pixel(&solution.schedule, marks.video) {
        for (label, time) in [("reference", marks.reference), ("video", Some(marks.video))] {
            cells.extend(time.map(|time| Cell {
                time: shift + time..shift + time,
                label: label.to_owned(),
            }));
        }
    }
    let dots = cells.iter().map(|cell| cell.time.start).collect();
    Row {
        name: "sample".to_owned(),
        wire: NO_WIRE,
        trace: Trace::Cells(cells, dots),
    }
}

fn bus(pairing: &Pairing<'_>, solution: &Solution) -> Option<Row> {
    let words = &solution.landmarks.words;
    let (first, _) = *words.first()?;
    let schedule = &solution.schedule;
    let names = &pairing.hookup.part.modes[pairing.hookup.mode].words;
    let valid_after = i128::from(pairing.valid_after());
    let mut cells: Vec<Cell> = Vec::new();
    let mut dots = Vec::new();
    for shift in in_each_pixel(schedule, first) {
        for (index, ((change, read), name)) in words.iter().zip(names).enumerate() {
            let start = shift + change + valid_after;
            if let Some(last) = cells.last_mut() {
                last.time.end = start;
            }
            let label = if words.len() > MOST_NAMED_WORDS {
                index.to_string()
            } else {
                name.replace(" x", "")
            };
            let time = start..start;
            cells.push(Cell { time, label });
            dots.push(shift + read);
        }
    }
    Some(Row {
        name: "bus, read".to_owned(),
        wire: None,
        trace: Trace::Cells(cells, dots),
    })
}

/// At most about twenty round numbers of ticks.
fn ruler(schedule: &Schedule, ticks: i64) -> Vec<(i64, i128)> {
    let tens = std::iter::successors(Some(1), |power| Some(power * 10));
    let mut strides = tens.flat_map(|power| [power, 2 * power, 5 * power]);
    let stride = strides.find(|stride| ticks / stride <= 24).unwrap_or(1);
    let numbered = (0..=ticks).step_by(stride as usize);
    numbered.map(|tick| (tick, schedule.picos(tick))).collect()
}

/// A pattern in mid-line, and one more pixel.
pub fn figure(pairing: &Pairing<'_>, solution: &Solution) -> Figure {
    let schedule = &solution.schedule;
    let ticks = schedule.pattern_ticks + schedule.pixel_ticks;
    let beyond = schedule.picos(schedule.pixel_ticks) / 8;
    let patterns: Vec<(i64, usize)> = (-2..4)
        .map(|one| (one * schedule.pattern_ticks, 0))
        .collect();
    let rows_of = |owner: Owner| {
        let is_shown = move |wire: &usize| {
            let own = &schedule.wires[*wire];
            own.owner == owner && !own.role.is_slow() && own.role != Role::Tied
        };
        let wires = (0..schedule.wires.len()).filter(is_shown);
        wires.map(|wire| digital(schedule, wire, &patterns))
    };
    let mut rows: Vec<Row> = rows_of(Owner::Sensor).collect();
    let analog = rows.len();
    rows.push(sensor_output(pairing, solution).unwrap_or_else(|| samples(solution)));
    rows.extend(rows_of(Owner::Part));
    rows.extend(bus(pairing, solution));

    let pixel = words::time(schedule.picos(schedule.pixel_ticks));
    let tick = words::time(schedule.picos(1));
    let shown = -beyond..schedule.picos(ticks) + beyond;
    let mut figure = Figure {
        heading: format!("A pixel: {} ticks of {tick}, {pixel}", schedule.pixel_ticks),
        spans: Vec::from([shown]),
        rows,
        dimensions: Vec::new(),
        ticks: ruler(schedule, ticks),
    };
    for margin in solution.margins.iter().filter(|margin| !margin.is_of_line) {
        let pattern = schedule
            .tick_at(margin.arrow.start)
            .div_euclid(schedule.pattern_ticks);
        let start = margin.arrow.start - schedule.picos(pattern * schedule.pattern_ticks);
        let rows = if margin.is_sample() {
            Some((analog, analog))
        } else {
            figure.rows_of(margin)
        };
        figure.measure(margin, start, rows);
    }
    figure
}

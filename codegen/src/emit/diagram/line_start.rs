//! The figure of a line's start.

use std::ops::Range;

use afe_runtime::describe::pixel::Role;

use super::figure::{Cell, Figure, NO_WIRE, Row, Trace, digital};
use crate::timing::{Owner, Schedule, Solution};

/// The patterns from the end of one line to a tick of the next, which starts at tick 0.
fn patterns_until(schedule: &Schedule, last: i64) -> Vec<(i64, usize)> {
    let length = schedule.pattern_ticks;
    let earlier = schedule.lines.iter().flatten().rev();
    let earlier = earlier.flat_map(|one| (0..one.repeats).map(|_| one.pattern));
    let mut patterns: Vec<(i64, usize)> = (1..=3).map(|back| -back * length).zip(earlier).collect();
    patterns.reverse();
    let segments = schedule.lines[0].iter();
    let in_line = segments.flat_map(|one| (0..one.repeats).map(|_| one.pattern));
    patterns.extend((0..=last).step_by(length as usize).zip(in_line));
    patterns
}

/// The stretches around some times, joined where they come close.
fn spans_around(mut times: Vec<i128>, head: i128, pixel: i128) -> Vec<Range<i128>> {
    times.sort_unstable();
    let first = -3 * pixel / 2..head + 2 * pixel;
    let mut spans = vec![first];
    for time in times {
        let own = time - 5 * pixel / 4..time + 5 * pixel / 4;
        match spans.last_mut() {
            Some(last) if own.start - last.end < pixel => {
                last.end = last.end.max(own.end);
            }
            _ => spans.push(own),
        }
    }
    spans
}

fn elements(solution: &Solution, until: usize) -> Row {
    let schedule = &solution.schedule;
    let marks = &solution.landmarks;
    let layout = &solution.layout;
    let pixel = schedule.picos(schedule.pixel_ticks);
    let first = marks
        .video_window
        .map_or(marks.video - pixel / 2, |(opens, _)| opens);
    let cell = |index: usize| {
        let start =
            marks.first_element + first + schedule.picos(index as i64 * schedule.pixel_ticks);
        let label = match index.checked_sub(layout.active.start) {
            Some(number) => format!("S{}", number + 1),
            None => format!("D{index}"),
        };
        let time = start..start + pixel;
        Cell { time, label }
    };
    Row {
        name: "element".to_owned(),
        wire: NO_WIRE,
        trace: Trace::Cells((0..until).map(cell).collect(), Vec::new()),
    }
}

/// From the start of a line to its first active elements; `None` if no signal marks lines.
pub fn figure(solution: &Solution) -> Option<Figure> {
    let schedule = &solution.schedule;
    schedule.wires.iter().find(|wire| wire.role.is_slow())?;
    let pixel = schedule.picos(schedule.pixel_ticks);
    let marks = &solution.landmarks;
    let head = marks.first_element + marks.video;
    let first_active = solution.layout.active.start;
    let active = head + schedule.picos(first_active as i64 * schedule.pixel_ticks);
    let patterns = patterns_until(schedule, schedule.tick_at(active + 4 * pixel));

    let is_driven = |wire: &usize| schedule.wires[*wire].role != Role::Tied;
    let wires = schedule.wires_by_chip().filter(is_driven);
    let mut rows: Vec<Row> = wires
        .map(|wire| digital(schedule, wire, &patterns))
        .collect();
    let mut times = vec![active];
    for row in &rows {
        if let (Some(wire), Trace::Digital(_, edges)) = (row.wire, &row.trace)
            && matches!(schedule.wires[wire].role, Role::During(_) | Role::Lamp(_))
        {
            times.extend(edges.iter().filter(|edge| **edge < active + 2 * pixel));
        }
    }
    let of_sensor = schedule
        .wires
        .iter()
        .filter(|wire| wire.owner == Owner::Sensor);
    let place = of_sensor.filter(|wire| wire.role != Role::Tied).count();
    rows.insert(place, elements(solution, first_active + 4));

    let mut figure = Figure {
        heading: "The start of a line. D is a dummy or black element, and S an active one"
            .to_owned(),
        spans: spans_around(times, head, pixel),
        rows,
        dimensions: Vec::new(),
        ticks: Vec::new(),
    };
    let line = schedule.picos(solution.line_ticks);
    for margin in solution.margins.iter().filter(|margin| margin.is_of_line) {
        let start = (margin.arrow.start + line / 2).rem_euclid(line) - line / 2;
        let rows = figure.rows_of(margin);
        figure.measure(margin, start, rows);
    }
    Some(figure)
}

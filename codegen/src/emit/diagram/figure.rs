//! What a timing diagram shows, before it is drawn. Times are in picoseconds.

use std::ops::Range;

use afe_runtime::describe::pixel::{Polarity, Role, Window};

use crate::timing::{Margin, Owner, Pairing, Schedule, Solution, words};

/// Stands for the wire of a row that shows no signal, and is not the bus.
const NO_WIRE: Option<usize> = Some(usize::MAX);

/// A stretch of time with a name.
pub struct Cell {
    pub time: Range<i128>,
    pub label: String,
}

/// A stretch in which a sensor's output has some level, and the sample that is taken in it.
pub struct Level {
    pub cell: Cell,
    /// When the output began to move towards it.
    pub begins: i128,
    /// From 0 at the top to 1 at the bottom.
    pub depth: f64,
    pub sample: Option<i128>,
}

pub enum Trace {
    /// The first level, and the time of each change.
    Digital(bool, Vec<i128>),
    Analog(Vec<Level>),
    /// Cells, and the times of some dots.
    Cells(Vec<Cell>, Vec<i128>),
}

pub struct Row {
    pub name: String,
    pub wire: Option<usize>,
    pub trace: Trace,
}

/// A limit, between edges in two rows. It is drawn under the second.
pub struct Dimension {
    pub rows: (usize, usize),
    pub time: Range<i128>,
    pub label: String,
}

pub struct Figure {
    pub heading: String,
    /// The times that are shown, with a break between each and the next.
    pub spans: Vec<Range<i128>>,
    pub rows: Vec<Row>,
    pub dimensions: Vec<Dimension>,
    /// The number and the time of some ticks, for a ruler.
    pub ticks: Vec<(i64, i128)>,
}

impl Figure {
    fn row_of(&self, wire: Option<usize>) -> Option<usize> {
        self.rows.iter().rposition(|row| row.wire == wire)
    }

    /// `rows` are those of its two ends, if they are shown.
    fn measure(&mut self, margin: &Margin, start: i128, rows: Option<(usize, usize)>) {
        let time = start..start + margin.actual;
        let is_shown = |time: i128| self.spans.iter().any(|span| span.contains(&time));
        if let Some(rows) = rows.filter(|_| !margin.is_max && is_shown(start) && is_shown(time.end))
        {
            let label = format!("{} {}", margin.name, words::time(margin.actual));
            self.dimensions.push(Dimension { rows, time, label });
        }
    }

    fn rows_of(&self, margin: &Margin) -> Option<(usize, usize)> {
        self.row_of(margin.arrow.from)
            .zip(self.row_of(margin.arrow.to))
    }
}

/// A wire's changes in some patterns, each given with the tick at which it starts.
fn digital(schedule: &Schedule, wire: usize, patterns: &[(i64, usize)]) -> Row {
    let mut first = None;
    let mut level = None;
    let mut edges = Vec::new();
    for (start, pattern) in patterns {
        for step in &schedule.patterns[*pattern].steps {
            let high = step.levels >> wire & 1 != 0;
            first.get_or_insert(high);
            if level.replace(high) == Some(!high) {
                let delay = i128::from(schedule.wires[wire].delay);
                edges.push(schedule.picos(start + step.tick) + delay);
            }
        }
    }
    Row {
        name: schedule.wires[wire].name.clone(),
        wire: Some(wire),
        trace: Trace::Digital(first.unwrap_or(false), edges),
    }
}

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
        for ((change, read), name) in words.iter().zip(names) {
            let start = shift + change + valid_after;
            if let Some(last) = cells.last_mut() {
                last.time.end = start;
            }
            cells.push(Cell {
                time: start..start,
                label: name.replace(" x", ""),
            });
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
pub fn pixel(pairing: &Pairing<'_>, solution: &Solution) -> Figure {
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

/// The patterns from the end of the lead-in to a tick of the first line, which starts at tick 0.
fn patterns_until(schedule: &Schedule, last: i64) -> Vec<(i64, usize)> {
    let before = schedule.lead_in.last().map_or(0, |segment| segment.pattern);
    let length = schedule.pattern_ticks;
    let mut patterns: Vec<(i64, usize)> = (-3..0).map(|one| (one * length, before)).collect();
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
pub fn line_start(solution: &Solution) -> Option<Figure> {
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

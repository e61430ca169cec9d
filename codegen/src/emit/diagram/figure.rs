//! What a timing diagram shows, before it is drawn. Times are in picoseconds.

use std::ops::Range;

use crate::timing::{Margin, Schedule, words};

/// Stands for the wire of a row that shows no signal, and is not the bus.
pub const NO_WIRE: Option<usize> = Some(usize::MAX);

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
    pub fn measure(&mut self, margin: &Margin, start: i128, rows: Option<(usize, usize)>) {
        let time = start..start + margin.actual;
        let is_shown = |time: i128| self.spans.iter().any(|span| span.contains(&time));
        if let Some(rows) = rows.filter(|_| !margin.is_max && is_shown(start) && is_shown(time.end))
        {
            let label = format!("{} {}", margin.name, words::time(margin.actual));
            self.dimensions.push(Dimension { rows, time, label });
        }
    }

    pub fn rows_of(&self, margin: &Margin) -> Option<(usize, usize)> {
        self.row_of(margin.arrow.from)
            .zip(self.row_of(margin.arrow.to))
    }
}

/// A wire's changes in some patterns, each given with the tick at which it starts.
pub fn digital(schedule: &Schedule, wire: usize, patterns: &[(i64, usize)]) -> Row {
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

//! Rows and dimensions, as SVG elements. No name holds a character that XML would have to escape.

use std::ops::Range;

use super::page::{Axis, BREAK, LEFT, LETTER, Placed, lanes};
use crate::emit::diagram::figure::{Cell, Dimension, Figure, Level, Row, Trace};

const WAVE: f64 = 22.0;
const ANALOG: f64 = 44.0;
const GAP: f64 = 12.0;
/// The height of a row of dimensions.
const LANE: f64 = 19.0;
/// Edges closer than this on average are drawn as a band.
const FINEST: f64 = 2.5;

#[derive(Default)]
pub struct Canvas {
    /// What lies under the waveforms, and they themselves.
    pub back: String,
    pub front: String,
}

impl Canvas {
    pub fn text(&mut self, class: &str, x: f64, y: f64, text: &str) {
        self.front += &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{text}</text>\n");
    }

    fn path(&mut self, class: &str, path: &str) {
        self.front += &format!("<path class=\"{class}\" d=\"{path}\"/>\n");
    }

    fn upright(&mut self, class: &str, x: f64, top: f64, bottom: f64) {
        self.back += &format!("<path class=\"{class}\" d=\"M{x:.1} {top:.1}V{bottom:.1}\"/>\n");
    }

    fn block(&mut self, class: &str, across: Range<f64>, top: f64, height: f64) {
        let x = across.start;
        let width = (across.end - across.start).max(1.0);
        self.back += &format!(
            "<rect class=\"{class}\" x=\"{x:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" \
             height=\"{height:.1}\"/>\n"
        );
    }

    fn dot(&mut self, x: f64, y: f64) {
        self.front += &format!("<circle class=\"dot\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\"/>\n");
    }

    /// Writes a label in the middle of some room, if it fits there.
    fn label(&mut self, across: Range<f64>, y: f64, text: &str) {
        if text.len() as f64 * LETTER + 2.0 < across.end - across.start {
            self.text("small mid", (across.start + across.end) / 2.0, y, text);
        }
    }

    fn digital(&mut self, axis: &Axis<'_>, top: f64, first: bool, edges: &[i128]) {
        let y = |high: bool| if high { top } else { top + WAVE };
        for span in axis.spans {
            let before = edges.partition_point(|edge| *edge < span.start);
            let own = &edges[before..edges.partition_point(|edge| *edge <= span.end)];
            let across = axis.x(span.start)..axis.x(span.end);
            if across.end - across.start < FINEST * own.len() as f64 {
                self.block("band", across, top, WAVE);
                continue;
            }
            let mut high = first != (before % 2 == 1);
            let mut path = format!("M{:.1} {:.1}", across.start, y(high));
            for edge in own {
                high = !high;
                path += &format!("H{:.1}V{:.1}", axis.x(*edge), y(high));
            }
            self.path("wave", &format!("{path}H{:.1}", across.end));
        }
    }

    fn analog(&mut self, axis: &Axis<'_>, top: f64, levels: &[Level]) {
        let y = |depth: f64| top + depth * ANALOG;
        let mut path = String::new();
        let mut last: Option<&Level> = None;
        for level in levels {
            let Cell { time, label } = &level.cell;
            let across = axis.x(time.start)..axis.x(time.end);
            let height = y(level.depth);
            // An output with two levels is reset between them. One with a single level is held.
            if let Some(last) = last.replace(level).filter(|one| one.cell.label != *label) {
                let gap = axis.x(last.cell.time.end)..axis.x(level.begins.max(last.cell.time.end));
                if gap.end > gap.start {
                    let peak = y(if last.depth > 0.5 { 0.0 } else { 0.6 });
                    let slope = ((gap.end - gap.start) / 3.0).min(6.0);
                    path += &format!("L{:.1} {peak:.1}H{:.1}", gap.start + slope, gap.end - slope);
                }
            }
            if axis.clipped(time).is_empty() && !axis.shows(level.begins) {
                continue;
            }
            let verb = if path.contains('M') { 'L' } else { 'M' };
            if verb == 'M' {
                path.clear();
            }
            path += &format!("{verb}{:.1} {height:.1}H{:.1}", across.start, across.end);
            if across.end > across.start {
                self.block("good", across.clone(), top, ANALOG);
            }
            let beside = if level.depth > 0.5 { -7.0 } else { 16.0 };
            self.label(across, height + beside, label);
            if let Some(sample) = level.sample.filter(|time| axis.shows(*time)) {
                self.dot(axis.x(sample), height);
            }
        }
        self.path("wave", &path);
    }

    fn cells(&mut self, axis: &Axis<'_>, top: f64, cells: &[Cell], dots: &[i128]) {
        let middle = top + WAVE / 2.0;
        let bottom = top + WAVE;
        for Cell { time, label } in cells {
            if time.is_empty() {
                if axis.shows(time.start) {
                    self.text("small mid", axis.x(time.start), middle, label);
                }
                continue;
            }
            for part in axis.clipped(time).iter().filter(|part| !part.is_empty()) {
                let (left, right) = (axis.x(part.start), axis.x(part.end));
                let slope = ((right - left) / 4.0).min(3.0);
                let (from, to) = (left + slope, right - slope);
                self.path(
                    "wave",
                    &format!(
                        "M{left:.1} {middle:.1}L{from:.1} {top:.1}H{to:.1}L{right:.1} {middle:.1}\
                         L{to:.1} {bottom:.1}H{from:.1}Z"
                    ),
                );
                self.label(left..right, middle + 4.0, label);
            }
        }
        for dot in dots.iter().filter(|time| axis.shows(**time)) {
            self.dot(axis.x(*dot), bottom);
        }
    }

    fn row(&mut self, axis: &Axis<'_>, top: f64, row: &Row) {
        self.text(
            "name",
            LEFT - 10.0,
            top + height(row) / 2.0 + 5.0,
            &row.name,
        );
        match &row.trace {
            Trace::Digital(first, edges) => self.digital(axis, top, *first, edges),
            Trace::Analog(levels) => self.analog(axis, top, levels),
            Trace::Cells(cells, dots) => self.cells(axis, top, cells, dots),
        }
        for span in &axis.spans[1..] {
            let x = axis.x(span.start) - BREAK;
            let low = top + height(row) + 2.0;
            self.path(
                "thin",
                &format!("M{:.1} {low:.1}l4 -26m2 26l4 -26", x + 2.0),
            );
        }
    }

    /// `middles` has the height of the middle of each row.
    fn dimension(&mut self, axis: &Axis<'_>, y: f64, placed: &Placed<'_>, middles: &[f64]) {
        let Dimension { rows, time, label } = placed.dimension;
        let (from, to) = (axis.x(time.start), axis.x(time.end));
        for (x, row) in [(from, rows.0), (to, rows.1)] {
            self.upright(
                "thin",
                x,
                middles[row].min(y - 5.0),
                middles[row].max(y + 5.0),
            );
        }
        let (left, right) = (from.min(to), from.max(to));
        // Heads that do not fit between the ends point at them from outside.
        let inwards = if right - left > 14.0 { 6.0 } else { -6.0 };
        self.path("dim", &format!("M{left:.1} {y:.1}H{right:.1}"));
        let heads = format!(
            "M{left:.1} {y:.1}l{inwards} -2.5v5ZM{right:.1} {y:.1}l{} -2.5v5Z",
            -inwards
        );
        self.path("head", &heads);
        let is_inside = (left..right).contains(&placed.label_x);
        let lift = if is_inside { -3.0 } else { 4.0 };
        self.text("small dim", placed.label_x, y + lift, label);
    }

    /// Returns where the figure ends.
    pub fn figure(&mut self, figure: &Figure, mut y: f64) -> f64 {
        let axis = Axis::new(&figure.spans);
        self.text("heading", 12.0, y, &figure.heading);
        y += if figure.ticks.is_empty() { 16.0 } else { 34.0 };
        let top = y;
        let mut middles = Vec::new();
        let mut dimensions = Vec::new();
        for (index, row) in figure.rows.iter().enumerate() {
            self.row(&axis, y, row);
            middles.push(y + height(row) / 2.0);
            y += height(row);
            let own = figure.dimensions.iter().filter(|one| one.rows.1 == index);
            let placed = lanes(&axis, own);
            let count = placed.iter().map(|one| one.lane + 1).max().unwrap_or(0);
            dimensions.extend(
                placed
                    .into_iter()
                    .map(|one| (y + LANE * (one.lane + 1) as f64, one)),
            );
            y += LANE * count as f64 + GAP;
        }
        for (tick, time) in &figure.ticks {
            self.upright("grid", axis.x(*time), top - 6.0, y);
            self.text("small mid", axis.x(*time), top - 10.0, &tick.to_string());
        }
        for (y, placed) in &dimensions {
            self.dimension(&axis, *y, placed, &middles);
        }
        y
    }
}

fn height(row: &Row) -> f64 {
    match row.trace {
        Trace::Analog(_) => ANALOG,
        Trace::Digital(..) | Trace::Cells(..) => WAVE,
    }
}

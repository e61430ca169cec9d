//! Where things go across the page.

use std::ops::Range;

use crate::emit::diagram::figure::Dimension;

pub const LEFT: f64 = 104.0;
const PLOT: f64 = 840.0;
pub const WIDTH: f64 = LEFT + PLOT + 16.0;
/// The room for a break in time.
pub const BREAK: f64 = 14.0;
/// About the width of a character of small text.
pub const LETTER: f64 = 6.2;

/// Where times are across the page.
pub struct Axis<'f> {
    pub spans: &'f [Range<i128>],
    /// Points for each picosecond.
    scale: f64,
}

impl<'f> Axis<'f> {
    pub fn new(spans: &'f [Range<i128>]) -> Self {
        let shown: i128 = spans.iter().map(|span| span.end - span.start).sum();
        let room = PLOT - BREAK * (spans.len() - 1) as f64;
        let scale = room / shown as f64;
        Self { spans, scale }
    }

    /// A time that is not shown goes to the end of the span before it.
    pub fn x(&self, time: i128) -> f64 {
        let mut x = LEFT - BREAK;
        for (index, span) in self.spans.iter().enumerate() {
            if index == 0 || time >= span.start {
                x += BREAK + (time.clamp(span.start, span.end) - span.start) as f64 * self.scale;
            }
        }
        x
    }

    pub fn shows(&self, time: i128) -> bool {
        self.spans.iter().any(|span| span.contains(&time))
    }

    /// The parts of a stretch that are shown.
    pub fn clipped(&self, time: &Range<i128>) -> Vec<Range<i128>> {
        let parts = self.spans.iter();
        let parts = parts.map(|span| time.start.max(span.start)..time.end.min(span.end));
        parts.filter(|part| part.start <= part.end).collect()
    }
}

/// A dimension with its place: its lane, and where its label starts.
pub struct Placed<'f> {
    pub dimension: &'f Dimension,
    pub lane: usize,
    pub label_x: f64,
}

/// Puts each dimension under a row in the first lane in which it is clear of the others.
pub fn lanes<'f>(
    axis: &Axis<'_>,
    dimensions: impl Iterator<Item = &'f Dimension>,
) -> Vec<Placed<'f>> {
    let mut taken: Vec<(usize, Range<f64>)> = Vec::new();
    let mut placed = Vec::new();
    for dimension in dimensions {
        let ends = [dimension.time.start, dimension.time.end].map(|time| axis.x(time));
        let (left, right) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let width = dimension.label.len() as f64 * LETTER;
        let label_x = if right - left > width + 16.0 {
            (left + right - width) / 2.0
        } else if right + width + 12.0 < WIDTH {
            right + 9.0
        } else {
            left - width - 9.0
        };
        let own = left.min(label_x) - 8.0..right.max(label_x + width) + 8.0;
        let is_clear = |lane: &usize| {
            let mut others = taken.iter().filter(|(other, _)| other == lane);
            others.all(|(_, other)| other.end <= own.start || own.end <= other.start)
        };
        let lane = (0..).find(is_clear).unwrap_or(0);
        taken.push((lane, own));
        placed.push(Placed {
            dimension,
            lane,
            label_x,
        });
    }
    placed
}
